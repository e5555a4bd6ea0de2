//! `implicitize solid contains` and `distance`.

use std::path::{Path, PathBuf};

use implicitize::ndarray::Array1;
use implicitize::{Nearest, write_npy};
use serde::Serialize;

use super::source::{Source, Subject, suffix, warn_if_open, warn_of_bounds};
use super::table::{self, Format, Table};
use crate::points::Points;
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    points: Points,
    /// Write the answers to a file: .npy for the plain answers, .csv for all their fields
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    /// The file for the answers.
    fn table(&self) -> Result<Option<Table<'_>>, Failure> {
        let listed = self.points.path();
        if listed == Some("-") && self.source.model == "-" {
            return Err(Failure::input(
                "the points and the model cannot both be standard input",
            ));
        }
        Table::new(
            &self.output,
            &[self.source.path(), Path::new(listed.unwrap_or(""))],
        )
    }
}

pub fn contains(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let table = arguments.table()?;
    let solid = match arguments.source.read_either(session)? {
        Subject::Solid(solid) => solid,
        Subject::Field(field) => {
            warn_of_bounds(&field, session);
            let points = arguments.points.read(3, field.unit(), session)?;
            let inside = field.values(points.view())?.mapv(|value| value < 0.0);
            return report_sides(&inside, field.unit(), table, session);
        }
    };
    let points = arguments.points.read(3, solid.unit(), session)?;
    if !solid.bodies().any(|body| body.is_closed()) {
        solid.check_closed()?;
    }
    warn_if_open(&solid, session);
    report_sides(
        &solid.contains_all(points.view())?,
        solid.unit(),
        table,
        session,
    )
}

fn report_sides(
    inside: &Array1<bool>,
    unit: Option<&str>,
    table: Option<Table<'_>>,
    session: &Session,
) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct Report<'a> {
        unit: Option<&'a str>,
        inside: Option<&'a [bool]>,
    }
    if let Some(table) = table {
        return table.write(inside.len(), unit, session, |out| match table.format {
            Format::Npy => write_npy(inside.view(), out),
            Format::Csv => {
                writeln!(out, "inside")?;
                inside
                    .iter()
                    .try_for_each(|&inside| writeln!(out, "{}", u8::from(inside)))
            }
        });
    }
    session.print(
        &Report {
            unit,
            inside: inside.as_slice(),
        },
        |out| {
            (1..).zip(inside).try_for_each(|(number, &inside)| {
                writeln!(
                    out,
                    "point {number}: {}",
                    if inside { "inside" } else { "outside" }
                )
            })
        },
    )
}

pub fn distance(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct Report<'a> {
        unit: Option<&'a str>,
        nearest: &'a [Nearest],
    }
    let table = arguments.table()?;
    let solid = arguments.source.read(session)?;
    let points = arguments.points.read(3, solid.unit(), session)?;
    warn_if_open(&solid, session);
    let unit = solid.unit();
    if let Some(table) = table.as_ref().filter(|table| table.format == Format::Npy) {
        let distances = solid.distances(points.view())?;
        return table.write(distances.len(), unit, session, |out| {
            write_npy(distances.view(), out)
        });
    }
    let nearest = solid.nearest_all(points.view())?;
    if let Some(table) = table {
        return table.write(nearest.len(), unit, session, |out| {
            writeln!(out, "{}", table::PLACE)?;
            nearest.iter().try_for_each(|n| {
                table::place(out, n.distance, [n.point, n.normal], n.body, n.face)
            })
        });
    }
    session.print(&Report { unit, nearest: &nearest }, |out| {
        let unit = suffix(unit);
        (1..).zip(&nearest).try_for_each(|(number, Nearest { distance, point: [x, y, z], body, face, .. })| {
            writeln!(out, "point {number}: distance {distance:?}{unit}, to {x:?},{y:?},{z:?} on face {face} of body {body}")
        })
    })
}
