//! The determinant of a polynomial matrix over a prime field at many points, one point to a lane.
//!
//! Crout's order of elimination makes each entry one inner product, so each is reduced once. The pivots
//! of a batch are inverted together.

use pulp::Simd;
use rayon::prelude::*;

use super::echelon::Echelon;
use super::eliminant::PolyMatrix;
use super::field::{Field, Residue};
use super::vector::{Lanes, ROWS, RUN, add_multiple, vectorized};

/// Points in a batch: [`ROWS`] of the widest registers.
const BATCH: usize = 32;

/// Batches are handled in parallel in runs of about this cost.
const COST_PER_TASK: f64 = 4e6;

/// One entry at each point of a batch.
type Entry = [Residue; BATCH];

/// The measured cost of one determinant, in products of the dense elimination.
pub(crate) fn cost(order: f64) -> f64 {
    order * (order * (0.8 * order + 15.0) + 400.0)
}

/// The determinants at `point(0), …, point(count - 1)`.
pub(crate) fn determinants(
    f: &Field,
    matrix: &PolyMatrix<Residue>,
    count: usize,
    point: impl Fn(usize) -> Vec<Residue> + Sync,
) -> Vec<Residue> {
    let (mut values, size) = (vec![0.0; count], matrix.rows * matrix.rows * BATCH);
    let batch = |memory: &mut Vec<Residue>, (index, values): (usize, &mut [Residue])| {
        let mut weights = vec![[0.0; BATCH]; matrix.parts.len()];
        for lane in 0..BATCH {
            let at = point(index * BATCH + lane.min(values.len() - 1));
            for (weight, (m, _)) in weights.iter_mut().zip(&matrix.parts) {
                weight[lane] = m
                    .iter()
                    .zip(&at)
                    .flat_map(|(&e, &x)| std::iter::repeat_n(x, e as usize))
                    .reduce(|a, b| f.mul(a, b))
                    .unwrap_or(1.0);
            }
        }
        // Aligned entries keep each register within one cache line.
        let start = memory.as_ptr().align_offset(64).min(BATCH);
        let entries = &mut memory[start..start + size];
        match eliminate(f, matrix, &weights, entries) {
            Some(found) => values.copy_from_slice(&found[..values.len()]),
            None => values.iter_mut().enumerate().for_each(|(lane, value)| *value = alone(f, matrix, &weights, lane)),
        }
    };
    let run = (COST_PER_TASK / (BATCH as f64 * cost(matrix.rows as f64 + 1.0))) as usize + 1;
    values.par_chunks_mut(BATCH).enumerate().with_min_len(run).for_each_init(|| vec![0.0; size + BATCH], batch);
    values
}

/// One lane with pivoting of its own.
fn alone(f: &Field, matrix: &PolyMatrix<Residue>, weights: &[Entry], lane: usize) -> Residue {
    let mut entries = vec![0.0; matrix.rows * matrix.rows];
    matrix.parts.iter().zip(weights).for_each(|((_, part), weight)| add_multiple(f, &mut entries, weight[lane], part));
    Echelon::new(f, matrix.rows, entries.chunks(matrix.rows).map(<[_]>::to_vec).collect()).determinant()
}

/// `a[row][column] += Σ a[row][k] * a[k][column]` over `k < depth`, where an entry is `width` registers.
#[inline(always)]
fn update<S: Simd>(lanes: Lanes<S>, a: &mut [S::f64s], order: usize, (row, column): (usize, usize), depth: usize) {
    let width = BATCH / S::F64_LANES;
    for part in (0..width).step_by(ROWS) {
        let at = (row * order + column) * width + part;
        for first in (0..depth).step_by(RUN) {
            let mut sums = [lanes.start(a[at]); ROWS];
            for i in 1..ROWS {
                sums[i] = lanes.start(a[at + i]);
            }
            for k in first..depth.min(first + RUN) {
                let (left, right) =
                    (&a[(row * order + k) * width + part..][..ROWS], &a[(k * order + column) * width + part..][..ROWS]);
                for i in 0..ROWS {
                    sums[i] = lanes.push(sums[i], left[i], right[i]);
                }
            }
            for i in 0..ROWS {
                a[at + i] = lanes.finish(sums[i]);
            }
        }
    }
}

vectorized! {
    /// Gives nothing if no row serves as a pivot in all lanes at once.
    fn eliminate<'a>(simd, f: &'a Field, matrix: &'a PolyMatrix<Residue>, weights: &'a [Entry], entries: &'a mut [Residue]) -> Option<Entry> {
        let (lanes, order, width, zero) = (Lanes::new(simd, f), matrix.rows, BATCH / S::F64_LANES, simd.splat_f64s(0.0));
        let weights = S::as_simd_f64s(weights.as_flattened()).0;
        for (index, entry) in S::as_mut_simd_f64s(entries).0.chunks_exact_mut(width).enumerate() {
            for (part, slot) in entry.iter_mut().enumerate() {
                let mut sum = lanes.start(zero);
                for (k, (_, constants)) in matrix.parts.iter().enumerate() {
                    if k > 0 && k % RUN == 0 {
                        sum = lanes.start(lanes.finish(sum));
                    }
                    sum = lanes.push(sum, simd.splat_f64s(constants[index]), weights[k * width + part]);
                }
                *slot = lanes.finish(sum);
            }
        }
        let mut product = [1.0; BATCH];
        for k in 0..order {
            for row in k..order {
                update(lanes, S::as_mut_simd_f64s(entries).0, order, (row, k), k);
            }
            let entry = |row: usize| &entries[(row * order + k) * BATCH..][..BATCH];
            let Some(row) = (k..order).find(|&row| !entry(row).contains(&0.0)) else {
                return (k..order).all(|row| entry(row) == [0.0; BATCH]).then_some([0.0; BATCH]);
            };
            let mut pivots = [0.0; BATCH];
            pivots.copy_from_slice(entry(row));
            for (product, &pivot) in S::as_mut_simd_f64s(&mut product).0.iter_mut().zip(S::as_simd_f64s(&pivots).0) {
                *product = lanes.mul_add(*product, if row == k { pivot } else { simd.neg_f64s(pivot) }, zero);
            }
            if row != k {
                let (upper, lower) = entries.split_at_mut(row * order * BATCH);
                upper[k * order * BATCH..][..order * BATCH].swap_with_slice(&mut lower[..order * BATCH]);
            }
            // The pivot row is stored divided by minus the pivot, so that later updates only add.
            f.invert_all(&mut pivots);
            let a = S::as_mut_simd_f64s(entries).0;
            for column in k + 1..order {
                update(lanes, a, order, (k, column), k);
                for (slot, &inverse) in a[(k * order + column) * width..].iter_mut().zip(S::as_simd_f64s(&pivots).0) {
                    *slot = lanes.mul_add(*slot, simd.neg_f64s(inverse), zero);
                }
            }
        }
        Some(product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::field::fixture;
    use crate::algebra::poly::Monomial;

    #[test]
    fn lanes_agree_with_plain_elimination_also_where_pivots_vanish() {
        let (f, mut rng) = fixture();
        for order in [1, 2, 7, 40] {
            let mut parts = [0, 1].map(|e| (Monomial::from_slice(&[e]), f.samples(order * order, &mut rng)));
            // The corner is zero everywhere, and the whole first column at the point 0.
            (0..order).for_each(|row| parts[0].1[row * order] = 0.0);
            parts[1].1[0] = 0.0;
            let matrix = PolyMatrix { rows: order, columns: order, parts: parts.to_vec() };
            for (x, value) in determinants(&f, &matrix, 70, |x| vec![x as f64]).into_iter().enumerate() {
                assert_eq!(value, alone(&f, &matrix, &[[1.0; BATCH], [x as f64; BATCH]], 0));
            }
        }
    }
}
