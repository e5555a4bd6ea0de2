//! `implicitize ideal`.

use serde_json::{Value, json};

use implicitize::Polynomial;
use implicitize::num_bigint::BigInt;

use crate::formulas::Formulas;
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
    /// Give generators of which none can be left out; the JSON then has both lists
    #[arg(long)]
    minimal: bool,
}

fn terms(polynomials: &[Polynomial<BigInt>]) -> Vec<Value> {
    polynomials
        .iter()
        .map(|p| json!(p)["terms"].take())
        .collect()
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let options = arguments.formulas.options(session);
    let ideal = arguments.formulas.read(session)?.ideal(&options)?;
    let minimal = arguments
        .minimal
        .then(|| ideal.minimal_generators(&options))
        .transpose()?;
    let fields = session.json.then(|| {
        json!({
            "format_version": 1,
            "variables": ideal.variables,
            "dimension": ideal.dimension,
            "degree": ideal.degree,
            "basis": terms(&ideal.basis),
            "minimal_generators": minimal.as_deref().map(terms),
        })
    });
    session.print(&fields, |out| {
        let (shown, kind) = minimal
            .as_ref()
            .map_or((&ideal.basis, "reduced Gröbner basis"), |minimal| {
                (minimal, "minimal generators")
            });
        shown.iter().try_for_each(|p| writeln!(out, "{p} = 0"))?;
        writeln!(
            out,
            "# dimension: {}, degree: {}, {kind}: {}",
            ideal.dimension,
            ideal.degree,
            shown.len()
        )
    })
}
