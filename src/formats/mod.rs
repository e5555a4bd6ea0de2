//! Text to values and back.

mod formula;
mod notation;
pub(crate) mod text;
