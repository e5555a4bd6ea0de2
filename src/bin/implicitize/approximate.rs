//! `implicitize approximate`.

use std::collections::BTreeMap;
use std::io::Write;

use clap::ValueEnum;
use implicitize::{
    Approximation, ApproximationOptions, Fit, ImplicitShape, Language, Piece, Polynomial,
};

use crate::model::{Source, listed};
use crate::session::{Failure, Session};

/// The summary counts the pieces with a clearance of this many tolerances, which the fit aims for.
const CLEAR: f64 = 10.0;

#[derive(Clone, Copy, ValueEnum)]
enum FitName {
    /// Least squares, with the gradient drawn to the normals
    Normals,
    /// Dokken's smallest singular vector
    Dokken,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageName {
    Rust,
    C,
    Glsl,
}

impl From<LanguageName> for Language {
    fn from(name: LanguageName) -> Self {
        match name {
            LanguageName::Rust => Self::Rust,
            LanguageName::C => Self::C,
            LanguageName::Glsl => Self::Glsl,
        }
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// How each piece is fitted [default: normals]
    #[arg(long, value_enum)]
    fit: Option<FitName>,
    /// Fit one polynomial of --max-degree to all splines, and report the bound that it reaches
    #[arg(long, conflicts_with_all = ["tolerance", "max_pieces"])]
    single_equation: bool,
    /// Print source code that evaluates the pieces
    #[arg(
        long,
        value_enum,
        value_name = "LANGUAGE",
        ignore_case = true,
        conflicts_with = "json"
    )]
    code: Option<LanguageName>,
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let fit = match arguments.fit {
        None | Some(FitName::Normals) => Fit::Normals,
        Some(FitName::Dokken) => Fit::Dokken,
    };
    let options = ApproximationOptions::new()
        .fit(fit)
        .single_equation(arguments.single_equation);
    let is_chosen = arguments.fit.is_some() || arguments.single_equation;
    let found = arguments
        .source
        .approximate(is_chosen.then_some(options), session)?;
    let sampled = sampled_ids(&found);
    if !sampled.is_empty() {
        session.warn(format_args!(
            "the bounds of these shapes rest on samples, since splines were fitted to their offsets: {}",
            listed(sampled.into_iter())
        ));
    }
    let language = arguments.code.map(Language::from);
    session.print(&found, |out| match (language, found.pieces().next()) {
        (Some(language), _) => out.write_all(found.to_source(language).as_bytes()),
        (None, Some(piece)) if arguments.single_equation => describe_equation(&found, piece, out),
        _ => summarize(&found, out),
    })
}

/// The shapes whose bounds are not proven.
fn sampled_ids(found: &Approximation) -> Vec<u64> {
    let shapes = found.shapes().iter();
    shapes
        .filter(|shape| shape.sampled_deviation().is_some())
        .map(ImplicitShape::id)
        .collect()
}

/// The local coordinates are capitals, so that they are not taken for the model's.
fn describe_equation(
    found: &Approximation,
    piece: &Piece,
    out: &mut dyn Write,
) -> std::io::Result<()> {
    let p = piece.polynomial();
    let names = p.variables().iter().map(|name| name.to_uppercase());
    let local =
        Polynomial::new(names, p.terms().map(|(m, &c)| (m, c))).map_err(std::io::Error::other)?;
    writeln!(out, "{local} = 0")?;
    for (name, axis) in local.variables().iter().zip(piece.axes()) {
        writeln!(out, "# {name} = {axis:?} · (point - {:?})", piece.origin())?;
    }
    writeln!(
        out,
        "# degree {}, {} bound {}",
        p.degree(),
        if sampled_ids(found).is_empty() {
            "proven"
        } else {
            "estimated"
        },
        length(found, found.tolerance())
    )
}

/// Three digits, rounded up so that a bound stays one.
fn length(found: &Approximation, value: f64) -> String {
    let shown: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    let shown = if shown < value {
        shown + 10f64.powf(shown.log10().floor() - 2.0)
    } else {
        shown
    };
    format!("{shown:.2e} {}", found.unit().unwrap_or(""))
        .trim_end()
        .into()
}

fn tally<K: Ord + std::fmt::Display>(keys: impl Iterator<Item = K>) -> String {
    let mut counts = BTreeMap::new();
    keys.for_each(|key| *counts.entry(key).or_insert(0) += 1);
    let parts: Vec<_> = counts
        .iter()
        .map(|(key, count)| format!("{count} {key}"))
        .collect();
    if parts.is_empty() {
        "none".into()
    } else {
        parts.join(", ")
    }
}

fn summarize(found: &Approximation, out: &mut dyn Write) -> std::io::Result<()> {
    let degrees = found
        .pieces()
        .map(|piece| format!("of degree {}", piece.polynomial().degree()));
    let clear = found
        .pieces()
        .filter(|piece| piece.clearance() >= CLEAR * found.tolerance())
        .count();
    writeln!(
        out,
        "shapes       {} ({} skipped)",
        found.shapes().len(),
        found.skipped().len()
    )?;
    writeln!(
        out,
        "ids          {}",
        listed(found.shapes().iter().map(ImplicitShape::id))
    )?;
    writeln!(
        out,
        "primitives   {}",
        tally(
            found
                .shapes()
                .iter()
                .filter_map(|shape| Some(shape.primitive()?.name()))
        )
    )?;
    writeln!(
        out,
        "pieces       {}: {}",
        found.pieces().count(),
        tally(degrees)
    )?;
    writeln!(out, "tolerance    {}", length(found, found.tolerance()))?;
    let status = match sampled_ids(found) {
        ids if ids.is_empty() => "proven".into(),
        ids => format!("proven, but partly sampled on {}", listed(ids.into_iter())),
    };
    writeln!(
        out,
        "worst bound  {}, {status}",
        length(found, found.pieces().map(Piece::bound).fold(0.0, f64::max))
    )?;
    writeln!(
        out,
        "clearance    {CLEAR} tolerances or more on {clear} pieces"
    )
}
