//! Bézier and NURBS curves and surfaces, and SVG path data.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray2, PyArray3, PyReadonlyArray1, PyReadonlyArray3};
use pyo3::prelude::*;

use crate::errors::{Failure, Result, json};
use crate::formulas::Parametrization;
use crate::options::Options;
use crate::table::{Flat, Rows, row_by_row};
use crate::work::run;

fn no_span(index: usize) -> Failure {
    Failure::Input(format!("there is no span {index}"))
}

#[pyclass(frozen, module = "implicitize._native")]
pub struct NurbsCurve(pub Arc<implicitize::NurbsCurve>);

impl From<implicitize::NurbsCurve> for NurbsCurve {
    fn from(curve: implicitize::NurbsCurve) -> Self {
        Self(Arc::new(curve))
    }
}

#[pymethods]
impl NurbsCurve {
    #[new]
    fn new(
        degree: usize,
        knots: Vec<f64>,
        points: Rows<'_>,
        weights: Option<PyReadonlyArray1<'_, f64>>,
    ) -> Result<Self> {
        let weights = weights.as_ref().map(|weights| weights.as_array());
        Ok(implicitize::NurbsCurve::new(degree, &knots, points.as_array(), weights)?.into())
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn knots(&self) -> Vec<f64> {
        self.0.knots().to_vec()
    }

    fn control_points<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.0.control_points().into_pyarray(py)
    }

    fn weights<'py>(&self, py: Python<'py>) -> Flat<'py> {
        self.0.weights().into_pyarray(py)
    }

    fn domain(&self) -> (f64, f64) {
        self.0.domain().into()
    }

    fn points<'py>(&self, parameters: Rows<'py>) -> Result<Flat<'py>> {
        row_by_row(parameters, |at| self.0.point(at[0]))
    }

    fn span_count(&self) -> usize {
        self.0.spans().len()
    }

    fn span(&self, py: Python<'_>, index: usize) -> Result<(Vec<(f64, f64)>, Parametrization)> {
        let curve = Arc::clone(&self.0);
        run(py, &None, move |_| {
            let (range, formulas) = curve.spans().nth(index).ok_or_else(|| no_span(index))??;
            Ok((vec![range.into()], formulas.into()))
        })
    }

    fn intersect(&self, py: Python<'_>, other: &Self, options: &Options) -> Result<String> {
        let [first, second] = [&self.0, &other.0].map(Arc::clone);
        json(&options.run(py, move |options| first.intersect_with(&second, options))?)
    }
}

#[pyclass(frozen, module = "implicitize._native")]
pub struct NurbsSurface(pub Arc<implicitize::NurbsSurface>);

impl From<implicitize::NurbsSurface> for NurbsSurface {
    fn from(surface: implicitize::NurbsSurface) -> Self {
        Self(Arc::new(surface))
    }
}

#[pymethods]
impl NurbsSurface {
    #[new]
    fn new(
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        points: PyReadonlyArray3<'_, f64>,
        weights: Option<Rows<'_>>,
    ) -> Result<Self> {
        let weights = weights.as_ref().map(|weights| weights.as_array());
        let knots = knots.each_ref().map(Vec::as_slice);
        Ok(implicitize::NurbsSurface::new(degrees, knots, points.as_array(), weights)?.into())
    }

    fn degrees(&self) -> (usize, usize) {
        self.0.degrees().into()
    }

    fn knots(&self) -> (Vec<f64>, Vec<f64>) {
        self.0.knots().map(<[f64]>::to_vec).into()
    }

    fn control_points<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray3<f64>> {
        self.0.control_points().into_pyarray(py)
    }

    fn weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.0.weights().into_pyarray(py)
    }

    fn domain(&self) -> ((f64, f64), (f64, f64)) {
        self.0.domain().map(Into::into).into()
    }

    fn points<'py>(&self, parameters: Rows<'py>) -> Result<Flat<'py>> {
        row_by_row(parameters, |at| self.0.point(at[0], at[1]))
    }

    fn span_count(&self) -> usize {
        self.0.spans().len()
    }

    fn span(&self, py: Python<'_>, index: usize) -> Result<(Vec<(f64, f64)>, Parametrization)> {
        let surface = Arc::clone(&self.0);
        run(py, &None, move |_| {
            let (ranges, formulas) = surface.spans().nth(index).ok_or_else(|| no_span(index))??;
            Ok((ranges.map(Into::into).into(), formulas.into()))
        })
    }
}

#[pyclass(frozen, module = "implicitize._native")]
pub struct PathData(Arc<implicitize::PathData>);

#[pymethods]
impl PathData {
    #[new]
    fn new(text: &str) -> Result<Self> {
        Ok(Self(Arc::new(text.parse()?)))
    }

    #[staticmethod]
    fn is_path(text: &str) -> bool {
        implicitize::PathData::is_path(text)
    }

    fn intersect(&self, py: Python<'_>, other: &Self, options: &Options) -> Result<String> {
        let [first, second] = [&self.0, &other.0].map(Arc::clone);
        json(&options.run(py, move |options| first.intersect(&second, options))?)
    }

    fn intersect_formulas(
        &self,
        py: Python<'_>,
        curve: &Parametrization,
        options: &Options,
    ) -> Result<String> {
        let (path, curve) = (Arc::clone(&self.0), Arc::clone(&curve.0));
        json(&options.run(py, move |options| path.intersect_formulas(&curve, options))?)
    }
}
