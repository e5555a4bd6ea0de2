//! `implicitize approximate`.

use std::process::Command;

use implicitize::{Approximation, Language};

use crate::shapes::{approximate, dataset, path};

/// The exit code, standard output and standard error.
fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_implicitize")).arg("approximate").args(arguments).output().unwrap();
    let [text, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), text, errors)
}

fn answer(arguments: &[&str]) -> String {
    let (code, output, errors) = run(arguments);
    assert_eq!((code, errors.as_str()), (0, ""), "{arguments:?}");
    output
}

#[test]
fn the_summary_names_the_primitives_in_the_files_unit() {
    let summary = answer(&["--tolerance", "10um", &path("primitives.igs")]);
    assert!(summary.contains("1 cone, 1 cylinder, 1 plane, 1 sphere, 1 torus"), "{summary}");
    assert!(summary.contains("1.00e-2 mm"), "{summary}");
}

#[test]
fn json_and_code_are_the_librarys() {
    let (file, found) = (path("curves.svg"), approximate(&dataset("curves.svg"), 0.01, 3));
    let with = |option: &str| answer(&[option, "--tolerance=0.01", "--max-degree=3", &file]);
    assert_eq!(serde_json::from_str::<Approximation>(&with("--json")).unwrap(), found);
    for (name, language) in [("rust", Language::Rust), ("C", Language::C), ("glsl", Language::Glsl)] {
        assert_eq!(with(&format!("--code={name}")), found.to_source(language));
    }
}

#[test]
fn formulas_over_a_domain_give_one_equation() {
    let text = answer(&["--single-equation", "--max-degree=2", "--domain=-1:1", "(1-t^2)/(1+t^2)", "2*t/(1+t^2)"]);
    let bound = text.lines().find_map(|line| line.strip_prefix("# proven bound ")).unwrap();
    assert!(text.contains("x^2") && bound.parse::<f64>().unwrap() < 1e-12, "{text}");
}

#[test]
fn a_skipped_shape_is_a_warning() {
    let (code, summary, errors) = run(&["--max-degree=1", "--tolerance=1", &path("analytic.step")]);
    assert!(code == 0 && summary.contains("6 (1 skipped)") && errors.contains("skipped cone"), "{summary}{errors}");
}

#[test]
fn refusals_have_their_exit_codes() {
    for (option, name, expected, message) in [
        ("--tolerance=0", "vase.bpt", 2, "positive"),
        ("--tolerance=1mm", "vase.bpt", 2, "no unit"),
        ("--tolerance=1furlong", "hull.igs", 2, "unknown unit"),
        ("--json", "missing.step", 2, "missing.step"),
        ("--tolerance=1e-15", "vase.bpt", 3, "f64"),
        ("--max-degree=9", "vase.bpt", 3, "degree"),
        ("--max-pieces=3", "curves.svg", 3, "--max-pieces"),
    ] {
        let (code, output, errors) = run(&[option, &path(name)]);
        assert!(code == expected && output.is_empty() && errors.contains(message), "{option}: {code}, {errors}");
    }
}
