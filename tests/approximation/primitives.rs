//! Primitives in disguise, analytic surfaces, extrusions and revolutions.

use implicitize::nalgebra::{Rotation3, Unit};
use implicitize::{Approximation, Model, Primitive};

use crate::laws::{check, check_piece, check_point};
use crate::shapes::{PROFILE, Vector, approximate, dataset, hills, oblique, step};

const ORIGIN: [f64; 3] = [1.0, -2.0, 0.5];

/// The numbers of datasets/models/README.md. IGES files keep nine or ten digits.
#[test]
fn oblique_splines_are_recognised() {
    const CLOSE: f64 = 1e-5;
    let same = |a: [f64; 3], b: [f64; 3]| (Vector::from(a) - Vector::from(b)).norm() < CLOSE;
    let unit = |a: [f64; 3]| Vector::from(a).normalize();
    let along = |a: Vector, b: [f64; 3]| a.cross(&unit(b)).norm() < CLOSE;
    let near = |a: f64, b: f64| (a - b).abs() < CLOSE;
    for name in ["primitives.step", "primitives.igs"] {
        let model = dataset(name);
        let found = approximate(&model, 1e-4, 4);
        check(&model, &found);
        let primitives: Vec<_> = found
            .shapes()
            .iter()
            .map(|shape| *shape.primitive().unwrap())
            .collect();
        assert!(
            primitives
                .iter()
                .map(Primitive::name)
                .eq(["plane", "cylinder", "cone", "sphere", "torus"])
        );
        assert_eq!(found.pieces().count(), 5);
        for primitive in primitives {
            let is_right = match primitive {
                Primitive::Plane { origin, normal } => {
                    same(normal, unit([1.0, 2.0, 2.0]).into())
                        && near(unit(normal).dot(&Vector::from(origin)), 0.0)
                }
                Primitive::Cylinder {
                    origin,
                    axis,
                    radius,
                } => {
                    let lines = [axis.into(), Vector::from(origin) - 60.0 * Vector::x()];
                    lines.iter().all(|&line| along(line, [2.0, 3.0, 6.0])) && near(radius, 10.0)
                }
                Primitive::Cone { apex, axis, angle } => {
                    same(apex, [120.0, 0.0, 0.0])
                        && same(axis, unit([-1.0, 4.0, 8.0]).into())
                        && near(angle, 25f64.to_radians())
                }
                Primitive::Sphere { center, radius } => {
                    same(center, [30.0, 70.0, 10.0]) && near(radius, 18.0)
                }
                Primitive::Torus {
                    center,
                    axis,
                    major_radius,
                    minor_radius,
                } => {
                    same(center, [100.0, 70.0, 10.0])
                        && along(axis.into(), [2.0, -6.0, 9.0])
                        && near(major_radius, 22.0)
                        && near(minor_radius, 6.0)
                }
                _ => false,
            };
            assert!(is_right, "{name}: {primitive:?}");
        }
    }
}

#[test]
fn recognition_respects_the_tolerance_and_the_degree() {
    let name = |tolerance| {
        approximate(&hills(0, 1e-3).into(), tolerance, 4).shapes()[0]
            .primitive()
            .map(|p| p.name())
    };
    assert_eq!([name(1e-2), name(1e-7)], [Some("plane"), None]);
    let quadrics = approximate(&dataset("primitives.step"), 0.1, 2);
    assert!(
        quadrics
            .shapes()
            .iter()
            .map(|shape| shape.primitive().is_some())
            .eq([true, true, true, true, false])
    );
}

fn check_against(found: &Approximation, far: [f64; 2], shape: impl Fn(f64, f64) -> Vector) {
    for piece in found.pieces() {
        assert!(piece.bound() <= found.tolerance());
        check_piece(piece, far, &shape);
    }
}

/// The point of a surface round the oblique axis.
fn turned(angle: f64, radius: f64, height: f64) -> Vector {
    let [x, y, z] = oblique();
    Vector::from(ORIGIN) + (x * angle.cos() + y * angle.sin()) * radius + z * height
}

fn torus(major: f64, minor: f64) -> (Model, impl Fn(f64, f64) -> Vector) {
    let point = move |u: f64, v: f64| turned(u, major + minor * v.cos(), minor * v.sin());
    (
        step(
            ORIGIN,
            &format!("TOROIDAL_SURFACE('',#4,{major:.17E},{minor:.17E})"),
        ),
        point,
    )
}

#[test]
fn analytic_surfaces_are_one_piece_as_far_as_the_reach() {
    let [x, y, _] = oblique();
    let cases: [(_, &dyn Fn(f64, f64) -> Vector); 4] = [
        ("PLANE('',#4)", &|u, v| Vector::from(ORIGIN) + x * u + y * v),
        ("SPHERICAL_SURFACE('',#4,1.7)", &|u, v| {
            turned(u, 1.7 * v.cos(), 1.7 * v.sin())
        }),
        ("CYLINDRICAL_SURFACE('',#4,1.7)", &|u, v| turned(u, 1.7, v)),
        ("CONICAL_SURFACE('',#4,1.7,0.4)", &|u, v| {
            turned(u, 1.7 + v * 0.4f64.tan(), v)
        }),
    ];
    for (entity, point) in cases {
        let found = approximate(&step(ORIGIN, entity), 1e-8, 4);
        assert!(found.shapes()[0].primitive().is_some() && found.pieces().count() == 1);
        check_against(&found, [-1.7 / 0.4f64.tan(), 3.0], point);
        check_against(&found, [0.0, 0.7 * found.reach()], point);
    }
}

#[test]
fn ring_horn_and_spindle_tori_are_one_piece() {
    for (major, minor) in [(3.1, 0.7), (1.3, 1.3), (0.7, 1.3)] {
        let (model, point) = torus(major, minor);
        let found = approximate(&model, 1e-6, 4);
        let [piece] = found.shapes()[0].pieces() else {
            panic!("radii {major} and {minor}: several pieces")
        };
        assert_eq!(piece.clearance() > 0.0, major > minor);
        check_against(&found, [0.0; 2], &point);
        // Where the surface meets its axis, or comes nearest to it.
        check_point(piece, point(1.0, (-major / minor).max(-1.0).acos()));
    }
}

/// The square of this tube's radius is lost in the rounding of the quartic, which may then have no zero.
#[test]
fn a_hair_thin_torus_keeps_its_bound() {
    let (model, point) = torus(1.7, 1e-9);
    check_against(&approximate(&model, 1e-4, 4), [0.0; 2], point);
}

#[test]
fn analytic_surfaces_are_split_below_their_degree() {
    let (model, point) = torus(3.1, 0.7);
    check_against(&approximate(&model, 1e-2, 3), [0.0; 2], point);
    let prism = approximate(&step(ORIGIN, "CYLINDRICAL_SURFACE('',#4,1.7)"), 1e-3, 1);
    check_against(&prism, [-prism.reach(), prism.reach()], |u, v| {
        turned(u, 1.7, v)
    });
}

#[test]
fn extrusions_and_revolutions_keep_their_bounds() {
    let profile = |t: f64| {
        let weights = [
            (1.0 - t).powi(3),
            3.0 * t * (1.0 - t).powi(2),
            3.0 * t * t * (1.0 - t),
            t.powi(3),
        ];
        PROFILE
            .iter()
            .zip(weights)
            .map(|(&point, weight)| Vector::from(point) * weight)
            .sum::<Vector>()
    };
    let (origin, axis) = (Vector::from(ORIGIN), Unit::new_normalize(oblique()[2]));
    for degree in [2, 3, 4] {
        let found = approximate(
            &step(ORIGIN, "SURFACE_OF_LINEAR_EXTRUSION('',#7,#6)"),
            1e-8,
            degree,
        );
        assert!(found.pieces().all(|piece| piece.domain()[1].is_none()));
        check_against(&found, [-found.reach(), found.reach()], |u, v| {
            profile(u) + *axis * v
        });
    }
    let found = approximate(&step(ORIGIN, "SURFACE_OF_REVOLUTION('',#7,#5)"), 1e-4, 4);
    check_against(&found, [0.0; 2], |u, v| {
        origin + Rotation3::from_axis_angle(&axis, u) * (profile(v) - origin)
    });
}
