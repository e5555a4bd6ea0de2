//! A tree to rational functions with integer coefficients, within limits on size and work.
//!
//! Beside the parameters, the polynomials have one variable for each [`Generator`]: the half-angle tangent
//! of an angle, an exponential, or an irrational constant. A generator covers all rational multiples of
//! its argument, so expansion starts again whenever it meets a new generator or a finer multiple.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::functions::Generator;
use super::syntax::{Kind, Node};
use super::{Fault, Parsed};
use crate::algebra::sparse::{Monomial, Poly};
use crate::error::Error;
use crate::shape::{Fraction, Irrational, MAX_DEGREE, Substitution};

/// The longest coefficient, in bits.
const MAX_BITS: u64 = 1 << 15;

/// The most work in one expansion, in products of machine words: about half a second.
const MAX_WORK: f64 = 2.5e8;

/// What handling a term costs, in the same unit.
const TERM_WORK: f64 = 100.0;

pub(super) struct Expanded {
    pub substitutions: Vec<Substitution>,
    pub constants: Vec<Irrational>,
    pub fractions: Vec<Fraction>,
}

/// Why a pass ended early.
pub(super) enum Stop {
    /// The generators have changed.
    Again,
    Failed(Fault),
}

pub(super) type Step<T> = Result<T, Stop>;

pub(super) struct Expander<'a> {
    pub parameters: &'a [String],
    pub generators: Vec<Generator>,
    /// The place of the operation at hand.
    pub at: usize,
    work: f64,
}

pub(super) fn expand(nodes: &[&Node], parameters: &[String]) -> Parsed<Expanded> {
    let mut expander = Expander {
        parameters,
        generators: Vec::new(),
        at: 0,
        work: 0.0,
    };
    loop {
        match nodes
            .iter()
            .map(|node| expander.value(node))
            .collect::<Step<Vec<_>>>()
        {
            Ok(fractions) => return Ok(expander.finish(&fractions)),
            Err(Stop::Failed(fault)) => return Err(fault),
            Err(Stop::Again) => {}
        }
    }
}

impl Expander<'_> {
    pub fn variables(&self) -> usize {
        self.parameters.len() + self.generators.len()
    }

    pub fn fail(&self, error: Error) -> Stop {
        Stop::Failed(Fault { at: self.at, error })
    }

    pub fn number(&self, value: impl Into<BigRational>) -> Fraction {
        Fraction::number(self.variables(), &value.into())
    }

    fn value(&mut self, node: &Node) -> Step<Fraction> {
        self.at = node.at;
        match &node.kind {
            Kind::Number(value) => Ok(self.number(value.clone())),
            Kind::Pi => self.pi(),
            Kind::Name(name) => Ok(Poly::variable(
                self.variables(),
                self.parameters.iter().take_while(|p| *p != name).count(),
            )
            .into()),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => {
                let mut product = self.value(&factors[0].0)?;
                for (factor, divides) in &factors[1..] {
                    let value = self.value(factor)?;
                    self.at = factor.at;
                    product = if *divides {
                        self.divide(&product, &value)?
                    } else {
                        self.multiply(&product, &value)?
                    };
                }
                Ok(product)
            }
            Kind::Power(parts) => {
                let (base, exponent) = (self.value(&parts[0])?, self.value(&parts[1])?);
                self.at = node.at;
                match exponent.lowest_terms().as_number() {
                    Some(exponent) => self.rational_power(&base, &exponent),
                    None => self.general_power(&base, &exponent),
                }
            }
            Kind::Call(name, argument) => {
                let argument = self.value(argument)?;
                self.at = node.at;
                self.call(name, &argument)
            }
            Kind::List(_) => Err(self.fail(Error::input(
                "a list cannot be part of a formula; a decimal needs a point, not a comma",
            ))),
        }
    }

    /// Adds by halves, so that a long sum takes `n log n` steps.
    fn sum(&mut self, terms: &[(Node, bool)]) -> Step<Fraction> {
        if let [(term, negative)] = terms {
            let value = self.value(term)?;
            return Ok(if *negative {
                Fraction {
                    numerator: -&value.numerator,
                    ..value
                }
            } else {
                value
            });
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (a, b) = (self.sum(left)?, self.sum(right)?);
        if a.denominator == b.denominator {
            return Ok(Fraction {
                numerator: &a.numerator + &b.numerator,
                ..a
            });
        }
        let (for_a, for_b) = Fraction::multipliers(&a.denominator, &b.denominator);
        let numerator = &self.times(&a.numerator, &for_a)? + &self.times(&b.numerator, &for_b)?;
        Ok(Fraction {
            numerator,
            denominator: self.times(&a.denominator, &for_a)?,
        })
    }

    /// Every product goes through here, where the limits are checked before the work is done.
    pub fn times(&mut self, a: &Poly<BigInt>, b: &Poly<BigInt>) -> Step<Poly<BigInt>> {
        let heights = [a.height(), b.height()];
        let pairs = (a.terms().len() * b.terms().len()) as f64;
        // A product with one term is a copy, and takes no more time than reading the text did.
        if a.terms().len().min(b.terms().len()) > 1 || pairs > TERM_WORK {
            let handling = TERM_WORK * Fraction::term_cost(a.variables()) as f64;
            self.work += pairs
                * (handling
                    + heights
                        .map(|bits| (bits / 64 + 1) as f64)
                        .iter()
                        .product::<f64>());
        }
        if a.degree() + b.degree() > MAX_DEGREE {
            Err(self.fail(Error::limit("the degree", MAX_DEGREE)))
        } else if heights[0] + heights[1] > MAX_BITS {
            Err(self.fail(Error::limit(
                "the size of a coefficient",
                format!("{MAX_BITS} bits"),
            )))
        } else {
            self.allow(self.work)
                .map(|()| self.without_full_roots(a * b))
        }
    }

    fn allow(&self, work: f64) -> Step<()> {
        if work <= MAX_WORK {
            return Ok(());
        }
        Err(self.fail(Error::limit(
            "the work of expanding the formulas",
            format!("{MAX_WORK:e} word products"),
        )))
    }

    pub fn multiply(&mut self, a: &Fraction, b: &Fraction) -> Step<Fraction> {
        Ok(Fraction {
            numerator: self.times(&a.numerator, &b.numerator)?,
            denominator: self.times(&a.denominator, &b.denominator)?,
        })
    }

    pub fn divide(&mut self, a: &Fraction, b: &Fraction) -> Step<Fraction> {
        if self.vanishes(&b.numerator) {
            return Err(self.fail(Error::input("division by zero")));
        }
        let inverse = Fraction {
            numerator: b.denominator.clone(),
            denominator: b.numerator.clone(),
        };
        Ok(self.multiply(a, &inverse)?.without_content())
    }

    /// An exponent within the limit.
    pub fn exponent(&self, value: &BigInt) -> Step<u32> {
        value
            .abs()
            .to_u32()
            .filter(|&e| e <= MAX_DEGREE)
            .ok_or_else(|| self.fail(Error::limit("this exponent or multiple", MAX_DEGREE)))
    }

    pub fn power(&mut self, base: &Fraction, exponent: &BigInt) -> Step<Fraction> {
        let (size, one) = (self.exponent(exponent)?, self.number(BigInt::one()));
        let mut raise = |base: &Poly<BigInt>| {
            // Squaring pays only for a monomial: the powers of a sum grow too quickly.
            let mut power = one.numerator.clone();
            if base.terms().len() > 1 {
                return (0..size).rev().try_fold(power, |power, remaining| {
                    let before = self.work;
                    let power = self.times(&power, base)?;
                    // Later steps cost no less than this one.
                    self.allow(self.work + f64::from(remaining) * (self.work - before))
                        .map(|()| power)
                });
            }
            for bit in (0..u32::BITS - size.leading_zeros()).rev() {
                power = self.times(&power, &power)?;
                if size >> bit & 1 == 1 {
                    power = self.times(&power, base)?;
                }
            }
            Ok(power)
        };
        let power = Fraction {
            numerator: raise(&base.numerator)?,
            denominator: raise(&base.denominator)?,
        };
        if exponent.is_negative() {
            self.divide(&one, &power)
        } else {
            Ok(power)
        }
    }

    /// Replaces `sqrt(2)^2` by 2, and so on.
    fn without_full_roots(&self, mut p: Poly<BigInt>) -> Poly<BigInt> {
        for (variable, generator) in (self.parameters.len()..).zip(&self.generators) {
            let Some((radicand, index)) = generator
                .integer_root()
                .filter(|&(_, index)| p.degree_in(variable) >= index)
            else {
                continue;
            };
            let reduce = |(m, c): &(Monomial, BigInt)| {
                let (mut m, (whole, rest)) = (m.clone(), m[variable].div_rem(&index));
                m[variable] = rest;
                (m, c * radicand.pow(whole))
            };
            p = Poly::new(p.variables(), p.terms().iter().map(reduce));
        }
        p
    }

    /// Drops the variables that do not occur, and puts the constants last.
    fn finish(&self, fractions: &[Fraction]) -> Expanded {
        let occurs = |&v: &usize| {
            fractions
                .iter()
                .flat_map(Fraction::parts)
                .any(|p| p.support().any(|m| !m[v].is_zero()))
        };
        let (mut constants, mut varying): (Vec<_>, Vec<_>) =
            (0..self.variables()).partition(|&v| self.constant_value(v).is_some());
        varying.retain(occurs);
        if !constants.iter().any(occurs) {
            constants.clear();
        }
        let order = [&varying[..], &constants[..]].concat();
        Expanded {
            substitutions: varying.iter().map(|&v| self.substitution(v)).collect(),
            constants: constants
                .iter()
                .filter_map(|&v| self.irrational(v, &constants))
                .collect(),
            fractions: fractions
                .iter()
                .map(|fraction| fraction.map(|p| p.select(&order)))
                .collect(),
        }
    }
}
