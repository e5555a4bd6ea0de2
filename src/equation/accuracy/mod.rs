//! How good an equation is.
//!
//! Every result carries an [`Accuracy`]. The functions here take any polynomial, so they also judge
//! an equation from elsewhere. All of them sample, so all are estimates; the measures are those of
//! Emiris et al., sections 6.2 and 6.3.
//!
//! A parameter box, or `domain`, has one range `[low, high]` for each parameter.

mod distance;
mod evidence;
mod measures;
mod report;

pub use distance::{frechet_distance, hausdorff_distance};
pub(crate) use measures::{check_domain, spread};
pub use measures::{coefficient_difference, evaluation_norm, geometric_distance};
pub use report::{Accuracy, SingularValues};
