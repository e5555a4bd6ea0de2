//! Gröbner bases over a prime field: Buchberger's algorithm with the pair criteria of Gebauer and Möller.
//! All pairs of the least sugar are reduced together.

use super::basis::{Basis, Element, Row};
use super::monomials::{Order, Table, divides, lcm};
use crate::algebra::prime::echelon::Echelon;
use crate::algebra::prime::field::Field;
use crate::algebra::prime::reduced::Reduced;
use crate::algebra::sparse::{Monomial, total_degree};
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

/// Two elements whose S-polynomial has yet to be reduced.
struct Pair {
    elements: [usize; 2],
    lcm: Monomial,
    sugar: u32,
    /// Whether their leading monomials are coprime, so that it is known to reduce to zero.
    is_coprime: bool,
}

impl<'a> Engine<'a> {
    /// A Gröbner basis of the ideal of one or more polynomials.
    pub fn basis(&mut self, generators: &[Reduced], order: Order) -> Result<Basis<'a>> {
        let variables = generators[0].variables();
        let mut basis = Basis {
            field: self.field,
            control: self.control,
            max_entries: self.max_monomials.saturating_mul(ENTRIES_PER_MONOMIAL),
            order,
            table: Table::new(variables, self.rng),
            elements: Vec::new(),
            active: Vec::new(),
            variables,
        };
        let mut waiting: Vec<_> = generators.iter().collect();
        let mut pairs: Vec<Pair> = Vec::new();
        loop {
            // A generator's sugar is its degree.
            let sugars = pairs.iter().map(|pair| pair.sugar);
            let Some(sugar) = sugars.chain(waiting.iter().map(|p| p.degree())).min() else {
                return Ok(basis);
            };
            let due_generators = waiting.extract_if(.., |p| p.degree() == sugar);
            let mut rows: Vec<_> = due_generators.map(|p| basis.row(p)).collect();
            let due_pairs: Vec<_> = pairs.extract_if(.., |pair| pair.sugar == sugar).collect();
            rows.extend(basis.halves(&due_pairs)?);

            let mut remainders = basis.remainders(&rows)?;
            let rows = std::mem::take(&mut remainders.rows);
            let echelon = Echelon::new(&self.field, remainders.columns.len(), rows);
            // Greatest first, so that each new leading monomial retires those that it divides.
            for row in echelon.reduced_rows() {
                let row = remainders.sparse(&row);
                basis.insert(Element { row, sugar }, &mut pairs);
            }
        }
    }
}

impl Basis<'_> {
    /// Both halves of each S-polynomial. Their normal forms span those of the S-polynomials.
    fn halves(&mut self, pairs: &[Pair]) -> Result<Vec<Row>> {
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

    fn pair(&self, elements: [usize; 2]) -> Pair {
        let [a, b] = elements.map(|index| self.leading(index));
        let lcm = lcm(a, b);
        let degree = total_degree(&lcm);
        let sugar =
            |index: usize| self.elements[index].sugar + degree - total_degree(self.leading(index));
        Pair {
            elements,
            lcm,
            sugar: sugar(elements[0]).max(sugar(elements[1])),
            is_coprime: degree == total_degree(a) + total_degree(b),
        }
    }

    /// Adds an element, and updates the pairs by the criteria of Gebauer and Möller.
    fn insert(&mut self, element: Element, pairs: &mut Vec<Pair>) {
        let new = self.elements.len();
        self.elements.push(element);
        let lead = self.leading(new).clone();

        // An old pair goes if the new element links its two by pairs with smaller lcms.
        pairs.retain(|pair| {
            let keeps_lcm = |&old: &usize| lcm(self.leading(old), &lead) == pair.lcm;
            !divides(&lead, &pair.lcm) || pair.elements.iter().any(keeps_lcm)
        });

        // Of the new pairs, those with a minimal lcm stay, one for each lcm, unless that one is coprime.
        let mut fresh: Vec<_> = self
            .active
            .iter()
            .map(|&old| self.pair([old, new]))
            .collect();
        fresh.sort_by_key(|pair| (total_degree(&pair.lcm), !pair.is_coprime, pair.sugar));
        let mut minimal: Vec<Pair> = Vec::new();
        for candidate in fresh {
            if !minimal
                .iter()
                .any(|pair| divides(&pair.lcm, &candidate.lcm))
            {
                minimal.push(candidate);
            }
        }
        pairs.extend(minimal.into_iter().filter(|pair| !pair.is_coprime));

        let mut active = std::mem::take(&mut self.active);
        active.retain(|&old| !divides(&lead, self.leading(old)));
        active.push(new);
        self.active = active;
    }
}
