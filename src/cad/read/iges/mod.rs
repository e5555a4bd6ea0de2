//! IGES files, in the fixed-width text form of version 5.3.
//!
//! Each surface entity gives a shape or is listed as skipped. A file without surfaces gives its plane curves.
//! Trimming loops and the placements of subfigures are not applied.

mod fields;
mod placement;
mod profiles;
mod ruled;
mod sections;
mod splines;
mod surfaces;

use self::fields::Fields;
use self::sections::{Entry, File, is_iges};
use crate::error::{Error, Result};
use crate::shape::{Geometry, Model, Spline, Unit};

/// The names and the sizes in metres of the units, in the order of their flags, from 1. Flag 3 defers to the name.
const UNITS: [(&str, f64); 11] = [
    ("IN", 0.0254),
    ("MM", 1e-3),
    ("INCH", 0.0254),
    ("FT", 0.3048),
    ("MI", 1609.344),
    ("M", 1.0),
    ("KM", 1e3),
    ("MIL", 2.54e-5),
    ("UM", 1e-6),
    ("CM", 1e-2),
    ("UIN", 2.54e-8),
];

/// A curve lies in the plane `z = 0` if `z` is below this share of its coordinates: the rounding of a matrix.
const FLAT: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Surface,
    /// Part of another surface, whose pointer follows this many parameters.
    Trimmed(usize),
    Unhandled,
    Curve,
}

/// The role and the name of each type that holds geometry.
fn describe(entry: &Entry) -> Option<(Role, &'static str)> {
    Some(match entry.kind {
        100 => (Role::Curve, "circular arc"),
        102 => (Role::Curve, "composite curve"),
        104 => (Role::Curve, "conic arc"),
        106 if matches!(entry.form, 11..=13 | 63) => (Role::Curve, "linear path"),
        108 => (Role::Surface, "plane"),
        110 => (Role::Curve, "line"),
        112 => (Role::Curve, "parametric spline curve"),
        114 => (Role::Unhandled, "parametric spline surface"),
        118 => (Role::Surface, "ruled surface"),
        120 => (Role::Surface, "surface of revolution"),
        122 => (Role::Surface, "tabulated cylinder"),
        126 => (Role::Curve, "rational B-spline curve"),
        128 => (Role::Surface, "rational B-spline surface"),
        130 => (Role::Curve, "offset curve"),
        136 => (Role::Unhandled, "finite element"),
        140 => (Role::Unhandled, "offset surface"),
        143 => (Role::Trimmed(1), "bounded surface"),
        144 => (Role::Trimmed(0), "trimmed surface"),
        150..=168 => (Role::Unhandled, "primitive solid"),
        190 => (Role::Surface, "plane surface"),
        192 => (Role::Surface, "cylindrical surface"),
        194 => (Role::Surface, "conical surface"),
        196 => (Role::Surface, "spherical surface"),
        198 => (Role::Surface, "toroidal surface"),
        416 => (Role::Unhandled, "external reference"),
        510 => (Role::Trimmed(0), "face"),
        _ => return None,
    })
}

/// The model, or `None` if the text is not IGES.
pub(super) fn read(text: &str) -> Option<Result<Model>> {
    is_iges(text).then(|| model(File::scan(text)?))
}

fn model(mut file: File) -> Result<Model> {
    let unit = unit(&mut file.global).map_err(|error| error.at("the global section"))?;
    let mut model = Model {
        unit,
        ..Model::default()
    };
    let entries = file
        .ids()
        .map(|id| Ok((id, file.entry(id)?)))
        .collect::<Result<Vec<_>>>()?;
    let described = || {
        entries
            .iter()
            .filter_map(|(id, entry)| Some((*id, entry, describe(entry)?)))
    };
    let has_surfaces = described().any(|(.., (role, _))| role == Role::Surface);
    for (id, entry, (role, name)) in described() {
        let shape = match role {
            Role::Surface => file.surface(entry, &[id]),
            Role::Trimmed(_) => match check_basis(&file, id, &[]) {
                Ok(()) => continue,
                Err(error) => Err(error),
            },
            Role::Unhandled => Err(Error::input("this type of entity is not handled")),
            Role::Curve if has_surfaces || entry.dependent => continue,
            Role::Curve => plane_curve(&file, id),
        };
        file.allowance
            .check()
            .map_err(|error| error.at(format_args!("entity {id}")))?;
        model.record(id, &format!("{name} ({})", entry.kind), shape);
    }
    Ok(model)
}

/// The real length of one unit of the model, from global parameters 13 to 15: the scale, a flag and a name.
fn unit(global: &mut Fields) -> Result<Option<Unit>> {
    global.skip(12);
    let scale = if global.left() == 0 {
        0.0
    } else {
        global.number()?
    };
    let (flag, name) = (global.pointer()? as usize, global.text(14));
    let known = match flag {
        0 if name.is_empty() => UNITS.first(),
        0 | 3 => UNITS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name)),
        _ => UNITS.get(flag - 1),
    };
    let metres = known.map(|(_, metres)| if scale > 0.0 { metres / scale } else { *metres });
    Ok(metres.filter(|metres| metres.is_normal()).map(Unit::of))
}

/// Fails unless a face or a trimmed surface leads to a surface that is listed, as a shape or as skipped.
fn check_basis(file: &File, id: u64, chain: &[u64]) -> Result<()> {
    file.follow(id, chain, |entry, chain| match describe(entry) {
        Some((Role::Surface | Role::Unhandled, _)) => Ok(()),
        Some((Role::Trimmed(before), _)) => {
            let mut fields = file.fields(entry)?;
            fields.skip(before);
            check_basis(file, fields.pointer()?, chain)
        }
        _ => Err(Error::input(format!(
            "expected a surface, found type {}",
            entry.kind
        ))),
    })
}

fn plane_curve(file: &File, id: u64) -> Result<Geometry> {
    let Spline {
        knots: [knots, _],
        mut points,
    } = file.profile(id, &[])?.spline;
    let size = points
        .iter()
        .map(|[x, y, ..]| x.hypot(*y))
        .fold(0.0, f64::max);
    points
        .iter_mut()
        .filter(|point| point[2].abs() <= FLAT * size)
        .for_each(|point| point[2] = 0.0);
    Geometry::plane_curve(knots, points)
}
