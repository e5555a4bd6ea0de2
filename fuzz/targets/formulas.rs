//! Formulas, as they are typed.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::formulas(bytes));
