//! Formulas, and the questions that are put to them.

use std::sync::Arc;

use implicitize::moving::{self, Kind};
use implicitize::plot::{self, PlotOptions};
use numpy::{IntoPyArray, PyArray3};
use pyo3::prelude::*;

use crate::errors::{Result, choice, json};
use crate::options::{Options, set};
use crate::polynomial::{Found, Polynomial, found, local};
use crate::table::{Flat, Rows, row_by_row};
use crate::work::run;

#[pyclass(frozen, module = "implicitize._native")]
pub struct Parametrization(pub Arc<implicitize::Parametrization>);

impl From<implicitize::Parametrization> for Parametrization {
    fn from(shape: implicitize::Parametrization) -> Self {
        Self(Arc::new(shape))
    }
}

pub fn polynomials<P: Into<Polynomial>>(list: Vec<P>) -> Vec<Polynomial> {
    list.into_iter().map(Into::into).collect()
}

/// The dimension, the degree, and the Gröbner basis or else minimal generators.
pub type Ideal = (usize, u32, Vec<Polynomial>);

pub fn ideal(
    ideal: &implicitize::Ideal,
    minimal: bool,
    options: &implicitize::Options,
) -> implicitize::Result<Ideal> {
    let basis = if minimal {
        ideal.minimal_generators(options)?
    } else {
        ideal.basis.clone()
    };
    Ok((ideal.dimension, ideal.degree, polynomials(basis)))
}

impl Parametrization {
    fn ask<T, F>(&self, py: Python<'_>, options: &Options, question: F) -> Result<T>
    where
        T: Send + 'static,
        F: FnOnce(&implicitize::Parametrization, &implicitize::Options) -> implicitize::Result<T>,
        F: Send + 'static,
    {
        let shape = Arc::clone(&self.0);
        options.run(py, move |options| question(&shape, options))
    }
}

#[pymethods]
impl Parametrization {
    fn coordinates(&self) -> Vec<String> {
        self.0.coordinates().to_vec()
    }

    fn parameters(&self) -> Vec<String> {
        self.0.parameters().to_vec()
    }

    fn points<'py>(&self, parameters: Rows<'py>) -> Result<Flat<'py>> {
        row_by_row(parameters, |at| self.0.point(at))
    }

    fn equation(&self, py: Python<'_>, exact: bool, options: &Options) -> Result<Found> {
        if exact {
            found(self.ask(
                py,
                options,
                implicitize::Parametrization::implicitize_exact_with,
            )?)
        } else {
            found(self.ask(py, options, implicitize::Parametrization::implicitize_with)?)
        }
    }

    fn local_equation(
        &self,
        py: Python<'_>,
        domain: Vec<[f64; 2]>,
        exact: bool,
        options: &Options,
    ) -> Result<(Polynomial, String)> {
        if exact {
            local(&self.ask(py, options, move |shape, options| {
                shape.local_equation_exact(&domain, options)
            })?)
        } else {
            local(&self.ask(py, options, move |shape, options| {
                shape.local_equation(&domain, options)
            })?)
        }
    }

    fn ideal(&self, py: Python<'_>, minimal: bool, options: &Options) -> Result<Ideal> {
        self.ask(py, options, move |shape, options| {
            ideal(&shape.ideal(options)?, minimal, options)
        })
    }

    fn analyze(&self, py: Python<'_>, options: &Options) -> Result<String> {
        json(&self.ask(py, options, implicitize::Parametrization::analyze)?)
    }

    fn support(&self, py: Python<'_>, options: &Options) -> Result<String> {
        json(&self.ask(py, options, implicitize::Parametrization::support)?)
    }

    fn mu_basis(&self, py: Python<'_>, options: &Options) -> Result<Vec<Polynomial>> {
        Ok(polynomials(self.ask(py, options, moving::mu_basis)?))
    }

    fn matrix<'py>(
        &self,
        py: Python<'py>,
        kind: &str,
        options: &Options,
    ) -> Result<Bound<'py, PyArray3<f64>>> {
        let kind = choice(
            "kind",
            kind,
            &[("moving", Kind::Moving), ("dixon", Kind::Dixon)],
        )?;
        let found = self.ask(py, options, move |shape, options| {
            shape.matrix(kind, options)
        })?;
        Ok(found.matrix().parts().to_owned().into_pyarray(py))
    }

    fn invert(
        &self,
        py: Python<'_>,
        point: Vec<f64>,
        tolerance: f64,
        options: &Options,
    ) -> Result<String> {
        json(&self.ask(py, options, move |shape, options| {
            shape.invert(&point, tolerance, options)
        })?)
    }

    fn inversion_formulas(
        &self,
        py: Python<'_>,
        options: &Options,
    ) -> Result<Vec<(String, Polynomial, Polynomial)>> {
        let formulas = self.ask(
            py,
            options,
            implicitize::Parametrization::inversion_formulas,
        )?;
        let parts = formulas.into_iter();
        Ok(parts
            .map(|f| (f.parameter, f.numerator.into(), f.denominator.into()))
            .collect())
    }

    fn intersect(&self, py: Python<'_>, other: &Self, options: &Options) -> Result<String> {
        let other = Arc::clone(&other.0);
        json(&self.ask(py, options, move |shape, options| {
            shape.intersect(&other, options)
        })?)
    }

    /// SVG for a plane curve, and otherwise PNG.
    fn picture(&self, py: Python<'_>, size: u32, domain: Option<Vec<[f64; 2]>>) -> Result<Vec<u8>> {
        let shape = Arc::clone(&self.0);
        run(py, &None, move |watch| {
            let options = PlotOptions::new()
                .size(size, size)
                .progress(watch.callback());
            let options = set(options, PlotOptions::domain, domain.as_deref());
            if shape.coordinates().len() == 2 {
                Ok(plot::curve(&shape, &options)?.content.into_bytes())
            } else {
                Ok(plot::surface(&shape, &options)?.content)
            }
        })
    }
}
