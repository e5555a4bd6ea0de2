//! Inversion, inversion formulas, and the intersections of curves with curves and surfaces.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};
use std::ops::ControlFlow;

use implicitize::ndarray::aview1;
use implicitize::{Contact, ErrorKind, Options, Parametrization};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ENNEPER: &str = "t/3-t^3/9+t*s^2/3, -s/3+s^3/9-t^2*s/3, t^2/3-s^2/3";
const SPHERE: &str = "cos(s)*cos(t), sin(s)*cos(t), sin(t)";
const NODE: &str = "t^2-1, t^3-t";

fn shape(text: &str) -> Parametrization {
    text.parse().unwrap()
}

fn close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance)
}

#[track_caller]
fn assert_preimages(text: &str, point: &[f64], wanted: &[&[f64]]) {
    let found = shape(text).invert(point, 1e-9, &Options::new()).unwrap();
    let agree = found.parameters.len() == wanted.len()
        && found
            .parameters
            .iter()
            .zip(wanted)
            .all(|(a, b)| close(a, b, 1e-15));
    assert!(agree && !found.infinitely_many, "{text}: {found:?}");
}

#[track_caller]
fn assert_round_trip(shape: &Parametrization, at: &[f64], count: usize) {
    let found = shape
        .invert(&shape.point(at).unwrap(), 1e-12, &Options::new())
        .unwrap();
    assert!(
        found.parameters.iter().any(|p| close(p, at, 1e-12)),
        "{at:?}: {found:?}"
    );
    assert_eq!(
        (found.parameters.len(), found.infinitely_many),
        (count, false),
        "{at:?}: {found:?}"
    );
}

#[test]
fn evaluating_and_inverting_returns_the_parameters() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (text, count) in [
        ("3*t^2/(t^3+1), 3*t/(t^3+1)", 1),
        ("t, t^2, t^3", 1),
        ("t^2, t^4+t^2", 2),
        ("2*cos(t)+cos(2*t), 2*sin(t)-sin(2*t)", 1),
        ("cosh(t), sqrt(2)*sinh(t)", 1),
        (ENNEPER, 1),
        (SPHERE, 2),
        ("s*t, s*t^2, s^2", 1),
        ("s^2, s*t, t^2", 2),
        (
            "2*t/(1+s^2+t^2), 2*sqrt(3)*s*t/(1+s^2+t^2), (t^2-s^2-1)/(1+s^2+t^2)",
            1,
        ),
        (
            "(s+2*t+s^2)/(s+4*t), (s+3*t+t^2)/(s+4*t), (s+t+2*s*t)/(s+4*t)",
            1,
        ),
        ("s^3*t^3+s, s^2*t^3-t+s^3, t^3-2*s^3*t^2+s*t", 1),
    ] {
        let shape = shape(text);
        for _ in 0..4 {
            let at: Vec<_> = shape
                .parameters()
                .iter()
                .map(|_| rng.random_range(0.2..0.8))
                .collect();
            assert_round_trip(&shape, &at, count);
        }
    }
}

#[test]
fn nearly_degenerate_curves_invert() {
    let curve = |x: &[f64], y: &[f64]| {
        Parametrization::from_coefficients(&[aview1(x), aview1(y)], None).unwrap()
    };
    for bend in [1e-3, 1e-8, 1e-13, 1e-17] {
        assert_round_trip(
            &curve(&[0.1, 0.7, bend, bend / 3.0], &[0.3, 0.9, -bend, bend]),
            &[0.37],
            1,
        );
    }
    // A parabola's control points, raised to degree 4 with rounding, and then turned into powers.
    let raised = |mut points: Vec<f64>| {
        for n in [3, 4] {
            let point = |i: usize| {
                points[i.max(1) - 1] * (i as f64 / n as f64)
                    + points[i.min(n - 1)] * (1.0 - i as f64 / n as f64)
            };
            points = (0..=n).map(point).collect();
        }
        [1.0, 4.0, 6.0, 4.0, 1.0].map(|binomial| {
            let coefficient = binomial * points[0];
            points = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
            coefficient
        })
    };
    let elevated = curve(&raised(vec![0.1, 0.7, 1.9]), &raised(vec![0.3, 1.3, -0.2]));
    for t in [0.0, 0.123, 0.5, 1.0] {
        assert_round_trip(&elevated, &[t], 1);
    }
}

#[test]
fn singular_points_have_each_preimage_once() {
    assert_preimages(NODE, &[0.0, 0.0], &[&[-1.0], &[1.0]]);
    assert_preimages("t^2, t^3", &[0.0, 0.0], &[&[0.0]]);
    assert_preimages("t^2, t^3", &[-1e-12, 0.0], &[&[0.0]]);
    assert_preimages("t^3-t, (t^3-t)^2", &[0.0, 0.0], &[&[-1.0], &[0.0], &[1.0]]);
    assert_preimages(
        "s*t, s, t^2",
        &[0.0, 0.0, 2.0],
        &[&[0.0, -SQRT_2], &[0.0, SQRT_2]],
    );
    assert_preimages("s*t, s, t^2", &[0.0, 0.0, 0.0], &[&[0.0, 0.0]]);
    assert_preimages("s, t^2, t^3", &[0.5, -1e-12, 0.0], &[&[0.5, 0.0]]);
}

#[test]
fn points_that_real_parameters_miss_have_none() {
    assert_preimages("t^2+1, t^3+t", &[0.0, 0.0], &[]);
    assert_preimages("(1-t^2)/(1+t^2), 2*t/(1+t^2)", &[-1.0, 0.0], &[]);
    assert_preimages("cosh(t), sinh(t)", &[-1.0, 0.0], &[]);
    assert_preimages("s*t, s*t^2, s^2", &[0.0, 1.0, 0.0], &[]);
    assert_preimages(
        "2*s/(1+s^2+t^2), 2*t/(1+s^2+t^2), (s^2+t^2-1)/(1+s^2+t^2)",
        &[0.0, 0.0, 1.0],
        &[],
    );
}

#[test]
fn the_tolerance_is_a_distance() {
    for (text, foot) in [
        ("t, t^2", &[0.0, 0.0][..]),
        ("s, t, s^2-t^2", &[0.0, 0.0, 0.0]),
    ] {
        for distance in [1e-2, 1e-6, 1e-12] {
            let mut point = foot.to_vec();
            point[foot.len() - 1] = distance;
            assert!(
                shape(text)
                    .invert(&point, 0.99 * distance, &Options::new())
                    .unwrap()
                    .parameters
                    .is_empty()
            );
            let found = shape(text)
                .invert(&point, 1.01 * distance, &Options::new())
                .unwrap()
                .parameters;
            assert!(
                found.len() == 1 && close(&found[0], &foot[1..], 1e-15),
                "{found:?}"
            );
        }
    }
}

#[test]
fn angles_cover_a_whole_period() {
    assert_preimages("cos(t), sin(t)", &[-1.0, 0.0], &[&[PI]]);
    assert_preimages("cos(t), sin(t)", &[0.0, -1.0], &[&[-FRAC_PI_2]]);
    assert_preimages(SPHERE, &[-1.0, 0.0, 0.0], &[&[0.0, PI], &[PI, 0.0]]);
}

#[test]
fn a_continuum_is_reported() {
    for (text, point) in [
        (SPHERE, &[0.0, 0.0, 1.0][..]),
        ("s*t+1/10, s*t^2+1/5, s+3/10", &[0.1, 0.2, 0.3]),
        (
            "s*(s^2+t^2-1/10000), t*(s^2+t^2-1/10000), s^2+t^2-1/10000",
            &[0.0, 0.0, 0.0],
        ),
        ("s+t, (s+t)^2", &[0.3, 0.09]),
        ("exp(t)/exp(t), 2", &[1.0, 2.0]),
        ("cos(t)^2+sin(t)^2, 2", &[1.0, 2.0]),
        ("s^2+t^2, (s^2+t^2)^2", &[0.01, 0.0001]),
    ] {
        let found = shape(text).invert(point, 1e-9, &Options::new()).unwrap();
        assert!(
            found.infinitely_many && found.parameters.len() == 1,
            "{text}: {found:?}"
        );
        assert!(close(
            &shape(text).point(&found.parameters[0]).unwrap(),
            point,
            1e-15
        ));
    }
    assert_preimages("s+t, (s+t)^2", &[0.3, 0.1], &[]);
    assert!(
        shape("cos(t), sin(t)")
            .invert(&[0.0, 0.0], 2.0, &Options::new())
            .unwrap()
            .infinitely_many
    );
}

#[test]
fn bad_calls_are_refused() {
    for (point, tolerance) in [
        (&[0.0][..], 1.0),
        (&[0.0, f64::NAN], 1.0),
        (&[0.0, 0.0], -1.0),
    ] {
        assert_eq!(
            shape(NODE)
                .invert(point, tolerance, &Options::new())
                .unwrap_err()
                .kind(),
            ErrorKind::Input
        );
    }
    assert_eq!(
        shape("t, sin(t)")
            .invert(&[0.0, 0.0], 1.0, &Options::new())
            .unwrap_err()
            .kind(),
        ErrorKind::Method
    );
    assert_eq!(
        shape(NODE)
            .intersect(&shape(SPHERE), &Options::new())
            .unwrap_err()
            .kind(),
        ErrorKind::Input
    );
}

#[test]
fn inversion_formulas_return_the_parameters() {
    for text in [
        NODE,
        "t^3, t^4, t^5",
        ENNEPER,
        "s*t, s*t^2, s^2",
        "s^2+t, t^2-s, s*t+s",
    ] {
        let shape = shape(text);
        let at = &[0.75, 1.25][..shape.parameters().len()];
        let point = shape.point(at).unwrap();
        let value = |p: &implicitize::Polynomial<_>| {
            let term = |(m, c): (&[u32], &implicitize::num_bigint::BigInt)| {
                m.iter()
                    .zip(&point)
                    .fold(c.to_string().parse::<f64>().unwrap(), |term, (&e, x)| {
                        term * x.powi(e as i32)
                    })
            };
            p.terms().map(term).sum::<f64>()
        };
        let formulas = shape.inversion_formulas(&Options::new()).unwrap();
        let found: Vec<_> = formulas
            .iter()
            .map(|f| value(&f.numerator) / value(&f.denominator))
            .collect();
        assert!(close(&found, at, 1e-11), "{text}: {found:?}");
    }
    assert_eq!(
        shape(NODE).inversion_formulas(&Options::new()).unwrap()[0].to_string(),
        "t = y/x"
    );
    for improper in ["t^2, t^4", "s^2, s*t, t^2", "s+t, (s+t)^2"] {
        assert_eq!(
            shape(improper)
                .inversion_formulas(&Options::new())
                .unwrap_err()
                .kind(),
            ErrorKind::NoAnswer
        );
    }
}

#[track_caller]
fn assert_meets(curve: &str, other: &str, wanted: &[(f64, Contact, usize)]) {
    let found = shape(curve)
        .intersect(&shape(other), &Options::new())
        .unwrap();
    assert!(
        !found.overlap && found.points.len() == wanted.len(),
        "{found:?}"
    );
    for (hit, &(t, contact, multiplicity)) in found.points.iter().zip(wanted) {
        assert!(
            close(&[hit.parameter], &[t], 1e-15)
                && (hit.contact, hit.multiplicity) == (contact, multiplicity),
            "{hit:?}"
        );
        assert!(close(
            &shape(curve).point(&[hit.parameter]).unwrap(),
            &hit.point,
            1e-14
        ));
        assert!(close(
            &shape(other).point(&hit.other_parameters).unwrap(),
            &hit.point,
            1e-14
        ));
    }
}

#[test]
fn tangency_is_told_from_a_node() {
    use Contact::{Singular, Tangent, Transversal};
    assert_meets(
        "0, t",
        NODE,
        &[(0.0, Transversal, 2), (0.0, Transversal, 2)],
    );
    assert_meets("t, t", NODE, &[(0.0, Transversal, 3), (0.0, Tangent, 3)]);
    assert_meets("-1, t", NODE, &[(0.0, Tangent, 2)]);
    assert_meets("0, t", "t^2, t^3", &[(0.0, Singular, 2)]);
    assert_meets("t^2, t^3", "0, t", &[(0.0, Singular, 2)]);
    assert_meets("t, t^3", "t, 0", &[(0.0, Tangent, 3)]);
    assert_meets("cos(t), sin(t)", "-1, t", &[(PI, Tangent, 2)]);
    assert_meets(
        "t, 0",
        "t, t^2-2",
        &[(-SQRT_2, Transversal, 1), (SQRT_2, Transversal, 1)],
    );
    assert_meets(
        "t, 0",
        "t, t^2-1e-40",
        &[(-1e-20, Transversal, 1), (1e-20, Transversal, 1)],
    );
    assert_meets("t, 0", "t, t^2+1e-40", &[]);
    // The isolated point of the equation has no real parameter.
    assert_meets("0, t", "t^2+1, t^3+t", &[]);
}

#[test]
fn curves_meet_surfaces() {
    use Contact::{Tangent, Transversal};
    assert_meets("t, t, 1", SPHERE, &[(0.0, Tangent, 2)]);
    assert_meets(
        "t, t^2, t^3",
        "s, t, 2*s",
        &[
            (-SQRT_2, Transversal, 1),
            (0.0, Transversal, 1),
            (SQRT_2, Transversal, 1),
        ],
    );
    assert_meets(
        "t, 0, 2",
        "s*t, s, t^2",
        &[(0.0, Transversal, 2), (0.0, Transversal, 2)],
    );
    assert!(
        shape("cos(t), sin(t), 0")
            .intersect(&shape(SPHERE), &Options::new())
            .unwrap()
            .overlap
    );
    assert!(
        shape("t^2, t^4")
            .intersect(&shape("t+1, (t+1)^2"), &Options::new())
            .unwrap()
            .overlap
    );
}

/// Options that cancel the call when it reports this stage.
fn cancelling(stage: &'static str) -> Options {
    Options::new().progress(move |p| {
        if p.stage == stage {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })
}

#[test]
fn every_stage_can_be_cancelled() {
    let mut errors = Vec::new();
    for options in ["real roots", "candidates"].map(cancelling) {
        errors.push(shape(NODE).invert(&[3.0, 6.0], 1e-9, &options).unwrap_err());
    }
    for options in ["primes", "real roots", "candidates"].map(cancelling) {
        errors.push(
            shape(ENNEPER)
                .invert(&[0.0; 3], 1e-9, &options)
                .unwrap_err(),
        );
    }
    for options in ["degrees", "primes", "real roots", "candidates"].map(cancelling) {
        errors.push(shape("t, 1").intersect(&shape(NODE), &options).unwrap_err());
    }
    for options in ["degrees", "primes"].map(cancelling) {
        errors.push(shape(NODE).inversion_formulas(&options).unwrap_err());
    }
    assert!(
        errors
            .iter()
            .all(|error| error.kind() == ErrorKind::Cancelled),
        "{errors:?}"
    );
}

#[test]
fn limits_are_met_before_the_work() {
    // Lifting or isolating anything would cancel the call.
    let options = &Options::new().progress(|p| match p.stage {
        "degrees" => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    let few = &options.clone().max_monomials(1);
    for (error, words) in [
        (
            shape("t, t^301")
                .invert(&[0.0; 2], 1.0, options)
                .unwrap_err(),
            "degree 301",
        ),
        (
            shape("s+t^40, t+s^40, s*t")
                .invert(&[0.3, 0.4, 0.5], 1.0, options)
                .unwrap_err(),
            "1600 roots",
        ),
        (
            shape("t, t^7")
                .intersect(&shape("t^100+t, t^99"), options)
                .unwrap_err(),
            "7 and 100",
        ),
        (
            shape("t, 1").intersect(&shape(NODE), few).unwrap_err(),
            "Options::max_monomials",
        ),
        (
            shape("t^3, t^5").inversion_formulas(few).unwrap_err(),
            "Options::max_monomials",
        ),
    ] {
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn reports_serialize() {
    let found = shape("-1, t")
        .intersect(&shape(NODE), &Options::new())
        .unwrap();
    assert_eq!(
        serde_json::to_value(found).unwrap()["points"][0]["contact"],
        "tangent"
    );
}

#[cfg(feature = "cli")]
#[test]
fn the_command_line_inverts() {
    let run = |arguments: &[&str]| {
        let done = std::process::Command::new(env!("CARGO_BIN_EXE_implicitize"))
            .arg("invert")
            .args(arguments)
            .output();
        done.map(|done| {
            (
                done.status.code().unwrap(),
                String::from_utf8(done.stdout).unwrap(),
            )
        })
        .unwrap()
    };
    assert_eq!(run(&["--point", "-1,0", NODE]), (0, "t = 0.0\n".into()));
    assert_eq!(run(&["--formula", NODE]), (0, "t = y/x\n".into()));
    assert!(
        run(&["--json", "--point=0,0,1", SPHERE])
            .1
            .contains(r#""infinitely_many":true"#)
    );
    assert_eq!(run(&["--formula", "t^2, t^4"]).0, 1);
    assert_eq!(run(&["--formula", "--max-monomials=1", "t^3, t^5"]).0, 3);
    assert_eq!(run(&["--point=0,0", "--max-monomials=1", NODE]).0, 2);
    assert_eq!(run(&["--point=0,nan", NODE]).0, 2);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saddle.bpt");
    std::fs::write(&path, "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n").unwrap();
    assert_eq!(
        run(&["--point=0.5,0.5,0.25", "--id=1", path.to_str().unwrap()]),
        (0, "u = 0.5, v = 0.5\n".into())
    );
}
