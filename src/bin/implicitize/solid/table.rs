//! Answers as a file for other tools: plain ones as `.npy`, and all their fields as CSV.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::output;
use crate::session::{Failure, Session};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Npy,
    Csv,
}

/// A file that is known to be fit for writing.
pub struct Table<'a> {
    path: &'a Path,
    pub format: Format,
}

impl<'a> Table<'a> {
    pub fn new(path: &'a Option<PathBuf>, inputs: &[&Path]) -> Result<Option<Self>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let format = output::format(path, &[("npy", Format::Npy), ("csv", Format::Csv)])?;
        output::check(path, inputs.iter().copied())?;
        Ok(Some(Self { path, format }))
    }

    /// Writes the answers for `count` points or rays, and says so.
    pub fn write(
        &self,
        count: usize,
        unit: Option<&str>,
        session: &Session,
        fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<(), Failure> {
        output::write(self.path, fill)?;
        let name = self.path.to_string_lossy();
        let report = serde_json::json!({"unit": unit, "output": name, "count": count});
        let lengths = unit.map_or_else(String::new, |unit| format!(", with lengths in {unit}"));
        session.print(&report, |out| {
            writeln!(out, "wrote {count} answers to {name}{lengths}")
        })
    }
}

/// The names of the columns that [`place`] writes.
pub const PLACE: &str = "distance,x,y,z,nx,ny,nz,body,face";

/// The rest of a row of CSV, for a point of a face.
pub fn place(
    out: &mut dyn Write,
    distance: f64,
    [[x, y, z], [nx, ny, nz]]: [[f64; 3]; 2],
    body: usize,
    face: u64,
) -> std::io::Result<()> {
    writeln!(
        out,
        "{distance:?},{x:?},{y:?},{z:?},{nx:?},{ny:?},{nz:?},{body},{face}"
    )
}
