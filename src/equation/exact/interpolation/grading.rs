//! Symmetries of sparse formulas that split the interpolation matrix into blocks.
//!
//! Let `L` be the lattice spanned by the differences of exponents within each form. Every
//! coordinate is then homogeneous for the grading by `Zʳ / L`, and so is the equation: all its
//! monomials have one weight.

use std::collections::BTreeMap;

use crate::algebra::lattice::basis::{Basis, difference};
use crate::algebra::sparse::Monomial;
use crate::shape::ReducedMap;

/// The columns grouped by weight, in their order within each group.
pub(crate) fn blocks(map: &ReducedMap, columns: &[Monomial]) -> Vec<Vec<Monomial>> {
    by_weight(map, columns).unwrap_or_else(|| vec![columns.to_vec()])
}

/// Gives nothing if a weight overflows.
fn by_weight(map: &ReducedMap, columns: &[Monomial]) -> Option<Vec<Vec<Monomial>>> {
    let basis = Basis::within(map.dimension(), &map.forms)?;
    let (numerators, denominator) = map.forms.split_at(map.ambient());
    let leading = &denominator[0].terms()[0].0;
    let weights: Vec<_> = numerators
        .iter()
        .map(|form| difference(form.support().next().unwrap_or(leading), leading))
        .collect();
    let mut groups = BTreeMap::<_, Vec<Monomial>>::new();
    for m in columns {
        let along = |v: usize| {
            m.iter()
                .zip(&weights)
                .map(|(&e, w)| i128::from(e) * w[v])
                .sum()
        };
        let weight = basis.residue((0..map.dimension()).map(along).collect())?;
        groups.entry(weight).or_default().push(m.clone());
    }
    Some(groups.into_values().collect())
}
