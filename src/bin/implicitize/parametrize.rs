//! `implicitize parametrize`.

use implicitize::{Polynomial, num_bigint::BigInt};

use crate::formulas::{unshielded, warn_of_products};
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    /// A polynomial or an equation: a curve in x and y, or a surface if it has z or a third name
    equation: String,
    /// Round the coefficients, and diagonalise a conic or quadric in floating point
    #[arg(long)]
    float: bool,
}

pub fn run(Arguments { equation, float }: &Arguments, session: &Session) -> Result<(), Failure> {
    let (text, options) = (unshielded(equation), session.options());
    let found = if *float {
        text.parse::<Polynomial<f64>>()?.parametrize(&options)?
    } else {
        text.parse::<Polynomial<BigInt>>()?.parametrize(&options)?
    };
    warn_of_products(found.coordinates(), session);
    if let Some(note) = found.note().filter(|_| !session.json) {
        session.warn(format_args!("{note}"));
    }
    session.print(&found, |out| writeln!(out, "{found}"))
}
