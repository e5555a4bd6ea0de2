//! Approximation of models: what is proven holds at every sample, and the result can be queried, saved and
//! compiled. The slow sweeps run with `--ignored`.

mod bounds;
#[cfg(feature = "cli")]
mod command_line;
mod laws;
mod limits;
mod primitives;
mod results;
mod shapes;
mod source;
