//! Table 1 of Hoffmann (1990): three polynomial surfaces, by each way of eliminating the parameters.

use std::time::Duration;

use implicitize::num_bigint::BigInt;
use implicitize::{Elimination, Method, Options};

use crate::common::{Case, Result, Run};

/// Each dataset, with the printed seconds of the resultant, the lexicographic basis and basis conversion.
pub const PRINTED: [(&str, [&str; 3]); 3] = [
    ("hoffmann-quadratic", ["21", "22", "6"]),
    ("hoffmann-cubic", ["1e5", "out of memory", "315"]),
    ("bicubic", ["out of memory", "out of memory", "1e5"]),
];

/// Our runs on one surface.
pub struct Row {
    pub resultant: Run<BigInt>,
    pub lexicographic: Run<BigInt>,
    pub block: Run<BigInt>,
    pub conversion: Run<BigInt>,
    pub default: Run<BigInt>,
}

/// Runs every method, each for at most `cut_off`.
pub fn row(name: &str, cut_off: Duration) -> Result<Row> {
    let case = Case::read(name)?;
    let groebner = |order| {
        case.exactly(
            Options::new().method(Method::Groebner).elimination(order),
            cut_off,
        )
    };
    Ok(Row {
        resultant: case.exactly(Options::new().method(Method::Resultant), cut_off)?,
        lexicographic: groebner(Elimination::Lexicographic)?,
        block: groebner(Elimination::Block)?,
        conversion: groebner(Elimination::Conversion)?,
        default: case.exactly(Options::new(), cut_off)?,
    })
}
