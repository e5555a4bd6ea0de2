//! The other questions about formulas, through the public API and the command line.

mod analysis;
mod crossings;
mod ideals;
mod inversion;
mod moving;
mod parametrize;
