//! A saved field.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::saved_field(bytes));
