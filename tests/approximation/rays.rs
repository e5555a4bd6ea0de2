//! Rays and inversion on models.

use implicitize::nalgebra::Vector3;
use implicitize::{Approximation, ApproximationOptions, Model, Parametrization, Ray};
use rand::{Rng, SeedableRng};

fn read(name: &str) -> Model {
    Model::read(format!(
        "{}/datasets/models/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn coarse(model: &Model) -> Approximation {
    model
        .approximate_with(&ApproximationOptions::new().tolerance(1e-3 * model.size()))
        .unwrap()
}

fn of_formulas(formulas: &str, domain: &[[f64; 2]]) -> Approximation {
    coarse(
        &Model::from_parametrization(&formulas.parse::<Parametrization>().unwrap(), domain)
            .unwrap(),
    )
}

fn distances(shape: &Approximation, origin: [f64; 3], direction: [f64; 3]) -> Vec<f64> {
    shape
        .intersect(&Ray::new(origin, direction).unwrap())
        .iter()
        .map(|hit| hit.distance)
        .collect()
}

#[track_caller]
fn assert_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    assert!(
        found.len() == wanted.len()
            && found
                .iter()
                .zip(wanted)
                .all(|(a, b)| (a - b).abs() <= tolerance),
        "{found:?}, not {wanted:?}"
    );
}

#[test]
fn a_ray_aimed_at_a_surface_point_finds_it_and_inversion_returns_its_parameters() {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(5);
    for name in [
        "vase.bpt",
        "blade.step",
        "hull.igs",
        "fillets.step",
        "primitives.step",
    ] {
        let model = read(name);
        let (implicit, size) = (coarse(&model), model.size());
        for (id, surface) in model.ids().filter_map(|id| Some((id, model.surface(id)?))) {
            for _ in 0..40 {
                let (domain, direction) = (
                    surface.domain(),
                    Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0)).normalize(),
                );
                let [u, v] = domain.map(|[low, high]| rng.random_range(low..high));
                let point = Vector3::from(surface.point(u, v).unwrap());
                // Where a file's parameters are angles, `Model::surface` has other parameters between its knots.
                let inverted = implicit.invert(id, point, 1e-9 * size).unwrap().parameters;
                assert_eq!(inverted.len(), 1, "{name}, {id} at {u}, {v}");
                let [u, v] = if name == "fillets.step" {
                    [inverted[0][0], inverted[0][1]]
                } else {
                    [u, v]
                };
                let is_here = |at: &[f64]| {
                    (0..2).all(|k| (at[k] - [u, v][k]).abs() < 1e-8 * (domain[k][1] - domain[k][0]))
                };
                let ray = Ray::new(point - direction * size, direction).unwrap();
                let hits = implicit.intersect(&ray);
                let found = hits.iter().filter(|hit| {
                    hit.id == id
                        && is_here(&hit.parameters)
                        && (hit.distance / size - 1.0).abs() < 1e-10
                });
                assert_eq!(found.count(), 1, "{name}, {id} at {u}, {v}");
                assert_eq!(
                    implicit.first_hit(&ray).map(|hit| hit.distance),
                    Some(hits[0].distance)
                );
                assert!(
                    is_here(&inverted[0]),
                    "{name}, {id} at {u}, {v}: {inverted:?}"
                );
            }
        }
    }
}

#[test]
fn edges_and_corners_of_pieces_and_of_surfaces_are_hit_once() {
    let model = read("vase.bpt");
    let (implicit, size) = (
        model.approximate(1e-6 * model.size()).unwrap(),
        model.size(),
    );
    for shape in implicit.shapes() {
        let surface = model.surface(shape.id()).unwrap();
        for piece in shape.pieces() {
            let [[u, _], [v, far]] = [0, 1].map(|axis| piece.domain()[axis].unwrap());
            for point in [
                surface.point(u, v).unwrap(),
                surface.point(u, v.midpoint(far)).unwrap(),
            ] {
                let direction = (Vector3::from(piece.gradient(point)).normalize()
                    + Vector3::new(0.1, 0.2, 0.3))
                .normalize();
                let hits = implicit.intersect(
                    &Ray::new(Vector3::from(point) - direction * size, direction).unwrap(),
                );
                assert_eq!(
                    hits.iter()
                        .filter(|hit| (hit.distance / size - 1.0).abs() < 1e-6)
                        .count(),
                    1,
                    "{point:?}: {hits:?}"
                );
            }
        }
    }
}

#[test]
fn near_misses_tangents_and_near_hits_are_told_apart() {
    let bowl = of_formulas("s, t, s^2 + t^2", &[[-1.0, 1.3], [-1.0, 1.2]]);
    let at_height = |z: f64| distances(&bowl, [-2.0, 0.0, z], [1.0, 0.0, 0.0]);
    for half_width in [0.5, 1e-2, 1e-4, 1e-5] {
        assert_near(
            &at_height(half_width * half_width),
            &[2.0 - half_width, 2.0 + half_width],
            1e-9,
        );
        assert_near(&at_height(-half_width * half_width), &[], 0.0);
    }
    assert_near(&at_height(0.0), &[2.0], 1e-6);
    assert_near(
        &distances(&bowl, [0.0, 0.0, 0.25], [1.0, 0.0, 0.0]),
        &[0.5],
        1e-14,
    );
}

#[test]
fn a_tangency_hides_no_crossing_beside_it() {
    // The ray runs along a parameter line of the first surface, and across those of the second.
    for gap in [0.1, 0.01, 0.001] {
        for (formulas, domain) in [
            (
                format!("s, t, s^2*(s - {gap})"),
                &[[-1.0, 1.3], [-1.0, 1.2]][..],
            ),
            (
                format!("s, t + s/2, s^2*(s - {gap}) + t + s/2"),
                &[[-1.0, 1.3], [-1.0, 1.2]],
            ),
            (format!("t, t^2*(t - {gap})"), &[[-1.0, 1.3]]),
        ] {
            let found = distances(
                &of_formulas(&formulas, domain),
                [-2.0, 0.0, 0.0],
                [1.0, 0.0, 0.0],
            );
            assert_near(&found, &[2.0, 2.0 + gap], 1e-6 / f64::sqrt(gap));
            assert_near(&found[1..], &[2.0 + gap], 1e-14 / (gap * gap));
        }
    }
}

#[test]
fn a_ray_beside_a_ruling_hits_only_where_it_crosses() {
    let saddle = of_formulas("s, t, s^2 - t^2", &[[-1.0, 1.3], [-1.0, 1.2]]);
    for gap in [1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-11] {
        assert_near(
            &distances(&saddle, [-2.0, -2.0, gap], [1.0, 1.0, 0.0]),
            &[],
            0.0,
        );
        let crossing = distances(&saddle, [-2.0, -2.0, -gap], [2.3, 2.3, gap]);
        assert_near(&crossing, &[2.3 * f64::sqrt(2.0)], 1e-12 / gap);
    }
    let within = saddle.intersect(&Ray::new([-2.0, -2.0, 0.0], [1.0, 1.0, 0.0]).unwrap());
    assert!(!within.is_empty());
    within
        .iter()
        .for_each(|hit| assert_near(&hit.point, &[hit.point[0], hit.point[0], 0.0], 1e-12));
}

#[test]
fn a_ray_within_a_surface_ends() {
    let saddle = of_formulas("s, t, s*t", &[[-1.0, 1.0], [-1.0, 1.0]]);
    let plane = of_formulas("s, t, 0", &[[-1.0, 1.0], [-1.0, 1.0]]);
    for found in [
        distances(&saddle, [-2.0, 0.5, -1.0], [1.0, 0.0, 0.5]),
        distances(&plane, [-2.0, -2.0, 0.0], [1.0, 0.9, 0.0]),
    ] {
        assert!(
            !found.is_empty() && found.iter().all(|distance| (1.0..4.2).contains(distance)),
            "{found:?}"
        );
    }
    // What lies ahead counts, also when the ray starts within the surface.
    for heading in [-1.0, 1.0] {
        assert_near(
            &distances(&plane, [0.5 * heading, 0.3, 0.0], [heading, 0.0, 0.0]),
            &[0.5],
            1e-14,
        );
    }
}

#[test]
fn a_contact_of_higher_order_is_one_hit() {
    for slant in [0.0, 0.3, 0.7, 1.0] {
        let trough = of_formulas(
            &format!("s, t + {slant}*s, s^4 + (t + {slant}*s)^2"),
            &[[-1.0, 1.0], [-1.0, 1.2]],
        );
        assert_near(
            &distances(&trough, [-2.0, 0.0, 0.0], [1.0, 0.0, 0.0]),
            &[2.0],
            1e-3,
        );
    }
}

#[test]
fn a_pole_is_hit_once_and_has_infinitely_many_preimages() {
    let cap = of_formulas(
        "s*(1-t^2)/(1+t^2), 2*s*t/(1+t^2), s^2",
        &[[0.0, 1.0], [-3.0, 3.0]],
    );
    let hits = cap.intersect(&Ray::new([0.0, 0.0, -1.0], [0.0, 0.0, 1.0]).unwrap());
    assert_near(
        &hits.iter().map(|hit| hit.distance).collect::<Vec<_>>(),
        &[1.0],
        1e-12,
    );
    assert_near(&hits[0].normal, &[0.0, 0.0, 1.0], 1e-5);
    let inversion = cap.invert(1, [0.0; 3], 1e-9).unwrap();
    assert!(
        inversion.infinitely_many && inversion.parameters.len() == 1,
        "{inversion:?}"
    );
    assert!(
        !cap.invert(1, [0.5, 0.0, 0.25], 1e-9)
            .unwrap()
            .infinitely_many
    );
}

#[test]
fn a_node_has_two_preimages_and_a_point_off_the_curve_none() {
    let alpha = of_formulas("t^2 - 1, t^3 - t", &[[-1.5, 1.7]]);
    let parameters = |point: [f64; 3], tolerance| {
        alpha
            .invert(1, point, tolerance)
            .unwrap()
            .parameters
            .iter()
            .map(|at| at[0])
            .collect::<Vec<_>>()
    };
    assert_near(&parameters([0.0; 3], 1e-9), &[-1.0, 1.0], 1e-13);
    assert_near(&parameters([-1.001, 0.0, 0.0], 1e-4), &[], 0.0);
    assert_near(&parameters([-1.001, 0.0, 0.0], 1e-2), &[0.0], 1e-6);
    assert_near(
        &distances(&alpha, [-0.75, -1.0, 0.0], [0.0, 2.0, 0.0]),
        &[0.625, 1.375],
        1e-13,
    );
    assert!(alpha.invert(2, [0.0; 3], 1e-9).is_err());
}

#[test]
fn a_cusp_hides_no_other_branch_through_it() {
    for start in [-1.0, -0.7, 0.0] {
        let curve = of_formulas("t^2*(t - 1), t^3*(t - 1)", &[[start, 1.3]]);
        assert_near(
            &curve.invert(1, [0.0; 3], 1e-9).unwrap().parameters.concat(),
            &[0.0, 1.0],
            1e-6,
        );
    }
}

#[test]
fn ray_files_as_people_save_them() {
    let clean = Ray::list_from_bytes(b"0 0 1 0 0 -2\n1 2 3 1 0 0\n").unwrap();
    let saved = "\u{feff}ox,oy,oz,dx,dy,dz\r\n\r\n# two rays\r\n\"0\",0,1,0,0,\u{2212}2\r\n1;2;3\t1E0, 0, 0 # along x\r\n";
    let wide: Vec<_> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        (
            clean.len(),
            &Ray::list_from_bytes(saved.as_bytes()).unwrap(),
            &Ray::list_from_bytes(&wide).unwrap()
        ),
        (2, &clean, &clean)
    );
    for commas in [
        "DX,DY,DZ,OX,OY,OZ\n0,0,-1,0.5,0,2",
        "0,5;0;2;0;0;-1,0",
        "0,5 0 2 0 0 -1",
        "0.5,0,2 0,0,-1",
        "0.5, 0, 2; 0, 0, -1",
    ] {
        assert_eq!(
            Ray::list_from_bytes(commas.as_bytes()),
            Ray::list_from_bytes(b"0.5 0 2 0 0 -1"),
            "{commas}"
        );
    }
    for (line, cause) in [
        ("0,5;0;2;0;-1", "not 5"),
        ("#DIV/0!,0,0,1,0,0", "#DIV/0!"),
        ("0 0 0 0 0 0", "zero"),
        ("0 0 nan 1 0 0", "finite"),
        ("1 2 3", "6 numbers"),
        ("a b c d e f", "not a number"),
    ] {
        let message = Ray::list_from_bytes(format!("0 0 0 1 0 0\n\n{line}").as_bytes())
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("line 3") && message.contains(cause),
            "{message}"
        );
    }
}
