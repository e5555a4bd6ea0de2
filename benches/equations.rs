//! Library calls on small curves, with their errors, and how soon input past a limit is refused.
//!
//! Run `cargo bench --bench equations`. The scripts beside this file time the whole process against peers.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use implicitize::accuracy::coefficient_difference;
use implicitize::num_bigint::BigInt;
use implicitize::{ErrorKind, Parametrization, Polynomial};
use serde::Deserialize;

const HIGHEST_DEGREE: u32 = 8;
const REPEATS: usize = 101;

#[derive(Deserialize)]
struct Term {
    exponents: Vec<u32>,
    coefficient: String,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    formulas: Vec<String>,
    degree: u32,
    terms: Vec<Term>,
}

fn median_milliseconds<T>(repeats: usize, call: impl Fn() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(call());
        1e3 * start.elapsed().as_secs_f64()
    };
    let mut times: Vec<_> = (0..repeats).map(once).collect();
    times.sort_by(f64::total_cmp);
    times[repeats / 2]
}

fn curves() -> Result<(), Box<dyn Error>> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/equations"))?;
    let mut cases = Vec::<Case>::new();
    for entry in folder {
        cases.push(serde_json::from_slice(&std::fs::read(entry?.path())?)?);
    }
    cases.retain(|case| case.formulas.len() == 2 && case.degree <= HIGHEST_DEGREE);
    cases.sort_by_key(|case| (case.degree, case.name.clone()));
    println!("Medians of {REPEATS} calls in milliseconds; the target for `float` is 1.");
    println!(
        "{:16} {:>6} {:>7} {:>7} {:>7} {:>8}  method",
        "curve", "degree", "parse", "float", "exact", "error"
    );
    for Case {
        name,
        formulas,
        degree,
        terms,
    } in cases
    {
        let parse = || Parametrization::from_formulas(&formulas, &[]);
        let shape = parse()?;
        let terms = terms.iter().map(|term| {
            term.coefficient
                .parse::<BigInt>()
                .map(|c| (&term.exponents, c))
        });
        let expected = Polynomial::new(shape.coordinates(), terms.collect::<Result<Vec<_>, _>>()?)?
            .to_float()?;
        let found = shape.implicitize()?;
        println!(
            "{name:16} {degree:6} {:7.3} {:7.3} {:7.3} {:8.1e}  {}",
            median_milliseconds(REPEATS, parse),
            median_milliseconds(REPEATS, || shape.implicitize()),
            median_milliseconds(REPEATS, || shape.implicitize_exact()),
            coefficient_difference(found.polynomial(), &expected),
            found.method(),
        );
    }
    Ok(())
}

fn refusals() {
    println!("\nMilliseconds to refuse; the target is 1000.");
    for formulas in [
        "t, (t + 1)^1000000000",
        "(t + 1)^5000, (t - 1)^5001",
        "(t + 1)^800, (t - 1)^801",
        "cos(1000t), sin(t)",
        "t^1000 + t, t^1001",
        "a, (a + b + c + d + f + g)^60",
        "(s + t + 1)^90, (s - t + 2)^91, (s t + s + 3)^45",
    ] {
        let refuse = || {
            let outcome = formulas
                .parse::<Parametrization>()
                .and_then(|shape| shape.implicitize());
            assert_eq!(
                outcome.err().map(|error| error.kind()),
                Some(ErrorKind::Limit),
                "{formulas}"
            );
        };
        println!("{formulas:50} {:7.1}", median_milliseconds(3, refuse));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    curves()?;
    refusals();
    Ok(())
}
