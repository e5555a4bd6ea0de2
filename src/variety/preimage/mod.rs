//! Questions put to formulas: inversion, and where curves meet curves and surfaces.

mod chart;
mod formula;
mod intersect;
mod invert;
mod offset;
mod seeds;

pub use formula::InversionFormula;
pub use intersect::{Contact, Intersection, Intersections};
pub use invert::Preimages;
