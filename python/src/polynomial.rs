//! Polynomials with either kind of coefficient.

use std::sync::Arc;

use implicitize::LocalEquation;
use implicitize::num_bigint::BigInt;
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::{Failure, Result, json};
use crate::options::Options;
use crate::table::{Flat, Rows, in_runs};
use crate::work::{run, run_borrowing};

/// A run of points times the number of terms. So many take some hundredths of a second.
const TERMS_PER_RUN: usize = 1 << 20;

enum Kind {
    Float(implicitize::Polynomial),
    Exact(implicitize::Polynomial<BigInt>),
}

/// The same expression for both kinds.
macro_rules! either {
    ($kind:expr, $p:ident => $body:expr) => {
        match &*$kind {
            Kind::Float($p) => $body,
            Kind::Exact($p) => $body,
        }
    };
}

#[pyclass(frozen, module = "implicitize._native")]
pub struct Polynomial(Arc<Kind>);

impl From<implicitize::Polynomial> for Polynomial {
    fn from(polynomial: implicitize::Polynomial) -> Self {
        Self(Arc::new(Kind::Float(polynomial)))
    }
}

impl From<implicitize::Polynomial<BigInt>> for Polynomial {
    fn from(polynomial: implicitize::Polynomial<BigInt>) -> Self {
        Self(Arc::new(Kind::Exact(polynomial)))
    }
}

/// The polynomial of an equation, its method, and its accuracy as JSON.
pub type Found = (Polynomial, String, String);

pub fn found<C>(equation: implicitize::Equation<C>) -> Result<Found>
where
    Polynomial: From<implicitize::Polynomial<C>>,
{
    let (method, accuracy) = (equation.method().to_string(), json(equation.accuracy())?);
    Ok((equation.into_polynomial().into(), method, accuracy))
}

/// The polynomial of an equation in a local frame, and the whole of that as JSON.
pub fn local<C>(equation: &LocalEquation<C>) -> Result<(Polynomial, String)>
where
    C: Clone,
    LocalEquation<C>: serde::Serialize,
    Polynomial: From<implicitize::Polynomial<C>>,
{
    Ok((equation.polynomial().clone().into(), json(equation)?))
}

impl Polynomial {
    fn float(&self) -> Result<&implicitize::Polynomial> {
        match &*self.0 {
            Kind::Float(polynomial) => Ok(polynomial),
            Kind::Exact(_) => Err(Failure::Input(
                "this needs floating-point coefficients".into(),
            )),
        }
    }
}

#[pymethods]
impl Polynomial {
    #[staticmethod]
    fn from_integers(variables: Vec<String>, terms: Vec<(Vec<u32>, BigInt)>) -> Result<Self> {
        Ok(implicitize::Polynomial::new(variables, terms)?.into())
    }

    #[staticmethod]
    fn from_floats(variables: Vec<String>, terms: Vec<(Vec<u32>, f64)>) -> Result<Self> {
        Ok(implicitize::Polynomial::new(variables, terms)?.into())
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String, exact: bool) -> Result<Self> {
        run(py, &None, move |_| {
            if exact {
                Ok(text.parse::<implicitize::Polynomial<BigInt>>()?.into())
            } else {
                Ok(text.parse::<implicitize::Polynomial>()?.into())
            }
        })
    }

    #[staticmethod]
    fn from_json(text: &str, exact: bool) -> Result<Self> {
        let read = if exact {
            serde_json::from_str::<implicitize::Polynomial<BigInt>>(text).map(Self::from)
        } else {
            serde_json::from_str::<implicitize::Polynomial>(text).map(Self::from)
        };
        read.map_err(|error| Failure::Input(format!("not a saved equation: {error}")))
    }

    fn is_exact(&self) -> bool {
        matches!(*self.0, Kind::Exact(_))
    }

    fn variables(&self) -> Vec<String> {
        either!(self.0, p => p.variables().to_vec())
    }

    fn degree(&self) -> u32 {
        either!(self.0, p => p.degree())
    }

    fn terms(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        either!(self.0, p => p.terms().collect::<Vec<_>>().into_py_any(py))
    }

    fn text(&self) -> String {
        either!(self.0, p => p.to_string())
    }

    fn latex(&self) -> String {
        either!(self.0, p => p.to_latex())
    }

    fn to_json(&self) -> Result<String> {
        either!(self.0, p => json(p))
    }

    fn to_float(&self) -> Result<Self> {
        match &*self.0 {
            Kind::Float(polynomial) => Ok(polynomial.clone().into()),
            Kind::Exact(polynomial) => Ok(polynomial.to_float()?.into()),
        }
    }

    /// The values, or the rows of the gradients.
    fn evaluate<'py>(&self, points: Rows<'py>, gradients: bool) -> Result<Flat<'py>> {
        let (py, points, polynomial) = (points.py(), points.as_array(), self.float()?);
        let length = (TERMS_PER_RUN / (polynomial.terms().len() + 1)).max(1);
        let mut answers = Vec::new();
        run_borrowing(py, &None, |watch| {
            in_runs(points, length, watch, |_, run| {
                if gradients {
                    answers.extend(polynomial.gradients(run)?);
                } else {
                    answers.extend(polynomial.values(run)?);
                }
                Ok(())
            })
        })?;
        Ok(answers.into_pyarray(py))
    }

    fn parametrize(&self, py: Python<'_>, options: &Options) -> Result<String> {
        let kind = Arc::clone(&self.0);
        json(&options.run(
            py,
            move |options| either!(kind, p => p.parametrize(options)),
        )?)
    }
}
