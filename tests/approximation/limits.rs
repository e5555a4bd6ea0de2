//! Refusals, cancellation and threads.

use std::ops::ControlFlow;

use implicitize::ndarray::array;
use implicitize::{ApproximationOptions, ErrorKind, Model, NurbsCurve, NurbsSurface};

use crate::shapes::{approximate, bicubic, dataset, hills, net, step};

fn refusal(model: &Model, options: ApproximationOptions) -> ErrorKind {
    model.approximate_with(&options).unwrap_err().kind()
}

#[test]
fn wrong_options_are_refused() {
    let (model, options) = (hills(0, 1.0).into(), ApproximationOptions::new);
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            refusal(&model, options().tolerance(tolerance)),
            ErrorKind::Input
        );
    }
    assert_eq!(refusal(&model, options().max_degree(0)), ErrorKind::Input);
    assert_eq!(refusal(&model, options().max_degree(9)), ErrorKind::Limit);
    assert_eq!(
        refusal(&model, options().tolerance(1e-11).max_degree(1)),
        ErrorKind::Limit
    );
}

#[test]
fn a_tolerance_below_the_rounding_is_refused() {
    let far = [
        bicubic(|i, j| [1e9 + i, j, (i * j).sin()]).into(),
        step([1e9, 0.0, 0.0], "SPHERICAL_SURFACE('',#4,1.)"),
        step([1e9, 0.0, 0.0], "CYLINDRICAL_SURFACE('',#4,1.)"),
    ];
    for model in far {
        let error = model.approximate(1e-6).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains("f64"),
            "{error}"
        );
        assert_eq!(
            model
                .approximate_with(&ApproximationOptions::new())
                .unwrap()
                .shapes()
                .len(),
            1
        );
    }
}

#[test]
fn a_tolerance_whose_square_underflows_is_refused() {
    let tiny: Model = bicubic(|i, j| [i, j, (i * j).sin()].map(|x| 1e-170 * x)).into();
    assert_eq!(
        refusal(&tiny, ApproximationOptions::new().tolerance(1e-172)),
        ErrorKind::Limit
    );
}

#[test]
fn the_limit_on_pieces_is_exact() {
    let model = hills(0, 1.0).into();
    let found = approximate(&model, 1e-5, 4);
    let within = |limit| {
        ApproximationOptions::new()
            .tolerance(1e-5)
            .max_pieces(limit)
    };
    assert_eq!(
        model
            .approximate_with(&within(found.pieces().count()))
            .unwrap(),
        found
    );
    assert_eq!(
        refusal(&model, within(found.pieces().count() - 1)),
        ErrorKind::Limit
    );
}

#[test]
fn what_cannot_be_done_is_listed_or_refused() {
    let planes_only = ApproximationOptions::new().tolerance(1.0).max_degree(1);
    let found = dataset("analytic.step")
        .approximate_with(&planes_only)
        .unwrap();
    assert!(
        found
            .skipped()
            .iter()
            .map(|skipped| &skipped.entity)
            .eq(["cone"])
    );
    assert_eq!(found.shapes().len(), 6);
    let twisted = NurbsCurve::bezier(
        array![[0.0, 0.0, 0.0], [1.0, 0.0, 1.0], [1.0, 1.0, 3.0]].view(),
        None,
    )
    .unwrap();
    assert_eq!(
        twisted.approximate(1e-3).unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
    let flat = NurbsCurve::bezier(
        array![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]].view(),
        None,
    )
    .unwrap();
    assert_eq!(flat.approximate(1e-3).unwrap().pieces().count(), 1);
}

#[test]
fn the_callback_cancels() {
    for single in [false, true] {
        let options = ApproximationOptions::new()
            .single_equation(single)
            .progress(|progress| {
                if progress.done < 2 {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
        assert_eq!(
            refusal(&hills(0, 1.0).into(), options),
            ErrorKind::Cancelled
        );
    }
}

#[test]
fn the_number_of_threads_does_not_matter() {
    let model = dataset("vase.bpt");
    let [one, five] = [1, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| approximate(&model, 1e-3, 4))
    });
    assert_eq!(one, five);
}

#[test]
fn the_place_of_a_failure_does_not_depend_on_the_threads() {
    // These ranges hold too few numbers to be cut finely enough, so every part fails.
    let knots = [[1e15; 4], [1e15 + 1.0; 4]].concat();
    let points = net([4, 4], |i, j| [i, j, (i * j).sin()]);
    let surface = NurbsSurface::new([3, 3], [&knots; 2], points.view(), None).unwrap();
    let failure = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| surface.approximate(1e-9).unwrap_err())
    };
    let first = failure(1);
    assert!(first.to_string().contains("near the parameters"), "{first}");
    (0..20).for_each(|_| assert_eq!(failure(5), first));
}
