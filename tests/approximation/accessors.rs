//! What a caller reads back from models, splines and pieces.

use implicitize::ndarray::{Array2, Array3, array};
use implicitize::{Model, NurbsCurve, NurbsSurface};

use crate::shapes::{Vector, approximate, dataset, hills, scribble};

#[test]
fn splines_give_back_what_they_were_built_from() {
    let knots: [&[f64]; 2] = [&[0.0, 0.0, 1.0, 1.0], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]];
    let points = Array3::from_shape_fn((2, 3, 3), |(i, j, k)| (9 * i + 3 * j + k) as f64);
    let weights = Array2::from_shape_fn((2, 3), |(i, j)| (1 + 3 * i + j) as f64);
    let surface = NurbsSurface::new([1, 2], knots, points.view(), Some(weights.view())).unwrap();
    assert_eq!((surface.degrees(), surface.knots()), ([1, 2], knots));
    assert_eq!(
        (surface.control_points(), surface.weights()),
        (points, weights)
    );

    let (points, weights) = (
        array![[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        array![1.0, 3.0, 2.0],
    );
    let curve = NurbsCurve::new(2, knots[1], points.view(), Some(weights.view())).unwrap();
    assert_eq!((curve.degree(), curve.knots()), (2, knots[1]));
    assert_eq!((curve.control_points(), curve.weights()), (points, weights));
}

#[test]
fn the_box_holds_the_bounded_shapes() {
    let net = array![
        [[0.0, 0.0, 0.0], [0.0, 2.0, -1.0]],
        [[1.0, 0.0, 0.0], [1.0, 2.0, 3.0]]
    ];
    let saddle = Model::from(NurbsSurface::bezier(net.view(), None).unwrap());
    assert_eq!(saddle.bounds(), Some([[0.0, 0.0, -1.0], [1.0, 2.0, 3.0]]));
    assert_eq!(Model::default().bounds(), None);

    let model = dataset("analytic.step");
    let [low, high] = model.bounds().unwrap().map(Vector::from);
    let surfaces: Vec<_> = model.ids().filter_map(|id| model.surface(id)).collect();
    assert!(!surfaces.is_empty() && surfaces.len() < model.ids().len());
    let nets: Vec<_> = surfaces.iter().map(NurbsSurface::control_points).collect();
    let points = nets.iter().flat_map(|net| net.rows());
    let points = points.map(|row| Vector::new(row[0], row[1], row[2]));
    assert_eq!(points.clone().reduce(|a, b| a.inf(&b)), Some(low));
    assert_eq!(points.reduce(|a, b| a.sup(&b)), Some(high));
}

#[test]
fn shapes_are_found_by_their_ids() {
    let model = dataset("analytic.step");
    let found = approximate(&model, 1e-3, 4);
    for shape in found.shapes() {
        assert_eq!(found.shape(shape.id()), Some(shape));
    }
    let stored: Vec<_> = model
        .ids()
        .filter_map(|id| Some((id, model.primitive(id)?)))
        .collect();
    assert!(!stored.is_empty());
    for (id, primitive) in stored {
        assert_eq!(found.shape(id).unwrap().primitive(), Some(primitive));
    }
    assert_eq!(
        (found.shape(u64::MAX), model.primitive(u64::MAX)),
        (None, None)
    );
}

#[test]
fn a_value_is_the_plain_sum_of_its_terms_to_the_last_bit() {
    let mut full_quartics = 0;
    for (model, degree) in [
        (hills(6, 1.0).into(), 4),
        (hills(4, 1.0).into(), 8),
        (scribble(6), 8),
    ] {
        for piece in approximate(&model, 1e-5, degree).pieces() {
            let point = [0.3, -0.7, 0.9];
            let offset: Vec<f64> = point
                .iter()
                .zip(piece.origin())
                .map(|(x, o)| x - o)
                .collect();
            let along = |axis: &Vec<f64>| axis.iter().zip(&offset).map(|(a, x)| a * x).sum();
            let local: Vec<f64> = piece.axes().iter().map(along).collect();
            let power = |(&x, &e): (&f64, &u32)| (0..e).fold(1.0, |power, _| power * x);
            let mut sum = 0.0;
            for (exponents, c) in piece.polynomial().terms() {
                sum += c * local.iter().zip(exponents).map(power).product::<f64>();
            }
            assert_eq!(piece.value(point), sum);
            full_quartics += usize::from(degree == 4 && piece.polynomial().terms().len() == 35);
        }
    }
    assert!(full_quartics > 0);
}
