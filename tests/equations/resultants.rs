//! Resultants and perturbation: Manocha and Canny's examples, and agreement of all exact methods.

use implicitize::ndarray::{Array2, aview1};
use implicitize::num_bigint::BigInt;
use implicitize::{ErrorKind, LowestTerm, Method, Options, Parametrization, Polynomial, Result};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const STEINER: &str = "(s*t+1)/t^2, s/t^2, s^2/t^2";
const SPHERE: &str = "(s^2-1-t^2)/(s^2+1+t^2), 2*s/(s^2+1+t^2), 2*s*t/(s^2+1+t^2)";

fn forced(formulas: &str, method: Method) -> Result<String> {
    let found = formulas
        .parse::<Parametrization>()?
        .implicitize_exact_with(&Options::new().method(method))?;
    assert_eq!(found.method(), method);
    Ok(found.polynomial().to_string())
}

/// A polynomial in all of `x, y, z`, expanded.
fn expanded(text: &str) -> Polynomial<BigInt> {
    format!("{text} + 0*x*y*z").parse().unwrap()
}

fn lowest(formulas: &str, perturbations: [&str; 3]) -> LowestTerm {
    let shape: Parametrization = formulas.parse().unwrap();
    shape
        .lowest_term(&perturbations.map(|p| p.parse().unwrap()), &Options::new())
        .unwrap()
}

#[test]
fn examples_1_and_2_have_no_base_points() {
    let printed = expanded("y^4 - 2*x*y^2*z + x^2*z^2 - z^3");
    assert_eq!(
        forced(STEINER, Method::Resultant).unwrap(),
        printed.to_string()
    );
    let found = lowest(STEINER, ["0", "0", "0"]);
    assert_eq!(
        (found.order, found.term, found.extraneous_factor),
        (0, printed, expanded("1"))
    );
}

#[test]
fn example_3_perturbs_all_three_equations() {
    let found = lowest(SPHERE, ["-t", "-1", "s"]);
    assert_eq!(found.equation, expanded("x^2 + y^2 + z^2 - 1"));
    // The paper's Gröbner basis has the factor 2 where the resultant has 64.
    assert_eq!(
        found.extraneous_factor,
        expanded("64*(1 + 2*x + x^2 + y^2 + 2*z + 2*x*z + z^2)")
    );
}

#[test]
fn example_4_is_a_tensor_product() {
    let found = lowest(
        "(s*t^2-t)/(s*t^2), (s*t+s)/(s*t^2), (2*s-2*t)/(s*t^2)",
        ["s+2", "t^2", "s+4"],
    );
    assert_eq!(
        found.equation,
        expanded("-4*x + 4*x^2 - 8*y + 8*x*y + 4*y^2 + 2*z - 4*x*z - 4*y*z + z^2")
    );
    assert_eq!(
        found.term,
        expanded(&format!("8*(-2 + 2*x - z)*({})", found.equation))
    );
}

#[test]
fn example_5_perturbs_z_alone() {
    let found = lowest(SPHERE, ["0", "0", "2*s^2 + 3*t^2 + 4"]);
    assert_eq!((found.order, found.multiplicity), (2, 1));
    assert_eq!(found.extraneous_factor, expanded("64 + 128*x + 64*x^2"));
    let printed =
        "-64 - 128x + 128x^3 + 64x^4 + 64y^2 + 128x y^2 + 64x^2 y^2 + 64z^2 + 128x z^2 + 64x^2 z^2";
    assert_eq!(found.term, expanded(printed));
}

#[test]
fn base_points_make_the_forced_resultant_name_perturbation() {
    let error = forced(SPHERE, Method::Resultant).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Method);
    assert!(error.to_string().contains("perturbation"));
}

#[test]
fn each_special_step_of_the_perturbation_algorithm() {
    let cases = [
        (
            "a common factor",
            "s*(s+t)/(s+t), t, (s^2-t^2)/(s-t)",
            "x + y - z",
        ),
        ("free of z", "t^2, t^3, s*t^2 + s^3", "x^3 - y^2"),
        ("constant z", "s/t, s^2/t, 3/2", "2*z - 3"),
        ("constant x", "0, s/t, s^2/t", "x"),
        (
            "X, Y and W share a factor",
            "s, t, 1/(s+t)",
            "x*z + y*z - 1",
        ),
        (
            "they share the line at infinity",
            "s, t, s^3 + t^3",
            "x^3 + y^3 - z",
        ),
        ("improper", "s^2, s*t, t^2", "x*z - y^2"),
        ("a surplus parameter", "a*b, c, a*b*c", "x*y - z"),
    ];
    for (step, formulas, equation) in cases {
        assert_eq!(
            forced(formulas, Method::Perturbation).unwrap(),
            equation,
            "{step}"
        );
    }
}

#[test]
fn each_resultant_gives_the_root_of_its_power() {
    let cases = [
        ("Sylvester", "1/(t^2+1), 1/(t^2+2)", "x*y - x + y"),
        ("Bezout", "t^2, t^4+t^2", "x^2 + x - y"),
        ("Dixon, triangular", "s^2, t^2, s^2+t^2+1", "x + y - z + 1"),
        ("Dixon, tensor", "s^2, t, s^2*t", "x*y - z"),
        (
            "Macaulay",
            "a^2, b^2, c^2, a^2+b^2+2*c^2",
            "x + y + 2*z - w",
        ),
        ("Macaulay, linear", "a, b, c, a+b-c", "x + y - z - w"),
    ];
    for (kind, formulas, equation) in cases {
        assert_eq!(
            forced(formulas, Method::Resultant).unwrap(),
            equation,
            "{kind}"
        );
    }
    let dense = "a^2+b, b^2-c+1, c^2+a*b, a*c-b+a";
    assert_eq!(
        forced(dense, Method::Resultant),
        forced(dense, Method::Sections)
    );
}

#[test]
fn floating_point_coefficients_are_dyadic_rationals() {
    let line =
        Parametrization::from_coefficients(&[aview1(&[0.0, 1.0]), aview1(&[0.0, 0.1])], None)
            .unwrap();
    assert_eq!(
        line.implicitize_exact().unwrap().to_string(),
        "3602879701896397*x - 36028797018963968*y = 0"
    );
    let nets = [1.0, 2.0, 3.0].map(|k: f64| {
        Array2::from_shape_fn((3, 3), |(i, j)| {
            (k * (1 + 3 * i * i + j * j * j) as f64).sin()
        })
    });
    let patch =
        Parametrization::from_coefficients(&nets.each_ref().map(|net| net.view()), None).unwrap();
    let [a, b] = [Method::Resultant, Method::Sections].map(|m| {
        patch
            .implicitize_exact_with(&Options::new().method(m))
            .unwrap()
    });
    assert_eq!(
        (a.polynomial(), a.polynomial().degree()),
        (b.polynomial(), 8)
    );
}

#[test]
fn square_roots_are_refused_with_a_pointer() {
    let message = forced("sqrt(2)*t, t^2", Method::Resultant)
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("floating-point") && message.contains("`constants`"),
        "{message}"
    );
}

/// Random forms on a basis that may vanish at chosen points, after a change of parameters that may be
/// improper, and with a common factor.
fn planted() -> impl Strategy<Value = String> {
    let bases = prop::sample::select(vec![
        &["1", "S", "S^2", "S^3"][..],
        &["1", "S", "T", "S*T", "S^2", "T^2"],
        &["S", "T", "S*T", "S^2", "T^2"],
        &["S*(S-1)", "T", "S*T", "T^2"],
        &["S^2+1", "T", "S*T", "T^2"],
        &["T-S^2", "S*T", "T^2", "S^3"],
        &["S^2", "S*T", "T^2", "S^2*T", "S^3"],
        &["1", "S", "T", "S*T", "T^2", "S*T^2"],
    ]);
    let changes = prop::sample::select(vec![
        ("s", "t"),
        ("(s+1)", "(t-s)"),
        ("(s^2)", "t"),
        ("(s+t)", "(s*t)"),
    ]);
    let factors = prop::sample::select(vec!["1", "(s-2)", "(s^2+3)"]);
    (bases, changes, factors, prop::collection::vec(-4..=4, 24)).prop_map(
        |(basis, (s, t), factor, weights)| {
            let form = |k: usize| {
                let terms: Vec<_> = basis
                    .iter()
                    .zip(&weights[6 * k..])
                    .map(|(b, w)| format!("({w})*({b})"))
                    .collect();
                format!("({factor}*({}))", terms.join("+"))
                    .replace('S', s)
                    .replace('T', t)
            };
            let coordinates = if basis.concat().contains('T') { 3 } else { 2 };
            (0..coordinates)
                .map(|k| format!("{}/{}", form(k), form(3)))
                .collect::<Vec<_>>()
                .join(", ")
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn all_applicable_methods_agree(formulas in planted()) {
        let wanted = forced(&formulas, Method::Interpolation);
        prop_assume!(!wanted.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Input | ErrorKind::NoAnswer)));
        let wanted = wanted.unwrap();
        prop_assert_eq!(&forced(&formulas, Method::Sections).unwrap(), &wanted);
        let is_surface = formulas.matches(',').count() == 2;
        if is_surface {
            prop_assert_eq!(&forced(&formulas, Method::Perturbation).unwrap(), &wanted);
        }
        match forced(&formulas, Method::Resultant) {
            Ok(found) => prop_assert_eq!(found, wanted),
            Err(error) => prop_assert!(is_surface && error.to_string().contains("base points"), "{error}"),
        }
    }
}
