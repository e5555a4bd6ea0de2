//! A shape's image modulo one prime: its dimension and degree, and its equation by kernels, plane
//! sections, resultants or moving planes. Nothing here has a threshold; an unlucky choice gives `None`.

mod branch;
pub(crate) mod check;
pub(crate) mod grading;
pub(crate) mod kernel;
mod map;
pub(crate) mod moving;
pub(crate) mod resultant;
pub(crate) mod sections;

pub(crate) use map::ReducedMap;
