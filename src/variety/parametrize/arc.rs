//! An arc of a conic as a rational Bézier curve.
//!
//! Let `q` be the quadratic part of the equation, `c` the chord, `d` the tangent at the start and `g` the
//! gradient at the end. With end weights 1, the middle control point is where the tangents meet: relative to
//! the start, its homogeneous coordinates are `±(q(c) d, g·d) / (2 sqrt(q(c) q(d)))`.

use ndarray::{arr2, aview1};

use crate::algebra::named::Polynomial;
use crate::equation::Options;
use crate::error::{Error, Result};
use crate::shape::NurbsCurve;

/// How far an end may be from the conic, to first order, as a share of the chord. It admits points that were
/// printed with ten digits.
const OFF_CONIC: f64 = 1e-9;

/// A middle weight below this puts the control point hundreds of chords away, so the degree is raised.
const LEAST_WEIGHT: f64 = 1e-3;

impl Polynomial<f64> {
    /// The arc of this conic from `start` to `end`, as a rational Bézier curve over `[0, 1]`.
    ///
    /// On an ellipse it is the shorter arc, and between opposite points the counter-clockwise one. The degree
    /// is 2, but 3 for half an ellipse or nearly half, which has no quadratic form with positive weights.
    ///
    /// ```
    /// use implicitize::Polynomial;
    ///
    /// let circle: Polynomial = "x^2 + y^2 = 25".parse()?;
    /// let middle = circle.conic_arc([4.0, -3.0], [4.0, 3.0])?.point(0.5)?;
    /// assert!((middle[0] - 5.0).hypot(middle[1]) < 1e-14);
    /// # Ok::<(), implicitize::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is not an irreducible real conic, the ends are equal or lie on different branches, or an end is
    /// further from the conic than 1e-9 of the chord, beyond the rounding of its coordinates.
    pub fn conic_arc(&self, start: [f64; 2], end: [f64; 2]) -> Result<NurbsCurve> {
        let conic = super::in_coordinates(self)?;
        if (conic.variables.len(), conic.degree()) != (2, 2) {
            return Err(Error::input(
                "a conic has an equation of degree 2 in two variables",
            ));
        }
        conic.parametrize(&Options::new())?;
        let chord = [end[0] - start[0], end[1] - start[1]];
        let length = chord[0].hypot(chord[1]);
        if length == 0.0 || !length.is_finite() {
            return Err(Error::input(
                "the ends of an arc must be finite and distinct",
            ));
        }
        let normal = |point: [f64; 2]| {
            let gradient = conic.gradient(&point)?;
            let slope = gradient[0].hypot(gradient[1]);
            let allowed = OFF_CONIC * length + f64::EPSILON * point[0].hypot(point[1]);
            let is_near = conic.value(&point)?.abs() <= allowed * slope;
            is_near
                .then_some(gradient)
                .ok_or_else(|| Error::input(format!("the point {point:?} is not on the conic")))
        };
        let (first, last) = (normal(start)?, normal(end)?);
        let tangent = [-first[1], first[0]];
        let quadratic = conic
            .poly
            .rearrange(2, |m| (m[0] + m[1] == 2).then(|| m.clone()));
        let (of_chord, of_tangent) = (quadratic.at(&chord), quadratic.at(&tangent));
        if of_chord.signum() != of_tangent.signum() {
            return Err(Error::no_answer(
                "the points lie on different branches of the hyperbola",
            ));
        }
        let scale = 2.0 * of_chord.abs().sqrt() * of_tangent.abs().sqrt();
        let weight = (last[0] * tangent[0] + last[1] * tangent[1]) / scale;
        let offset = tangent.map(|d| d * of_chord / scale);
        let turn = offset[0] * chord[1] - offset[1] * chord[0];
        let sign = if weight.abs() > OFF_CONIC {
            weight.signum()
        } else {
            turn.signum()
        };
        let (weight, offset) = (sign * weight, offset.map(|c| sign * c));
        if weight >= LEAST_WEIGHT {
            let middle = [0, 1].map(|i| start[i] + offset[i] / weight);
            return NurbsCurve::bezier(
                arr2(&[start, middle, end]).view(),
                Some(aview1(&[1.0, weight, 1.0])),
            );
        }
        let raised = 1.0 + 2.0 * weight;
        let inner =
            |share: f64| [0, 1].map(|i| start[i] + (share * chord[i] + 2.0 * offset[i]) / raised);
        NurbsCurve::bezier(
            arr2(&[start, inner(0.0), inner(1.0), end]).view(),
            Some(aview1(&[3.0, raised, raised, 3.0])),
        )
    }
}
