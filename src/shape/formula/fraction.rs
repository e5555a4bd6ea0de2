//! Quotients of integer polynomials.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::algebra::prime::gcd::cofactors;
use crate::algebra::sparse::{Monomial, Poly, content};

/// A rational function. The denominator is not zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fraction {
    pub numerator: Poly<BigInt>,
    pub denominator: Poly<BigInt>,
}

impl Fraction {
    pub fn number(variables: usize, value: &BigRational) -> Self {
        Self {
            numerator: Poly::constant(variables, value.numer().clone()),
            denominator: Poly::constant(variables, value.denom().clone()),
        }
    }

    /// The value, if both parts are plain numbers.
    pub fn as_number(&self) -> Option<BigRational> {
        let plain = |p: &Poly<BigInt>| {
            (p.degree() == 0).then(|| {
                p.terms()
                    .first()
                    .map_or_else(BigInt::zero, |(_, c)| c.clone())
            })
        };
        Some(BigRational::new(
            plain(&self.numerator)?,
            plain(&self.denominator)?,
        ))
    }

    /// What a product of two terms costs, beside one in so few variables that its exponents are stored inline.
    pub fn term_cost(variables: usize) -> usize {
        variables.div_ceil(Monomial::new().inline_size()).max(1)
    }

    pub fn parts(&self) -> [&Poly<BigInt>; 2] {
        [&self.numerator, &self.denominator]
    }

    pub fn map(&self, change: impl Fn(&Poly<BigInt>) -> Poly<BigInt>) -> Self {
        Self {
            numerator: change(&self.numerator),
            denominator: change(&self.denominator),
        }
    }

    /// Cancels the common integer factor, and makes the denominator's leading coefficient positive.
    pub fn without_content(self) -> Self {
        let common = content(
            self.denominator
                .terms()
                .iter()
                .chain(self.numerator.terms())
                .map(|(_, c)| c),
        );
        let divisor = if self.denominator.terms()[0].1.is_negative() {
            -common
        } else {
            common
        };
        if divisor.is_one() {
            self
        } else {
            self.map(|p| p.map(|c| c / &divisor))
        }
    }

    pub fn lowest_terms(&self) -> Self {
        let (numerator, denominator) = cofactors(&self.numerator, &self.denominator);
        Self {
            numerator,
            denominator,
        }
        .without_content()
    }

    /// The least factors that bring the two denominators to a common one.
    pub fn multipliers(a: &Poly<BigInt>, b: &Poly<BigInt>) -> (Poly<BigInt>, Poly<BigInt>) {
        let Self {
            numerator,
            denominator,
        } = Self {
            numerator: b.clone(),
            denominator: a.clone(),
        }
        .lowest_terms();
        (numerator, denominator)
    }
}

impl From<Poly<BigInt>> for Fraction {
    fn from(numerator: Poly<BigInt>) -> Self {
        Self {
            denominator: Poly::one(numerator.variables()),
            numerator,
        }
    }
}
