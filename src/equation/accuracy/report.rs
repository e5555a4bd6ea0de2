//! The evidence that comes with an equation.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Singular values of the interpolation matrix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SingularValues {
    /// The largest.
    pub largest: f64,
    /// The smallest that is not in the kernel.
    pub second_smallest: f64,
    /// The smallest, which would be zero without rounding.
    pub smallest: f64,
    /// All of them, descending, if [`Options::full_spectrum`](crate::Options::full_spectrum) asked
    /// for them. Otherwise this is empty, and the three above are estimates to a digit or two.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub all: Vec<f64>,
}

impl SingularValues {
    /// The smallest over the second smallest. The nearer to zero, the clearer the kernel.
    pub fn gap(&self) -> f64 {
        self.smallest / self.second_smallest
    }

    /// The largest over the second smallest: how much rounding errors can grow in the kernel
    /// vector.
    pub fn condition(&self) -> f64 {
        self.largest / self.second_smallest
    }
}

/// How accurate an equation is. For an exact equation the errors are zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// An estimate of the [`coefficient_difference`](super::coefficient_difference) from the true
    /// equation.
    pub coefficient_error: f64,
    /// The [`evaluation_norm`](super::evaluation_norm) at fresh points, unless it leaves the range
    /// of `f64`. The points cover [`Options::domain`](crate::Options::domain), or else a whole
    /// period of each angle and the range from 0 to 1 of each other parameter.
    pub evaluation_norm: Option<f64>,
    /// An estimate of the largest distance from those points to the zero set, unless it leaves the
    /// range of `f64`.
    pub distance: Option<f64>,
    /// The same as a share of the size of the shape at those points.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relative_distance: Option<f64>,
    /// The singular values, if the SVD answered.
    pub singular_values: Option<SingularValues>,
    /// The dimension of the kernel on the chosen monomials, if the SVD answered.
    pub corank: Option<usize>,
    /// If an exact method answered: a wrong equation passes its check by substitution with a chance
    /// below two to the power of minus this.
    pub confidence_bits: Option<u32>,
}

impl Accuracy {
    /// An equation holds its shape if it strays by no more than this share of the shape's size.
    pub const HOLDS: f64 = 1e-6;

    /// Whether [`Accuracy::relative_distance`] is past [`Accuracy::HOLDS`]. The coefficients may
    /// then be right to the last digit, but that is too few digits for this shape. The exact
    /// equation holds it, and the [local one](crate::Parametrization::local_equation) of a part of
    /// it may.
    pub fn strays(&self) -> bool {
        self.relative_distance
            .is_some_and(|share| share > Self::HOLDS)
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if self.coefficient_error > 0.0 {
            parts.push(format!(
                "estimated coefficient error {:.1e}",
                self.coefficient_error
            ));
            parts.extend(
                self.evaluation_norm
                    .map(|norm| format!("evaluation norm {norm:.1e}")),
            );
            parts.extend(
                self.distance
                    .map(|distance| format!("estimated distance {distance:.1e}")),
            );
        } else {
            parts.push("exact".into());
        }
        parts.extend(
            self.singular_values
                .as_ref()
                .map(|values| format!("singular-value gap {:.1e}", values.gap())),
        );
        parts.extend(
            self.confidence_bits
                .map(|bits| format!("checked by substitution (chance of error below 2^-{bits})")),
        );
        f.write_str(&parts.join(", "))
    }
}
