//! Queries, and results that are saved and loaded.

use implicitize::ndarray::{Array2, array};
use implicitize::{Approximation, ErrorKind, Model, NurbsCurve, Side};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::shapes::{Vector, approximate, dataset, hills, scribble, step};

#[test]
fn a_point_off_a_surface_is_traced_to_its_foot() {
    let surface = hills(4, 1.0);
    let found = approximate(&surface.clone().into(), 1e-6, 4);
    let at = |u: f64, v: f64| Vector::from(surface.point(u, v).unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..200 {
        let (u, v, h) = (
            rng.random_range(0.01..1.99),
            rng.random_range(1.01..1.99),
            1e-6,
        );
        let normal = (at(u + h, v) - at(u - h, v))
            .cross(&(at(u, v + h) - at(u, v - h)))
            .normalize();
        for (height, side) in [(1e-5, Side::Above), (0.0, Side::On), (-1e-5, Side::Below)] {
            let point = at(u, v) + normal * height;
            let location = found.locate(point).unwrap();
            assert_eq!(
                (location.id, location.side, found.side(point)),
                (1, side, side),
                "at {u}, {v}"
            );
            approx::assert_abs_diff_eq!(location.distance, height, epsilon = 1e-10);
            approx::assert_abs_diff_eq!(&location.parameters[..], &[u, v][..], epsilon = 1e-8);
            let piece = &found.shapes()[0].pieces()[location.piece];
            assert!(
                piece
                    .domain()
                    .iter()
                    .flatten()
                    .zip([u, v])
                    .all(|(&[low, high], t)| low <= t && t <= high)
            );
            assert_eq!(
                (location.value, location.gradient),
                (piece.value(point), piece.gradient(point))
            );
        }
    }
    assert_eq!(found.side([5.0, 0.5, 0.0]), Side::Unknown);
    assert_eq!(found.locate([f64::NAN, 0.0, 0.0]), None);
}

#[test]
fn the_distance_to_a_sphere_is_known() {
    let found = approximate(
        &step([1.0, 2.0, 3.0], "SPHERICAL_SURFACE('',#4,2.)"),
        1e-6,
        4,
    );
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let points = Array2::from_shape_fn((200, 3), |(_, k)| {
        1.0 + k as f64 + rng.random_range(-2.0..2.0)
    });
    for (row, location) in points
        .rows()
        .into_iter()
        .zip(found.locate_all(points.view()).unwrap())
    {
        let distance = Vector::new(row[0] - 1.0, row[1] - 2.0, row[2] - 3.0).norm() - 2.0;
        approx::assert_abs_diff_eq!(location.distance, distance, epsilon = 1e-3 * distance.abs());
        assert_eq!(
            location.side,
            if distance > 0.0 {
                Side::Above
            } else {
                Side::Below
            }
        );
        assert_eq!(Some(location), found.locate([row[0], row[1], row[2]]));
    }
}

#[test]
fn the_right_of_a_curve_is_above() {
    let arch =
        NurbsCurve::bezier(array![[-1.0, 0.0], [0.0, 2.0], [1.0, 0.0]].view(), None).unwrap();
    let found = arch.approximate(1e-6).unwrap();
    let located = found
        .locate_all(array![[0.0, 0.99], [0.0, 1.0], [0.0, 1.01]].view())
        .unwrap();
    assert!(
        located
            .iter()
            .map(|location| location.side)
            .eq([Side::Above, Side::On, Side::Below])
    );
    assert_eq!(
        found.locate_all(array![[0.0]].view()).unwrap_err().kind(),
        ErrorKind::Input
    );
    let error = found
        .locate_all(array![[0.0, 0.0], [f64::INFINITY, 0.0]].view())
        .unwrap_err();
    assert!(error.to_string().contains("row 1"), "{error}");
}

fn examples() -> [Approximation; 3] {
    [
        (dataset("analytic.step"), 0.1),
        (hills(5, 1.0).into(), 1e-3),
        (scribble(5), 1e-3),
    ]
    .map(|(model, tolerance): (Model, _)| approximate(&model, tolerance, 4))
}

#[test]
fn json_loads_back_unchanged() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let points = Array2::from_shape_fn((100, 3), |_| rng.random_range(-1.0..5.0f64).powi(3));
    for found in examples() {
        let text = serde_json::to_string(&found).unwrap();
        let loaded: Approximation = serde_json::from_str(&text).unwrap();
        assert_eq!(loaded, found);
        assert_eq!(serde_json::to_string(&loaded).unwrap(), text);
        assert_eq!(
            loaded.locate_all(points.view()).unwrap(),
            found.locate_all(points.view()).unwrap()
        );
    }
}

/// The file holds each kind of source and of primitive. It must load for ever, so it is never written again.
#[test]
fn the_first_version_of_the_format_loads() {
    let text = include_str!("version-1.json");
    let loaded: Approximation = serde_json::from_str(text).unwrap();
    assert_eq!(
        serde_json::to_value(&loaded).unwrap(),
        serde_json::from_str::<Value>(text).unwrap()
    );
    let on_sphere = loaded.locate([0.0, 0.0, 0.75]).unwrap();
    assert_eq!((on_sphere.id, on_sphere.side), (21, Side::On));
    let error = serde_json::from_str::<Approximation>(r#"{"format_version": 2, "shapes": {}}"#)
        .unwrap_err();
    assert!(error.to_string().contains("format_version 2"), "{error}");
}

#[test]
fn unsound_json_is_refused_with_its_reason() {
    let saved = serde_json::to_value(approximate(&scribble(5), 1e-2, 4)).unwrap();
    for (place, value, message) in [
        ("/format_version", json!(2), "format_version 2"),
        ("/tolerance", json!(-1), "positive"),
        (
            "/shapes/0/primitive",
            json!({"type": "sphere", "center": [0, 0, 0], "radius": -1}),
            "radius",
        ),
        ("/shapes/0/pieces", json!([]), "shape 1: there is no piece"),
        ("/shapes/0/pieces/0/bound", json!(-1), "negative"),
        ("/shapes/0/pieces/0/origin", json!([0]), "2 coordinates"),
        ("/shapes/0/source/curve/points/0/3", json!(0), "weight"),
    ] {
        let mut changed = saved.clone();
        *changed.pointer_mut(place).unwrap() = value;
        let error = serde_json::from_value::<Approximation>(changed).unwrap_err();
        assert!(error.to_string().contains(message), "{place}: {error}");
    }
}

/// A random place in a tree, most often a leaf.
fn descend<'a>(value: &'a mut Value, rng: &mut ChaCha8Rng) -> &'a mut Value {
    let count = value
        .as_array()
        .map(Vec::len)
        .or(value.as_object().map(|fields| fields.len()))
        .unwrap_or(0);
    if count == 0 || rng.random_ratio(1, 20) {
        return value;
    }
    let index = rng.random_range(0..count);
    match value {
        Value::Array(items) => descend(&mut items[index], rng),
        Value::Object(fields) => descend(fields.values_mut().nth(index).unwrap(), rng),
        leaf => leaf,
    }
}

#[test]
fn mutated_json_is_refused_or_usable() {
    let replacements = json!([
        null,
        0,
        1,
        3,
        -1,
        0.5,
        1e-320,
        1e17,
        1e308,
        -1e308,
        u32::MAX,
        u64::MAX,
        [],
        [0, 0],
        "x"
    ]);
    let (replacements, mut rng) = (
        replacements.as_array().unwrap(),
        ChaCha8Rng::seed_from_u64(3),
    );
    let mut outcomes = [0, 0];
    for saved in examples().map(|found| serde_json::to_value(found).unwrap()) {
        for shape in saved["shapes"].as_array().unwrap() {
            let mut alone = saved.clone();
            alone["shapes"] = json!([shape]);
            alone["shapes"][0]["pieces"]
                .as_array_mut()
                .unwrap()
                .truncate(2);
            for round in 0..400 {
                let mut changed = alone.clone();
                let root = if round % 10 == 0 {
                    &mut changed
                } else {
                    &mut changed["shapes"][0]
                };
                *descend(root, &mut rng) =
                    replacements[rng.random_range(0..replacements.len())].clone();
                let loaded = serde_json::from_value::<Approximation>(changed);
                outcomes[usize::from(loaded.is_ok())] += 1;
                if let Ok(loaded) = loaded {
                    loaded.locate([0.3, 0.4, 0.1]);
                    assert!(
                        loaded
                            .to_source(implicitize::Language::C)
                            .contains("implicit_evaluate")
                    );
                }
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
