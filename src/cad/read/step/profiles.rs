//! The curves that surfaces are swept from, with the parameters of ISO 10303-42.

use std::f64::consts::TAU;

use super::reader::Reader;
use super::syntax::{Entity, Value};
use crate::cad::read::allowance::descend;
use crate::cad::read::curves::{cut, extent, joined, polyline, reparametrized};
use crate::error::{Error, Result};
use crate::shape::{Spline, Vector};

/// Trimming angles closer than this share of a turn are the two ends of a whole conic.
const CLOSED: f64 = 1e-9;

/// So are angles that pass a whole turn by less than this share: files round 2π to as little as 6.2832.
const ROUNDED_TURN: f64 = 1e-5;

const SPLINES: [&str; 5] = [
    "B_SPLINE_CURVE",
    "B_SPLINE_CURVE_WITH_KNOTS",
    "UNIFORM_CURVE",
    "QUASI_UNIFORM_CURVE",
    "BEZIER_CURVE",
];

/// Types whose first attribute is the curve in space.
const ON_SURFACES: [&str; 4] = [
    "SURFACE_CURVE",
    "SEAM_CURVE",
    "INTERSECTION_CURVE",
    "BOUNDED_SURFACE_CURVE",
];

pub(super) enum Profile {
    /// `origin + t * direction` for all `t`.
    Line {
        origin: Vector,
        direction: Vector,
    },
    /// A whole circle or ellipse.
    Ellipse {
        center: Vector,
        axes: [Vector; 2],
    },
    Bounded(Spline),
}

impl Reader<'_> {
    pub fn profile(&self, value: &Value, chain: &[u64]) -> Result<Profile> {
        let id = value.reference()?;
        self.file.follow(id, |entity| {
            let chain = descend(chain, id)?;
            if entity.is("LINE") {
                let [origin, direction] = entity.fields(&["LINE"])?;
                Ok(Profile::Line {
                    origin: self.point(origin)?,
                    direction: self.vector(direction)?,
                })
            } else if entity.is("CIRCLE") {
                let [placement, radius] = entity.fields(&["CONIC", "CIRCLE"])?;
                self.ellipse(placement, [radius; 2])
            } else if entity.is("ELLIPSE") {
                let [placement, first, second] = entity.fields(&["CONIC", "ELLIPSE"])?;
                self.ellipse(placement, [first, second])
            } else if SPLINES.iter().any(|name| entity.is(name)) {
                self.spline_curve(entity).map(Profile::Bounded)
            } else if entity.is("POLYLINE") {
                let [points] = entity.fields(&["POLYLINE"])?;
                let points = points
                    .list()?
                    .iter()
                    .map(|point| self.point(point))
                    .collect::<Result<Vec<_>>>()?;
                polyline(&points).map(Profile::Bounded)
            } else if entity.is("TRIMMED_CURVE") {
                self.trimmed(entity, &chain).map(Profile::Bounded)
            } else if entity.is("COMPOSITE_CURVE") {
                let [segments] = entity.fields(&["COMPOSITE_CURVE"])?;
                let parts = segments
                    .list()?
                    .iter()
                    .map(|segment| self.segment(segment, &chain));
                joined(&parts.collect::<Result<Vec<_>>>()?, &self.file.allowance)
                    .map(Profile::Bounded)
            } else if ON_SURFACES.iter().any(|name| entity.is(name)) {
                let [curve] = entity.fields(&["SURFACE_CURVE"])?;
                self.profile(curve, &chain)
            } else {
                Err(entity.mismatch("a line, a circle, an ellipse, a polyline or a spline"))
            }
        })
    }

    /// The whole of a curve that is not a line.
    pub fn bounded(&self, profile: Profile) -> Result<Spline> {
        match profile {
            Profile::Line { .. } => Err(Error::input("the line has no ends")),
            Profile::Ellipse { center, axes } => {
                Spline::arc(center, axes, [0.0, TAU / self.radians], self.radians)
            }
            Profile::Bounded(spline) => Ok(spline),
        }
    }

    fn ellipse(&self, placement: &Value, radii: [&Value; 2]) -> Result<Profile> {
        let (frame, radii) = (
            self.placement(placement)?,
            [self.length(radii[0])?, self.length(radii[1])?],
        );
        if radii.iter().any(|&radius| radius <= 0.0) {
            return Err(Error::input("the radius is not positive"));
        }
        Ok(Profile::Ellipse {
            center: frame.origin,
            axes: [frame.x * radii[0], frame.z.cross(&frame.x) * radii[1]],
        })
    }

    fn segment(&self, value: &Value, chain: &[u64]) -> Result<Spline> {
        self.file.follow(value.reference()?, |entity| {
            let Some([_, sense, parent]) = entity.part("COMPOSITE_CURVE_SEGMENT") else {
                return Err(entity.mismatch("COMPOSITE_CURVE_SEGMENT"));
            };
            let curve = self.bounded(self.profile(parent, chain)?)?;
            from_zero(curve, sense.word()? != "F")
        })
    }

    /// A spline that is trimmed by points alone, or across its seam, is taken whole.
    fn trimmed(&self, entity: &Entity, chain: &[u64]) -> Result<Spline> {
        let [basis, first, second, sense, master] = entity.fields(&["TRIMMED_CURVE"])?;
        let (basis, forward) = (self.profile(basis, chain)?, sense.word()? != "F");
        let by_points = master.word().is_ok_and(|word| word == "CARTESIAN");
        let [start, end] = if forward {
            [first, second]
        } else {
            [second, first]
        }
        .map(|trim| self.parameter(&basis, trim.list()?, by_points));
        let curve = match (basis, start?.zip(end?)) {
            (Profile::Line { origin, direction }, Some((start, end))) => {
                Spline::line(origin, direction, [start.min(end), start.max(end)])?
            }
            (Profile::Ellipse { center, axes }, Some((start, end))) => {
                let turn = TAU / self.radians;
                let closed = turn
                    * if end - start >= turn {
                        ROUNDED_TURN
                    } else {
                        CLOSED
                    };
                let sweep = Some((end - start).rem_euclid(turn)).filter(|&sweep| sweep > closed);
                Spline::arc(
                    center,
                    axes,
                    [start, start + sweep.unwrap_or(turn)],
                    self.radians,
                )?
            }
            (Profile::Bounded(mut spline), Some((start, end))) if start < end => {
                cut(&mut spline.knots[0], [start, end])?;
                spline
            }
            (basis, _) => self.bounded(basis)?,
        };
        from_zero(curve, forward)
    }

    /// The parameter at which a curve is trimmed, given as a number, as a point or as both.
    fn parameter(&self, basis: &Profile, trim: &[Value], by_point: bool) -> Result<Option<f64>> {
        let number = trim.iter().find_map(|value| value.number().ok());
        let point = trim
            .iter()
            .find(|value| value.reference().is_ok())
            .filter(|_| by_point || number.is_none());
        let along = |offset: Vector, axis: &Vector| offset.dot(axis) / axis.norm_squared();
        Ok(
            match (basis, point.map(|point| self.point(point)).transpose()?) {
                (Profile::Line { origin, direction }, Some(point)) => {
                    Some(along(point - origin, direction))
                }
                (
                    Profile::Ellipse {
                        center,
                        axes: [x, y],
                    },
                    Some(point),
                ) => Some(along(point - center, y).atan2(along(point - center, x)) / self.radians),
                _ => number,
            },
        )
    }
}

/// The curve with a parameter that counts from its start, or back from its end.
fn from_zero(curve: Spline, forward: bool) -> Result<Spline> {
    let [start, end] = extent(&curve);
    reparametrized(
        curve,
        if forward { [start, end] } else { [end, start] },
        [0.0, end - start],
    )
}
