//! The surfaces of IGES 5.3.

use super::fields::Fields;
use super::placement::Transform;
use super::ruled::ruled;
use super::sections::{Entry, File};
use super::splines::spline;
use crate::cad::read::curves::{extent, reparametrized};
use crate::cad::read::frame::{Elementary, Frame, axis_near, unit};
use crate::error::{Error, Result};
use crate::shape::{Geometry, Spline, Vector, xyz};

impl File<'_> {
    pub fn surface(&self, entry: &Entry, chain: &[u64]) -> Result<Geometry> {
        let (mut fields, transform) = (self.fields(entry)?, self.transform(entry, chain)?);
        let spline = match entry.kind {
            108 => {
                let (normal, level) = (fields.vector()?, fields.number()?);
                let frame = Frame::new(unit(normal)? * (level / normal.norm()), normal, None)?;
                return placed(frame, Elementary::Plane, &transform);
            }
            118 => {
                let rails = [
                    self.profile(fields.pointer()?, chain)?,
                    self.profile(fields.pointer()?, chain)?,
                ];
                ruled(rails, fields.pointer()? == 1, entry.form == 0)?
            }
            120 => self.revolution(&mut fields, chain)?,
            122 => {
                let directrix = self.profile(fields.pointer()?, chain)?.spline;
                let (range, start) = (
                    extent(&directrix),
                    directrix.jet([directrix.domain()[0][0], 0.0]).point,
                );
                let sweep = fields.vector()? - start;
                unit(sweep)?;
                reparametrized(directrix, range, [0.0, 1.0])?.extruded(sweep, [0.0, 1.0])?
            }
            128 => spline(&mut fields, 2)?,
            _ => return self.elementary(entry, &mut fields, &transform, chain),
        };
        self.allowance.spend(spline.points.len())?;
        Ok(Geometry::Surface(transform.spline(spline)))
    }

    /// The generatrix has the first parameter and the angle is the second.
    fn revolution(&self, fields: &mut Fields, chain: &[u64]) -> Result<Spline> {
        let (line, generatrix) = (
            fields.pointer()?,
            self.profile(fields.pointer()?, chain)?.spline,
        );
        let [origin, axis] = self.follow(line, chain, |entry, chain| {
            let (mut line, transform) = (self.expect(entry, 110)?, self.transform(entry, chain)?);
            let [start, end] = [line.vector()?, line.vector()?].map(|point| transform.point(point));
            let target = xyz(&generatrix.points[0]);
            axis_near(
                if (end - target).norm() < (start - target).norm() {
                    end
                } else {
                    start
                },
                end - start,
                target,
            )
        })?;
        Ok(generatrix
            .revolved(origin, axis, fields.numbers()?, 1.0)?
            .transposed())
    }

    /// Types 190 to 198. Form 0 has no reference direction, and a sphere of that form has no axis.
    fn elementary(
        &self,
        entry: &Entry,
        fields: &mut Fields,
        transform: &Transform,
        chain: &[u64],
    ) -> Result<Geometry> {
        let origin = self.point(fields.pointer()?, chain)?;
        let optional = |fields: &mut Fields| {
            self.direction(
                if entry.form == 0 {
                    0
                } else {
                    fields.pointer()?
                },
                chain,
            )
        };
        let scale = transform.scale().unwrap_or(1.0);
        let length = |fields: &mut Fields| fields.number().map(|length| length * scale);
        let (axis, kind) = if entry.kind == 196 {
            let kind = Elementary::Sphere(length(fields)?);
            (optional(fields)?.unwrap_or(Vector::z()), kind)
        } else {
            let axis = self
                .direction(fields.pointer()?, chain)?
                .ok_or_else(|| Error::input("the axis is missing"))?;
            let kind = match entry.kind {
                190 => Elementary::Plane,
                192 => Elementary::Cylinder(length(fields)?),
                194 => Elementary::Cone {
                    radius: length(fields)?,
                    angle: fields.number()?.to_radians(),
                },
                _ => Elementary::Torus([length(fields)?, length(fields)?]),
            };
            (axis, kind)
        };
        placed(
            Frame::new(origin, axis, optional(fields)?)?,
            kind,
            transform,
        )
    }
}

/// An elementary surface, whose radii are already scaled, on the image of its frame.
fn placed(
    Frame { origin, x, z }: Frame,
    kind: Elementary,
    transform: &Transform,
) -> Result<Geometry> {
    let image = |direction: Vector| transform.linear * direction;
    let axis = match kind {
        Elementary::Plane => image(x).cross(&image(z.cross(&x))),
        _ if transform.scale().is_some() => image(z),
        _ => {
            return Err(Error::input(
                "the transformation matrix distorts the surface",
            ));
        }
    };
    Frame::new(transform.point(origin), axis, Some(image(x)))?.surface(kind, 1.0)
}
