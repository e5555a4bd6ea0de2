//! Reproduces Table 1 of Hoffmann (1990).
//!
//! `cargo run --release --example hoffmann [SECONDS]`, where each run is cut off after `SECONDS`.

#[path = "../common/mod.rs"]
mod common;
mod table;

use std::time::Duration;

use common::{Result, print_table};

/// Keeps the example within a minute even if every Gröbner basis of the two larger surfaces is cut off.
const CUT_OFF: Duration = Duration::from_secs(8);

const NOTES: &str = "
The paper's times are from a Symbolics 3650 of under one MIPS; ours are from this machine. Compare the methods
with each other, not the two machines. Every equation of ours was compared with the true one, term by term.
Where we differ: the paper takes Sylvester's resultant twice, which leaves extraneous factors, and we take Dixon's
or Macaulay's once. We compute modulo primes and lift. The paper has no block order.";

fn cut_off() -> Result<Duration> {
    let Some(text) = std::env::args().nth(1) else {
        return Ok(CUT_OFF);
    };
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    Ok(seconds.ok_or_else(|| {
        format!("the cut-off must be a number of seconds, such as 60, not '{text}'")
    })?)
}

fn main() -> Result<()> {
    let cut_off = cut_off()?;
    println!(
        "Hoffmann (1990). Each run is cut off after {cut_off:?}; an argument sets the seconds."
    );
    for (name, [resultant, lexicographic, conversion]) in table::PRINTED {
        let row = table::row(name, cut_off)?;
        let lines = [
            ("1: resultant", resultant, row.resultant),
            (
                "2: Gröbner, lexicographic",
                lexicographic,
                row.lexicographic,
            ),
            ("Gröbner, block order", "-", row.block),
            ("3: basis conversion", conversion, row.conversion),
            ("our default", "-", row.default),
        ];
        let lines = lines.map(|(method, paper, run)| {
            let terms = run.outcome.as_ref().map_or("-".into(), |found| {
                found.polynomial().terms().len().to_string()
            });
            format!("{method} | {paper} | {} | {terms}", run.seconds())
        });
        print_table(
            &format!("Table 1, {name}: seconds"),
            "method | paper | here | terms",
            lines,
        );
    }
    println!("{NOTES}");
    Ok(())
}
