//! Formulas as people type and paste them.

use implicitize::{ErrorKind, Options, Parametrization, Polynomial};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::cases::{assert_last_digit, refusal, shape};

fn equation(formulas: &str) -> String {
    shape(formulas)
        .implicitize()
        .unwrap_or_else(|error| panic!("{formulas}: {error}"))
        .polynomial()
        .to_string()
}

#[test]
fn spellings_of_the_circle() {
    for formulas in [
        "(1 - t**2)/(1 + t**2), 2*t/(1 + t**2)",
        "(1 − t²)/(1 + t²); 2·t/(1 + t²)",
        "x = cos t\ny(t) = sin t",
        "(x, y) = (cos(θ), sin(θ))",
        "{Cos[u], Sin[u]}",
        r"{Cos[\[Theta]], Sin[\[Theta]]}",
        "Matrix([[cos(t)], [sin(t)]])",
        "x := cos(2*Pi*t): y := sin(2*Pi*t):",
        "r(t) = <np.cos(t), math.sin(t)>",
        "# a circle\n\ncos(t) // first\n% second\nsin(t) (* done *)\n",
        r"\frac{1-t^{2}}{1+t^{2}}, \frac{2t}{1+t^2}",
        r"$x = \cos\theta, \quad y = \sin\left(\theta\right)$",
        r"x &= \cos t \\ y &= \sin t",
        "1 - 2 sin^2 t, 2 sin t cos t",
        "sech(t), tanh(t)",
        "cos(s + t/3), sin(s) cos(t/3) + cos(s) sin(t/3)",
    ] {
        assert_eq!(equation(formulas), "x^2 + y^2 - 1", "{formulas}");
    }
}

#[test]
fn precedence_and_numbers() {
    for (typed, meant) in [
        ("-t^2", "-(t^2)"),
        ("t^2^3", "t^8"),
        ("t^-1", "1/t"),
        ("t⁻²", "1/(t*t)"),
        ("1/2t", "t/2"),
        ("t(t - 1)", "t^2 - t"),
        ("0.1t + 2.5e-1", "t/10 + 1/4"),
        ("1.5*^3 t", "1500*t"),
        ("Rational(1, 3) t + ½", "t/3 + 1/2"),
        (r"\sqrt[3]{8} t", "2*t"),
        ("Sqrt[9] t", "3*t"),
    ] {
        assert_eq!(
            equation(&format!("t, {typed}")),
            equation(&format!("t, {meant}")),
            "{typed}"
        );
    }
}

#[test]
fn coordinates_get_free_names() {
    assert_eq!(equation("x, x^2"), "x1^2 - x2");
    assert_eq!(equation("u = t, v = t^2"), "u^2 - v");
    assert_eq!(shape("t10, t2, a, 1, 1").parameters(), ["a", "t2", "t10"]);
}

#[test]
fn a_mistake_is_shown_in_its_place() {
    for (formulas, place, cause) in [
        ("(t + 1, t^2", "line 1, column 1", "never closed"),
        ("t\nt + * 2", "line 2, column 5", "expected"),
        ("t, gamma(t)", "line 1, column 4", "gamma"),
        ("t, 1/(t - t)", "line 1", "zero"),
        ("t, tan(pi/2)", "line 1", "zero"),
        ("θ, θ @ 2", "line 1, column 6", "'@'"),
        ("t, t//2", "line 1, column 6", "expected"),
        ("t, t % 2", "line 1, column 6", "'%'"),
        ("t, (2,5)*t", "line 1", "comma"),
        ("t, sqrt(-1)", "line 1, column 4", "not real"),
        (
            "(1 - t^2 : 2t : 1 + t^2)",
            "line 1, column 10",
            "homogeneous",
        ),
        ("x = t, x = t^2", "line 1", "'x'"),
        ("# nothing", "", "no formula"),
    ] {
        let error = refusal(formulas);
        let message = error.to_string();
        assert!(
            error.kind() == ErrorKind::Input
                && message.starts_with(place)
                && message.contains(cause),
            "{message}"
        );
    }
}

fn token_soup() -> impl Strategy<Value = String> {
    let tokens = r"t s x 0 1 2 .5 1e e 1e999 pi sin cos( sqrt log exp \frac + - * / ^ ** ² ⁻ √ ( ) [ ] { } < > , ; = # // (* _ \ θ";
    let tokens: Vec<_> = tokens.split(' ').chain([" ", "\n"]).collect();
    prop::collection::vec(select(tokens), 0..14).prop_map(|tokens| tokens.concat())
}

fn expression(
    leaves: &'static [&'static str],
    forms: &'static [&'static str],
) -> impl Strategy<Value = String> {
    select(leaves)
        .prop_map(String::from)
        .prop_recursive(3, 8, 2, move |inner| {
            (select(forms), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        })
}

fn any_expression() -> impl Strategy<Value = String> {
    expression(
        &[
            "t", "t", "t", "s", "0", "1", "2", "1e-9", "1e200", "pi", "sqrt(2)",
        ],
        &[
            "(A + B)", "(A - B)", "(A*B)", "(A/B)", "(A^B)", "sin(A)", "tan(A)", "cosh(A)",
            "sqrt(A)", "log(A)",
        ],
    )
}

fn rational_expression() -> impl Strategy<Value = String> {
    expression(
        &["t", "t", "t", "1", "3", "1e-5", "1e7"],
        &["(A + B)", "(A - B)", "(A*B)", "(A/B)", "(A^2)"],
    )
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Any outcome but a panic will do, if an equation is finite and a failure says something.
fn survives(formulas: &str) -> bool {
    match formulas
        .parse::<Parametrization>()
        .and_then(|shape| shape.implicitize_with(&Options::new().max_monomials(300)))
    {
        Ok(found) => {
            found.polynomial().degree() > 0
                && found.polynomial().terms().all(|(_, c)| c.is_finite())
        }
        Err(error) => !error.to_string().is_empty(),
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_text_panics(text in prop_oneof![4 => token_soup(), 1 => ".{0,12}"]) {
        prop_assert!(survives(&text));
        if let Ok(p) = text.parse::<Polynomial>() {
            prop_assert!(p.terms().all(|(_, c)| c.is_finite()));
        }
    }

    #[test]
    fn no_formulas_panic(formulas in prop::collection::vec(any_expression(), 2..4)) {
        prop_assert!(survives(&formulas.join(", ")));
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn floating_point_agrees_with_exact(x in rational_expression(), y in rational_expression()) {
        let formulas = format!("{x}, {y}");
        if let Ok(shape) = formulas.parse::<Parametrization>() {
            match shape.implicitize_exact().and_then(|exact| exact.polynomial().to_float()) {
                Ok(expected) => assert_last_digit(shape.implicitize().unwrap().polynomial(), &expected, &formulas),
                Err(error) => prop_assert_eq!(shape.implicitize().unwrap_err().kind(), error.kind()),
            }
        }
    }
}
