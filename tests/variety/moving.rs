//! Moving lines, planes and quadrics, and matrices whose rank drops on a shape.

use std::ops::ControlFlow;

use implicitize::moving::{self, Basis, Degrees, Kind, Matrix, Representation};
use implicitize::ndarray::{Array1, Array2, Array3, Axis, arr2, aview1};
use implicitize::num_bigint::BigInt;
use implicitize::num_rational::BigRational;
use implicitize::{
    ErrorKind, Method, NurbsCurve, NurbsSurface, Options, Parametrization, Polynomial, Result,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

const KINDS: [Kind; 2] = [Kind::Moving, Kind::Dixon];

/// Landsmann's Example 2. The text omits `y`, which either of its two moving lines determines.
const SEXTIC: &str = "(1+2*t^2+2*t^5)/(1+t+2*t^2+2*t^3+t^4+t^6), (2+t^6)/(1+t+2*t^2+2*t^3+t^4+t^6)";

/// Landsmann's Example 1, which has two base points.
const SPHERE: &str = "(s^2-t^2-1)/(s^2+t^2+1), 2*s/(s^2+t^2+1), 2*s*t/(s^2+t^2+1)";

fn shape(formulas: &str) -> Parametrization {
    formulas.parse().unwrap()
}

fn by(method: Method, shape: &Parametrization) -> Result<Polynomial<BigInt>> {
    Ok(shape
        .implicitize_exact_with(&Options::new().method(method))?
        .into_polynomial())
}

fn reference(name: &str) -> (Parametrization, Polynomial<BigInt>) {
    let path = format!(
        "{}/datasets/equations/{name}.json",
        env!("CARGO_MANIFEST_DIR")
    );
    let file: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let formulas: Vec<String> = serde_json::from_value(file["formulas"].clone()).unwrap();
    let shape = Parametrization::from_formulas(&formulas, &[]).unwrap();
    let terms = file["terms"].as_array().unwrap().iter().map(|term| {
        let exponents: Vec<u32> = serde_json::from_value(term["exponents"].clone()).unwrap();
        (
            exponents,
            term["coefficient"].as_str().unwrap().parse().unwrap(),
        )
    });
    let equation = Polynomial::new(shape.coordinates(), terms).unwrap();
    (shape, equation)
}

fn degrees_in_t(polys: &[Polynomial<BigInt>]) -> Vec<u32> {
    polys
        .iter()
        .map(|p| p.terms().map(|(m, _)| m[0]).max().unwrap())
        .collect()
}

fn rank(rows: impl IntoIterator<Item = Vec<BigInt>>) -> usize {
    let mut rows: Vec<Vec<BigRational>> = rows
        .into_iter()
        .map(|row| row.into_iter().map(Into::into).collect())
        .collect();
    let mut rank = 0;
    while let Some(row) = rows.pop() {
        let Some(pivot) = row
            .iter()
            .position(|entry| *entry != BigRational::default())
        else {
            continue;
        };
        for other in &mut rows {
            let factor = &other[pivot] / &row[pivot];
            other
                .iter_mut()
                .zip(&row)
                .for_each(|(entry, above)| *entry -= &factor * above);
        }
        rank += 1;
    }
    rank
}

/// At a homogeneous point, with its weight first.
fn rank_at(matrix: &Matrix<BigInt>, point: &[i64]) -> usize {
    let sum = matrix.parts().map_axis(Axis(0), |lane| {
        lane.iter().zip(point).map(|(c, &x)| c * x).sum::<BigInt>()
    });
    rank(sum.outer_iter().map(|row| row.to_vec()))
}

#[test]
fn landsmanns_sextic_has_the_printed_moving_lines_and_equation() {
    let basis = moving::mu_basis(&shape(SEXTIC), &Options::new()).unwrap();
    assert_eq!(degrees_in_t(&basis), [3, 3]);
    let coefficients = |p: &Polynomial<BigInt>| {
        let monomials = (0..4).flat_map(|k| [[k, 1, 0], [k, 0, 1], [k, 0, 0]]);
        monomials
            .map(|m| p.coefficient(&m).cloned().unwrap_or_default())
            .collect()
    };
    let printed = [
        [209, 317, -843, 427, 83, 250, 0, 340, 338, -339, 333, -333],
        [
            303, 0, -303, 343, 181, -402, 317, -179, 443, -132, 413, -413,
        ],
    ];
    assert_eq!(
        rank(
            basis
                .iter()
                .map(coefficients)
                .chain(printed.map(|line| line.map(BigInt::from).to_vec()))
        ),
        2
    );
    let printed = "-(16554*x + 6728*y - 3399*x^2 - 21524*x*y + 18304*x*y^3 - 26902*x^2*y^2 - 9270*x*y^2 + 11648*x^3*y \
        + 22550*x^2*y - 9483*x^4 - 4632*x^3 + 1499*y^2 - 7055*y^4 + 11890*y^3*x^2 - 3364*y^4*x^2 - 5010*x^5 + 4065*x^5*y \
        + 16078*x^4*y - 7910*x^4*y^2 - 12710*x^3*y^2 + 6219*x^3*y^3 - 739*x^6 + 3852*y^3 + 2256*y^5 - 4472*x*y^4 \
        - 207*y^6 + 408*y^5*x - 7073)";
    assert_eq!(
        by(Method::Moving, &shape(SEXTIC)).unwrap(),
        printed.parse().unwrap()
    );
}

#[test]
fn landsmanns_counts_hold() {
    let sextic = shape(SEXTIC);
    let lines = [2, 3, 5].map(|degree| {
        moving::hyperplanes(&sextic, &Degrees::Total(degree), &Options::new())
            .unwrap()
            .len()
    });
    assert_eq!(lines, [0, 2, 6]);
    assert_eq!(
        moving::quadrics(&sextic, &Degrees::Total(2), &Options::new())
            .unwrap()
            .len(),
        3
    );
    let patch = reference("tensor-2x2").0;
    let planes = [[1, 1], [1, 2], [3, 1]].map(|each| {
        moving::hyperplanes(&patch, &Degrees::Each(each.into()), &Options::new())
            .unwrap()
            .len()
    });
    assert_eq!(planes, [0, 4, 8]);
    assert_eq!(
        moving::quadrics(&patch, &Degrees::Each(vec![1, 1]), &Options::new())
            .unwrap()
            .len(),
        4
    );
    let conic = moving::quadrics(&shape("t, t^2"), &Degrees::Total(0), &Options::new()).unwrap();
    assert_eq!(
        conic.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["x^2 - y"]
    );
}

#[test]
fn the_degrees_of_a_mu_basis_add_up() {
    for (formulas, degrees) in [
        ("t, t^5", &[1, 4][..]),
        ("t, 2*t+1", &[0, 1]),
        ("t, t^2, t^3", &[1, 1, 1]),
    ] {
        assert_eq!(
            degrees_in_t(&moving::mu_basis(&shape(formulas), &Options::new()).unwrap()),
            degrees,
            "{formulas}"
        );
    }
}

#[test]
fn moving_quadrics_give_the_reference_equations() {
    for name in [
        "tensor-2x2",
        "tensor-3x3",
        "triangular-3",
        "tensor-2x2-base-4",
        "triangular-3-base-3",
    ] {
        let (shape, equation) = reference(name);
        assert!(by(Method::Moving, &shape).unwrap() == equation, "{name}");
    }
    assert_eq!(
        by(Method::Moving, &shape(SPHERE)).unwrap().to_string(),
        "x^2 + y^2 + z^2 - 1"
    );
}

#[test]
fn improper_maps_give_the_root() {
    for (formulas, equation) in [
        ("t^2, t^4+1", "x^2 - y + 1"),
        ("3, t^3", "x - 3"),
        ("s^2, t, s^2*t", "x*y - z"),
    ] {
        assert_eq!(
            by(Method::Moving, &shape(formulas)).unwrap().to_string(),
            equation
        );
    }
}

#[test]
fn what_does_not_apply_says_why() {
    let cases = [
        (
            by(Method::Moving, &shape("r, s, t, r*s*t")).unwrap_err(),
            ErrorKind::Method,
            "three coordinates",
        ),
        (
            moving::mu_basis(&shape(SPHERE), &Options::new()).unwrap_err(),
            ErrorKind::Method,
            "one parameter",
        ),
        (
            moving::mu_basis(&shape("cos(t), sin(t)"), &Options::new()).unwrap_err(),
            ErrorKind::Method,
            "rational",
        ),
        (
            moving::quadrics(&shape(SPHERE), &Degrees::Each(vec![1]), &Options::new()).unwrap_err(),
            ErrorKind::Input,
            "each of the 2",
        ),
        (
            moving::quadrics(&shape(SPHERE), &Degrees::Total(u32::MAX), &Options::new())
                .unwrap_err(),
            ErrorKind::Limit,
            "limit",
        ),
        (
            shape("t, t^900")
                .matrix(Kind::Moving, &Options::new())
                .unwrap_err(),
            ErrorKind::Limit,
            "900 rows",
        ),
        (
            shape("s, t")
                .matrix(Kind::Moving, &Options::new())
                .unwrap_err(),
            ErrorKind::Method,
            "dimension 2",
        ),
        (
            shape("s+t, (s+t)^2")
                .matrix(Kind::Moving, &Options::new())
                .unwrap_err(),
            ErrorKind::Method,
            "as many parameters",
        ),
    ];
    for (error, kind, words) in cases {
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn exact_ranks_drop_on_the_shape_alone() {
    let cases: [(&str, &[i64]); 6] = [
        ("3*t/(t^3+1), 3*t^2/(t^3+1)", &[9, 6, 12]),
        ("t^2, t^4+1", &[1, 4, 17]),
        ("t, t^2, t^3", &[1, 2, 4, 8]),
        ("t, 2*t, 1-t", &[1, 2, 4, -1]),
        ("s+t^2, s*t, s^2-t", &[1, 11, 6, 1]),
        (SPHERE, &[14, -6, 4, 12]),
    ];
    for ((formulas, on), kind) in cases
        .into_iter()
        .flat_map(|case| KINDS.map(|kind| (case, kind)))
    {
        let matrix = shape(formulas).matrix_exact(kind, &Options::new()).unwrap();
        assert!(
            rank_at(&matrix, on) < matrix.generic_rank(),
            "{formulas}, {kind:?}"
        );
        let off = [&[on[0], on[1] + 1], &on[2..]].concat();
        assert_eq!(
            rank_at(&matrix, &off),
            matrix.generic_rank(),
            "{formulas}, {kind:?}"
        );
    }
}

/// The rank drops at `point`, and not a step away in each of two directions.
#[track_caller]
fn assert_separates(found: &Representation, point: &[f64], tolerance: f64, label: &str) {
    assert!(
        found.contains(point, tolerance).unwrap(),
        "{label}: {:?}",
        found.gap(point)
    );
    for step in [[0.03, 0.07, 0.05], [0.06, -0.04, 0.09]] {
        let off: Vec<_> = point
            .iter()
            .zip(step)
            .map(|(x, step)| x + step * found.scale())
            .collect();
        let gap = found.gap(&off).unwrap();
        assert!(
            !found.contains(&off, tolerance).unwrap(),
            "{label}: {gap:e}"
        );
        assert!(
            gap <= aview1(&step).dot(&aview1(&step)).sqrt(),
            "{label}: {gap:e} is above the distance"
        );
    }
}

#[test]
fn numerical_ranks_drop_on_formulas_alone() {
    let formulas = [
        SEXTIC,
        SPHERE,
        "t, t^2, t^3",
        "sqrt(2)*cos(t), sin(t)",
        "1000+t^2, t^3-t",
        "t, 2*t+1",
    ];
    let named = [
        "tensor-2x2",
        "triangular-3",
        "tensor-2x2-base-4",
        "triangular-3-base-3",
        "torus",
    ];
    let shapes = formulas
        .map(|text| (text, shape(text)))
        .into_iter()
        .chain(named.map(|name| (name, reference(name).0)));
    for (name, shape) in shapes {
        for kind in KINDS {
            let found = shape
                .matrix(kind, &Options::new())
                .unwrap_or_else(|error| panic!("{name}, {kind:?}: {error}"));
            for at in [[0.3, 0.8], [-0.6, 1.1]] {
                let point = shape.point(&at[..shape.parameters().len()]).unwrap();
                assert_separates(&found, &point, 1e-11, &format!("{name}, {kind:?}"));
            }
        }
    }
}

#[test]
fn an_extraneous_plane_is_reported() {
    assert_eq!(
        shape(SPHERE)
            .matrix_exact(Kind::Moving, &Options::new())
            .unwrap()
            .extraneous_degree(),
        Some(0)
    );
    // The base point at the origin has the ideal (s, t)², which is no complete intersection: 9 - 3 for the
    // matrix, and 9 - 4 for the surface.
    let fat = shape("(s^3+t^3+s*t^2)/(s^2+t^3), (s*t+2*s^3)/(s^2+t^3), (t^2+3*s^2*t)/(s^2+t^3)");
    let matrix = fat.matrix_exact(Kind::Moving, &Options::new()).unwrap();
    assert_eq!(matrix.extraneous_degree(), Some(1));
    assert!(
        rank_at(&matrix, &[1, 0, 5, 7]) < matrix.generic_rank(),
        "the plane is x = 0"
    );
}

/// The same Bézier shape with one more control point along the first axis.
fn elevated(points: &Array3<f64>) -> Array3<f64> {
    let (n, columns, dimension) = points.dim();
    Array3::from_shape_fn((n + 1, columns, dimension), |(i, j, k)| {
        let share = i as f64 / n as f64;
        share * points[[i.saturating_sub(1), j, k]] + (1.0 - share) * points[[i.min(n - 1), j, k]]
    })
}

#[test]
fn numerical_ranks_drop_on_bezier_curves_alone() {
    let cubic = arr2(&[[0.0, 0.0], [0.3, 1.1], [1.7, 0.9], [2.0, -0.2]]);
    let twice = elevated(&elevated(&cubic.clone().insert_axis(Axis(1)))).remove_axis(Axis(1));
    let flat = |bend: f64| {
        arr2(&[
            [0.0, 0.0],
            [1.0, 0.5 + bend],
            [2.0, 1.0 - 2.0 * bend],
            [3.0, 1.5],
        ])
    };
    let space = arr2(&[
        [0.0, 0.0, 0.0],
        [1.0, 0.2, 0.7],
        [0.4, 1.0, -0.3],
        [1.3, 1.2, 1.0],
    ]);
    let both = [
        ("cubic", cubic),
        ("elevated", twice),
        ("space", space),
        ("bent", flat(1e-3)),
        ("straight", flat(0.0)),
    ];
    let both = both
        .into_iter()
        .flat_map(|case| KINDS.map(|kind| (case.clone(), kind)));
    let almost =
        (5..17).map(|digits| (("almost straight", flat(0.1f64.powi(digits))), Kind::Moving));
    for ((name, points), kind) in both.chain(almost) {
        let curve = NurbsCurve::bezier(points.view(), None).unwrap();
        let label = format!("{name}, {kind:?}, {points}");
        let found = curve
            .matrix(kind, &Options::new())
            .unwrap_or_else(|error| panic!("{label}: {error}"));
        for t in [0.0, 0.37, 1.0] {
            assert_separates(&found, &curve.point(t).unwrap(), 1e-12, &label);
        }
    }
}

fn net(rows: usize, height: f64) -> Array3<f64> {
    let wave = |i: usize, j: usize, k: usize| {
        ((3 * i * i + 5 * j * j + 7 * i * j + 11 * k * (i + 1)) as f64).sin()
    };
    Array3::from_shape_fn((rows, 3, 3), |(i, j, k)| {
        [i as f64, j as f64, 0.0][k] + [0.3, 0.3, height][k] * wave(i, j, k)
    })
}

#[test]
fn numerical_ranks_drop_on_bezier_patches_alone() {
    let mut collapsed = net(3, 1.0);
    collapsed.index_axis_mut(Axis(0), 0).fill(0.0);
    let both = [
        ("plain", net(3, 1.0)),
        ("elevated", elevated(&net(3, 1.0))),
        ("collapsed", collapsed),
    ];
    let both = both
        .into_iter()
        .flat_map(|case| KINDS.map(|kind| (case.clone(), kind)));
    let flat = [1e-6, 1e-12, 0.0].map(|height| (("almost flat", net(4, height)), Kind::Moving));
    for ((name, points), kind) in both.chain(flat) {
        let patch = NurbsSurface::bezier(points.view(), None).unwrap();
        let found = patch
            .matrix(kind, &Options::new())
            .unwrap_or_else(|error| panic!("{name}, {kind:?}: {error}"));
        for [u, v] in [[0.4, 0.3], [1.0, 0.8]] {
            assert_separates(
                &found,
                &patch.point(u, v).unwrap(),
                1e-12,
                &format!("{name}, {kind:?}"),
            );
        }
    }
}

#[test]
fn the_bernstein_polynomials_are_in_the_left_kernel() {
    let weights = Array2::from_shape_fn((3, 3), |(i, j)| 1.0 + 0.2 * (i * j) as f64);
    let patch = NurbsSurface::bezier((net(3, 1.0) + 5.0).view(), Some(weights.view())).unwrap();
    let (u, v) = (0.25, 0.6_f64);
    let [x, y, z] = patch.point(u, v).unwrap();
    for kind in KINDS {
        let found = patch.matrix(kind, &Options::new()).unwrap();
        let matrix = found.matrix();
        assert_eq!(
            (matrix.basis(), matrix.parts().dim()),
            (Basis::Bernstein, (4, 8, 8))
        );
        let cubic = |j: i32| [1.0, 3.0, 3.0, 1.0][j as usize] * v.powi(j) * (1.0 - v).powi(3 - j);
        let values: Array1<f64> = matrix
            .rows()
            .map(|m| [1.0 - u, u][m[0] as usize] * cubic(m[1] as i32))
            .collect();
        let at_point = matrix
            .parts()
            .map_axis(Axis(0), |lane| lane.dot(&aview1(&[1.0, x, y, z])));
        assert!(
            values
                .dot(&at_point)
                .iter()
                .all(|entry| entry.abs() < 1e-14),
            "{kind:?}"
        );
    }
}

#[test]
fn bad_points_tolerances_and_splines_are_refused() {
    let found = shape("t, t^2")
        .matrix(Kind::Moving, &Options::new())
        .unwrap();
    for (point, tolerance) in [
        (&[1.0][..], 1e-9),
        (&[1.0, f64::NAN], 1e-9),
        (&[1.0, 1.0], 0.0),
        (&[1.0, 1.0], 2.0),
    ] {
        assert_eq!(
            found.contains(point, tolerance).unwrap_err().kind(),
            ErrorKind::Input
        );
    }
    let bent = NurbsCurve::new(
        1,
        &[0.0, 0.0, 1.0, 2.0, 2.0],
        arr2(&[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]).view(),
        None,
    );
    assert!(
        bent.unwrap()
            .matrix(Kind::Moving, &Options::new())
            .unwrap_err()
            .to_string()
            .contains("has 2")
    );
    let point = NurbsCurve::bezier(Array2::ones((3, 2)).view(), None).unwrap();
    assert_eq!(
        point
            .matrix(Kind::Moving, &Options::new())
            .unwrap_err()
            .kind(),
        ErrorKind::NoAnswer
    );
}

#[test]
fn every_call_can_be_cancelled() {
    let options = &Options::new().progress(|_| ControlFlow::Break(()));
    let (sextic, degrees) = (shape(SEXTIC), Degrees::Total(3));
    let curve =
        NurbsCurve::bezier(arr2(&[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]).view(), None).unwrap();
    let patch = NurbsSurface::bezier(net(3, 1.0).view(), None).unwrap();
    let mut errors = vec![
        moving::mu_basis(&sextic, options).unwrap_err(),
        moving::hyperplanes(&sextic, &degrees, options).unwrap_err(),
        moving::quadrics(&sextic, &degrees, options).unwrap_err(),
    ];
    for kind in KINDS {
        errors.push(sextic.matrix_exact(kind, options).unwrap_err());
        errors.push(sextic.matrix(kind, options).unwrap_err());
        errors.push(curve.matrix(kind, options).unwrap_err());
        errors.push(patch.matrix(kind, options).unwrap_err());
    }
    assert!(
        errors
            .iter()
            .all(|error| error.kind() == ErrorKind::Cancelled),
        "{errors:?}"
    );
}

#[test]
fn the_seed_moves_the_probes_and_not_the_matrix() {
    let (sphere, seeds) = (shape(SPHERE), [0, 1].map(|seed| Options::new().seed(seed)));
    let [first, second] = seeds
        .each_ref()
        .map(|options| sphere.matrix(Kind::Moving, options).unwrap());
    assert_eq!(first.matrix(), second.matrix());
    assert_ne!(first.generic_gap(), second.generic_gap());
    let [first, second] = seeds
        .each_ref()
        .map(|options| sphere.matrix_exact(Kind::Moving, options).unwrap());
    assert_eq!(first, second);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_one_matrix_for_each_coordinate() {
    use serde_json::json;
    let run = |arguments: &[&str]| -> Value {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_implicitize"));
        let output = command
            .args(["matrix", "--json"])
            .args(arguments)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    };
    // The moving lines are t - x and t x - y.
    let parts = json!([
        [["0", "0"], ["1", "0"]],
        [["-1", "0"], ["0", "1"]],
        [["0", "-1"], ["0", "0"]]
    ]);
    assert_eq!(run(&["--exact", "t", "t^2"])["matrices"], parts);
    assert_eq!(
        run(&["--kind", "dixon", "--point", "-2,4", "t", "t^2"])["point"]["rank_drops"],
        true
    );
    let [first, second] =
        ["0", "1"].map(|seed| run(&["--seed", seed, SPHERE])["generic_gap"].take());
    assert_ne!(first, second);
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/models/awkward.bpt");
    let patch = run(&[model, "--id", "2", "--point", "2,0,0"]);
    assert_eq!(
        (&patch["basis"], &patch["point"]["rank_drops"]),
        (&json!("bernstein"), &json!(true))
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn moving_agrees_with_sections(parameters in 1..3usize, coefficients in prop::collection::vec(-2..3i32, 24)) {
        let monomials = [["1", "t", "t^2", "t^3", "t^4", "t^5"], ["s", "t", "s*t", "s^2", "s*t^2", "t^2"]][parameters - 1];
        let form = |k: usize| {
            monomials.iter().zip(&coefficients[6 * k..]).map(|(m, c)| format!("({c})*{m}")).collect::<Vec<_>>().join("+")
        };
        let formulas: Vec<_> = (1..parameters + 2).map(|k| format!("({})/({})", form(k), form(0))).collect();
        let shape = Parametrization::from_formulas(&formulas, &[]).unwrap();
        match by(Method::Moving, &shape) {
            Ok(found) => prop_assert_eq!(found, by(Method::Sections, &shape).unwrap()),
            Err(error) => prop_assert!(parameters == 2 && error.to_string().contains("base points"), "{}", error),
        }
    }
}
