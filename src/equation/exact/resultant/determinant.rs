//! The determinant of a polynomial matrix over a prime field at many points, one point to a lane.
//!
//! Crout's order of elimination makes each entry one inner product, so each is reduced once. The pivots
//! of a batch are inverted together.

use super::batch::{BATCH, Batch, Entry, in_batches, inner_product, multiply};
use super::eliminant::PolyMatrix;
use crate::algebra::prime::echelon::Echelon;
use crate::algebra::prime::field::{Field, Residue};
use crate::algebra::prime::vector::{Lanes, add_multiple, vectorized};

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
    let mut values = vec![0.0; count];
    let work = |Batch { weights, entries }: Batch<'_>, values: &mut [Residue]| match eliminate(
        f,
        matrix.rows,
        entries,
    ) {
        Some(found) => values.copy_from_slice(&found[..values.len()]),
        None => values
            .iter_mut()
            .enumerate()
            .for_each(|(lane, value)| *value = alone(f, matrix, weights, lane)),
    };
    in_batches(
        f,
        matrix,
        point,
        (&mut values, cost(matrix.rows as f64 + 1.0)),
        work,
    );
    values
}

/// One lane with pivoting of its own.
fn alone(f: &Field, matrix: &PolyMatrix<Residue>, weights: &[Entry], lane: usize) -> Residue {
    let mut entries = vec![0.0; matrix.rows * matrix.rows];
    matrix
        .parts
        .iter()
        .zip(weights)
        .for_each(|((_, part), weight)| add_multiple(f, &mut entries, weight[lane], part));
    Echelon::new(
        f,
        matrix.rows,
        entries.chunks(matrix.rows).map(<[_]>::to_vec).collect(),
    )
    .determinant()
}

vectorized! {
    /// Gives nothing if no row serves as a pivot in all lanes at once.
    fn eliminate<'a>(simd, f: &'a Field, order: usize, a: &'a mut [Entry]) -> Option<Entry> {
        let (lanes, mut product) = (Lanes::new(simd, f), [1.0; BATCH]);
        for k in 0..order {
            for row in (k..order).map(|row| row * order) {
                a[row + k] = inner_product(lanes, a[row + k], &a[row..row + k], (&a[k..], order));
            }
            let Some(row) = (k..order).find(|&row| !a[row * order + k].contains(&0.0)) else {
                return (k..order).all(|row| a[row * order + k] == [0.0; BATCH]).then_some([0.0; BATCH]);
            };
            let mut pivots = a[row * order + k].map(|pivot| -pivot);
            multiply(simd, lanes, &mut product, if row == k { &a[row * order + k] } else { &pivots });
            if row != k {
                let (upper, lower) = a.split_at_mut(row * order);
                upper[k * order..][..order].swap_with_slice(&mut lower[..order]);
            }
            // The pivot row is stored divided by minus the pivot, so that later updates only add.
            f.invert_all(&mut pivots);
            for column in k + 1..order {
                let mut entry = inner_product(lanes, a[k * order + column], &a[k * order..][..k], (&a[column..], order));
                multiply(simd, lanes, &mut entry, &pivots);
                a[k * order + column] = entry;
            }
        }
        Some(product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::prime::field::fixture;
    use crate::algebra::sparse::Monomial;

    #[test]
    fn lanes_agree_with_plain_elimination_also_where_pivots_vanish() {
        let (f, mut rng) = fixture();
        for order in [1, 2, 7, 40] {
            let mut parts = [0, 1].map(|e| {
                (
                    Monomial::from_slice(&[e]),
                    f.samples(order * order, &mut rng),
                )
            });
            // The corner is zero everywhere, and the whole first column at the point 0.
            (0..order).for_each(|row| parts[0].1[row * order] = 0.0);
            parts[1].1[0] = 0.0;
            let matrix = PolyMatrix {
                rows: order,
                columns: order,
                parts: parts.to_vec(),
            };
            for (x, value) in determinants(&f, &matrix, 70, |x| vec![x as f64])
                .into_iter()
                .enumerate()
            {
                assert_eq!(
                    value,
                    alone(&f, &matrix, &[[1.0; BATCH], [x as f64; BATCH]], 0)
                );
            }
        }
    }
}
