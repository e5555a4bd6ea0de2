//! What holds of every solid.

use approx::assert_abs_diff_eq;
use implicitize::nalgebra::Isometry3;
use implicitize::{Ray, Solid};

use crate::shapes::{
    NAMES, Vector, cushion, cushion_sides, feet, motion, path, placed, rng, sewn, shake, spread,
    step,
};

fn all() -> impl Iterator<Item = Solid> {
    NAMES
        .into_iter()
        .map(step)
        .chain([cushion(0.5), cushion(-0.3)])
}

/// Both have the same distances and hits, once `motion` and then `scale` have moved the first.
fn assert_alike(first: &Solid, second: &Solid, motion: Isometry3<f64>, scale: f64, share: f64) {
    let (epsilon, rng) = (share * second.size(), &mut rng());
    for point in spread(first, 400) {
        let (moved, direction) = (
            motion.transform_point(&point.into()).coords * scale,
            shake(rng),
        );
        assert_abs_diff_eq!(
            first.distance(point) * scale,
            second.distance(moved),
            epsilon = epsilon
        );
        let own = first.intersect(&Ray::new(point, direction).unwrap());
        let other = second.intersect(&Ray::new(moved, motion * direction).unwrap());
        assert_eq!(own.len(), other.len());
        for (a, b) in own.iter().zip(&other) {
            // A slanting ray lengthens an error across the face.
            let cosine = direction.normalize().dot(&Vector::from(a.normal)).abs();
            assert_abs_diff_eq!(a.distance * scale, b.distance, epsilon = epsilon / cosine);
            assert!((motion * Vector::from(a.normal)).dot(&Vector::from(b.normal)) > 0.999);
        }
    }
}

#[test]
fn a_rigid_motion_moves_the_answers() {
    assert_alike(
        &cushion(0.5),
        &sewn(cushion_sides(0.5, motion())),
        motion(),
        1.0,
        1e-10,
    );
    let moved = Solid::from_bytes(placed("bracket", &[motion()], ".MILLI.").as_bytes()).unwrap();
    assert_alike(&step("bracket"), &moved, motion(), 1.0, 1e-10);
}

#[test]
fn a_change_of_unit_scales_the_answers() {
    let in_metres =
        Solid::from_bytes(placed("spinning-top", &[Isometry3::identity()], "$").as_bytes())
            .unwrap();
    assert_eq!(in_metres.unit(), Some("m"));
    assert_alike(
        &step("spinning-top"),
        &in_metres,
        Isometry3::identity(),
        1e-3,
        1e-10,
    );
}

#[test]
fn step_and_iges_copies_agree() {
    for name in NAMES {
        let iges = Solid::read(path(&format!("{name}.igs"))).unwrap();
        assert_alike(&step(name), &iges, Isometry3::identity(), 1.0, 1e-6);
    }
}

#[test]
fn the_distance_is_no_steeper_than_one() {
    for solid in all() {
        let rng = &mut rng();
        for (index, point) in feet(&solid, 300)
            .into_iter()
            .chain(spread(&solid, 900))
            .enumerate()
        {
            let length = solid.size() * 0.1f64.powi(index as i32 % 4 + 1);
            let [a, b] = [point + shake(rng) * length, point + shake(rng) * length];
            let change = (solid.distance(a) - solid.distance(b)).abs();
            assert!(
                change <= (a - b).norm() + 2.0 * solid.gap() + 1e-9,
                "{a} {b}"
            );
        }
    }
}

#[test]
fn no_hit_is_nearer_than_the_nearest_point() {
    for solid in all() {
        let rng = &mut rng();
        for point in spread(&solid, 500) {
            let nearest = solid.nearest(point).unwrap();
            let towards = (Vector::from(nearest.point) - point).normalize();
            for slant in [0.02, 0.1, 0.5] {
                let hit = solid.first_hit(&Ray::new(point, towards + shake(rng) * slant).unwrap());
                assert!(
                    hit.is_none_or(
                        |hit| hit.distance >= nearest.distance.abs() - solid.gap() - 1e-9
                    )
                );
            }
        }
    }
}

#[test]
fn rays_through_vertices_and_edges_give_the_same_side() {
    for solid in all() {
        for (point, target) in spread(&solid, 400)
            .into_iter()
            .zip(feet(&solid, 400).into_iter().rev())
        {
            let hits = solid.intersect(&Ray::new(point, target - point).unwrap());
            assert_eq!(
                hits.len() % 2 == 1,
                solid.contains(point),
                "from {point} to {target}"
            );
        }
    }
}

#[test]
fn rays_along_edges_and_within_faces_give_the_same_side() {
    let solid = step("hollow-block");
    // The block's edges and faces, and the lines that touch its void or run along its seam.
    for y in [0.0, 9.0, 15.0, 21.0, 30.0] {
        for z in [0.0, 4.0, 10.0, 16.0, 20.0] {
            for x in [-3.0, 3.0] {
                let (origin, is_on) = ([x, y, z], solid.distance([x, y, z]).abs() < 1e-9);
                let hits = solid.intersect(&Ray::new(origin, [1.0, 0.0, 0.0]).unwrap());
                assert!(
                    is_on || (hits.len() % 2 == 1) == solid.contains(origin),
                    "{origin:?}: {hits:?}"
                );
            }
        }
    }
}

#[test]
fn the_side_beside_a_face_is_that_of_the_normal() {
    for solid in all() {
        for point in spread(&solid, 1500) {
            let nearest = solid.nearest(point).unwrap();
            let step = (1e-4 * solid.size())
                .min(nearest.distance.abs())
                .copysign(nearest.distance);
            let beside = Vector::from(nearest.point) + Vector::from(nearest.normal) * step;
            assert_eq!(solid.contains(beside), step < 0.0, "{beside}");
        }
    }
}

#[test]
fn a_grid_holds_the_distances_and_the_bodies_of_its_nodes() {
    for solid in all() {
        let grid = solid.grid(20).unwrap();
        let bodies = solid.body_grid_on(&grid.layout).unwrap().values;
        for ((i, j, k), &value) in grid.values.indexed_iter() {
            let node = grid.layout.node([i, j, k]);
            assert_abs_diff_eq!(
                f64::from(value),
                solid.distance(node),
                epsilon = 1e-6 * solid.size()
            );
            assert!(value.abs() < 1e-6 || (bodies[(i, j, k)] >= 0) == (value < 0.0));
        }
    }
}

#[test]
fn a_range_holds_the_distances_in_its_box() {
    let (solid, rng) = (step("bracket"), &mut rng());
    for middle in spread(&solid, 100) {
        let halves = shake(rng).abs() * 5.0;
        let [low, high] = solid.distance_range(middle - halves, middle + halves);
        assert!(high - low <= 2.0 * halves.norm() + 4.0 * solid.gap() + 1e-9);
        assert!((0..20).all(|_| {
            (low..=high).contains(&solid.distance(middle + shake(rng).component_mul(&halves)))
        }));
    }
}
