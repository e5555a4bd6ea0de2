//! Tables of points and rays.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::rows(bytes));
