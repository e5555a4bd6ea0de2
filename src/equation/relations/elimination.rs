//! Relations by Gröbner elimination: the general route, for ideals and as the cross-check.
//!
//! The basis is computed modulo each prime and lifted. A lifted basis is accepted if one more prime
//! gives its image.

use super::components::Image;
use super::fibre::Source;
use super::kernel::{self, unlucky};
use super::rewrite::square_free;
use super::shown::{self, inconsistent};
use super::variety::{Exact, Variety};
use crate::algebra::prime::field::Field;
use crate::algebra::prime::gcd::gcd;
use crate::algebra::prime::lift::{Lifted, lift};
use crate::algebra::prime::reduced::Reduced;
use crate::algebra::sparse::Poly;
use crate::control::Rng;
use crate::equation::Options;
use crate::equation::exact::groebner::{self, leading_monomials};
use crate::error::{Error, Result};
use crate::shape::System;

/// A Gröbner basis, with the size of its zeros.
pub(crate) struct Basis {
    pub variables: Vec<String>,
    pub dimension: usize,
    pub degree: u32,
    pub polynomials: Vec<Exact>,
}

/// The dimension of the image at general values of the constants, unless it is empty.
pub(super) fn dimension(variety: &Variety, options: &Options) -> Result<Option<usize>> {
    let rng = &mut options.control.rng("dimension", 0);
    let f = Field::random(rng);
    let kept = [&variety.coordinates[..], &variety.algebraic].concat();
    let hidden = variety.hidden(&[&kept[..], &variety.free].concat());
    let (unknowns, values) = (
        [&hidden[..], &kept].concat(),
        f.samples(variety.count(), rng),
    );
    let equations: Vec<_> = variety
        .equations
        .iter()
        .map(|p| f.specialize(&f.image(p), &unknowns, &values))
        .collect();
    let basis = options
        .groebner()
        .eliminate(&f, &equations, hidden.len(), rng)?;
    Ok(groebner::dimension(
        &leading_monomials(&basis, kept.len()),
        kept.len(),
    ))
}

/// What follows for the variables `kept`, of which those after the `first` count as coefficients.
fn eliminate(
    variety: &Variety,
    kept: &[usize],
    first: usize,
    options: &Options,
) -> Result<Vec<Exact>> {
    let hidden = variety.hidden(kept);
    let order = [&hidden[..], kept].concat();
    let equations: Vec<_> = variety.equations.iter().map(|p| p.select(&order)).collect();
    let image = |f: &Field, rng: &mut Rng| {
        let equations: Vec<_> = equations.iter().map(|p| f.image(p)).collect();
        let basis = options
            .groebner()
            .eliminate(f, &equations, hidden.len(), rng)?;
        options.groebner().in_blocks(f, basis, first, rng).map(Some)
    };
    let rng = &mut options.control.rng("eliminate", 0);
    let accept = |found: Vec<Lifted>| {
        let f = Field::random(rng);
        let expected: Vec<Reduced> = image(&f, rng)?.unwrap_or_default();
        let agrees = |(lifted, expected): (&Lifted, &Reduced)| {
            let weights = [1.0, -f.integer(&lifted.denominator)];
            f.combine(&weights, &[f.image(&lifted.numerator), expected.clone()])
                .is_zero()
        };
        let is_right = found.len() == expected.len() && found.iter().zip(&expected).all(agrees);
        Ok(is_right.then(|| found.into_iter().map(|lifted| lifted.numerator).collect()))
    };
    lift(&options.control, image, accept)
}

/// The equation of a hypersurface: the common factor of all that follows, without repetitions.
pub(super) fn equation(source: &dyn Source, options: &Options) -> Result<Exact> {
    let variety = source.variety();
    if !variety.algebraic.is_empty() {
        return Err(Error::method(
            "the method groebner gives no equation with algebraic constants; the ideal has it",
        ));
    }
    let kept = [&variety.coordinates[..], &variety.free].concat();
    let basis = eliminate(variety, &kept, kept.len(), options)?;
    let common = basis
        .iter()
        .fold(Poly::zero(kept.len()), |common, p| gcd(&common, p));
    let places: Vec<_> = (0..variety.count())
        .map(|v| kept.iter().position(|&k| k == v).unwrap_or(usize::MAX))
        .collect();
    let equation = square_free(&common, 0..variety.coordinates.len()).select(&places);
    let holds = kernel::vanishes(
        source,
        &equation,
        options,
        &mut options.control.rng("check", 0),
    )?;
    if holds { Ok(equation) } else { Err(unlucky()) }
}

fn basis(variety: &Variety, system: &System, options: &Options) -> Result<Basis> {
    let variety = &variety.clone().with_circular_constants();
    let kept = variety.shown_variables(system);
    let first = kept
        .iter()
        .filter(|&&v| variety.numbers[v].is_none())
        .count();
    let all = eliminate(variety, &kept, first, options)?;

    // Over the field of the numbers, an element may go if it is a number, or if an earlier one's
    // leading monomial divides its own.
    let (mut polynomials, mut leading) = (Vec::new(), Vec::<Exact>::new());
    for (lead, p) in leading_monomials(&all, first).into_iter().zip(all) {
        if lead.degree() > 0 && leading.iter().all(|earlier| lead.divide(earlier).is_none()) {
            polynomials.push(p);
            leading.push(lead);
        }
    }
    let dimension = groebner::dimension(&leading, first).unwrap_or(0);
    let occurs =
        |&place: &usize| place < first || polynomials.iter().any(|p| p.degree_in(place) > 0);
    let places: Vec<_> = (0..kept.len()).filter(occurs).collect();
    Ok(Basis {
        variables: places
            .iter()
            .map(|&place| variety.names[kept[place]].clone())
            .collect(),
        dimension,
        degree: groebner::degree(&leading, first - dimension),
        polynomials: polynomials.iter().map(|p| p.select(&places)).collect(),
    })
}

/// The basis of a system's ideal, and if it has several components of the highest dimension, that
/// of each.
pub(crate) fn ideals(system: &System, options: &Options) -> Result<(Basis, Vec<Basis>)> {
    let variety = Variety::over_its_field(system, options)?;
    let ambient = variety.coordinates.len();
    let dimension = match variety.image(options)? {
        Image::Hypersurface(_) => ambient - 1,
        Image::Other { dimension } => dimension.ok_or_else(|| inconsistent(&variety))?,
    };
    shown::require_algebraic(system, dimension)?;
    let cuts = if dimension < ambient {
        variety.cuts(dimension, options)?
    } else {
        Vec::new()
    };
    let meant = variety.meant(&cuts, system, options);
    let of = |chosen: &[usize]| {
        if chosen.len() == cuts.len() {
            return basis(&variety, system, options);
        }
        let mut part = variety.cut(
            &chosen
                .iter()
                .fold(Poly::one(variety.count()), |product, &index| {
                    &product * &cuts[index]
                }),
        );
        let others = cuts
            .iter()
            .enumerate()
            .filter(|(index, _)| !chosen.contains(index));
        part.exclude(&others.map(|(_, cut)| cut.clone()).collect::<Vec<_>>());
        basis(&part, system, options)
    };
    let several = meant.iter().filter(|_| meant.len() > 1);
    Ok((
        of(&meant)?,
        several.map(|&index| of(&[index])).collect::<Result<_>>()?,
    ))
}
