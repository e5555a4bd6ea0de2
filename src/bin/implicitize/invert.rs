//! `implicitize invert`.

use implicitize::{ApproximationOptions, Preimages};
use serde_json::{Map, Value, json};

use crate::files::read_model;
use crate::formulas::{Formulas, or_model};
use crate::model::chosen_shape;
use crate::numbers::{Point, number, point};
use crate::session::{Failure, Session};

/// The default tolerance, beside the size of the point or the model. It accepts a point typed to ten digits.
const RELATIVE_TOLERANCE: f64 = 1e-9;

/// A point that misses the shape is looked for again within this share of the same size. That is
/// wide enough for a point typed to two digits.
const NEARBY: f64 = 0.1;

#[derive(clap::Args)]
#[command(mut_arg("formulas", or_model))]
#[command(mut_arg("max_monomials", |limit| limit.conflicts_with("point").help("With --formula, refuse more work than an equation with this many monomials takes [default: 250000]")))]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
    /// The point: X,Y or X,Y,Z
    #[arg(long, value_name = "X,Y[,Z]", value_parser = point, required_unless_present = "formula")]
    point: Option<Point>,
    /// How far from the shape the point may be [default: 1e-9 of the model's size, or of 1 + the point's]
    #[arg(long, value_name = "T")]
    tolerance: Option<String>,
    /// The shape of the model [default: its only one]
    #[arg(long, value_name = "N", conflicts_with_all = ["file", "constants"])]
    id: Option<u64>,
    /// Print each parameter as a rational function of the coordinates
    #[arg(long, conflicts_with_all = ["point", "tolerance", "id"])]
    formula: bool,
}

struct Answer {
    names: Vec<String>,
    found: Preimages,
    tolerance: f64,
    /// If there is no preimage: the distance to the nearest point that was found, and its
    /// parameters.
    nearest: Option<(f64, Vec<f64>)>,
}

/// The nearest of the candidates to `point`, and its distance.
fn nearest(
    point: &[f64],
    candidates: Preimages,
    at: impl Fn(&[f64]) -> Option<Vec<f64>>,
) -> Option<(f64, Vec<f64>)> {
    let measured = candidates.parameters.into_iter().filter_map(|parameters| {
        let offsets = at(&parameters)?.into_iter().zip(point).map(|(a, b)| a - b);
        Some((offsets.fold(0.0, f64::hypot), parameters))
    });
    measured.min_by(|a, b| a.0.total_cmp(&b.0))
}

fn on_formulas(arguments: &Arguments, point: &[f64], session: &Session) -> Result<Answer, Failure> {
    let shape = arguments.formulas.read(session)?;
    let tolerance = match &arguments.tolerance {
        Some(text) => number(text).map_err(|message| Failure::input(message).at("--tolerance"))?,
        None => {
            RELATIVE_TOLERANCE
                + point
                    .iter()
                    .fold(0.0, |size: f64, x| size.hypot(RELATIVE_TOLERANCE * x))
        }
    };
    let found = shape.invert(point, tolerance, &session.options())?;
    let reach = NEARBY
        + point
            .iter()
            .fold(0.0, |size: f64, x| size.hypot(NEARBY * x));
    let nearby = found
        .parameters
        .is_empty()
        .then(|| shape.invert(point, reach, &session.options()));
    Ok(Answer {
        names: shape.parameters().to_vec(),
        nearest: nearby.and_then(|nearby| nearest(point, nearby.ok()?, |at| shape.point(at).ok())),
        found,
        tolerance,
    })
}

fn on_model(
    arguments: &Arguments,
    path: &str,
    point: &[f64],
    session: &Session,
) -> Result<Answer, Failure> {
    let model = read_model(path)?;
    session.warn_of(path, model.warnings());
    let id = chosen_shape(&model, arguments.id)?;
    let point = match *point {
        [x, y] if model.curve(id).is_some() => [x, y, 0.0],
        [x, y, z] => [x, y, z],
        _ => {
            return Err(Failure::input(
                "--point: a surface needs 3 numbers, and a curve 2 or 3",
            ));
        }
    };
    let tolerance = match &arguments.tolerance {
        Some(text) => model.length(text)?,
        None => RELATIVE_TOLERANCE * model.size(),
    };
    // Inversion works on the true shapes, so the coarsest approximation serves.
    let coarse = ApproximationOptions::new()
        .tolerance(model.size())
        .max_degree(1)
        .progress(session.progress());
    let pieces = model.approximate_with(&coarse)?;
    let found = pieces.invert(id, point, tolerance)?;
    let nearby = found
        .parameters
        .is_empty()
        .then(|| pieces.invert(id, point, NEARBY * model.size()));
    let at = |parameters: &[f64]| match *parameters {
        [u, v] => Some(model.surface(id)?.point(u, v).ok()?.to_vec()),
        _ => model.curve(id)?.point(*parameters.first()?).ok(),
    };
    Ok(Answer {
        nearest: nearby.and_then(|nearby| nearest(&point, nearby.ok()?, at)),
        names: vec!["u".into(), "v".into()],
        found,
        tolerance,
    })
}

fn print(
    Answer {
        names,
        found,
        tolerance,
        nearest,
    }: &Answer,
    session: &Session,
) -> Result<(), Failure> {
    let Preimages {
        parameters: preimages,
        infinitely_many,
        ..
    } = found;
    let object = |at: &Vec<f64>| {
        names
            .iter()
            .cloned()
            .zip(at.iter().map(|&t| t.into()))
            .collect::<Map<_, Value>>()
    };
    let objects: Vec<_> = preimages.iter().map(object).collect();
    let mut value =
        json!({"preimages": objects, "infinitely_many": infinitely_many, "tolerance": tolerance});
    if let Some((distance, at)) = nearest {
        value["nearest"] = json!({"distance": distance, "parameters": object(at)});
    }
    let written = |at: &[f64]| {
        let values = names
            .iter()
            .zip(at)
            .map(|(name, t)| format!("{name} = {t:?}"));
        values.collect::<Vec<_>>().join(", ")
    };
    session.print(&value, |out| {
        if *infinitely_many {
            writeln!(out, "infinitely many preimages, among them")?;
        } else if preimages.is_empty() {
            writeln!(
                out,
                "no real preimage within {tolerance:.1e}; --tolerance widens that"
            )?;
        }
        if let Some((distance, at)) = nearest {
            writeln!(
                out,
                "the nearest point found is {distance:.1e} away, at {}",
                written(at)
            )?;
        }
        preimages
            .iter()
            .try_for_each(|at| writeln!(out, "{}", written(at)))
    })
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let Some(Point(point)) = &arguments.point else {
        let found = arguments
            .formulas
            .read(session)?
            .inversion_formulas(&arguments.formulas.options(session))?;
        return session.print(&json!({"formulas": found}), |out| {
            found.iter().try_for_each(|one| writeln!(out, "{one}"))
        });
    };
    let answer = match arguments.formulas.text.model_path(arguments.id)? {
        Some(path) => on_model(arguments, path, point, session)?,
        None => on_formulas(arguments, point, session)?,
    };
    print(&answer, session)
}
