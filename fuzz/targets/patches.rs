//! Lists of patches: `.bpt`, Newell's and geomdl's.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::model(bytes));
