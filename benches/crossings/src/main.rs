//! Random pairs of cubics beside `lyon_geom`:
//! `cargo run --release --package crossings-benchmark -- [PAIRS_TO_CHECK]`.
//!
//! Both are checked against the formulas' exact route, which shares no code with the search.

use std::hint::black_box;
use std::time::Instant;

use implicitize::ndarray::aview2;
use implicitize::{NurbsCurve, Options};
use lyon_geom::CubicBezierSegment;
use rand::{Rng, SeedableRng};

/// The pairs of a round, which is short so that the quickest one is undisturbed, and the rounds.
const BATCH: usize = 500;
const BATCHES: usize = 200;
const ROUNDS: usize = 7;

/// A reported crossing is a true one if both parameters are this near.
const MATCH: f64 = 1e-6;

type Cubic = [[f64; 2]; 4];

fn ours(points: &Cubic) -> NurbsCurve {
    NurbsCurve::bezier(aview2(points), None).expect("the points are finite")
}

fn theirs(points: &Cubic) -> CubicBezierSegment<f64> {
    let [from, ctrl1, ctrl2, to] = points.map(Into::into);
    CubicBezierSegment {
        from,
        ctrl1,
        ctrl2,
        to,
    }
}

/// The mean microseconds of a call, with each batch at its quickest.
fn time<T, R>(pairs: &[T], call: impl Fn(&T) -> R) -> f64 {
    let round = |batch: &[T]| {
        let start = Instant::now();
        for pair in batch {
            black_box(call(black_box(pair)));
        }
        start.elapsed().as_secs_f64()
    };
    let quickest = |batch| {
        (0..ROUNDS)
            .map(|_| round(batch))
            .fold(f64::INFINITY, f64::min)
    };
    1e6 * pairs.chunks(BATCH).map(quickest).sum::<f64>() / pairs.len() as f64
}

fn exactly(pair: &[NurbsCurve; 2]) -> implicitize::Result<Vec<[f64; 2]>> {
    let [first, second] = pair
        .each_ref()
        .map(|curve| curve.spans().next().expect("a span"));
    let found = first?.1.intersect(&second?.1, &Options::new())?.points;
    let all = found
        .iter()
        .map(|hit| [hit.parameter, hit.other_parameters[0]]);
    Ok(all
        .filter(|at| at.iter().all(|t| (0.0..=1.0).contains(t)))
        .collect())
}

#[derive(Debug, Default)]
struct Score {
    missed: usize,
    invented_or_repeated: usize,
    largest_error: f64,
}

impl Score {
    fn add(&mut self, found: &[[f64; 2]], expected: &[[f64; 2]]) {
        let mut matched = 0;
        for at in expected {
            let errors = found
                .iter()
                .map(|p| (p[0] - at[0]).abs().max((p[1] - at[1]).abs()));
            let error = errors.fold(f64::INFINITY, f64::min);
            if error < MATCH {
                matched += 1;
                self.largest_error = self.largest_error.max(error);
            }
        }
        self.missed += expected.len() - matched;
        self.invented_or_repeated += found.len().saturating_sub(matched);
    }
}

fn main() -> implicitize::Result<()> {
    let checked = std::env::args().find_map(|argument| argument.parse().ok());
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let pairs: Vec<[Cubic; 2]> = (0..BATCH * BATCHES).map(|_| rng.random()).collect();
    let curves: Vec<_> = pairs.iter().map(|pair| pair.each_ref().map(ours)).collect();
    let segments: Vec<_> = pairs
        .iter()
        .map(|pair| pair.each_ref().map(theirs))
        .collect();

    let own = time(&curves, |[a, b]| a.intersect(b));
    let built = time(&pairs, |[a, b]| ours(a).intersect(&ours(b)));
    let peer = time(&segments, |[a, b]| a.cubic_intersections_t(b));
    println!("microseconds for a pair: {own:.2}, or {built:.2} with building both curves");
    println!("lyon_geom: {peer:.2}; ours over theirs: {:.2}", own / peer);
    let mut exact_pairs = 0;
    for [a, b] in &curves {
        exact_pairs += a.intersect(b)?.exact_pairs;
    }
    println!(
        "{exact_pairs} of {} pairs took exact arithmetic",
        curves.len()
    );

    let (mut scores, mut count) = ([Score::default(), Score::default()], 0);
    for (pair, [a, b]) in curves.iter().zip(&segments).take(checked.unwrap_or(5000)) {
        let expected = exactly(pair)?;
        let own = pair[0].intersect(&pair[1])?.points;
        let own: Vec<_> = own.iter().map(|crossing| crossing.parameters).collect();
        let peer: Vec<_> = a
            .cubic_intersections_t(b)
            .into_iter()
            .map(Into::into)
            .collect();
        scores[0].add(&own, &expected);
        scores[1].add(&peer, &expected);
        count += expected.len();
    }
    println!(
        "of {count} crossings\nours: {:?}\nlyon_geom: {:?}",
        scores[0], scores[1]
    );
    assert_eq!(scores[0].missed + scores[0].invented_or_repeated, 0);
    Ok(())
}
