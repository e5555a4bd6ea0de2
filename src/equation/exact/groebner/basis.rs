//! Gröbner bases over a prime field: Buchberger's algorithm with the pair criteria of Gebauer and Möller.
//! All pairs of the least sugar are reduced together.

use super::monomials::{Id, Order, Table, divides, lcm};
use super::reduction::Row;
use crate::algebra::prime::echelon::Echelon;
use crate::algebra::prime::field::Field;
use crate::algebra::prime::reduced::Reduced;
use crate::algebra::sparse::{Monomial, Poly, monomials, total_degree};
use crate::control::{Control, Rng};
use crate::error::Result;

/// The entries that a matrix may have, for each monomial of the caller's limit: 400 MB at the default.
const ENTRIES_PER_MONOMIAL: usize = 400;

/// What a computation of bases needs.
pub(super) struct Engine<'a> {
    pub field: Field,
    pub control: &'a Control,
    pub max_monomials: usize,
    pub rng: &'a mut Rng,
}

pub(super) struct Element {
    /// Monic.
    pub row: Row,
    /// The degree that it would have if the input had been homogenised.
    sugar: u32,
}

struct Pair {
    elements: [usize; 2],
    lcm: Monomial,
    sugar: u32,
}

pub(super) struct Basis<'a> {
    pub field: Field,
    pub control: &'a Control,
    pub max_entries: usize,
    pub order: Order,
    pub table: Table,
    pub elements: Vec<Element>,
    /// The elements whose leading monomials are minimal.
    pub active: Vec<usize>,
    variables: usize,
    pairs: Vec<Pair>,
}

impl<'a> Engine<'a> {
    /// A Gröbner basis of the ideal of one or more polynomials.
    pub fn basis(&mut self, generators: &[Reduced], order: Order) -> Result<Basis<'a>> {
        let (field, control, variables) = (self.field, self.control, generators[0].variables());
        let (table, max_entries) = (
            Table::new(variables, self.rng),
            self.max_monomials.saturating_mul(ENTRIES_PER_MONOMIAL),
        );
        let mut basis = Basis {
            field,
            control,
            max_entries,
            order,
            table,
            elements: Vec::new(),
            active: Vec::new(),
            variables,
            pairs: Vec::new(),
        };
        let mut waiting: Vec<_> = generators.iter().collect();
        while let Some(sugar) = basis
            .pairs
            .iter()
            .map(|pair| pair.sugar)
            .chain(waiting.iter().map(|p| p.degree()))
            .min()
        {
            let mut rows: Vec<_> = waiting
                .extract_if(.., |p| p.degree() == sugar)
                .map(|p| basis.row(p))
                .collect();
            rows.extend(basis.take_pairs(sugar)?);
            let mut remainders = basis.remainders(&rows)?;
            let echelon = Echelon::new(
                &field,
                remainders.columns.len(),
                std::mem::take(&mut remainders.rows),
            );
            // Greatest first, so that each new leading monomial retires those that it divides.
            for row in echelon.reduced_rows() {
                basis.insert(Element {
                    row: remainders.sparse(&row),
                    sugar,
                });
            }
        }
        Ok(basis)
    }
}

impl Basis<'_> {
    pub fn leading(&self, index: usize) -> &Monomial {
        self.table.exponents(self.elements[index].row.monomials[0])
    }

    /// The monomials of the multiple of an element that leads with `target`.
    pub fn multiple(&mut self, index: usize, target: Id) -> Vec<Id> {
        let ids = &self.elements[index].row.monomials;
        ids.iter()
            .map(|&id| self.table.shifted(id, target, ids[0]))
            .collect()
    }

    /// The terms in any order, which is enough for a row that is only reduced.
    fn row(&mut self, p: &Reduced) -> Row {
        let (monomials, coefficients) =
            p.terms().iter().map(|(m, c)| (self.table.id(m), c)).unzip();
        Row {
            monomials,
            coefficients,
        }
    }

    /// Both halves of each S-polynomial of this sugar. Their normal forms span those of the S-polynomials.
    fn take_pairs(&mut self, sugar: u32) -> Result<Vec<Row>> {
        let pairs: Vec<_> = self
            .pairs
            .extract_if(.., |pair| pair.sugar == sugar)
            .collect();
        let mut halves: Vec<_> = pairs
            .iter()
            .flat_map(|pair| pair.elements.map(|index| (index, &pair.lcm)))
            .collect();
        halves.sort_unstable();
        halves.dedup();
        self.allow(
            3 * halves
                .iter()
                .map(|&(index, _)| self.elements[index].row.monomials.len())
                .sum::<usize>(),
        )?;
        let half = |(index, lcm): (usize, &Monomial)| {
            let target = self.table.id(lcm);
            Row {
                monomials: self.multiple(index, target),
                coefficients: self.elements[index].row.coefficients.clone(),
            }
        };
        Ok(halves.into_iter().map(half).collect())
    }

    fn insert(&mut self, element: Element) {
        let new = self.elements.len();
        self.elements.push(element);
        let lead = self.leading(new).clone();
        let pair = |&old: &usize| {
            let lcm = lcm(self.leading(old), &lead);
            let sugar = |index: usize| {
                self.elements[index].sugar + total_degree(&lcm) - total_degree(self.leading(index))
            };
            let is_coprime =
                total_degree(&lcm) == total_degree(&lead) + total_degree(self.leading(old));
            (
                Pair {
                    elements: [old, new],
                    sugar: sugar(old).max(sugar(new)),
                    lcm,
                },
                is_coprime,
            )
        };
        // Of the new pairs, those with a minimal lcm stay, one for each lcm, unless that one is coprime.
        let mut fresh: Vec<_> = self.active.iter().map(pair).collect();
        fresh.sort_by_key(|(pair, is_coprime)| (total_degree(&pair.lcm), !is_coprime, pair.sugar));
        let mut kept: Vec<(Pair, bool)> = Vec::new();
        for candidate in fresh {
            if !kept
                .iter()
                .any(|(pair, _)| divides(&pair.lcm, &candidate.0.lcm))
            {
                kept.push(candidate);
            }
        }
        // An old pair goes if the new element links its two by pairs with smaller lcms.
        let mut pairs = std::mem::take(&mut self.pairs);
        pairs.retain(|pair| {
            !divides(&lead, &pair.lcm)
                || pair
                    .elements
                    .iter()
                    .any(|&old| lcm(self.leading(old), &lead) == pair.lcm)
        });
        pairs.extend(
            kept.into_iter()
                .filter(|(_, is_coprime)| !is_coprime)
                .map(|(pair, _)| pair),
        );
        self.pairs = pairs;
        self.active = self
            .active
            .iter()
            .copied()
            .filter(|&old| !divides(&lead, self.leading(old)))
            .chain([new])
            .collect();
    }

    pub fn contains(&mut self, p: &Reduced) -> Result<bool> {
        let row = self.row(p);
        Ok(self.remainders(&[row])?.rows[0].iter().all(|&c| c == 0.0))
    }

    /// The elements of the reduced basis that are free of the first `eliminated` variables, ascending, as
    /// polynomials in the others.
    pub fn reduced(mut self, eliminated: usize) -> Result<Vec<Reduced>> {
        let mut chosen: Vec<_> = self
            .active
            .iter()
            .copied()
            .filter(|&index| total_degree(&self.leading(index)[..eliminated]) == 0)
            .collect();
        chosen.sort_by(|&a, &b| self.order.compare(self.leading(a), self.leading(b)));
        let tail = |&index: &usize| {
            let Row {
                monomials,
                coefficients,
            } = &self.elements[index].row;
            Row {
                monomials: monomials[1..].to_vec(),
                coefficients: coefficients[1..].to_vec(),
            }
        };
        let tails: Vec<_> = chosen.iter().map(tail).collect();
        let remainders = self.remainders(&tails)?;
        let whole = |(&index, tail): (&usize, &Vec<_>)| {
            let terms = remainders
                .columns
                .iter()
                .map(|&id| self.table.exponents(id))
                .zip(tail.iter().copied())
                .chain([(self.leading(index), 1.0)]);
            Poly::new(
                self.variables - eliminated,
                terms.map(|(m, c)| (Monomial::from_slice(&m[eliminated..]), c)),
            )
        };
        Ok(chosen.iter().zip(&remainders.rows).map(whole).collect())
    }

    /// Hoffmann's basis conversion: the least element that is free of the first `eliminated` variables, found
    /// as the first linear dependency among the normal forms of the monomials in the others. There must be one.
    pub fn least_eliminant(&mut self, eliminated: usize) -> Result<Reduced> {
        let mut degree = 2;
        loop {
            let candidates = monomials(self.variables - eliminated, degree);
            let single = |m: &Monomial| Row {
                monomials: vec![
                    self.table.id(&std::iter::repeat_n(0, eliminated)
                        .chain(m.iter().copied())
                        .collect()),
                ],
                coefficients: vec![1.0],
            };
            let rows: Vec<_> = candidates.iter().map(single).collect();
            let remainders = self.remainders(&rows)?;
            let transposed = (0..remainders.columns.len())
                .map(|column| remainders.rows.iter().map(|row| row[column]).collect())
                .collect();
            let echelon = Echelon::new(&self.field, candidates.len(), transposed);
            if let Some(&first) = echelon.free_columns().first() {
                return Ok(Poly::new(
                    self.variables - eliminated,
                    candidates.into_iter().zip(echelon.kernel_vector(first)),
                ));
            }
            degree += 1 + degree / 6;
        }
    }
}
