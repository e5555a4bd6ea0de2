//! Rational B-spline curves (126) and surfaces (128).

use super::fields::Fields;
use crate::cad::read::curves::cut;
use crate::error::{Error, Result};
use crate::shape::{Knots, Spline};

/// Reads a spline with one or two directions, cut to its stated range of parameters.
pub(super) fn spline(fields: &mut Fields, directions: usize) -> Result<Spline> {
    let (mut counts, mut degrees) = ([1; 2], [0; 2]);
    for count in &mut counts[..directions] {
        *count = fields.count()?.saturating_add(1);
    }
    for degree in &mut degrees[..directions] {
        *degree = fields.count()?;
    }
    // Four flags of a curve or five of a surface: closed, polynomial and the like. The data tell the same.
    fields.skip(3 + directions);
    let total = counts[0].saturating_mul(counts[1]);
    if total > fields.left() / 4 || degrees.iter().any(|&degree| degree > fields.left()) {
        return Err(Error::input(format!(
            "{} parameters are too few for {total} control points of degree {}",
            fields.left(),
            degrees[0].max(degrees[1])
        )));
    }
    let mut knots = [Knots::bezier(0), Knots::bezier(0)];
    for axis in 0..directions {
        knots[axis] = Knots::new(
            degrees[axis],
            fields.list(counts[axis] + degrees[axis] + 1)?,
        );
    }
    let mut points = vec![[0.0; 4]; total];
    // In the file, the first index runs fastest.
    for (index, weight) in fields.list(total)?.into_iter().enumerate() {
        points[index % counts[0] * counts[1] + index / counts[0]] =
            fields.vector()?.push(weight).into();
    }
    let mut spline = Spline::new(knots, counts, points)?;
    for knots in &mut spline.knots[..directions] {
        // Some exporters leave the range out, or write zeros.
        let range = if fields.left() == 0 {
            [0.0; 2]
        } else {
            fields.numbers()?
        };
        if range != [0.0; 2] {
            cut(knots, range)?;
        }
    }
    Ok(spline)
}
