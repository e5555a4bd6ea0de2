//! Algebraic numbers: factoring over the integers, exact arithmetic in number fields, their complex
//! embeddings, and the common zeros of polynomials in two variables.

mod embedding;
mod factor;
mod number;
mod projection;
mod solve;

pub(crate) use embedding::Embeddings;
pub(crate) use number::{Algebraic, NumberField, divide, gcd, integer_forms};
pub(crate) use projection::projections;
pub(crate) use solve::{Solution, solve};
