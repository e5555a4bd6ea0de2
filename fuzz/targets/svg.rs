//! SVG documents and path data.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::model(bytes));
