//! A field's promise, against the exact solid.

use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use implicitize::nalgebra::Isometry3;
use implicitize::ndarray::Array2;
use implicitize::{ErrorKind, Field, FieldOptions, Remedy, Solid};
use rand::Rng;

use crate::shapes::{
    NAMES, Vector, blade, cushion, cushion_sides, feet, motion, path, placed, rng, sewn, shake,
    spread, step,
};

fn assert_promise(solid: &Solid, field: &Field, points: impl IntoIterator<Item = Vector>) {
    let doubt = field.tolerance() + solid.gap();
    for point in points {
        let (value, distance) = (field.value(point), solid.distance(point));
        let is_right = distance.abs() <= doubt || (value < 0.0) == (distance < 0.0);
        assert!(
            is_right && value.abs() <= distance.abs() + doubt,
            "{value} for {distance} at {point}, within {doubt}"
        );
    }
}

#[test]
fn the_promise_holds_round_edges_and_vertices_over_decades() {
    let copies = ["bracket.igs", "spinning-top.igs"].map(|name| Solid::read(path(name)).unwrap());
    for solid in NAMES
        .map(step)
        .into_iter()
        .chain(copies)
        .chain([cushion(0.6), cushion(-0.4)])
    {
        let (feet, rng) = (feet(&solid, 3000), &mut rng());
        for share in [1e-2, 1e-3, 1e-4, 1e-5] {
            let field = solid.field(share * solid.size()).unwrap();
            // No edge, however acute, is followed by cells of the tolerance's size.
            assert!(field.report().tiny_leaves < 500, "{:?}", field.report());
            let packed = |foot: &Vector| {
                foot + shake(rng) * field.tolerance() * 10f64.powf(rng.random_range(0.0..1.5))
            };
            assert_promise(
                &solid,
                &field,
                feet.iter().map(packed).chain(spread(&solid, 500)),
            );
        }
    }
}

#[test]
fn beside_a_face_the_value_is_near_the_distance_and_the_gradient_is_the_normal() {
    for solid in [step("bracket"), step("spinning-top"), cushion(0.6)] {
        let (field, height) = (
            solid.field(1e-5 * solid.size()).unwrap(),
            5e-4 * solid.size(),
        );
        let mut shares = Vec::new();
        for nearest in spread(&solid, 600)
            .into_iter()
            .filter_map(|point| solid.nearest(point))
        {
            let normal = Vector::from(nearest.normal);
            let point = Vector::from(nearest.point) + normal * height.copysign(nearest.distance);
            let gradient = Vector::from(field.gradient(point));
            assert!(gradient.norm() <= 1.0 + 1e-9);
            shares.push((field.value(point) / solid.distance(point)).min(gradient.dot(&normal)));
        }
        shares.sort_by(f64::total_cmp);
        assert!(
            shares[shares.len() / 2] > 0.7 && shares[shares.len() / 20] > 0.4,
            "{shares:?}"
        );
    }
}

#[test]
fn the_gradient_is_the_derivative() {
    let turned = Solid::from_bytes(placed("bracket", &[motion()], ".CENTI.").as_bytes()).unwrap();
    for solid in [turned, step("spinning-top")] {
        let (field, step, rng) = (
            solid.field(1e-4 * solid.size()).unwrap(),
            1e-8 * solid.size(),
            &mut rng(),
        );
        for point in spread(&solid, 500) {
            let way = shake(rng);
            let slope =
                (field.value(point + way * step) - field.value(point - way * step)) / (2.0 * step);
            assert_abs_diff_eq!(
                slope,
                way.dot(&Vector::from(field.gradient(point))),
                epsilon = 1e-4
            );
        }
    }
}

#[test]
fn a_face_that_bends_within_a_few_tolerances_stays_small() {
    // The rim's radius is about five tolerances.
    let solid = blade(0.02);
    let (field, rng) = (solid.field(1e-4 * solid.size()).unwrap(), &mut rng());
    assert!(field.report().tiny_leaves < 5000, "{:?}", field.report());
    let packed = feet(&solid, 3000)
        .into_iter()
        .map(|foot| foot + shake(rng) * 4.0 * field.tolerance());
    assert_promise(&solid, &field, packed);
}

#[test]
fn a_body_that_crosses_itself_is_reported() {
    // The top sinks through the bottom, and the other sides stay flat.
    let mut sides = cushion_sides(0.0, Isometry3::identity());
    sides[5] = cushion_sides(-5.0, Isometry3::identity()).remove(5);
    let report = *sewn(sides).field(0.005).unwrap().report();
    assert!(
        report.doubtful_leaves > 0 && report.doubtful_point.unwrap()[2] < -0.95,
        "{report:?}"
    );
    assert_eq!(
        cushion(0.6).field(0.005).unwrap().report().doubtful_leaves,
        0
    );
}

#[test]
fn primitives_stay_exact_at_any_tolerance() {
    let solid = step("hollow-block");
    let [coarse, fine] = [1e-2, 1e-5].map(|tolerance| solid.field(tolerance).unwrap());
    assert_eq!(coarse.report().leaves, fine.report().leaves);
    assert!(
        feet(&solid, 500)
            .into_iter()
            .all(|foot| coarse.value(foot).abs() < 1e-9)
    );
}

#[test]
fn instances_share_one_tree() {
    let row = |index: u32| {
        Isometry3::new(
            Vector::new(f64::from(index % 20), f64::from(index / 20), 0.0) * 130.0,
            Vector::new(0.3, 0.1, 0.7) * f64::from(index),
        )
    };
    let many = Solid::from_bytes(
        placed("bracket", &(0..200).map(row).collect::<Vec<_>>(), ".MILLI.").as_bytes(),
    )
    .unwrap();
    let field = many.field(0.05).unwrap();
    assert_eq!(field.report().bodies, 200);
    assert_eq!(
        field.report().leaves,
        step("bracket").field(0.05).unwrap().report().leaves
    );
    let rng = &mut rng();
    let packed = feet(&many, 1000)
        .into_iter()
        .map(|foot| foot + shake(rng) * 0.3);
    assert_promise(&many, &field, packed.chain(spread(&many, 1000)));
}

#[test]
fn a_range_holds_the_values_in_its_box_and_narrows_with_it() {
    for solid in [step("bracket"), step("trolley")] {
        let (field, rng) = (solid.field(0.01).unwrap(), &mut rng());
        let mut decided = 0;
        for (index, middle) in spread(&solid, 600).into_iter().enumerate() {
            let (middle, halves) = (
                middle * [1.0, 4.0][index / 500],
                shake(rng).abs() * [0.2, 3.0, 60.0][index % 3],
            );
            let [low, high] = field.range(middle - halves, middle + halves);
            for _ in 0..30 {
                let within = (shake(rng) * 1.5)
                    .map(|x| x.clamp(-1.0, 1.0))
                    .component_mul(&halves);
                assert!(
                    (low..=high).contains(&field.value(middle + within)),
                    "{middle} {halves}"
                );
            }
            decided += usize::from(index % 3 == 0 && low * high > 0.0);
        }
        assert!(decided > 170, "{decided}");
    }
}

#[test]
fn the_field_does_not_depend_on_the_threads() {
    let solid = step("bracket");
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| solid.field(0.005).unwrap().to_bytes())
    };
    assert!(on(1) == on(3));
}

#[test]
fn batches_and_the_report_add_up() {
    let solid = step("bracket");
    let (field, points) = (
        solid.field_with(&FieldOptions::new()).unwrap(),
        spread(&solid, 50),
    );
    let rows = Array2::from_shape_fn((50, 3), |(row, k)| points[row][k]);
    let (values, gradients) = (
        field.values(rows.view()).unwrap(),
        field.gradients(rows.view()).unwrap(),
    );
    for (row, &point) in points.iter().enumerate() {
        assert_eq!(
            (values[row], gradients.row(row).to_vec()),
            (field.value(point), field.gradient(point).to_vec())
        );
    }
    let report = field.report();
    assert_abs_diff_eq!(report.tolerance, 1e-4 * solid.size());
    assert!(report.proven_leaves > 0 && report.checked_leaves > 0 && report.empty_leaves > 0);
    assert_eq!(report.leaves % 7, 1);
}

#[test]
fn a_job_past_the_limit_names_a_tolerance_that_fits() {
    let (solid, options) = (cushion(0.6), FieldOptions::new().max_leaves(2000));
    let error = solid
        .field_with(&options.clone().tolerance(1e-6))
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.remedy()),
        (ErrorKind::Limit, Some(Remedy::MoreLeaves))
    );
    let named = error
        .message()
        .split("a tolerance of ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    assert!(
        solid
            .field_with(&options.tolerance(named.parse().unwrap()))
            .unwrap()
            .report()
            .leaves
            <= 2000
    );
}

#[test]
fn a_job_at_the_limit_is_built_whatever_coarser_ones_take() {
    let solid = step("bracket");
    let leaves = solid.field(0.1).unwrap().report().leaves;
    let within =
        |limit: usize| solid.field_with(&FieldOptions::new().tolerance(0.1).max_leaves(limit));
    assert!(within(leaves).is_ok() && within(leaves - 1).is_err());
}

#[test]
fn bad_tolerances_are_refused_and_a_build_can_be_cancelled() {
    let solid = step("bracket");
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(solid.field(tolerance).unwrap_err().kind(), ErrorKind::Input);
    }
    assert_eq!(solid.field(1e-12).unwrap_err().kind(), ErrorKind::Limit);
    assert!(
        solid
            .field(1e30)
            .unwrap()
            .value([10.0, 5.0, 2.0])
            .is_finite()
    );
    let stop = FieldOptions::new().progress(|_| ControlFlow::Break(()));
    assert_eq!(
        solid.field_with(&stop).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
}
