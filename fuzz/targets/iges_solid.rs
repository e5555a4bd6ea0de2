//! The faces and placements of an IGES file.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::solid(&implicitize_fuzz::iges(bytes)));
