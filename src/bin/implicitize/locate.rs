//! `implicitize locate`.

use implicitize::{Location, Side};
use serde::Serialize;

use crate::model::{Source, is_curve};
use crate::points::Points;
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    points: Points,
}

#[derive(Serialize)]
struct Report {
    locations: Vec<Location>,
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let model = arguments.source.untrimmed("solid distance", session)?;
    let is_plane = model.shapes().iter().all(is_curve);
    let points = (arguments.points).read(3 - usize::from(is_plane), model.unit(), session)?;
    let report = Report {
        locations: model.locate_all(points.view())?,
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
