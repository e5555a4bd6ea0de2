//! Text to values and back.

mod formula;
mod model;
mod notation;
pub mod plot;
mod rays;
mod saved;
mod source;
pub(crate) mod text;

pub use source::Language;
