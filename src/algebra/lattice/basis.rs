//! Lattices of exponents, by a triangular basis.

use num_integer::Integer;

use crate::algebra::sparse::Poly;

/// Weights past this are not worth having, and their sums cannot overflow.
const LARGEST_WEIGHT: i128 = 1 << 40;

/// Row `v` is zero before position `v`. If it is zero there too, it is zero altogether.
pub(crate) struct Basis(Vec<Vec<i128>>);

pub(crate) fn difference(a: &[u32], b: &[u32]) -> Vec<i128> {
    a.iter()
        .zip(b)
        .map(|(&a, &b)| i128::from(a) - i128::from(b))
        .collect()
}

impl Basis {
    /// The lattice that the vectors span. Here and below, overflow gives nothing.
    pub fn new(dimension: usize, vectors: impl IntoIterator<Item = Vec<i128>>) -> Option<Self> {
        let mut rows = vec![vec![0; dimension]; dimension];
        for mut vector in vectors {
            for (v, row) in rows.iter_mut().enumerate() {
                while vector[v] != 0 {
                    subtract_multiple(row, &vector, v)?;
                    std::mem::swap(row, &mut vector);
                }
            }
        }
        // Hermite's normal form, whose entries are short.
        for v in 0..dimension {
            let (earlier, rest) = rows.split_at_mut(v);
            let sign = rest[0][v].signum();
            if sign != 0 {
                rest[0].iter_mut().for_each(|entry| *entry *= sign);
                for row in earlier {
                    subtract_multiple(row, &rest[0], v)?;
                }
            }
        }
        Some(Self(rows))
    }

    /// The lattice of the differences of exponents within each of some polynomials.
    pub fn within<'a, C: 'a>(
        dimension: usize,
        polys: impl IntoIterator<Item = &'a Poly<C>>,
    ) -> Option<Self> {
        let neighbours = polys
            .into_iter()
            .flat_map(|p| p.support().zip(p.support().skip(1)));
        Self::new(dimension, neighbours.map(|(a, b)| difference(a, b)))
    }

    fn pivots(&self) -> impl Iterator<Item = (usize, &Vec<i128>)> {
        self.0.iter().enumerate().filter(|(v, row)| row[*v] != 0)
    }

    pub fn has_finite_index_above_one(&self) -> bool {
        self.pivots().count() == self.0.len() && self.pivots().any(|(v, row)| row[v] > 1)
    }

    /// The one vector that stands for all those that differ from this by the lattice.
    pub fn residue(&self, mut vector: Vec<i128>) -> Option<Vec<i128>> {
        for (v, row) in self.pivots() {
            subtract_multiple(&mut vector, row, v)?;
        }
        Some(vector)
    }

    /// A vector of the lattice as a combination of the rows that are not zero.
    pub fn coordinates(&self, mut vector: Vec<i128>) -> Option<Vec<i128>> {
        self.pivots()
            .map(|(v, row)| subtract_multiple(&mut vector, row, v))
            .collect()
    }

    /// Independent vectors that are orthogonal to the lattice: one for each row that is zero,
    /// unless it is long.
    pub fn orthogonal(&self) -> Vec<Vec<i128>> {
        let solve = |free: usize| {
            let mut vector: Vec<_> = (0..self.0.len()).map(|v| i128::from(v == free)).collect();
            for (v, row) in self
                .0
                .iter()
                .enumerate()
                .rev()
                .filter(|(v, row)| row[*v] != 0)
            {
                let mut products = row.iter().zip(&vector).map(|(a, b)| a.checked_mul(*b));
                let rest = products.try_fold(0i128, |sum, product| sum.checked_add(product?))?;
                let common = rest.gcd(&row[v]);
                for entry in &mut vector {
                    *entry = entry.checked_mul(row[v] / common)?;
                }
                vector[v] = -rest / common;
            }
            vector
                .iter()
                .all(|entry| entry.abs() <= LARGEST_WEIGHT)
                .then_some(vector)
        };
        (0..self.0.len())
            .filter(|&v| self.0[v][v] == 0)
            .filter_map(solve)
            .collect()
    }
}

/// Reduces `vector[at]` to its least residue by a multiple of `other`, and gives that multiple.
fn subtract_multiple(vector: &mut [i128], other: &[i128], at: usize) -> Option<i128> {
    let quotient = vector[at].div_euclid(other[at]);
    for (entry, &step) in vector.iter_mut().zip(other) {
        *entry = entry.checked_sub(quotient.checked_mul(step)?)?;
    }
    Some(quotient)
}
