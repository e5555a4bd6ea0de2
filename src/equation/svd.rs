//! The SVD route: choose the columns, find the kernel, and keep the terms that are not zero.
//!
//! Which columns depend on earlier ones, and which coefficients vanish, is decided modulo a prime, where no
//! threshold is needed. Only irrational constants leave a decision to the numbers, since they may obey
//! relations that their images modulo the prime do not.

use super::{Columns, Equation, Method, Options, prediction};
use crate::accuracy::Accuracy;
use crate::algebra::poly::{Monomial, graded, monomials, product, total_degree};
use crate::algebra::polynomial::{Polynomial, checked_monomial};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Planner;
use crate::modular::kernel;
use crate::numeric::{self, Kernel};

/// With a fallback at hand, wider matrices are left to it: it is then ten times faster or more.
const WIDEST_WITH_FALLBACK: usize = 1500;

/// Columns of corank 1, and the equation's terms among them.
struct Layout {
    columns: Vec<Monomial>,
    /// The column of each term, and its monomial in the equation, ascending.
    terms: Vec<(usize, Monomial)>,
    /// The corank before the columns were cut.
    corank: usize,
}

impl Layout {
    fn whole(columns: Vec<Monomial>) -> Self {
        Self { terms: columns.iter().cloned().enumerate().collect(), columns, corank: 1 }
    }

    /// Cuts the columns after the first dependent one, which leaves the lowest multiple of the equation.
    fn within(planner: &mut Planner<'_>, mut columns: Vec<Monomial>) -> Result<Self> {
        columns.sort_by(|a, b| graded(a, b));
        columns.dedup();
        if columns.len() > kernel::MAX_COLUMNS {
            return Err(Error::limit("the interpolation matrix", format!("{} columns", kernel::MAX_COLUMNS)));
        }
        let lowest = kernel::lowest(&planner.map, &columns, &mut planner.rng);
        let lowest = lowest.ok_or_else(|| {
            Error::method(format!("no polynomial on the {} chosen monomials vanishes on the shape", columns.len()))
        })?;
        let degree = lowest.equation.degree();
        if degree > 1
            && planner
                .degree(degree - 1, kernel::cost(kernel::MAX_COLUMNS))
                .is_some_and(|true_degree| true_degree < degree)
        {
            return Err(Error::method("the chosen monomials hold a multiple of the equation, but not the equation"));
        }
        let place = |m: &Monomial| {
            (columns.partition_point(|column| graded(column, &product(m, &lowest.cofactor)).is_lt()), m.clone())
        };
        let terms: Vec<_> = lowest.equation.support().rev().map(place).collect();
        columns.truncate(terms.last().map_or(0, |(column, _)| column + 1));
        Ok(Self { columns, terms, corank: lowest.corank })
    }

    fn is_sharp(&self, found: &Kernel, irrational: bool) -> bool {
        found.is_sharp(
            self.terms.iter().map(|&(column, _)| column).filter(|&column| !(irrational && found.is_zero(column))),
        )
    }
}

/// Fails with [`ErrorKind::Method`] where a fallback should take over.
pub(super) fn equation(planner: &mut Planner<'_>, options: &Options, has_fallback: bool) -> Result<Equation> {
    let shape = planner.shape;
    let (ambient, irrational) = (shape.coordinates().len(), !shape.constants.is_empty());
    let layout = match &options.columns {
        Columns::Modular => Layout::whole(prediction::modular_support(planner)?),
        Columns::Polytope(scale) => {
            let columns = prediction::polytope_support(planner, *scale, options.max_monomials)?;
            Layout::within(planner, columns)?
        }
        Columns::Given(list) => {
            Layout::within(planner, list.iter().map(|m| checked_monomial(ambient, m)).collect::<Result<_>>()?)?
        }
    };
    if has_fallback && layout.columns.len() > WIDEST_WITH_FALLBACK {
        return Err(Error::method("the matrix is too large"));
    }
    let solve = |layout: &Layout| {
        let found = numeric::kernel(shape, &layout.columns, &options.numeric, &options.control, |found| {
            layout.is_sharp(found, irrational)
        })?;
        if has_fallback && options.numeric.refine && !layout.is_sharp(&found, irrational) {
            return Err(Error::method("a coefficient is uncertain"));
        }
        let terms: Vec<_> =
            layout.terms.iter().filter(|&&(column, _)| !(irrational && found.is_zero(column))).cloned().collect();
        if options.numeric.refine && terms.iter().any(|&(column, _)| found.is_noise(column)) {
            return Err(Error::method("the SVD cannot resolve the smallest coefficients"));
        }
        let polynomial = Polynomial::named(shape.coordinates(), found.polynomial(ambient, &terms)?);
        let (coefficient_error, corank) = (found.error(), Some(layout.corank));
        let accuracy =
            Accuracy { coefficient_error, corank, singular_values: Some(found.singular_values), ..Accuracy::default() };
        Ok(Equation::measured(shape, polynomial, Method::Svd, accuracy))
    };
    match solve(&layout) {
        Err(error) if irrational && error.kind() == ErrorKind::Method && options.columns == Columns::Modular => {
            // A relation among the constants may have lowered the degree, and so raised the corank.
            let highest = layout.columns.last().map_or(0, |m| total_degree(m));
            let lower = (1..=highest.min(HIGHEST_RETRY))
                .map(|degree| monomials(ambient, degree))
                .take_while(|all| all.len() <= WIDEST_WITH_FALLBACK);
            lower.map(Layout::whole).find_map(|layout| solve(&layout).ok()).ok_or(error)
        }
        answer => answer,
    }
}

/// Above this degree, a polynomial can come within rounding of a shape without being its equation.
const HIGHEST_RETRY: u32 = 8;
