//! What an error tells a program: its place, its source and its remedy.

use std::error::Error as _;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};

use implicitize::{Error, Model, ModelFile, Options, Parametrization, Ray, Remedy};

use crate::cases::{refusal, shape};

#[test]
fn a_fault_in_a_file_has_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("curve.txt");
    std::fs::write(&path, "t^2\nθ + * 3\n").unwrap();
    let error = Parametrization::read(&path, &[]).unwrap_err();
    assert_eq!(error.file(), Some(&*path));
    assert_eq!((error.line(), error.column()), (Some(2), Some(5)));
    assert!(error.source().is_none());

    std::fs::write(&path, "1\n1 1\n0 0 0\n0 1\n").unwrap();
    let error = Model::read(&path).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(&*path), Some(4)));
}

#[test]
fn every_text_format_gives_the_line() {
    for (text, line) in [
        ("ISO-10303-21;\nDATA;\n#1=A();\nB();\nEND-ISO-10303-21;", 4),
        ("cstype bezier\nv 0 0 0\nv 0 x 0\ncurv 0 1 1 2\nend", 3),
        ("<svg>\n<g>\n</svg>", 3),
        ("{\n\"shape\": ]}", 2),
        ("{\n\n\"format_version\": 99}", 3),
    ] {
        let error = ModelFile::from_bytes(text.as_bytes()).unwrap_err();
        assert_eq!((error.file(), error.line()), (None, Some(line)), "{error}");
    }
    let error = Ray::list_from_bytes(b"0 0 0 1 0 0\n\n0 0 0 1").unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), None));
}

#[test]
fn an_unreadable_file_is_the_source() {
    fn is_plain_data<T: Clone + Eq + Send + Sync + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("missing.step");
    let error: Error = Model::read(&path).unwrap_err();
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::NotFound);
    assert_eq!((error.file(), error.line()), (Some(&*path), None));
    assert_eq!(error, Model::read(&path).unwrap_err());
    is_plain_data(&error);
}

#[test]
fn advice_names_calls_and_not_flags() {
    let small = Options::new().max_monomials(1);
    let too_large = shape("t^3 + t, t^4").implicitize_exact_with(&small);
    let irrational = shape("sqrt(2) t, t^2").implicitize_exact();
    for (error, remedy) in [
        (too_large.unwrap_err(), Remedy::MoreMonomials),
        (irrational.unwrap_err(), Remedy::FloatingPointOrSymbol),
        (refusal("t, t^2, t^3"), Remedy::Ideal),
        (refusal("a cos t, b sin t"), Remedy::DeclareConstants),
        (refusal("1e-400 t, 1e400 t^2"), Remedy::ExactArithmetic),
    ] {
        assert_eq!(error.remedy(), Some(remedy), "{error}");
        assert_eq!(error.to_string(), format!("{}; {remedy}", error.message()));
        assert!(!error.to_string().contains("--"), "{error}");
    }
}
