//! Text to values and back.

mod formula;
mod model;
mod notation;
pub(crate) mod text;
