//! The other questions about formulas, through the public API and the command line.

mod analysis;
mod ideals;
mod inversion;
mod moving;
mod parametrize;
