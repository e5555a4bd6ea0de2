//! Figures III and IV of Manocha and Canny (1990). They give only the form of each surface, so every input
//! is a stand-in of that form.

use std::time::Duration;

use implicitize::analysis::Reading;
use implicitize::num_bigint::BigInt;
use implicitize::{Method, Options};

use crate::common::{Case, Result, Run};

/// A row of a figure, and the dataset that stands in for its surface.
pub struct Printed {
    pub form: &'static str,
    pub stand_in: &'static str,
    reading: Reading,
    pub base_points: u64,
    pub degree: u32,
    /// The paper's M: how many monomials it interpolates.
    pub monomials: usize,
    /// Seconds for one prime, on a Sun-4 and on an IBM RS/6000.
    pub seconds: [u32; 2],
}

const fn printed(
    (form, reading): (&'static str, Reading),
    stand_in: &'static str,
    base_points: u64,
    degree: u32,
    monomials: usize,
    seconds: [u32; 2],
) -> Printed {
    Printed {
        form,
        stand_in,
        reading,
        base_points,
        degree,
        monomials,
        seconds,
    }
}

/// Surfaces without base points.
pub const FIGURE_III: [Printed; 5] = [
    printed(
        ("s^2 + t^2", Reading::Triangular),
        "triangular-2",
        0,
        4,
        10,
        [1, 1],
    ),
    printed(
        ("s^3 + t^3", Reading::Triangular),
        "triangular-3",
        0,
        9,
        220,
        [6, 3],
    ),
    printed(
        ("s^2 t^2", Reading::Tensor),
        "tensor-2x2",
        0,
        8,
        165,
        [4, 2],
    ),
    printed(
        ("s^3 t^3", Reading::Tensor),
        "tensor-3x3",
        0,
        18,
        1330,
        [100, 23],
    ),
    printed(
        ("s^3 t^4", Reading::Tensor),
        "tensor-3x4",
        0,
        24,
        2925,
        [430, 118],
    ),
];

/// Surfaces with base points.
pub const FIGURE_IV: [Printed; 5] = [
    printed(
        ("s^2 + t^2", Reading::Triangular),
        "sphere-base-points",
        2,
        2,
        74,
        [2, 1],
    ),
    printed(
        ("s^3 + t^3", Reading::Triangular),
        "triangular-3-base-3",
        3,
        6,
        1064,
        [52, 16],
    ),
    printed(
        ("s t^3", Reading::Tensor),
        "tensor-1x3-base-2",
        2,
        4,
        295,
        [4, 2],
    ),
    printed(
        ("s^2 t^2", Reading::Tensor),
        "tensor-2x2-base-4",
        4,
        4,
        510,
        [13, 4],
    ),
    printed(
        ("s^3 t^3", Reading::Tensor),
        "tensor-3x3-base-3",
        3,
        15,
        15300,
        [4700, 1180],
    ),
];

/// Our figures for one surface.
pub struct Row {
    /// Counted with their multiplicities.
    pub base_points: u64,
    pub degree: u32,
    pub resultant: Run<BigInt>,
    /// Run only where there are base points, as in the paper.
    pub perturbation: Option<Run<BigInt>>,
    pub default: Run<BigInt>,
}

/// Analyzes the stand-in and runs each method, for at most `cut_off`.
pub fn row(printed: &Printed, cut_off: Duration) -> Result<Row> {
    let case = Case::read(printed.stand_in)?;
    let analysis = case.shape.analyze(&Options::new())?;
    let points = analysis
        .base_points
        .ok_or_else(|| analysis.omitted.unwrap_or_default())?;
    let base_points = points
        .iter()
        .filter(|p| p.reading == printed.reading)
        .map(|p| p.multiplicity)
        .sum();
    let forced = |method| case.exactly(Options::new().method(method), cut_off);
    Ok(Row {
        base_points,
        degree: analysis.degree,
        resultant: forced(Method::Resultant)?,
        perturbation: (base_points > 0)
            .then(|| forced(Method::Perturbation))
            .transpose()?,
        default: case.exactly(Options::new(), cut_off)?,
    })
}
