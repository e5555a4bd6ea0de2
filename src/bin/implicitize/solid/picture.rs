//! What `implicitize plot` does with a model that is trimmed and placed.

use implicitize::Solid;
use implicitize::plot::{self, Picture, Plane, PlotOptions};

use super::source::warn_if_open;
use crate::session::{Failure, Session};

/// The value of `--section`.
#[derive(Clone, Copy)]
pub enum Section {
    /// Across an axis, through the middle of the box.
    Middle(usize),
    At(Plane),
}

pub fn section(text: &str) -> implicitize::Result<Section> {
    match ["x", "y", "z"].iter().position(|&axis| axis == text.trim()) {
        Some(axis) => Ok(Section::Middle(axis)),
        None => text.parse().map(Section::At),
    }
}

impl Section {
    pub fn draw(
        self,
        solid: &Solid,
        options: &PlotOptions,
        session: &Session,
    ) -> Result<Picture<Vec<u8>>, Failure> {
        let plane = match self {
            Self::At(plane) => plane,
            Self::Middle(axis) => {
                let [low, high] = solid.bounds();
                let middle = [0, 1, 2].map(|k| low[k].midpoint(high[k]));
                Plane::through(middle, [0, 1, 2].map(|k| f64::from(k == axis)))?
            }
        };
        warn_if_open(solid, session);
        Ok(plot::section(solid, &plane, options)?)
    }
}
