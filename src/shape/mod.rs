//! What gets implicitized: [`Parametrization`].

mod fraction;
mod irrational;
mod parametrization;

pub(crate) use fraction::Fraction;
pub(crate) use irrational::Irrational;
pub use parametrization::{Coefficient, Parametrization};
pub(crate) use parametrization::{MAX_COORDINATES, MAX_DEGREE, Substitution, coordinate_names};
