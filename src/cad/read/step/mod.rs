//! STEP files (ISO 10303-21) of AP203, AP214 and AP242.
//!
//! Each surface entity gives a shape or is listed as skipped. Topology is read only to find faces whose surface
//! is missing or unknown: trimming loops and the placements of assemblies are not applied.

mod file;
mod profiles;
mod reader;
mod role;
mod splines;
mod surfaces;
mod syntax;
mod units;

use std::cell::LazyCell;

use self::file::File;
use self::reader::{Reader, coordinates};
use self::role::{Role, UNHANDLED, role};
use self::syntax::{Cursor, Entity};
use self::units::Assignment;
use super::allowance::descend;
use crate::error::{Error, Result};
use crate::shape::{Model, Unit, corners};

/// The model, or `None` if the text is not STEP.
pub(super) fn read(text: &str) -> Option<Result<Model>> {
    Cursor(text)
        .token()
        .starts_with("ISO-10303-21")
        .then(|| model(&File::scan(text)?))
}

fn model(file: &File) -> Result<Model> {
    let roles: Vec<Role> = file.records.iter().map(|(_, text)| role(text).0).collect();
    let records = || file.records.iter().zip(&roles);
    let with = |wanted: Role| {
        records()
            .filter(move |(_, role)| **role == wanted)
            .map(|(record, _)| record)
    };
    let ids = |wanted: Role| with(wanted).map(|&(id, _)| id).collect::<Vec<_>>();
    let units = Assignment::new(file, &ids(Role::Context), &ids(Role::Representation))?;
    let metres = records()
        .find(|(_, role)| **role >= Role::Surface)
        .and_then(|(&(id, _), _)| units.of(id).metres);
    let point = |text| coordinates(&Entity::parse(text).ok()?, "CARTESIAN_POINT").ok();
    let bounds = LazyCell::new(|| corners(with(Role::Point).filter_map(|&(_, text)| point(text))));

    let mut model = Model {
        unit: metres.map(Unit::of),
        ..Model::default()
    };
    for (&(id, text), &kind) in records().filter(|(_, role)| **role >= Role::BareFace) {
        let name = role(text).1;
        let shape = match kind {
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
                let reader = Reader {
                    file,
                    scale,
                    radians: own.radians,
                    bounds: &|| *bounds,
                };
                Entity::parse(text).and_then(|entity| reader.surface(&entity, &name))
            }
        };
        file.allowance
            .check()
            .map_err(|error| error.at(format_args!("#{id}")))?;
        model.record(id, &name, shape);
    }
    Ok(model)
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
