//! Choosing a route: the fallback, awkward shapes, cancellation and threads.

use std::ops::ControlFlow;

use implicitize::{Columns, ErrorKind, Method, Options, Sampling};

use crate::cases::{Case, assert_last_digit, refusal, shape};

#[test]
fn the_svd_answers_first() {
    let found = Case::named("folium").shape.implicitize().unwrap();
    assert_eq!(found.method(), Method::Svd);
    assert!(
        found.accuracy().singular_values.is_some() && found.accuracy().confidence_bits.is_none()
    );
}

#[test]
fn the_exact_route_takes_over_unless_a_method_is_forced() {
    for (case, options) in [
        (
            Case::named("curve-30"),
            Options::new().sampling(Sampling::Integers),
        ),
        (
            Case::named("folium"),
            Options::new().columns(Columns::Given(vec![vec![1, 0], vec![0, 1]])),
        ),
    ] {
        let found = case.shape.implicitize_with(&options).unwrap();
        assert_ne!(found.method(), Method::Svd);
        assert_last_digit(found.polynomial(), &case.float(), &case.name);
        assert_eq!(
            case.shape
                .implicitize_with(&options.method(Method::Svd))
                .unwrap_err()
                .kind(),
            ErrorKind::Method
        );
    }
}

#[test]
fn a_large_matrix_is_left_to_the_exact_route() {
    let case = Case::named("abr-l6");
    let found = case.shape.implicitize().unwrap();
    assert_ne!(found.method(), Method::Svd);
    assert_eq!(*found.polynomial(), case.float());
}

#[test]
fn degenerate_and_sparse_shapes() {
    for (formulas, equation) in [
        ("1, t", "x - 1"),
        ("t, 0", "y"),
        ("s, t, 0", "z"),
        ("s*t, 7, s + t", "y - 7"),
        ("5", "x - 5"),
        ("t^2, t^4", "x^2 - y"),
        ("a + b + c, (a + b + c)^2", "x^2 - y"),
        ("(t^2 - 1)/(t - 1), t^2", "x^2 - 2*x - y + 1"),
        ("t^1000, t^1001", "x^1001 - y^1000"),
        ("s^100, t^100, s*t", "z^100 - x*y"),
    ] {
        let shape = shape(formulas);
        assert_eq!(
            shape.implicitize().unwrap().polynomial().to_string(),
            equation
        );
        assert_eq!(
            shape.implicitize_exact().unwrap().polynomial().to_string(),
            equation
        );
    }
}

#[test]
fn scale_and_position_cost_no_digits() {
    for exponent in [-200, -40, -8, -3, 3, 8, 12, 40, 100] {
        for pattern in [
            "K cos t, K sin t",
            "K + cos t, K + sin 2t",
            "K t, t^3 + t^2/K",
            "s + K, t, s^2 - K t^2 + s t",
        ] {
            let formulas = pattern.replace('K', &format!("(1e{exponent})"));
            let shape = shape(&formulas);
            match shape.implicitize_exact().unwrap().polynomial().to_float() {
                Ok(expected) => assert_last_digit(
                    shape.implicitize().unwrap().polynomial(),
                    &expected,
                    &formulas,
                ),
                Err(_) => assert_eq!(refusal(&formulas).kind(), ErrorKind::Limit, "{formulas}"),
            }
        }
    }
}

#[test]
fn shapes_without_an_equation_say_why() {
    for (formulas, reason) in [
        ("t - sin t, 1 - cos t", "not algebraic"),
        ("cos(pi*t), sin t", "not algebraic"),
        ("t, exp(t)", "not algebraic"),
        ("t, t^2, t^3", "ideal"),
        ("s + t, (s + t)^2, (s + t)^3", "ideal"),
        ("1, 2", "dimension 0"),
        ("s + t, s*t", "fills"),
        ("t", "fills"),
    ] {
        let error = refusal(formulas);
        assert!(
            error.kind() == ErrorKind::NoAnswer && error.to_string().contains(reason),
            "{formulas}: {error}"
        );
    }
}

#[test]
fn every_method_can_be_cancelled() {
    let shape = Case::named("tensor-2x2").shape;
    let options = Options::new().progress(|_| ControlFlow::Break(()));
    assert_eq!(
        shape.implicitize_with(&options).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    for &method in Method::ALL {
        assert_eq!(
            shape
                .implicitize_with(&options.clone().method(method))
                .unwrap_err()
                .kind(),
            ErrorKind::Cancelled
        );
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    for case in ["triangular-3", "teapot-rim"].map(Case::named) {
        for &method in Method::ALL {
            let [one, two, five] = [1, 2, 5].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .unwrap();
                pool.install(|| case.shape.implicitize_with(&Options::new().method(method)))
            });
            assert!(one == two && one == five, "{} by {method}", case.name);
        }
    }
}
