//! Crossings of Bézier and NURBS curves and of paths, and `implicitize intersect --curve`.

use std::ops::ControlFlow;
use std::process::Command;

use implicitize::ndarray::{Array1, Array2, arr1, arr2};
use implicitize::{Contact, Crossings, ErrorKind, NurbsCurve, Options, PathData};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

fn bezier(points: &[[f64; 2]]) -> NurbsCurve {
    NurbsCurve::bezier(arr2(points).view(), None).unwrap()
}

fn paths(a: &str, b: &str) -> Crossings {
    let [a, b] = [a, b].map(|text| text.parse::<PathData>().unwrap());
    a.intersect(&b, &Options::new()).unwrap()
}

fn contacts(found: &Crossings) -> Vec<([f64; 2], Contact)> {
    let points = found.points.iter();
    points.map(|p| (p.parameters, p.contact)).collect()
}

fn ranges(found: &Crossings) -> Vec<[[f64; 2]; 2]> {
    found.overlaps.iter().map(|o| o.ranges).collect()
}

/// The parameters that the formulas' own exact route finds, span by span.
fn by_formulas(a: &NurbsCurve, b: &NurbsCurve) -> Vec<[f64; 2]> {
    let mut all = Vec::new();
    for (first_range, first) in a.spans().map(Result::unwrap) {
        for (second_range, second) in b.spans().map(Result::unwrap) {
            for hit in first.intersect(&second, &Options::new()).unwrap().points {
                let at = [
                    (hit.parameter, first_range),
                    (hit.other_parameters[0], second_range),
                ];
                if at.iter().all(|(t, _)| (0.0..=1.0).contains(t)) {
                    all.push(at.map(|(t, [low, high])| low + t * (high - low)));
                }
            }
        }
    }
    all.sort_by(|p, q| p.partial_cmp(q).unwrap());
    all
}

fn assert_agrees(a: &NurbsCurve, b: &NurbsCurve) -> Crossings {
    let (found, expected) = (a.intersect(b).unwrap(), by_formulas(a, b));
    assert_eq!(found.points.len(), expected.len(), "{a:?} {b:?}");
    for (crossing, at) in found.points.iter().zip(expected) {
        assert!(crossing.error < 1e-9);
        for (k, exact) in at.into_iter().enumerate() {
            assert!(
                (crossing.parameters[k] - exact).abs() <= crossing.error,
                "{a:?} {b:?}"
            );
            let on_second = b.point(crossing.parameters[1]).unwrap()[k];
            assert!((crossing.point[k] - on_second).abs() < 1e-9 * (1.0 + on_second.abs()));
        }
    }
    found
}

fn random_curve(rng: &mut ChaCha8Rng) -> NurbsCurve {
    let degree = rng.random_range(1..=4);
    let count = degree + rng.random_range(1..=2);
    let points = Array2::from_shape_fn((count, 2), |_| f64::from(rng.random::<f32>()));
    let weights = Array1::from_shape_fn(count, |_| f64::from(rng.random_range(1..20)));
    let knots: Vec<f64> = if rng.random() {
        (0..=count + degree).map(|k| k as f64).collect()
    } else {
        (0..=count + degree)
            .map(|k| k.clamp(degree, count) as f64)
            .collect()
    };
    let weights = rng.random::<bool>().then(|| weights.view());
    NurbsCurve::new(degree, &knots, points.view(), weights).unwrap()
}

#[test]
fn random_splines_agree_with_the_exact_route_within_the_bound() {
    let (rng, mut count) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..150 {
        let found = assert_agrees(&random_curve(rng), &random_curve(rng));
        assert_eq!(found.exact_pairs, 0);
        count += found.points.len();
    }
    assert!(count > 40, "{count}");
}

/// Few distinct coordinates make shared ends, cusps, tangencies and overlaps common.
#[test]
fn on_a_small_grid_the_order_and_the_direction_of_the_curves_do_not_matter() {
    let (rng, mut exact, mut overlaps) = (&mut ChaCha8Rng::seed_from_u64(2), 0, 0);
    for _ in 0..400 {
        let [a, mut b] = [(); 2].map(|()| {
            let count = rng.random_range(2..=4);
            let mut point = |_| [(); 2].map(|()| f64::from(rng.random_range(0..3)));
            (0..count).map(&mut point).collect::<Vec<_>>()
        });
        let Ok(found) = bezier(&a).intersect(&bezier(&b)) else {
            assert!([&a, &b].iter().any(|c| c.iter().all(|p| *p == c[0])));
            continue;
        };
        b.reverse();
        let mirrored = bezier(&b).intersect(&bezier(&a)).unwrap();
        assert_eq!(found.overlaps.len(), mirrored.overlaps.len(), "{a:?} {b:?}");
        assert_eq!(found.points.len(), mirrored.points.len(), "{a:?} {b:?}");
        for p in &found.points {
            let is_twin = |q: &implicitize::Crossing| {
                let gap = (p.parameters[0] - q.parameters[1])
                    .abs()
                    .max((p.parameters[1] - (1.0 - q.parameters[0])).abs());
                gap <= p.error + q.error && p.contact == q.contact
            };
            assert!(mirrored.points.iter().any(is_twin), "{a:?} {b:?}");
        }
        exact += found.exact_pairs;
        overlaps += found.overlaps.len();
    }
    assert!(exact > 20 && overlaps > 2, "{exact} {overlaps}");
}

#[test]
fn two_cubics_cross_nine_times_at_any_scale_and_place() {
    let wave = [[0.0, 2.0], [30.0, 4.0], [-20.0, 6.0], [10.0, 8.0]];
    for (scale, shift) in [(1.0, 0.0), (1e-200, 0.0), (1e15, 0.0), (1.0, 1e12)] {
        let a = wave.map(|point| point.map(|x| x * scale + shift));
        let found = bezier(&a)
            .intersect(&bezier(&a.map(|[x, y]| [y, x])))
            .unwrap();
        assert_eq!((found.points.len(), found.exact_pairs), (9, 0));
        assert!(
            found.points[4]
                .parameters
                .iter()
                .all(|t| (t - 0.5).abs() < 1e-14)
        );
    }
}

#[test]
fn a_near_tangency_gives_two_crossings_or_none() {
    let arch = bezier(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]);
    let level = |y: f64| bezier(&[[-1.0, y], [2.0, y]]);
    for power in [10, 20, 30, 40, 52] {
        let gap = 0.5f64.powi(power);
        assert_eq!(assert_agrees(&arch, &level(1.0 - gap)).points.len(), 2);
        assert_eq!(assert_agrees(&arch, &level(1.0 + gap)).points.len(), 0);
    }
    let touching = arch.intersect(&level(1.0)).unwrap();
    assert_eq!(contacts(&touching), [([0.5, 2.0 / 3.0], Contact::Tangent)]);
}

#[test]
fn shared_ends_need_no_exact_arithmetic() {
    for (other, contact) in [
        ("M 4 0 C 5 -2 7 -2 8 0", Contact::Tangent),
        ("M 4 0 C 5 2 7 2 8 0", Contact::Transversal),
        ("M 4 0 C 4 0 7 2 8 0", Contact::Singular),
    ] {
        let found = paths("M 0 0 C 1 2 3 2 4 0", other);
        assert_eq!(
            (contacts(&found), found.exact_pairs),
            (vec![([1.0, 0.0], contact)], 0)
        );
    }
}

#[test]
fn an_end_on_the_other_curve_counts_and_one_beside_it_does_not() {
    let base = bezier(&[[0.0, 0.0], [3.0, 0.0]]);
    for (y, count) in [(0.0, 1), (1e-300, 0), (-1e-300, 1)] {
        let stem = bezier(&[[1.0, 1.0], [1.0, y]]);
        assert_eq!(base.intersect(&stem).unwrap().points.len(), count, "{y}");
        assert_eq!(stem.intersect(&base).unwrap().points.len(), count, "{y}");
    }
}

#[test]
fn collinear_segments_overlap_only_where_both_run() {
    let line = "M 0 0 L 0.4 1.2";
    assert_eq!(paths(line, "M 0.5 1.5 L 1 3"), Crossings::default());
    assert_eq!(
        contacts(&paths(line, "M 0.4 1.2 L 1 3")),
        [([1.0, 0.0], Contact::Tangent)]
    );
    let found = paths(line, "M 0.5 1.5 l -0.2 -0.6 C 1 1 2 1 3 0");
    assert_eq!(
        (ranges(&found), found.points.len()),
        (vec![[[0.75, 1.0], [1.0, 0.5]]], 0)
    );
    assert_eq!(
        ranges(&paths("M 0 0 V 4", "M 0 1 V 2")),
        [[[0.25, 0.5], [0.0, 1.0]]]
    );
    // This one goes out to 2 and comes back.
    let back = ranges(&paths("M 0 0 Q 4 0 0 0", "M 0 0 H 4"));
    assert_eq!(back, [[[0.0, 0.5], [0.0, 0.5]], [[0.5, 1.0], [0.5, 0.0]]]);
}

#[test]
fn the_halves_of_a_loop_cross_at_its_node_and_overlap_the_whole() {
    let whole = "M 0 0 C 24 16 -8 16 16 0";
    let [first, second] = ["M 0 0 C 12 8 10 12 8 12", "M 8 12 C 6 12 4 8 16 0"];
    let found = paths(first, second);
    let kinds: Vec<_> = found
        .points
        .iter()
        .map(|p| (p.point[0], p.contact))
        .collect();
    assert_eq!(
        kinds,
        [(8.0, Contact::Transversal), (8.0, Contact::Tangent)]
    );
    assert!(found.overlaps.is_empty());

    let found = paths(whole, second);
    assert_eq!(
        (ranges(&found), found.points.len()),
        (vec![[[0.5, 1.0], [0.0, 1.0]]], 1)
    );
    let found = paths(whole, &format!("{first} {second}"));
    assert_eq!(
        (ranges(&found), found.points.len()),
        (vec![[[0.0, 1.0], [0.0, 2.0]]], 0)
    );
}

#[test]
fn a_crossing_at_a_knot_is_listed_once() {
    let points = arr2(&[[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]]);
    let knots = [0.0, 0.0, 0.0, 0.3, 0.6, 0.6, 0.6];
    let spline = NurbsCurve::new(2, &knots, points.view(), None).unwrap();
    let found = spline
        .intersect(&bezier(&[[2.0, 0.0], [2.0, 4.0]]))
        .unwrap();
    assert_eq!(contacts(&found), [([0.3, 0.5], Contact::Transversal)]);
    assert_eq!(
        ranges(&spline.intersect(&spline).unwrap()),
        [[[0.0, 0.6]; 2]]
    );
}

#[test]
fn two_parametrizations_of_a_circle_overlap() {
    let corner = arr2(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    let [a, b] = [[1.0, 1.0, 2.0], [2.0, 1.0, 1.0]]
        .map(|weights| NurbsCurve::bezier(corner.view(), Some(arr1(&weights).view())).unwrap());
    assert_eq!(ranges(&a.intersect(&b).unwrap()), [[[0.0, 1.0]; 2]]);
}

#[test]
fn long_polylines_are_not_compared_pair_by_pair() {
    let count = 20_000;
    let knots: Vec<_> = (0..count + 2).map(|k| k as f64).collect();
    let [a, b] = [0, 1].map(|phase| {
        let points = Array2::from_shape_fn((count, 2), |(i, k)| [i, (i + phase) % 2][k] as f64);
        NurbsCurve::new(1, &knots, points.view(), None).unwrap()
    });
    let options = Options::new().progress(move |progress| {
        assert!(progress.done < 3 * count);
        ControlFlow::Continue(())
    });
    assert_eq!(
        a.intersect_with(&b, &options).unwrap().points.len(),
        count - 1
    );
    let stop = Options::new().progress(|_| ControlFlow::Break(()));
    assert_eq!(
        a.intersect_with(&b, &stop).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
}

#[test]
fn points_and_space_curves_are_refused() {
    let line = bezier(&[[0.0, 0.0], [1.0, 1.0]]);
    let rising = NurbsCurve::bezier(arr2(&[[0.0; 3], [1.0; 3]]).view(), None).unwrap();
    for other in [bezier(&[[1.0, 1.0]; 3]), rising] {
        assert_eq!(line.intersect(&other).unwrap_err().kind(), ErrorKind::Input);
    }
}

fn run(arguments: &[&str]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_implicitize"));
    let output = command.arg("intersect").args(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

fn answer(curve: &str, shape: &str) -> Value {
    let (code, text) = run(&["--json", "--curve", curve, shape]);
    assert_eq!(code, 0, "{text}");
    serde_json::from_str(&text).unwrap()
}

#[test]
fn the_command_takes_paths_and_formulas_in_either_place() {
    let hit = |s: f64, t: f64| json!([{"point": [0.5, 0.25], "parameter": s, "other_parameters": [t], "contact": "transversal"}]);
    let path = "M 0 0.25 L 0.5 0.25 L 2 0.25";
    assert_eq!(answer(path, "t, t^2")["points"], hit(1.0, 0.5));
    assert_eq!(answer("-t, t^2", path)["points"], hit(-0.5, 1.0));
    assert_eq!(answer(path, "m.5,0v1")["points"], hit(1.0, 0.25));
    assert_eq!(
        answer("m, m^2", "s, 2 - s^2")["points"][1]["point"],
        json!([1.0, 1.0])
    );
    let ball = answer("0, t, 0", "cos u cos v, sin u cos v, sin v");
    assert_eq!(ball["points"][0]["point"], json!([0.0, -1.0, 0.0]));
    let stretch = json!([{"range": [0.5, 1.0], "other_range": [0.0, 0.5]}]);
    assert_eq!(answer("M 0 0 H 2", "M 1 0 H 3")["overlaps"], stretch);
    assert_eq!(answer("M 0 0 H 2", "t, 0")["overlap"], true);
    assert_eq!(
        run(&["--curve", "M 0 0 H 2", "M 3 0 H 4"]),
        (0, "no intersection\n".into())
    );
}

#[test]
fn ranges_that_come_with_formulas_hold() {
    let parameters = |curve: &str, shape: &str| -> Vec<f64> {
        let points = answer(curve, shape)["points"].as_array().unwrap().clone();
        points
            .iter()
            .map(|p| p["parameter"].as_f64().unwrap())
            .collect()
    };
    assert_eq!(parameters("x = t, y = t^2, 0 <= t <= 1", "s, 1"), [1.0]);
    assert_eq!(parameters("s, 1", "x = t, y = t^2, -3 <= t <= 0"), [-1.0]);
    let lower = "x = cos(2 pi t), y = sin(2 pi t), 0.5 <= t <= 1";
    assert_eq!(parameters(lower, "0, s"), [0.75]);
    assert_eq!(parameters(lower, "M -2 0 H 2"), [0.5, 1.0]);
}

#[test]
fn the_command_names_what_is_wrong() {
    for (arguments, part) in [
        (
            &["--curve", "M 0 0 C 1 2", "t, t"][..],
            "--curve: command 2",
        ),
        (
            &["--curve", "t, t", "M 1 1 z"],
            "the shape: the path has no length",
        ),
        (&["--curve", "t, t", "t, t, t"], "a plane curve"),
        (&["--curve", "t, t", "Cargo.toml"], "is a file"),
        (
            &["--curve", "t, t", "--first", "t, 1"],
            "cannot be used with",
        ),
        (
            &["--curve", "t, t", "--tolerance", "1", "t, 1"],
            "cannot be used with",
        ),
        (&["t, t"], "--curve"),
    ] {
        let (code, text) = run(arguments);
        assert!(code == 2 && text.contains(part), "{arguments:?}: {text}");
    }
}
