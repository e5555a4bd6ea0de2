//! The parameters over which formulas are drawn.

use std::f64::consts::{PI, TAU};

use super::PlotOptions;
use crate::error::{Error, Result};
use crate::shape::{Parametrization, Substitution};

/// The ranges that the caller gave, if any, checked against the parameters.
pub(super) fn given<'a>(
    shape: &Parametrization,
    options: &'a PlotOptions,
) -> Result<Option<&'a [[f64; 2]]>> {
    match &options.domain {
        Some(ranges) if ranges.len() != shape.parameters().len() => {
            let (count, names) = (ranges.len(), shape.parameters().join(", "));
            Err(Error::input(format!(
                "the domain has {count} ranges, but the parameters are {names}"
            )))
        }
        ranges => Ok(ranges.as_deref()),
    }
}

/// A range over which every sine and cosine of a parameter makes a full turn, if it has any.
pub(super) fn period(shape: &Parametrization, parameter: usize) -> Option<[f64; 2]> {
    let half = |substitution: &Substitution| match substitution {
        Substitution::HalfTangent { factor, monomial } if monomial[parameter] > 0 => {
            let power = monomial[parameter];
            Some(
                (if power % 2 == 0 { TAU } else { PI } / factor.abs())
                    .powf(f64::from(power).recip()),
            )
        }
        _ => None,
    };
    shape
        .substitutions
        .iter()
        .filter_map(half)
        .reduce(f64::max)
        .map(|half| [-half, half])
}

/// The point at a share of a range.
pub(super) fn along([low, high]: [f64; 2], share: f64) -> f64 {
    (1.0 - share) * low + share * high
}

/// Fails unless the formulas have so many coordinates, and one parameter fewer.
pub(super) fn require(shape: &Parametrization, coordinates: usize) -> Result<()> {
    let found = (shape.coordinates().len(), shape.parameters().len());
    if found == (coordinates, coordinates - 1) {
        return Ok(());
    }
    Err(Error::no_answer(format!(
        "a curve is drawn from 2 coordinates in 1 parameter, and a surface from 3 in 2; these formulas have {} in {}",
        found.0, found.1
    )))
}
