//! The arguments of every command that takes a model.

use std::io::Read;

use implicitize::{Approximation, ApproximationOptions, Model, Parametrization};

use crate::session::{Failure, Session};

/// More skipped entities than this are only counted in the warning.
const MOST_WARNINGS: usize = 10;

#[derive(clap::Args)]
pub struct Source {
    /// A STEP, IGES, .bpt, Newell, geomdl, OBJ or SVG file (- is standard input), or formulas with --domain
    #[arg(value_name = "MODEL", required = true)]
    pub input: Vec<String>,
    /// Take MODEL as rational formulas over this box, one range for each parameter: 0:1,-2:2
    #[arg(long, value_name = "RANGES", value_delimiter = ',', value_parser = range)]
    pub domain: Vec<[f64; 2]>,
    /// The distance that no bound may exceed, in the file's unit or with one: 0.01mm [default: 1e-5 of the size]
    #[arg(long, value_name = "T")]
    tolerance: Option<String>,
    /// The highest degree of a piece, from 1 to 8
    #[arg(long, value_name = "D", default_value_t = 4)]
    max_degree: u32,
    /// Refuse a job that takes more pieces than this
    #[arg(long, value_name = "N", default_value_t = ApproximationOptions::MAX_PIECES)]
    max_pieces: usize,
}

fn range(text: &str) -> Result<[f64; 2], String> {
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

/// The model in the one file that `arguments` must name.
pub fn read_model(arguments: &[String]) -> Result<Model, Failure> {
    match arguments {
        [path] if path == "-" => Ok(Model::from_bytes(&read_bytes(path)?)?),
        [path] => Ok(Model::read(path)?),
        _ => Err(Failure::input("a model is one file; formulas need --domain")),
    }
}

impl Source {
    pub fn read(&self) -> Result<Model, Failure> {
        if self.domain.is_empty() {
            return read_model(&self.input);
        }
        Ok(Model::from_parametrization(&Parametrization::from_formulas(&self.input, &[])?, &self.domain)?)
    }

    /// Reads and approximates the model, and warns of what was skipped. It is an error if everything was.
    pub fn approximate(&self, options: ApproximationOptions, session: &Session) -> Result<Approximation, Failure> {
        let model = self.read()?;
        let mut options = options.max_degree(self.max_degree).max_pieces(self.max_pieces).progress(session.progress());
        if let Some(text) = &self.tolerance {
            options = options.tolerance(model.length(text)?);
        }
        let found = model.approximate_with(&options)?;
        for skipped in found.skipped().iter().take(MOST_WARNINGS) {
            session
                .warn(format_args!("{}: skipped {} {}: {}", self.input[0], skipped.entity, skipped.id, skipped.reason));
        }
        if let Some(more @ 1..) = found.skipped().len().checked_sub(MOST_WARNINGS) {
            session.warn(format_args!("and {more} more, which approximate --json lists"));
        }
        match found.skipped().first().filter(|_| found.shapes().is_empty()) {
            Some(first) => Err(Failure::input(format!(
                "{}: no shape in it could be used; {} {}: {}",
                self.input[0], first.entity, first.id, first.reason
            ))),
            None => Ok(found),
        }
    }
}
