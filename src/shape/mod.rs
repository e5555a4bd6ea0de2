//! What gets implicitized: [`Parametrization`], Bézier and NURBS curves and surfaces, and whole models.

mod fraction;
mod hierarchy;
mod irrational;
mod knots;
mod model;
mod nurbs;
mod parametrization;
mod primitive;
mod spline;
mod sweep;

pub(crate) use fraction::Fraction;
pub(crate) use hierarchy::{Hierarchy, Leaf};
pub(crate) use irrational::Irrational;
pub(crate) use knots::{Interval, Knots};
pub(crate) use model::{Geometry, Unit};
pub use model::{Model, Skipped};
pub(crate) use nurbs::elevated;
pub use nurbs::{NurbsCurve, NurbsSurface};
pub use parametrization::{Coefficient, Parametrization};
pub(crate) use parametrization::{MAX_COORDINATES, MAX_DEGREE, Substitution, coordinate_names};
pub(crate) use primitive::Analytic;
pub use primitive::Primitive;
pub(crate) use spline::{Jet, MAX_MAGNITUDE, Spline, Vector, corners, projected, xyz};
