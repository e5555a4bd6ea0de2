//! Algebraic numbers: factoring over the rationals, and arithmetic in number fields.
