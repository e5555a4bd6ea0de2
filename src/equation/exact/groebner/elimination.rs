//! Eliminating the parameters by Gröbner bases, modulo a prime.
//!
//! With each coordinate in lowest terms, the equations `q_i x_i - p_i` generate the prime ideal of the graph
//! unless some point is a zero of two numerators and their denominators (Kalkbrener, Theorem 3). So for
//! curves and polynomial maps they always do. Other surfaces in space go through Kalkbrener's algorithm,
//! which adds no variable. Everything else is saturated by the denominator, with one more variable.

use super::buchberger::Engine;
use super::monomials::Order;
use crate::algebra::prime::gcd::reduced_gcd;
use crate::algebra::prime::reduced::Reduced;
use crate::algebra::prime::univariate::Univariate;
use crate::algebra::sparse::{Monomial, Poly};
use crate::error::Result;
use crate::shape::Parametrization;
use crate::shape::ReducedMap;

/// How the Gröbner method eliminates the parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Elimination {
    /// A basis in the graded order, converted as Hoffmann describes. Kalkbrener's algorithm for surfaces with
    /// base points needs whole elimination ideals, and there this stands for [`Elimination::Block`].
    #[default]
    Conversion,
    /// A basis in an order that ranks by the degree in the parameters first.
    Block,
    /// A basis in the lexicographic order, which is the slowest.
    Lexicographic,
}

impl Elimination {
    fn order(self, eliminated: usize) -> Order {
        if self == Self::Lexicographic {
            Order::Lexicographic
        } else {
            Order::Eliminating(eliminated)
        }
    }
}

/// The stages of Kalkbrener's algorithm for surfaces. The variables are his `y₂, y₁, x₁, x₂, x₃`.
#[derive(Default)]
struct Stages {
    /// For each pair of coordinates, the eliminants of `y₂`, and the same without their factors in `y₁`.
    pairs: Vec<[Vec<Reduced>; 2]>,
    eliminants: Vec<Reduced>,
}

impl Engine<'_> {
    /// `denominator * x_index - numerator`, with `ambient` coordinates after the parameters.
    fn equation(
        &self,
        index: usize,
        ambient: usize,
        [numerator, denominator]: &[Reduced; 2],
    ) -> Reduced {
        let times = |p: &Reduced, power: u32| {
            p.rearrange(p.variables() + ambient, |m| {
                Some(
                    m.iter()
                        .copied()
                        .chain((0..ambient).map(|i| power * u32::from(i == index)))
                        .collect(),
                )
            })
        };
        self.field
            .combine(&[1.0, -1.0], &[times(denominator, 1), times(numerator, 0)])
    }

    fn equations(&self, fractions: &[[Reduced; 2]]) -> Vec<Reduced> {
        fractions
            .iter()
            .enumerate()
            .map(|(index, fraction)| self.equation(index, fractions.len(), fraction))
            .collect()
    }

    /// Whether [`Engine::equations`] are sure to generate a prime ideal.
    fn is_prime(&mut self, fractions: &[[Reduced; 2]]) -> Result<bool> {
        let rational: Vec<_> = fractions
            .iter()
            .filter(|[_, denominator]| denominator.degree() > 0)
            .collect();
        let parameters = fractions[0][0].variables();
        // In two parameters it takes two coordinates that are 0/0 together to add a component.
        let groups: Vec<Vec<Reduced>> = match parameters {
            2 => (0..rational.len())
                .flat_map(|i| (0..i).map(move |j| (i, j)))
                .map(|(i, j)| [rational[i].clone(), rational[j].clone()].concat())
                .collect(),
            _ => rational.iter().map(|fraction| fraction.to_vec()).collect(),
        };
        for group in groups {
            if !self
                .basis(&group, Order::Graded)?
                .contains(&Poly::constant(parameters, 1.0))?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `u W - 1` and `x_i - u X_i`, with `u` as the first variable.
    fn saturated(&self, map: &ReducedMap) -> Vec<Reduced> {
        let (parameters, ambient) = (map.dimension() + 1, map.ambient());
        let times_u = |p: &Reduced| {
            p.rearrange(parameters, |m| {
                Some(std::iter::once(1).chain(m.iter().copied()).collect())
            })
        };
        let one = Poly::constant(parameters, 1.0);
        let mut equations: Vec<_> = (0..ambient)
            .map(|i| self.equation(i, ambient, &[times_u(&map.forms[i]), one.clone()]))
            .collect();
        equations.push(
            self.field
                .combine(&[1.0, -1.0], &[times_u(&map.forms[ambient]), one])
                .widen(parameters + ambient),
        );
        equations
    }

    /// The reduced basis of the image's ideal in the graded order, ascending.
    pub(super) fn image_ideal(
        &mut self,
        shape: &Parametrization,
        map: &ReducedMap,
    ) -> Result<Vec<Reduced>> {
        let fractions = map.fractions(shape);
        let graph = if self.is_prime(&fractions)? {
            self.equations(&fractions)
        } else {
            self.saturated(map)
        };
        let eliminated = graph[0].variables() - map.ambient();
        self.basis(&graph, Order::Eliminating(eliminated))?
            .reduced(eliminated)
    }

    /// The monic equation of a hypersurface, unless a choice was unlucky.
    pub(super) fn hypersurface(
        &mut self,
        shape: &Parametrization,
        map: &ReducedMap,
        how: Elimination,
    ) -> Result<Option<Reduced>> {
        let fractions = map.fractions(shape);
        let graph = match (self.is_prime(&fractions)?, map.ambient()) {
            (true, _) => self.equations(&fractions),
            (false, 3) => return Ok(self.implicit_surface(&fractions, how)?.0),
            (false, _) => self.saturated(map),
        };
        let eliminated = graph[0].variables() - map.ambient();
        let equation = match how {
            Elimination::Conversion => Some(
                self.basis(&graph, Order::Graded)?
                    .least_eliminant(eliminated)?,
            ),
            _ => self
                .basis(&graph, how.order(eliminated))?
                .reduced(eliminated)?
                .pop(),
        };
        Ok(equation.map(|equation| self.field.monic(&equation)))
    }

    /// Kalkbrener's `implicit_surface`: the equation, or 1 if the image is not a surface.
    fn implicit_surface(
        &mut self,
        fractions: &[[Reduced; 2]],
        how: Elimination,
    ) -> Result<(Option<Reduced>, Stages)> {
        let equations: Vec<_> = self
            .equations(fractions)
            .iter()
            .map(|p| p.select(&[1, 0, 2, 3, 4]))
            .collect();
        let mut stages = Stages::default();
        for pair in [[0, 1], [0, 2], [1, 2]] {
            let eliminants = self
                .basis(&pair.map(|i| equations[i].clone()), how.order(1))?
                .reduced(1)?;
            let primitive = eliminants.iter().map(|p| self.without_content(p)).collect();
            stages.pairs.push([eliminants, primitive]);
        }
        let added = stages
            .pairs
            .iter()
            .flat_map(|[_, primitive]| primitive)
            .map(|p| p.select(&[usize::MAX, 0, 1, 2, 3]));
        stages.eliminants = self
            .basis(&added.chain(equations).collect::<Vec<_>>(), how.order(2))?
            .reduced(2)?;
        let gcd = stages.eliminants.split_first().and_then(|(first, rest)| {
            rest.iter().try_fold(first.clone(), |gcd, p| {
                reduced_gcd(&self.field, &gcd, p, self.rng)
            })
        });
        Ok((gcd.map(|gcd| self.field.monic(&gcd)), stages))
    }

    /// `p` without its factors in the first variable alone.
    fn without_content(&self, p: &Reduced) -> Reduced {
        let mut parts = std::collections::BTreeMap::<&[u32], Vec<_>>::new();
        p.terms().iter().for_each(|(m, c)| {
            parts
                .entry(&m[1..])
                .or_default()
                .push((Monomial::from_slice(&m[..1]), *c))
        });
        let parts: Vec<_> = parts
            .into_iter()
            .map(|(rest, terms)| (rest, Univariate::from(&Poly::new(1, terms))))
            .collect();
        let content = parts
            .iter()
            .fold(Univariate::default(), |content, (_, part)| {
                content.gcd(&self.field, part)
            });
        let divided = parts.iter().flat_map(|(rest, part)| {
            let quotient = part.divide(&self.field, &content).0.coefficients().to_vec();
            (0..).zip(quotient).map(|(power, c)| {
                (
                    std::iter::once(power).chain(rest.iter().copied()).collect(),
                    c,
                )
            })
        });
        Poly::new(p.variables(), divided)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::algebra::named::Polynomial;
    use crate::algebra::prime::field::fixture;
    use crate::control::Control;

    /// Runs a test on the fractions of a map in `y1, y2`, with a reader of monic polynomials.
    fn with_map(
        formulas: [[&str; 2]; 3],
        test: impl FnOnce(&mut Engine<'_>, &[[Reduced; 2]], &dyn Fn(&str, &[&str]) -> Reduced),
    ) {
        let (field, mut rng) = fixture();
        let read = |text: &str, names: &[&str]| {
            let p: Polynomial<BigInt> = text.parse().unwrap();
            field.image(
                &p.poly.select(
                    &names
                        .iter()
                        .map(|name| p.variables.iter().take_while(|v| v != name).count())
                        .collect::<Vec<_>>(),
                ),
            )
        };
        let fractions = formulas.map(|parts| parts.map(|text| read(text, &["y1", "y2"])));
        test(
            &mut Engine {
                field,
                control: &Control::default(),
                max_monomials: 10_000,
                rng: &mut rng,
            },
            &fractions,
            &|text, names| field.monic(&read(text, names)),
        );
    }

    const W: &str = "1 + y1^2 + y2^2";
    const SPHERE: [[&str; 2]; 3] = [["2*y2", W], ["2*y1*y2", W], ["y2^2 - y1^2 - 1", W]];

    #[test]
    fn example_3_plain_elimination_finds_nothing() {
        with_map(SPHERE, |engine, fractions, _| {
            assert!(!engine.is_prime(fractions).unwrap());
            let equations = engine.equations(fractions);
            assert!(
                engine
                    .basis(&equations, Order::Lexicographic)
                    .unwrap()
                    .reduced(2)
                    .unwrap()
                    .is_empty()
            );
        });
    }

    #[test]
    fn example_4_has_the_printed_intermediate_sets() {
        let printed = [
            ["x2 + y1^2*x2 - x1*y1 - y1^3*x1", "-x2 + x1*y1"],
            [
                "x1^2 + 2*x1^2*y1^2 - y1^2 - 1 + y1^4*x1^2 + x3^2 + y1^2*x3^2",
                "x1^2*y1^2 + x1^2 - 1 + x3^2",
            ],
            [
                "-x2^2 - 2*y1^2*x2^2 + y1^4 + y1^2 - y1^4*x2^2 - y1^2*x3^2 - y1^4*x3^2",
                "y1^2*x2^2 + x2^2 - y1^2 + y1^2*x3^2",
            ],
        ];
        for how in [Elimination::Lexicographic, Elimination::Block] {
            with_map(SPHERE, |engine, fractions, read| {
                let (equation, stages) = engine.implicit_surface(fractions, how).unwrap();
                for (set, text) in stages.pairs.iter().flatten().zip(printed.as_flattened()) {
                    let set: Vec<_> = set.iter().map(|p| engine.field.monic(p)).collect();
                    assert_eq!(set, [read(text, &["y1", "x1", "x2", "x3"])], "{text}");
                }
                let sphere = read("x^2 + y^2 + z^2 - 1", &["x", "y", "z"]);
                assert_eq!(
                    (equation, stages.eliminants),
                    (Some(sphere.clone()), vec![sphere])
                );
            });
        }
    }

    #[test]
    fn a_surface_that_is_a_curve_gives_one() {
        with_map(
            [["y1", "y2"], ["y1^2", "y2^2"], ["y1^3", "y2^3"]],
            |engine, fractions, _| {
                assert_eq!(
                    engine
                        .implicit_surface(fractions, Elimination::Block)
                        .unwrap()
                        .0,
                    Some(Poly::constant(3, 1.0))
                );
            },
        );
    }
}
