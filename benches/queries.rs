//! Rays, inversions and the values of pieces on one thread: `cargo bench --bench queries -- [MODEL [RAYS]]`.
//!
//! The rays of a file are timed beside rays that are aimed at the model.

use std::hint::black_box;
use std::time::Instant;

use implicitize::nalgebra::Vector3;
use implicitize::{Approximation, Model, Ray};
use rand::{Rng, SeedableRng};

const COUNT: usize = 200_000;

/// The calls for each piece in one round of [`time_values`], and the number of rounds.
const CALLS: usize = 100;
const ROUNDS: usize = 200;

/// Prints the mean time of `Piece::value` over all pieces, in the quickest round.
fn time_values(implicit: &Approximation, points: &[Vector3<f64>]) {
    let mut seconds = f64::INFINITY;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        for piece in implicit.pieces() {
            for &point in points {
                black_box(black_box(piece).value(point));
            }
        }
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    let calls = implicit.pieces().count() * points.len();
    println!(
        "nanoseconds for a piece's value: {:.0}",
        1e9 * seconds / calls as f64
    );
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"));
    let path = arguments.next();
    let model = Model::read(path.as_deref().unwrap_or("datasets/models/vase.bpt"))?;
    let (size, rng) = (model.size(), &mut rand_chacha::ChaCha8Rng::seed_from_u64(1));
    let implicit = model.approximate(1e-5 * size)?;
    let surfaces: Vec<_> = model
        .ids()
        .filter_map(|id| Some((id, model.surface(id)?)))
        .collect();
    let mut targets = Vec::new();
    for (id, surface) in surfaces.iter().cycle().take(COUNT) {
        let at = surface
            .domain()
            .map(|[low, high]| rng.random_range(low..high));
        targets.push((*id, at, Vector3::from(surface.point(at[0], at[1])?)));
    }

    // Each ray comes from outside the model and is aimed at a point of it, so none is a cheap miss.
    let mut aim = |target: &Vector3<f64>| {
        let direction = Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0)).normalize();
        Ray::new(target - direction * size, direction)
    };
    let rays = targets
        .iter()
        .map(|(_, _, point)| aim(point))
        .collect::<Result<Vec<_>, _>>()?;
    let start = Instant::now();
    let (mut hits, mut error) = (0, 0.0);
    for found in rays.iter().map(|ray| implicit.intersect(ray)) {
        hits += found.len();
        error = found
            .iter()
            .map(|hit| (hit.distance / size - 1.0).abs())
            .fold(f64::INFINITY, f64::min)
            .max(error);
    }
    println!(
        "aimed rays per second: {:.0}",
        COUNT as f64 / start.elapsed().as_secs_f64()
    );
    println!(
        "  {:.2} hits a ray; the target is found to {error:.1e} of the size",
        hits as f64 / COUNT as f64
    );

    if let Some(path) = arguments.next() {
        let (rays, start) = (Ray::list_from_bytes(&std::fs::read(path)?)?, Instant::now());
        let hits: usize = rays.iter().map(|ray| implicit.intersect(ray).len()).sum();
        println!(
            "rays per second: {:.0}",
            rays.len() as f64 / start.elapsed().as_secs_f64()
        );
        println!("  {:.2} hits a ray", hits as f64 / rays.len() as f64);
    }

    let start = Instant::now();
    let mut error = 0.0;
    for (id, at, point) in &targets {
        let found = implicit.invert(*id, *point, 1e-7 * size)?.parameters;
        error = found
            .iter()
            .map(|p| (p[0] - at[0]).hypot(p[1] - at[1]))
            .fold(f64::INFINITY, f64::min)
            .max(error);
    }
    println!(
        "inversions per second: {:.0}",
        COUNT as f64 / start.elapsed().as_secs_f64()
    );
    println!("  the parameters are found to {error:.1e}");

    let points: Vec<_> = targets.iter().take(CALLS).map(|target| target.2).collect();
    time_values(&implicit, &points);
    Ok(())
}
