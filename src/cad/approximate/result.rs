//! A model as pieces of implicit surfaces.

use std::sync::OnceLock;

use crate::algebra::named::Polynomial;
use crate::algebra::sparse::powers;
use crate::cad::query::hierarchy::Hierarchy;
use crate::shape::{Geometry, Primitive, Skipped};

/// Part of a shape, with a polynomial whose zero set is proven to be near it.
///
/// The pieces of a plane curve have two coordinates and one parameter; their functions ignore `z`.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub(crate) domain: Vec<Option<[f64; 2]>>,
    pub(crate) origin: Vec<f64>,
    pub(crate) axes: Vec<Vec<f64>>,
    pub(crate) polynomial: Polynomial,
    pub(crate) bound: f64,
    pub(crate) clearance: f64,
}

impl Piece {
    /// The range of each parameter, or `None` where it is unbounded.
    pub fn domain(&self) -> &[Option<[f64; 2]>] {
        &self.domain
    }

    /// The origin of the local frame.
    pub fn origin(&self) -> &[f64] {
        &self.origin
    }

    /// The axes of the local frame: local coordinate `i` of a point `p` is `axes[i] · (p - origin)`.
    pub fn axes(&self) -> &[Vec<f64>] {
        &self.axes
    }

    /// The polynomial in local coordinates. Where there is clearance, its gradient points along the shape's normal;
    /// that is checked at samples.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// Proven: every point of the piece is at most this far from the polynomial's zero set.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Proven: along the gradient, within this distance of the piece, the polynomial changes sign once. It
    /// is 0 where nothing is proven or the shape folds back, and otherwise infinite for a plane.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// The polynomial's value at a point of the model.
    pub fn value(&self, point: impl Into<[f64; 3]>) -> f64 {
        self.value_and_gradient(point.into()).0
    }

    /// Its gradient there, in the model's coordinates.
    pub fn gradient(&self, point: impl Into<[f64; 3]>) -> [f64; 3] {
        self.value_and_gradient(point.into()).1
    }

    pub(crate) fn value_and_gradient(&self, point: [f64; 3]) -> (f64, [f64; 3]) {
        let local = |axis: &Vec<f64>| {
            axis.iter()
                .zip(point)
                .zip(&self.origin)
                .map(|((a, x), o)| a * (x - o))
                .sum::<f64>()
        };
        let table: Vec<_> = self
            .axes
            .iter()
            .map(|axis| powers(&local(axis), self.polynomial.degree()))
            .collect();
        let (mut value, mut slopes) = (0.0, [0.0; 3]);
        for (m, c) in self.polynomial.terms() {
            let lowered = |skip: usize| {
                m.iter()
                    .zip(&table)
                    .enumerate()
                    .map(|(i, (&e, p))| p[e as usize - usize::from(i == skip)])
                    .product::<f64>()
            };
            value += c * lowered(m.len());
            (0..m.len())
                .filter(|&i| m[i] > 0)
                .for_each(|i| slopes[i] += c * f64::from(m[i]) * lowered(i));
        }
        (
            value,
            std::array::from_fn(|k| {
                self.axes
                    .iter()
                    .zip(slopes)
                    .map(|(axis, slope)| slope * axis.get(k).unwrap_or(&0.0))
                    .sum()
            }),
        )
    }
}

/// The pieces of one curve or surface.
#[derive(Clone, Debug, PartialEq)]
pub struct ImplicitShape {
    pub(crate) id: u64,
    pub(crate) primitive: Option<Primitive>,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) source: Geometry,
}

impl ImplicitShape {
    /// The shape's id in the model.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The primitive that the shape is, within the tolerance. It then has one piece.
    pub fn primitive(&self) -> Option<&Primitive> {
        self.primitive.as_ref()
    }

    /// The pieces, which tile the shape's domain.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }
}

/// A model's shapes as low-degree implicit pieces, each with a proven distance bound.
///
/// It keeps the shapes too, so one that is saved with serde and loaded again answers the same queries. The format
/// must be self-describing, as JSON is. Loading checks the data, but does not prove the bounds again.
#[derive(Clone, Debug)]
pub struct Approximation {
    pub(crate) unit: Option<String>,
    pub(crate) tolerance: f64,
    pub(crate) reach: f64,
    pub(crate) shapes: Vec<ImplicitShape>,
    pub(crate) skipped: Vec<Skipped>,
    /// Built by the first query.
    pub(crate) index: OnceLock<Hierarchy>,
}

impl Approximation {
    /// The short name of the unit of length, if the model has one.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The distance that no piece's bound exceeds.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// How far from its origin a bound holds on an unbounded surface: a thousand times the model's size, or
    /// more. Queries see such a surface that far too.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// The shapes, in the model's order.
    pub fn shapes(&self) -> &[ImplicitShape] {
        &self.shapes
    }

    /// The pieces of all shapes.
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.shapes.iter().flat_map(|shape| &shape.pieces)
    }

    /// What the reader skipped, and the shapes that could not be approximated.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }
}

impl PartialEq for Approximation {
    fn eq(&self, other: &Self) -> bool {
        (
            &self.unit,
            self.tolerance,
            self.reach,
            &self.shapes,
            &self.skipped,
        ) == (
            &other.unit,
            other.tolerance,
            other.reach,
            &other.shapes,
            &other.skipped,
        )
    }
}
