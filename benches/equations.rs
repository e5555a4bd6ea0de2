//! Library calls on small curves, on hard shapes and on bicubic spans, and how soon input past a
//! limit is refused.
//!
//! Run `cargo bench --bench equations`. The scripts beside this file time the whole process against
//! peers.

#[path = "../examples/industrial/clock.rs"]
mod clock;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use implicitize::accuracy::coefficient_difference;
use implicitize::ndarray::Array3;
use implicitize::num_bigint::BigInt;
use implicitize::{ErrorKind, NurbsSurface, Options, Parametrization, Polynomial};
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

#[derive(Deserialize)]
struct Hard {
    name: String,
    formulas: Vec<String>,
    #[serde(default)]
    constants: Vec<String>,
    /// The time to aim at.
    seconds: f64,
}

fn hard() -> Result<(), Box<dyn Error>> {
    let cases: Vec<Hard> = serde_json::from_str(include_str!("../datasets/hard.json"))?;
    println!("\nSeconds of CPU time, and elapsed, from the text to the equation.");
    println!(
        "{:20} {:>6} {:>6} {:>13} {:>13}  method",
        "shape", "terms", "target", "float", "exact"
    );
    for Hard {
        name,
        formulas,
        constants,
        seconds,
    } in cases
    {
        let constants: Vec<_> = constants.iter().map(String::as_str).collect();
        let parse = || Parametrization::from_formulas(&formulas, &constants);
        let show = |time: clock::Seconds| format!("{:6.2} {:6.2}", time.cpu, time.elapsed);
        let (found, float) = clock::timed(|| parse()?.implicitize());
        let exact = match clock::timed(|| parse()?.implicitize_exact()) {
            (Ok(_), time) => show(time),
            (Err(error), _) if error.kind() == ErrorKind::Method => "irrational".into(),
            (Err(error), _) => return Err(error.into()),
        };
        let found = found?;
        let (terms, method) = (found.polynomial().terms().len(), found.method());
        println!(
            "{name:20} {terms:6} {seconds:6} {} {exact:>13}  {method}",
            show(float)
        );
    }
    Ok(())
}

/// Bicubic spans whose numbers use all the digits of `f64`: a Bézier patch, and spans on uneven
/// knots.
fn spans() -> Result<(), Box<dyn Error>> {
    const CALLS: u32 = 10;
    let uneven: Vec<_> = (0..8).map(|k| (f64::from(k) + 0.3).powf(1.1)).collect();
    println!("\nSeconds of CPU time, and elapsed, for a bicubic span; the target is 0.1.");
    println!(
        "{:20} {:>13} {:>13}  degree",
        "span", "file's frame", "local frame"
    );
    for (name, knots, waves) in [
        (
            "wavy Bézier patch",
            &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0][..],
            2.0,
        ),
        ("wavy B-spline", &uneven, 2.0),
        ("gentle B-spline", &uneven, 0.1),
    ] {
        let net = Array3::from_shape_fn((4, 4, 3), |(i, j, k)| {
            let (u, v) = (i as f64 + 0.1, j as f64 + 0.2);
            100.0 + [u, v, 0.0][k] + (waves * (u * v + u + k as f64 * v * v) / 4.0).sin()
        });
        let surface = NurbsSurface::new([3, 3], [knots; 2], net.view(), None)?;
        let global = || {
            surface
                .spans()
                .next()
                .expect("there is a span")?
                .1
                .implicitize()
        };
        let local = || surface.span_equation(knots[3], knots[3], &Options::new());
        let each = |call: &dyn Fn()| {
            let ((), time) = clock::timed(|| (0..CALLS).for_each(|_| call()));
            format!(
                "{:6.3} {:6.3}",
                time.cpu / f64::from(CALLS),
                time.elapsed / f64::from(CALLS)
            )
        };
        let degrees = [
            global()?.polynomial().degree(),
            local()?.polynomial().degree(),
        ];
        let times = [
            each(&|| drop(black_box(global()))),
            each(&|| drop(black_box(local()))),
        ];
        println!(
            "{name:20} {} {}  {} and {}",
            times[0], times[1], degrees[0], degrees[1]
        );
    }
    Ok(())
}

fn refusals() {
    println!("\nSeconds of CPU time to refuse; the target is 1.");
    let time = |label: &str, formulas: &[String], constants: &[&str]| {
        let (outcome, time) =
            clock::timed(|| Parametrization::from_formulas(formulas, constants)?.implicitize());
        assert_eq!(
            outcome.err().map(|error| error.kind()),
            Some(ErrorKind::Limit),
            "{label}"
        );
        println!("{label:50} {:6.2}", time.cpu);
    };
    for formulas in [
        "t, (t + 1)^1000000000",
        "(t + 1)^5000, (t - 1)^5001",
        "(t + 1)^800, (t - 1)^801",
        "cos(1000t), sin(t)",
        "t^1000 + t, t^1001",
        "a, (a + b + c + d + f + g)^60",
        "(s + t + 1)^90, (s - t + 2)^91, (s t + s + 3)^45",
    ] {
        time(formulas, &[formulas.into()], &[]);
    }
    let names: Vec<_> = (0..27).map(|k| format!("a{k}")).collect();
    let term = |k: usize| format!("+{} s^{} t^{}", names[k], k / 3 % 3, k % 3);
    let patch = [0, 9, 18].map(|first| (first..first + 9).map(term).collect());
    let constants: Vec<_> = names.iter().map(String::as_str).collect();
    time(
        "a patch with 27 symbolic control values",
        &patch,
        &constants,
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    curves()?;
    hard()?;
    spans()?;
    refusals();
    Ok(())
}
