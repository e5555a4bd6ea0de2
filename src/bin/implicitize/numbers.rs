//! Numbers, points and ranges as the values of options.

use implicitize::Parametrization;

use crate::session::Failure;

/// A finite number, which may be a formula without parameters such as `2pi` or `3/5`.
pub fn number(text: &str) -> Result<f64, String> {
    let formula = || match text
        .parse::<Parametrization>()
        .and_then(|shape| shape.point(&[]))
        .as_deref()
    {
        Ok(&[value]) => Some(value),
        _ => None,
    };
    let value = text
        .trim()
        .parse()
        .ok()
        .or_else(formula)
        .filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("'{}' is not a finite number", text.trim()))
}

/// Coordinates, separated by commas.
#[derive(Clone)]
pub struct Point(pub Vec<f64>);

pub fn point(text: &str) -> Result<Point, String> {
    text.split(',')
        .map(number)
        .collect::<Result<_, _>>()
        .map(Point)
}

/// The range of one parameter, which it may name.
#[derive(Clone)]
pub struct Range {
    name: Option<String>,
    ends: [f64; 2],
}

pub fn ends(text: &str) -> Result<[f64; 2], String> {
    let (low, high) = text
        .split_once("..")
        .or(text.split_once(':'))
        .ok_or("a range is two numbers, such as 0:1")?;
    let [low, high] = [number(low)?, number(high)?];
    if low < high && (high - low).is_finite() {
        Ok([low, high])
    } else {
        Err("a range is two rising numbers".into())
    }
}

pub fn range(text: &str) -> Result<Range, String> {
    let (name, text) = text.split_once('=').map_or((None, text), |(name, rest)| {
        (Some(name.trim().into()), rest)
    });
    Ok(Range {
        name,
        ends: ends(text)?,
    })
}

/// The ranges in the order of the shape's parameters. Those without names are taken to be in that order.
pub fn domain(ranges: &[Range], shape: &Parametrization) -> Result<Vec<[f64; 2]>, Failure> {
    domain_of(ranges, shape.parameters())
}

/// The same in the order of some names.
pub fn domain_of(ranges: &[Range], names: &[String]) -> Result<Vec<[f64; 2]>, Failure> {
    if ranges.iter().all(|range| range.name.is_none()) {
        return Ok(ranges.iter().map(|range| range.ends).collect());
    }
    let of = |name: &String| {
        ranges
            .iter()
            .find(|range| range.name.as_ref() == Some(name))
            .map(|range| range.ends)
    };
    let found = names
        .iter()
        .map(of)
        .collect::<Option<Vec<_>>>()
        .filter(|found| found.len() == ranges.len());
    found.ok_or_else(|| {
        Failure::input(format!(
            "--domain needs one named range for each of {}",
            names.join(", ")
        ))
    })
}
