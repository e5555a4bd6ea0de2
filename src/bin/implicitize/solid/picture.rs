//! What `implicitize plot` does with a model that is trimmed and placed.

use implicitize::plot::{self, Picture, Plane, PlotOptions};

use super::source::{Subject, warn_if_open, warn_of_bounds};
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
        subject: &Subject,
        options: &PlotOptions,
        session: &Session,
    ) -> Result<Picture<Vec<u8>>, Failure> {
        let plane = match self {
            Self::At(plane) => plane,
            Self::Middle(axis) => {
                let [low, high] = subject.bounds();
                let middle = [0, 1, 2].map(|k| low[k].midpoint(high[k]));
                Plane::through(middle, [0, 1, 2].map(|k| f64::from(k == axis)))?
            }
        };
        Ok(match subject {
            Subject::Solid(solid) => {
                warn_if_open(solid, session);
                plot::section(solid, &plane, options)?
            }
            Subject::Field(field) => {
                warn_of_bounds(field, session);
                plot::field_section(field, &plane, options)?
            }
        })
    }
}
