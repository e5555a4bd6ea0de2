//! Units of length and angle. They belong to a representation's context, so the parts of one file may differ.

use rustc_hash::FxHashMap;

use super::file::File;
use super::role::{Role, role};
use super::syntax::{Entity, Value};
use crate::cad::read::allowance::descend;
use crate::error::{Error, Result};
use crate::shape::Unit;

const PREFIXES: [(&str, f64); 16] = [
    ("EXA", 1e18),
    ("PETA", 1e15),
    ("TERA", 1e12),
    ("GIGA", 1e9),
    ("MEGA", 1e6),
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
    ("PICO", 1e-12),
    ("FEMTO", 1e-15),
    ("ATTO", 1e-18),
];

/// A unit of angle this close to a degree, relatively, is one: files round it to as little as 0.01745.
const DEGREE_SLACK: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Units {
    pub metres: Option<f64>,
    pub radians: f64,
}

const UNSTATED: Units = Units {
    metres: None,
    radians: 1.0,
};

/// The units of each entity.
pub(super) struct Assignment {
    /// Those of the first context.
    usual: Units,
    /// Empty if all contexts agree.
    own: FxHashMap<u64, Units>,
}

impl Assignment {
    pub fn new(file: &File, contexts: &[u64], representations: &[u64]) -> Result<Self> {
        let read = |&id: &u64| Ok((id, file.follow(id, |entity| context(file, entity))?));
        let contexts: Vec<(u64, Units)> = contexts.iter().map(read).collect::<Result<_>>()?;
        let usual = contexts
            .iter()
            .map(|&(_, units)| units)
            .find(|&units| units != UNSTATED)
            .unwrap_or(UNSTATED);
        let mut own = FxHashMap::default();
        if contexts.iter().any(|&(_, units)| units != usual) {
            for &id in representations {
                let mut pending = references(file, id);
                let context = |id: &u64| contexts.binary_search_by_key(id, |&(id, _)| id).ok();
                let Some(units) = pending
                    .iter()
                    .find_map(context)
                    .map(|index| contexts[index].1)
                else {
                    continue;
                };
                while let Some(id) = pending.pop() {
                    let inside = |text| !matches!(role(text).0, Role::Point | Role::Representation);
                    if !own.contains_key(&id) && file.text(id).is_some_and(inside) {
                        own.insert(id, units);
                        pending.extend(references(file, id));
                    }
                }
            }
        }
        Ok(Self { usual, own })
    }

    pub fn of(&self, id: u64) -> Units {
        self.own.get(&id).copied().unwrap_or(self.usual)
    }
}

/// What an instance refers to. One that cannot be parsed is reported if a surface needs it.
fn references(file: &File, id: u64) -> Vec<u64> {
    let mut found = Vec::new();
    if let Some(Ok(entity)) = file.text(id).map(Entity::parse) {
        entity
            .parts
            .iter()
            .flat_map(|(_, values)| values)
            .for_each(|value| value.references(&mut found));
    }
    found
}

/// The last attributes of a type, which stand last in a simple instance too.
fn last<'a, const N: usize>(entity: &'a Entity, name: &str) -> Option<&'a [Value; N]> {
    entity.part(name)?.last_chunk()
}

fn context(file: &File, entity: &Entity) -> Result<Units> {
    let [list] = last(entity, "GLOBAL_UNIT_ASSIGNED_CONTEXT")
        .ok_or_else(|| Error::input("the units are missing"))?;
    let mut units = UNSTATED;
    for unit in list.list()? {
        file.follow(unit.reference()?, |unit| {
            let base = last(unit, "SI_UNIT").and_then(|[name]| name.word().ok());
            if unit.is("LENGTH_UNIT") || base == Some("METRE") {
                units.metres = Some(Unit::of(size(file, unit, &[])?).metres);
            } else if unit.is("PLANE_ANGLE_UNIT") || base == Some("RADIAN") {
                let (radians, degree) = (size(file, unit, &[])?, 1f64.to_radians());
                units.radians = if (radians / degree - 1.0).abs() < DEGREE_SLACK {
                    degree
                } else {
                    radians
                };
            }
            Ok(())
        })?;
    }
    Ok(units)
}

/// A unit in metres or radians.
fn size(file: &File, unit: &Entity, chain: &[u64]) -> Result<f64> {
    if let Some([prefix, _]) = last(unit, "SI_UNIT") {
        let Some(prefix) = prefix.given().map(Value::word).transpose()? else {
            return Ok(1.0);
        };
        let known = PREFIXES.iter().find(|(name, _)| *name == prefix);
        return known
            .map(|&(_, size)| size)
            .ok_or_else(|| Error::input(format!("unknown SI prefix .{prefix}.")));
    }
    let [factor] =
        last(unit, "CONVERSION_BASED_UNIT").ok_or_else(|| unit.mismatch("a unit of known size"))?;
    let id = factor.reference()?;
    file.follow(id, |measure| {
        let chain = descend(chain, id)?;
        let fields = measure
            .parts
            .iter()
            .filter(|(name, _)| name.ends_with("MEASURE_WITH_UNIT"));
        let [value, base] = fields
            .filter_map(|(_, values)| values.first_chunk())
            .next()
            .ok_or_else(|| measure.mismatch("a measure with a unit"))?;
        let size =
            value.number()? * file.follow(base.reference()?, |base| size(file, base, &chain))?;
        if size > 0.0 && size.is_normal() {
            Ok(size)
        } else {
            Err(Error::input("the unit's size is not positive"))
        }
    })
}
