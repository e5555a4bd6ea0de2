//! The reference equations in datasets/equations, and what the tests ask of a result.

use std::path::Path;

use implicitize::accuracy::coefficient_difference;
use implicitize::num_bigint::BigInt;
use implicitize::{Error, Parametrization, Polynomial};
use serde::Deserialize;

#[derive(Deserialize)]
struct Term {
    exponents: Vec<u32>,
    coefficient: String,
}

#[derive(Deserialize)]
struct File {
    formulas: Vec<String>,
    terms: Vec<Term>,
}

pub struct Case {
    pub name: String,
    pub shape: Parametrization,
    pub exact: Polynomial<BigInt>,
}

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/equations"))
}

impl Case {
    pub fn named(name: &str) -> Self {
        let file: File =
            serde_json::from_slice(&std::fs::read(folder().join(format!("{name}.json"))).unwrap())
                .unwrap();
        let shape = Parametrization::from_formulas(&file.formulas, &[]).unwrap();
        let terms = file
            .terms
            .iter()
            .map(|term| (&term.exponents, term.coefficient.parse().unwrap()));
        Self {
            name: name.into(),
            exact: Polynomial::new(shape.coordinates(), terms).unwrap(),
            shape,
        }
    }

    pub fn all() -> Vec<Self> {
        let mut paths: Vec<_> = folder()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        paths.sort();
        paths
            .iter()
            .map(|path| Self::named(path.file_stem().unwrap().to_str().unwrap()))
            .collect()
    }

    pub fn float(&self) -> Polynomial {
        self.exact.to_float().unwrap()
    }
}

pub fn shape(formulas: &str) -> Parametrization {
    formulas
        .parse()
        .unwrap_or_else(|error| panic!("{formulas}: {error}"))
}

pub fn polynomial(text: &str) -> Polynomial {
    text.parse().unwrap()
}

/// The failure of parsing or of the default route.
pub fn refusal(formulas: &str) -> Error {
    formulas
        .parse::<Parametrization>()
        .and_then(|shape| shape.implicitize())
        .expect_err(formulas)
}

pub fn monomials<C>(p: &Polynomial<C>) -> Vec<Vec<u32>> {
    p.terms().map(|(m, _)| m.to_vec()).collect()
}

/// Exactly the right terms, the whole vector to 1e-14, and each coefficient to two units in the last place.
#[track_caller]
pub fn assert_last_digit(found: &Polynomial, expected: &Polynomial, label: &str) {
    assert_eq!(monomials(found), monomials(expected), "{label}");
    assert!(coefficient_difference(found, expected) <= 1e-14, "{label}");
    for ((m, a), (_, b)) in found.terms().zip(expected.terms()) {
        assert!(
            (a - b).abs() <= 2.0 * f64::EPSILON * b.abs(),
            "{label}: {a:e} for {b:e} at {m:?}"
        );
    }
}
