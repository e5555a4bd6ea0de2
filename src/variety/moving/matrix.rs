//! A matrix that is linear in the coordinates, and the exact one of a parametrization.

use ndarray::{Array3, ArrayView3};
use num_bigint::BigInt;
use serde::Serialize;

use super::following::basis;
use super::layout::by_coordinate;
use super::rank::Ranks;
use crate::algebra::sparse::Monomial;
use crate::equation::Options;
use crate::equation::exact::resultant::eliminant::PolyMatrix;
use crate::error::Result;
use crate::shape::Parametrization;

/// Which moving lines or planes are the columns of a [`Matrix`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A basis of all that follow the shape in a fixed degree. Base points add columns.
    #[default]
    Moving,
    /// Those of Dixon's resultant; for a curve, Bézout's for each pair of coordinates. Base points lower the
    /// generic rank.
    Dixon,
}

/// The functions of the parameters that the rows of a [`Matrix`] stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// Products of powers. Trigonometric formulas have the tangent of a half angle as their variable, and
    /// hyperbolic ones an exponential.
    Monomial,
    /// Products of Bernstein polynomials over the shape's domain. The last row has their degrees.
    Bernstein,
}

/// A matrix `M₀ + x M₁ + y M₂ + …` whose rank drops on a shape.
///
/// Each column is a moving line or plane. At a point of the shape, the values of the rows' functions at its
/// parameters are in the left kernel. The shape is the whole algebraic curve or surface, beyond any range of
/// parameters, with the real points that only complex parameters reach.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<C = f64> {
    pub(super) variables: Vec<String>,
    pub(super) basis: Basis,
    pub(super) rows: Vec<Monomial>,
    pub(super) parts: Array3<C>,
    pub(super) generic_rank: usize,
    pub(super) extraneous_degree: Option<u32>,
}

impl<C> Matrix<C> {
    /// The names of the coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The constant matrices, indexed by part, row and column. The parts belong to 1 and then each coordinate.
    pub fn parts(&self) -> ArrayView3<'_, C> {
        self.parts.view()
    }

    /// The kind of function that a row stands for.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// For each row, its exponent or Bernstein index in each parameter.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.rows.iter().map(|m| &m[..])
    }

    /// The rank at almost every point.
    pub fn generic_rank(&self) -> usize {
        self.generic_rank
    }

    /// The degree of the other surfaces on which the rank drops too, which only base points can cause. It is
    /// unknown for Bézier input, and where the shape's own degree is too costly to find.
    pub fn extraneous_degree(&self) -> Option<u32> {
        self.extraneous_degree
    }
}

impl Parametrization {
    /// The matrix representation with integer entries.
    ///
    /// # Errors
    /// If a formula has an irrational constant; unless the shape is a curve in one parameter or a surface in
    /// two parameters and three coordinates; if base points keep the rank from dropping; past 200 rows;
    /// and if the call is cancelled.
    pub fn matrix_exact(&self, kind: Kind, options: &Options) -> Result<Matrix<BigInt>> {
        self.require_rational()?;
        let ranks = Ranks::of(self, kind, &options.control)?;
        let rows = ranks.layout.multipliers();
        let planes = match kind {
            Kind::Moving => {
                PolyMatrix::from_rows(&basis(&self.forms, &rows, 1, &options.control)?, &rows)
            }
            Kind::Dixon => ranks.layout.dixon(&self.forms),
        };
        Ok(Matrix {
            variables: self.coordinates().to_vec(),
            basis: Basis::Monomial,
            rows,
            parts: by_coordinate(&planes, self.coordinates().len()),
            generic_rank: ranks.generic,
            extraneous_degree: ranks.extraneous_degree,
        })
    }
}
