//! Term orders, and monomials as numbers into a table.

use std::cmp::Ordering;

use rand::Rng as _;
use rustc_hash::FxHashMap;

use crate::algebra::sparse::{Monomial, total_degree};
use crate::control::Rng;

/// A term order. Earlier variables are greater.
#[derive(Clone, Copy, Debug)]
pub(super) enum Order {
    /// Graded reverse lexicographic.
    Graded,
    Lexicographic,
    /// By the degree in this many first variables, and then [`Order::Graded`].
    Eliminating(usize),
    /// [`Order::Graded`] in this many first variables, and then in the rest.
    Blocks(usize),
}

impl Order {
    pub fn compare(self, a: &[u32], b: &[u32]) -> Ordering {
        match self {
            Self::Graded => total_degree(a)
                .cmp(&total_degree(b))
                .then_with(|| b.iter().rev().cmp(a.iter().rev())),
            Self::Lexicographic => a.cmp(b),
            Self::Eliminating(count) => total_degree(&a[..count])
                .cmp(&total_degree(&b[..count]))
                .then_with(|| Self::Graded.compare(a, b)),
            Self::Blocks(count) => Self::Graded
                .compare(&a[..count], &b[..count])
                .then_with(|| Self::Graded.compare(&a[count..], &b[count..])),
        }
    }
}

/// The number of a monomial in a [`Table`].
pub(super) type Id = u32;

/// Monomials, found by a random hash that adds under multiplication. Two of a million share a hash with a
/// chance of 2^-25, and the result then fails its check like that of an unlucky prime.
pub(super) struct Table {
    multipliers: Vec<u64>,
    ids: FxHashMap<u64, Id>,
    entries: Vec<(Monomial, u64)>,
}

impl Table {
    pub fn new(variables: usize, rng: &mut Rng) -> Self {
        Self {
            multipliers: (0..variables).map(|_| rng.random()).collect(),
            ids: FxHashMap::default(),
            entries: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn exponents(&self, id: Id) -> &Monomial {
        &self.entries[id as usize].0
    }

    fn find(&mut self, hash: u64, exponents: impl FnOnce(&[(Monomial, u64)]) -> Monomial) -> Id {
        *self.ids.entry(hash).or_insert_with(|| {
            self.entries.push((exponents(&self.entries), hash));
            self.entries.len() as Id - 1
        })
    }

    pub fn id(&mut self, m: &Monomial) -> Id {
        let hash = m.iter().zip(&self.multipliers).fold(0u64, |hash, (&e, k)| {
            hash.wrapping_add(k.wrapping_mul(e.into()))
        });
        self.find(hash, |_| m.clone())
    }

    /// `id * up / down`, which must be a monomial.
    pub fn shifted(&mut self, id: Id, up: Id, down: Id) -> Id {
        let [id, up, down] = [id, up, down].map(|id| id as usize);
        let hash = self.entries[id]
            .1
            .wrapping_add(self.entries[up].1)
            .wrapping_sub(self.entries[down].1);
        self.find(hash, |all| {
            all[id]
                .0
                .iter()
                .zip(&all[up].0)
                .zip(&all[down].0)
                .map(|((a, b), c)| a + b - c)
                .collect()
        })
    }
}

pub(super) fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

pub(super) fn lcm(a: &[u32], b: &[u32]) -> Monomial {
    a.iter().zip(b).map(|(&a, &b)| a.max(b)).collect()
}
