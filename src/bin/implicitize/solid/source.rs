//! The model that a `solid` command takes.

use std::path::Path;

use implicitize::{Solid, SolidOptions};

use crate::files::{place, read_bytes};
use crate::session::{Failure, Session};

/// More skipped things than this are not listed.
const MOST_LISTED: usize = 10;

#[derive(clap::Args)]
pub struct Source {
    /// A STEP or IGES file, or a file of patches; - is standard input
    #[arg(value_name = "MODEL")]
    pub model: String,
}

impl Source {
    pub fn path(&self) -> &Path {
        Path::new(&self.model)
    }

    pub fn read(&self, session: &Session) -> Result<Solid, Failure> {
        read(&self.model, session)
    }
}

/// Reads a solid, and warns of what was skipped.
pub fn read(path: &str, session: &Session) -> Result<Solid, Failure> {
    let input = if path == "-" {
        read_bytes(path)?
    } else {
        Vec::new()
    };
    read_again(path, &input, session)
}

/// The same after the caller has read the file. Its `content` is used for standard input, which can
/// be read only once and has no folder.
pub fn read_again(path: &str, content: &[u8], session: &Session) -> Result<Solid, Failure> {
    let options = SolidOptions::new().progress(session.progress());
    let solid = if path == "-" {
        Solid::from_bytes_with(content, &options)
            .map_err(|error| Failure::from(error).at(place(path)))?
    } else {
        Solid::read_with(path, &options)?
    };
    for skipped in solid.skipped().iter().take(MOST_LISTED) {
        session.warn(format_args!(
            "{}: skipped {} {}: {}",
            place(path),
            skipped.entity,
            skipped.id,
            skipped.reason
        ));
    }
    if let Some(more @ 1..) = solid.skipped().len().checked_sub(MOST_LISTED) {
        session.warn(format_args!(
            "and {more} more, which solid info --json lists"
        ));
    }
    Ok(solid)
}

/// Warns that open bodies give no sign.
pub fn warn_if_open(solid: &Solid, session: &Session) {
    if let Err(error) = solid.check_closed() {
        session.warn(format_args!("{error}"));
    }
}

/// A unit's name with a space before it, or nothing.
pub fn suffix(unit: Option<&str>) -> String {
    unit.map_or_else(String::new, |unit| format!(" {unit}"))
}
