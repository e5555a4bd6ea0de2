//! Values that are known in closed form or from OpenCASCADE, and what broken solids say.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use implicitize::nalgebra::Isometry3;
use implicitize::ndarray::array;
use implicitize::{ErrorKind, GridLayout, Ray, Solid, SolidOptions};

use crate::shapes::{NAMES, Vector, cushion, cushion_sides, path, sewn, spread, step};

/// The signed distance from the hollow block: a box, less a cylinder with one round end.
fn hollow_block(p: Vector) -> f64 {
    let both = |excess: Vector| excess.sup(&Vector::zeros()).norm() + excess.max().min(0.0);
    let block = both((p - Vector::new(20.0, 15.0, 10.0)).abs() - Vector::new(20.0, 15.0, 10.0));
    let capsule = (p - Vector::new(p.x.min(24.0), 15.0, 10.0)).norm() - 6.0;
    block.max(-both(Vector::new(capsule, 8.0 - p.x, f64::MIN)))
}

#[test]
fn measures_are_opencascades() {
    let known: serde_json::Value =
        serde_json::from_slice(&std::fs::read(path("measures.json")).unwrap()).unwrap();
    for name in NAMES {
        for ending in ["step", "igs"] {
            let solid = Solid::read(path(&format!("{name}.{ending}"))).unwrap();
            let number = |key: &str| known[name][key].as_f64().unwrap();
            assert!(
                solid.is_closed() && solid.skipped().is_empty(),
                "{name}.{ending}"
            );
            assert_eq!(
                solid.bodies().len() as f64,
                number("bodies"),
                "{name}.{ending}"
            );
            assert_relative_eq!(solid.area(), number("area"), max_relative = 1e-5);
            assert_relative_eq!(
                solid.volume().unwrap(),
                number("volume"),
                max_relative = 1e-5
            );
        }
    }
}

#[test]
fn a_block_with_a_void_has_its_closed_form() {
    let solid = step("hollow-block");
    assert_relative_eq!(
        solid.volume().unwrap(),
        24_000.0 - PI * (576.0 + 144.0),
        max_relative = 1e-8
    );
    for point in spread(&solid, 5000) {
        let nearest = solid.nearest(point).unwrap();
        assert_abs_diff_eq!(nearest.distance, hollow_block(point), epsilon = 1e-9);
        let back = Vector::from(nearest.point) + Vector::from(nearest.normal) * nearest.distance;
        assert_abs_diff_eq!(back, point, epsilon = 1e-8);
        assert_eq!(solid.contains(point), nearest.distance < 0.0);
    }
    let hits = solid.intersect(&Ray::new([-5.0, 15.0, 10.0], [1.0, 0.0, 0.0]).unwrap());
    assert_eq!(hits.len(), 4);
    for (hit, (x, normal)) in hits
        .iter()
        .zip([(0.0, -1.0), (8.0, 1.0), (30.0, -1.0), (40.0, 1.0)])
    {
        assert_abs_diff_eq!(hit.distance, x + 5.0, epsilon = 1e-9);
        assert_abs_diff_eq!(hit.normal[0], normal, epsilon = 1e-9);
    }
}

#[test]
fn patches_are_sewn_and_turned_outwards() {
    // Each side's bulge is `9 u (1 - u) v (1 - v)` times 0.4, over an area of 4.
    let solid = cushion(0.4);
    assert_relative_eq!(
        solid.volume().unwrap(),
        8.0 + 6.0 * 0.4,
        max_relative = 1e-9
    );
    assert_abs_diff_eq!(
        solid.distance([0.0, 0.0, 3.0]),
        2.0 - 0.4 * 9.0 / 16.0,
        epsilon = 1e-10
    );
    for axis in 0..3 {
        for sign in [-1.0, 1.0] {
            let hit = solid
                .first_hit(&Ray::new([0.0; 3], Vector::ith(axis, sign)).unwrap())
                .unwrap();
            assert_abs_diff_eq!(hit.normal[axis], sign, epsilon = 1e-9);
        }
    }
}

#[test]
fn loose_faces_of_touching_solids_make_a_body_for_each() {
    // The second cube shares a whole face with the first, and the third only an edge with the second.
    let places = [[0.0, 0.0], [2.0, 0.0], [4.0, 2.0]];
    let solid = sewn(
        places
            .into_iter()
            .flat_map(|[x, y]| cushion_sides(0.0, Isometry3::translation(x, y, 0.0))),
    );
    assert!(solid.is_closed());
    assert_relative_eq!(solid.volume().unwrap(), 24.0, max_relative = 1e-9);
    assert_eq!(
        places.map(|[x, y]| solid.body_at([x + 0.9, y, 0.3])),
        [Some(0), Some(1), Some(2)]
    );
}

#[test]
fn instances_have_their_parts_names() {
    let solid = step("trolley");
    let mut names: Vec<_> = solid.bodies().map(|body| body.name()).collect();
    names.sort_unstable();
    assert_eq!(
        names,
        ["axle", "axle", "deck", "wheel", "wheel", "wheel", "wheel"]
    );
    let name_at = |point: [f64; 3]| {
        solid
            .body_at(point)
            .map(|index| solid.body(index).unwrap().name())
    };
    assert_eq!(name_at([0.0, 0.0, 13.0]), Some("deck"));
    assert_eq!(name_at([20.0, 18.0, 3.0]), Some("wheel"));
    assert_eq!(name_at([20.0, 18.0, 5.75]), None);
}

#[test]
fn an_open_body_encloses_nothing_and_says_where_it_is_open() {
    let solid = sewn(
        cushion_sides(0.0, Isometry3::identity())
            .into_iter()
            .take(5),
    );
    assert!(!solid.contains([0.0; 3]) && solid.volume().is_none());
    assert_abs_diff_eq!(solid.distance([0.0, 0.0, 0.5]), 1.0, epsilon = 1e-12);
    let free = solid.body(0).unwrap().free_edges();
    assert!(
        free.len() == 4
            && free
                .iter()
                .flatten()
                .all(|point| (point[2] - 1.0).abs() < 1e-12)
    );
    for error in [
        solid.check_closed().unwrap_err(),
        solid.field(0.01).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::NoAnswer);
        assert!(error.message().contains("4 free edges"), "{error}");
    }
}

#[test]
fn a_face_that_cannot_be_read_opens_its_body() {
    let text = std::fs::read_to_string(path("hollow-block.step")).unwrap();
    let solid = Solid::from_bytes(
        text.replace("SPHERICAL_SURFACE", "NOVEL_SURFACE")
            .as_bytes(),
    )
    .unwrap();
    assert_eq!(solid.skipped().len(), 1);
    assert!(!solid.is_closed() && solid.distance([2.0, 2.0, 2.0]) > 0.0);
}

#[test]
fn bad_points_and_grids_are_refused() {
    let solid = step("hollow-block");
    assert!(solid.distance([f64::NAN, 0.0, 0.0]).is_nan());
    let error = solid
        .distances(array![[0.0; 3], [1.0, f64::INFINITY, 0.0]].view())
        .unwrap_err();
    assert!(error.message().contains("row 1"), "{error}");
    assert!(solid.contains_all(array![[0.0; 2]].view()).is_err());
    assert_eq!(solid.grid(100_000).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(solid.grid(1).unwrap_err().kind(), ErrorKind::Input);
    assert!(GridLayout::new([2; 3], [0.0; 3], f64::NAN).is_err());
    let stopped = solid.with_options(&SolidOptions::new().progress(|_| ControlFlow::Break(())));
    assert_eq!(stopped.grid(16).unwrap_err().kind(), ErrorKind::Cancelled);
}
