//! Proofs that an irreducible shape has too few real points to be a real curve or surface.
//!
//! A sum of even powers is recognised in any degree. A plane curve within [`MAX_DEGREE`] and [`MAX_BITS`] is
//! decided: between the roots of its discriminant the number of its real points over `x` is constant, and
//! Sturm's theorem counts them over one `x` in each interval. Other shapes are left undecided.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::form::{Form, homogeneous};
use crate::algebra::extension::projections;
use crate::algebra::field::Field;
use crate::algebra::lift::{Lifted, lift};
use crate::algebra::poly::{Monomial, Poly, content};
use crate::control::{Control, Rng};
use crate::error::{Error, Result};

/// Beyond these, the Sturm sequence of the discriminant takes seconds.
const MAX_DEGREE: u32 = 6;
const MAX_BITS: u64 = 32;

pub(super) fn too_thin() -> Error {
    Error::no_answer("the equation has no real points, or only singular ones")
}

/// Whether it is proven that the form has no smooth real zero.
pub(super) fn is_too_thin(form: &Form) -> Result<bool> {
    let sign = form.terms()[0].1.sign();
    if form.terms().iter().all(|(m, c)| c.sign() == sign && m.iter().all(|e| e % 2 == 0)) {
        return Ok(true);
    }
    let degree = form.degree();
    if form.variables() > 3 || degree % 2 == 1 || degree > MAX_DEGREE || form.height() > MAX_BITS {
        return Ok(false);
    }
    // A shear makes the leading coefficient in y a constant.
    let [x, y] = [0, 1].map(|v| Poly::<BigInt>::variable(2, v));
    let mut sheared = (0..=degree).map(|k| form.substitute(&[&x + &y.scaled(&k.into()), y.clone(), Poly::one(2)]));
    let Some(curve) = sheared.find(|curve| curve.degree_in(1) == degree) else { return Ok(false) };
    let image = |f: &Field, _: &mut Rng| {
        let [discriminant] = projections(f, &f.image(&curve), &[f.image(&curve.derivative(1))], 0.0);
        Ok(Some(vec![(&discriminant).into()]))
    };
    let discriminant = lift(&Control::default(), image, |found: Vec<Lifted>| Ok(Some(found[0].numerator.primitive())))?;
    Ok(Sturm::new(&discriminant).separators().iter().all(|x| {
        let line = [Poly::constant(1, x.numer().clone()), Poly::variable(1, 0), Poly::constant(1, x.denom().clone())];
        let fibre = Sturm::new(&homogeneous(&curve).substitute(&line));
        fibre.changes(&-&fibre.bound) == fibre.changes(&fibre.bound)
    }))
}

struct Sturm {
    /// Binary forms, so that they can be evaluated at fractions.
    sequence: Vec<Form>,
    /// Every root is smaller.
    bound: BigRational,
}

impl Sturm {
    fn new(p: &Poly<BigInt>) -> Self {
        let (mut sequence, mut current, mut next) = (vec![homogeneous(p)], p.clone(), p.derivative(0));
        while let Some((_, leading)) = next.terms().first() {
            while !current.is_zero() && current.degree() >= next.degree() {
                let shift = Monomial::from_slice(&[current.degree() - next.degree()]);
                let factor = Poly::new(1, [(shift, &current.terms()[0].1 * leading.signum())]);
                current = &current.scaled(&leading.abs()) - &(&next * &factor);
            }
            let common = content(current.terms().iter().map(|(_, c)| c));
            sequence.push(homogeneous(&next));
            let rest = current.map(|c| -c / &common);
            current = std::mem::replace(&mut next, rest);
        }
        Self { sequence, bound: (BigInt::one() << (p.height() + 1)).into() }
    }

    fn signs(&self, x: &BigRational) -> impl Iterator<Item = Sign> {
        let point = [x.numer().clone(), x.denom().clone()];
        self.sequence.iter().map(move |p| p.at(&point).sign())
    }

    /// The changes of sign, which drop by one at each distinct root.
    fn changes(&self, x: &BigRational) -> usize {
        let mut signs: Vec<_> = self.signs(x).filter(|&sign| sign != Sign::NoSign).collect();
        signs.dedup();
        signs.len().saturating_sub(1)
    }

    /// Numbers that are no roots, with at least one in each interval that the roots leave.
    fn separators(&self) -> Vec<BigRational> {
        let counted = |x: BigRational| (self.changes(&x), x);
        let mut points = vec![counted(-&self.bound), counted(self.bound.clone())];
        while let Some(at) = points.windows(2).position(|pair| pair[0].0 > pair[1].0 + 1) {
            let halfway = |x: &BigRational| (x + &points[at].1) / BigInt::from(2);
            let mut middle = halfway(&points[at + 1].1);
            while self.sequence[0].at(&[middle.numer().clone(), middle.denom().clone()]).is_zero() {
                middle = halfway(&middle);
            }
            points.insert(at + 1, counted(middle));
        }
        points.dedup_by_key(|(changes, _)| *changes);
        points.into_iter().map(|(_, x)| x).collect()
    }
}
