//! Input past a limit is refused, and input within it fits an ordinary thread's stack. How quickly it is
//! refused is measured in benches/equations.rs.

use implicitize::{ErrorKind, Method, Options};

use crate::cases::{Case, refusal, shape};

#[test]
fn each_limit_is_named() {
    let many = |count: usize, item: fn(usize) -> String, between: &str| {
        (1..=count).map(item).collect::<Vec<_>>().join(between)
    };
    for (formulas, limit) in [
        ("t, (t + 1)^1000000000".into(), "exponent"),
        ("t, 10^10^10".into(), "exponent"),
        ("t, t^9000 t^9000".into(), "degree"),
        ("t, 1e99999999".into(), "digits"),
        ("t, 1e8000^2".into(), "bits"),
        ("t, 2^(1/1000)".into(), "index"),
        ("t, exp(1e9)".into(), "f64"),
        ("t, cos(pi/99999989)".into(), "multiples of pi"),
        ("a, (a + b + c + d + f + g)^60".into(), "work"),
        (
            "(s + t + 1)^90, (s - t + 2)^91, (s t + s + 3)^45".into(),
            "limit",
        ),
        (
            "t^1000 + t, t^1001 + t^7 + 1".into(),
            "Options::max_monomials",
        ),
        ("1e-400 t, 1e400 t^2".into(), "implicitize_exact"),
        (
            format!("t, {}t{}", "(".repeat(100_000), ")".repeat(100_000)),
            "nesting",
        ),
        (format!("t, t{}", "^t".repeat(100_000)), "nesting"),
        (format!("t, {}t", "sin ".repeat(100_000)), "nesting"),
        (many(65, |_| "t".into(), ","), "coordinates"),
        (many(65, |k| format!("t{k}"), "+"), "names"),
        (many(65, |k| format!("exp(t^{k})"), "+"), "angles"),
        (" ".repeat((1 << 25) + 1), "length"),
    ] {
        let error = refusal(&formulas);
        let message = error.to_string();
        assert!(
            error.kind() == ErrorKind::Limit
                && message.contains("limit")
                && message.contains(limit),
            "{message}"
        );
    }
}

#[test]
fn the_limit_on_monomials_binds_every_general_method() {
    let shape = Case::named("tensor-2x2").shape;
    for method in [Method::Svd, Method::Interpolation, Method::Sections] {
        let within =
            |limit| shape.implicitize_with(&Options::new().method(method).max_monomials(limit));
        assert_eq!(
            within(164).unwrap_err().kind(),
            ErrorKind::Limit,
            "{method}"
        );
        assert_eq!(
            within(165).unwrap().polynomial().terms().len(),
            165,
            "{method}"
        );
    }
}

#[test]
fn deep_and_long_formulas_fit_a_small_stack() {
    let work = || {
        for (formula, equation) in [
            (format!("{}t{}", "(".repeat(250), ")".repeat(250)), "x - y"),
            (
                format!("{}t{}", "(1 + 1*".repeat(250), ")".repeat(250)),
                "x - y + 250",
            ),
            (
                format!("t + {}1{}", "sqrt(".repeat(120), ")".repeat(120)),
                "x - y + 1",
            ),
            (format!("t{}", "^1".repeat(250)), "x - y"),
            (format!("{}t", "-".repeat(100_000)), "x - y"),
            (format!("t{}", " + 1".repeat(100_000)), "x - y + 100000"),
            (format!("t{}", "*1".repeat(100_000)), "x - y"),
        ] {
            assert_eq!(
                shape(&format!("t, {formula}"))
                    .implicitize()
                    .unwrap()
                    .polynomial()
                    .to_string(),
                equation
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}
