//! Files of points and rays: a table with one on each line, a JSON list of lists, or a `.npy`
//! array.
//!
//! `cells` cuts a line into cells and `number` reads one. `header` tells the columns by their
//! names, and `table` puts these together.

mod cells;
mod header;
mod number;
mod table;

use ndarray::Array2;
use rayon::prelude::*;

use super::npy;
use crate::cad::query::Ray;
use crate::error::{Error, Result};
use crate::shape::Unit;
use crate::text;

impl Ray {
    /// Parses the contents of a file with one ray on each line: the origin, and then the direction.
    ///
    /// The file is laid out as for [`points_from_bytes`], with six numbers to a row. A header may
    /// name them `ox oy oz dx dy dz`, or in like words, in any order.
    ///
    /// # Errors
    /// If a line is malformed, has a number that is not finite, or has a zero direction. The
    /// message names the line.
    pub fn list_from_bytes(bytes: &[u8]) -> Result<Vec<Self>> {
        Self::list_from_bytes_in(bytes, None)
    }

    /// The same, with lengths that state their unit converted to `unit`, as for
    /// [`points_from_bytes_in`].
    ///
    /// # Errors
    /// Also if `unit` is unknown.
    pub fn list_from_bytes_in(bytes: &[u8], unit: Option<&str>) -> Result<Vec<Self>> {
        let mut rays = Vec::new();
        rows(bytes, RAY, unit, &mut |row| {
            rays.push(Self::new(
                [row[0], row[1], row[2]],
                [row[3], row[4], row[5]],
            )?);
            Ok(())
        })?;
        Ok(rays)
    }
}

/// Parses the contents of a file with one point on each line, into the rows of an array.
///
/// Numbers are separated by blanks, tabs, commas, semicolons or bars, and may stand in quotes or
/// brackets. Where something else separates them, a comma between two digits is a decimal mark.
/// Blank lines, comments after `#`, titles, labels and a column of row numbers are passed over. A
/// header that names `x`, `y` and `z` picks those columns, in any order and among any others. A
/// JSON list of lists and a NumPy `.npy` array of the shape `(n, dimension)` are read too.
///
/// Lengths may state their unit, if it is the same for all, and are given as they are written.
///
/// # Errors
/// If a line is malformed, or does not have `dimension` finite numbers. The message names the line.
pub fn points_from_bytes(bytes: &[u8], dimension: usize) -> Result<Array2<f64>> {
    points_from_bytes_in(bytes, dimension, None)
}

/// [`points_from_bytes`] for a model whose unit is `unit`. Lengths that state their own, in the
/// header or beside the number, are converted to it.
///
/// ```
/// let table = b"name, Y (in), X (in)\nprobe A, 1, 2";
/// let points = implicitize::points_from_bytes_in(table, 2, Some("mm"))?;
/// assert_eq!(points, implicitize::ndarray::array![[50.8, 25.4]]);
/// # Ok::<(), implicitize::Error>(())
/// ```
///
/// # Errors
/// Also if `unit` is unknown.
pub fn points_from_bytes_in(
    bytes: &[u8],
    dimension: usize,
    unit: Option<&str>,
) -> Result<Array2<f64>> {
    // A sound array needs no second copy. The rows of any other are read for the place of its fault.
    if dimension > 0 && bytes.starts_with(npy::MAGIC) {
        let numbers = npy::rows(bytes, dimension)?;
        if numbers.par_iter().all(|x| x.is_finite()) {
            return Array2::from_shape_vec((numbers.len() / dimension, dimension), numbers)
                .map_err(Error::input);
        }
    }
    let (mut coordinates, mut count) = (Vec::new(), 0);
    let kind = Kind {
        width: dimension,
        is_ray: false,
    };
    rows(bytes, kind, unit, &mut |row| {
        if !row.iter().all(|x| x.is_finite()) {
            return Err(Error::input(kind.need()));
        }
        coordinates.extend_from_slice(row);
        count += 1;
        Ok(())
    })?;
    Array2::from_shape_vec((count, dimension), coordinates).map_err(Error::input)
}

/// What a row stands for.
#[derive(Clone, Copy)]
struct Kind {
    /// The count of its numbers.
    width: usize,
    is_ray: bool,
}

const RAY: Kind = Kind {
    width: 6,
    is_ray: true,
};

impl Kind {
    fn need(self) -> String {
        if self.is_ray {
            "a ray needs 6 numbers, ox oy oz dx dy dz".into()
        } else {
            format!("a point needs {} finite numbers", self.width)
        }
    }
}

/// Takes the numbers of each row, in their usual order.
type Sink<'a> = &'a mut dyn FnMut(&[f64]) -> Result<()>;

fn rows(bytes: &[u8], kind: Kind, unit: Option<&str>, sink: Sink<'_>) -> Result<()> {
    let metres = unit.map(Unit::metres_in).transpose()?;
    if kind.width == 0 {
        return Err(Error::input("a point needs at least one coordinate"));
    }
    if bytes.starts_with(npy::MAGIC) {
        return listed(&npy::rows(bytes, kind.width)?, kind, sink);
    }
    let text = text::decode(bytes);
    // JSON may break its lines anywhere.
    if text.trim_start().starts_with('[')
        && let Ok(lists) = serde_json::from_str::<Vec<Vec<f64>>>(&text)
        && lists.iter().all(|list| list.len() == kind.width)
    {
        return listed(&lists.concat(), kind, sink);
    }
    table::read(&text, kind, metres, sink)
}

/// The rows of an array, which count from 0.
fn listed(numbers: &[f64], kind: Kind, sink: Sink<'_>) -> Result<()> {
    for (index, row) in numbers.chunks_exact(kind.width).enumerate() {
        sink(row).map_err(|error| error.at(format_args!("row {index}")))?;
    }
    Ok(())
}
