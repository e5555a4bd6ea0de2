//! The library's errors as the exceptions of `implicitize._errors`.

use std::error::Error as _;

use implicitize::Error;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// What a call here can fail with. It needs no interpreter until it is raised.
pub enum Failure {
    Library(Error),
    /// Wrong input that this layer noticed.
    Input(String),
    Python(PyErr),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

fn exception<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let io = error
        .source()
        .and_then(|source| source.downcast_ref::<std::io::Error>());
    let arguments = (
        format!("{:?}", error.kind()),
        error.message(),
        error.remedy().map(|remedy| format!("{remedy:?}")),
        error.file().map(std::path::Path::as_os_str),
        error.line(),
        error.column(),
        io.and_then(std::io::Error::raw_os_error),
    );
    py.import("implicitize._errors")?
        .call_method1("exception", arguments)
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| {
            let made = match failure {
                Failure::Library(error) => exception(py, &error),
                Failure::Input(message) => py
                    .import("implicitize._errors")
                    .and_then(|errors| errors.call_method1("InputError", (message,))),
                Failure::Python(error) => return error,
            };
            made.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

/// A report as JSON.
pub fn json(report: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(report).map_err(|error| PyRuntimeError::new_err(error.to_string()).into())
}

/// The value that a keyword argument names.
pub fn choice<T: Copy>(argument: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    match choices
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
    {
        Some(&(_, value)) => Ok(value),
        None => {
            let names: Vec<_> = choices
                .iter()
                .map(|(known, _)| format!("'{known}'"))
                .collect();
            let names = names.join(", ");
            Err(Failure::Input(format!(
                "{argument} must be one of {names}, not '{name}'"
            )))
        }
    }
}
