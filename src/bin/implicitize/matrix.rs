//! `implicitize matrix`.

use std::io::Write;

use implicitize::Options;
use implicitize::moving::{Basis, Kind, Matrix, Representation};
use serde::Serialize;
use serde_json::Value;

use crate::files::read_model;
use crate::formulas::{FormulaText, or_model};
use crate::model::chosen_shape;
use crate::numbers::number;
use crate::session::{Failure, Session};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// All the moving lines or planes of a fixed degree
    Moving,
    /// Dixon's matrix, or Bézout's for a curve
    #[value(alias = "bezout")]
    Dixon,
}

#[derive(clap::Args)]
#[command(mut_arg("formulas", or_model))]
pub struct Arguments {
    #[command(flatten)]
    formulas: FormulaText,
    /// The Bézier curve or patch of the model, whose matrix is in the Bernstein basis [default: its only one]
    #[arg(long, value_name = "N", conflicts_with = "file")]
    id: Option<u64>,
    /// Which matrix
    #[arg(long, value_enum, ignore_case = true, default_value = "moving")]
    kind: Choice,
    /// Give integer entries
    #[arg(long)]
    exact: bool,
    /// Tell whether the rank drops at this point
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', value_parser = number, conflicts_with = "exact")]
    point: Vec<f64>,
    /// The largest singular value that counts as zero, for a matrix of norm at most 1
    #[arg(long, value_name = "T", default_value_t = 1e-10, requires = "point")]
    tolerance: f64,
}

#[derive(Serialize)]
struct Report {
    variables: Vec<String>,
    kind: Kind,
    basis: Basis,
    rows: Vec<Vec<u32>>,
    generic_rank: usize,
    extraneous_degree: Option<u32>,
    matrices: Vec<Vec<Vec<Value>>>,
    #[serde(flatten)]
    rounding: Option<Rounding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<Membership>,
}

#[derive(Serialize)]
struct Rounding {
    scale: f64,
    residual: f64,
    generic_gap: f64,
}

#[derive(Serialize)]
struct Membership {
    rank_drops: bool,
    gap: f64,
    tolerance: f64,
}

impl Report {
    fn new<C>(matrix: &Matrix<C>, kind: Kind, entry: impl Fn(&C) -> Value) -> Self {
        let parts = matrix.parts();
        let matrices = parts.outer_iter().map(|part| {
            part.outer_iter()
                .map(|row| row.iter().map(&entry).collect())
                .collect()
        });
        Self {
            variables: matrix.variables().to_vec(),
            kind,
            basis: matrix.basis(),
            rows: matrix.rows().map(<[_]>::to_vec).collect(),
            generic_rank: matrix.generic_rank(),
            extraneous_degree: matrix.extraneous_degree(),
            matrices: matrices.collect(),
            rounding: None,
            point: None,
        }
    }

    fn describe(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let (rows, columns) = (self.rows.len(), self.matrices[0][0].len());
        writeln!(
            out,
            "{rows} × {columns}, of generic rank {}",
            self.generic_rank
        )?;
        if let Some(Membership {
            rank_drops,
            gap,
            tolerance,
        }) = self.point
        {
            let verdict = if rank_drops { "drops" } else { "does not drop" };
            return writeln!(
                out,
                "the rank {verdict} at the point: gap {gap:.1e}, tolerance {tolerance:e}"
            );
        }
        let text = |entry: &Value| {
            entry
                .as_str()
                .map_or_else(|| entry.to_string(), String::from)
        };
        let width = self
            .matrices
            .iter()
            .flatten()
            .flatten()
            .map(|entry| text(entry).len())
            .max()
            .unwrap_or(0);
        for (name, part) in std::iter::once("1")
            .chain(self.variables.iter().map(String::as_str))
            .zip(&self.matrices)
        {
            writeln!(out, "\n{name} times")?;
            for row in part {
                row.iter().map(text).try_for_each(|entry| {
                    write!(out, "{}{entry}", " ".repeat(width + 2 - entry.len()))
                })?;
                writeln!(out)?;
            }
        }
        Ok(())
    }
}

fn of_model(
    path: &str,
    id: Option<u64>,
    kind: Kind,
    options: &Options,
) -> Result<Representation, Failure> {
    let model = read_model(path)?;
    let id = chosen_shape(&model, id)?;
    match (model.curve(id), model.surface(id)) {
        (Some(curve), _) => Ok(curve.matrix(kind, options)?),
        (_, Some(surface)) => Ok(surface.matrix(kind, options)?),
        _ => Err(Failure::input(format!(
            "--id: the shape {id} is unbounded, so it is no Bézier patch"
        ))),
    }
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let Arguments {
        formulas,
        point,
        tolerance,
        ..
    } = arguments;
    let kind = match arguments.kind {
        Choice::Moving => Kind::Moving,
        Choice::Dixon => Kind::Dixon,
    };
    let (options, model) = (&session.options(), formulas.model_path(arguments.id)?);
    if let Some(path) = model.filter(|_| arguments.exact) {
        return Err(Failure::input(format!(
            "--exact is for formulas, and {path} is a model"
        )));
    }
    let report = if arguments.exact {
        Report::new(
            &formulas.read(session)?.matrix_exact(kind, options)?,
            kind,
            |entry| entry.to_string().into(),
        )
    } else {
        let found = match model {
            Some(path) => of_model(path, arguments.id, kind, options)?,
            None => formulas.read(session)?.matrix(kind, options)?,
        };
        let mut report = Report::new(found.matrix(), kind, |&entry| entry.into());
        report.rounding = Some(Rounding {
            scale: found.scale(),
            residual: found.residual(),
            generic_gap: found.generic_gap(),
        });
        if !point.is_empty() {
            let rank_drops = found.contains(point, *tolerance)?;
            report.point = Some(Membership {
                rank_drops,
                gap: found.gap(point)?,
                tolerance: *tolerance,
            });
        }
        report
    };
    if let Some(degree @ 1..) = report.extraneous_degree {
        session.warn(format_args!(
            "base points make the rank drop on another surface too, of degree {degree}"
        ));
    }
    session.print(&report, |out| report.describe(out))
}
