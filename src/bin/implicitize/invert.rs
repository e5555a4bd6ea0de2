//! `implicitize invert`.

use std::path::Path;

use implicitize::{ApproximationOptions, Preimages};
use serde_json::{Map, Value, json};

use crate::formulas::Formulas;
use crate::model::{read_model, require_shape};
use crate::session::{Failure, Session};

/// The default tolerance, beside the size of the point or the model. It accepts a point typed to ten digits.
const RELATIVE_TOLERANCE: f64 = 1e-9;

#[derive(clap::Args)]
#[command(mut_arg("max_monomials", |limit| limit.conflicts_with("point").help("With --formula, refuse more work than an equation with this many monomials takes [default: 250000]")))]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
    /// The point: X,Y or X,Y,Z
    #[arg(long, value_name = "X,Y[,Z]", required_unless_present = "formula")]
    point: Option<String>,
    /// How far from the shape the point may be [default: 1e-9 of the model's size, or of 1 + the point's]
    #[arg(long, value_name = "T")]
    tolerance: Option<String>,
    /// Take FORMULAS as a model's file, and invert on its shape with this id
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
}

fn number(option: &str, text: &str) -> Result<f64, Failure> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Failure::input(format!("{option}: '{}' is not a finite number", text.trim())))
}

fn on_formulas(arguments: &Arguments, point: &[f64], session: &Session) -> Result<Answer, Failure> {
    let shape = arguments.formulas.read().map_err(|failure| match &arguments.formulas.text.formulas[..] {
        [path] if Path::new(path).is_file() => {
            Failure::input(format!("{path} is a file: a model needs --id, and formulas --file"))
        }
        _ => failure,
    })?;
    let tolerance = match &arguments.tolerance {
        Some(text) => number("--tolerance", text)?,
        None => RELATIVE_TOLERANCE + point.iter().fold(0.0, |size: f64, x| size.hypot(RELATIVE_TOLERANCE * x)),
    };
    Ok(Answer {
        names: shape.parameters().to_vec(),
        found: shape.invert(point, tolerance, &session.options())?,
        tolerance,
    })
}

fn on_model(arguments: &Arguments, id: u64, point: &[f64], session: &Session) -> Result<Answer, Failure> {
    let point = match *point {
        [x, y] => [x, y, 0.0],
        [x, y, z] => [x, y, z],
        _ => return Err(Failure::input(format!("--point: a model needs 2 or 3 numbers, not {}", point.len()))),
    };
    let [path] = &arguments.formulas.text.formulas[..] else {
        return Err(Failure::input("--id is for a model, which is one file"));
    };
    let model = read_model(path)?;
    require_shape(&model, id)?;
    let tolerance = match &arguments.tolerance {
        Some(text) => model.length(text)?,
        None => RELATIVE_TOLERANCE * model.size(),
    };
    // Inversion works on the true shapes, so the coarsest approximation serves.
    let coarse = ApproximationOptions::new().tolerance(model.size()).max_degree(1).progress(session.progress());
    let found = model.approximate_with(&coarse)?.invert(id, point, tolerance)?;
    Ok(Answer { names: vec!["u".into(), "v".into()], found, tolerance })
}

fn print(Answer { names, found, tolerance }: &Answer, session: &Session) -> Result<(), Failure> {
    let Preimages { parameters: preimages, infinitely_many, .. } = found;
    let object = |at: &Vec<f64>| names.iter().cloned().zip(at.iter().map(|&t| t.into())).collect::<Map<_, Value>>();
    let objects: Vec<_> = preimages.iter().map(object).collect();
    let value = json!({"preimages": objects, "infinitely_many": infinitely_many, "tolerance": tolerance});
    session.print(&value, |out| {
        if *infinitely_many {
            writeln!(out, "infinitely many preimages, among them")?;
        } else if preimages.is_empty() {
            writeln!(out, "no real preimage within {tolerance:.1e}")?;
        }
        preimages.iter().try_for_each(|at| {
            let values: Vec<_> = names.iter().zip(at).map(|(name, t)| format!("{name} = {t:?}")).collect();
            writeln!(out, "{}", values.join(", "))
        })
    })
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let Some(point) = &arguments.point else {
        let found = arguments.formulas.read()?.inversion_formulas(&arguments.formulas.options(session))?;
        return session
            .print(&json!({"formulas": found}), |out| found.iter().try_for_each(|one| writeln!(out, "{one}")));
    };
    let point = point.split(',').map(|text| number("--point", text)).collect::<Result<Vec<_>, _>>()?;
    let answer = match arguments.id {
        Some(id) => on_model(arguments, id, &point, session)?,
        None => on_formulas(arguments, &point, session)?,
    };
    print(&answer, session)
}
