//! Whether a closed body holds a point.
//!
//! A ray from inside leaves the body at its first hit. A ray that grazes, or meets a face's rim, has
//! no say, and since one may slip through a gap unseen, rays are cast until one answer leads. An
//! octree remembers the answers for boxes that no face enters. It grows only where it is asked.

use std::sync::{LazyLock, OnceLock};

use super::Body;
use crate::cad::query::boxes::Beam;
use crate::shape::Vector;

/// The depth of the octree. Below it, each point casts its own rays.
const DEPTH: usize = 7;
/// A hit has a say if the cosine between the ray and the normal is above this.
const STEEP: f64 = 0.01;
/// An answer must lead by this many rays, and by one more where gaps pass this share of the size.
const LEAD: i32 = 2;
const WIDE_GAP: f64 = 1e-5;
/// The octree's cube is this share larger than the body.
const ROOM: f64 = 0.013;

/// Unit vectors that spread evenly, each far from the last, and none along an axis or a diagonal.
pub(super) static DIRECTIONS: LazyLock<[Vector; 32]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let [height, turn] = [0.618_033_988_749_895, std::f64::consts::SQRT_2]
            .map(|step| (0.17 + step * index as f64).fract());
        let (z, (sin, cos)) = (1.0 - 2.0 * height, (turn * std::f64::consts::TAU).sin_cos());
        Vector::new(cos, sin, 0.0) * (1.0 - z * z).sqrt() + Vector::z() * z
    })
});

#[derive(Debug)]
pub(super) enum Cell {
    /// No face enters it, and it is inside or not.
    Empty(bool),
    Split(Box<[OnceLock<Cell>; 8]>),
    /// A face may enter it, and it is too small to split.
    Mixed,
}

impl Body {
    /// Whether the body is closed and holds a point.
    #[inline]
    pub fn contains(&self, point: &Vector) -> bool {
        let [low, high] = &self.bounds;
        if !self.is_closed || !(0..3).all(|k| low[k] <= point[k] && point[k] <= high[k]) {
            return false;
        }
        let side = (high - low).max() * (1.0 + ROOM);
        let finest = side / f64::from(1 << DEPTH);
        let place: [u32; 3] = ((point - low) * finest.recip()).map(|x| x as u32).into();
        let mut slot = &self.signs;
        for height in (0..=DEPTH).rev() {
            let cell = slot.get_or_init(|| {
                let width = finest * f64::from(1 << height);
                let middle =
                    Vector::from(place.map(|index| (f64::from(index >> height) + 0.5) * width));
                self.cell(&(low + middle), width, height > 0)
            });
            match cell {
                Cell::Empty(is_inside) => return *is_inside,
                Cell::Mixed => break,
                Cell::Split(children) => {
                    let [x, y, z] = place.map(|index| (index >> (height - 1) & 1) as usize);
                    slot = &children[x << 2 | y << 1 | z];
                }
            }
        }
        self.vote(point)
    }

    fn cell(&self, middle: &Vector, width: f64, may_split: bool) -> Cell {
        if self.is_clear(middle, width * 3f64.sqrt() / 2.0 + self.gap) {
            Cell::Empty(self.vote(middle))
        } else if may_split {
            Cell::Split(Box::default())
        } else {
            Cell::Mixed
        }
    }

    /// Whether a point is inside, by rays alone.
    pub fn vote(&self, point: &Vector) -> bool {
        let (needed, mut lead) = (LEAD + i32::from(self.gap > WIDE_GAP * self.size), 0i32);
        for direction in &*DIRECTIONS {
            let (beam, mut first) = (Beam::new(*point, *direction), None);
            let mut limit = f64::MAX;
            self.cast(&beam, limit, |crossing| {
                if !self.faces[crossing.face].is_wall {
                    limit = first.insert(crossing).distance;
                }
                limit
            });
            lead += match first {
                Some(hit) if hit.is_doubtful || hit.cosine.abs() < STEEP => 0,
                Some(hit) if hit.leaves() => 1,
                _ => -1,
            };
            if lead.abs() == needed {
                break;
            }
        }
        lead > 0
    }
}
