//! The options of the calls on formulas.

use implicitize::{Columns, Elimination, Method, Sampling};
use pyo3::prelude::*;

use crate::errors::{Result, choice};
use crate::work::{self, Callback};

const SAMPLINGS: [(&str, Sampling); 4] = [
    ("automatic", Sampling::Automatic),
    ("unitary", Sampling::Unitary),
    ("roots-of-unity", Sampling::RootsOfUnity),
    ("integers", Sampling::Integers),
];

const ELIMINATIONS: [(&str, Elimination); 3] = [
    ("conversion", Elimination::Conversion),
    ("block", Elimination::Block),
    ("lexicographic", Elimination::Lexicographic),
];

#[pyclass(frozen, module = "implicitize._native")]
pub struct Options {
    inner: implicitize::Options,
    progress: Callback,
}

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (
        *, method=None, monomials=None, polytope=None, sampling=None, row_ratio=None,
        equilibrate=None, refine=None, full_spectrum=None, elimination=None, max_monomials=None,
        domain=None, tolerance=None, seed=0, progress=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
    fn new(
        method: Option<&str>,
        monomials: Option<Vec<Vec<u32>>>,
        polytope: Option<f64>,
        sampling: Option<&str>,
        row_ratio: Option<f64>,
        equilibrate: Option<bool>,
        refine: Option<bool>,
        full_spectrum: Option<bool>,
        elimination: Option<&str>,
        max_monomials: Option<usize>,
        domain: Option<Vec<[f64; 2]>>,
        tolerance: Option<f64>,
        seed: u64,
        progress: Callback,
    ) -> Result<Self> {
        use implicitize::Options as Inner;
        let method = method.map(str::parse::<Method>).transpose()?;
        let sampling = sampling.map(|name| choice("sampling", name, &SAMPLINGS));
        let elimination = elimination.map(|name| choice("elimination", name, &ELIMINATIONS));
        let columns = monomials
            .map(Columns::Given)
            .or(polytope.map(Columns::Polytope));

        let mut inner = Inner::new().seed(seed);
        inner = set(inner, Inner::method, method);
        inner = set(inner, Inner::columns, columns);
        inner = set(inner, Inner::sampling, sampling.transpose()?);
        inner = set(inner, Inner::row_ratio, row_ratio);
        inner = set(inner, Inner::equilibrate, equilibrate);
        inner = set(inner, Inner::refine, refine);
        inner = set(inner, Inner::full_spectrum, full_spectrum);
        inner = set(inner, Inner::elimination, elimination.transpose()?);
        inner = set(inner, Inner::max_monomials, max_monomials);
        inner = set(inner, Inner::domain, domain.as_deref());
        inner = set(inner, Inner::tolerance, tolerance);
        Ok(Self { inner, progress })
    }
}

/// Applies a setter if there is a value, so that the defaults stay the library's.
pub fn set<O, T>(options: O, setter: impl FnOnce(O, T) -> O, value: Option<T>) -> O {
    match value {
        Some(value) => setter(options, value),
        None => options,
    }
}

impl Options {
    /// [`work::run`] for a call of the library that takes options.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&implicitize::Options) -> implicitize::Result<T> + Send + 'static,
    ) -> Result<T> {
        let options = self.inner.clone();
        work::run(py, &self.progress, move |watch| {
            Ok(call(&options.progress(watch.callback()))?)
        })
    }
}
