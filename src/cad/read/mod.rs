//! CAD files to models. The format is told by the content.

mod allowance;
mod assembly;
mod conic;
mod curves;
mod edges;
mod fit;
mod folder;
mod frame;
mod iges;
pub(crate) mod npy;
mod offset;
mod region;
mod rows;
mod simple;
mod step;
mod surface;
#[cfg(test)]
mod tests;
mod tree;

use std::path::Path;

use crate::error::{Error, Result};
use crate::shape::Model;
use crate::text;
pub(crate) use assembly::assembly;
pub use rows::points_from_bytes;
pub(crate) use simple::path_segments;

impl Model {
    /// Reads a STEP, IGES, `.bpt`, Newell, geomdl JSON, free-form OBJ or SVG file.
    ///
    /// The format is told by the content. A surface that is unsound or of a kind that is not handled is listed
    /// under [`Model::skipped`], and the rest are read.
    ///
    /// # Errors
    /// If the file cannot be read, is in none of these formats, is cut short or holds no geometry. The message
    /// names the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&text::read(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads the content of a file, as [`Model::read`] does.
    ///
    /// # Errors
    /// If the content is in no known format, is cut short or holds no geometry.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_text(&text::decode(bytes))
    }

    pub(crate) fn from_text(text: &str) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(Error::input("the file is empty"));
        }
        let model = step::read(text).or_else(|| iges::read(text)).or_else(|| simple::read(text)).ok_or_else(|| {
            Error::input(
                "unknown format; the formats are STEP, IGES, .bpt, Newell's patches, geomdl JSON, free-form OBJ and SVG",
            )
        })??;
        if model.shapes.is_empty() && model.skipped.is_empty() {
            return Err(Error::input(
                "the file holds no shape: no surface and no plane curve was found",
            ));
        }
        Ok(model)
    }
}
