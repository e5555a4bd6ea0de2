//! The other questions about formulas: ideals, base points, moving varieties, preimages, and the way back from an
//! equation.

pub mod analysis;
pub(crate) mod crossing;
pub(crate) mod ideal;
pub mod moving;
pub(crate) mod parametrize;
pub(crate) mod preimage;
