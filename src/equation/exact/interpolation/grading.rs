//! Symmetries of sparse formulas that split the interpolation matrix into blocks.
//!
//! Let `L` be the lattice spanned by the differences of exponents within each form. Every coordinate is
//! then homogeneous for the grading by `Zʳ / L`, and so is the equation: all its monomials have one weight.

use std::collections::BTreeMap;

use crate::algebra::sparse::Monomial;
use crate::shape::ReducedMap;

/// The columns grouped by weight, in their order within each group.
pub(crate) fn blocks(map: &ReducedMap, columns: &[Monomial]) -> Vec<Vec<Monomial>> {
    let count = map.dimension();
    let difference = |a: &Monomial, b: &Monomial| -> Vec<i128> {
        a.iter()
            .zip(b)
            .map(|(&a, &b)| i128::from(a) - i128::from(b))
            .collect()
    };
    // A triangular basis of L: row `v` is zero before position `v`.
    let mut basis = vec![vec![0; count]; count];
    for form in &map.forms {
        for (a, b) in form.support().zip(form.support().skip(1)) {
            let mut vector = difference(a, b);
            for (v, row) in basis.iter_mut().enumerate() {
                while vector[v] != 0 {
                    if subtract_multiple(row, &vector, v).is_none() {
                        return vec![columns.to_vec()];
                    }
                    std::mem::swap(row, &mut vector);
                }
            }
        }
    }
    let (numerators, denominator) = map.forms.split_at(map.ambient());
    let leading = &denominator[0].terms()[0].0;
    let weights: Vec<_> = numerators
        .iter()
        .map(|form| difference(form.support().next().unwrap_or(leading), leading))
        .collect();
    let mut groups = BTreeMap::<_, Vec<Monomial>>::new();
    for m in columns {
        let mut weight: Vec<_> = (0..count)
            .map(|v| {
                m.iter()
                    .zip(&weights)
                    .map(|(&e, w)| i128::from(e) * w[v])
                    .sum()
            })
            .collect();
        if (0..count)
            .filter(|&v| basis[v][v] != 0)
            .any(|v| subtract_multiple(&mut weight, &basis[v], v).is_none())
        {
            return vec![columns.to_vec()];
        }
        groups.entry(weight).or_default().push(m.clone());
    }
    groups.into_values().collect()
}

/// Reduces `vector[at]` to its least residue by a multiple of `other`. Gives nothing on overflow.
fn subtract_multiple(vector: &mut [i128], other: &[i128], at: usize) -> Option<()> {
    let quotient = vector[at].div_euclid(other[at]);
    for (entry, &step) in vector.iter_mut().zip(other) {
        *entry = entry.checked_sub(quotient.checked_mul(step)?)?;
    }
    Some(())
}
