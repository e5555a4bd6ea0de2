//! `implicitize locate`.

use implicitize::ndarray::Array2;
use implicitize::{Location, Side, points_from_bytes};
use serde::Serialize;

use crate::files::read_bytes;
use crate::model::{Source, is_curve};
use crate::numbers::{Point, point};
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// A point; give the option once for each
    #[arg(long, value_name = "X,Y[,Z]", value_parser = point, required_unless_present = "points")]
    point: Vec<Point>,
    /// The points, one to a line; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "point")]
    points: Option<String>,
}

#[derive(Serialize)]
struct Report {
    locations: Vec<Location>,
}

impl Arguments {
    fn points(&self, dimension: usize) -> Result<Array2<f64>, Failure> {
        if let Some(path) = &self.points {
            return points_from_bytes(&read_bytes(path)?, dimension)
                .map_err(|error| Failure::from(error).at(path));
        }
        if self
            .point
            .iter()
            .any(|Point(point)| point.len() != dimension)
        {
            return Err(Failure::input(format!(
                "--point: a point of this model needs {dimension} numbers"
            )));
        }
        Ok(Array2::from_shape_fn(
            (self.point.len(), dimension),
            |(row, axis)| self.point[row].0[axis],
        ))
    }
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let model = arguments.source.approximate(None, session)?;
    let is_plane = model.shapes().iter().all(is_curve);
    let report = Report {
        locations: model.locate_all(arguments.points(3 - usize::from(is_plane))?.view())?,
    };
    session.print(&report, |out| {
        (1..).zip(&report.locations).try_for_each(
            |(
                number,
                Location {
                    id,
                    distance,
                    side,
                    parameters,
                    ..
                },
            )| {
                let side = match side {
                    Side::Above => "above",
                    Side::Below => "below",
                    Side::On => "on",
                    _ => "on no known side of",
                };
                write!(
                    out,
                    "point {number}: {side} shape {id}, distance {distance}, parameters {}",
                    parameters[0]
                )?;
                if is_plane {
                    writeln!(out)
                } else {
                    writeln!(out, " {}", parameters[1])
                }
            },
        )
    })
}
