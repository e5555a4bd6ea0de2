//! `implicitize approximate` and `implicitize locate`.

use std::process::Command;

use implicitize::{Approximation, Language};

use crate::shapes::{approximate, dataset, path};

/// The exit code, standard output and standard error.
fn command(name: &str, arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_implicitize"))
        .arg(name)
        .args(arguments)
        .output()
        .unwrap();
    let [text, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), text, errors)
}

fn run(arguments: &[&str]) -> (i32, String, String) {
    command("approximate", arguments)
}

fn answer(arguments: &[&str]) -> String {
    let (code, output, errors) = run(arguments);
    assert_eq!((code, errors.as_str()), (0, ""), "{arguments:?}");
    output
}

#[test]
fn the_summary_names_the_primitives_in_the_files_unit() {
    let summary = answer(&["--tolerance", "10um", &path("primitives.igs")]);
    assert!(
        summary.contains("1 cone, 1 cylinder, 1 plane, 1 sphere, 1 torus"),
        "{summary}"
    );
    assert!(summary.contains("1.00e-2 mm"), "{summary}");
}

#[test]
fn json_and_code_are_the_librarys() {
    let (file, found) = (
        path("curves.svg"),
        approximate(&dataset("curves.svg"), 0.01, 3),
    );
    let with = |option: &str| answer(&[option, "--tolerance=0.01", "--max-degree=3", &file]);
    assert_eq!(
        serde_json::from_str::<Approximation>(&with("--json")).unwrap(),
        found
    );
    for (name, language) in [
        ("rust", Language::Rust),
        ("C", Language::C),
        ("glsl", Language::Glsl),
    ] {
        assert_eq!(with(&format!("--code={name}")), found.to_source(language));
    }
}

#[test]
fn formulas_over_a_domain_give_one_equation() {
    let text = answer(&[
        "--single-equation",
        "--max-degree=2",
        "--domain=-1:1",
        "(1-t^2)/(1+t^2)",
        "2*t/(1+t^2)",
    ]);
    let bound = text
        .lines()
        .find_map(|line| line.strip_prefix("# degree 2, proven bound "))
        .unwrap();
    assert!(
        text.contains("X^2") && text.contains("# Y = [") && bound.parse::<f64>().unwrap() < 1e-12,
        "{text}"
    );
}

#[test]
fn points_are_located_on_a_domain_whose_ranges_are_named() {
    let points = [
        "--point=1/2,5,2.5001",
        "--point=0.5,5,2.4999",
        "--point=0.5,pi,pi/2",
        "--point=9,5,45",
    ];
    let locate = |domain: &str| {
        command(
            "locate",
            &[&points[..], &["--domain", domain, "u", "theta", "u*theta"]].concat(),
        )
    };
    let (code, output, _) = locate("u=0:1,theta=0:2pi");
    let sides: Vec<_> = output
        .lines()
        .filter_map(|line| line.split_once(": ")?.1.split_once(" shape"))
        .collect();
    assert_eq!(code, 0);
    // The parameters are in alphabetical order, theta and then u, so the normal points down.
    assert!(
        sides
            .iter()
            .map(|side| side.0)
            .eq(["below", "above", "on", "on no known side of"]),
        "{output}"
    );
    assert_eq!(locate("0:2pi,0:1").1, output);
    assert!(locate("u=0:1,v=0:1").2.contains("theta, u"));
}

#[test]
fn a_saved_approximation_answers_as_its_model_does() {
    let (folder, model) = (tempfile::tempdir().unwrap(), path("hull.igs"));
    let write = |name: &str, text: &str| {
        let file = folder.path().join(name).to_str().unwrap().to_owned();
        let wide: Vec<_> = format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        std::fs::write(&file, wide).unwrap();
        file
    };
    let (saved, points) = (
        write("hull.json", &answer(&["--json", &model])),
        write("points.csv", "x;y;z\r\n1,5;2;0,25\r\n"),
    );
    let located = command("locate", &["--json", "--point=1.5,2,0.25", &model]);
    assert!(
        located.0 == 0 && located.1.contains("\"side\""),
        "{located:?}"
    );
    // Only the model knows of its trims, and warns of them.
    assert_eq!(
        command("locate", &["--json", "--points", &points, &saved]),
        (0, located.1, String::new())
    );
    assert_eq!(answer(&[&saved]), answer(&[&model]));
    for (name, option, cause) in [
        ("approximate", "--tolerance=1", "saved"),
        ("approximate", "--fit=dokken", "saved"),
        ("matrix", "--id=1", "saved"),
        ("locate", "--point=1,2", "3 numbers"),
    ] {
        let (code, _, errors) = command(name, &[option, &saved]);
        assert!(
            code == 2 && errors.contains(cause),
            "{name} {option}: {errors}"
        );
    }
}

#[test]
fn a_skipped_shape_is_a_warning() {
    let (code, summary, errors) = run(&["--max-degree=1", "--tolerance=1", &path("analytic.step")]);
    assert!(
        code == 0 && summary.contains("6 (1 skipped)") && errors.contains("skipped cone"),
        "{summary}{errors}"
    );
}

#[test]
fn refusals_have_their_exit_codes() {
    for (option, name, expected, message) in [
        ("--tolerance=0", "vase.bpt", 2, "positive"),
        ("--tolerance=1mm", "vase.bpt", 2, "no unit"),
        ("--tolerance=1furlong", "hull.igs", 2, "unknown unit"),
        ("--domain=0:x", "vase.bpt", 2, "'x' is not a finite number"),
        ("--json", "missing.step", 2, "missing.step"),
        ("--tolerance=1e-15", "vase.bpt", 3, "f64"),
        ("--max-degree=9", "vase.bpt", 3, "degree"),
        ("--max-pieces=3", "curves.svg", 3, "--max-pieces"),
    ] {
        let (code, output, errors) = run(&[option, &path(name)]);
        assert!(
            code == expected && output.is_empty() && errors.contains(message),
            "{option}: {code}, {errors}"
        );
    }
}

#[test]
fn the_equation_of_a_span_comes_with_its_frame_and_its_kind() {
    let file = path("vase.bpt");
    let (code, json, errors) = command("equation", &["--json", "--id", "2", "--at=0.5,0.5", &file]);
    assert_eq!((code, errors.as_str()), (0, ""));
    let options = implicitize::Options::new();
    let found = dataset("vase.bpt").span_equation(2, &[0.5, 0.5], &options);
    assert_eq!(json.trim(), serde_json::to_string(&found.unwrap()).unwrap());

    let (_, text, _) = command("equation", &["--id=2", "--tolerance=0.01", &file]);
    assert!(text.contains("# X = ") && text.contains("method: fit") && text.contains("proven"));
    let (_, text, _) = command("equation", &["--domain=0:2pi", "1e12 + cos t", "sin t - 3"]);
    let start = "X^2 + Y^2 - 1 = 0\n# X = (x - 1000000000000.0)\n# Y = (y + 3.0)\n";
    assert!(text.starts_with(start), "{text}");

    for (arguments, says) in [
        (&["--at=0.5,0.5", &file][..], "--id"),
        (&["--id=2", "--at=0.5", &file], "two finite parameters"),
        (&["--id=2", "--at=0.5,7", &file], "outside"),
        (&["--id=2", "--exact", &file], "--at"),
        (&["--at=0.5", "t", "t^2"], "model"),
    ] {
        let (code, _, errors) = command("equation", arguments);
        assert!(code == 2 && errors.contains(says), "{errors}");
    }
}
