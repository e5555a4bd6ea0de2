//! Files of rays: `ox oy oz dx dy dz` on each line.

use super::text;
use crate::error::{Error, Result};
use crate::query::Ray;

impl Ray {
    /// Parses the contents of a file with one ray on each line: the origin, and then the direction.
    ///
    /// Numbers are separated by spaces, tabs, commas or semicolons, and may be quoted. Blank lines, comments
    /// after `#`, and header rows without numbers before the first ray are passed over.
    ///
    /// # Errors
    /// If a line is malformed, has a number that is not finite, or has a zero direction. The message names
    /// the line.
    pub fn list_from_bytes(bytes: &[u8]) -> Result<Vec<Self>> {
        let mut rays = Vec::new();
        for (number, line) in (1..).zip(text::decode(bytes).lines()) {
            let data = line.split_once('#').map_or(line, |(data, _)| data);
            let fields = data
                .split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
                .filter(|field| !field.is_empty());
            let is_blank = fields.clone().next().is_none();
            if !(is_blank || rays.is_empty() && fields.clone().all(|field| parse(field).is_err())) {
                rays.push(ray(fields).map_err(|error| error.at(format!("line {number}")))?);
            }
        }
        Ok(rays)
    }
}

fn parse(field: &str) -> Result<f64> {
    let value = field.parse().or_else(|_| field.replace('−', "-").parse());
    value.map_err(|_| Error::input(format!("{:?} is not a number", field.chars().take(40).collect::<String>())))
}

fn ray<'a>(fields: impl Iterator<Item = &'a str>) -> Result<Ray> {
    match fields.map(parse).collect::<Result<smallvec::SmallVec<[f64; 6]>>>()?[..] {
        [x, y, z, dx, dy, dz] => Ray::new([x, y, z], [dx, dy, dz]),
        ref numbers => Err(Error::input(format!(
            "a ray needs 6 numbers with decimal points, ox oy oz dx dy dz, not {}",
            numbers.len()
        ))),
    }
}
