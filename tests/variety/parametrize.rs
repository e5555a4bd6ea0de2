//! From equations to formulas: known values, refusals, and round trips of random shapes.

use std::ops::ControlFlow;

use implicitize::num_bigint::BigInt;
use implicitize::{Error, ErrorKind, Options, Parametrized, Polynomial};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn exact(text: &str) -> Polynomial<BigInt> {
    text.parse().unwrap()
}

fn parametrize(text: &str) -> Parametrized {
    exact(text)
        .parametrize(&Options::new())
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The formulas are rational, and their exact equation is a multiple of the given one.
fn assert_round_trip(text: &str) {
    let (given, found) = (exact(text), parametrize(text));
    assert!(found.is_rational(), "{text}: {found}");
    let back = found
        .to_parametrization()
        .unwrap()
        .implicitize_exact()
        .unwrap()
        .into_polynomial();
    let [a, b] = [&given, &back].map(|p| p.terms().next().unwrap().1);
    assert_eq!(
        exact(&format!("({b})*({given}) - ({a})*({back})"))
            .terms()
            .len(),
        0,
        "{text}: {back}"
    );
}

/// The formulas have the given equation, in floating point.
fn assert_close(text: &str, found: &Parametrized) {
    let (given, map): (Polynomial, _) =
        (text.parse().unwrap(), found.to_parametrization().unwrap());
    let point = |at: [f64; 2]| map.point(&at[..found.parameters().len()]).unwrap();
    let norm = |v: &[f64]| v.iter().map(|c| c * c).sum::<f64>().sqrt();
    for at in [[0.3, 0.7], [-1.9, 0.2], [4.1, -2.3]] {
        let point = &point(at)[..given.variables().len()];
        let distance = given.value(point).unwrap().abs() / norm(&given.gradient(point).unwrap());
        assert!(
            distance <= 1e-12 * norm(point),
            "{text}: {found} is {distance:e} away"
        );
    }
    assert_ne!(point([0.3, 0.7]), point([0.4, 0.7]));
    assert_eq!(
        point([0.3, 0.7]) == point([0.3, 0.8]),
        found.parameters().len() == 1
    );
}

fn assert_refused(error: Error, kind: ErrorKind, says: &str) {
    assert!(
        error.kind() == kind && error.to_string().contains(says),
        "{error:?} should say '{says}'"
    );
}

#[test]
fn known_formulas() {
    assert_eq!(parametrize("y = x^2").formulas(), ["t", "t^2"]);
    assert_eq!(parametrize("y = 2*x + 1").formulas(), ["t", "2*t + 1"]);
    assert_eq!(parametrize("x = 3").formulas(), ["3", "t"]);
    assert_eq!(parametrize("z = x*y").formulas(), ["s", "t", "s*t"]);
    assert_eq!(parametrize("y^2 = x^3").formulas(), ["t^2", "t^3"]);
    assert_eq!(
        parametrize("x^3 + y^3 = 3*x*y").formulas(),
        ["3*t/(t^3 + 1)", "3*t^2/(t^3 + 1)"]
    );
    assert_eq!(parametrize("t = s^2").to_string(), "s = v\nt = v^2");
}

#[test]
fn named_shapes_come_back() {
    let shapes = [
        "x + 2*y - 3*z = 4",
        "z = 0",
        "x^2 + y^2 = 1009",
        "x^2 + y^2 = 1000000000000000009",
        "x^2 + z^2 = 1009",
        "x^2 + y^2 + z^2 = 1000003",
        "(x - 7)^2 + (y - 9)^2 = 1009*(z - 11)^2",
        "y*(x^2 - 1) = x^3 + 2",
        "(y - 20)^2 = (3*x + 1)^3",
        "y*(x - 5*y)^2 = (x - 5*y)^3 + 2",
        "(x^2 + y^2)^2 + 3*x^2*y = y^3",
        "y = x^40",
        "x^2 = y^2*z",
        "(x - 3*z - 5)^2 = (y - 2*z - 7)^2*z",
        "x^2*y^2 + y^2*z^2 + z^2*x^2 = x*y*z",
        "(z - 5)^2 = (x - 3)^3",
        "(x - 4)^3 + (y - 5)^3 = 3*(x - 4)*(y - 5)*(z - 6)",
        "(x - 2)*(y - 3)*(z - 5) + (x - 2)*(y - 3) + (y - 3)*(z - 5) + (z - 5)*(x - 2)",
    ];
    shapes.into_iter().for_each(assert_round_trip);
}

#[test]
fn a_square_root_comes_with_its_reason() {
    // Two primes of 25 and 26 digits.
    let hard = "x^2 + y^2 = 1000000000000000000000007*10000000000000000000000013";
    let cases = [
        ("x^2 + y^2 = 3", "no smooth rational point"),
        ("x^2 + y^2 + z^2 = 7", "no smooth rational point"),
        ("x^2 + y^2 = 3*z^2", "no smooth rational point"),
        (hard, "too large to factor"),
        (
            "(x^2 - 2)*y + y^3 + 2*z^3 + z^2 + x*y*z + 3*y^2",
            "irrational",
        ),
    ];
    for (text, reason) in cases {
        let found = parametrize(text);
        assert!(
            !found.is_rational() && found.note().unwrap().contains(reason),
            "{text}: {found:?}"
        );
        assert_close(text, &found);
    }
    let back = parametrize("x^2 + y^2 = 3")
        .to_parametrization()
        .unwrap()
        .implicitize()
        .unwrap();
    assert!((back.polynomial().coefficient(&[0, 0]).unwrap() + 3.0).abs() < 1e-14);
}

#[test]
fn refusals_name_their_cause() {
    use ErrorKind::{Input, Limit, Method, NoAnswer};
    let cases = [
        ("y^2 = x^3 - x", NoAnswer, "genus 1"),
        ("x^3 + y^3 = z^3", NoAnswer, "genus 1"),
        ("x^2 + y^2 + 1", NoAnswer, "no real points"),
        ("x^2 + y^2 + z^2", NoAnswer, "no real points"),
        ("x^4 + y^4 + z^4 + 1", NoAnswer, "no real points"),
        ("(x^2 - y)^2 + (x*y - 1)^2 + 1", NoAnswer, "no real points"),
        (
            "(x - 1)^4 + y^4 + (x - 1)^2 + y^2",
            NoAnswer,
            "no real points",
        ),
        (
            "(x^5 - y^2 + x)^2 + (x*y^4 - 3*y - 1)^2 + 1",
            NoAnswer,
            "no real points",
        ),
        (
            "(x^5 - y^2 + x)^2 + (x*y^4 - 3*y - 1)^2 = 1/10^6",
            Method,
            "no method for this shape",
        ),
        ("5", NoAnswer, "no real points"),
        ("x^2 - y^2", NoAnswer, "reducible"),
        ("x^2 + y^2", NoAnswer, "reducible"),
        ("x^3 = 2*y^3", NoAnswer, "3 factors"),
        ("(x^2 + y^2 - 1)*(x - z)", NoAnswer, "2 factors"),
        ("(x^2 - y)^2", NoAnswer, "repeated"),
        ("x^4 + y^4 = 1", Method, "no method for this shape"),
        (
            "(x - 9)^4 + (y - 7)^4 = 1/1000",
            Method,
            "no method for this shape",
        ),
        (
            "(x^2 + y^2)^2 = x^2 - y^2",
            Method,
            "no method for this shape",
        ),
        ("x^3 + y^3 + z^3 = 1", Method, "no method for this shape"),
        ("x + y + z + w", Method, "no method for this shape"),
        ("x = x", Input, "every point"),
        ("a^2 = 1", Input, "only variable"),
        ("y = x^41", Limit, "40"),
        ("y = 2^5000*x", Limit, "4096"),
    ];
    for (text, kind, says) in cases {
        assert_refused(
            exact(text).parametrize(&Options::new()).expect_err(text),
            kind,
            says,
        );
    }
}

#[test]
fn every_stage_can_be_cancelled() {
    for (text, stage) in [
        ("y = x^2", "tests for factors"),
        ("y = x^2", "products checked"),
        ("x^2 + z^2 = 1000003*1000033", "steps of factoring"),
        ("(y - 20)^2 = (3*x + 1)^3", "eliminants"),
        ("(x^2 - y)^2 + (x*y - 1)^2 + 1", "real roots"),
    ] {
        let stop = move |p: implicitize::Progress| {
            if p.stage == stage {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let error = exact(text)
            .parametrize(&Options::new().progress(stop))
            .expect_err(stage);
        assert_eq!(
            (error.kind(), error.to_string()),
            (ErrorKind::Cancelled, "cancelled".into())
        );
    }
    let cubic: Polynomial = "y^2 = 0.5*x^3".parse().unwrap();
    let error = cubic
        .parametrize(&Options::new().progress(|_| ControlFlow::Break(())))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

/// Random linear forms in `x, y` or `x, y, z`, one more than the variables, and independent.
fn projective_change(variables: usize, rng: &mut ChaCha8Rng) -> Vec<String> {
    let mut rows: Vec<Vec<i64>> = (0..=variables)
        .map(|i| (0..=variables).map(|j| i64::from(i == j)).collect())
        .collect();
    for _ in 0..12 {
        let (i, step, factor) = (
            rng.random_range(0..=variables),
            rng.random_range(1..=variables),
            rng.random_range(-2..=2),
        );
        let keep = rng.random_range(1..=2);
        rows[i] = rows[i]
            .iter()
            .zip(&rows[(i + step) % rows.len()])
            .map(|(a, b)| keep * a + factor * b)
            .collect();
    }
    let form = |row: &Vec<i64>| {
        row.iter()
            .zip(["1", "x", "y", "z"])
            .map(|(c, v)| format!("({c})*{v}"))
            .collect::<Vec<_>>()
    };
    rows.iter()
        .map(|row| format!("({})", form(row).join(" + ")))
        .collect()
}

/// A dense form with nonzero coefficients.
fn random_form(linear: &[String], degree: u32, rng: &mut ChaCha8Rng) -> String {
    if let [last] = linear {
        return format!(
            "({})*{last}^{degree}",
            rng.random_range(1..=30) * [1, -1][rng.random_range(0..2)]
        );
    }
    let terms = (0..=degree).map(|e| {
        format!(
            "{}^{e}*({})",
            linear[0],
            random_form(&linear[1..], degree - e, rng)
        )
    });
    terms.collect::<Vec<_>>().join(" + ")
}

#[test]
fn random_conics_quadrics_and_monoids_come_back() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    // The variables, those that the shape depends on before the change, and the degree.
    let kinds = [
        (2, 2, 2),
        (2, 2, 3),
        (2, 2, 4),
        (2, 2, 6),
        (3, 3, 2),
        (3, 3, 3),
        (3, 3, 4),
        (3, 2, 2),
        (3, 2, 3),
    ];
    for (variables, used, degree) in kinds.repeat(6) {
        let change = projective_change(variables, rng);
        let [top, low] =
            [degree, degree - 1].map(|degree| random_form(&change[..used], degree, rng));
        assert_round_trip(&format!("{top} + {}*({low})", change[used]));
    }
    // Surfaces with a line of points of multiplicity d - 1.
    for degree in [3, 4].repeat(3) {
        let change = projective_change(3, rng);
        let [a, b, c] =
            [degree, degree - 1, degree - 1].map(|degree| random_form(&change[..2], degree, rng));
        assert_round_trip(&format!("{a} + {}*({b}) + {}*({c})", change[2], change[3]));
    }
}

/// Whether the diagonal form has a zero with coordinates up to `bound`.
fn has_zero(coefficients: &[i64], bound: i64) -> bool {
    let add = |sums: Vec<(i64, bool)>, &c: &i64| {
        sums.iter()
            .flat_map(|&(sum, moved)| (0..=bound).map(move |x| (sum + c * x * x, moved || x > 0)))
            .collect()
    };
    let [mut left, right] = [&coefficients[..2], &coefficients[2..]]
        .map(|half| half.iter().fold(vec![(0, false)], add));
    left.sort_unstable();
    let has = |sum: i64, moved| left.binary_search(&(sum, moved)).is_ok();
    right
        .iter()
        .any(|&(sum, moved)| has(-sum, true) || (moved && has(-sum, false)))
}

#[test]
fn rationality_agrees_with_brute_force() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    // A search up to 30 is Holzer's bound for three coefficients. For four, too short a search could only fail the test.
    for (variables, largest) in [(2, 30), (3, 15)] {
        let mut outcomes = [0; 2];
        for _ in 0..200 {
            let mut coefficients: Vec<i64> = (0..=variables)
                .map(|_| rng.random_range(1..=largest))
                .collect();
            coefficients[..rng.random_range(1..=2)]
                .iter_mut()
                .for_each(|c| *c = -*c);
            let terms = coefficients
                .iter()
                .zip(projective_change(variables, rng))
                .map(|(c, l)| format!("({c})*{l}^2"));
            let found = parametrize(&terms.collect::<Vec<_>>().join(" + "));
            assert_eq!(
                found.is_rational(),
                has_zero(&coefficients, 30),
                "{coefficients:?}: {found:?}"
            );
            outcomes[usize::from(found.is_rational())] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
    }
}

#[test]
fn jacobi_parametrizes_every_real_kind() {
    let shapes = [
        "0.3*x^2 + 0.1*x*y + 1.7*y^2 - x = 2.5",
        "x*y = 0.1",
        "y = 0.7*x^2",
        "x^2/1e20 + y^2/4e20 = 1",
        "(x - 1000)^2 + y^2 = 1",
        "x^2 + 2*y^2 + 3.5*z^2 + x*z = 1",
        "x^2 + y^2 - z^2 = 0.3",
        "x^2 - y^2 - z^2 = 0.3",
        "z = 0.1*x*y",
        "(x - 0.1)^2 + (y - 0.2)^2 = 0.3*(z - 0.7)^2",
        "(x - 0.3*z)^2 + y^2 = 2",
        "y^2 = 0.5*x^3",
    ];
    let float = |text: &str| {
        text.parse::<Polynomial>()
            .unwrap()
            .parametrize(&Options::new())
    };
    for text in shapes {
        assert_close(
            text,
            &float(text).unwrap_or_else(|error| panic!("{text}: {error}")),
        );
    }
    assert_refused(
        float("x^2 + y^2 + 0.1").unwrap_err(),
        ErrorKind::NoAnswer,
        "no real points",
    );
    assert_refused(
        float("(x - 0.1*y)*(x + y - 0.3)").unwrap_err(),
        ErrorKind::NoAnswer,
        "reducible",
    );
    let infinite = Polynomial::new(["x", "y"], [([2, 0], f64::NAN)]).unwrap();
    assert_refused(
        infinite.parametrize(&Options::new()).unwrap_err(),
        ErrorKind::Input,
        "finite",
    );
}

#[test]
fn conic_arcs_join_their_ends_along_the_conic() {
    let arcs = [
        ("x^2 + y^2 = 25", [4.0, 3.0], [4.0, -3.0], 2, [5.0, 0.0]),
        ("x^2 + y^2 = 25", [5.0, 0.0], [-5.0, 0.0], 3, [0.0, 5.0]),
        ("25 = x^2 + y^2", [-5.0, 0.0], [5.0, 0.0], 3, [0.0, -5.0]),
        ("y = x^2", [-1.0, 1.0], [3.0, 9.0], 2, [1.0, 1.0]),
        ("x*y = 1", [0.25, 4.0], [4.0, 0.25], 2, [1.0, 1.0]),
    ];
    for (text, start, end, degree, middle) in arcs {
        let conic: Polynomial = text.parse().unwrap();
        let arc = conic.conic_arc(start, end).unwrap();
        assert_eq!(arc.degree(), degree);
        for (t, wanted) in [(0.0, start), (0.5, middle), (1.0, end)] {
            let point = arc.point(t).unwrap();
            assert!(
                (point[0] - wanted[0]).hypot(point[1] - wanted[1]) < 1e-14,
                "{text}: {point:?}"
            );
        }
        assert!(conic.value(&arc.point(0.3).unwrap()).unwrap().abs() < 1e-13);
    }
    let refusal = |end| {
        "x*y = 1"
            .parse::<Polynomial>()
            .unwrap()
            .conic_arc([1.0, 1.0], end)
            .unwrap_err()
    };
    assert_refused(refusal([-2.0, -0.5]), ErrorKind::NoAnswer, "branches");
    assert_refused(refusal([2.0, 2.0]), ErrorKind::Input, "not on the conic");
    assert_refused(refusal([1.0, 1.0]), ErrorKind::Input, "distinct");
}
