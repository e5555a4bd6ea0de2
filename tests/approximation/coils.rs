//! Long, coiled and twisted surfaces are cut along their length, not into hairs.

use std::f64::consts::TAU;

use implicitize::{Model, NurbsSurface};

use crate::laws::check;
use crate::shapes::{approximate, net};

/// The ruled surface, cubic in u, whose control points lie on `shape` over the unit square.
fn ruled(count: usize, shape: impl Fn(f64, f64) -> [f64; 3]) -> Model {
    let knots: Vec<_> = (0..count + 4).map(|k| k as f64).collect();
    let points = net([count, 2], |i, j| shape(i / (count - 1) as f64, j));
    let surface = NurbsSurface::new([3, 1], [&knots, &[0.0, 0.0, 1.0, 1.0]], points.view(), None);
    surface.unwrap().into()
}

#[test]
fn pieces_grow_only_with_the_number_of_turns() {
    for turns in [2, 8] {
        let around = |radius: f64, u: f64, z: f64| {
            let (sin, cos) = (TAU * turns as f64 * u).sin_cos();
            [radius * cos, radius * sin, z + turns as f64 * u]
        };
        let flank = ruled(16 * turns, |u, v| around(2.4 + 0.6 * v, u, 0.3 * v));
        let ribbon = ruled(16 * turns, |u, v| around(0.2 * v - 0.1, u, 0.0));
        let corrugated = ruled(16 * turns, |u, v| {
            [
                around(0.2 + 0.1 * v, u, 0.0)[0],
                100.0 * v,
                turns as f64 * u,
            ]
        });
        for (name, model) in [
            ("flank", flank),
            ("ribbon", ribbon),
            ("corrugated", corrugated),
        ] {
            let found = approximate(&model, 2e-4, 4);
            let count = found.pieces().count();
            assert!(
                count <= 10 * turns,
                "{name}: {count} pieces for {turns} turns"
            );
            check(&model, &found);
        }
    }
}
