//! Parameters that were found over all real numbers, held to the ranges that a problem states.

use std::f64::consts::TAU;

use crate::shape::{Parametrization, Problem, Substitution};

/// A value this near to an end of its range, beside its own size and its period, is that end. Both
/// are rounded, as `pi/3` is, and so is each shift by a period.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The period of a parameter that occurs only as one angle.
fn period(shape: &Parametrization, index: usize) -> Option<f64> {
    let mut periods = shape
        .substitutions
        .iter()
        .filter_map(|substitution| match substitution {
            Substitution::Parameter(own) => (*own == index).then_some(None),
            Substitution::Exponential { monomial, .. } => (monomial[index] > 0).then_some(None),
            Substitution::HalfTangent {
                monomial, factor, ..
            } => {
                let is_alone = monomial.iter().sum::<u32>() == 1;
                (monomial[index] > 0).then(|| is_alone.then(|| TAU / factor.abs()))
            }
        });
    match (periods.next(), periods.next()) {
        (Some(period), None) => period,
        _ => None,
    }
}

impl Problem {
    /// The same parameters of [`Problem::parametrization`] within the ranges that the text gives,
    /// or nothing if one is outside. An angle is moved into its range by whole periods, if it is
    /// not there.
    ///
    /// This holds an intersection or a preimage to the part of the shape that was meant.
    ///
    /// ```
    /// let lower: implicitize::Problem = "x = cos t, y = sin t, pi <= t <= 2pi".parse()?;
    /// assert_eq!(lower.within_ranges(&[-1.0]), Some(vec![std::f64::consts::TAU - 1.0]));
    /// assert_eq!(lower.within_ranges(&[1.0]), None);
    /// # Ok::<(), implicitize::Error>(())
    /// ```
    pub fn within_ranges(&self, parameters: &[f64]) -> Option<Vec<f64>> {
        let shape = self.parametrization()?;
        let within = |(index, (name, &t)): (usize, (&String, &f64))| {
            let Some([low, high]) = self.range(name) else {
                return Some(t);
            };
            let period = period(shape, index);
            let slack = |t: f64| ROUNDING * (t.abs() + period.unwrap_or(0.0));
            let moved = match period {
                Some(period) if t < low => t + period * ((low - slack(low) - t) / period).ceil(),
                Some(period) if t > high => t - period * ((t - high - slack(high)) / period).ceil(),
                _ => t,
            };
            let nearest = moved.max(low).min(high);
            ((nearest - moved).abs() <= 2.0 * slack(moved)).then_some(nearest)
        };
        let named = shape.parameters().iter().zip(parameters);
        named.enumerate().map(within).collect()
    }
}
