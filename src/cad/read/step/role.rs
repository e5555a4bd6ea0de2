//! What an instance means to the reader, told from the names of its types without parsing its attributes.

use std::borrow::Cow;

use super::syntax::Cursor;

/// A complex instance has the greatest role of its types.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Other,
    Point,
    /// A set of items with a context.
    Representation,
    /// A context that assigns units.
    Context,
    /// The supertype of faces, which by itself has no surface.
    BareFace,
    Face,
    /// A supertype of surfaces, which defines none by itself.
    Abstract,
    /// Geometry that gives no shape, with the reason.
    Unhandled(&'static str),
    /// Part of another surface, which is read in its own right.
    Trimmed,
    Surface,
    /// A spline's type that tells its knots, or a degenerate torus.
    Refined,
}

impl Role {
    fn of(name: &str) -> Self {
        match name {
            "CARTESIAN_POINT" => Self::Point,
            "GLOBAL_UNIT_ASSIGNED_CONTEXT" => Self::Context,
            "ADVANCED_FACE" | "FACE_SURFACE" => Self::Face,
            "SURFACE" | "BOUNDED_SURFACE" | "ELEMENTARY_SURFACE" | "SWEPT_SURFACE" => {
                Self::Abstract
            }
            "RECTANGULAR_TRIMMED_SURFACE" | "CURVE_BOUNDED_SURFACE" => Self::Trimmed,
            "PLANE"
            | "CYLINDRICAL_SURFACE"
            | "CONICAL_SURFACE"
            | "SPHERICAL_SURFACE"
            | "TOROIDAL_SURFACE" => Self::Surface,
            "SURFACE_OF_LINEAR_EXTRUSION" | "SURFACE_OF_REVOLUTION" => Self::Surface,
            "B_SPLINE_SURFACE" | "RATIONAL_B_SPLINE_SURFACE" => Self::Surface,
            "B_SPLINE_SURFACE_WITH_KNOTS"
            | "UNIFORM_SURFACE"
            | "QUASI_UNIFORM_SURFACE"
            | "BEZIER_SURFACE" => Self::Refined,
            "DEGENERATE_TOROIDAL_SURFACE" => Self::Refined,
            "OFFSET_SURFACE" => Self::Unhandled("offset surfaces are not handled"),
            "SURFACE_REPLICA"
            | "ORIENTED_SURFACE"
            | "RECTANGULAR_COMPOSITE_SURFACE"
            | "DUPIN_CYCLIDE_SURFACE"
            | "LOCALLY_REFINED_SPLINE_SURFACE"
            | "RATIONAL_LOCALLY_REFINED_SPLINE_SURFACE"
            | "SURFACE_CURVE_SWEPT_SURFACE"
            | "FIXED_REFERENCE_SWEPT_SURFACE" => Self::Unhandled(UNHANDLED),
            "BLOCK"
            | "SPHERE"
            | "TORUS"
            | "ELLIPSOID"
            | "RIGHT_CIRCULAR_CONE"
            | "RIGHT_CIRCULAR_CYLINDER"
            | "RIGHT_ANGULAR_WEDGE"
            | "EXTRUDED_AREA_SOLID"
            | "EXTRUDED_FACE_SOLID"
            | "REVOLVED_AREA_SOLID"
            | "REVOLVED_FACE_SOLID"
            | "SWEPT_DISK_SOLID"
            | "SURFACE_CURVE_SWEPT_AREA_SOLID" => {
                Self::Unhandled("solids without explicit surfaces are not handled")
            }
            "FACE" => Self::BareFace,
            "TRIANGULATED_FACE"
            | "COMPLEX_TRIANGULATED_FACE"
            | "CUBIC_BEZIER_TRIANGULATED_FACE"
            | "TRIANGULATED_SURFACE_SET"
            | "COMPLEX_TRIANGULATED_SURFACE_SET" => {
                Self::Unhandled("tessellated geometry is not handled")
            }
            _ if name.ends_with("REPRESENTATION") => Self::Representation,
            _ => Self::Other,
        }
    }
}

pub(super) const UNHANDLED: &str = "this kind of surface is not handled";

/// The role of an instance, and the type that gives it that role.
pub(super) fn role(text: &str) -> (Role, Cow<'_, str>) {
    let mut cursor = Cursor(text);
    let complex = cursor.eat(b'(');
    let mut best = (Role::Other, Cow::Borrowed(""));
    loop {
        let name = cursor.token();
        let role = Role::of(&name);
        if role > best.0 || best.1.is_empty() {
            best = (role, name);
        }
        if !complex || !cursor.pass_brackets() {
            return best;
        }
    }
}
