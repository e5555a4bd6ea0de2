//! One equation for a span or a whole shape, in a local frame.

use implicitize::ndarray::{Array2, Array3, array};
use implicitize::{
    ErrorKind, LocalEquation, Method, Model, NurbsCurve, NurbsSurface, Options, Parametrization,
};

use crate::shapes::{PROFILE, Vector, bicubic, dataset, hills, net, oblique, step};

/// The value over the gradient, in plain `f64` as a user would compute it.
fn distance(found: &LocalEquation, point: &[f64]) -> f64 {
    let local = found.local(point).unwrap();
    let term = |(m, c): (&[u32], &f64)| {
        let powers = local.iter().zip(m).map(|(x, &e)| x.powi(e as i32));
        c * powers.product::<f64>()
    };
    let value: f64 = found.polynomial().terms().map(term).sum();
    let gradient = found.gradient(point).unwrap();
    value.abs() / gradient.iter().fold(0.0, |length: f64, g| length.hypot(*g))
}

/// The largest [`distance`] on a grid over the equation's domain.
fn farthest(found: &LocalEquation, surface: &NurbsSurface) -> f64 {
    let along = |axis: usize| {
        let [low, high] = found.domain()[axis].unwrap();
        (0..7).map(move |k| low + (high - low) * (f64::from(k) + 0.37) / 7.0)
    };
    let points = along(0).flat_map(|u| along(1).map(move |v| surface.point(u, v).unwrap()));
    points
        .map(|point| distance(found, &point))
        .fold(0.0, f64::max)
}

/// Part of the sphere of radius 7, turned, moved, and written with so many significant digits.
fn rounded_sphere(digits: usize) -> NurbsSurface {
    let round = |x: f64| format!("{x:.*e}", digits - 1).parse::<f64>().unwrap();
    let (arc, half) = ([[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], 0.5f64.sqrt());
    let points = net([3, 3], |i, j| {
        let ([x, y], [radius, z]) = (arc[i as usize], arc[j as usize]);
        let [a, b, c] = oblique();
        let point = (a * x * radius + b * y * radius + c * z) * 7.0 / 3f64.sqrt();
        (point + Vector::new(10.0, 20.0, -5.0)).map(round).into()
    });
    let weight = |k: usize| if k == 1 { half } else { 1.0 };
    let weights = Array2::from_shape_fn((3, 3), |(i, j)| round(weight(i) * weight(j)));
    NurbsSurface::bezier(points.view(), Some(weights.view())).unwrap()
}

#[test]
fn a_rounded_sphere_gets_its_quadric() {
    for digits in [12, 15, 17] {
        let surface = rounded_sphere(digits);
        let found = surface.span_equation(0.5, 0.5, &Options::new()).unwrap();
        assert_eq!(found.primitive().map(|kind| kind.name()), Some("sphere"));
        assert_eq!((found.method(), found.polynomial().degree()), (None, 2));
        let bound = found.bound().unwrap();
        assert!(farthest(&found, &surface) <= bound && bound <= found.tolerance().unwrap());
        assert!(bound < 1e-9, "{bound:e}");
    }
    // Its own equation, which a forced method gives, has a higher degree.
    let options = Options::new().method(Method::Sections);
    let own = rounded_sphere(12)
        .span_equation(0.5, 0.5, &options)
        .unwrap();
    assert!(own.polynomial().degree() > 2 && own.bound().is_none());
}

#[test]
fn few_digits_give_a_coarse_fit_only_when_that_is_asked_for() {
    let surface = rounded_sphere(7);
    let fine = surface.span_equation(0.5, 0.5, &Options::new()).unwrap();
    assert!(farthest(&fine, &surface) < 1e-7);
    let coarse = surface.span_equation(0.5, 0.5, &Options::new().tolerance(1e-4));
    assert_eq!(coarse.unwrap().polynomial().degree(), 2);
}

#[test]
fn a_small_span_far_from_the_origin_is_held_in_f64() {
    for (seed, height) in [(1, 1e-4), (2, 0.05), (3, 1.0)] {
        let near = hills(seed, height);
        let (points, weights) = (near.control_points() * 0.01 + 100.0, near.weights());
        let surface = NurbsSurface::new(
            near.degrees(),
            near.knots(),
            points.view(),
            Some(weights.view()),
        );
        let surface = surface.unwrap();
        let found = surface.span_equation(1.0, 1.2, &Options::new()).unwrap();
        assert_eq!(found.domain(), [Some([0.7, 2.0]), Some([1.0, 1.4])]);
        assert!(farthest(&found, &surface) < 5e-11, "{seed}");
        // The normal points up.
        let middle = surface.point(1.35, 1.2).unwrap();
        assert!(found.gradient(&middle).unwrap()[2] > 0.0, "{seed}");
    }
}

#[test]
fn a_tolerance_is_proven_and_a_smaller_one_takes_no_lower_degree() {
    let surface = bicubic(|i, j| [i + 0.1 * j * j, j, 0.3 * (i + 0.7 * j).sin()]);
    let mut degrees = Vec::new();
    for tolerance in [1.0, 1e-2, 1e-4, 1e-6, 1e-8] {
        let options = Options::new().tolerance(tolerance);
        let found = surface.span_equation(0.5, 0.5, &options).unwrap();
        let bound = found.bound().unwrap();
        assert!(farthest(&found, &surface) <= 1.1 * bound && bound <= tolerance);
        degrees.push(found.polynomial().degree());
    }
    assert!(
        degrees.is_sorted() && degrees[0] == 1 && degrees[4] > 4,
        "{degrees:?}"
    );
}

#[test]
fn a_whole_surface_gets_one_fit_or_is_told_how_near_one_comes() {
    let surface = hills(4, 0.2);
    let model = Model::from(surface.clone());
    let found = model
        .shape_equation(1, &Options::new().tolerance(1e-3))
        .unwrap();
    assert_eq!(found.domain(), surface.domain().map(Some));
    assert!(farthest(&found, &surface) <= 1.1 * found.bound().unwrap());
    let error = model
        .shape_equation(1, &Options::new().tolerance(1e-10))
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Method && error.message().contains("nearest"),
        "{error}"
    );
}

#[test]
fn the_exact_equation_is_that_of_the_moved_span() {
    let corners = Array3::from_shape_fn((2, 2, 3), |(i, j, k)| 1e9 + [i, j, i * j][k] as f64);
    let saddle = NurbsSurface::bezier(corners.view(), None).unwrap();
    let found = Model::from(saddle.clone()).span_equation_exact(1, &[0.0, 1.0], &Options::new());
    let found = found.unwrap();
    let local = found.local(&saddle.point(0.25, 0.5).unwrap()).unwrap();
    let value = found
        .polynomial()
        .to_float()
        .unwrap()
        .value(&local)
        .unwrap();
    assert_eq!((value, found.polynomial().degree()), (0.0, 2));
}

#[test]
fn curves_extrusions_and_stated_primitives_have_span_equations() {
    let options = Options::new();
    let points = array![[0.0, 0.0], [3.0, 2.0], [-1.0, 2.0], [2.0, 0.0]] + 1e5;
    let looped = NurbsCurve::bezier(points.view(), None).unwrap();
    let found = looped.span_equation(0.3, &options).unwrap();
    assert!(
        found.polynomial().degree() == 3 && distance(&found, &looped.point(0.1).unwrap()) < 1e-10
    );

    let extrusion = step([0.0; 3], "SURFACE_OF_LINEAR_EXTRUSION('',#7,#6)");
    let found = extrusion.span_equation(20, &[0.5, 99.0], &options).unwrap();
    let corner = Vector::from(PROFILE[3]) + oblique()[2] * 5.0;
    assert!(found.domain()[1].is_none() && distance(&found, corner.as_slice()) < 1e-12);

    let model = dataset("analytic.step");
    for id in model.ids() {
        let found = model.span_equation(id, &[0.1, 0.1], &options).unwrap();
        if let Some(surface) = model.surface(id).filter(|_| found.primitive().is_some()) {
            assert!(
                distance(&found, &surface.point(0.1, 0.1).unwrap()) < 1e-9,
                "{id}"
            );
        }
    }
}

#[test]
fn formulas_take_a_tolerance_over_their_domain() {
    let shape: Parametrization = "t, t^9".parse().unwrap();
    let found = shape
        .local_equation(&[[1.0, 1.1]], &Options::new().tolerance(1e-6))
        .unwrap();
    assert!(found.polynomial().degree() <= 3 && distance(&found, &[1.05, 1.05f64.powi(9)]) < 1e-6);
}

#[test]
fn calls_that_make_no_sense_are_refused() {
    let (model, options) = (Model::from(hills(1, 0.1)), Options::new);
    for (id, at, options, kind) in [
        (2, &[1.0, 1.2][..], options(), ErrorKind::Input),
        (1, &[1.0], options(), ErrorKind::Input),
        (1, &[1.0, f64::NAN], options(), ErrorKind::Input),
        (1, &[1.0, 2.1], options(), ErrorKind::Input),
        (1, &[1.0, 1.2], options().tolerance(-1.0), ErrorKind::Input),
        (1, &[1.0, 1.2], options().tolerance(1e-30), ErrorKind::Limit),
        (
            1,
            &[1.0, 1.2],
            options().tolerance(1.0).method(Method::Svd),
            ErrorKind::Input,
        ),
    ] {
        assert_eq!(
            model.span_equation(id, at, &options).unwrap_err().kind(),
            kind,
            "{at:?}"
        );
    }
    let collapsed = bicubic(|i, j| [i + j, 0.0, (i + j) * 2.0]);
    let error = collapsed.span_equation(0.5, 0.5, &options()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoAnswer);
}
