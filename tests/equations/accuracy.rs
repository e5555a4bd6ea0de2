//! The measures of accuracy. Examples are numbered as in Emiris et al.

use approx::assert_relative_eq;
use implicitize::ErrorKind;
use implicitize::accuracy::{
    coefficient_difference, evaluation_norm, frechet_distance, geometric_distance,
    hausdorff_distance,
};

use crate::cases::{Case, polynomial, shape};

const UNIT: [f64; 2] = [0.0, 1.0];

#[test]
fn the_coefficient_difference_ignores_scale_and_sign() {
    assert_eq!(
        coefficient_difference(&polynomial("x - 2y"), &polynomial("8y - 4x")),
        0.0
    );
    assert!(
        coefficient_difference(
            &polynomial("1e300 x - 2e300 y"),
            &polynomial("1e-300 x - 2e-300 y")
        ) < 1e-15
    );
    assert_relative_eq!(
        coefficient_difference(&polynomial("x + y"), &polynomial("x - y")),
        2f64.sqrt()
    );
}

#[test]
fn our_equations_beat_the_published_ones_of_examples_8_to_11() {
    // The published measures (a) and (b), and the bound on the Hausdorff distance.
    for (name, a, b, distance) in [
        ("quartic-graph", 2.1e-11, 9.2e-10, 9.4e-14),
        ("quintic-graph", 8.3e-8, 1.4e-9, 1.6e-11),
        ("cubic-cylinder", 4.2e-8, 4.2e-8, 1.9e-8),
        ("peano", 3.8e-8, 3.0e-9, 3.9e-8),
    ] {
        let case = Case::named(name);
        let (found, domain) = (
            case.shape.implicitize().unwrap(),
            vec![UNIT; case.shape.parameters().len()],
        );
        assert!(
            coefficient_difference(found.polynomial(), &case.float()) < 1e-3 * a,
            "{name}"
        );
        assert!(
            evaluation_norm(found.polynomial(), &case.shape, &domain, 200).unwrap() < 1e-3 * b,
            "{name}"
        );
        assert!(
            geometric_distance(found.polynomial(), &case.shape, &domain, 200).unwrap()
                < 1e-3 * distance,
            "{name}"
        );
    }
}

#[test]
fn the_published_cylinder_of_example_10() {
    let (case, shift) = (Case::named("cubic-cylinder"), 4.18399e-8);
    let published = polynomial("x^3 + 2x - y + 0z + 4.18399e-8");
    // The coefficient vector has length √6, and the gradient is shortest at x = 1, where it is (5,
    // -1, 0).
    assert_relative_eq!(
        coefficient_difference(&published, &case.float()),
        shift / 6f64.sqrt(),
        max_relative = 1e-9
    );
    let norm = evaluation_norm(&published, &case.shape, &[UNIT; 2], 50).unwrap();
    assert_relative_eq!(norm, shift / 6f64.sqrt(), max_relative = 1e-9);
    let distance = geometric_distance(&published, &case.shape, &[UNIT; 2], 2000).unwrap();
    assert_relative_eq!(distance, shift / 26f64.sqrt(), max_relative = 1e-2);
    // Between the two bounded arcs, the ends are a whole shift apart.
    let (exact, moved) = (shape("t, t^3 + 2t"), shape("t, t^3 + 2t + 4.18399e-8"));
    let between =
        hausdorff_distance((&exact, &[[1.0, 2.0]]), (&moved, &[[1.0, 2.0]]), 100).unwrap();
    assert_relative_eq!(between, shift, max_relative = 1e-6);
}

#[test]
fn the_published_peano_surface_of_example_11() {
    let error = "-3.725155334e-8 - 4.414233699e-10 y - 2.879451183e-10 x + 1.830328567e-12 x y \
                 + 2.350959794e-11 x^2 + 5.645612348e-14 x^3";
    let (case, published) = (
        Case::named("peano"),
        polynomial(&format!("z + y^2 - 3x^2 y + 2x^4 {error}")),
    );
    // Measure (a) is printed for a vector of length √15.
    assert_relative_eq!(
        coefficient_difference(&published, &case.float()),
        3.725528887e-8 / 15f64.sqrt(),
        max_relative = 1e-4
    );
    let distance = geometric_distance(&published, &case.shape, &[UNIT; 2], 500).unwrap();
    assert!((1e-8..3.82e-8).contains(&distance), "{distance:e}");
}

#[test]
fn distances_between_concentric_circles() {
    let (circle, turn) = (shape("cos t, sin t"), [0.0, std::f64::consts::TAU]);
    for gap in [1e-9, 1e-6, 1e-3, 0.5] {
        let (larger, equation) = (
            shape(&format!("(1 + {gap}) cos t, (1 + {gap}) sin t")),
            polynomial(&format!("x^2 + y^2 - (1 + {gap})^2")),
        );
        assert_relative_eq!(
            geometric_distance(&equation, &circle, &[turn], 50).unwrap(),
            gap,
            max_relative = 1e-3
        );
        assert_relative_eq!(
            hausdorff_distance((&circle, &[turn]), (&larger, &[turn]), 50).unwrap(),
            gap,
            max_relative = 1e-3
        );
        assert_relative_eq!(
            frechet_distance((&circle, turn), (&larger, turn), 50).unwrap(),
            gap,
            max_relative = 1e-3
        );
    }
    assert_eq!(
        geometric_distance(&polynomial("x^2 + y^2 + 1"), &circle, &[turn], 5).unwrap(),
        f64::INFINITY
    );
}

#[test]
fn the_frechet_distance_heeds_direction_but_not_speed() {
    let segment = shape("t, 0");
    let from_segment =
        |formulas: &str| frechet_distance((&segment, UNIT), (&shape(formulas), UNIT), 120).unwrap();
    assert!(from_segment("t^3, 0") < 1e-9);
    assert_relative_eq!(from_segment("t^2, 1/4"), 0.25, max_relative = 1e-9);
    assert_relative_eq!(from_segment("1 - t, 0"), 1.0, max_relative = 1e-9);
    // This one goes to 1, back to 0 and to 1 again, while the other waits in the middle.
    let zigzag = "16t^3 - 24t^2 + 9t, 0";
    assert_relative_eq!(from_segment(zigzag), 0.5, max_relative = 1e-9);
    assert!(
        hausdorff_distance((&segment, &[UNIT]), (&shape(zigzag), &[UNIT]), 120).unwrap() < 1e-6
    );
}

#[test]
fn arguments_that_do_not_fit_are_refused() {
    let (line, plane, p) = (shape("t, t"), shape("s, t, 0"), polynomial("x - y"));
    for outcome in [
        evaluation_norm(&p, &line, &[UNIT; 2], 9),
        evaluation_norm(&p, &plane, &[UNIT; 2], 9),
        geometric_distance(&p, &line, &[[0.0, f64::NAN]], 9),
        geometric_distance(&p, &line, &[UNIT], 0),
        hausdorff_distance((&line, &[UNIT]), (&plane, &[UNIT; 2]), 9),
        frechet_distance((&plane, UNIT), (&plane, UNIT), 9),
        frechet_distance((&line, UNIT), (&shape("t, 1/t"), UNIT), 9),
    ] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn the_distance_is_sampled_over_whole_periods() {
    let spirograph = shape("29cos(t) + 10cos(29t/17), 29sin(t) - 10sin(29t/17)");
    let found = spirograph.implicitize().unwrap();
    assert!(found.accuracy().strays() && found.accuracy().distance.unwrap() > 0.3);
    assert!(
        !shape("cos t, sin 3t")
            .implicitize()
            .unwrap()
            .accuracy()
            .strays()
    );
}

#[test]
fn the_distance_is_sampled_over_a_given_domain() {
    // Far out, the rounding of 1/3 moves the parabola by more than it does near the origin.
    let distance = |domain: [f64; 2]| {
        let options = implicitize::Options::new().domain(&[domain]);
        let found = shape("t, 3t^2 + t").implicitize_with(&options).unwrap();
        found.accuracy().distance.unwrap()
    };
    assert!(distance(UNIT) < 1e-16 && distance([1e9, 2e9]) > 1e-9);
    let options = implicitize::Options::new().domain(&[UNIT; 2]);
    let error = shape("t, t^2").implicitize_with(&options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
}

#[test]
fn symbolic_control_points_are_sampled_in_general_position() {
    let cubic = |[a, b, c, d]: [&str; 4]| {
        format!("{a} (1-t)^3 + 3 {b} t (1-t)^2 + 3 {c} t^2 (1-t) + {d} t^3")
    };
    let names = ["a", "b", "c", "d", "f", "g", "h", "k"];
    let formulas = [cubic(["a", "b", "c", "d"]), cubic(["f", "g", "h", "k"])];
    let curve = implicitize::Parametrization::from_formulas(&formulas, &names).unwrap();
    assert!(curve.implicitize().unwrap().accuracy().distance.unwrap() < 1e-9);
}
