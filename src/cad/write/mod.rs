//! Results as saved files and as source code.

pub(crate) mod saved;
pub(crate) mod source;
