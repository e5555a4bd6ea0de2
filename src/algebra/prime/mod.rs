//! Prime fields, linear algebra and polynomials over them, and the way back to the integers.

pub(crate) mod echelon;
pub(crate) mod field;
pub(crate) mod gcd;
pub(crate) mod grid;
pub(crate) mod lift;
pub(crate) mod quotient;
pub(crate) mod reduced;
pub(crate) mod remainders;
pub(crate) mod root;
pub(crate) mod univariate;
pub(crate) mod vector;
