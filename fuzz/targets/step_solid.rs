//! The faces and placements of a STEP file.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::solid(bytes));
