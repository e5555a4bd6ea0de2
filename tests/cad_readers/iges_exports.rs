//! IGES files as exporters write them: views, subfigures, slips, and surfaces that are not
//! rational.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use implicitize::{ErrorKind, Model, Solid};

use crate::iges::{GLOBAL, PARABOLA, PATCH, file, model, with_global};
use crate::{assert_distances, assert_refused, assert_skipped, ids, read};

const CIRCLE: &str = "100,0,0,0,1,0,1,0;";

#[test]
fn helpers_are_no_shapes() {
    let drawing = model(&[
        "108,1,0,0,-9,0; 0 0 1",
        "108,1,0,0,9,0;",
        "410,1,1,1,0,3;",
        CIRCLE,
    ]);
    assert_eq!(ids(&drawing), [7]);
    let dependent = format!("{PATCH} 0 0 1");
    let part = model(&[
        &dependent,
        "144,1,0,0,0;",
        &dependent,
        "108,0,0,1,0,0;",
        PATCH,
        &dependent,
        "402,1,11; 7",
    ]);
    assert_eq!(ids(&part), [1, 9, 11]);
    let grouped = Solid::from_bytes(file(&[&dependent, "402,1,1; 1"]).as_bytes()).unwrap();
    assert_eq!(grouped.bodies().len(), 1);
}

#[test]
fn curves_in_subfigures_stand_where_their_instances_put_them() {
    let mut records = [
        "100,0,0,0,1,0,1,0; 0 0 1",
        "308,0,4Hhole,1,1;",
        "408,3,10,0,0,2; 0 0 1",
        "408,3,20; 0 0 1",
        "308,1,4Hpair,2,5,7;",
        "408,9;",
        "408,9,0,0,0,1; 0 15",
        "124,0,-1,0,0,1,0,0,0,0,0,1,0;",
    ];
    let drawing = model(&records);
    assert_eq!(ids(&drawing), [1, 17, 18, 19]);
    assert!(!drawing.has_trims_or_placements() && drawing.warnings().is_empty());
    assert_distances(
        &drawing,
        &[
            ([0.; 3], 8.),
            ([23., 0., 0.], 2.),
            ([3., 10., 0.], 1.),
            ([0., 25., 0.], 4.),
        ],
    );

    let unplaced = model(&[records[0], records[1], PARABOLA]);
    assert!(ids(&unplaced) == [5] && unplaced.warnings()[0].contains("no instance places"));
    records[3] = "408,9; 0 0 1";
    assert!(model(&records).skipped()[0].reason.contains("cyclic"));
}

#[test]
fn subfigures_that_multiply_are_stopped() {
    let mut records = vec![CIRCLE.to_owned(), "308,0,1Ha,1,1;".into()];
    for _ in 0..12 {
        let below = 2 * records.len() - 1;
        let ids: Vec<_> = (1..=9).map(|k| (below + 2 * k).to_string()).collect();
        records.extend(vec![format!("408,{below};"); 9]);
        records.push(format!("308,0,1Ha,9,{};", ids.join(",")));
    }
    records.push(format!("408,{};", 2 * records.len() - 1));
    let text = file(&records.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(
        Model::from_bytes(text.as_bytes()).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn every_form_of_a_list_of_points() {
    // The corners of a square, from the origin anticlockwise, and the middles of its sides.
    let middles = [[2., 0., 0.], [4., 2., 0.], [2., 4., 0.], [0., 2., 0.]];
    for (form, distances) in [
        (11, [0., 0., 0., 2.]),
        (63, [0.; 4]),
        (20, [0., 2., 0., 2.]),
        (33, [0., 2., 0., 2.]),
        (40, [2., 0., 0., 2.]),
    ] {
        let path = model(&[&format!("106,1,4,0,0,0,4,0,4,4,0,4; {form}")]);
        assert_distances(
            &path,
            &middles.into_iter().zip(distances).collect::<Vec<_>>(),
        );
    }
    assert_refused(
        &file(&["106,2,1,0,0,0; 2", "116,0,0,0;", "116,1,0,0;"]),
        "2 of point (116), 1 of list of points",
    );
    assert_skipped(&model(&[CIRCLE, "136,1;"]), 3, "mesh");
}

#[test]
fn a_slip_in_the_global_section_costs_a_warning() {
    for (from, to, unit) in [
        ("6Ha,b;c.", "9Hpart", Some("mm")),
        ("6Ha,b;c.", "5Hpart", Some("mm")),
        ("6Ha,b;c.", "2Hpart", Some("mm")),
        ("6Ha,b;c.", "99Hpart", Some("mm")),
        (",32,", ",32,32,", Some("mm")),
        ("2HMM;", "2HMM", Some("mm")),
        ("1.0D0,2,", "1.0D0,1,", Some("in")),
        ("1.0D0,2,2HMM", "x,y,z", None),
    ] {
        let text = with_global(&GLOBAL.replace(from, to), &[PATCH]);
        let model = read(&text);
        assert_eq!(
            (ids(&model), model.unit(), model.warnings().len()),
            (vec![1], unit, 1),
            "{to}"
        );
        assert_eq!(
            Solid::from_bytes(text.as_bytes()).unwrap().warnings(),
            model.warnings()
        );
    }
    assert!(model(&[PATCH]).warnings().is_empty());
}

#[test]
fn a_range_may_pass_the_knots_by_rounding() {
    assert_eq!(
        model(&[&PATCH.replace(".5,2.,", ".5,2.00001,")]),
        model(&[PATCH])
    );
}

#[test]
fn ruled_surfaces_that_are_not_rational_are_fitted() {
    let check = |records: &[&str], expected: &dyn Fn(f64) -> [[f64; 3]; 2]| {
        let ruled = model(records);
        assert_eq!(ruled.skipped(), []);
        for u in [0., 0.13, 0.5, 0.77, 1.] {
            let ([first, second], found) = (
                expected(u),
                ruled.surface(1).unwrap().point(u, 0.25).unwrap(),
            );
            let errors = [0, 1, 2].map(|k| (0.75 * first[k] + 0.25 * second[k] - found[k]).abs());
            assert!(
                errors.iter().all(|&error| error < 1e-7),
                "{records:?} at {u}: {errors:?}"
            );
        }
        assert!(
            ruled.approximate(1e-2).unwrap().shapes()[0]
                .sampled_deviation()
                .is_some()
        );
    };
    let (arc, line) = ("100,0,0,0,1,0,0,1;", "110,0,0,3,2,0,3;");
    let on_arc = |u: f64| [(FRAC_PI_2 * u).cos(), (FRAC_PI_2 * u).sin(), 0.];
    check(&["118,3,5,0,0; 1", arc, line], &|u| {
        [on_arc(u), [2. * u, 0., 3.]]
    });
    check(&["118,3,5,1,0;", arc, line], &|u| {
        [on_arc(u), [2. - 2. * u, 0., 3.]]
    });
    check(&["118,3,5,0,0;", arc, "116,0,0,3;"], &|u| {
        [on_arc(u), [0., 0., 3.]]
    });
    // By arc length, the parameters of a rational arc, of a line that starts at rest and of a
    // polygon do not matter.
    let rational = "126,2,2,0,0,0,0,0,0,0,1,1,1,1,1,2,1,0,0,1,1,0,0,1,0,0,1;";
    let uneven = "126,2,2,0,0,1,0,0,0,0,1,1,1,1,1,1,0,0,3,0,0,3,2,0,3,0,1;";
    check(&["118,3,5,0,0;", rational, uneven], &|u| {
        [on_arc(u), [2. * u, 0., 3.]]
    });
    check(&["118,3,5,0,0;", arc, "106,1,3,3,0,0,1,0,1,3; 11"], &|u| {
        [on_arc(u), [(4. * u).min(1.), (4. * u - 1.).max(0.), 3.]]
    });
}

#[test]
fn a_cone_has_its_far_nappe_if_a_face_lies_on_it() {
    for (z, distance) in [(-3., 0.), (1., 3. * SQRT_2)] {
        let rim = format!("100,{z},0,0,2,0,2,0;");
        let cone = model(&[
            "194,3,5,1,45;",
            "116,0,0,0;",
            "123,0,0,1;",
            &rim,
            "142,0,1,0,7,2;",
            "144,1,1,0,9;",
        ]);
        assert_distances(&cone, &[([3., 0., -4.], distance)]);
    }
}

#[test]
fn the_angles_of_a_revolution_may_cross_the_seam_or_pass_a_turn() {
    for (angles, expected) in [("-1,7", [-1., TAU - 1.]), ("5,1", [5., 1. + TAU])] {
        let revolved = model(&[&format!("120,3,5,{angles};"), "110,0,0,0,0,1,0;", PARABOLA]);
        assert_eq!(revolved.surface(1).unwrap().domain()[1], expected);
    }
}

#[test]
fn parameters_that_exporters_count_otherwise_do_not_move_a_face() {
    // A quarter of a ball's zone, between the latitudes -0.5 and 0.5. Its arc starts at 2π - 0.5.
    let (sin, cos) = 0.5_f64.sin_cos();
    let area = |[low, high]: [f64; 2], turn: f64, in_space: u64| {
        let records = [
            "120,3,5,0,3;",
            "110,0,0,0,0,1,0;",
            &format!("100,0,0,0,{cos},-{sin},{cos},{sin};"),
            &format!("106,1,5,0,{low},0,{high},0,{high},{turn},{low},{turn},{low},0; 11"),
            "124,0,0,1,0,0,1,0,0,-1,0,0,0;",
            &format!("100,0,0,0,{cos},-{sin},{cos},{sin}; 0 9"),
            "124,0,1,0,0,0,0,1,0,1,0,0,0;",
            &format!("100,{sin},0,0,0,{cos},-{cos},0; 0 13"),
            &format!("100,-{sin},0,0,0,{cos},-{cos},0; 0 13"),
            "102,4,5,15,11,17;",
            &format!("142,0,1,7,{in_space},3;"),
            "144,1,1,0,21;",
        ];
        Solid::from_bytes(file(&records).as_bytes()).unwrap().area()
    };
    for found in [
        area([-0.5, 0.5], FRAC_PI_2, 0),
        area([TAU - 0.5, TAU + 0.5], FRAC_PI_2, 0),
        area([TAU - 0.5, TAU + 0.2], 1., 19),
    ] {
        assert!((found - sin * PI).abs() < 1e-6, "{found}");
    }
}
