//! Shapes that need a route of their own: curves of high degree, irrational phases, and symmetries.
//! How quickly they are answered is measured in benches/equations.rs.

use implicitize::num_bigint::BigInt;
use implicitize::{ErrorKind, Method, Options, Parametrization, Polynomial};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cases::{assert_last_digit, shape};

fn exact(shape: &Parametrization, method: Option<Method>) -> Polynomial<BigInt> {
    let options = method.map_or(Options::new(), |method| Options::new().method(method));
    shape
        .implicitize_exact_with(&options)
        .unwrap()
        .into_polynomial()
}

/// The coefficients of Chebyshev's polynomial, from the constant up.
fn chebyshev(degree: usize) -> Vec<BigInt> {
    let (mut before, mut now) = (vec![BigInt::from(1)], vec![0.into(), BigInt::from(1)]);
    for _ in 1..degree {
        let mut next: Vec<_> = std::iter::once(0.into())
            .chain(now.iter().map(|c| c * 2))
            .collect();
        next.iter_mut().zip(&before).for_each(|(c, b)| *c -= b);
        before = std::mem::replace(&mut now, next);
    }
    now
}

#[test]
fn a_chebyshev_curve_has_its_known_equation() {
    let in_x = (0..).zip(chebyshev(101)).map(|(e, c)| ([e, 0], c));
    let in_y = (0..).zip(chebyshev(100)).map(|(e, c)| ([0, e], -c));
    let expected = Polynomial::new(["x", "y"], in_x.chain(in_y)).unwrap();
    let curve = shape("cos(100t), cos(101t)");
    assert_eq!(exact(&curve, None), expected);
    assert_eq!(
        *curve.implicitize().unwrap().polynomial(),
        expected.to_float().unwrap()
    );
}

#[test]
fn power_sums_agree_with_sections() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut dense = |degree: u32| {
        let terms = (0..=degree).map(|k| format!("+({})t^{k}", rng.random_range(1..4)));
        format!("({})", terms.collect::<String>())
    };
    let common = dense(32);
    for formulas in [
        format!("{}, {}", dense(33), dense(32)),
        format!("{}/{common}, {}/{common}", dense(32), dense(30)),
        format!("{}/{}, {}/{}", dense(15), dense(17), dense(16), dense(16)),
        // These cover their images three times, twice, and with a parameter to spare.
        format!("{}, {}", dense(12), dense(11)).replace('t', "(t^3 + t)"),
        "cos(16t) + cos(t), cos(17t)".into(),
        format!("{}, {}", dense(32), dense(3)).replace('t', "(s + t)"),
    ] {
        let curve = shape(&formulas);
        let [ours, theirs] =
            [Method::Resultant, Method::Sections].map(|method| exact(&curve, Some(method)));
        assert_eq!(ours, theirs, "{formulas}");
    }
}

#[test]
fn changes_of_variables_keep_the_equation() {
    for (formulas, constants) in [
        // Exponentials, with and without an axis of rotation, and with one in a stretched frame.
        (
            &["5cos(5t) + 2cos(12t)", "5sin(5t) - 2sin(12t)"][..],
            &[][..],
        ),
        (&["3cos(11t) cos(2t)", "2cos(11t) sin(2t)"], &[]),
        (&["sin(11t)", "cos(12t) + cos(t)"], &[]),
        (&["cot(11t)", "sec(12t)"], &[]),
        (
            &[
                "r cos t - r^4 cos(4t)/4",
                "-r sin t - r^4 sin(4t)/4",
                "r^2 cos(2t)",
            ],
            &[],
        ),
        // Constants that scale, up and down, and a cone.
        (&["a cos(5t) cos(t)^2", "b sin(7t)/a^2"], &["a", "b"]),
        (
            &[
                "a^3 + b^2 c",
                "b^3 + a b c",
                "c^3 + a^2 b + b^3",
                "a^2 c + b c^2 + 2a^3",
            ],
            &[],
        ),
        (
            &[
                "a^4 + b^3 c + c^4",
                "b^4 + a b c^2",
                "c^4 + a^3 b + b^4",
                "a^2 c^2 + b c^3 + 2a^4",
            ],
            &[],
        ),
        // Functions of s t and s / t alone.
        (&["s t^7 + s^2", "s^5 t + t^2", "s^3 t^3 + t^4"], &[]),
    ] {
        let shape = Parametrization::from_formulas(formulas, constants).unwrap();
        // A forced method changes no variable.
        let plain = if constants.is_empty() {
            Method::Sections
        } else {
            Method::Interpolation
        };
        assert_eq!(
            exact(&shape, None),
            exact(&shape, Some(plain)),
            "{formulas:?}"
        );
    }
}

#[test]
fn constants_that_only_scale_cost_nothing() {
    let formulas = ["a cos(u)^3 cos(v)^3", "b sin(u)^3 cos(v)^3", "c sin(v)^3"];
    let ellipsoid = Parametrization::from_formulas(&formulas, &["a", "b", "c"]).unwrap();
    let (found, unit) = (
        exact(&ellipsoid, None),
        exact(
            &shape("cos(u)^3 cos(v)^3, sin(u)^3 cos(v)^3, sin(v)^3"),
            None,
        ),
    );
    assert_eq!(found.terms().len(), 220);
    for (m, c) in unit.terms() {
        let scaled = [m[0], m[1], m[2], 18 - m[0], 18 - m[1], 18 - m[2]];
        assert_eq!(found.coefficient(&scaled), Some(c));
    }
}

#[test]
fn irrational_phases_get_every_digit() {
    // With angles p t + φ and q t, the curve is A² + B² - 2 A B cos(qφ) = sin²(qφ), where A and B
    // are the Chebyshev polynomials of x and y of the degrees q and p.
    for (phase, turned) in [
        ("0.3", "-0.73739371554124549960882222733478"),
        ("pi/7", "-0.90096886790241912623610231950745"),
        ("pi/32", "0.70710678118654752440084436210485"),
    ] {
        let of = |name: &str, degree| {
            let terms = chebyshev(degree).into_iter().enumerate();
            terms
                .map(|(e, c)| format!("+({c}){name}^{e}"))
                .collect::<String>()
        };
        let (a, b) = (of("x", 8), of("y", 9));
        let expected =
            format!("(({a})^2 + ({b})^2 - 2({a})({b})({turned}) - 1 + ({turned})^2) / 65536");
        let found = shape(&format!("cos(9t + {phase}), cos(8t)"))
            .implicitize()
            .unwrap();
        assert_last_digit(found.polynomial(), &expected.parse().unwrap(), phase);
    }
}

#[test]
fn a_large_equation_takes_rounded_constants() {
    // Stretching x by √2 divides the coefficient of x^2k by 2^k, and the curve is even in x.
    let formulas = |factor: &str| format!("{factor} (3cos(21t) + cos(43t)), 3sin(21t) - sin(43t)");
    let found = shape(&formulas("sqrt(2)")).implicitize().unwrap();
    assert!(found.method() != Method::Svd && found.accuracy().coefficient_error < 2e-16);
    let plain = exact(&shape(&formulas("1")), None);
    let terms = plain.terms().map(|(m, c)| (m, c << (43 - m[0] / 2)));
    let expected = Polynomial::new(["x", "y"], terms)
        .unwrap()
        .to_float()
        .unwrap();
    assert_last_digit(found.polynomial(), &expected, "a stretched spirograph");
}

#[test]
fn a_patch_with_symbolic_control_points_is_refused() {
    let names = |letter: char| (0..9).map(move |k| format!("{letter}{k}"));
    let formula = |letter| {
        let terms = names(letter)
            .zip(0..)
            .map(|(name, k)| format!("+{name} s^{} t^{}", k / 3, k % 3));
        terms.collect::<String>()
    };
    let constants: Vec<_> = "abc".chars().flat_map(names).collect();
    let constants: Vec<_> = constants.iter().map(String::as_str).collect();
    let patch = Parametrization::from_formulas(&['a', 'b', 'c'].map(formula), &constants).unwrap();
    assert_eq!(patch.implicitize().unwrap_err().kind(), ErrorKind::Limit);
}
