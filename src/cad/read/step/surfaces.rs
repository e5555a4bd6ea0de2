//! The surfaces of ISO 10303-42.

use std::f64::consts::TAU;

use super::profiles::Profile;
use super::reader::Reader;
use super::syntax::Entity;
use crate::cad::read::frame::{Elementary, Frame, PARALLEL, unit};
use crate::error::{Error, Result};
use crate::shape::{Geometry, Spline, Vector, xyz};

/// A revolved line is cut at this many times the distance of the file's farthest point.
const MARGIN: f64 = 2.0;

impl Reader<'_> {
    /// The surface of an entity whose type is `name`.
    pub fn surface(&self, entity: &Entity, name: &str) -> Result<Geometry> {
        let lineage = ["ELEMENTARY_SURFACE", "TOROIDAL_SURFACE", name];
        let radius = || self.length(entity.fields::<2>(&lineage)?[1]);
        let third = || Ok::<_, Error>(entity.fields::<3>(&lineage)?[2]);
        let kind = match name {
            "PLANE" => Elementary::Plane,
            "SPHERICAL_SURFACE" => Elementary::Sphere(radius()?),
            "CYLINDRICAL_SURFACE" => Elementary::Cylinder(radius()?),
            "CONICAL_SURFACE" => Elementary::Cone {
                radius: radius()?,
                angle: third()?.number()? * self.radians,
            },
            // Some exporters mark the inner part of a self-crossing torus by a negative major radius.
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                Elementary::Torus([radius()?.abs(), self.length(third()?)?])
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let [curve, direction] = entity.fields(&["SWEPT_SURFACE", name])?;
                return self.extrusion(self.profile(curve, &[])?, self.vector(direction)?);
            }
            "SURFACE_OF_REVOLUTION" => {
                let [curve, axis] = entity.fields(&["SWEPT_SURFACE", name])?;
                return match self.profile(curve, &[])? {
                    Profile::Line { origin, direction } => {
                        self.revolved_line(origin, direction, self.axis(axis, origin)?)
                    }
                    profile => {
                        let curve = self.bounded(profile)?;
                        self.revolution(&curve, self.axis(axis, xyz(&curve.points[0]))?)
                    }
                };
            }
            _ => return self.spline_surface(entity).map(Geometry::Surface),
        };
        let [placement] = entity.fields(&lineage)?;
        self.placement(placement)?.surface(kind, self.radians)
    }

    fn extrusion(&self, profile: Profile, sweep: Vector) -> Result<Geometry> {
        let Profile::Line { origin, direction } = profile else {
            return Ok(Geometry::Extrusion {
                curve: self.bounded(profile)?,
                direction: sweep.into(),
            });
        };
        let normal = unit(direction)?.cross(&unit(sweep)?);
        if normal.norm() <= PARALLEL {
            return Err(Error::input("the line is extruded along itself"));
        }
        Frame::new(origin, normal, Some(direction))?.surface(Elementary::Plane, self.radians)
    }

    fn revolution(&self, curve: &Spline, [center, axis]: [Vector; 2]) -> Result<Geometry> {
        curve
            .revolved(center, axis, [0.0, TAU / self.radians], self.radians)
            .map(Geometry::Surface)
    }

    /// A plane, a cylinder or a cone if it is one with the same normal, and otherwise a spline. Of a cone, the
    /// nappe is taken on which the line has its origin.
    fn revolved_line(
        &self,
        origin: Vector,
        direction: Vector,
        [center, axis]: [Vector; 2],
    ) -> Result<Geometry> {
        let (offset, heading) = (origin - center, unit(direction)?);
        let (height, rise) = (offset.dot(&axis), heading.dot(&axis));
        let (foot, radial, spread) = (
            center + axis * height,
            offset - axis * height,
            heading - axis * rise,
        );
        let (noise, parallel) = (
            PARALLEL * origin.norm().max(center.norm()),
            spread.norm() <= PARALLEL,
        );
        let on_axis = radial.norm() <= noise;
        let outward = on_axis || radial.dot(&spread) >= 0.0;
        let frame = |z: Vector| Frame::new(foot, z, Some(if on_axis { spread } else { radial }));
        let is_cone = !parallel && radial.cross(&spread).norm() <= noise * spread.norm();
        if parallel && on_axis {
            return Err(Error::input("the line is revolved about itself"));
        } else if rise.abs() <= PARALLEL {
            return frame(if outward { -axis } else { axis })?
                .surface(Elementary::Plane, self.radians);
        } else if rise > 0.0 && parallel {
            return frame(axis)?.surface(Elementary::Cylinder(radial.norm()), self.radians);
        } else if rise > 0.0 && is_cone {
            let cone = Elementary::Cone {
                radius: radial.norm(),
                angle: spread.norm().atan2(rise),
            };
            return frame(if outward { axis } else { -axis })?.surface(cone, self.radians);
        }
        // Turning keeps the distance from `center`, so the line is needed as far as the file's points reach.
        let [low, high] = (self.bounds)()
            .unwrap_or_default()
            .map(|corner| (corner * self.scale - center).abs());
        let reach = MARGIN * low.sup(&high).norm().max(direction.norm());
        let mut range = [-reach, reach].map(|end| end - offset.dot(&heading));
        if is_cone {
            let apex = -radial.dot(&spread) / spread.norm_squared();
            range = if outward {
                [range[0].max(apex), range[1]]
            } else {
                [range[0], range[1].min(apex)]
            };
        }
        self.revolution(
            &Spline::line(origin, direction, range.map(|end| end / direction.norm()))?,
            [center, axis],
        )
    }
}

#[cfg(test)]
mod tests {
    use crate::shape::{Model, Vector};

    /// Unbounded surfaces have no public points, so their formulas are checked here.
    #[test]
    fn unbounded_surfaces_follow_the_formulas_of_the_standard() {
        let text = "ISO-10303-21; DATA;
            #1=CARTESIAN_POINT('',(1.,2.,3.)); #2=DIRECTION('',(0.,2.,0.)); #3=DIRECTION('',(0.,1.,1.));
            #4=AXIS2_PLACEMENT_3D('',#1,#2,#3); #5=ELLIPSE('',#4,3.,2.); #6=VECTOR('',#2,5.);
            #10=PLANE('',#4); #11=CYLINDRICAL_SURFACE('',#4,2.); #12=CONICAL_SURFACE('',#4,2.,0.5);
            #13=SURFACE_OF_LINEAR_EXTRUSION('',#5,#6); ENDSEC; END-ISO-10303-21;";
        let (u, v) = (2.1_f64, 0.7);
        let cone = 2.0 + v * 0.5_f64.tan();
        let local = [
            [u, v, 0.0],
            [2.0 * u.cos(), 2.0 * u.sin(), v],
            [cone * u.cos(), cone * u.sin(), v],
            [3.0 * u.cos(), 2.0 * u.sin(), 5.0 * v],
        ];
        let model = Model::from_bytes(text.as_bytes()).unwrap();
        assert_eq!(model.shapes.len(), local.len());
        for ((id, shape), [x, y, z]) in model.shapes.iter().zip(local) {
            let spline = shape.spline(10.0).unwrap();
            let point = spline.jet([spline.knots[0].inward(u), v]).point;
            assert!(
                (point - Vector::new(1.0 + y, 2.0 + z, 3.0 + x)).norm() < 1e-13,
                "#{id}: {point}"
            );
        }
    }
}
