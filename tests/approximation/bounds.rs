//! The laws on smooth and awkward splines, and the order of convergence.

use implicitize::ndarray::Array2;
use implicitize::{Approximation, ApproximationOptions, Fit, Model, NurbsSurface, Parametrization};

use crate::laws::check;
use crate::shapes::{approximate, bicubic, dataset, hills, net, scribble};

fn checked(model: &Model, tolerance: f64, degree: u32) -> Approximation {
    let found = approximate(model, tolerance, degree);
    check(model, &found);
    found
}

fn one_equation(model: &Model, degree: u32, fit: Fit) -> Approximation {
    model
        .approximate_with(
            &ApproximationOptions::new()
                .single_equation(true)
                .max_degree(degree)
                .fit(fit),
        )
        .unwrap()
}

/// Each degree from 1 to 6, at each tolerance from 1e-2 down to the power of ten that is given for it.
fn sweep(model: &Model, finest: [i32; 6]) {
    for (degree, finest) in (1..).zip(finest) {
        (2..=finest).for_each(|digits| drop(checked(model, 10f64.powi(-digits), degree)));
    }
}

#[test]
fn curves_keep_their_bounds() {
    sweep(&scribble(0), [5, 9, 9, 9, 9, 9]);
}

#[test]
fn surfaces_keep_their_bounds() {
    sweep(&hills(0, 0.5).into(), [3, 4, 5, 6, 6, 6]);
    checked(&hills(1, 0.05).into(), 1e-9, 5);
}

#[test]
#[ignore = "slow"]
fn random_shapes_keep_their_bounds() {
    (1..4).for_each(|seed| sweep(&scribble(seed), [7, 9, 9, 9, 9, 9]));
    sweep(&hills(1, 1.0).into(), [4, 5, 7, 9, 9, 9]);
    // Low degrees reach the finest tolerances in few enough pieces only on a shallow surface.
    sweep(&hills(3, 1e-6).into(), [9; 6]);
}

#[test]
#[ignore = "slow"]
fn the_datasets_keep_their_bounds() {
    for (name, tolerance) in [
        ("vase.bpt", 1e-5),
        ("hull.igs", 1e-2),
        ("awkward.bpt", 1e-5),
    ] {
        checked(&dataset(name), tolerance, 4);
    }
}

#[test]
fn dokkens_fit_has_the_same_guarantee() {
    for model in [hills(2, 0.5).into(), scribble(2)] {
        check(
            &model,
            &model
                .approximate_with(&ApproximationOptions::new().tolerance(1e-4).fit(Fit::Dokken))
                .unwrap(),
        );
    }
}

#[test]
fn a_smooth_surface_has_clearance() {
    let found = checked(&hills(3, 1.0).into(), 1e-5, 4);
    assert!(
        found
            .pieces()
            .all(|piece| piece.clearance() >= 10.0 * found.tolerance())
    );
}

#[test]
fn the_lowest_degree_that_will_do_is_taken() {
    let saddle = checked(&bicubic(|i, j| [i, j, i * j]).into(), 1e-9, 6);
    assert_eq!(
        saddle
            .pieces()
            .map(|piece| piece.polynomial().degree())
            .collect::<Vec<_>>(),
        [2]
    );
}

#[test]
fn the_error_falls_at_the_known_order() {
    let curve = ["t + t^4/3 - t^7/2", "t^2 + t^3 + t^5 - t^6 + t^7"];
    let surface = [
        "s + t^2/2 + s^2*t^3",
        "t - s^3/3 + s^3*t^2",
        "s^2 + t^2/2 + s*t^3 - s^3*t + s^3*t^3",
    ];
    // Each size is small enough for the leading term to rule, and its half stays above the rounding.
    let cases: [(&[&str], _); 2] = [
        (&curve, [(2, 0.1, 5.0), (3, 0.14, 9.0), (4, 0.4, 14.0)]),
        (&surface, [(2, 0.1, 3.0), (3, 0.1, 5.0), (4, 0.07, 7.0)]),
    ];
    for (formulas, orders) in cases {
        let shape = Parametrization::from_formulas(formulas, &[]).unwrap();
        for (degree, size, order) in orders {
            let [large, small] = [size, size / 2.0].map(|h| {
                let model = Model::from_parametrization(&shape, &vec![[-h, h]; formulas.len() - 1])
                    .unwrap();
                one_equation(&model, degree, Fit::Normals).tolerance()
            });
            let measured = (large / small).log2();
            assert!(
                (measured - order).abs() < 0.5,
                "{formulas:?}, degree {degree}: order {measured}"
            );
        }
    }
}

#[test]
fn awkward_patches_end() {
    checked(&dataset("awkward.bpt"), 1e-3, 4);
    checked(&dataset("awkward.bpt"), 1e-2, 2);
}

#[test]
fn a_patch_may_be_a_point_or_a_curve() {
    let point = bicubic(|_, _| [1.0, 2.0, 3.0]);
    let segment = bicubic(|i, j| [i + j, 2.0 * (i + j), 0.5]);
    let twisted = bicubic(|i, _| [i, i * i / 3.0, (2.0 * i).sin()]);
    for patch in [point, segment, twisted] {
        checked(&patch.into(), 1e-4, 4);
    }
}

#[test]
fn a_crease_or_a_tear_inside_a_spline_is_cut() {
    let creased = net([5, 3], |i, j| [i, j, (i - 2.0).abs() + 0.2 * (i * j).sin()]);
    let torn = net([6, 3], |i, j| {
        [i, j, f64::from(i > 2.0) + 0.2 * (i * j).sin()]
    });
    for (points, multiplicity) in [(creased, 2), (torn, 3)] {
        let knots = [&[0.0; 3][..], &vec![0.4; multiplicity], &[1.0; 3]].concat();
        let surface = NurbsSurface::new(
            [2, 2],
            [&knots, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]],
            points.view(),
            None,
        );
        let found = checked(&surface.unwrap().into(), 1e-5, 4);
        assert!(
            found
                .pieces()
                .any(|piece| piece.domain()[0].unwrap()[1] == 0.4)
        );
    }
}

#[test]
fn size_position_and_weights_do_not_matter() {
    let bump = |i: f64, j: f64| [i, j, 0.4 * (i + 0.7 * i * j).sin()];
    for (scale, shift) in [(1e-12, 0.0), (1e12, 0.0), (1.0, 1e8)] {
        checked(
            &bicubic(|i, j| bump(i, j).map(|x| shift + scale * x)).into(),
            1e-4 * scale,
            4,
        );
    }
    let weights = Array2::from_shape_fn((3, 3), |(i, j)| {
        10f64.powi((i as i32 - 1) * (j as i32 + 1) % 3)
    });
    checked(
        &NurbsSurface::bezier(net([3, 3], bump).view(), Some(weights.view()))
            .unwrap()
            .into(),
        1e-3,
        4,
    );
}

#[test]
fn one_equation_serves_stacked_pieces() {
    // Three separate parts of the surface z = x y, and then of one that no quadric holds.
    let parts = |ripple: f64| -> Model {
        let point = move |x: f64, y: f64| [x, y, x * y + ripple * (5.0 * x + 3.0 * y).sin()];
        [0.0, 0.4, 0.8]
            .into_iter()
            .map(|start| bicubic(|i, j| point(start + i / 10.0, j / 3.0)))
            .collect()
    };
    for fit in [Fit::Normals, Fit::Dokken] {
        for (model, expected) in [(parts(0.0), 0.0..1e-12), (parts(0.01), 1e-4..0.05)] {
            let found = one_equation(&model, 2, fit);
            check(&model, &found);
            assert!(
                expected.contains(&found.tolerance()),
                "{fit:?}: {}",
                found.tolerance()
            );
            let first = found.pieces().next().unwrap();
            let is_shared = found.pieces().map(|piece| {
                (piece.polynomial(), piece.origin(), piece.axes())
                    == (first.polynomial(), first.origin(), first.axes())
            });
            assert_eq!(is_shared.collect::<Vec<_>>(), [true; 3]);
        }
    }
}

#[test]
fn one_plane_through_a_closed_shape_tells_no_side() {
    let found = one_equation(&dataset("vase.bpt"), 1, Fit::Normals);
    assert!(found.pieces().all(|piece| piece.clearance() == 0.0));
}
