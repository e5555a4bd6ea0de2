//! `implicitize intersect --curve`.

use std::io::Write;

use implicitize::{Contact, Crossings, Intersections, Parametrization, PathData, Problem};
use serde::Serialize;

use crate::formulas::{FormulaText, Posing, parametrization, unshielded};
use crate::session::{Failure, Session};

enum Shape {
    Path(PathData),
    /// With the problem that has their ranges.
    Formulas(Box<Parametrization>, Box<Problem>),
}

impl Shape {
    fn read(arguments: &[String], place: &str, session: &Session) -> Result<Self, Failure> {
        let failure = |error| Failure::from(error).at(place);
        match arguments {
            [text] if PathData::is_path(text) => {
                Ok(Self::Path(unshielded(text).parse().map_err(failure)?))
            }
            [text] if std::path::Path::new(text).is_file() => Err(Failure::input(format!(
                "{text} is a file, and --curve goes with formulas or SVG path data"
            ))),
            _ => {
                let text = FormulaText {
                    formulas: arguments.to_vec(),
                    file: None,
                    constants: Vec::new(),
                };
                let problem = text.problem(&Posing::default(), session);
                let problem = problem.map_err(|failure| failure.at(place))?;
                let formulas = parametrization(&problem, place)?.clone();
                Ok(Self::Formulas(Box::new(formulas), Box::new(problem)))
            }
        }
    }

    fn parameters(&self) -> Vec<String> {
        match self {
            Self::Path(_) => vec!["t".into()],
            Self::Formulas(formulas, _) => formulas.parameters().to_vec(),
        }
    }

    fn within_ranges(&self, parameters: &[f64]) -> Option<Vec<f64>> {
        match self {
            Self::Path(_) => Some(parameters.to_vec()),
            Self::Formulas(_, problem) => problem.within_ranges(parameters),
        }
    }
}

#[derive(Serialize)]
struct Point {
    point: Vec<f64>,
    parameter: f64,
    other_parameters: Vec<f64>,
    contact: Contact,
}

#[derive(Serialize)]
struct Stretch {
    range: [f64; 2],
    other_range: [f64; 2],
}

#[derive(Serialize)]
struct Answer {
    points: Vec<Point>,
    overlap: bool,
    /// Only two paths have ranges.
    overlaps: Vec<Stretch>,
}

impl From<Crossings> for Answer {
    fn from(found: Crossings) -> Self {
        let points = found.points.iter().map(|crossing| Point {
            point: crossing.point.into(),
            parameter: crossing.parameters[0],
            other_parameters: vec![crossing.parameters[1]],
            contact: crossing.contact,
        });
        let overlaps = found.overlaps.iter().map(|overlap| Stretch {
            range: overlap.ranges[0],
            other_range: overlap.ranges[1],
        });
        Self {
            points: points.collect(),
            overlap: !found.overlaps.is_empty(),
            overlaps: overlaps.collect(),
        }
    }
}

impl From<Intersections> for Answer {
    fn from(found: Intersections) -> Self {
        let points = found.points.into_iter().map(|hit| Point {
            point: hit.point,
            parameter: hit.parameter,
            other_parameters: hit.other_parameters,
            contact: hit.contact,
        });
        Self {
            points: points.collect(),
            overlap: found.overlap,
            overlaps: Vec::new(),
        }
    }
}

impl Answer {
    /// The answer for two plane curves, with their roles exchanged.
    fn exchanged(mut self) -> Self {
        for point in &mut self.points {
            std::mem::swap(&mut point.parameter, &mut point.other_parameters[0]);
        }
        self
    }

    /// Only the points within the ranges that came with formulas, in the order of the curve.
    fn within_ranges(mut self, curve: &Shape, shape: &Shape) -> Self {
        let within = |point: Point| {
            Some(Point {
                parameter: curve.within_ranges(&[point.parameter])?[0],
                other_parameters: shape.within_ranges(&point.other_parameters)?,
                ..point
            })
        };
        self.points = self.points.into_iter().filter_map(within).collect();
        self.points
            .sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
        self
    }

    fn describe(&self, names: [Vec<String>; 2], out: &mut dyn Write) -> std::io::Result<()> {
        for point in &self.points {
            let coordinates: Vec<_> = point.point.iter().map(|x| format!("{x:?}")).collect();
            let others = names[1].iter().zip(&point.other_parameters);
            let others: Vec<_> = others.map(|(name, t)| format!("{name} = {t:?}")).collect();
            writeln!(
                out,
                "({}): {}, at {} = {:?} on the curve and {} on the shape",
                coordinates.join(", "),
                format!("{:?}", point.contact).to_lowercase(),
                names[0][0],
                point.parameter,
                others.join(", ")
            )?;
        }
        for Stretch { range, other_range } in &self.overlaps {
            writeln!(
                out,
                "overlap: t from {:?} to {:?} on the curve, and from {:?} to {:?} on the shape",
                range[0], range[1], other_range[0], other_range[1]
            )?;
        }
        if self.overlap && self.overlaps.is_empty() {
            writeln!(
                out,
                "overlap: along a stretch, both satisfy the same equation"
            )?;
        } else if !self.overlap && self.points.is_empty() {
            writeln!(out, "no intersection")?;
        }
        Ok(())
    }
}

pub fn run(curve: &str, shape: &[String], session: &Session) -> Result<(), Failure> {
    let curve = Shape::read(&[curve.into()], "--curve", session)?;
    let shape = Shape::read(shape, "the shape", session)?;
    let options = &session.options();
    let answer: Answer = match (&curve, &shape) {
        (Shape::Path(a), Shape::Path(b)) => a.intersect(b, options)?.into(),
        (Shape::Path(a), Shape::Formulas(b, _)) => a.intersect_formulas(b, options)?.into(),
        (Shape::Formulas(a, _), Shape::Path(b)) => {
            Answer::from(b.intersect_formulas(a, options)?).exchanged()
        }
        (Shape::Formulas(a, _), Shape::Formulas(b, _)) => a.intersect(b, options)?.into(),
    };
    let answer = answer.within_ranges(&curve, &shape);
    session.print(&answer, |out| {
        answer.describe([curve.parameters(), shape.parameters()], out)
    })
}
