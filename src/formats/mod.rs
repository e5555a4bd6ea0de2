//! Text to values and back.

mod formula;
mod model;
mod notation;
mod saved;
mod source;
pub(crate) mod text;

pub use source::Language;
