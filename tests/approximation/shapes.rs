//! Shapes to approximate.

use implicitize::nalgebra::Vector3;
use implicitize::ndarray::{Array2, Array3};
use implicitize::{Approximation, ApproximationOptions, Model, NurbsCurve, NurbsSurface};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Vector = Vector3<f64>;

pub fn path(name: &str) -> String {
    format!("{}/datasets/models/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn dataset(name: &str) -> Model {
    Model::read(path(name)).unwrap()
}

/// An approximation from which nothing is missing.
pub fn approximate(model: &Model, tolerance: f64, degree: u32) -> Approximation {
    let found = model
        .approximate_with(
            &ApproximationOptions::new()
                .tolerance(tolerance)
                .max_degree(degree),
        )
        .unwrap();
    assert_eq!(found.skipped(), []);
    assert!(
        found
            .pieces()
            .all(|piece| piece.polynomial().degree() <= degree)
    );
    found
}

pub fn net(counts: [usize; 2], point: impl Fn(f64, f64) -> [f64; 3]) -> Array3<f64> {
    Array3::from_shape_fn((counts[0], counts[1], 3), |(i, j, k)| {
        point(i as f64, j as f64)[k]
    })
}

pub fn bicubic(point: impl Fn(f64, f64) -> [f64; 3]) -> NurbsSurface {
    NurbsSurface::bezier(net([4, 4], point).view(), None).unwrap()
}

/// A rational surface of 2 by 2 spans, not clamped in u, above a square of side 1. Its normal points up.
pub fn hills(seed: u64, height: f64) -> NurbsSurface {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let points = Array3::from_shape_fn((5, 4, 3), |(i, j, k)| {
        [i as f64 / 4.0, j as f64 / 3.0, 0.0][k]
            + height * rng.random_range(-0.3..0.3) * [0.3, 0.3, 1.0][k]
    });
    let weights = Array2::from_shape_fn((5, 4), |_| 1.0 + height * rng.random_range(-0.3..0.3));
    let knots: [&[f64]; 2] = [
        &[-3.0, -2.0, -1.0, 0.0, 0.7, 2.0, 3.0, 4.5, 5.0],
        &[1.0, 1.0, 1.0, 1.4, 2.0, 2.0, 2.0],
    ];
    NurbsSurface::new([3, 2], knots, points.view(), Some(weights.view())).unwrap()
}

/// A rational quintic of three spans within the unit square, which may loop.
pub fn scribble(seed: u64) -> Model {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let points = Array2::from_shape_fn((8, 2), |_| rng.random_range(0.0..1.0));
    let weights: Vec<f64> = (0..8).map(|_| rng.random_range(0.5..2.0)).collect();
    let knots = [&[0.0; 6][..], &[0.3, 0.55], &[1.0; 6]].concat();
    NurbsCurve::new(5, &knots, points.view(), Some(weights[..].into()))
        .unwrap()
        .try_into()
        .unwrap()
}

/// The axes of the placement in [`step`].
pub fn oblique() -> [Vector; 3] {
    [[3.0, -6.0, 2.0], [6.0, 2.0, -3.0], [2.0, 3.0, 6.0]].map(|axis| Vector::from(axis) / 7.0)
}

/// A STEP file of one surface. It may use the placement `#4`, which is at `origin` and has the [`oblique`]
/// axes, its axis `#5`, the vector `#6` of length 1 along that, and the cubic `#7` of [`PROFILE`].
pub fn step(origin: [f64; 3], surface: &str) -> Model {
    let point = |id: usize, [x, y, z]: [f64; 3]| {
        format!("#{id}=CARTESIAN_POINT('',({x:.17E},{y:.17E},{z:.17E}));\n")
    };
    let points: String = (11..)
        .zip(PROFILE)
        .chain([(1, origin)])
        .map(|(id, at)| point(id, at))
        .collect();
    let text = format!(
        "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{points}#2=DIRECTION('',(2.,3.,6.));\n#3=DIRECTION('',(3.,-6.,2.));\n\
         #4=AXIS2_PLACEMENT_3D('',#1,#2,#3);\n#5=AXIS1_PLACEMENT('',#1,#2);\n#6=VECTOR('',#2,1.);\n\
         #7=B_SPLINE_CURVE_WITH_KNOTS('',3,(#11,#12,#13,#14),.UNSPECIFIED.,.F.,.F.,(4,4),(0.,1.),.UNSPECIFIED.);\n\
         #20={surface};\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    Model::from_bytes(text.as_bytes()).unwrap()
}

/// The control points of a twisted cubic.
pub const PROFILE: [[f64; 3]; 4] = [
    [3.0, 0.0, 0.0],
    [4.0, 1.0, 1.0],
    [3.0, 0.5, 2.0],
    [4.5, 2.0, 3.0],
];
