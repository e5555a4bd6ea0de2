//! The arguments of every command that takes a model.

use std::io::Read;

use implicitize::{Approximation, ApproximationOptions, Model};

use crate::formulas::from_arguments;
use crate::session::{Failure, Session};

/// More skipped entities than this are only counted in the warning.
const MOST_WARNINGS: usize = 10;

#[derive(clap::Args)]
pub struct Source {
    /// A STEP, IGES, .bpt, Newell, geomdl, OBJ or SVG file (- is standard input), or formulas with --domain
    #[arg(value_name = "MODEL", required = true)]
    input: Vec<String>,
    /// Take MODEL as rational formulas over this box, one range for each parameter: 0:1,-2:2
    #[arg(long, value_name = "RANGES", value_delimiter = ',', value_parser = range)]
    domain: Vec<[f64; 2]>,
    #[command(flatten)]
    pieces: Pieces,
}

/// How a model is cut into pieces.
#[derive(clap::Args, Default, PartialEq)]
pub struct Pieces {
    /// The distance that no bound may exceed, in the file's unit or with one: 0.01mm [default: 1e-5 of the size]
    #[arg(long, value_name = "T")]
    tolerance: Option<String>,
    /// The highest degree of a piece, from 1 to 8 [default: 4]
    #[arg(long, value_name = "D")]
    max_degree: Option<u32>,
    /// Refuse a job that takes more pieces than this [default: 1000000]
    #[arg(long, value_name = "N")]
    max_pieces: Option<usize>,
}

pub fn range(text: &str) -> Result<[f64; 2], String> {
    let ends = text
        .split_once("..")
        .or(text.split_once(':'))
        .map(|(low, high)| [low, high].map(|end| end.trim().parse::<f64>().ok()));
    match ends {
        Some([Some(low), Some(high)]) if low < high && (high - low).is_finite() => Ok([low, high]),
        _ => Err("a range is two rising numbers, such as 0:1".into()),
    }
}

/// The contents of a file, or of standard input for `-`.
pub fn read_bytes(path: &str) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if path == "-" { std::io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    read.map_err(|error| {
        Failure::input(format!("cannot read {}: {error}", if path == "-" { "standard input" } else { path }))
    })
}

/// The model in a file, or on standard input for `-`.
pub fn read_model(path: &str) -> Result<Model, Failure> {
    Ok(if path == "-" { Model::from_bytes(&read_bytes(path)?)? } else { Model::read(path)? })
}

/// Fails unless the model has a shape with this id, and says why if the reader skipped it.
pub fn require_shape(model: &Model, id: u64) -> Result<(), Failure> {
    if model.ids().any(|known| known == id) {
        return Ok(());
    }
    Err(Failure::input(match model.skipped().iter().find(|skipped| skipped.id == id) {
        Some(skipped) => format!("--id: {} {id} cannot be used: {}", skipped.entity, skipped.reason),
        None => format!("--id: the model has no shape with the id {id}"),
    }))
}

impl Source {
    /// Reads the model, and does [`Pieces::approximate`].
    pub fn approximate(&self, options: ApproximationOptions, session: &Session) -> Result<Approximation, Failure> {
        let (model, name) = match (&self.input[..], self.domain.is_empty()) {
            ([path], true) => (read_model(path)?, path.as_str()),
            (_, true) => return Err(Failure::input("a model is one file; formulas need --domain")),
            (formulas, false) => {
                (Model::from_parametrization(&from_arguments(formulas, &[])?, &self.domain)?, "the formulas")
            }
        };
        self.pieces.approximate(&model, name, options, session)
    }
}

impl Pieces {
    /// Approximates the model, and warns of what was skipped. It is an error if everything was.
    pub fn approximate(
        &self,
        model: &Model,
        name: &str,
        options: ApproximationOptions,
        session: &Session,
    ) -> Result<Approximation, Failure> {
        let mut options = options.progress(session.progress());
        if let Some(degree) = self.max_degree {
            options = options.max_degree(degree);
        }
        if let Some(limit) = self.max_pieces {
            options = options.max_pieces(limit);
        }
        if let Some(text) = &self.tolerance {
            options = options.tolerance(model.length(text)?);
        }
        let found = model.approximate_with(&options)?;
        for skipped in found.skipped().iter().take(MOST_WARNINGS) {
            session.warn(format_args!("{name}: skipped {} {}: {}", skipped.entity, skipped.id, skipped.reason));
        }
        if let Some(more @ 1..) = found.skipped().len().checked_sub(MOST_WARNINGS) {
            session.warn(format_args!("and {more} more, which approximate --json lists"));
        }
        match found.skipped().first().filter(|_| found.shapes().is_empty()) {
            Some(first) => Err(Failure::input(format!(
                "{name}: no shape in it could be used; {} {}: {}",
                first.entity, first.id, first.reason
            ))),
            None => Ok(found),
        }
    }
}
