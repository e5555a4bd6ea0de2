//! What must hold for every approximation. Polynomials are evaluated in their own frames and in twice the
//! precision of `f64`, so that a change of sign within a tiny bound can be seen.

use implicitize::{Approximation, Model, Piece};

use crate::shapes::Vector;

/// Steps along each direction of a surface's piece. A curve's gets the square.
const STEPS: usize = 12;

/// The edges of a piece are sampled this share inside it, since a torn spline has two points on an edge.
const INSET: f64 = 1e-12;

/// The step of a difference quotient, as a share of the piece.
const DIFFERENCE: f64 = 1e-4;

fn local(piece: &Piece, point: Vector) -> Vec<f64> {
    let along = |axis: &Vec<f64>| {
        axis.iter()
            .zip(piece.origin())
            .zip(&point)
            .map(|((a, o), x)| a * (x - o))
            .sum()
    };
    piece.axes().iter().map(along).collect()
}

/// The bound and the clearance hold at this point of the piece.
pub fn check_point(piece: &Piece, point: Vector) {
    let (q, here) = (piece.polynomial(), local(piece, point));
    let value = |direction: &[f64], distance: f64| {
        q.value(
            &here
                .iter()
                .zip(direction)
                .map(|(x, d)| x + distance * d)
                .collect::<Vec<_>>(),
        )
        .unwrap()
    };
    let brackets = |direction: &[f64]| {
        let values = [-1.0, 0.0, 1.0].map(|side| value(direction, side * piece.bound()));
        values.iter().any(|&v| v <= 0.0) && values.iter().any(|&v| v >= 0.0)
    };
    let gradient = q.gradient(&here).unwrap();
    let length = gradient
        .iter()
        .map(|g| g * g)
        .sum::<f64>()
        .sqrt()
        .max(f64::MIN_POSITIVE);
    let uphill: Vec<_> = gradient.iter().map(|g| g / length).collect();
    // At a singular point of a primitive the gradient leads nowhere, but an axis does, or the center is a zero.
    let axis = |i: usize| {
        (0..here.len())
            .map(|k| f64::from(k == i))
            .collect::<Vec<_>>()
    };
    let is_at_center =
        || here.iter().copied().fold(0.0, f64::hypot) <= piece.bound() && value(&here, -1.0) == 0.0;
    let has_zero =
        brackets(&uphill) || (0..here.len()).any(|i| brackets(&axis(i))) || is_at_center();
    assert!(has_zero, "no zero near {point:?}: {piece:?}");
    if piece.clearance() > 0.0 {
        assert!(piece.clearance() > piece.bound());
        let farthest = piece.clearance().min(1e9);
        for share in (1..=8)
            .map(|k| f64::from(k) / 8.0)
            .chain([1e-1, 1e-2, 1e-4])
        {
            let distance = (share * farthest).max(piece.bound());
            let sides = [value(&uphill, -distance), value(&uphill, distance)];
            assert!(
                sides[0] <= 0.0 && sides[1] >= 0.0,
                "another zero within {distance} of {point:?}: {piece:?}"
            );
        }
    }
}

/// The bound and the clearance hold on a grid of the piece, and the gradient follows the normal where there is
/// clearance. An unbounded parameter runs over `far`.
pub fn check_piece(piece: &Piece, far: [f64; 2], shape: &dyn Fn(f64, f64) -> Vector) {
    let ranges: Vec<_> = piece
        .domain()
        .iter()
        .map(|range| range.unwrap_or(far))
        .collect();
    let is_curve = ranges.len() == 1;
    let at = |shares: [f64; 2]| {
        let [u, v] = [0, 1].map(|i| {
            ranges.get(i).map_or(0.0, |[low, high]| {
                low + (high - low) * shares[i].clamp(INSET, 1.0 - INSET)
            })
        });
        shape(u, v)
    };
    let steps = if is_curve {
        [STEPS * STEPS, 0]
    } else {
        [STEPS; 2]
    };
    for (i, j) in (0..=steps[0]).flat_map(|i| (0..=steps[1]).map(move |j| (i, j))) {
        let [s, t] = [i as f64 / steps[0] as f64, j as f64 / STEPS as f64];
        let point = at([s, t]);
        check_point(piece, point);
        let across = if is_curve {
            Vector::z()
        } else {
            at([s, t + DIFFERENCE]) - at([s, t - DIFFERENCE])
        };
        let normal = (at([s + DIFFERENCE, t]) - at([s - DIFFERENCE, t])).cross(&across);
        let is_inside = i % steps[0] != 0 && (is_curve || j % STEPS != 0);
        if is_inside && piece.clearance() > 0.0 {
            assert!(
                normal.dot(&Vector::from(piece.gradient(point))) >= 0.0,
                "against the normal at {point:?}: {piece:?}"
            );
        }
    }
}

/// The pieces lie in the domain, do not overlap, and fill it.
fn check_tiling(pieces: &[Piece], domain: &[[f64; 2]]) {
    let boxes: Vec<Vec<_>> = pieces
        .iter()
        .map(|piece| piece.domain().iter().flatten().copied().collect())
        .collect();
    let shared = |a: &[[f64; 2]], b: &[[f64; 2]]| {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a[1].min(b[1]) - a[0].max(b[0])).max(0.0))
            .product::<f64>()
    };
    for (index, own) in boxes.iter().enumerate() {
        assert!(
            shared(own, own) > 0.0 && shared(own, domain) == shared(own, own),
            "{own:?} in {domain:?}"
        );
        assert!(
            boxes[..index].iter().all(|other| shared(own, other) == 0.0),
            "{own:?} overlaps"
        );
    }
    let total: f64 = boxes.iter().map(|own| shared(own, own)).sum();
    approx::assert_relative_eq!(total, shared(domain, domain), max_relative = 1e-12);
}

/// Every law, on a model of splines.
pub fn check(model: &Model, found: &Approximation) {
    assert!(
        found
            .shapes()
            .iter()
            .map(|shape| shape.id())
            .eq(model.ids())
    );
    for shape in found.shapes() {
        let (curve, surface) = (model.curve(shape.id()), model.surface(shape.id()));
        let domain = surface.as_ref().map_or_else(
            || vec![curve.as_ref().unwrap().domain()],
            |s| s.domain().into(),
        );
        check_tiling(shape.pieces(), &domain);
        let point = |u: f64, v: f64| match &curve {
            Some(curve) => Vector::from_iterator(curve.point(u).unwrap().into_iter().chain([0.0])),
            None => surface.as_ref().unwrap().point(u, v).unwrap().into(),
        };
        for piece in shape.pieces() {
            assert!(piece.bound() <= found.tolerance());
            check_piece(piece, [0.0; 2], &point);
        }
    }
}
