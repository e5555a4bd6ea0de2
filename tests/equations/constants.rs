//! Irrational and symbolic constants, and coefficients from arrays.

use implicitize::ndarray::{array, aview1};
use implicitize::num_rational::BigRational;
use implicitize::{ErrorKind, Method, Options, Parametrization};

use crate::cases::{assert_last_digit, polynomial, shape};

#[test]
fn irrational_constants_work_in_floating_point() {
    for (formulas, equation) in [
        ("sqrt(2) cos t, sin t", "x^2 + 2y^2 - 2"),
        ("cos t, cos(t + pi/3)", "x^2 - x y + y^2 - 3/4"),
        (
            "t, pi t^2 + sqrt(3)",
            "x^2 - 0.31830988618379067154 y + 0.55132889542179204951",
        ),
        ("t, 2^(1/3) t^2", "x^2 - 0.79370052598409973738 y"),
        (
            "cos(t + 1), sin t",
            "x^2 + 1.6829419696157930133 x y + y^2 - 0.29192658172642880650",
        ),
        ("2^t, (9/4)^t * 3^(-2t)", "x^2 y - 1"),
        ("cos(2 pi t), sin(4 pi t)", "x^4 - x^2 + y^2/4"),
        (
            "sqrt(2) t + sqrt(3) t + sqrt(5) t + sqrt(7) t + sqrt(11) t, t",
            "x - 11.344708448861752478 y",
        ),
    ] {
        assert_last_digit(
            shape(formulas).implicitize().unwrap().polynomial(),
            &polynomial(equation),
            formulas,
        );
    }
}

#[test]
fn relations_among_constants_remove_terms() {
    for zero in [
        "sqrt(2) sqrt(3) - sqrt(6)",
        "sqrt(3 + 2 sqrt(2)) - 1 - sqrt(2)",
        "cos(pi/5) - (1 + sqrt(5))/4",
        "cos(1)^2 + sin(1)^2 - 1",
        "log(6) - log(2) - log(3)",
        "exp(log(2)) - 2",
        "cosh(1) - (exp(1/2)^2 + exp(-1))/2",
    ] {
        let found = shape(&format!("t, ({zero}) t^2 + t"))
            .implicitize()
            .unwrap();
        assert_last_digit(found.polynomial(), &polynomial("x - y"), zero);
    }
}

#[test]
fn frequencies_are_related_whatever_their_spelling() {
    for (formulas, equation) in [
        ("sin(t/sqrt(2)), cos(sqrt(2) t)", "2*x^2 + y - 1 = 0"),
        ("exp(1)^t, exp(-t)", "x*y - 1 = 0"),
        ("2^t, sqrt(2)^t", "y^2 - x = 0"),
    ] {
        assert_eq!(
            shape(formulas).implicitize_exact().unwrap().to_string(),
            equation
        );
    }
    let unrelated = shape("sin(sqrt(2) t), sin(1.41421356237309504880 t/sqrt(3))");
    assert_eq!(
        unrelated.implicitize().unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
    // This is a circle, so the refusal must not say that there is no equation.
    assert_eq!(
        "cos(1/t), sin(1/t)"
            .parse::<Parametrization>()
            .unwrap_err()
            .kind(),
        ErrorKind::Method
    );
}

#[test]
fn irrational_constants_keep_tiny_terms_and_distant_shapes() {
    for (formulas, equation) in [
        (
            "t, sqrt(2) t^2 + 1e-25 t + 1e-100",
            "x^2 + 0.70710678118654752440 (1e-25 x - y + 1e-100)",
        ),
        (
            "1e12 + sqrt(2) cos t, 1e12 + sin t",
            "(x - 1e12)^2 + 2 (y - 1e12)^2 - 2",
        ),
        (
            "t, log(2) t^2 + pi t/1e25 + 1e-100",
            "x^2 + 1.4426950408889634074 (3.1415926535897932385e-25 x - y + 1e-100)",
        ),
        (
            "1e30 + pi cos t, sin t",
            "(x - 1e30)^2 + 9.8696044010893586188 (y^2 - 1)",
        ),
    ] {
        let (shape, expected) = (shape(formulas), polynomial(equation));
        assert_last_digit(
            shape.implicitize().unwrap().polynomial(),
            &expected,
            formulas,
        );
        match shape.implicitize_with(&Options::new().method(Method::Svd)) {
            Ok(found) => assert_eq!(
                found.polynomial().terms().len(),
                expected.terms().len(),
                "{formulas}"
            ),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Method, "{formulas}"),
        }
    }
}

#[test]
fn digits_lost_between_constants_are_reported() {
    let found = shape("t, (sqrt(2) - 1.414213562373095048801688) 1e24 t^2")
        .implicitize()
        .unwrap();
    let error = implicitize::accuracy::coefficient_difference(
        found.polynomial(),
        &polynomial("0.72420969807856967 x^2 - y"),
    );
    assert!(
        error <= found.accuracy().coefficient_error && found.accuracy().coefficient_error < 1e-6,
        "{error:e}"
    );
}

#[test]
fn exact_arithmetic_refuses_irrational_constants() {
    let error = shape("sqrt(2) cos t, sin t")
        .implicitize_exact()
        .unwrap_err();
    assert!(error.kind() == ErrorKind::Method && error.to_string().contains("`constants`"));
    assert_eq!(
        shape("sqrt(4) t, cos(pi/3) t^2")
            .implicitize_exact()
            .unwrap()
            .to_string(),
        "x^2 - 8*y = 0"
    );
}

#[test]
fn symbolic_constants_follow_the_coordinates() {
    let ellipse = Parametrization::from_formulas(&["a cos t", "b sin t"], &["a", "b"]).unwrap();
    assert_eq!(ellipse.coordinates(), ["x", "y", "a", "b"]);
    assert_eq!(
        ellipse.implicitize_exact().unwrap().to_string(),
        "x^2*b^2 + y^2*a^2 - a^2*b^2 = 0"
    );
    assert_eq!(
        ellipse.implicitize().unwrap().to_string(),
        "x^2*b^2 + y^2*a^2 - a^2*b^2 = 0"
    );
    for constants in [&["r"][..], &["a", "a"]] {
        assert_eq!(
            Parametrization::from_formulas(&["a t", "t"], constants)
                .unwrap_err()
                .kind(),
            ErrorKind::Input
        );
    }
}

#[test]
fn coefficients_come_from_arrays() {
    let equation = |shape: implicitize::Result<Parametrization>| {
        shape.unwrap().implicitize_exact().unwrap().to_string()
    };
    let folium = Parametrization::from_coefficients(
        &[aview1(&[0, 0, 3]), aview1(&[0, 3])],
        Some(aview1(&[1, 0, 0, 1])),
    );
    assert_eq!(equation(folium), "x^3 + y^3 - 3*x*y = 0");

    let saddle = [
        array![[0.0], [1.0]],
        array![[0.0, 1.0]],
        array![[0.0, 0.0], [0.0, 0.25]],
    ];
    assert_eq!(
        equation(Parametrization::from_coefficients(
            &saddle.each_ref().map(|a| a.view()),
            None
        )),
        "x*y - 4*z = 0"
    );

    let [zero, third, one] = [0, 1, 3].map(|n| BigRational::new(n.into(), 3.into()));
    let line = [array![zero.clone(), one], array![zero, third]];
    assert_eq!(
        equation(Parametrization::from_coefficients(
            &line.each_ref().map(|a| a.view()),
            None
        )),
        "x - 3*y = 0"
    );

    // An `f64` is the dyadic rational that it is, where the text "0.1" is a tenth.
    let tenth =
        Parametrization::from_coefficients(&[aview1(&[0.0, 1.0]), aview1(&[0.0, 0.1])], None);
    assert_eq!(
        equation(tenth),
        "3602879701896397*x - 36028797018963968*y = 0"
    );
}

#[test]
fn bad_arrays_are_refused() {
    let line = aview1(&[0.0, 1.0]);
    for outcome in [
        Parametrization::from_coefficients(&[line, aview1(&[f64::NAN])], None),
        Parametrization::from_coefficients(&[line, line], Some(aview1(&[0.0]))),
        Parametrization::from_coefficients(&[line; 0], None),
        Parametrization::from_coefficients(
            &[line.into_dyn(), array![[1.0]].view().into_dyn()],
            None,
        ),
    ] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Input);
    }
}
