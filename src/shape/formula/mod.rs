//! Formulas: their parser, their form as rational functions, and their image modulo a prime.

pub(super) mod fraction;
pub(super) mod irrational;
pub(super) mod parametrization;
mod parser;
pub(super) mod reduced;
