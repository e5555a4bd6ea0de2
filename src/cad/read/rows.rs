//! Files of rays and points: one row of numbers on each line, or a `.npy` array.

use std::borrow::Cow;

use ndarray::Array2;
use smallvec::SmallVec;

use super::npy;
use crate::cad::query::Ray;
use crate::error::{Error, Result};
use crate::text;

impl Ray {
    /// Parses the contents of a file with one ray on each line: the origin, and then the direction.
    ///
    /// Numbers are separated by spaces, tabs, commas or semicolons, and may be quoted. Where something else
    /// separates them, a comma between two digits is a decimal mark. Blank lines, comments after `#`, and header
    /// rows without numbers before the first ray are passed over. A header of `ox oy oz dx dy dz` in another
    /// order gives the order of the columns. A NumPy `.npy` array of the shape `(n, 6)` is read too.
    ///
    /// # Errors
    /// If a line is malformed, has a number that is not finite, or has a zero direction. The message names
    /// the line.
    pub fn list_from_bytes(bytes: &[u8]) -> Result<Vec<Self>> {
        rows(
            bytes,
            &["ox", "oy", "oz", "dx", "dy", "dz"],
            |numbers| match *numbers {
                [x, y, z, dx, dy, dz] => Self::new([x, y, z], [dx, dy, dz]),
                _ => Err(Error::input(format!(
                    "a ray needs 6 numbers, ox oy oz dx dy dz, not {}",
                    numbers.len()
                ))),
            },
        )
    }
}

/// Parses the contents of a file with one point on each line, into the rows of an array. The file is laid out as
/// for [`Ray::list_from_bytes`], and a header may order `x y z`.
///
/// # Errors
/// If a line is malformed, or does not have `dimension` finite numbers. The message names the line.
pub fn points_from_bytes(bytes: &[u8], dimension: usize) -> Result<Array2<f64>> {
    let mut coordinates = Vec::new();
    let count = rows(bytes, &["x", "y", "z"][..dimension.min(3)], |numbers| {
        if numbers.len() != dimension || !numbers.iter().all(|x| x.is_finite()) {
            return Err(Error::input(format!(
                "a point needs {dimension} finite numbers"
            )));
        }
        coordinates.extend_from_slice(numbers);
        Ok(())
    })?
    .len();
    Array2::from_shape_vec((count, dimension), coordinates).map_err(Error::input)
}

type Row = SmallVec<[f64; 6]>;

/// Gives `read` each row, in the order of `names` if a header has just those.
fn rows<T>(
    bytes: &[u8],
    names: &[&str],
    mut read: impl FnMut(&[f64]) -> Result<T>,
) -> Result<Vec<T>> {
    if bytes.starts_with(npy::MAGIC) {
        let numbers = npy::rows(bytes, names.len())?;
        let rows = numbers.chunks_exact(names.len().max(1)).enumerate();
        return rows
            .map(|(index, row)| read(row).map_err(|error| error.at(format_args!("row {index}"))))
            .collect();
    }
    let (mut found, mut order) = (Vec::new(), None::<Vec<usize>>);
    for (number, line) in (1..).zip(text::decode(bytes).lines()) {
        let data = with_decimal_points(without_comment(line));
        let fields = data
            .split(|c| c == ',' || is_separator(c))
            .filter(|field| !field.is_empty());
        if fields.clone().next().is_none() {
            continue;
        }
        if found.is_empty()
            && fields
                .clone()
                .all(|field| parse(field).is_err() && !field.starts_with('#'))
        {
            let place = |name: &&str| {
                fields
                    .clone()
                    .position(|field| field.eq_ignore_ascii_case(name))
            };
            order = names
                .iter()
                .map(place)
                .collect::<Option<_>>()
                .filter(|_| fields.count() == names.len());
            continue;
        }
        let row = fields
            .map(parse)
            .collect::<Result<Row>>()
            .and_then(|numbers| match &order {
                Some(order) if order.len() == numbers.len() => {
                    read(&order.iter().map(|&at| numbers[at]).collect::<Row>())
                }
                _ => read(&numbers),
            });
        found.push(row.map_err(|error| error.at_line(number))?);
    }
    Ok(found)
}

/// A spreadsheet's error is no comment: passing over its row would renumber all that follow.
fn without_comment(line: &str) -> &str {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
    let comment = line
        .split_once('#')
        .filter(|(_, rest)| !ERRORS.iter().any(|error| rest.starts_with(error)));
    comment.map_or(line, |(data, _)| data)
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ';' | '"')
}

/// Replaces the commas if the line has several fields without them, and each comma can be a decimal mark.
fn with_decimal_points(line: &str) -> Cow<'_, str> {
    let fields = line.split(is_separator).filter(|field| !field.is_empty());
    let is_number = |field: &str| {
        field.split_once(',').is_none_or(|(whole, decimals)| {
            whole.ends_with(|c: char| c.is_ascii_digit())
                && decimals.starts_with(|c: char| c.is_ascii_digit())
                && !(decimals.contains(',') || field.contains('.'))
        })
    };
    if line.contains(',') && fields.clone().all(is_number) && fields.count() > 1 {
        line.replace(',', ".").into()
    } else {
        line.into()
    }
}

fn parse(field: &str) -> Result<f64> {
    let value = field.parse().or_else(|_| field.replace('−', "-").parse());
    value.map_err(|_| {
        Error::input(format!(
            "{:?} is not a number",
            field.chars().take(40).collect::<String>()
        ))
    })
}
