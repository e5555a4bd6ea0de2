//! The curves of IGES 5.3, with its parameters: the angle on an arc, 0 to 1 on a line.

use std::f64::consts::TAU;

use super::fields::Fields;
use super::sections::File;
use super::splines::spline;
use crate::cad::read::curves::{joined, polyline};
use crate::error::{Error, Result};
use crate::shape::{Spline, Vector};

/// Ends closer than this angle are those of a whole circle or ellipse.
const CLOSED: f64 = 1e-9;

pub(super) struct Profile {
    pub spline: Spline,
    /// Whether the entity's parameter is in proportion to arc length.
    pub steady: bool,
    /// Whether some of it has an angle for its parameter, which the spline's own parameter is not.
    pub angular: bool,
}

impl File<'_> {
    pub fn profile(&self, id: u64, chain: &[u64]) -> Result<Profile> {
        self.follow(id, chain, |entry, chain| {
            let (mut fields, transform) = (self.fields(entry)?, self.transform(entry, chain)?);
            let (spline, angular) = match (entry.kind, entry.form) {
                (100, _) => (circle(&mut fields)?, true),
                (102, _) => {
                    let parts =
                        (0..fields.count()?).map(|_| self.profile(fields.pointer()?, chain));
                    let parts = parts.collect::<Result<Vec<_>>>()?;
                    let angular = parts.iter().any(|part| part.angular);
                    (
                        joined(
                            &parts
                                .into_iter()
                                .map(|part| part.spline)
                                .collect::<Vec<_>>(),
                            &self.allowance,
                        )?,
                        angular,
                    )
                }
                (104, _) => (ellipse(&mut fields)?, true),
                (106, 11 | 12 | 63) => (path(&mut fields)?, false),
                (110, 0) => (polyline(&[fields.vector()?, fields.vector()?])?, false),
                (126, _) => (spline(&mut fields, 1)?, false),
                (kind, form) => {
                    return Err(Error::input(format!(
                        "type {kind}, form {form} is not a curve that is handled"
                    )));
                }
            };
            let is_line = matches!(spline.points[..], [start, end] if start[3] == end[3]);
            let steady = is_line || entry.kind == 100 && transform.scale().is_some();
            let spline = transform.spline(spline);
            spline.check()?;
            Ok(Profile {
                spline,
                steady,
                angular,
            })
        })
    }
}

/// The arc that runs anticlockwise between the directions of two points.
fn arc(center: Vector, axes: [Vector; 2], ends: [[f64; 2]; 2]) -> Result<Spline> {
    let [start, end] = ends.map(|[x, y]| {
        let [cos, sin] = axes
            .map(|axis| (Vector::new(x, y, center.z) - center).dot(&axis) / axis.norm_squared());
        sin.atan2(cos)
    });
    let sweep = Some((end - start).rem_euclid(TAU))
        .filter(|&sweep| sweep > CLOSED)
        .unwrap_or(TAU);
    let start = if start < -CLOSED { start + TAU } else { start };
    Spline::arc(center, axes, [start, start + sweep], 1.0)
}

fn circle(fields: &mut Fields) -> Result<Spline> {
    let ([z, x, y], start, end) = (fields.numbers()?, fields.numbers::<2>()?, fields.numbers()?);
    let radius = (start[0] - x).hypot(start[1] - y);
    if radius == 0.0 {
        return Err(Error::input("the arc's radius is zero"));
    }
    arc(
        Vector::new(x, y, z),
        [Vector::x() * radius, Vector::y() * radius],
        [start, end],
    )
}

/// An arc of `a x² + b xy + c y² + d x + e y + f = 0`.
fn ellipse(fields: &mut Fields) -> Result<Spline> {
    let [a, b, c, d, e, f, z] = fields.numbers()?;
    let discriminant = 4.0 * a * c - b * b;
    let center = Vector::new(
        (b * e - 2.0 * c * d) / discriminant,
        (b * d - 2.0 * a * e) / discriminant,
        z,
    );
    let level = -(f + (d * center.x + e * center.y) / 2.0);
    let (sin, cos) = if b == 0.0 {
        0.0
    } else {
        (b / (a - c)).atan() / 2.0
    }
    .sin_cos();
    let axis = |[x, y]: [f64; 2]| {
        Vector::new(x, y, 0.0) * (level / (a * x * x + b * x * y + c * y * y)).sqrt()
    };
    let axes = [[cos, sin], [-sin, cos]].map(axis);
    if !axes.iter().all(|axis| axis.norm().is_normal()) {
        return Err(Error::input("conics other than ellipses are not handled"));
    }
    arc(center, axes, [fields.numbers()?, fields.numbers()?])
}

/// A polygon of points in space, or of pairs with one `z`.
fn path(fields: &mut Fields) -> Result<Spline> {
    let (layout, count) = (fields.count()?, fields.count()?);
    let common = (layout == 1).then(|| fields.number()).transpose()?;
    let point = |_| match common {
        Some(z) => fields.numbers().map(|[x, y]| Vector::new(x, y, z)),
        None => fields.vector(),
    };
    polyline(&(0..count).map(point).collect::<Result<Vec<_>>>()?)
}
