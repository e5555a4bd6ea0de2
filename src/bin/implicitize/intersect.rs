//! `implicitize intersect`.

use std::collections::BTreeSet;
use std::io::Write;

use implicitize::{Hit, ImplicitShape, Ray};
use rayon::prelude::*;

use crate::crossings;
use crate::files::read_bytes;
use crate::model::{Source, is_curve};
use crate::session::{Failure, Session};

/// Rays are cast and written in batches, which bounds the memory, and each thread takes runs of a batch.
const BATCH: usize = 1 << 16;
const RUN: usize = 1 << 10;

/// The arguments that have no meaning with a curve.
const FOR_RAYS: [&str; 5] = ["first", "domain", "tolerance", "max_degree", "max_pieces"];

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("probe").args(["rays", "curve"]).required(true))]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The rays, one to a line: ox oy oz dx dy dz; - is standard input
    #[arg(long, value_name = "FILE")]
    rays: Option<String>,
    /// In place of rays, a curve: formulas in one argument, or SVG path data. MODEL is then such a curve too, or the formulas of a surface
    #[arg(long, value_name = "CURVE", conflicts_with_all = FOR_RAYS)]
    curve: Option<String>,
    /// Give only the nearest hit of each ray
    #[arg(long)]
    first: bool,
}

fn write_hits(
    out: &mut Vec<u8>,
    index: usize,
    hits: &[Hit],
    curves: &BTreeSet<u64>,
    json: bool,
) -> std::io::Result<()> {
    if json {
        out.extend((index > 0).then_some(b','));
        return Ok(serde_json::to_writer(out, hits)?);
    }
    if hits.is_empty() {
        writeln!(out, "ray {}: no hit", index + 1)?;
    }
    hits.iter().try_for_each(
        |Hit {
             id,
             distance,
             parameters: [u, v],
             ..
         }| {
            write!(
                out,
                "ray {}: shape {id}, distance {distance}, parameters {u}",
                index + 1
            )?;
            if curves.contains(id) {
                writeln!(out)
            } else {
                writeln!(out, " {v}")
            }
        },
    )
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    if let Some(curve) = &arguments.curve {
        return crossings::run(curve, &arguments.source.input, session);
    }
    let path = arguments.rays.as_deref().unwrap_or_default();
    let content = read_bytes(path)?;
    let model = arguments.source.untrimmed("solid intersect", session)?;
    let rays = crate::points::rays(path, &content, model.unit(), session)?;
    let curves = model
        .shapes()
        .iter()
        .filter(|shape| is_curve(shape))
        .map(ImplicitShape::id)
        .collect();
    let cast = |ray: &Ray| {
        if arguments.first {
            model.first_hit(ray).into_iter().collect()
        } else {
            model.intersect(ray)
        }
    };
    let text = |start: usize| {
        let mut text = Vec::new();
        (start..rays.len().min(start + RUN))
            .try_for_each(|index| {
                write_hits(&mut text, index, &cast(&rays[index]), &curves, session.json)
            })
            .map(|()| text)
    };
    session.write(|out| {
        let [open, close] = if session.json {
            ["{\"hits\":[", "]}\n"]
        } else {
            ["", ""]
        };
        out.write_all(open.as_bytes())?;
        for first in (0..rays.len()).step_by(BATCH) {
            let runs: Vec<_> = (first..rays.len().min(first + BATCH))
                .into_par_iter()
                .step_by(RUN)
                .map(text)
                .collect();
            runs.into_iter().try_for_each(|run| out.write_all(&run?))?;
        }
        out.write_all(close.as_bytes())
    })
}
