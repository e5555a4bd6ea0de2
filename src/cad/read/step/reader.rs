//! Points, directions and placements, in the model's unit.

use super::file::File;
use super::syntax::{Entity, Value};
use crate::cad::read::frame::{Frame, axis_near, unit};
use crate::error::{Error, Result};
use crate::shape::Vector;

/// Reads the geometry of one surface.
pub(super) struct Reader<'a> {
    pub file: &'a File<'a>,
    /// The model's units of length in one of the surface's.
    pub scale: f64,
    /// The radians in one unit of angle.
    pub radians: f64,
    /// The corners of the box round all points of the file, as they are written.
    pub bounds: &'a dyn Fn() -> Option<[Vector; 2]>,
}

/// The coordinates of a `CARTESIAN_POINT` or a `DIRECTION`.
pub(super) fn coordinates(entity: &Entity, name: &str) -> Result<Vector> {
    let [list] = entity.fields(&[name])?;
    match list.list()? {
        [x, y, z] => Ok(Vector::new(x.number()?, y.number()?, z.number()?)),
        other => Err(Error::input(format!(
            "expected 3 coordinates, found {}",
            other.len()
        ))),
    }
}

impl Reader<'_> {
    /// Follows a reference to an entity of one type.
    fn follow<T>(
        &self,
        value: &Value,
        name: &str,
        read: impl FnOnce(&Entity) -> Result<T>,
    ) -> Result<T> {
        self.file.follow(value.reference()?, |entity| {
            if entity.is(name) {
                read(entity)
            } else {
                Err(entity.mismatch(name))
            }
        })
    }

    pub fn length(&self, value: &Value) -> Result<f64> {
        Ok(value.number()? * self.scale)
    }

    pub fn point(&self, value: &Value) -> Result<Vector> {
        self.follow(value, "CARTESIAN_POINT", |entity| {
            Ok(coordinates(entity, "CARTESIAN_POINT")? * self.scale)
        })
    }

    fn direction(&self, value: &Value) -> Result<Vector> {
        self.follow(value, "DIRECTION", |entity| {
            unit(coordinates(entity, "DIRECTION")?)
        })
    }

    /// A direction that may be left out.
    fn optional(&self, value: &Value) -> Result<Option<Vector>> {
        value.given().map(|value| self.direction(value)).transpose()
    }

    pub fn vector(&self, value: &Value) -> Result<Vector> {
        self.follow(value, "VECTOR", |entity| {
            let [direction, magnitude] = entity.fields(&["VECTOR"])?;
            Ok(self.direction(direction)? * self.length(magnitude)?)
        })
    }

    pub fn placement(&self, value: &Value) -> Result<Frame> {
        self.follow(value, "AXIS2_PLACEMENT_3D", |entity| {
            let [origin, axis, reference] = entity.fields(&["PLACEMENT", "AXIS2_PLACEMENT_3D"])?;
            Frame::new(
                self.point(origin)?,
                self.optional(axis)?.unwrap_or(Vector::z()),
                self.optional(reference)?,
            )
        })
    }

    /// The point of an axis that is nearest to `target`, and its unit vector.
    pub fn axis(&self, value: &Value, target: Vector) -> Result<[Vector; 2]> {
        self.follow(value, "AXIS1_PLACEMENT", |entity| {
            let [origin, axis] = entity.fields(&["PLACEMENT", "AXIS1_PLACEMENT"])?;
            let as_written = |value| {
                self.follow(value, "DIRECTION", |entity| {
                    coordinates(entity, "DIRECTION")
                })
            };
            axis_near(
                self.point(origin)?,
                axis.given().map_or(Ok(Vector::z()), as_written)?,
                target,
            )
        })
    }
}
