//! Arithmetic that knows no geometry: prime fields and their vector kernels, double-double numbers,
//! polynomials, interpolation, lifting from primes, and lattice polytopes.

mod batch;
pub(crate) mod bernstein;
pub(crate) mod determinant;
pub(crate) mod double;
pub(crate) mod echelon;
pub(crate) mod eliminant;
pub(crate) mod extension;
pub(crate) mod field;
pub(crate) mod gcd;
pub(crate) mod grid;
pub(crate) mod least_squares;
pub(crate) mod lift;
pub(crate) mod pencil;
pub(crate) mod poly;
pub(crate) mod polynomial;
pub(crate) mod polytope;
pub(crate) mod reduced;
mod remainders;
pub(crate) mod root;
pub(crate) mod scaled;
pub(crate) mod triangulation;
pub(crate) mod univariate;
pub(crate) mod vector;
