//! The equation over the integers: choose a route, run it modulo primes, lift, and check.
//!
//! Each method has a folder. Modulo a prime nothing has a threshold, and an unlucky choice gives
//! `None`.

pub(crate) mod check;
pub(crate) mod groebner;
pub(crate) mod interpolation;
pub(crate) mod moving;
pub(crate) mod perturbation;
mod planner;
pub(crate) mod resultant;
mod route;
pub(crate) mod sections;
mod simplify;

use num_bigint::BigInt;

use crate::algebra::prime::field::Field;
use crate::algebra::prime::lift::{Lifted, lift};
use crate::algebra::prime::reduced::Reduced;
use crate::algebra::sparse::Poly;
use crate::control::{Control, Rng};
use crate::error::Result;
use crate::shape::Parametrization;
pub(crate) use planner::Planner;
pub(crate) use route::Route;
pub(crate) use simplify::Simplified;

/// The primitive equation of a shape with rational coefficients, checked by substitution.
pub(crate) fn equation(
    shape: &Parametrization,
    route: &Route,
    control: &Control,
) -> Result<Poly<BigInt>> {
    from_images(
        shape,
        &control.expecting(route.expected_primes(shape)),
        |f, rng| Ok(route.image(shape, f, rng)),
    )
}

/// The same from any source of images modulo primes.
pub(crate) fn from_images(
    shape: &Parametrization,
    control: &Control,
    image: impl Fn(&Field, &mut Rng) -> Result<Option<Reduced>> + Sync,
) -> Result<Poly<BigInt>> {
    let mut rng = control.rng("check", 0);
    let accept = |found: Vec<Lifted>| {
        let equation = found[0].numerator.primitive();
        Ok(check::vanishes(&equation, &shape.forms, &mut rng).then_some(equation))
    };
    lift(
        control,
        |f, rng| Ok(image(f, rng)?.map(|image| vec![image])),
        accept,
    )
}
