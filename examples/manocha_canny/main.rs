//! Reproduces Figures III and IV of Manocha and Canny (1990).
//!
//! `cargo run --release --example manocha_canny`

#[path = "../common/mod.rs"]
mod common;
mod figures;

use std::time::Duration;

use common::{Result, Run, print_table};
use figures::Printed;

/// Only the largest surface of each figure takes seconds, so this keeps the example within a minute.
const CUT_OFF: Duration = Duration::from_secs(20);

const NOTES: &str = "
The paper gives only the form of each surface, so every input is a stand-in of that form.
Its times are from the machines named, for one prime; ours are from this machine, for the whole equation over the
integers. Every equation of ours was compared with the true one, term by term.
M counts the monomials that the paper interpolates. In Figure III those are the terms of a dense equation, which
for degree 4 are 35, not the printed 10. In Figure IV they belong to the perturbed determinant, not the equation.
With base points the plain resultant vanishes identically, so it fails throughout Figure IV, as it should.";

fn print_figure(title: &str, figure: &[Printed]) -> Result<()> {
    let (mut sizes, mut times) = (Vec::new(), Vec::new());
    for printed in figure {
        let Printed {
            form,
            stand_in,
            base_points,
            degree,
            monomials,
            seconds: [sun, ibm],
            ..
        } = printed;
        let row = figures::row(printed, CUT_OFF)?;
        let terms = row
            .default
            .cell(|found| found.polynomial().terms().len().to_string());
        sizes.push(format!(
            "{form} | {stand_in} | {base_points} | {} | {degree} | {} | {monomials} | {terms}",
            row.base_points, row.degree
        ));
        times.push(format!(
            "{form} | {sun} | {ibm} | {} | {} | {} | {}",
            row.resultant.seconds(),
            row.perturbation.as_ref().map_or("-".into(), Run::seconds),
            row.default.seconds(),
            row.default.cell(|found| found.method().to_string())
        ));
    }
    print_table(
        title,
        "form | stand-in | base points: paper | here | degree: paper | here | M: paper | terms",
        sizes,
    );
    print_table(
        "Seconds",
        "form | paper: Sun-4 | RS/6000 | here: resultant | perturbation | default | by",
        times,
    );
    Ok(())
}

fn main() -> Result<()> {
    println!("Manocha and Canny (1990)");
    print_figure("Figure III: without base points", &figures::FIGURE_III)?;
    print_figure("Figure IV: with base points", &figures::FIGURE_IV)?;
    println!("{NOTES}");
    Ok(())
}
