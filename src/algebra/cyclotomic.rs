//! The polynomials that cosines of rational multiples of π satisfy.

use num_bigint::BigInt;

use super::sparse::{Monomial, Poly};

/// `2 cos(kθ)` as a polynomial in `2 cos θ`, for each `k` up to `last`.
pub(crate) fn cosine_multiples(last: usize) -> Vec<Poly<BigInt>> {
    let mut multiples = vec![Poly::constant(1, 2.into()), Poly::variable(1, 0)];
    for k in 1..last {
        multiples.push(&(&multiples[1] * &multiples[k]) - &multiples[k - 1]);
    }
    multiples
}

/// The minimal polynomial of `2 cos(2π / order)`, for an order above 2, from the
/// [`cosine_multiples`] up to half of it. The cyclotomic polynomial reads the same both ways, so
/// its terms pair up as such multiples.
pub(crate) fn cosine_polynomial(order: usize, multiples: &[Poly<BigInt>]) -> Poly<BigInt> {
    let cyclotomic = cyclotomic(order);
    let middle = cyclotomic.degree() / 2;
    let upper = cyclotomic.terms().iter().filter(|(m, _)| m[0] >= middle);
    upper.fold(Poly::zero(1), |sum, (m, c)| {
        match (m[0] - middle) as usize {
            0 => &sum + &Poly::constant(1, c.clone()),
            k => &sum + &multiples[k].scaled(c),
        }
    })
}

/// `x^d - 1` is the product of the cyclotomic polynomials of the divisors of `d`.
fn cyclotomic(order: usize) -> Poly<BigInt> {
    let mut found: Vec<(usize, Poly<BigInt>)> = Vec::new();
    for d in (1..=order).filter(|&d| order.is_multiple_of(d)) {
        let whole = Poly::new(
            1,
            [(d as u32, 1), (0, -1)].map(|(e, c)| (Monomial::from_slice(&[e]), c.into())),
        );
        let lower = found
            .iter()
            .filter(|(divisor, _)| d.is_multiple_of(*divisor));
        let rest = lower.fold(whole, |rest, (_, factor)| {
            rest.divide(factor).unwrap_or(rest)
        });
        found.push((d, rest));
    }
    found.pop().map_or(Poly::one(1), |(_, last)| last)
}
