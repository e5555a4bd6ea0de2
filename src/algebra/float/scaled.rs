//! Bringing coefficients of any magnitude into the range of `f64`.

use num_bigint::BigInt;

use super::double::Double;
use super::exponent::{binary_exponent, times_power_of_two};
use crate::algebra::sparse::{Monomial, Poly};
use crate::error::{Error, Remedy, Result};

/// Results keep their binary exponents within this, clear of overflow and of subnormal numbers.
const MAX_EXPONENT: i64 = 1020;

/// Rounds terms `mantissa * 2^exponent`, the leading one first. The leading coefficient becomes 1 where
/// `f64` can hold the rest, and otherwise a power of two.
pub(crate) fn round_terms(
    variables: usize,
    terms: Vec<(Monomial, Double, i64)>,
) -> Result<Poly<f64>> {
    let Some(&(_, leading, shift)) = terms.first() else {
        return Ok(Poly::zero(variables));
    };
    let ratios: Vec<_> = terms
        .into_iter()
        .map(|(m, c, e)| (m, (c / leading).high, e - shift))
        .collect();
    let exponents = ratios.iter().map(|&(_, c, e)| binary_exponent(c) + e);
    let (lowest, highest) = exponents.fold((0, 0), |(low, high), e| (e.min(low), e.max(high)));
    if highest - lowest > 2 * MAX_EXPONENT {
        return Err(Error::limit(
            "the ratio of the largest coefficient to the smallest",
            "1e614 that f64 can hold",
        )
        .with_remedy(Remedy::ExactArithmetic));
    }
    let centre = if highest.max(-lowest) <= MAX_EXPONENT {
        0
    } else {
        (highest + lowest) / 2
    };
    Ok(Poly::new(
        variables,
        ratios
            .into_iter()
            .map(|(m, c, e)| (m, times_power_of_two(c, e - centre))),
    ))
}

/// A term of an integer polynomial, in the form that [`round_terms`] takes.
pub(crate) fn split_term((m, c): &(Monomial, BigInt)) -> (Monomial, Double, i64) {
    (
        m.clone(),
        Double::from_integer(c, c.bits() as i64),
        c.bits() as i64,
    )
}

/// [`round_terms`] for an integer polynomial.
pub(crate) fn round_integers(p: &Poly<BigInt>) -> Result<Poly<f64>> {
    round_terms(p.variables(), p.terms().iter().map(split_term).collect())
}

/// The Euclidean norm, without overflow or underflow.
pub(crate) fn norm(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = values.clone().fold(0.0, |a: f64, b| {
        if b.is_nan() {
            b
        } else if a < b.abs() {
            b.abs()
        } else {
            a
        }
    });
    if largest > 0.0 && largest.is_finite() {
        largest * values.map(|v| (v / largest).powi(2)).sum::<f64>().sqrt()
    } else {
        largest
    }
}
