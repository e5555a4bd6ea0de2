//! Questions put to formulas: inversion, and where curves meet curves and surfaces.
