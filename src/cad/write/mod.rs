//! Results as saved files, as arrays and as source code.

pub(crate) mod arrays;
pub(crate) mod saved;
pub(crate) mod source;
