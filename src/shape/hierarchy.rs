//! A hierarchy of boxes over nearly flat Bézier patches: the spatial index of every query.

use super::knots::Arc;
use super::spline::{Jet, Spline, Vector, corners};
use crate::algebra::bernstein::Net;

/// A patch is nearly flat when no line of its net is longer than its chord by more than this share, about
/// 20° of turn, and its corners are as nearly in one plane.
const BEND: f64 = 0.005;

/// A span is halved at most this often, which a cusp would otherwise never stop.
const MAX_HALVINGS: usize = 8;

/// Part of one span of a spline.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    /// The indices of the shape and of its piece.
    pub owner: [usize; 2],
    /// The spline's own parameters.
    domain: [[f64; 2]; 2],
    /// For a direction of angles, the arc that holds the leaf.
    arcs: [Option<Arc>; 2],
    /// Homogeneous control points, relative to `anchor`.
    pub net: Net<4>,
    pub anchor: Vector,
    /// The largest coordinate of a control point of the whole span, relative to the anchor.
    pub radius: f64,
    /// The largest weight in the net.
    pub heaviest: f64,
    /// Once the leaf is in a hierarchy: a direction across it, and its range along that from the anchor.
    pub slab: (Vector, [f64; 2]),
}

impl Leaf {
    pub fn is_curve(&self) -> bool {
        self.net.degrees[1] == 0
    }

    /// The point at parameters of the unit square, relative to the anchor.
    #[inline]
    pub fn jet(&self, at: [f64; 2]) -> Jet {
        Jet::project(self.net.jet(at))
    }

    /// The entity's parameters for those of the unit square.
    pub fn parameters(&self, at: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            let t = (1.0 - at[axis]) * self.domain[axis][0] + at[axis] * self.domain[axis][1];
            self.arcs[axis].map_or(t, |arc| arc.outward(t))
        })
    }

    fn control(&self, index: usize) -> Vector {
        Vector::from_column_slice(&self.net.points[index][..3]) / self.net.points[index][3]
    }

    /// A box that holds the patch, with room for the rounding of its net.
    fn bounds(&self) -> [Vector; 2] {
        let [low, high] = corners((0..self.net.points.len()).map(|index| self.control(index))).unwrap_or_default();
        let room = 1e3 * f64::EPSILON * (self.anchor.amax() + low.amax().max(high.amax()));
        [(low + self.anchor).add_scalar(-room), (high + self.anchor).add_scalar(room)]
    }

    /// The unit normal of the corners, or zero.
    fn normal(&self) -> Vector {
        let [a, b, c, d] = self.net.corners().map(|p| Vector::from_column_slice(&p[..3]) / p[3]);
        (d - a).cross(&(b - c)).try_normalize(0.0).unwrap_or_default()
    }

    /// The longest line of the net along an axis, and the most by which one exceeds its chord.
    fn stretch(&self, axis: usize) -> (f64, f64) {
        let (degree, (stride, starts)) = (self.net.degrees[axis], self.net.lines(axis));
        starts.fold((0.0, 0.0), |(longest, excess): (f64, f64), start| {
            let step = |from: usize, to: usize| {
                (self.control(start + to * stride) - self.control(start + from * stride)).norm()
            };
            let length: f64 = (0..degree).map(|i| step(i, i + 1)).sum();
            (longest.max(length), excess.max(length - step(0, degree)))
        })
    }

    /// The axis to halve, unless the patch is nearly flat.
    fn bent_axis(&self) -> Option<usize> {
        let stretches = [0, 1].map(|axis| self.stretch(axis));
        let bends = stretches.map(|(length, excess)| if length > 0.0 { excess / length } else { 0.0 });
        let [a, b, c, d] = self.net.corners().map(|p| Vector::from_column_slice(&p[..3]) / p[3]);
        let twist = self.normal().dot(&(a - b - c + d)).abs() / stretches[0].0.min(stretches[1].0);
        let longer = usize::from(stretches[1].0 > stretches[0].0);
        if bends[0].max(bends[1]) > BEND {
            Some(usize::from(bends[1] > bends[0]))
        } else {
            (twist * twist > 24.0 * BEND).then_some(longer)
        }
    }

    fn flatten(self, halvings: usize, into: &mut Vec<Self>) {
        let Some(axis) = self.bent_axis().filter(|_| halvings < MAX_HALVINGS) else { return into.push(self) };
        let middle = self.domain[axis][0].midpoint(self.domain[axis][1]);
        for (side, net) in self.net.halves(axis).into_iter().enumerate() {
            let (mut domain, heaviest) = (self.domain, heaviest(&net));
            domain[axis][1 - side] = middle;
            Self {
                net,
                domain,
                owner: self.owner,
                arcs: self.arcs,
                anchor: self.anchor,
                radius: self.radius,
                slab: self.slab,
                heaviest,
            }
            .flatten(halvings + 1, into);
        }
    }

    /// The leaves of a rectangle of a spline's parameters.
    pub fn of(spline: &Spline, domain: [[f64; 2]; 2], owner: [usize; 2]) -> Vec<Self> {
        let mut leaves = Vec::new();
        for cell in spline.cells(domain) {
            let anchor = spline.jet(cell.map(|interval| interval.range[0].midpoint(interval.range[1]))).point;
            let arcs = [0, 1].map(|axis| spline.knots[axis].arc(cell[axis].span));
            let net = Net { degrees: spline.degrees(), points: spline.bezier(cell, |point| point - anchor) };
            let radius =
                net.points.iter().map(|p| Vector::from_column_slice(&p[..3]).amax() / p[3]).fold(0.0, f64::max);
            Self {
                owner,
                domain: cell.map(|interval| interval.range),
                arcs,
                heaviest: heaviest(&net),
                slab: Default::default(),
                radius,
                net,
                anchor,
            }
            .flatten(0, &mut leaves);
        }
        leaves
    }
}

fn heaviest(net: &Net<4>) -> f64 {
    net.points.iter().map(|point| point[3]).fold(0.0, f64::max)
}

#[derive(Clone, Debug)]
struct Node {
    bounds: [Vector; 2],
    /// The index of the second child, the first being the next node; or else of a leaf.
    link: usize,
    is_leaf: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Hierarchy {
    leaves: Vec<Leaf>,
    nodes: Vec<Node>,
}

impl Hierarchy {
    pub fn new(mut leaves: Vec<Leaf>) -> Self {
        for leaf in &mut leaves {
            let normal = leaf.normal();
            let heights = (0..leaf.net.points.len()).map(|index| normal.dot(&leaf.control(index)));
            leaf.slab =
                (normal, [heights.clone().fold(f64::INFINITY, f64::min), heights.fold(f64::NEG_INFINITY, f64::max)]);
        }
        let mut boxes: Vec<_> = leaves.iter().map(Leaf::bounds).zip(0..).collect();
        let mut hierarchy = Self { leaves, nodes: Vec::new() };
        hierarchy.build(&mut boxes);
        hierarchy
    }

    fn build(&mut self, boxes: &mut [([Vector; 2], usize)]) {
        let Some(bounds) = corners(boxes.iter().flat_map(|(bounds, _)| *bounds)) else { return };
        let at = self.nodes.len();
        self.nodes.push(Node { bounds, link: boxes[0].1, is_leaf: boxes.len() == 1 });
        if boxes.len() == 1 {
            return;
        }
        // Boxes are points of a space of six dimensions, cut where they spread most. That also parts the
        // boxes of unbounded surfaces from the rest.
        let spread = |(end, axis): (usize, usize)| {
            let values = boxes.iter().map(|(bounds, _)| bounds[end][axis]);
            values.clone().fold(f64::NEG_INFINITY, f64::max) - values.fold(f64::INFINITY, f64::min)
        };
        let (end, axis) = (0..6)
            .map(|k| (k / 3, k % 3))
            .map(|key| (spread(key), key))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((0, 0), |(_, key)| key);
        let half = boxes.len() / 2;
        boxes.select_nth_unstable_by(half, |a, b| a.0[end][axis].total_cmp(&b.0[end][axis]));
        self.build(&mut boxes[..half]);
        self.nodes[at].link = self.nodes.len();
        self.build(&mut boxes[half..]);
    }

    /// Visits the leaves whose boxes have a `key` within the limit, nearer boxes first. `visit` gets each with
    /// its box, and returns the
    /// limit from then on.
    #[inline]
    pub fn search<'a>(
        &'a self,
        mut limit: f64,
        key: impl Fn(&[Vector; 2]) -> f64,
        mut visit: impl FnMut(&'a Leaf, &[Vector; 2]) -> f64,
    ) {
        let mut pending = smallvec::SmallVec::<[(usize, f64); 32]>::new();
        pending.extend(self.nodes.first().map(|root| (0, key(&root.bounds))));
        while let Some((at, reached)) = pending.pop() {
            let node = &self.nodes[at];
            if reached > limit {
                continue;
            }
            if node.is_leaf {
                limit = visit(&self.leaves[node.link], &node.bounds);
                continue;
            }
            let (a, b) = ((at + 1, key(&self.nodes[at + 1].bounds)), (node.link, key(&self.nodes[node.link].bounds)));
            for child in if a.1 < b.1 { [b, a] } else { [a, b] } {
                if child.1 <= limit {
                    pending.push(child);
                }
            }
        }
    }
}
