//! Using a result: values, text, LaTeX, JSON and comparisons.

use approx::{assert_abs_diff_eq, assert_abs_diff_ne, assert_relative_eq, assert_relative_ne};
use implicitize::ndarray::array;
use implicitize::num_bigint::BigInt;
use implicitize::{Equation, ErrorKind, Method, Polynomial};

use crate::cases::{Case, polynomial, shape};

#[test]
fn values_and_gradients() {
    let folium = polynomial("x^3 + y^3 - 3x y");
    let points = array![[1.5, 1.5], [1.0, 2.0]];
    assert_eq!(folium.value(&[1.0, 2.0]).unwrap(), 3.0);
    assert_eq!(folium.gradient(&[1.0, 2.0]).unwrap(), [-3.0, 9.0]);
    assert_eq!(folium.values(points.view()).unwrap(), array![0.0, 3.0]);
    assert_eq!(
        folium.gradients(points.view()).unwrap(),
        array![[2.25, 2.25], [-3.0, 9.0]]
    );
    assert_eq!(folium.value(&[1.0]).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(
        folium
            .values(array![[1.0, 2.0, 3.0]].view())
            .unwrap_err()
            .kind(),
        ErrorKind::Input
    );
}

#[test]
fn text_reads_back() {
    for case in ["folium", "enneper", "bicubic", "curve-30", "horn-kapranov"].map(Case::named) {
        let float = case.float();
        for text in [format!("{float}"), format!("{float:#} = 0")] {
            assert!(polynomial(&text) == float, "{}", case.name);
        }
        assert!(
            case.exact
                .to_string()
                .parse::<Polynomial<BigInt>>()
                .unwrap()
                == case.exact,
            "{}",
            case.name
        );
    }
    assert_eq!(
        format!("{:#}", polynomial("-x^2 y + 1e-7 y - 1")),
        "-x**2*y + 1e-7*y - 1"
    );
}

#[test]
fn latex() {
    assert_eq!(
        polynomial("x^12 - 2.5e-9 x y + 3").to_latex(),
        r"x^{12} - 2.5 \cdot 10^{-9} x y + 3"
    );
    let exact = shape("x_1 = t, rho = 2t^2").implicitize_exact().unwrap();
    assert_eq!(exact.polynomial().to_latex(), r"2 x_{1}^{2} - \rho");
    assert_eq!(
        polynomial("mu2 x - size").to_latex(),
        r"x \mu_{2} - \mathit{size}"
    );
}

#[test]
fn version_1_of_the_json_opens() {
    let saved = r#"{"format_version": 1, "variables": ["x", "y"], "degree": 2, "method": "svd",
        "terms": [{"exponents": [2, 0], "coefficient": 1.0}, {"exponents": [0, 1], "coefficient": -0.5}],
        "accuracy": {"coefficient_error": 2e-16, "evaluation_norm": 1e-17, "distance": 3e-17, "corank": 1,
            "singular_values": {"largest": 2.0, "second_smallest": 1.0, "smallest": 0.0, "all": [2.0, 1.0, 0.0]},
            "confidence_bits": 100}}"#;
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let float: Equation = serde_json::from_str(saved).unwrap();
    assert_eq!(
        (float.to_string(), serde_json::to_value(&float).unwrap()),
        ("x^2 - 0.5*y = 0".into(), json(saved))
    );
    let saved = saved.replace("1.0}", r#""2"}"#).replace("-0.5", r#""-1""#);
    let exact: Equation<BigInt> = serde_json::from_str(&saved).unwrap();
    assert_eq!(
        (exact.to_string(), serde_json::to_value(&exact).unwrap()),
        ("2*x^2 - y = 0".into(), json(&saved))
    );
}

#[test]
fn json_reads_back() {
    for shape in [
        Case::named("teapot-rim").shape,
        shape("0, t"),
        shape("1e-200 cos t, 1e-200 sin t"),
    ] {
        let (float, exact) = (
            shape.implicitize().unwrap(),
            shape.implicitize_exact().unwrap(),
        );
        assert!(
            serde_json::from_str::<Equation>(&serde_json::to_string(&float).unwrap()).unwrap()
                == float
        );
        assert!(
            serde_json::from_str::<Equation<BigInt>>(&serde_json::to_string(&exact).unwrap())
                .unwrap()
                == exact
        );
    }
}

#[test]
fn damaged_json_is_refused() {
    let saved = serde_json::to_string(&polynomial("x^2 - y")).unwrap();
    for (good, bad) in [
        ("[2,0]", "[2]"),
        ("[2,0]", "[4000000000,0]"),
        (r#"version":1"#, r#"version":2"#),
    ] {
        assert!(
            serde_json::from_str::<Polynomial>(&saved.replace(good, bad)).is_err(),
            "{bad}"
        );
    }
}

#[test]
fn approximate_comparisons() {
    let line = polynomial("x - 1000y");
    assert_relative_eq!(line, polynomial("x - 1000.0001y"), max_relative = 1e-6);
    assert_relative_ne!(line, polynomial("x - 1000.0001y"), max_relative = 1e-8);
    assert_abs_diff_eq!(line, polynomial("x - 1000y + 1e-9"), epsilon = 1e-8);
    assert_abs_diff_ne!(line, polynomial("x - 1000y + 1e-7"), epsilon = 1e-8);
    assert_abs_diff_ne!(line, polynomial("x - 1000z"));
}

#[test]
fn methods_have_one_name() {
    for &method in Method::ALL {
        assert_eq!(method.to_string().to_uppercase().parse(), Ok(method));
        assert_eq!(serde_json::to_value(method).unwrap(), method.to_string());
    }
}
