//! CAD files to implicit pieces, and the questions that are put to them.

pub(crate) mod approximate;
pub(crate) mod file;
pub(crate) mod query;
pub(crate) mod read;
pub(crate) mod write;
