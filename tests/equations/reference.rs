//! One suite over the reference equations, for every method.

use implicitize::{ErrorKind, Method, Options};

use crate::cases::{Case, assert_last_digit};

/// Cases with more terms are left to the slow tests.
const QUICK_TERMS: usize = 750;

/// What a method must do with a case.
#[derive(Clone, Copy, PartialEq)]
enum Duty {
    Answer,
    /// Answer, which takes seconds however few the terms are.
    AnswerSlowly,
    /// Say that it does not apply.
    Decline,
    /// Stop at the default limit on its work, which takes seconds to reach.
    MeetLimit,
}

/// The cases on which the classical resultants vanish.
const BASE_POINTS: [&str; 32] = [
    "abr-l1",
    "abr-l6",
    "agk4",
    "agk6",
    "bohemian-dome",
    "cubic-cylinder",
    "double-sphere",
    "eight-surface",
    "horn-kapranov",
    "hypercone",
    "laguerre-cyclide",
    "missing-line",
    "moebius",
    "more-parameters",
    "non-lci-base-point",
    "peano",
    "quartoid",
    "seam-line",
    "sine-surface",
    "sparse-high-degree",
    "sphere-base-points",
    "sphere-kalkbrener",
    "swallowtail-as-printed",
    "swallowtail",
    "teapot-rim",
    "tensor-1x3-base-2",
    "tensor-2x2-base-4",
    "tensor-3x3-base-3",
    "tensor-base-point",
    "torus",
    "triangular-3-base-3",
    "unfaithful-plane",
];

/// A method must answer every case that is not excused here, so a new method or a new case starts with that duty.
fn duty(method: Method, case: &Case) -> Duty {
    let coordinates = case.shape.coordinates().len();
    match (method, case.name.as_str()) {
        (Method::Resultant, name) if BASE_POINTS.contains(&name) => Duty::Decline,
        (Method::Perturbation, _) if coordinates != 3 => Duty::Decline,
        (Method::Perturbation, "sparse-high-degree") => Duty::AnswerSlowly,
        (Method::Moving, _) if coordinates > 3 => Duty::Decline,
        (Method::Moving, "non-lci-base-point" | "sparse-high-degree") => Duty::Decline,
        (Method::Groebner, "bicubic" | "curve-30") => Duty::AnswerSlowly,
        (Method::Groebner, "abr-l6" | "sparse-high-degree" | "tensor-3x3-base-3") => {
            Duty::MeetLimit
        }
        _ => Duty::Answer,
    }
}

fn is_large(case: &Case) -> bool {
    case.exact.terms().len() > QUICK_TERMS
}

fn cases(slow: bool) -> Vec<Case> {
    let mut cases = Case::all();
    cases.retain(|case| is_large(case) == slow);
    assert!(!cases.is_empty());
    cases
}

fn check_default(slow: bool) {
    for case in cases(slow) {
        let found = case.shape.implicitize().unwrap();
        assert_last_digit(found.polynomial(), &case.float(), &case.name);
        assert!(found.accuracy().coefficient_error <= 1e-15, "{}", case.name);
        let exact = case.shape.implicitize_exact().unwrap();
        assert!(*exact.polynomial() == case.exact, "{}", case.name);
        assert!(
            exact.accuracy().confidence_bits >= Some(100),
            "{}",
            case.name
        );
    }
}

/// Fails as the method does, and panics if its answer is wrong.
fn check_answer(method: Method, case: &Case, label: &str) -> implicitize::Result<()> {
    let options = Options::new().method(method);
    if method == Method::Svd {
        let found = case.shape.implicitize_with(&options)?;
        assert_last_digit(found.polynomial(), &case.float(), label);
        assert_eq!(found.method(), method, "{label}");
    } else {
        let found = case.shape.implicitize_exact_with(&options)?;
        assert!(*found.polynomial() == case.exact, "{label}");
        assert_eq!(found.method(), method, "{label}");
    }
    Ok(())
}

fn check_methods(slow: bool) {
    for case in Case::all() {
        for &method in Method::ALL {
            let duty = duty(method, &case);
            let is_slow = is_large(&case) || matches!(duty, Duty::AnswerSlowly | Duty::MeetLimit);
            if is_slow != slow {
                continue;
            }
            let expected = match duty {
                Duty::Answer | Duty::AnswerSlowly => Ok(()),
                Duty::Decline => Err(ErrorKind::Method),
                Duty::MeetLimit => Err(ErrorKind::Limit),
            };
            let label = format!("{} by {method}", case.name);
            let outcome = check_answer(method, &case, &label);
            let kind = outcome.clone().map_err(|error| error.kind());
            assert_eq!(kind, expected, "{label}: {outcome:?}");
        }
    }
}

#[test]
fn the_default_routes_give_every_equation() {
    check_default(false);
}

#[test]
fn every_method_gives_every_equation() {
    check_methods(false);
}

#[test]
#[ignore = "slow"]
fn the_default_routes_give_the_large_equations() {
    check_default(true);
}

#[test]
#[ignore = "slow"]
fn every_method_gives_the_large_and_the_slow_equations() {
    check_methods(true);
}

#[test]
#[ignore = "slow"]
fn the_seed_does_not_change_an_equation() {
    for case in cases(false) {
        for seed in 1..4 {
            let found = case
                .shape
                .implicitize_with(&Options::new().seed(seed))
                .unwrap();
            assert_last_digit(
                found.polynomial(),
                &case.float(),
                &format!("{} with seed {seed}", case.name),
            );
        }
    }
}
