//! Fields over decades of tolerance: `cargo bench --bench fields -- [--decades=N] [--points=N]
//! [MODEL…]`.
//!
//! Each row has the time to build, the size, the speed on one thread, and the errors against the
//! exact solid: at points of the box, and at points packed round the faces, edges and vertices.

use std::hint::black_box;
use std::time::Instant;

use implicitize::nalgebra::Vector3;
use implicitize::{Field, Solid};
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

type Vector = Vector3<f64>;

/// The points for the speed.
const TIMED: usize = 1_000_000;

fn in_box(solid: &Solid, rng: &mut impl Rng) -> Vector {
    let [low, high] = solid.bounds();
    Vector::from_fn(|k, _| rng.random_range(low[k]..=high[k]))
}

fn shaken(point: Vector, length: f64, rng: &mut impl Rng) -> Vector {
    point + Vector::from_fn(|_, _| rng.random_range(-length..length))
}

/// Points from one to a hundred tolerances from the solid. Nearest points crowd on edges and
/// vertices.
fn packed(solid: &Solid, tolerance: f64, count: u64) -> Vec<Vector> {
    let point = |seed: u64| {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let foot = |point: Vector| {
            solid
                .nearest(point)
                .map_or(point, |nearest| nearest.point.into())
        };
        let first = foot(in_box(solid, rng));
        let second = foot(shaken(
            first,
            solid.size() * 10f64.powf(rng.random_range(-2.5..-1.0)),
            rng,
        ));
        shaken(
            second,
            (tolerance + solid.gap()) * 10f64.powf(rng.random_range(0.3..2.0)),
            rng,
        )
    };
    (0..count).into_par_iter().map(point).collect()
}

/// The median share of the distance that the value has, and the points at which the promise fails.
fn judge(solid: &Solid, field: &Field, points: &[Vector]) -> (f64, Vec<String>) {
    let doubt = field.tolerance() + solid.gap();
    let both = |point: &Vector| (*point, field.value(*point), solid.distance(*point));
    let all: Vec<_> = points.par_iter().map(both).collect();
    let (mut shares, mut faults) = (Vec::new(), Vec::new());
    for (point, value, distance) in all {
        let is_wrong = distance.abs() > doubt && (value < 0.0) != (distance < 0.0);
        let may_overlap = solid.bodies().len() > 1 && distance < 0.0;
        if is_wrong || value.abs() > distance.abs() + doubt && !may_overlap {
            faults.push(format!(
                "{:?}: {value:.3e} at the distance {distance:.3e}",
                point.as_slice()
            ));
        }
        shares.push(value / distance);
    }
    shares.sort_by(f64::total_cmp);
    (shares[shares.len() / 2], faults)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (options, mut paths): (Vec<_>, Vec<_>) = std::env::args()
        .skip(1)
        .partition(|argument| argument.starts_with("--"));
    let option = |name: &str| {
        options
            .iter()
            .find_map(|option| option.strip_prefix(name)?.parse::<u64>().ok())
    };
    let (decades, count) = (
        option("--decades=").unwrap_or(2),
        option("--points=").unwrap_or(100_000),
    );
    if paths.is_empty() {
        paths = ["bracket", "spinning-top", "trolley"]
            .map(|name| format!("datasets/solids/{name}.step"))
            .into();
    }
    println!(
        "model | tolerance | seconds | leaves | proven | checked | tiny | polynomials | kB | million a second | share in the box | beside | faults"
    );
    for path in paths {
        let solid = Solid::read(&path)?;
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let spread: Vec<_> = (0..TIMED).map(|_| in_box(&solid, rng)).collect();
        for share in (0..decades).map(|decade| 1e-4 / 10f64.powi(decade as i32)) {
            let start = Instant::now();
            let field = solid.field(share * solid.size())?;
            let (seconds, start) = (start.elapsed().as_secs_f64(), Instant::now());
            spread
                .iter()
                .for_each(|&point| _ = black_box(field.value(point)));
            let speed = TIMED as f64 / start.elapsed().as_secs_f64() / 1e6;

            let (far, mut faults) = judge(
                &solid,
                &field,
                &spread[..(count as usize / 4).clamp(1, TIMED)],
            );
            let (beside, more) = judge(&solid, &field, &packed(&solid, field.tolerance(), count));
            faults.extend(more);
            let (report, name) = (field.report(), path.rsplit('/').next().unwrap_or(""));
            println!(
                "{name} | {share:.0e} | {seconds:.2} | {} | {} | {} | {} | {} | {} | {speed:.1} | {far:.2} | {beside:.2} | {}",
                report.leaves,
                report.proven_leaves,
                report.checked_leaves,
                report.tiny_leaves,
                report.polynomials,
                field.to_bytes().len() / 1000,
                faults.len(),
            );
            faults
                .iter()
                .take(3)
                .for_each(|fault| println!("    {fault}"));
        }
    }
    Ok(())
}
