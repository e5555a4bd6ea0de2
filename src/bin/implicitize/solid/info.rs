//! `implicitize solid info`.

use std::io::Write;

use implicitize::{Body, Skipped};
use serde::Serialize;

use super::source::{Source, suffix, warn_if_open};
use crate::session::{Failure, Session};

/// The text lists this many bodies. JSON has all.
const MOST_LISTED: usize = 30;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
}

/// What is told of the whole and of each body alike.
#[derive(Serialize)]
struct Measures {
    closed: bool,
    #[serde(rename = "box")]
    bounds: [[f64; 3]; 2],
    area: f64,
    volume: Option<f64>,
    gap: f64,
}

#[derive(Serialize)]
struct BodyReport<'a> {
    name: &'a str,
    faces: usize,
    #[serde(flatten)]
    measures: Measures,
    free_edges: Vec<[[f64; 3]; 3]>,
}

#[derive(Serialize)]
struct Report<'a> {
    unit: Option<&'a str>,
    #[serde(flatten)]
    measures: Measures,
    bodies: Vec<BodyReport<'a>>,
    skipped: &'a [Skipped],
}

fn body_report(body: Body<'_>) -> BodyReport<'_> {
    BodyReport {
        name: body.name(),
        faces: body.faces().len(),
        measures: Measures {
            closed: body.is_closed(),
            bounds: body.bounds(),
            area: body.area(),
            volume: body.volume(),
            gap: body.gap(),
        },
        free_edges: body.free_edges(),
    }
}

/// A number to the seventh digit of `scale`, which is as far as boxes and quadrature are good.
fn rounded(value: f64, scale: f64) -> f64 {
    let decimals = 6 - scale.abs().max(f64::MIN_POSITIVE).log10().floor() as i32;
    let text = format!(
        "{}e{}",
        (value * 10f64.powi(decimals)).round() + 0.0,
        -decimals
    );
    text.parse().unwrap_or(value)
}

fn describe(report: &Report<'_>, size: f64, out: &mut dyn Write) -> std::io::Result<()> {
    let Measures {
        closed,
        bounds,
        area,
        volume,
        gap,
    } = report.measures;
    let unit = suffix(report.unit);
    let power = |value: f64, power: u32| match report.unit {
        Some(unit) => format!("{} {unit}^{power}", rounded(value, value)),
        None => rounded(value, value).to_string(),
    };
    let [low, high] = bounds.map(|corner| corner.map(|x| rounded(x, size).to_string()).join(","));
    writeln!(out, "closed   {}", if closed { "yes" } else { "no" })?;
    writeln!(out, "box      {low} to {high}{unit}")?;
    writeln!(out, "area     {}", power(area, 2))?;
    writeln!(
        out,
        "volume   {}",
        volume.map_or("none".into(), |volume| power(volume, 3))
    )?;
    writeln!(out, "gap      {gap:.1e}{unit}")?;
    writeln!(out, "bodies   {}", report.bodies.len())?;
    for (
        index,
        BodyReport {
            name,
            faces,
            measures,
            free_edges,
        },
    ) in report.bodies.iter().enumerate().take(MOST_LISTED)
    {
        let name = if name.is_empty() {
            String::new()
        } else {
            format!(" {name:?}")
        };
        let state = match measures.volume {
            Some(volume) => format!("volume {}", power(volume, 3)),
            None => format!("open, free edges {}", free_edges.len()),
        };
        writeln!(
            out,
            "  {index}{name}: faces {faces}, area {}, {state}",
            power(measures.area, 2)
        )?;
    }
    match report.bodies.len().checked_sub(MOST_LISTED) {
        Some(more @ 1..) => writeln!(out, "  and {more} more, which --json lists"),
        _ => Ok(()),
    }
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let solid = arguments.source.read(session)?;
    warn_if_open(&solid, session);
    let report = Report {
        unit: solid.unit(),
        measures: Measures {
            closed: solid.is_closed(),
            bounds: solid.bounds(),
            area: solid.area(),
            volume: solid.volume(),
            gap: solid.gap(),
        },
        bodies: solid.bodies().map(body_report).collect(),
        skipped: solid.skipped(),
    };
    session.print(&report, |out| describe(&report, solid.size(), out))
}
