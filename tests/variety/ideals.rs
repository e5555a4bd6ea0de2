//! Gröbner bases: the reference ideals, and elimination against the other methods.

use implicitize::num_bigint::BigInt;
use implicitize::{Elimination, ErrorKind, Method, Options, Parametrization, Polynomial};
use serde_json::{Value, json};

fn shape(formulas: &str) -> Parametrization {
    formulas.parse().unwrap()
}

fn texts(polynomials: &[Polynomial<BigInt>]) -> Vec<String> {
    polynomials.iter().map(ToString::to_string).collect()
}

#[test]
fn every_reference_ideal_has_its_basis_dimension_and_degree() {
    let files: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/ideals"))
        .unwrap()
        .collect();
    assert_eq!(files.len(), 12);
    for file in files {
        let case: Value =
            serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        let formulas: Vec<String> = serde_json::from_value(case["formulas"].clone()).unwrap();
        let ideal = Parametrization::from_formulas(&formulas, &[])
            .unwrap()
            .ideal(&Options::new())
            .unwrap();
        assert_eq!(
            json!([ideal.dimension, ideal.degree]),
            json!([case["dimension"], case["degree"]]),
            "{}",
            case["name"]
        );
        let read = |terms: &Value| {
            serde_json::from_value(
                json!({"format_version": 1, "variables": ideal.variables, "terms": terms}),
            )
            .unwrap()
        };
        let wanted: Vec<Polynomial<BigInt>> =
            case["basis"].as_array().unwrap().iter().map(read).collect();
        assert!(
            wanted.len() == ideal.basis.len() && wanted.iter().all(|p| ideal.basis.contains(p)),
            "{}",
            case["name"]
        );
    }
}

#[test]
fn points_lines_and_whole_spaces() {
    let cases: [(&str, usize, &[&str]); 5] = [
        ("1, 2/3", 0, &["3*y - 2", "x - 1"]),
        ("t, 0, t", 1, &["y", "x - z"]),
        ("s+t, s*t", 2, &[]),
        ("s/t, 2*s/t, 1", 1, &["z - 1", "2*x - y"]),
        ("a*b/c, a*b/c + 1, d, -d", 2, &["z + w", "x - y + 1"]),
    ];
    for (formulas, dimension, basis) in cases {
        let ideal = shape(formulas).ideal(&Options::new()).unwrap();
        assert_eq!(
            (ideal.dimension, ideal.degree),
            (dimension, 1),
            "{formulas}"
        );
        assert_eq!(texts(&ideal.basis), basis);
    }
}

#[test]
fn minimal_generators_leave_out_what_follows() {
    let generators = |formulas: &str| {
        shape(formulas)
            .ideal(&Options::new())
            .unwrap()
            .minimal_generators(&Options::new())
            .unwrap()
    };
    assert_eq!(texts(&generators("t, t^2, t^3")), ["x*y - z", "x^2 - y"]);
    // Herzog's monomial curve is no complete intersection, and the minors of a generic matrix are independent.
    assert_eq!(generators("t^3, t^4, t^5").len(), 3);
    assert_eq!(generators("a*c, a*d, a*e, b*c, b*d, b*e").len(), 3);
}

#[test]
fn the_degree_from_the_basis_is_the_degree_from_sections() {
    for formulas in [
        "t^5, t^7 + t, 1/(t^2 + 1)",
        "s^2, s*t, t^3, s + t^2",
        "s/(1+t^2), t/(1+s^2), s*t, s+t",
    ] {
        let (shape, options) = (shape(formulas), Options::new());
        assert_eq!(
            shape.ideal(&options).unwrap().degree,
            shape.analyze(&options).unwrap().degree,
            "{formulas}"
        );
    }
}

#[test]
fn every_order_of_elimination_gives_the_equation() {
    let shapes = [
        "3*t^2/(t^3+1), 3*t/(t^3+1)",
        "s*t, s*t^2, s^2",
        "2*t/(1+s^2+t^2), 2*s*t/(1+s^2+t^2), (t^2-s^2-1)/(1+s^2+t^2)",
        "s/t, s^2/t, t",
        "a/c, b/c, a*b/c, c",
        "0, t",
    ];
    for formulas in shapes {
        let wanted = shape(formulas).implicitize_exact().unwrap();
        for how in [
            Elimination::Conversion,
            Elimination::Block,
            Elimination::Lexicographic,
        ] {
            let found = shape(formulas)
                .implicitize_exact_with(&Options::new().method(Method::Groebner).elimination(how))
                .unwrap();
            assert_eq!(
                (found.method(), found.polynomial()),
                (Method::Groebner, wanted.polynomial()),
                "{formulas}, {how:?}"
            );
        }
    }
}

#[test]
fn a_basis_past_its_limit_stops() {
    let error = shape("s^3+t^2+1, t^3+s*t, s^2*t+s+t, s*t^2-s^2")
        .ideal(&Options::new().max_monomials(5))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("Options::max_monomials"));
    assert_eq!(
        shape("cos(t), sin(t), t")
            .ideal(&Options::new())
            .unwrap_err()
            .kind(),
        ErrorKind::NoAnswer
    );
}
