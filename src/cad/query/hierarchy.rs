//! A hierarchy of boxes over nearly flat Bézier patches: the spatial index of every query.

use crate::algebra::float::bernstein::Net;
use crate::shape::Arc;
use crate::shape::{Jet, Spline, Vector, corners, projected};

/// A patch is nearly flat when no line of its net is longer than its chord by more than this share, about
/// 20° of turn, and its corners are as nearly in one plane.
const BEND: f64 = 0.005;

/// The square of that turn: an arc of the angle `a` exceeds its chord by the share `a² / 24`.
const SQUARED_TURN: f64 = 24.0 * BEND;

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
    /// Distances below this share of a leaf's size and position are rounding.
    pub const ROUNDING: f64 = 1e3 * f64::EPSILON;

    pub fn is_curve(&self) -> bool {
        self.net.degrees[1] == 0
    }

    /// The point at parameters of the unit square, relative to the anchor.
    #[inline]
    pub fn jet(&self, at: [f64; 2]) -> Jet {
        Jet::project(self.net.jet(at))
    }

    /// A normal, of any length, where the leaf has these tangents. That of a curve points to its right.
    pub fn normal_of(&self, [u, v]: [Vector; 2]) -> Vector {
        u.cross(&if self.is_curve() { Vector::z() } else { v })
    }

    /// The entity's parameters for those of the unit square.
    pub fn parameters(&self, at: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            let t = (1.0 - at[axis]) * self.domain[axis][0] + at[axis] * self.domain[axis][1];
            self.arcs[axis].map_or(t, |arc| arc.outward(t))
        })
    }

    fn control(&self, index: usize) -> Vector {
        projected(&self.net.points[index])
    }

    /// A box that holds the patch, with room for the rounding of its net.
    fn bounds(&self) -> [Vector; 2] {
        let [low, high] = corners((0..self.net.points.len()).map(|index| self.control(index)))
            .unwrap_or_default();
        let room = Self::ROUNDING * (self.anchor.amax() + low.amax().max(high.amax()));
        [
            (low + self.anchor).add_scalar(-room),
            (high + self.anchor).add_scalar(room),
        ]
    }

    /// The unit normal of the corners, or zero.
    fn normal(&self) -> Vector {
        let [a, b, c, d] = self.net.corners().map(projected);
        (d - a)
            .cross(&(b - c))
            .try_normalize(0.0)
            .unwrap_or_default()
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
        let bends =
            stretches.map(|(length, excess)| if length > 0.0 { excess / length } else { 0.0 });
        let [a, b, c, d] = self.net.corners().map(projected);
        let twist = self.normal().dot(&(a - b - c + d)).abs() / stretches[0].0.min(stretches[1].0);
        let longer = usize::from(stretches[1].0 > stretches[0].0);
        if bends[0].max(bends[1]) > BEND {
            Some(usize::from(bends[1] > bends[0]))
        } else {
            (twist * twist > SQUARED_TURN).then_some(longer)
        }
    }

    fn flatten(self, halvings: usize, into: &mut Vec<Self>) {
        let Some(axis) = self.bent_axis().filter(|_| halvings < MAX_HALVINGS) else {
            return into.push(self);
        };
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
            let anchor = spline
                .jet(cell.map(|interval| interval.range[0].midpoint(interval.range[1])))
                .point;
            let arcs = [0, 1].map(|axis| spline.knots[axis].arc(cell[axis].span));
            let net = Net {
                degrees: spline.degrees(),
                points: spline.bezier(cell, |point| point - anchor),
            };
            let radius = net
                .points
                .iter()
                .map(|p| projected(p).amax())
                .fold(0.0, f64::max);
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

/// A node has up to four children, so this many pending nodes allow for 4^20 leaves.
const MAX_PENDING: usize = 64;

/// A box, and the index of its leaf.
type Boxed = ([Vector; 2], usize);

#[derive(Clone, Debug)]
struct Node {
    bounds: [Vector; 2],
    /// The index of the first child, or of the leaf if there are no children.
    link: usize,
    children: usize,
}

impl Node {
    fn over(boxes: &[Boxed]) -> Self {
        Self {
            bounds: corners(boxes.iter().flat_map(|(bounds, _)| *bounds)).unwrap_or_default(),
            link: boxes[0].1,
            children: 0,
        }
    }
}

/// Boxes are points of a space of six dimensions, and are halved where they spread most. That also parts the
/// boxes of unbounded surfaces from the rest.
fn halve(boxes: &mut [Boxed]) -> [&mut [Boxed]; 2] {
    let spread = |(end, axis): (usize, usize)| {
        let values = boxes.iter().map(|(bounds, _)| bounds[end][axis]);
        values.clone().fold(f64::NEG_INFINITY, f64::max) - values.fold(f64::INFINITY, f64::min)
    };
    let widest = (0..6)
        .map(|k| (k / 3, k % 3))
        .map(|key| (spread(key), key))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let ((end, axis), half) = (widest.map_or((0, 0), |(_, key)| key), boxes.len() / 2);
    boxes.select_nth_unstable_by(half, |a, b| a.0[end][axis].total_cmp(&b.0[end][axis]));
    boxes.split_at_mut(half).into()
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
            leaf.slab = (
                normal,
                [
                    heights.clone().fold(f64::INFINITY, f64::min),
                    heights.fold(f64::NEG_INFINITY, f64::max),
                ],
            );
        }
        let mut boxes: Vec<_> = leaves.iter().map(Leaf::bounds).zip(0..).collect();
        let mut hierarchy = Self {
            leaves,
            nodes: Vec::new(),
        };
        if !boxes.is_empty() {
            hierarchy.nodes.push(Node::over(&boxes));
            hierarchy.build(0, &mut boxes);
        }
        hierarchy
    }

    /// Gives the node at `at` its descendants.
    fn build(&mut self, at: usize, boxes: &mut [Boxed]) {
        if boxes.len() == 1 {
            return;
        }
        let quarters: Vec<_> = halve(boxes)
            .into_iter()
            .flat_map(halve)
            .filter(|part| !part.is_empty())
            .collect();
        let first = self.nodes.len();
        (self.nodes[at].link, self.nodes[at].children) = (first, quarters.len());
        self.nodes
            .extend(quarters.iter().map(|part| Node::over(part)));
        (first..)
            .zip(quarters)
            .for_each(|(child, part)| self.build(child, part));
    }

    /// Visits the leaves whose boxes have a `key` within the limit, nearer boxes first if that is asked for.
    /// `visit` gets each with its box, and returns the limit from then on.
    #[inline]
    pub fn search<'a>(
        &'a self,
        mut limit: f64,
        nearer_first: bool,
        key: impl Fn(&[Vector; 2]) -> f64,
        mut visit: impl FnMut(&'a Leaf, &[Vector; 2]) -> f64,
    ) {
        let Some(root) = self.nodes.first() else {
            return;
        };
        let (mut pending, mut count) = ([(0, key(&root.bounds)); MAX_PENDING], 1);
        while count > 0 {
            count -= 1;
            let (node, reached, first) = (&self.nodes[pending[count].0], pending[count].1, count);
            if reached > limit {
                continue;
            }
            if node.children == 0 {
                limit = visit(&self.leaves[node.link], &node.bounds);
                continue;
            }
            // Each child is written and kept only if it is within the limit, which spares a branch.
            for (index, child) in (node.link..).zip(&self.nodes[node.link..][..node.children]) {
                let reached = key(&child.bounds);
                pending[count] = (index, reached);
                count += usize::from(reached <= limit);
            }
            if nearer_first {
                pending[first..count].sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            }
        }
    }
}
