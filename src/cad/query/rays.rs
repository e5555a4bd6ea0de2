//! Where a ray meets a model.
//!
//! The hierarchy of boxes finds the leaves that the ray may meet. On each, the two planes through the ray
//! give two Bernstein polynomials, whose common zeros are the hits on the true surface.

use rayon::prelude::*;
use serde::Serialize;

use super::crossing::{Cell, zeros};
use crate::algebra::float::bernstein::Net;
use crate::cad::approximate::Approximation;
use crate::cad::query::hierarchy::Leaf;
use crate::error::{Error, Result};
use crate::shape::{MAX_MAGNITUDE, Vector};

/// A coefficient of a projected net is off by at most this share of the lengths that went into it.
const NOISE: f64 = 32.0 * f64::EPSILON;

/// Two hits are at one place when they are within this many roundings of each other, across the surface.
const SAME_PLACE: f64 = 64.0;

/// At a tangency, rounding moves a hit along the ray by its own root; this cosine stands for that.
const GRAZING: f64 = 1e-6;

/// A parameter this near the end of its range, as a share of the leaf, is on the border.
const BORDER: f64 = 1e-9;

/// Where a tangent vanishes, the normal is taken this share of the way to the middle of the leaf.
const NUDGE: f64 = 1e-6;

/// A half-line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    origin: Vector,
    direction: Vector,
}

impl Ray {
    /// The ray from `origin` along `direction`, whose length does not matter.
    ///
    /// # Errors
    /// If a number is not finite, the origin is beyond 1e18, or the direction is zero.
    pub fn new(origin: impl Into<[f64; 3]>, direction: impl Into<[f64; 3]>) -> Result<Self> {
        let (origin, direction) = (Vector::from(origin.into()), Vector::from(direction.into()));
        if !origin.iter().chain(&direction).all(|x| x.is_finite()) {
            return Err(Error::input("a number is not finite"));
        }
        if origin.amax() > MAX_MAGNITUDE {
            return Err(Error::limit(
                "the ray's origin",
                format!("{MAX_MAGNITUDE:e}"),
            ));
        }
        match direction.amax() {
            0.0 => Err(Error::input("the direction is zero")),
            largest => Ok(Self {
                origin,
                direction: (direction / largest).normalize(),
            }),
        }
    }

    /// Where it starts.
    pub fn origin(&self) -> [f64; 3] {
        self.origin.into()
    }

    /// Its direction, of length 1.
    pub fn direction(&self) -> [f64; 3] {
        self.direction.into()
    }
}

/// A point where a ray meets a shape.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hit {
    /// The shape's id.
    pub id: u64,
    /// The index of the piece within that shape.
    pub piece: usize,
    /// The distance from the ray's origin.
    pub distance: f64,
    /// The shape's parameters. For a curve the second is not used.
    pub parameters: [f64; 2],
    /// The point of the shape.
    pub point: [f64; 3],
    /// The shape's unit normal there, or zero where it has none.
    pub normal: [f64; 3],
}

/// A hit, with what it takes to tell that another is the same.
struct Meeting<'a> {
    hit: Hit,
    leaf: &'a Leaf,
    at: [f64; 2],
    is_simple: bool,
    /// The uncertainty of the distance.
    slack: f64,
    /// For a hit that is not simple, how far along the ray the part of the leaf reaches for which it stands.
    stretch: f64,
}

impl Approximation {
    /// Every hit at a distance above 0, nearest first, on the untrimmed surfaces.
    ///
    /// A ray through an edge that two pieces or two surfaces share hits once, and so does a tangent ray. A ray
    /// that runs within a surface gives some of the points that they share. A plane curve is met by rays in its
    /// plane.
    ///
    /// No crossing is missed, unless the ray stays within about a millionth of a curved surface's size from it
    /// for a long way. Crossings are then found by sampling, which can miss two that are close together.
    pub fn intersect(&self, ray: &Ray) -> Vec<Hit> {
        let mut meetings = self.meetings(ray, false);
        meetings.sort_by(|a, b| {
            a.hit
                .distance
                .total_cmp(&b.hit.distance)
                .then(a.hit.id.cmp(&b.hit.id))
        });
        let is_new = |&(index, meeting): &(usize, &Meeting<'_>)| {
            !meetings[..index]
                .iter()
                .any(|earlier| self.is_same(earlier, meeting))
        };
        meetings
            .iter()
            .enumerate()
            .filter(is_new)
            .map(|(_, meeting)| meeting.hit)
            .collect()
    }

    /// The nearest hit, which is quicker to find than all.
    pub fn first_hit(&self, ray: &Ray) -> Option<Hit> {
        self.meetings(ray, true)
            .into_iter()
            .map(|meeting| meeting.hit)
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// [`Approximation::intersect`] for each ray, in parallel.
    pub fn intersect_all(&self, rays: &[Ray]) -> Vec<Vec<Hit>> {
        rays.par_iter().map(|ray| self.intersect(ray)).collect()
    }

    /// [`Approximation::first_hit`] for each ray, in parallel.
    pub fn first_hits(&self, rays: &[Ray]) -> Vec<Option<Hit>> {
        rays.par_iter().map(|ray| self.first_hit(ray)).collect()
    }

    fn is_same(&self, a: &Meeting<'_>, b: &Meeting<'_>) -> bool {
        let on_border = |c: &Meeting<'_>, axis: usize| c.at[axis].min(1.0 - c.at[axis]) <= BORDER;
        let on_edge = |c: &Meeting<'_>| {
            let pieces = &self.shapes[c.leaf.owner[0]].pieces;
            let is_end = |axis: usize| {
                let end = c.leaf.parameters(c.at.map(f64::round))[axis];
                let ranges = pieces.iter().filter_map(|piece| *piece.domain.get(axis)?);
                ranges.clone().all(|[low, _]| end <= low)
                    || ranges.clone().all(|[_, high]| end >= high)
            };
            !c.is_simple || (0..2).any(|axis| on_border(c, axis) && is_end(axis))
        };
        let gap = b.hit.distance - a.hit.distance - (a.slack + b.slack);
        let may_be_one_touch =
            std::ptr::eq(a.leaf, b.leaf) || a.hit.id == b.hit.id && !a.is_simple && !b.is_simple;
        if may_be_one_touch {
            gap <= a.stretch + b.stretch
        } else if gap > 0.0 {
            false
        } else if a.hit.id == b.hit.id {
            // Where a surface passes through itself, each sheet is a hit.
            let is_inner = |c: &Meeting<'_>| c.is_simple && !(0..2).any(|axis| on_border(c, axis));
            !is_inner(a) && !is_inner(b)
                || Vector::from(a.hit.normal).dot(&Vector::from(b.hit.normal)) > 1.0 - GRAZING
        } else {
            on_edge(a) && on_edge(b)
        }
    }

    fn meetings(&self, ray: &Ray, first_only: bool) -> Vec<Meeting<'_>> {
        let Ray { origin, direction } = *ray;
        // A zero component becomes a tiny one, so that no product below is a NaN.
        let reciprocal = direction.map(|x| x.recip().clamp(-f64::MAX.sqrt(), f64::MAX.sqrt()));
        let within = |[low, high]: &[Vector; 2]| {
            let (mut near, mut far) = (0.0, f64::MAX);
            for k in 0..3 {
                let (a, b) = (
                    (low[k] - origin[k]) * reciprocal[k],
                    (high[k] - origin[k]) * reciprocal[k],
                );
                let (enters, leaves) = (if a < b { a } else { b }, if a > b { a } else { b });
                (near, far) = (
                    if enters > near { enters } else { near },
                    if leaves < far { leaves } else { far },
                );
            }
            [near, far * (1.0 + NOISE)]
        };
        let entry = |bounds: &[Vector; 2]| {
            let [near, far] = within(bounds);
            if near <= far { near } else { f64::INFINITY }
        };
        let in_plane = origin.z == 0.0 && direction.z == 0.0;
        let first = direction
            .cross(&Vector::ith(
                if in_plane { 2 } else { direction.iamin() },
                1.0,
            ))
            .normalize();
        let across = [first, direction.cross(&first)];
        let (mut meetings, mut limit) = (Vec::new(), f64::MAX);
        self.index()
            .search(limit, first_only, entry, |leaf, bounds| {
                let start = origin - leaf.anchor;
                let noise = NOISE * (start.abs().sum() + leaf.radius + leaf.anchor.amax());
                // Most rays that enter the box of a nearly flat leaf pass above or below the leaf.
                let ([near, far], (normal, [low, high])) = (within(bounds), leaf.slab);
                let (enters, leaves) = (
                    normal.dot(&(start + direction * near)),
                    normal.dot(&(start + direction * far)),
                );
                let passes = enters.min(leaves) > high + SAME_PLACE * noise
                    || enters.max(leaves) < low - SAME_PLACE * noise;
                if !passes && (in_plane || !leaf.is_curve()) {
                    zeros(
                        || project(leaf, &start, &across),
                        noise * leaf.heaviest,
                        |at, cell| {
                            let meeting = self.meeting(leaf, at, cell, ray, noise);
                            if meeting.hit.distance > noise {
                                limit = if first_only {
                                    limit.min(meeting.hit.distance)
                                } else {
                                    limit
                                };
                                meetings.push(meeting);
                            }
                        },
                    );
                }
                limit
            });
        meetings
    }

    fn meeting<'a>(
        &self,
        leaf: &'a Leaf,
        at: [f64; 2],
        cell: Option<Cell>,
        ray: &Ray,
        noise: f64,
    ) -> Meeting<'a> {
        let jet = leaf.jet(at);
        let is_degenerate = jet
            .tangents
            .iter()
            .take(2 - usize::from(leaf.is_curve()))
            .any(|tangent| tangent.amax() < noise / NUDGE);
        let normal = leaf.normal_of(
            if is_degenerate {
                leaf.jet(at.map(|t| t + NUDGE * (0.5 - t)))
            } else {
                jet
            }
            .tangents,
        );
        let normal = normal.try_normalize(0.0).unwrap_or_default();
        let hit = Hit {
            id: self.shapes[leaf.owner[0]].id,
            piece: leaf.owner[1],
            distance: (jet.point - (ray.origin - leaf.anchor)).dot(&ray.direction),
            parameters: leaf.parameters(at),
            point: (jet.point + leaf.anchor).into(),
            normal: normal.into(),
        };
        let slack = SAME_PLACE * noise / normal.dot(&ray.direction).abs().max(GRAZING);
        let stretch = cell.map_or(0.0, |[us, vs]| {
            let ahead = |u: f64, v: f64| {
                (leaf.jet([u, v]).point - jet.point)
                    .dot(&ray.direction)
                    .abs()
            };
            us.into_iter()
                .flat_map(|u| vs.map(|v| ahead(u, v)))
                .fold(0.0, f64::max)
        });
        Meeting {
            hit,
            leaf,
            at,
            is_simple: cell.is_none(),
            slack,
            stretch,
        }
    }
}

/// The weighted distances of a leaf from two planes through `start`. A curve has only the first, and the
/// second is made to vanish at the middle of a second parameter.
fn project(leaf: &Leaf, start: &Vector, across: &[Vector; 2]) -> Net<2> {
    let plane = |normal: &Vector| [normal.x, normal.y, normal.z, -normal.dot(start)];
    let planes = [plane(&across[0]), plane(&across[1])];
    let offset = |plane: &[f64; 4], p: &[f64; 4]| {
        plane[0] * p[0] + plane[1] * p[1] + plane[2] * p[2] + plane[3] * p[3]
    };
    let points = leaf
        .net
        .points
        .iter()
        .map(|p| [offset(&planes[0], p), offset(&planes[1], p)]);
    if leaf.is_curve() {
        return Net {
            degrees: [leaf.net.degrees[0], 1],
            points: points
                .flat_map(|[offset, _]| [[offset, -leaf.radius], [offset, leaf.radius]])
                .collect(),
        };
    }
    Net {
        degrees: leaf.net.degrees,
        points: points.collect(),
    }
}
