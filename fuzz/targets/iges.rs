//! The surfaces of an IGES file.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::model(&implicitize_fuzz::iges(bytes)));
