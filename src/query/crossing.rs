//! All common zeros of two Bernstein polynomials on the unit square.
//!
//! A cell is dropped only when its coefficients prove, with room for rounding, that it holds no zero. It
//! yields a zero by Newton's method only when they prove that it holds at most one. Every other cell is
//! halved, down to the size of rounding. So no crossing is missed.

use crate::algebra::bernstein::Net;

/// Newton's method starts from a good guess on a nearly linear map, and needs about four steps.
const NEWTON_STEPS: usize = 10;

/// A cell whose image is within this many roundings of a point is a zero, though not a simple one.
const POINTLIKE: f64 = 16.0;

/// Zeros that are not simple may fill a curve. After the first, or after this many cells, the search goes
/// no deeper than this.
const MAX_CELLS: usize = 4000;
const SHALLOW_DEPTH: usize = 8;

/// Past this depth a parameter has no digits left to halve.
const MAX_DEPTH: usize = 110;

/// Calls `found` with each zero and whether it is simple. Coefficients may be off by `noise`. A zero on the
/// border of two cells is found twice.
pub(super) fn zeros(net: Net<2>, noise: f64, found: impl FnMut([f64; 2], bool)) {
    Search { noise, cells: 0, has_degenerate: false, found }.cell(net, [[0.0, 1.0]; 2], 0);
}

struct Search<F> {
    noise: f64,
    cells: usize,
    has_degenerate: bool,
    found: F,
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn size([a, b]: [f64; 2]) -> f64 {
    a.abs() + b.abs()
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
        [if x < low { x } else { low }, if x > high { x } else { high }]
    })
}

/// Folds over the differences of neighbouring coefficients along an axis.
#[inline(always)]
fn differences<T>(net: &Net<2>, axis: usize, start: T, mut add: impl FnMut(T, [f64; 2]) -> T) -> T {
    let width = net.degrees[1] + 1;
    let mut along = |total: T, line: &[[f64; 2]], stride: usize| {
        line.iter().zip(&line[stride..]).fold(total, |total, (a, b)| add(total, [b[0] - a[0], b[1] - a[1]]))
    };
    if axis == 0 {
        along(start, &net.points, width)
    } else {
        net.points.chunks_exact(width).fold(start, |total, row| along(total, row, 1))
    }
}

/// What a cell on which the map is one-to-one turned out to hold.
enum Verdict {
    Zero([f64; 2]),
    Empty,
}

impl<F: FnMut([f64; 2], bool)> Search<F> {
    fn cell(&mut self, net: Net<2>, bounds: [[f64; 2]; 2], depth: usize) {
        // The rows of the adjugate of the mean Jacobian: each combination follows one parameter.
        let [a, b, c, d] = net.corners();
        let (along_u, along_v) = ([0, 1].map(|k| c[k] + d[k] - a[k] - b[k]), [0, 1].map(|k| b[k] + d[k] - a[k] - c[k]));
        let sign = (along_u[0] * along_v[1] - along_u[1] * along_v[0]).signum();
        let rows = [[sign * along_v[1], -sign * along_v[0]], [-sign * along_u[1], sign * along_u[0]]];
        let excludes = |row: [f64; 2]| {
            let [low, high] = range(net.points.iter().map(|&point| dot(row, point)));
            low.max(-high) > self.noise * size(row)
        };
        if rows.into_iter().any(excludes) {
            return;
        }
        let place = |at: [f64; 2]| [0, 1].map(|k| (1.0 - at[k]) * bounds[k][0] + at[k] * bounds[k][1]);
        match self.decide(&net, rows) {
            Some(Verdict::Zero(at)) => return (self.found)(place(at), true),
            Some(Verdict::Empty) => return,
            None if [[1.0, 0.0], [0.0, 1.0], along_u, along_v].into_iter().any(excludes) => return,
            None => self.cells += 1,
        }
        let extents = [0, 1].map(|axis| {
            differences(&net, axis, 0.0, |longest, step| size(step).max(longest)) * net.degrees[axis] as f64
        });
        if self.has_degenerate && depth >= SHALLOW_DEPTH {
            return;
        }
        if extents[0].max(extents[1]) <= POINTLIKE * self.noise
            || depth == MAX_DEPTH
            || self.cells > MAX_CELLS && depth >= SHALLOW_DEPTH
        {
            self.has_degenerate = true;
            return (self.found)(place([0.5; 2]), false);
        }
        let axis = usize::from(extents[1] > extents[0]);
        for (side, half) in net.halves(axis).into_iter().enumerate() {
            let mut part = bounds;
            part[axis][1 - side] = bounds[axis][0].midpoint(bounds[axis][1]);
            self.cell(half, part, depth + 1);
        }
    }

    /// Gives nothing unless the Jacobian is proven regular all over the cell and Newton's method settles it.
    fn decide(&self, net: &Net<2>, rows: [[f64; 2]; 2]) -> Option<Verdict> {
        // For each parameter, the least slope of its own combination and the largest of the other.
        let slopes = |axis: usize| {
            let (own, other) = differences(net, axis, (f64::INFINITY, 0.0), |(own, other): (f64, f64), step| {
                let (a, b) = (dot(rows[axis], step), dot(rows[1 - axis], step).abs());
                (if a < own { a } else { own }, if b > other { b } else { other })
            });
            (own - 2.0 * self.noise * size(rows[axis]), other + 2.0 * self.noise * size(rows[1 - axis]))
        };
        let (of_u, of_v) = (slopes(0), slopes(1));
        if !(of_u.0 > 0.0 && of_v.0 > 0.0 && of_u.0 * of_v.0 > of_u.1 * of_v.1) {
            return None;
        }
        let mut at = [0.5; 2];
        for _ in 0..NEWTON_STEPS {
            let [value, by_u, by_v] = net.jet(at);
            let determinant = by_u[0] * by_v[1] - by_u[1] * by_v[0];
            let step = [value[0] * by_v[1] - value[1] * by_v[0], value[1] * by_u[0] - value[0] * by_u[1]]
                .map(|x| x / determinant);
            let next = [0, 1].map(|k| (at[k] - step[k]).clamp(0.0, 1.0));
            if size(value) <= 4.0 * self.noise {
                return Some(Verdict::Zero(next));
            }
            // From a point on the border, the mean value theorem may place every zero beyond that border.
            let combined = rows.map(|row| (dot(row, value), 2.0 * self.noise * size(row)));
            let is_beyond = |k: usize, (own, other): (f64, f64)| {
                let outward = if at[k] == 0.0 {
                    combined[k].0
                } else if at[k] == 1.0 {
                    -combined[k].0
                } else {
                    0.0
                };
                own * (outward - combined[k].1) > other * (combined[1 - k].0.abs() + combined[1 - k].1)
            };
            if is_beyond(0, of_v) || is_beyond(1, of_u) {
                return Some(Verdict::Empty);
            }
            at = next;
        }
        None
    }
}
