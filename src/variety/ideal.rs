//! All the equations of an image of any dimension.

use num_bigint::BigInt;

use crate::algebra::named::Polynomial;
use crate::equation::Options;
use crate::equation::exact::groebner::degree;
use crate::error::Result;
use crate::shape::Parametrization;
use crate::shape::ReducedMap;

/// The prime ideal of a parametrization's image: all polynomials that vanish on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ideal {
    /// The names of the coordinates.
    pub variables: Vec<String>,
    /// The dimension of the image.
    pub dimension: usize,
    /// Its degree.
    pub degree: u32,
    /// The reduced Gröbner basis in the graded reverse lexicographic order, ascending. Each polynomial has
    /// coprime coefficients, and its leading one in that order is positive. It is empty if the image fills
    /// its space.
    pub basis: Vec<Polynomial<BigInt>>,
}

impl Ideal {
    /// Elements of the basis that generate the ideal, and of which none can be left out. That is decided
    /// modulo a random prime of 48 bits.
    ///
    /// # Errors
    /// If a Gröbner basis is past the limit, or the call is cancelled.
    pub fn minimal_generators(&self, options: &Options) -> Result<Vec<Polynomial<BigInt>>> {
        let generators: Vec<_> = self
            .basis
            .iter()
            .map(|p| p.poly.widen(self.variables.len()))
            .collect();
        let kept = options
            .groebner()
            .irredundant(&generators, &mut options.control.rng("generators", 0))?;
        Ok(kept
            .into_iter()
            .map(|index| self.basis[index].clone())
            .collect())
    }
}

impl Parametrization {
    /// The ideal of the image, in any dimension and codimension. Of the options, the seed, the limit and
    /// the progress callback apply.
    ///
    /// ```
    /// use implicitize::{Options, Parametrization};
    ///
    /// let twisted_cubic: Parametrization = "t, t^2, t^3".parse()?;
    /// let ideal = twisted_cubic.ideal(&Options::new())?;
    /// assert_eq!((ideal.dimension, ideal.degree, ideal.basis.len()), (1, 3, 3));
    /// assert_eq!(ideal.basis[2].to_string(), "x^2 - y");
    /// # Ok::<(), implicitize::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the shape is not algebraic, has an irrational constant, or is past a limit, or the call is cancelled.
    pub fn ideal(&self, options: &Options) -> Result<Ideal> {
        let rng = &mut options.control.rng("ideal", 0);
        let map = ReducedMap::algebraic(self, rng)?;
        self.require_rational()?;
        let basis = options.groebner().ideal(self, &map, rng)?;
        Ok(Ideal {
            variables: self.coordinates().to_vec(),
            dimension: map.dimension(),
            degree: degree(&basis, map.ambient() - map.dimension()),
            basis: basis
                .into_iter()
                .map(|p| Polynomial::named(self.coordinates(), p))
                .collect(),
        })
    }
}
