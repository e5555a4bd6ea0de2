//! An equation, as it is typed.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::polynomial(bytes));
