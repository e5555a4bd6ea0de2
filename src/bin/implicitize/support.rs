//! `implicitize support`.

use crate::formulas::Formulas;
use crate::session::{Failure, Session};

/// Longer lists of monomials are left to the JSON.
const MOST_LISTED: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
}

fn list(points: &[Vec<u32>]) -> String {
    points
        .iter()
        .map(|point| format!("{point:?}"))
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn run(Arguments { formulas }: &Arguments, session: &Session) -> Result<(), Failure> {
    let support = formulas
        .read(session)?
        .support(&formulas.options(session))?;
    let monomials = if support.monomials.len() <= MOST_LISTED {
        list(&support.monomials)
    } else {
        "listed by --json".into()
    };
    let stages = [
        ("exponents of", Some(support.variables.join(", "))),
        ("implicit polygon", support.polygon.as_deref().map(list)),
        (
            "resultant polytope",
            Some(
                support
                    .resultant_polytope
                    .as_deref()
                    .map_or("too intricate to build".into(), list),
            ),
        ),
        (
            "its lattice points",
            support.lattice_points.map(|count| count.to_string()),
        ),
        (
            "volume bound on the degree",
            support.degree_bound.map(|bound| bound.to_string()),
        ),
        (
            "mixed-volume bounds",
            support
                .partial_degree_bounds
                .as_ref()
                .map(|bounds| format!("{bounds:?}")),
        ),
        ("degree modulo a prime", Some(support.degree.to_string())),
        (
            "vertices modulo a prime",
            support.vertices.as_deref().map(list),
        ),
        (
            "monomials",
            Some(format!("{}: {monomials}", support.monomials.len())),
        ),
    ];
    session.print(&support, |out| {
        stages.iter().try_for_each(|(name, text)| {
            text.as_ref()
                .map_or(Ok(()), |text| writeln!(out, "{name:28}{text}"))
        })
    })
}
