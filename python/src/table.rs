//! Arrays on their way in and out.

use implicitize::Ray;
use implicitize::ndarray::{ArrayView2, Axis};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::work::{Callback, Watch, run_borrowing};

/// Each thread gets this many points or rays between two chances to cancel: some hundredths of a
/// second.
pub const RUN: usize = 1 << 13;

/// The same for formulas, whose points may cost much more.
const SHORT_RUN: usize = 1 << 10;

/// One row for each point or ray.
pub type Rows<'py> = PyReadonlyArray2<'py, f64>;

pub type Flat<'py, T = f64> = Bound<'py, PyArray1<T>>;

/// Answers with several fields. Each adds a row to both lists, which Python cuts into columns.
#[derive(Default)]
pub struct Table {
    reals: Vec<f64>,
    integers: Vec<i64>,
}

impl Table {
    pub fn push(&mut self, reals: &[&[f64]], integers: &[u64]) {
        self.reals.extend(reals.iter().copied().flatten());
        self.integers
            .extend(integers.iter().map(|&integer| integer as i64));
    }

    pub fn into_arrays(self, py: Python<'_>) -> (Flat<'_>, Flat<'_, i64>) {
        (self.reals.into_pyarray(py), self.integers.into_pyarray(py))
    }
}

/// Fails if a row is not finite. `first` is the number of the first row.
fn check_finite(rows: ArrayView2<'_, f64>, first: usize) -> Result<()> {
    if rows.fold(true, |is_finite, x| is_finite & x.is_finite()) {
        return Ok(());
    }
    let row = first + rows.iter().take_while(|x| x.is_finite()).count() / rows.ncols();
    Err(Failure::Input(format!(
        "the point or ray in row {row} is not finite"
    )))
}

/// Gives `work` runs of `length` finite rows, each with the number of its first. This lets a call
/// of the library that has no progress callback be cancelled.
pub fn in_runs(
    rows: ArrayView2<'_, f64>,
    length: usize,
    watch: &Watch,
    mut work: impl FnMut(usize, ArrayView2<'_, f64>) -> Result<()>,
) -> Result<()> {
    for (index, run) in rows.axis_chunks_iter(Axis(0), length).enumerate() {
        watch.report("points", index * length, rows.nrows())?;
        check_finite(run, index * length)?;
        work(index * length, run)?;
    }
    Ok(())
}

/// A run that gives each thread this many rows.
pub fn for_each_thread(rows: usize) -> usize {
    rows * rayon::current_num_threads()
}

/// Rays from rows of an origin and a direction. `first` is the number of the first row.
fn rays(rows: ArrayView2<'_, f64>, first: usize) -> Result<Vec<Ray>> {
    let ray = |index: usize| {
        let [origin, direction] = [0, 3].map(|start| [0, 1, 2].map(|k| rows[(index, start + k)]));
        Ray::new(origin, direction)
            .map_err(|error| Failure::Input(format!("the ray in row {}: {error}", first + index)))
    };
    (0..rows.nrows()).map(ray).collect()
}

/// A table of the hits of each ray. `hits` answers a run of rays, and `add` writes a hit of a
/// numbered ray.
pub fn cast<'py, H, Hits: IntoIterator<Item = H>>(
    rows: Rows<'py>,
    progress: &Callback,
    hits: impl Fn(&[Ray]) -> implicitize::Result<Vec<Hits>> + Sync,
    add: impl Fn(&mut Table, u64, H) + Sync,
) -> Result<(Flat<'py>, Flat<'py, i64>)> {
    let (py, rows, mut table) = (rows.py(), rows.as_array(), Table::default());
    run_borrowing(py, progress, |watch| {
        in_runs(rows, for_each_thread(RUN), watch, |start, run| {
            for (ray, own) in (start as u64..).zip(hits(&rays(run, start)?)?) {
                own.into_iter().for_each(|hit| add(&mut table, ray, hit));
            }
            Ok(())
        })
    })?;
    Ok(table.into_arrays(py))
}

/// The numbers that `answer` gives for each row, one after another.
pub fn row_by_row<'py, A: IntoIterator<Item = f64>>(
    rows: Rows<'py>,
    answer: impl Fn(&[f64]) -> implicitize::Result<A> + Sync,
) -> Result<Flat<'py>> {
    let (py, rows, mut answers) = (rows.py(), rows.as_array(), Vec::new());
    run_borrowing(py, &None, |watch| {
        in_runs(rows, SHORT_RUN, watch, |_, run| {
            for row in run.rows() {
                let row = row
                    .as_slice()
                    .ok_or_else(|| Failure::Input("rows must be in C order".into()))?;
                answers.extend(answer(row)?);
            }
            Ok(())
        })
    })?;
    Ok(answers.into_pyarray(py))
}
