//! Lattices, polytopes and their triangulations, in exact arithmetic.

pub(crate) mod basis;
pub(crate) mod polytope;
pub(crate) mod triangulation;
