//! From an implicit equation back to formulas.
