//! A saved approximation.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::saved_approximation(bytes));
