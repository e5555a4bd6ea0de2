//! Questions put to formulas: inversion, and where curves meet curves and surfaces.

mod chart;
mod formula;
mod intersect;
mod invert;
mod offset;
mod ranges;
mod seeds;

pub use formula::InversionFormula;
pub(crate) use intersect::on_curve;
pub use intersect::{Contact, Intersection, Intersections};
pub use invert::Preimages;
pub(crate) use seeds::velocity;
