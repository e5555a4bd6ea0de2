//! Approximation of models: what is proven holds at every sample, and the result can be queried,
//! saved, drawn and compiled. The slow sweeps run with `--ignored`.

mod accessors;
mod bounds;
mod coils;
#[cfg(feature = "cli")]
mod command_line;
mod laws;
mod limits;
mod pictures;
mod primitives;
mod rays;
mod results;
mod shapes;
mod source;
mod spans;
#[path = "../common/tools.rs"]
mod tools;
