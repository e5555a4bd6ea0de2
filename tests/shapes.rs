//! NURBS curves and surfaces, and the formats that list them directly.

use std::f64::consts::FRAC_1_SQRT_2;

use approx::assert_abs_diff_eq;
use implicitize::nalgebra::{Point2, Point3};
use implicitize::ndarray::{Array1, Array2, Array3, array};
use implicitize::{Error, ErrorKind, Model, NurbsCurve, NurbsSurface, Parametrization, Result};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const VASE: &str = include_str!("../datasets/models/vase.bpt");
const AWKWARD: &str = include_str!("../datasets/models/awkward.bpt");
const SVG: &str = include_str!("../datasets/models/curves.svg");

/// The saddle `(u, v, u v)` in each format. `OBJ` and `JSON_CURVE` hold a quarter of the unit circle.
const BPT: &str = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
const OBJ: &str = "# a saddle\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\ncstype bezier\ndeg 1 1\n\
    surf 0 1 0 1 1/1 2//1 \\\n 3 4\nparm u 0 1\nparm v 0 1\nend\n\
    v 1 0 0 1\nv 1 1 0 1\nv 0 1 0 2\ncstype rat bspline\ndeg 2\ncurv 0 1 -3 -2 -1\nparm u 0 0 0 1 1 1\nend\n";
const JSON: &str = r#"{"shape": {"type": "surface", "count": 1, "data": [{
    "degree_u": 1, "degree_v": 1, "size_u": 2, "size_v": 2, "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 1, 1],
    "control_points": {"points": [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]}}]}}"#;
const JSON_CURVE: &str = r#"{"shape": {"type": "curve", "data": [{"degree": 2, "knotvector": [0, 0, 0, 1, 1, 1],
    "control_points": {"points": [[1, 0], [1, 1], [0, 1]], "weights": [1, 1, 2]}}]}}"#;

/// The surface `(3u, 3v, 9uv)`.
fn newell() -> String {
    let vertices: String = (0..16)
        .map(|k| format!("{},{},{}\n", k / 4, k % 4, k / 4 * (k % 4)))
        .collect();
    format!("1\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16\n16\n{vertices}")
}

fn read(text: &str) -> Result<Model> {
    Model::from_bytes(text.as_bytes())
}

fn random() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(4)
}

fn between([low, high]: [f64; 2], share: f64) -> f64 {
    (low + (high - low) * share).min(high)
}

fn samples(curve: &NurbsCurve) -> Vec<Vec<f64>> {
    (0..=48)
        .map(|k| {
            curve
                .point(between(curve.domain(), f64::from(k) / 48.0))
                .unwrap()
        })
        .collect()
}

fn equation(formulas: &Parametrization) -> String {
    formulas.implicitize_exact().unwrap().to_string()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, words: &str) -> Error {
    let error = result.unwrap_err();
    assert!(
        error.to_string().contains(words),
        "'{error}' lacks '{words}'"
    );
    error
}

/// Unclamped knots, some of them repeated.
fn random_knots(random: &mut ChaCha8Rng, degree: usize, count: usize) -> Vec<f64> {
    let mut knot = -3.0;
    let next = |index: usize| {
        knot += if index != degree + 1 && random.random_bool(0.2) {
            0.0
        } else {
            random.random_range(0.1..1.0)
        };
        knot
    };
    (0..count + degree + 1).map(next).collect()
}

#[test]
fn spans_tile_a_curve_and_agree_with_its_points() {
    let mut random = random();
    for (degree, dimension) in (1..=6).flat_map(|degree| [(degree, 2), (degree, 3)]) {
        let knots = random_knots(&mut random, degree, 9);
        let points =
            Array2::from_shape_simple_fn((9, dimension), || random.random_range(-1.0..1.0));
        let weights = Array1::from_shape_simple_fn(9, || random.random_range(0.2..5.0));
        let curve = NurbsCurve::new(degree, &knots, points.view(), Some(weights.view())).unwrap();
        let mut reached = knots[degree];
        for (range, formulas) in curve.spans().map(Result::unwrap) {
            assert_eq!(std::mem::replace(&mut reached, range[1]), range[0]);
            for share in [0.0, 0.3, 0.9] {
                let expected = curve.point(between(range, share)).unwrap();
                assert_abs_diff_eq!(
                    formulas.point(&[share]).unwrap()[..],
                    expected[..],
                    epsilon = 1e-13
                );
            }
        }
        assert_eq!(
            (curve.degree(), curve.domain()),
            (degree, [knots[degree], reached])
        );
    }
}

#[test]
fn spans_agree_with_the_points_of_a_surface() {
    let mut random = random();
    for degrees in [[1, 2], [3, 1], [3, 3]] {
        let knots = [
            random_knots(&mut random, degrees[0], 5),
            random_knots(&mut random, degrees[1], 4),
        ];
        let knots = [&knots[0][..], &knots[1][..]];
        let net = Array3::from_shape_simple_fn((5, 4, 3), || random.random_range(-1.0..1.0));
        let weights = Array2::from_shape_simple_fn((5, 4), || random.random_range(0.2..5.0));
        let surface = NurbsSurface::new(degrees, knots, net.view(), Some(weights.view())).unwrap();
        let mut area = 0.0;
        for ([u, v], formulas) in surface.spans().map(Result::unwrap) {
            let expected = surface.point(between(u, 0.3), between(v, 0.8)).unwrap();
            assert_abs_diff_eq!(
                formulas.point(&[0.3, 0.8]).unwrap()[..],
                expected[..],
                epsilon = 1e-13
            );
            area += (u[1] - u[0]) * (v[1] - v[0]);
        }
        assert_abs_diff_eq!(
            area,
            surface
                .domain()
                .iter()
                .map(|[low, high]| high - low)
                .product(),
            epsilon = 1e-13
        );
        let points: Vec<_> = net
            .rows()
            .into_iter()
            .map(|row| Point3::new(row[0], row[1], row[2]))
            .collect();
        assert_eq!(
            NurbsSurface::from_points(degrees, knots, &points, weights.as_slice()).unwrap(),
            surface
        );
        let model: Model = [surface.clone(), surface.clone()].into_iter().collect();
        assert_eq!(
            (model.surface(2), model.surface(3), model.curve(1)),
            (Some(surface), None, None)
        );
    }
}

#[test]
fn every_span_of_a_nurbs_circle_has_the_circles_equation() {
    let points = [
        (1, 0),
        (1, 1),
        (0, 1),
        (-1, 1),
        (-1, 0),
        (-1, -1),
        (0, -1),
        (1, -1),
        (1, 0),
    ];
    let points = points.map(|(x, y)| Point2::new(f64::from(x), f64::from(y)));
    let knots = [0.0, 0.0, 0.0, 0.1, 0.1, 0.5, 0.5, 0.7, 0.7, 1.0, 1.0, 1.0];
    let weights = [1.0, 1.0, 2.0, 1.0, 1.0, 1.0, 2.0, 1.0, 1.0];
    let circle = NurbsCurve::from_points(2, &knots, &points, Some(&weights)).unwrap();
    let equations: Vec<_> = circle
        .spans()
        .map(|span| equation(&span.unwrap().1))
        .collect();
    assert_eq!(equations, ["x^2 + y^2 - 1 = 0"; 4]);
    assert_eq!(
        Model::try_from(circle.clone()).unwrap().curve(1),
        Some(circle)
    );
}

#[test]
fn a_uniform_cubic_starts_at_the_known_mean() {
    let points = array![[0.0, 0.0], [6.0, 0.0], [6.0, 6.0], [0.0, 12.0]];
    let curve = NurbsCurve::new(
        3,
        &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
        points.view(),
        None,
    )
    .unwrap();
    assert_eq!(curve.domain(), [3.0, 4.0]);
    assert_eq!(
        curve
            .spans()
            .next()
            .unwrap()
            .unwrap()
            .1
            .point(&[0.0])
            .unwrap(),
        [5.0, 1.0]
    );
    assert_fails(curve.point(2.5), "outside [3, 4]");
    assert_fails(curve.point(f64::NAN), "outside");
}

#[test]
fn a_triangle_of_the_sphere_has_its_equation() {
    // The stereographic projection (2s, 2t, 1 - s² - t²) / (1 + s² + t²).
    let points = array![
        [0., 0., 1.],
        [0., 1., 1.],
        [0., 1., 0.],
        [1., 0., 1.],
        [1., 1., 1.],
        [1., 0., 0.]
    ];
    let weights = array![1.0, 1.0, 2.0, 1.0, 1.0, 2.0];
    let formulas = Parametrization::from_triangle(points.view(), Some(weights.view())).unwrap();
    assert_eq!(equation(&formulas), "x^2 + y^2 + z^2 - 1 = 0");
    let surface = NurbsSurface::triangle(points.view(), Some(weights.view())).unwrap();
    for (u, v) in [(0.0, 0.0), (0.3, 0.6), (0.8, 1.0), (1.0, 0.4)] {
        let expected = formulas.point(&[u, (1.0 - u) * v]).unwrap();
        assert_abs_diff_eq!(
            surface.point(u, v).unwrap()[..],
            expected[..],
            epsilon = 1e-15
        );
    }
    assert_fails(
        NurbsSurface::triangle(Array2::zeros((5, 3)).view(), None),
        "not 5",
    );
}

#[test]
fn unsound_splines_are_refused() {
    let line = array![[0.0, 0.0], [1.0, 1.0]];
    assert_fails(
        NurbsCurve::new(1, &[0.0, 1.0, 1.0], line.view(), None),
        "need 4 knots, not 3",
    );
    assert_fails(
        NurbsCurve::new(1, &[0.0, 2.0, 1.0, 3.0], line.view(), None),
        "decrease",
    );
    assert_fails(
        NurbsCurve::new(usize::MAX, &[], line.view(), None),
        "limit of 32",
    );
    assert_fails(
        NurbsCurve::bezier(line.view(), Some(array![1.0, 0.0].view())),
        "point 2 is not positive",
    );
    assert_fails(
        NurbsCurve::bezier(line.view(), Some(array![1.0].view())),
        "shape [1]",
    );
    assert_fails(
        NurbsCurve::bezier(array![[0.0, f64::NAN], [1.0, 1.0]].view(), None),
        "not finite",
    );
    assert_fails(
        NurbsCurve::bezier(Array2::zeros((0, 2)).view(), None),
        "at least 1",
    );
    assert_fails(
        NurbsCurve::bezier(Array2::zeros((2, 4)).view(), None),
        "2 or 3 coordinates",
    );
    assert_fails(
        NurbsSurface::bezier(Array3::zeros((3, 1, 3)).view(), None),
        "at least 1",
    );
    assert_fails(
        Model::try_from(NurbsCurve::bezier(Array2::eye(3).view(), None).unwrap()),
        "space curve",
    );
}

fn over(formulas: &str, domain: &[[f64; 2]]) -> Result<Model> {
    Model::from_parametrization(&formulas.parse().unwrap(), domain)
}

#[test]
fn formulas_over_a_box_keep_their_points() {
    for (text, range) in [
        ("(1-t^2)/(1+t^2), 2*t/(1+t^2)", [-7.0, 5.3]),
        ("3*t^2/(t^3+1), 3*t/(t^3+1)", [-9.0, -1.5]),
        ("sqrt(2)*t, pi/(t^2+1/100)", [-1.0, 2.0]),
        ("t, 1", [0.1, 0.2]),
    ] {
        let (formulas, curve): (Parametrization, _) = (
            text.parse().unwrap(),
            over(text, &[range]).unwrap().curve(1),
        );
        for t in (0..=20).map(|k| between(range, f64::from(k) / 20.0)) {
            let (found, expected) = (
                curve.as_ref().unwrap().point(t).unwrap(),
                formulas.point(&[t]).unwrap(),
            );
            approx::assert_relative_eq!(
                found[..],
                expected[..],
                epsilon = 1e-14,
                max_relative = 1e-14
            );
        }
    }
    for text in [
        "2*t/(1+s^2+t^2), 2*s/(1+s^2+t^2), (1-s^2-t^2)/(1+s^2+t^2)",
        "t, s, t^3/(1+9*t^2)",
    ] {
        let (formulas, domain): (Parametrization, _) =
            (text.parse().unwrap(), [[-3.0, 2.0], [-1.0, 4.0]]);
        let surface = over(text, &domain).unwrap().surface(1).unwrap();
        assert_eq!(surface.domain(), domain);
        for [s, t] in [[-3.0, 4.0], [0.1, -0.2], [1.7, 2.9], [-1.2, 0.5]] {
            let expected = formulas.point(&[s, t]).unwrap();
            assert_abs_diff_eq!(
                surface.point(s, t).unwrap()[..],
                expected[..],
                epsilon = 1e-14
            );
        }
    }
}

#[test]
fn formulas_that_give_no_spline_are_refused() {
    assert_fails(over("t, 1/t", &[[0.0, 1.0]]), "is zero at t = 0");
    assert_fails(
        over("t, 1/t", &[[-1.0, 2.0]]),
        "changes sign between t = -1 and t = 2",
    );
    assert_fails(
        over("t, 1/(t^2-2)^2", &[[0.0, 2.0]]),
        "close to t = 1.41421356",
    );
    assert_fails(
        over("s, t, 1/(s^2+t^2-1/3)^2", &[[0.0, 1.0]; 2]),
        "denominator",
    );
    assert_fails(
        over("s, t, 1/((s-t)^2+1/10^12)", &[[0.0, 1.0]; 2]),
        "nearly zero",
    );
    assert_fails(over("cos(t), sin(t)", &[[0.0, 1.0]]), "rational formulas");
    assert_fails(over("t, t^2, t^3", &[[0.0, 1.0]]), "3 coordinates");
    assert_fails(over("t, t^2", &[]), "0 ranges");
    assert_fails(over("t, t^2", &[[1.0, 1.0]]), "empty");
    assert_fails(over("t, t^2", &[[0.0, f64::INFINITY]]), "not finite");
    assert_eq!(
        assert_fails(over("t, t^33", &[[0.0, 1.0]]), "degree 33 in t").kind(),
        ErrorKind::Limit
    );
}

#[cfg(feature = "kurbo")]
#[test]
fn a_kurbo_path_is_the_same_as_its_path_data() {
    let data = "M0 0 L3 0 Q4 2 3 3 C2 4 1 2 0 3 Z L-1 -2 M5 5 M7 7 L8 9";
    let model = Model::try_from(&kurbo::BezPath::from_svg(data).unwrap()).unwrap();
    assert_eq!((model.ids().len(), &model), (3, &read(data).unwrap()));
    let mut path = kurbo::BezPath::new();
    path.move_to((f64::NAN, 0.0));
    assert_fails(Model::try_from(&path), "finite");
}

#[test]
fn each_format_gives_the_same_shapes() {
    for text in [BPT, OBJ, JSON, &JSON.replace(": 1,", ": 1.0,")] {
        assert_eq!(
            read(text)
                .unwrap()
                .surface(1)
                .unwrap()
                .point(0.5, 0.25)
                .unwrap(),
            [0.5, 0.25, 0.125]
        );
    }
    assert_eq!(
        read(&newell())
            .unwrap()
            .surface(1)
            .unwrap()
            .point(0.5, 0.25)
            .unwrap(),
        [1.5, 0.75, 1.125]
    );
    for (text, id) in [(OBJ, 2), (JSON_CURVE, 1)] {
        let curve = read(text).unwrap().curve(id).unwrap();
        assert_eq!(
            equation(&curve.spans().next().unwrap().unwrap().1),
            "x^2 + y^2 - 1 = 0"
        );
    }
}

#[test]
fn an_obj_surface_has_segments_and_a_range() {
    let vertices: String = (0..10)
        .map(|k| format!("v {} {} 0 7\n", k % 5, k / 5))
        .collect();
    let element =
        "cstype bezier\ndeg 2 1\nsurf 1 5 0 1 1 2 3 4 5 6 7 8 9 10\nparm u 0 2 6\nparm v 0 1\nend";
    let surface = read(&(vertices + element)).unwrap().surface(1).unwrap();
    assert_eq!(
        (surface.domain(), surface.spans().count()),
        ([[1.0, 5.0], [0.0, 1.0]], 2)
    );
    assert_eq!(surface.point(4.0, 0.25).unwrap(), [3.0, 0.25, 0.0]);
}

#[test]
fn path_commands_have_their_meaning() {
    for (short, long) in [
        ("m1 1 2 0 h1 v2 z", "M1 1 L3 1 L4 1 L4 3 L1 1"),
        ("M0 0 q1 2 2 0 t2 0", "M0 0 Q1 2 2 0 Q3 -2 4 0"),
        (
            "M0 0 c0 1 1 1 2 0 s2 1 2 0",
            "M0 0 C0 1 1 1 2 0 C3 -1 4 1 4 0",
        ),
        ("M0 0 Q1 2 2 0 S3 1 4 0", "M0 0 Q1 2 2 0 C2 0 3 1 4 0"),
        ("M1 1 h1 v1 z l-1 0", "M1 1 H2 V2 L1 1 M1 1 L0 1"),
        ("M0 0 A0 1 0 0 0 2 2 A1 1 0 0 0 2 2", "M0 0 L2 2"),
        ("M0 0 l.1 1 l.2 0 l-.3 -1 z", "M0 0 L.1 1 l.2 0 L0 0"),
    ] {
        assert_eq!(read(short).unwrap(), read(long).unwrap(), "{short}");
    }
}

#[test]
fn arcs_lie_on_their_ellipses() {
    let root = FRAC_1_SQRT_2;
    // The path, the ellipse's center, radii and angle, and the middle of the arc.
    for (data, center, radii, degrees, middle) in [
        (
            "M2 0 A2 1 0 0 1 0 1",
            [0.0, 0.0],
            [2.0, 1.0],
            0.0,
            [2.0 * root, root],
        ),
        (
            "M2 0 A2 1 0 1 0 0 1",
            [0.0, 0.0],
            [2.0, 1.0],
            0.0,
            [-2.0 * root, -root],
        ),
        (
            "M2 0 A2 1 0 0 0 0 1",
            [2.0, 1.0],
            [2.0, 1.0],
            0.0,
            [2.0 - 2.0 * root, 1.0 - root],
        ),
        (
            "M2 0 A1 2 90 1 1 0 1",
            [2.0, 1.0],
            [2.0, 1.0],
            0.0,
            [2.0 + 2.0 * root, 1.0 + root],
        ),
        (
            "M1 1 A.2 .1 45 0 1 -1 -1",
            [0.0, 0.0],
            [2.0 * root, root],
            45.0,
            [-0.5, 0.5],
        ),
        (
            "M.7 0 a.1 .1 0 0 1 .2 0",
            [0.8, 0.0],
            [0.1, 0.1],
            0.0,
            [0.8, -0.1],
        ),
    ] {
        let (points, (sin, cos)) = (
            samples(&read(data).unwrap().curve(1).unwrap()),
            f64::to_radians(degrees).sin_cos(),
        );
        assert_abs_diff_eq!(points[24][..], middle[..], epsilon = 1e-14);
        for [x, y] in points
            .iter()
            .map(|point| [point[0] - center[0], point[1] - center[1]])
        {
            let radius = f64::hypot(
                (cos * x + sin * y) / radii[0],
                (cos * y - sin * x) / radii[1],
            );
            assert_abs_diff_eq!(radius, 1.0, epsilon = 1e-14);
        }
    }
    // Beside a cubic an arc is raised in degree, and stays round.
    for point in &samples(
        &read("M1 0 A1 1 0 0 1 0 1 C1 2 3 4 5 5")
            .unwrap()
            .curve(1)
            .unwrap(),
    )[..=24]
    {
        assert_abs_diff_eq!(point[0].hypot(point[1]), 1.0, epsilon = 1e-15);
    }
}

#[test]
fn svg_elements_are_placed_or_listed() {
    let model = read(
        r##"<?xml version="1.0"?><svg><title>x</title><defs><path id="a" d="M0 0 L1 1"/></defs><use href="#a"/>
        <g transform="translate(10 0)"><line x2="1in" y2="1" transform="scale(2)"/></g>
        <polygon points="0,0 1,0 0,1"/><rect width="4" height="2" rx="1"/><text>x</text><circle r="50%"/>
        <path d="M0 0 L1"/><path d="M0 0 L1 1" style="transform: scale(2)"/></svg>"##,
    )
    .unwrap();
    assert_eq!(model.curve(1), read("M0 0 L1 1").unwrap().curve(1));
    assert_eq!(model.curve(2).unwrap().point(1.0).unwrap(), [202.0, 2.0]);
    assert_eq!(model.curve(3), read("M0 0 H1 L0 1 Z").unwrap().curve(1));
    assert_eq!(model.curve(8), read("M0 0 L2 2").unwrap().curve(1));
    for point in samples(&model.curve(4).unwrap()) {
        assert_abs_diff_eq!(
            (point[0] - point[0].clamp(1.0, 3.0)).hypot(point[1] - 1.0),
            1.0,
            epsilon = 1e-15
        );
    }
    let skipped: Vec<_> = model
        .skipped()
        .iter()
        .map(|skipped| (skipped.id, skipped.entity.as_str()))
        .collect();
    assert_eq!(skipped, [(5, "text"), (6, "circle"), (7, "path")]);
    assert!(model.skipped()[2].reason.starts_with("line 4: command 2"));
}

#[test]
fn our_models_are_read_whole() {
    for (text, count) in [(VASE, 40), (AWKWARD, 7), (SVG, 7)] {
        let model = read(text).unwrap();
        assert_eq!(
            (model.ids().collect::<Vec<_>>(), model.skipped()),
            ((1..=count).collect(), &[][..])
        );
    }
    let solids = [("blade.step", 4), ("hull.igs", 3), ("fillets.step", 22)];
    for (name, count) in solids.into_iter().chain([
        ("primitives.step", 5),
        ("primitives.igs", 5),
        ("analytic.step", 7),
    ]) {
        let model = Model::read(format!(
            "{}/datasets/models/{name}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        assert_eq!(
            (model.unit(), model.ids().len(), model.skipped()),
            (Some("mm"), count, &[][..]),
            "{name}"
        );
    }
    for point in samples(&read(SVG).unwrap().curve(6).unwrap()) {
        assert_abs_diff_eq!(
            (point[0] - 190.0).hypot(point[1] - 180.0),
            16.0,
            epsilon = 1e-12
        );
    }
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let declared = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{SVG}");
    for text in [BPT, &newell(), OBJ, JSON, &declared, "M 1e0 0\nL 2 3\n"] {
        let wide = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(bytes)
                .collect()
        };
        let mut variants: Vec<Vec<u8>> = vec![
            format!("\u{feff}{text}").into(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n \n{}\n", text.replace('\n', " \t\n\n")).into(),
        ];
        // Case is part of the meaning of path data.
        if text != declared {
            variants.push(text.to_uppercase().into());
        }
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(
                Model::from_bytes(variant),
                Ok(read(text).unwrap()),
                "variant {index} of {text}"
            );
        }
    }
    assert_eq!(
        read(&format!(
            "// a saddle\n{}",
            JSON.replace(": 1,", ": \"1\",").replace("]]}", "],],\n}")
        )),
        read(JSON)
    );
    assert_eq!(
        read("<SVG><CIRCLE R='1' TRANSFORM='SKEWX(9)'/></SVG>"),
        read("<svg><circle r='1' transform='skewX(9)'/></svg>")
    );
}

#[test]
fn a_broken_file_is_refused_with_its_place() {
    for (text, words) in [
        (
            BPT.replace("1 1 1\n", ""),
            "truncated: it ends inside patch 1",
        ),
        (
            BPT.replacen('1', "4000000000", 1),
            "before patch 2 of 4000000000",
        ),
        (
            BPT.replacen('1', &"9".repeat(30), 1),
            "line 1: expected the number of patches",
        ),
        (BPT.replacen("1 1", "60000 60000", 1), "truncated"),
        (
            BPT.replace("0 1 0", "0 x 0"),
            "line 4: expected the three coordinates of a point, found 'x'",
        ),
        (format!("{BPT}1 1\n"), "line 7: the file goes on"),
        (
            newell().replace("\n16\n", "\n4000000000\n"),
            "after 16 of the 4000000000 vertices",
        ),
        (
            newell().replace(",16\n", "\n"),
            "line 2: expected 16 indices",
        ),
        (newell().replace(",16\n", ",0\n"), "numbered from 1"),
        (
            OBJ.trim_end_matches("end\n").into(),
            "before the 'end' of the 'curv' of line 18",
        ),
        (
            OBJ.replacen("end\n", "", 1),
            "line 12: the 'surf' of line 8 has no 'end'",
        ),
        (
            OBJ.replace("v 1 1 1", "v 1 1"),
            "line 5: a vertex has 3 or 4 numbers",
        ),
        (
            JSON[..JSON.len() - 9].into(),
            "truncated: it ends at line 3",
        ),
        (JSON.replace("\"count\": 1", "\"count\": 2"), "'count' is 2"),
        (SVG[..SVG.len() - 9].into(), "truncated"),
        (
            format!("<svg>{}", "<g a='/>'><!-- </g> -->".repeat(100_000)),
            "nesting",
        ),
        ("M0 0 L1 1 C2 2".into(), "command 3"),
    ] {
        assert_fails(read(&text), words);
    }
    let nested = format!(
        "<svg>{}<circle r='1'/>{}</svg>",
        "<g>".repeat(255),
        "</g>".repeat(255)
    );
    assert_eq!(read(&nested).unwrap().ids().len(), 1);
}

#[test]
fn one_bad_shape_is_skipped_and_the_rest_are_read() {
    let curve = r#"{"degree": 1, "knotvector": [0, 0, 1, 1], "control_points": {"points": [[0, 0], [1, 1]]}}"#;
    let json =
        |from, to| JSON_CURVE.replace("]}}]", &format!("]}}}}, {}]", curve.replace(from, to)));
    let dangling = format!("2\n{}17\n", "1,".repeat(15));
    for (text, id, words) in [
        (
            format!("2\n1 1\nnan 0 0\n0 1 0\n1 0 0\n1 1 1{}", &BPT[1..]),
            1,
            "line 2: control point 1 is not finite",
        ),
        (format!("2\n0 0\n0 0 0{}", &BPT[1..]), 1, "at least 1"),
        (
            newell().replacen("1\n", &dangling, 1),
            1,
            "line 2: there is no vertex 17",
        ),
        (
            OBJ.replace("0 1 0 2", "0 1 0 -2"),
            2,
            "line 18: the weight of control point 3 is not positive",
        ),
        (OBJ.replace("0 1 0 2", "0 1 5 2"), 2, "space curve"),
        (OBJ.replace("-3 -2", "-30 -2"), 2, "no vertex -30"),
        (
            OBJ.replace("0 0 0 1 1 1", "0 0 1 1"),
            2,
            "need 6 knots, not 4",
        ),
        (
            OBJ.replace("parm v 0 1", "parm v 0 1 2"),
            1,
            "need 2 by 3 control points, not 4",
        ),
        (
            OBJ.replace("cstype bezier", "cstype taylor"),
            1,
            "'cstype taylor' is not read",
        ),
        (
            format!("{OBJ}f 1 2 3\nf 2 3 4\n"),
            3,
            "statements of this kind: 2",
        ),
        (
            json("[1, 1]]", "[1, NaN]]"),
            2,
            "control point 2 is not finite",
        ),
        (
            json("\"degree\": 1", "\"degree\": 4000000000"),
            2,
            "limit of 32",
        ),
        (
            json("\"degree\": 1", "\"degree\": 1.5"),
            2,
            "not a whole number",
        ),
        (json("knotvector", "knots"), 2, "'knotvector' is missing"),
        ("M0 0 L1 1 M2 2 Z".into(), 2, "no length"),
    ] {
        let model = read(&text).unwrap();
        let [skipped] = model.skipped() else {
            panic!("{text} skips {:?}", model.skipped())
        };
        assert!(
            skipped.id == id && skipped.reason.contains(words),
            "{skipped:?} lacks '{words}'"
        );
        assert!(model.ids().len() > 0 && model.ids().all(|other| other != id));
    }
}

#[test]
fn mutated_files_give_an_error_or_sound_shapes() {
    let words = [
        "nan",
        "-",
        "0",
        "1e308",
        "1e-320",
        "99999999999999999999",
        "\n",
        "\\",
        "é",
        "<",
        "\"",
        " 255 ",
        "z",
    ];
    let (mut random, mut sound) = (random(), 0);
    for text in [
        AWKWARD,
        SVG,
        &newell(),
        OBJ,
        JSON,
        JSON_CURVE,
        "M1 0 A1 2 30 1 1 0 1 t1 1 s1 2 3 4 z",
    ] {
        for _ in 0..1500 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..random.random_range(1..=3) {
                let start = random.random_range(0..=bytes.len());
                let end = bytes.len().min(start + random.random_range(0..4));
                match random.random_range(0..8) {
                    0 => bytes.truncate(start),
                    1 => drop(bytes.drain(start..end)),
                    2 => bytes.insert(start, random.random()),
                    _ => drop(bytes.splice(
                        start..end,
                        words[random.random_range(0..words.len())].bytes(),
                    )),
                }
            }
            let Ok(model) = Model::from_bytes(&bytes) else {
                continue;
            };
            for id in model.ids() {
                let points = model
                    .curve(id)
                    .map(|curve| samples(&curve).concat())
                    .unwrap_or_else(|| {
                        let surface = model.surface(id).unwrap();
                        let [u, v] = surface.domain().map(|range| between(range, 0.4));
                        surface.point(u, v).unwrap().into()
                    });
                assert!(
                    points.iter().all(|x| x.is_finite()),
                    "{}",
                    String::from_utf8_lossy(&bytes)
                );
                sound += 1;
            }
        }
    }
    assert!(sound > 1000);
}
