//! Spans of B-splines, whose exact formulas have coefficients of hundreds of digits.

use implicitize::ndarray::Array3;
use implicitize::{NurbsSurface, Parametrization};

use crate::cases::{assert_last_digit, polynomial, shape};

/// The middle span of a gently curved sheet on uneven knots.
fn span(degrees: [usize; 2], is_rational: bool) -> Parametrization {
    let knots = degrees.map(|p| {
        (0..2 * p + 2)
            .map(|k| (k as f64 + 0.3).powf(1.1))
            .collect::<Vec<_>>()
    });
    let net = Array3::from_shape_fn((degrees[0] + 1, degrees[1] + 1, 3), |(i, j, k)| {
        let (u, v) = (i as f64 / 7.0, j as f64 / 9.0);
        [
            u + (u * v).sin() / 10.0,
            v + (u + v * v).cos() / 10.0,
            (u * v + u).exp(),
        ][k]
    });
    let weights = net.map_axis(implicitize::ndarray::Axis(2), |p| {
        1.0 + (p[0] * p[2]).sin() / 10.0
    });
    let surface = NurbsSurface::new(
        degrees,
        [&knots[0], &knots[1]],
        net.view(),
        is_rational.then(|| weights.view()),
    );
    surface.unwrap().spans().next().unwrap().unwrap().1
}

#[test]
fn rounding_the_formulas_costs_no_digit_of_the_equation() {
    for is_rational in [false, true] {
        let span = span([2, 5], is_rational);
        let found = span.implicitize().unwrap();
        // Only an equation that was checked by substitution into the formulas themselves has this figure.
        assert!(
            found.accuracy().confidence_bits.is_none()
                && found.accuracy().coefficient_error < 2e-16
        );
        let exact = span
            .implicitize_exact()
            .unwrap()
            .polynomial()
            .to_float()
            .unwrap();
        assert_last_digit(found.polynomial(), &exact, "a span");
    }
}

#[test]
fn digits_after_a_long_run_of_zeros_still_count() {
    // The curve passes within 2^-100 of the origin, so the equation's constant term depends on that digit.
    let dense = |degree: u32| {
        (0..=degree)
            .map(|k| format!("+{}t^{k}", 1 + (k * k + degree) % 7))
            .collect::<String>()
    };
    let curve = |tail: &str| {
        shape(&format!(
            "(t - 1 - 2^-100 {tail})({}), (t^2 - t)({}) + 2^-120",
            dense(55),
            dense(53)
        ))
    };
    let found = curve("- 3^-1000").implicitize().unwrap();
    assert!(found.accuracy().confidence_bits.is_none());
    assert_last_digit(
        found.polynomial(),
        &curve("")
            .implicitize_exact()
            .unwrap()
            .polynomial()
            .to_float()
            .unwrap(),
        "",
    );
}

#[test]
fn a_shape_that_rounding_would_change_is_left_to_the_exact_route() {
    // The map covers its image twice, by a symmetry that rounded coefficients do not have.
    let proper = "t^66 + t^65 + t + 1, t^65 + t^64 + t^2 + t + 1";
    let twice = proper.replace('t', "(t^2 + t (1 + 1/3^5))");
    let found = shape(&twice).implicitize().unwrap();
    assert!(found.polynomial().terms().len() > 1500 && found.accuracy().confidence_bits.is_some());
    assert_eq!(
        found.polynomial(),
        &shape(proper)
            .implicitize_exact()
            .unwrap()
            .polynomial()
            .to_float()
            .unwrap()
    );
}

#[test]
fn large_coefficients_do_not_hide_the_distance() {
    let (line, domain) = (shape("1e10 + t, 1e10 + t"), [[0.0, 1.0]]);
    let distance = implicitize::accuracy::geometric_distance(
        &polynomial("1e305 (x - y - 1)"),
        &line,
        &domain,
        5,
    );
    assert!((distance.unwrap() - 0.5f64.sqrt()).abs() < 1e-3);
}
