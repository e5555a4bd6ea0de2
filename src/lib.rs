//! Implicit equations of parametric curves and surfaces.
//!
//! ```
//! use implicitize::Parametrization;
//!
//! let folium: Parametrization = "3*t^2/(t^3+1), 3*t/(t^3+1)".parse()?;
//!
//! // In floating point, with the evidence.
//! let found = folium.implicitize()?;
//! assert_eq!(found.to_string(), "x^3 + y^3 - 3*x*y = 0");
//! assert!(found.accuracy().coefficient_error < 1e-15);
//! assert_eq!(found.polynomial().value(&[1.5, 1.5])?, 0.0);
//!
//! // Or with integers of any length.
//! let exact = folium.implicitize_exact()?;
//! assert_eq!(exact.polynomial().coefficient(&[1, 1]), Some(&(-3).into()));
//! # Ok::<(), implicitize::Error>(())
//! ```
//!
//! [`Options`] forces a [`Method`], sets limits, and takes a progress callback that can cancel. The
//! [`accuracy`] module judges any polynomial against a shape.
//!
//! Everything is `Send + Sync`, runs in the caller's rayon pool, changes no global state and prints
//! nothing. Random choices are seeded, and no result depends on the number of threads.

pub mod accuracy;
mod algebra;
pub mod analysis;
mod approximate;
mod control;
mod equation;
mod error;
mod exact;
mod formats;
mod ideal;
mod modular;
pub mod moving;
mod numeric;
mod parametrize;
mod query;
mod shape;
mod support;

pub use algebra::polynomial::Polynomial;
pub use approximate::{Approximation, ApproximationOptions, Fit, ImplicitShape, Piece};
pub use control::Progress;
pub use equation::{Columns, Equation, Ideal, LowestTerm, Method, Options, Support};
pub use error::{Error, ErrorKind, Result};
pub use formats::{Language, plot};
pub use ideal::Elimination;
pub use numeric::Sampling;
pub use parametrize::*;
pub use query::parametric::*;
pub use query::{Hit, Inversion, Location, Ray, Side};
pub use shape::{Coefficient, Model, NurbsCurve, NurbsSurface, Parametrization, Primitive, Skipped};
pub use {approx, nalgebra, ndarray, num_bigint, num_rational};
