//! Text to values and back.

mod formula;
mod model;
mod notation;
pub mod plot;
mod rows;
mod saved;
mod source;
pub(crate) mod text;

pub use rows::points_from_bytes;
pub use source::Language;
