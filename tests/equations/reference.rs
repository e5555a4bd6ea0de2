//! One suite over the reference equations, for every method.

use implicitize::{ErrorKind, Method, Options};

use crate::cases::{Case, assert_last_digit};

/// Cases with more terms are left to the slow tests.
const QUICK_TERMS: usize = 750;

/// The methods that apply to every hypersurface. Another may decline or meet its limit, but never give a different answer.
const GENERAL: [Method; 3] = [Method::Svd, Method::Interpolation, Method::Sections];

fn cases(slow: bool) -> Vec<Case> {
    let cases: Vec<_> = Case::all()
        .into_iter()
        .filter(|case| (case.exact.terms().len() > QUICK_TERMS) == slow)
        .collect();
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

fn check_methods(slow: bool) {
    let cases = cases(slow);
    for &method in Method::ALL {
        let (options, mut answered) = (Options::new().method(method), 0);
        for case in &cases {
            let label = format!("{} by {method}", case.name);
            let outcome = if method == Method::Svd {
                case.shape.implicitize_with(&options).map(|found| {
                    assert_last_digit(found.polynomial(), &case.float(), &label);
                    found.method()
                })
            } else {
                case.shape.implicitize_exact_with(&options).map(|found| {
                    assert!(*found.polynomial() == case.exact, "{label}");
                    found.method()
                })
            };
            match outcome {
                Ok(used) => {
                    assert_eq!(used, method, "{label}");
                    answered += 1;
                }
                Err(error) => {
                    assert!(
                        matches!(error.kind(), ErrorKind::Method | ErrorKind::Limit)
                            && !GENERAL.contains(&method),
                        "{label}: {error}"
                    )
                }
            }
        }
        assert!(slow || answered > 0, "{method} answered nothing");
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
fn every_method_gives_the_large_equations() {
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
