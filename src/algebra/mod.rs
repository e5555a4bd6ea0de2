//! Polynomials and their notation, and the arithmetic under them. Nothing here knows any geometry.

pub(crate) mod cyclotomic;
pub(crate) mod extension;
pub(crate) mod float;
pub(crate) mod lattice;
pub(crate) mod named;
pub(crate) mod notation;
pub(crate) mod prime;
pub(crate) mod sparse;
