//! Normal forms of many polynomials at once, as in Faugère's F4: gather every multiple of a basis element
//! that can be needed, then eliminate, with one polynomial in each lane of a vector register.

use rayon::prelude::*;

use super::basis::Basis;
use super::monomials::{Id, divides};
use crate::algebra::prime::field::{Field, Residue};
use crate::algebra::prime::vector::{ALIGNMENT, Lanes, vectorized};
use crate::error::{Error, Result};

/// Groups of rows are reduced in parallel in runs of about this many entries.
const ENTRIES_PER_TASK: usize = 1 << 18;

/// Gathering reports progress, and so can be cancelled, once in this many monomials.
const MONOMIALS_PER_REPORT: usize = 1 << 10;

/// Terms in descending order.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub monomials: Vec<Id>,
    pub coefficients: Vec<Residue>,
}

/// Dense normal forms.
pub(super) struct Remainders {
    /// The monomials that no leading monomial divides, descending.
    pub columns: Vec<Id>,
    pub rows: Vec<Vec<Residue>>,
}

impl Remainders {
    pub fn sparse(&self, row: &[Residue]) -> Row {
        let (monomials, coefficients) = self
            .columns
            .iter()
            .zip(row)
            .filter(|&(_, &c)| c != 0.0)
            .unzip();
        Row {
            monomials,
            coefficients,
        }
    }
}

/// A monic multiple of a basis element: its columns, and its coefficients.
type Reducer<'a> = (Vec<Id>, &'a [Residue]);

impl Basis<'_> {
    /// The normal form of each row.
    pub(super) fn remainders(&mut self, rows: &[Row]) -> Result<Remainders> {
        const UNSEEN: Id = Id::MAX;
        let (mut place, mut monomials, mut multiples) = (Vec::new(), Vec::new(), Vec::new());
        let mut note = |ids: &[Id], known: usize, monomials: &mut Vec<Id>| {
            place.resize(known, UNSEEN);
            monomials.extend(
                ids.iter()
                    .filter(|&&id| std::mem::replace(&mut place[id as usize], 0) == UNSEEN),
            );
        };
        rows.iter()
            .for_each(|row| note(&row.monomials, self.table.len(), &mut monomials));
        let (mut next, mut entries) = (0, 0);
        while let Some(&monomial) = monomials.get(next) {
            next += 1;
            if next % MONOMIALS_PER_REPORT == 0 {
                self.control
                    .report("basis elements", self.elements.len(), None)?;
            }
            let target = self.table.exponents(monomial);
            let divisors = self
                .active
                .iter()
                .filter(|&&index| divides(self.leading(index), target));
            let Some(&index) =
                divisors.min_by_key(|&&index| self.elements[index].row.monomials.len())
            else {
                continue;
            };
            let ids = self.multiple(index, monomial);
            note(&ids, self.table.len(), &mut monomials);
            entries += ids.len();
            self.allow(entries + 8 * self.table.len())?;
            multiples.push((ids, index));
        }
        self.allow(2 * rows.len() * (monomials.len() - multiples.len()))?;
        monomials.sort_unstable_by(|&a, &b| {
            self.order
                .compare(self.table.exponents(b), self.table.exponents(a))
        });
        (0..)
            .zip(&monomials)
            .for_each(|(column, &id)| place[id as usize] = column);
        let mut reducers: Vec<Reducer<'_>> = multiples
            .into_iter()
            .map(|(ids, index)| (ids, &self.elements[index].row.coefficients[..]))
            .collect();
        reducers
            .iter_mut()
            .flat_map(|(ids, _)| ids)
            .for_each(|id| *id = place[*id as usize]);
        reducers.sort_unstable_by_key(|(columns, _)| columns[0]);
        let is_free = |&column: &usize| {
            reducers
                .binary_search_by_key(&(column as Id), |(columns, _)| columns[0])
                .is_err()
        };
        let free: Vec<_> = (0..monomials.len()).filter(is_free).collect();

        let group = |rows: &[Row]| {
            self.control
                .report("basis elements", self.elements.len(), None)?;
            let mut dense = vec![[0.0; ALIGNMENT]; monomials.len()];
            for (lane, row) in rows.iter().enumerate() {
                row.monomials
                    .iter()
                    .zip(&row.coefficients)
                    .for_each(|(&id, &c)| dense[place[id as usize] as usize][lane] = c);
            }
            eliminate(&self.field, &mut dense, &reducers);
            Ok((0..rows.len())
                .map(|lane| free.iter().map(|&column| dense[column][lane]).collect())
                .collect())
        };
        let groups: Vec<Vec<_>> = if entries * rows.len() < ENTRIES_PER_TASK * ALIGNMENT {
            rows.chunks(ALIGNMENT).map(group).collect::<Result<_>>()?
        } else {
            rows.par_chunks(ALIGNMENT)
                .map(group)
                .collect::<Result<_>>()?
        };
        Ok(Remainders {
            columns: free.iter().map(|&column| monomials[column]).collect(),
            rows: groups.into_iter().flatten().collect(),
        })
    }

    /// Fails if a matrix of this many entries is past the limit.
    pub(super) fn allow(&self, entries: usize) -> Result<()> {
        if entries <= self.max_entries {
            return Ok(());
        }
        Err(Error::monomial_limit(
            "the size of the Gröbner basis's matrix",
            format!("{} entries", self.max_entries),
        ))
    }
}

vectorized! {
    /// The reducers must be in the order of their first columns.
    fn eliminate<'a>(simd, f: &'a Field, dense: &'a mut [[Residue; ALIGNMENT]], reducers: &'a [Reducer<'a>]) -> () {
        let (lanes, width) = (Lanes::new(simd, f), ALIGNMENT / S::F64_LANES);
        for (columns, coefficients) in reducers {
            let factors = dense[columns[0] as usize];
            if factors == [0.0; ALIGNMENT] {
                continue;
            }
            let (factors, dense) = (S::as_simd_f64s(&factors).0, S::as_mut_simd_f64s(dense.as_flattened_mut()).0);
            for (&column, &c) in columns.iter().zip(*coefficients) {
                for (entry, &factor) in dense[column as usize * width..][..width].iter_mut().zip(factors) {
                    *entry = lanes.mul_add(simd.splat_f64s(-c), factor, *entry);
                }
            }
        }
    }
}
