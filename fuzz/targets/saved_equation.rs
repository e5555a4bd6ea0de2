//! A saved equation.

#![no_main]

implicitize_fuzz::target!(|bytes| implicitize_fuzz::saved_equation(bytes));
