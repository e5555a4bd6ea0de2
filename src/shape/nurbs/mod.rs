//! Bézier and NURBS curves and surfaces, as users build them.

mod segments;

use super::Spline;

/// A rational B-spline curve in the plane or in space, clamped or not. A Bézier curve is one with one span.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    pub(crate) spline: Spline,
    /// 2 or 3.
    pub(crate) dimension: usize,
}

/// A rational B-spline surface, clamped or not. A Bézier patch is one with one span.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    pub(crate) spline: Spline,
}
