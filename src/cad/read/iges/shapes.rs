//! Each surface entity as a shape of a model: whole, and where its own matrix puts it.

use rustc_hash::FxHashSet;

use super::placement::Transform;
use super::role::{Role, describe, entity_name};
use super::sections::{Entry, File};
use crate::error::{Error, Result};
use crate::shape::{Geometry, Model, Spline, Unit};

/// A curve lies in the plane `z = 0` if `z` is below this share of its coordinates: the rounding of a matrix.
const FLAT: f64 = 8.0 * f64::EPSILON;

/// Each surface gives a shape or is listed as skipped. A file without surfaces gives its plane curves.
pub(super) fn model(file: &File, unit: Option<Unit>) -> Result<Model> {
    let entries = file
        .ids()
        .map(|id| Ok((id, file.entry(id)?)))
        .collect::<Result<Vec<_>>>()?;
    let trims_or_places = |(_, entry): &(u64, Entry)| {
        matches!(
            (entry.kind, entry.form),
            (108, 1) | (143 | 144 | 184 | 408 | 412 | 414 | 430 | 510, _)
        )
    };
    let mut model = Model {
        unit,
        has_trims_or_placements: entries.iter().any(trims_or_places),
        ..Model::default()
    };
    let described = || {
        entries
            .iter()
            .filter_map(|(id, entry)| Some((*id, entry, describe(entry)?.0)))
    };
    let has_surfaces = described().any(|(.., role)| role == Role::Surface);
    let bases = bases_of_offsets(file, &entries);
    for (id, entry, role) in described() {
        let shape = match role {
            Role::Surface if bases.contains(&id) => continue,
            Role::Surface => (file.surface(entry, &Transform::identity(), &[id]))
                .and_then(|surface| surface.shape()),
            Role::Trimmed(_) => match check_basis(file, id, &[]) {
                Ok(()) => continue,
                Err(error) => Err(error),
            },
            Role::Unhandled => Err(Error::input("this type of entity is not handled")),
            Role::Curve if has_surfaces || entry.dependent => continue,
            Role::Curve => {
                let (curve, deviation) = file.deviation.during(|| plane_curve(file, id));
                curve.map(|curve| (curve, deviation))
            }
        };
        file.allowance
            .check()
            .map_err(|error| error.at(format_args!("entity {id}")))?;
        model.record_fitted(id, &entity_name(file, id), shape);
    }
    Ok(model)
}

/// The surfaces that serve only to define an offset.
fn bases_of_offsets(file: &File, entries: &[(u64, Entry)]) -> FxHashSet<u64> {
    let used_by = |kinds: &[u64]| -> FxHashSet<u64> {
        let users = entries
            .iter()
            .filter(|(_, entry)| kinds.contains(&entry.kind));
        users
            .flat_map(|(_, entry)| file.members(entry).unwrap_or_default())
            .collect()
    };
    let mut bases = used_by(&[140]);
    if !bases.is_empty() {
        bases = &bases - &used_by(&[143, 144, 308, 510]);
    }
    // Offsets that are each other's bases stay, to be listed as cyclic.
    if entries
        .iter()
        .all(|(id, entry)| entry.kind != 140 || bases.contains(id))
    {
        bases.clear();
    }
    bases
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
