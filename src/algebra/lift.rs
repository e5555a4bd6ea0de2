//! From images modulo primes to rational polynomials. Every exact method lifts through [`lift`].
//!
//! Primes are random and are worked on in parallel. An unlucky prime gives images with other leading
//! monomials than the rest, and is outvoted. One weighted sum of all coefficients is watched; once it
//! reconstructs to a small fraction, the coefficients are rebuilt by the Chinese remainder theorem, and
//! the caller checks the result.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rayon::prelude::*;

use super::field::{Field, PRIME_BITS};
use super::poly::{Monomial, Poly, content, graded};
use super::reduced::Reduced;
use crate::control::{Control, Rng};
use crate::error::{Error, Result};

/// The most primes for one result, which allows coefficients of about 70,000 digits.
const MAX_PRIMES: usize = 10_000;

/// A number counts as small when it is this many bits shorter than the modulus. A false alarm costs
/// only a failed check.
const MARGIN: u64 = 18;

/// A method that fails on this many primes, or fails its check this often, is not merely unlucky.
const MAX_FAILURES: usize = 8;

/// A polynomial with rational coefficients, over their least common denominator.
#[derive(Clone, Debug)]
pub(crate) struct Lifted {
    pub numerator: Poly<BigInt>,
    pub denominator: BigInt,
}

/// Lifts a list of polynomials.
///
/// `image` computes them in one field, scaled the same way in every field, or gives nothing if the
/// field is unlucky. `accept` checks a candidate and turns it into the result.
pub(crate) fn lift<T>(
    control: &Control,
    image: impl Fn(&Field, &mut Rng) -> Result<Option<Vec<Reduced>>> + Sync,
    mut accept: impl FnMut(Vec<Lifted>) -> Result<Option<T>>,
) -> Result<T> {
    let mut groups: Vec<Group> = Vec::new();
    let (mut tried, mut failures) = (0, 0);
    while tried < MAX_PRIMES {
        control.report("primes", tried, None)?;
        // Small results need one prime. Later batches grow, so that watching costs a fixed share.
        let batch = if tried == 0 { 1 } else { (tried / 8).max(1).next_multiple_of(rayon::current_num_threads()) };
        let one = |index: usize| {
            let mut rng = control.rng("lift", index);
            let field = Field::random(&mut rng);
            Ok((field, image(&field, &mut rng)?))
        };
        let images: Vec<_> = if batch == 1 {
            vec![one(tried)?]
        } else {
            (tried..tried + batch).into_par_iter().map(one).collect::<Result<_>>()?
        };
        tried += batch;
        for (field, polys) in images {
            match polys {
                Some(polys) => file(&mut groups, field, polys),
                None => failures += 1,
            }
        }
        let majority = groups.iter().max_by_key(|group| group.fields.len());
        if let Some(candidate) = majority.and_then(Group::reconstruct) {
            match accept(candidate)? {
                Some(result) => return Ok(result),
                None => failures += 1,
            }
        }
        if failures >= MAX_FAILURES {
            return Err(Error::method("the images modulo primes give no result that passes its check"));
        }
    }
    Err(Error::limit("the size of the coefficients", format!("{} bits", MAX_PRIMES * PRIME_BITS as usize / 2)))
}

/// Images that agree in their leading monomials.
struct Group {
    fields: Vec<Field>,
    images: Vec<Vec<Reduced>>,
    modulus: BigInt,
    /// The watched sum, modulo `modulus`.
    watched: BigInt,
}

fn file(groups: &mut Vec<Group>, f: Field, polys: Vec<Reduced>) {
    let alike =
        |other: &[Reduced]| other.iter().map(|p| p.support().next()).eq(polys.iter().map(|p| p.support().next()));
    let at = groups.iter().position(|group| alike(&group.images[0])).unwrap_or_else(|| {
        groups.push(Group { fields: Vec::new(), images: Vec::new(), modulus: BigInt::one(), watched: BigInt::zero() });
        groups.len() - 1
    });
    let group = &mut groups[at];
    if group.fields.contains(&f) {
        return;
    }
    // One polynomial of the list is watched: a sum over several would multiply their denominators.
    let longest = group.images.first().unwrap_or(&polys).iter().enumerate().max_by_key(|(_, p)| p.terms().len());
    let weight = |m: &Monomial| f64::from(m.iter().fold(1, |hash, e| (hash * 5 + e) % 7) + 1);
    let terms = longest.map_or(&[][..], |(index, _)| polys[index].terms());
    let sum = terms.iter().fold(0.0, |sum, (m, c)| f.mul_add(weight(m), *c, sum));
    let step = f.div(f.sub(sum, f.integer(&group.watched)), f.integer(&group.modulus));
    group.watched += &group.modulus * f.unsigned(step);
    group.modulus *= f.prime();
    group.fields.push(f);
    group.images.push(polys);
}

impl Group {
    fn reconstruct(&self) -> Option<Vec<Lifted>> {
        small_denominator(&self.watched, &self.modulus)?;
        let unit = |f: &Field| {
            let others = &self.modulus / f.prime();
            f.unsigned(f.inv(f.integer(&others))) * others
        };
        let units: Vec<_> = self.fields.iter().map(unit).collect();
        (0..self.images[0].len()).map(|index| self.polynomial(index, &units)).collect()
    }

    /// `units[i]` is 1 modulo the `i`-th prime and 0 modulo the others.
    fn polynomial(&self, index: usize, units: &[BigInt]) -> Option<Lifted> {
        let images: Vec<_> = self.images.iter().map(|polys| &polys[index]).collect();
        let mut support: Vec<_> = images[0].support().collect();
        for image in images.iter().filter(|image| !image.support().eq(images[0].support())) {
            support.extend(image.support());
            support.sort_by(|a, b| graded(b, a));
            support.dedup();
        }
        let (mut denominator, mut terms) = (BigInt::one(), Vec::<(Monomial, BigInt)>::with_capacity(support.len()));
        let (mut scales, half) = (vec![1.0; units.len()], &self.modulus >> 1u32);
        for (position, m) in support.into_iter().enumerate() {
            let mut value = half.clone();
            for (((f, image), unit), &scale) in self.fields.iter().zip(&images).zip(units).zip(&scales) {
                let aligned = image.terms().get(position).filter(|(n, _)| n == m).map(|(_, c)| c);
                value += unit * f.unsigned(aligned.or_else(|| image.coefficient(m)).map_or(0.0, |&c| f.mul(c, scale)));
            }
            let mut value = value % &self.modulus - &half;
            if value.bits() + MARGIN > self.modulus.bits() {
                let more = small_denominator(&value.mod_floor(&self.modulus), &self.modulus)?;
                value = (value * &more + &half).mod_floor(&self.modulus) - &half;
                terms.iter_mut().for_each(|(_, c)| *c *= &more);
                denominator *= more;
                if denominator.bits() + MARGIN > self.modulus.bits() {
                    return None;
                }
                scales = self.fields.iter().map(|f| f.integer(&denominator)).collect();
            }
            terms.push((m.clone(), value));
        }
        let common = content(std::iter::once(&denominator).chain(terms.iter().map(|(_, c)| c)));
        if !common.is_one() {
            terms.iter_mut().for_each(|(_, c)| *c /= &common);
        }
        Some(Lifted { numerator: Poly::new(images[0].variables(), terms), denominator: denominator / common })
    }
}

/// The denominator of a fraction that is congruent to `value` and far smaller than chance would give.
/// Such a fraction shows as a large quotient in Euclid's algorithm (Monagan's rule).
fn small_denominator(value: &BigInt, modulus: &BigInt) -> Option<BigInt> {
    let (mut r, mut next_r) = (modulus.clone(), value.clone());
    let (mut s, mut next_s) = (BigInt::zero(), BigInt::one());
    let mut best = (MARGIN + u64::from(modulus.bits().ilog2()) - 5, value.is_zero().then(BigInt::one));
    while !next_r.is_zero() {
        let (quotient, rest) = r.div_rem(&next_r);
        if quotient.bits() > best.0 {
            best = (quotient.bits(), Some(next_s.abs()));
        }
        r = std::mem::replace(&mut next_r, rest);
        s -= quotient * &next_s;
        std::mem::swap(&mut s, &mut next_s);
    }
    best.1
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn unlucky_primes_are_outvoted() {
        let big = BigInt::from(3).pow(200);
        let terms = [(3, &big + 2), (1, -&big * 7), (0, BigInt::from(5))];
        let wanted = Poly::new(1, terms.map(|(e, c)| (Monomial::from_slice(&[e]), c)));
        let calls = AtomicUsize::new(0);
        let image = |f: &Field, _: &mut Rng| {
            Ok(match calls.fetch_add(1, Ordering::Relaxed) {
                0 => Some(vec![Poly::constant(1, 1.0)]),
                2 => None,
                _ => Some(vec![f.monic(&f.image(&wanted))]),
            })
        };
        let accept = |found: Vec<Lifted>| Ok((found[0].numerator.degree() > 0).then(|| found[0].clone()));
        let found = lift(&Control::default(), image, accept).unwrap();
        assert_eq!((found.numerator, found.denominator), (wanted, big + 2));
    }
}
