//! Plane curves from kurbo's paths.

use kurbo::{BezPath, PathEl, Point};

use crate::error::{Error, Result};
use crate::shape::{Geometry, Model};

/// A model with one plane curve for each subpath, numbered from 1, whose `k`th segment runs from the
/// parameter `k - 1` to `k`. Segments of no length are not counted, and a subpath of such is skipped.
///
/// It fails if the path does not begin with a move, or has a point that is not finite.
impl TryFrom<&BezPath> for Model {
    type Error = Error;

    fn try_from(path: &BezPath) -> Result<Self> {
        if !matches!(path.elements().first(), None | Some(PathEl::MoveTo(_))) || !path.is_finite() {
            return Err(Error::input(
                "a path must begin with a move, and its points must be finite",
            ));
        }
        let (mut subpaths, mut start, mut at) = (vec![Vec::new()], Point::ZERO, Point::ZERO);
        for element in path {
            let points = match element {
                PathEl::MoveTo(point) => {
                    start = point;
                    vec![point]
                }
                PathEl::LineTo(end) => vec![at, end],
                PathEl::QuadTo(a, end) => vec![at, a, end],
                PathEl::CurveTo(a, b, end) => vec![at, a, b, end],
                PathEl::ClosePath => vec![at, start],
            };
            at = points[points.len() - 1];
            if let (Some(subpath), [_, _, ..]) = (subpaths.last_mut(), &points[..]) {
                subpath.push(
                    points
                        .iter()
                        .map(|point| [point.x, point.y, 0.0, 1.0])
                        .collect(),
                );
            }
            if matches!(element, PathEl::MoveTo(_) | PathEl::ClosePath) {
                subpaths.push(Vec::new());
            }
        }
        let mut model = Self::default();
        for (id, subpath) in (1..).zip(subpaths.into_iter().filter(|subpath| !subpath.is_empty())) {
            model.record(id, "subpath", Geometry::subpath(subpath));
        }
        Ok(model)
    }
}
