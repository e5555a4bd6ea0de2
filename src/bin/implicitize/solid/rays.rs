//! `implicitize solid intersect`.

use std::io::Write;
use std::path::{Path, PathBuf};

use implicitize::ndarray::{Array1, Array2};
use implicitize::{SolidHit, write_npy};
use serde::Serialize;

use super::source::{Source, suffix};
use super::table::{self, Format, Table};
use crate::files::read_bytes;
use crate::points::rays;
use crate::session::{Failure, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The rays, one to a line as ox oy oz dx dy dz, or as a .npy array; - is standard input
    #[arg(long, value_name = "FILE")]
    rays: String,
    /// Give only the nearest hit of each ray
    #[arg(long)]
    first: bool,
    /// Write the hits to a file: .npy for their distances, with inf for none, .csv for all their
    /// fields
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Report<'a> {
    unit: Option<&'a str>,
    hits: &'a [&'a [SolidHit]],
}

fn write_distances(hits: &[&[SolidHit]], first: bool, out: &mut dyn Write) -> std::io::Result<()> {
    let distance = |ray: usize, index: usize| {
        hits[ray]
            .get(index)
            .map_or(f64::INFINITY, |hit| hit.distance)
    };
    if first {
        return write_npy(
            Array1::from_shape_fn(hits.len(), |ray| distance(ray, 0)).view(),
            out,
        );
    }
    let most = hits.iter().map(|hits| hits.len()).max().unwrap_or(0);
    write_npy(
        Array2::from_shape_fn((hits.len(), most), |(ray, index)| distance(ray, index)).view(),
        out,
    )
}

fn write_rows(hits: &[&[SolidHit]], out: &mut dyn Write) -> std::io::Result<()> {
    writeln!(out, "ray,{}", table::PLACE)?;
    for (ray, hits) in hits.iter().enumerate() {
        for hit in *hits {
            write!(out, "{ray},")?;
            table::place(
                out,
                hit.distance,
                [hit.point, hit.normal],
                hit.body,
                hit.face,
            )?;
        }
    }
    Ok(())
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let Arguments {
        source,
        rays: listed,
        first,
        output,
    } = arguments;
    if listed == "-" && source.model == "-" {
        return Err(Failure::input(
            "the rays and the model cannot both be standard input",
        ));
    }
    let table = Table::new(output, &[source.path(), Path::new(listed)])?;
    let (content, solid) = (read_bytes(listed)?, source.read(session)?);
    let rays = rays(listed, &content, solid.unit(), session)?;
    let (firsts, all);
    let hits: Vec<&[SolidHit]> = if *first {
        firsts = solid.first_hits(&rays)?;
        firsts.iter().map(Option::as_slice).collect()
    } else {
        all = solid.intersect_all(&rays)?;
        all.iter().map(Vec::as_slice).collect()
    };

    let unit = solid.unit();
    if let Some(table) = table {
        return table.write(hits.len(), unit, session, |out| match table.format {
            Format::Npy => write_distances(&hits, *first, out),
            Format::Csv => write_rows(&hits, out),
        });
    }
    session.print(&Report { unit, hits: &hits }, |out| {
        let unit = suffix(unit);
        for (number, hits) in (1..).zip(&hits) {
            if hits.is_empty() {
                writeln!(out, "ray {number}: no hit")?;
            }
            for SolidHit { distance, point: [x, y, z], body, face, .. } in *hits {
                writeln!(out, "ray {number}: distance {distance:?}{unit}, at {x:?},{y:?},{z:?} on face {face} of body {body}")?;
            }
        }
        Ok(())
    })
}
