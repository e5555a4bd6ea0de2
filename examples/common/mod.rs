//! What the reproductions of the papers share: reference cases, timed runs and printed tables.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use implicitize::num_bigint::BigInt;
use implicitize::{Equation, ErrorKind, Options, Parametrization, Polynomial};
use serde::Deserialize;

/// The result of anything that reads a file or calls the library.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A shape with its true equation.
pub struct Case {
    pub shape: Parametrization,
    pub equation: Polynomial<BigInt>,
}

#[derive(Deserialize)]
struct Record {
    formulas: Vec<String>,
    terms: Vec<Term>,
}

#[derive(Deserialize)]
struct Term {
    exponents: Vec<u32>,
    coefficient: String,
}

impl Case {
    /// Reads a file of `datasets/equations`, whose equations were computed independently of this crate.
    pub fn read(name: &str) -> Result<Self> {
        let path = format!(
            "{}/datasets/equations/{name}.json",
            env!("CARGO_MANIFEST_DIR")
        );
        let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
        let record: Record = serde_json::from_str(&text)?;
        let shape: Parametrization = record.formulas.join(", ").parse()?;
        let terms = record
            .terms
            .iter()
            .map(|term| Ok((&term.exponents, term.coefficient.parse::<BigInt>()?)));
        let equation = Polynomial::new(shape.coordinates(), terms.collect::<Result<Vec<_>>>()?)?;
        Ok(Self { shape, equation })
    }

    /// Runs an exact method. An equation other than the true one is an error, so no table shows its time.
    pub fn exactly(&self, options: Options, cut_off: Duration) -> Result<Run<BigInt>> {
        let run = Run::timed(options, cut_off, |options| {
            self.shape.implicitize_exact_with(options)
        });
        match &run.outcome {
            Ok(found) if *found.polynomial() != self.equation => Err(format!(
                "the {} method gave a wrong equation: {found}",
                found.method()
            )
            .into()),
            _ => Ok(run),
        }
    }
}

/// One call of the library.
pub struct Run<C> {
    pub outcome: implicitize::Result<Equation<C>>,
    elapsed: Duration,
}

impl<C> Run<C> {
    /// Times `call`, and cancels it at its first report of progress after `cut_off`.
    pub fn timed(
        options: Options,
        cut_off: Duration,
        call: impl FnOnce(&Options) -> implicitize::Result<Equation<C>>,
    ) -> Self {
        let start = Instant::now();
        let watch = move |_| {
            if start.elapsed() < cut_off {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let outcome = call(&options.progress(watch));
        Self {
            outcome,
            elapsed: start.elapsed(),
        }
    }

    /// A figure of the equation, or why there is none.
    pub fn cell(&self, figure: impl FnOnce(&Equation<C>) -> String) -> String {
        match self.outcome.as_ref().map_err(implicitize::Error::kind) {
            Ok(found) => figure(found),
            Err(ErrorKind::Cancelled) => format!("cut off at {:.1}", self.elapsed.as_secs_f64()),
            Err(ErrorKind::Limit) => "past the limit".into(),
            Err(_) => "fails".into(),
        }
    }

    /// The seconds on the clock, or why there is no equation.
    pub fn seconds(&self) -> String {
        self.cell(|_| format!("{:.4}", self.elapsed.as_secs_f64()))
    }
}

/// Prints rows in aligned columns. In each row, the header included, `|` separates the cells.
pub fn print_table(title: &str, header: &str, rows: impl IntoIterator<Item = String>) {
    let lines: Vec<String> = [header.to_owned()].into_iter().chain(rows).collect();
    let rows: Vec<Vec<&str>> = lines
        .iter()
        .map(|line| line.split('|').map(str::trim).collect())
        .collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    println!("\n{title}\n");
    for row in &rows {
        let figures: String = (1..row.len())
            .map(|at| format!("  {:>1$}", row[at], width(at)))
            .collect();
        println!("  {:<1$}{figures}", row[0], width(0));
    }
}
