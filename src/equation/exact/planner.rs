//! The rule that chooses a route.
//!
//! Costs are in products of the dense elimination, about 25 thousand million a second on one core.

use std::sync::OnceLock;

use super::perturbation::Perturbed;
use super::resultant::candidates::{Candidate, essential_forms};
use super::route::{Route, primes_for};
use crate::algebra::sparse::{Monomial, monomial_count, monomials, total_degree};
use crate::control::{Control, Rng};
use crate::equation::exact::interpolation;
use crate::equation::exact::interpolation::grading::blocks;
use crate::equation::exact::resultant::Formula;
use crate::equation::exact::sections::Sheared;
use crate::equation::support;
use crate::error::{Error, Remedy, Result};
use crate::shape::Parametrization;
use crate::shape::ReducedMap;

/// A first look for the degree may cost this much: a section of degree 20 or so.
const GLANCE: f64 = 1e7;

/// A route that costs less than this for each prime is taken without predicting a polytope.
const CHEAP: f64 = 1e8;

/// When the prediction is past the limit, this much is spent on the chance that base points make the true
/// degree far lower.
const LAST_LOOK: f64 = 1e9;

/// The cost allowed for all primes together, for each monomial of the limit on monomials. At the default
/// that is a few minutes.
const COST_PER_MONOMIAL: f64 = 2e7;

/// The support takes one prime, but is wanted as a first step. It may cost what one of this many primes may,
/// however long the coefficients are.
const MOST_PRIMES_FOR_SUPPORT: f64 = 200.0;

/// The highest order of a resultant matrix: a batch of them then takes 256 MB.
const MAX_ORDER: f64 = 1000.0;

/// A hypersurface modulo one prime, on which routes are costed.
pub(crate) struct Planner<'a> {
    pub shape: &'a Parametrization,
    pub map: ReducedMap,
    pub rng: Rng,
    max_monomials: usize,
    /// Whether the route that is sought is for one prime, and will not be lifted.
    is_for_one_prime: bool,
    support: Option<Vec<Monomial>>,
}

/// What is known of the equation's size.
struct Survey {
    degree: Option<u32>,
    /// The lattice points of the predicted polytope, if it was built and they are within the limit.
    predicted: Option<Vec<Monomial>>,
}

impl<'a> Planner<'a> {
    /// Fails unless the image is a hypersurface.
    pub fn new(
        shape: &'a Parametrization,
        max_monomials: usize,
        control: &Control,
    ) -> Result<Self> {
        let mut rng = control.rng("plan", 0);
        let map = ReducedMap::algebraic(shape, &mut rng)?;
        let (dimension, ambient) = (map.dimension(), map.ambient());
        if dimension == ambient {
            return Err(Error::no_answer(format!(
                "with the parameters {}, the image fills its space, so no equation holds on it",
                shape.parameters().join(", ")
            ))
            .with_remedy(Remedy::DeclareConstants));
        }
        if dimension + 1 < ambient {
            return Err(Error::no_answer(format!(
                "the image has dimension {dimension} in a space of dimension {ambient}, so one equation cannot describe it"
)).with_remedy(Remedy::Ideal));
        }
        Ok(Self {
            shape,
            map,
            rng,
            max_monomials,
            is_for_one_prime: false,
            support: None,
        })
    }

    fn past_limit(&self) -> Error {
        let limit = format!(
            "{} monomials, or of the work that so many allow",
            self.max_monomials
        );
        Error::monomial_limit("the predicted size of the equation", limit)
    }

    /// The cost allowed for one prime, for an equation of this degree.
    fn max_cost(&self, degree: u32) -> f64 {
        let most = if self.is_for_one_prime {
            MOST_PRIMES_FOR_SUPPORT
        } else {
            f64::INFINITY
        };
        COST_PER_MONOMIAL * self.max_monomials as f64
            / primes_for(self.shape, degree).clamp(1.0, most)
    }

    /// The degree, if it is at most `highest` and can be found within the cost `budget`.
    pub fn degree(&mut self, highest: u32, budget: f64) -> Option<u32> {
        if self.map.ambient() == 1 {
            return Some(1);
        }
        Sheared::new(&self.map, &mut self.rng).degree(highest, budget, &mut self.rng)
    }

    /// Infinite where sections do not apply or are past the limit.
    fn sections_cost(&mut self, degree: u32) -> f64 {
        if self.map.ambient() == 1
            || monomial_count(self.map.ambient(), degree) > self.max_monomials as f64
        {
            return f64::INFINITY;
        }
        Some(Sheared::new(&self.map, &mut self.rng).cost(degree))
            .filter(|&cost| cost <= self.max_cost(degree))
            .unwrap_or(f64::INFINITY)
    }

    /// Predicts the polytope, and looks further for the degree while that is cheap beside the work ahead.
    fn survey(&mut self, degree: Option<u32>) -> Survey {
        let polytope = support::predict(self.shape, &self.map, &mut self.rng);
        let predicted = polytope
            .and_then(|polytope| support::lattice_points(&polytope, 1.0, None, self.max_monomials));
        let degree = degree.or_else(|| {
            let Some(points) = &predicted else {
                return self.degree(u32::MAX, LAST_LOOK);
            };
            let highest = points
                .last()
                .map_or(0, |m| total_degree(m))
                .min(self.map.degree_bound());
            let ahead = self.kernel_cost(points).min(self.sections_cost(highest));
            let planes = monomial_count(self.map.ambient() - 2, highest);
            self.degree(
                highest,
                if ahead.is_finite() {
                    2.0 * ahead / planes
                } else {
                    LAST_LOOK
                },
            )
        });
        Survey { degree, predicted }
    }

    /// Infinite where a block of the matrix, or the work, is past the limit.
    fn kernel_cost(&self, columns: &[Monomial]) -> f64 {
        let of = |block: &Vec<_>| {
            if block.len() <= interpolation::MAX_COLUMNS {
                interpolation::cost(block.len())
            } else {
                f64::INFINITY
            }
        };
        let cost: f64 = blocks(&self.map, columns).iter().map(of).sum();
        if cost <= self.max_cost(columns.last().map_or(0, |m| total_degree(m))) {
            cost
        } else {
            f64::INFINITY
        }
    }

    /// Lists of columns, narrowest first. The polytope holds a translate of the support, which cutting it
    /// at the true degree may lose, so a list that surely holds the equation comes last.
    fn candidates(&self, Survey { degree, predicted }: Survey) -> Vec<Vec<Monomial>> {
        let cut = predicted.as_ref().zip(degree).map(|(points, d)| {
            points
                .iter()
                .filter(|m| total_degree(m) <= d)
                .cloned()
                .collect::<Vec<_>>()
        });
        let most = predicted.as_ref().map_or(self.max_monomials, Vec::len);
        let simplex = degree
            .filter(|&d| monomial_count(self.map.ambient(), d) <= most as f64)
            .map(|d| monomials(self.map.ambient(), d));
        let mut lists: Vec<_> = cut.into_iter().chain(simplex.or(predicted)).collect();
        lists.dedup();
        lists.retain(|columns| !columns.is_empty() && self.kernel_cost(columns).is_finite());
        lists
    }

    fn on_columns(candidates: Vec<Vec<Monomial>>) -> Route {
        Route::Interpolation {
            candidates,
            support: OnceLock::new(),
        }
    }

    /// The dense kernel on the predicted monomials.
    pub fn interpolation(&mut self) -> Result<Route> {
        let degree = self.degree(u32::MAX, GLANCE);
        let survey = self.survey(degree);
        let within_limit = survey.predicted.is_some();
        match self.candidates(survey) {
            lists if !lists.is_empty() => Ok(Self::on_columns(lists)),
            _ if within_limit && self.max_monomials > interpolation::MAX_COLUMNS => {
                Err(Error::limit(
                    "the interpolation matrix",
                    format!("{} columns", interpolation::MAX_COLUMNS),
                ))
            }
            _ => Err(self.past_limit()),
        }
    }

    /// Plane sections.
    pub fn sections(&mut self) -> Result<Route> {
        if self.map.ambient() == 1 {
            return Err(Error::method("a point on a line has no plane sections"));
        }
        let degree = self
            .degree(u32::MAX, GLANCE)
            .or_else(|| self.survey(None).degree);
        let bound = self.map.degree_bound();
        let degree = degree.or_else(|| {
            self.sections_cost(bound)
                .is_finite()
                .then(|| self.degree(bound, self.max_cost(bound)))
                .flatten()
        });
        degree
            .filter(|&d| self.sections_cost(d).is_finite())
            .map(|degree| Route::Sections { degree })
            .ok_or_else(|| self.past_limit())
    }

    /// Fails if a formula, evaluated at `repeats` values of the perturbing variable, is past the limit.
    pub fn allow(&self, formula: &Formula, repeats: u32) -> Result<()> {
        let too_large = formula.monomials() > self.max_monomials as f64
            || formula.cost() * f64::from(repeats) > self.max_cost(formula.degree());
        if formula.order() > MAX_ORDER {
            return Err(Error::limit(
                format!("a resultant matrix of order {}", formula.order()),
                MAX_ORDER,
            ));
        }
        if too_large {
            Err(self.past_limit())
        } else {
            Ok(())
        }
    }

    fn resultants(&mut self) -> Vec<Candidate> {
        Candidate::all(
            self.shape,
            &essential_forms(self.shape, &self.map.kept, &mut self.rng),
        )
    }

    /// The cheapest resultant that does not vanish.
    pub fn resultant(&mut self) -> Result<Route> {
        if self.map.dimension() == 0 {
            return Err(Error::method("a resultant needs a parameter to eliminate"));
        }
        for candidate in self.resultants() {
            self.allow(&candidate.formula, 1)?;
            if let Some(resultant) = candidate.build(&mut self.rng) {
                return Ok(resultant.into());
            }
        }
        Err(Error::method(
            "the resultant vanishes, because the parametrization has base points; \
             use the method perturbation for a surface, or sections in any dimension",
        ))
    }

    /// Manocha and Canny's algorithm, with the cheaper of Dixon's resultants.
    pub fn perturbation(&mut self) -> Result<Route> {
        if self.map.ambient() != 3 {
            return Err(Error::method(
                "the perturbation method is for surfaces with three coordinates",
            ));
        }
        let forms = essential_forms(self.shape, &self.map.kept, &mut self.rng);
        let formula = Formula::suitable(&forms).remove(0);
        self.allow(&formula, formula.degree())?;
        let perturbed = Perturbed::new(forms, &formula, &self.map, &mut self.rng);
        perturbed
            .map(Route::Perturbation)
            .ok_or_else(|| Error::method("the perturbed resultant still vanishes"))
    }

    /// A resultant that costs less than plane sections do, for one prime or for the whole lift.
    fn cheaper_resultant(&mut self, degree: Option<u32>) -> Option<Route> {
        let sections = degree.map_or(f64::INFINITY, |d| self.sections_cost(d));
        let primes = degree
            .filter(|_| !self.is_for_one_prime)
            .map(|d| primes_for(self.shape, d));
        let to_beat = sections * primes.map_or(1.0, |primes| 2.0 * primes);
        if !self.shape.constants.is_empty() || to_beat < GLANCE {
            return None;
        }
        self.resultants().iter().find_map(|candidate| {
            let formula = &candidate.formula;
            let pays = candidate.setup_cost() + formula.cost() * primes.unwrap_or(1.0) < to_beat;
            // A sparse shape of unknown degree may have a narrow polytope; and without base points, the
            // degree divides that of the resultant.
            let promising =
                degree.map_or(candidate.is_dense(), |d| formula.degree().is_multiple_of(d));
            (pays && promising && self.allow(formula, 1).is_ok())
                .then(|| candidate.build(&mut self.rng))
                .flatten()
                .map(Route::from)
        })
    }

    /// The route with the least cost.
    pub fn fastest(&mut self) -> Result<Route> {
        let degree = self.degree(u32::MAX, GLANCE);
        if let Some(route) = self.cheaper_resultant(degree) {
            return Ok(route);
        }
        if let Some(degree) = degree.filter(|&d| self.sections_cost(d) <= CHEAP) {
            return Ok(Route::Sections { degree });
        }
        let survey = self.survey(degree);
        let mut routes: Vec<_> = survey
            .degree
            .map(|degree| (self.sections_cost(degree), Route::Sections { degree }))
            .into_iter()
            .collect();
        let lists = self.candidates(survey);
        routes.extend(
            lists
                .last()
                .map(|columns| self.kernel_cost(columns))
                .map(|cost| (cost, Self::on_columns(lists))),
        );
        routes.retain(|(cost, _)| cost.is_finite());
        routes
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, route)| route)
            .ok_or_else(|| self.past_limit())
    }

    /// The support of the equation modulo this planner's prime, ascending.
    pub fn support(&mut self) -> Result<Vec<Monomial>> {
        if let Some(known) = &self.support {
            return Ok(known.clone());
        }
        self.is_for_one_prime = true;
        let route = self.fastest();
        self.is_for_one_prime = false;
        let route = route?;
        let image = (0..3).find_map(|_| route.image_of(&self.map, &mut self.rng));
        let image = image.ok_or_else(|| Error::method("no equation was found modulo a prime"))?;
        Ok(self
            .support
            .insert(image.support().rev().cloned().collect())
            .clone())
    }
}
