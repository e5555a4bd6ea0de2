//! Each surface entity as a shape of a model: whole, and where its own coordinates put it.

use rustc_hash::FxHashSet;

use super::file::File;
use super::reader::{Bounds, Reader};
use super::role::{Body, Link, Role, UNHANDLED, role};
use super::syntax::Entity;
use super::units::{Assignment, references};
use crate::cad::read::allowance::descend;
use crate::error::{Error, Result};
use crate::shape::{Model, Unit};

/// Each surface gives a shape or is listed as skipped, and so is a face whose surface is missing or unknown.
pub(super) fn model(file: &File, roles: &[Role], bounds: Bounds) -> Result<Model> {
    let records = || file.records.iter().zip(roles);
    let units = Assignment::new(file, roles)?;
    let metres = records()
        .find(|(_, role)| **role >= Role::Surface)
        .and_then(|(&(id, _), _)| units.of(id).metres);
    let trims_or_places =
        |role: &Role| matches!(role, Role::Face | Role::Trimmed | Role::Link(Link::Usage));
    let mut model = Model {
        unit: metres.map(Unit::of),
        has_trims_or_placements: roles.iter().any(trims_or_places) || maps_shapes(file, roles),
        ..Model::default()
    };
    let bases = bases_of_offsets(file, roles);
    for (&(id, text), &kind) in records().filter(|(_, role)| **role >= Role::BareFace) {
        let name = role(text).1;
        let shape = match kind {
            _ if bases.contains(&id) => continue,
            Role::Face | Role::Trimmed => match check_basis(file, id, &[]) {
                Ok(()) => continue,
                Err(error) => Err(error),
            },
            Role::BareFace => Err(Error::input("the face has no surface")),
            Role::Abstract => Err(Error::input(UNHANDLED)),
            Role::Unhandled(reason) => Err(Error::input(reason)),
            _ => {
                let own = units.of(id);
                let scale = own
                    .metres
                    .zip(metres)
                    .map_or(1.0, |(own, common)| own / common);
                let reader = Reader::new(file, own, scale, bounds);
                Entity::parse(text)
                    .and_then(|entity| reader.named_surface(&entity, &name, &[id])?.shape())
            }
        };
        file.allowance
            .check()
            .map_err(|error| error.at(format_args!("#{id}")))?;
        model.record_fitted(id, &name, shape);
    }
    Ok(model)
}

/// Whether a shape holds a mapped item. Drawings hold them too, and those place nothing.
fn maps_shapes(file: &File, roles: &[Role]) -> bool {
    let is_mapped = |id: u64| {
        file.position(id)
            .is_some_and(|index| roles[index] == Role::Mapped)
    };
    let mut shapes = file
        .records
        .iter()
        .zip(roles)
        .filter(|(_, role)| **role == Role::Shape);
    roles.contains(&Role::Mapped)
        && shapes.any(|(&(id, _), _)| references(file, id).into_iter().any(is_mapped))
}

/// The surfaces that serve only to define an offset.
fn bases_of_offsets(file: &File, roles: &[Role]) -> FxHashSet<u64> {
    let with = |is_wanted: fn(Role) -> bool| {
        let records = file.records.iter().zip(roles);
        records
            .filter(move |(_, role)| is_wanted(**role))
            .map(|(&(id, _), _)| id)
    };
    // What some entities refer to, through any trimming.
    let used_by = |mut pending: Vec<u64>| {
        let mut used = FxHashSet::default();
        while let Some(id) = pending.pop() {
            for next in references(file, id) {
                let is_trimmed = file
                    .position(next)
                    .is_some_and(|index| roles[index] == Role::Trimmed);
                if used.insert(next) && is_trimmed {
                    pending.push(next);
                }
            }
        }
        used
    };
    let offsets: Vec<u64> = with(|role| role == Role::Surface)
        .filter(|&id| file.name(id) == "OFFSET_SURFACE")
        .collect();
    let mut bases = used_by(offsets.clone());
    if !bases.is_empty() {
        let users = with(|role| matches!(role, Role::Face | Role::Shape | Role::Body(Body::Set)));
        let used = used_by(users.collect());
        bases.retain(|id| !used.contains(id));
    }
    // Offsets that are each other's bases stay, to be listed as cyclic.
    if offsets.iter().all(|id| bases.contains(id)) {
        bases.clear();
    }
    bases
}

/// Fails unless a face or a trimmed surface leads to a surface that is listed, as a shape or as skipped.
fn check_basis(file: &File, id: u64, chain: &[u64]) -> Result<()> {
    let text = file
        .text(id)
        .ok_or_else(|| Error::input(format!("#{id} is not in the file")))?;
    file.allowance.spend(text.len())?;
    let check = || {
        let chain = descend(chain, id)?;
        let basis = match role(text) {
            (Role::Face, _) => {
                Entity::parse(text)?.fields::<2>(&["FACE", "FACE_SURFACE"])?[1].reference()?
            }
            (Role::Trimmed, name) => Entity::parse(text)?.fields::<1>(&[&name])?[0].reference()?,
            (role, _) if role >= Role::BareFace => return Ok(()),
            (_, name) => return Err(Error::input(format!("expected a surface, found {name}"))),
        };
        check_basis(file, basis, &chain)
    };
    check().map_err(|error| {
        if chain.is_empty() {
            error
        } else {
            error.at(format_args!("#{id}"))
        }
    })
}
