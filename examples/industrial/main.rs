//! Emiris et al., Table 10, on stand-ins for its five CAD patches, and the same trial on Bézier
//! spans of models.
//!
//! Run
//! `cargo run --release --example industrial -- [FOLDER] [SPANS PER FILE] [CPU SECONDS PER CALL]`.
//! The defaults are datasets/models, 1 and 60.

mod clock;
mod routes;

use std::error::Error;
use std::path::{Path, PathBuf};

use implicitize::{ErrorKind, Model};
use routes::{Answer, Outcome, Route, Span};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const DATASETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/datasets");

/// An answer that strays by more than this share of the span's size is counted as far: it could be
/// seen.
const FAR: f64 = 1e-3;

/// Each stand-in, with the paper's row for the original: degree, SVD, and SVD with no small terms
/// removed.
const TABLE_10: [[&str; 4]; 5] = [
    [
        "looped-patch",
        "3",
        "6.24e-8 in 0.012 s",
        "3.53e-6 in 0.048 s",
    ],
    ["nested-nodal", "5 (truly 6)", "failed", "failed"],
    ["quartic", "4", "4.46e-7 in 0.864 s", "2.07e-6 in 36.447 s"],
    ["self-intersecting", "not given", "failed", "failed"],
    [
        "simple-sweep",
        "4 (truly 6)",
        "6.23e-9 in 5.337 s",
        "failed",
    ],
];

const NOTES: &str = "\
The error is a distance over the span's size. For the four routes in floating point it is an
estimate from sampled points. The first two work in the file's coordinates, where rounding even
the exact equation to f64 can leave a large distance. Our SVD and our default give the span's
equation in a local frame, which is evaluated in plain f64. The exact equation is checked by
substitution. The piecewise route approximates the span's whole surface, to 1e-5 of that
surface's size; its time is for the whole, and its error is the proven bound on the span.";

/// Runs every route on a span, with a line for each.
fn trial(span: &Span, patience: f64) -> [Outcome; 6] {
    Route::ALL.map(|route| {
        let outcome = route.run(span, patience);
        let result = match &outcome.answer {
            Ok(Answer { degree, error }) => format!("degree {degree:3}  error {error:.1e}"),
            Err((ErrorKind::Cancelled, _)) => "out of time".into(),
            Err((_, message)) => format!("failed: {message}"),
        };
        let clock::Seconds { cpu, elapsed } = outcome.seconds;
        println!(
            "  {:13} {cpu:6.2} s CPU, {elapsed:7.3} s elapsed  {result}",
            route.name()
        );
        outcome
    })
}

fn stand_ins(patience: f64) -> Result<()> {
    println!(
        "Table 10. Our patches are stand-ins of the same kinds: the paper does not give its own. Its accuracy is"
    );
    println!("algebraic, not a distance, and its times are from other hardware.\n");
    for [name, degree, cleaned, raw] in TABLE_10 {
        let model = Model::read(format!("{DATASETS}/industrial/{name}.bpt"))?;
        let surface = model.surface(1).ok_or("a stand-in has no patch")?;
        println!(
            "{name} (stand-in)\n  the paper, on the original: degree {degree}; SVD {cleaned}; raw SVD {raw}"
        );
        trial(
            &Span::of(&surface, 0)?.ok_or("a stand-in has no span")?,
            patience,
        );
    }
    Ok(())
}

/// The middle span of each of `count` equal runs of the model's spans, with a label.
fn sample(model: &Model, count: usize) -> Result<Vec<(String, Span)>> {
    let surfaces: Vec<_> = model
        .ids()
        .filter_map(|id| Some((id, model.surface(id)?)))
        .collect();
    let all: Vec<_> = surfaces
        .iter()
        .flat_map(|entry| (0..entry.1.spans().len()).map(move |k| (entry, k)))
        .collect();
    let count = count.min(all.len());
    let chosen = (0..count).map(|run| {
        let ((id, surface), index) = all[(2 * run + 1) * all.len() / (2 * count)];
        let [p, q] = surface.degrees();
        let span = Span::of(surface, index)?.ok_or("a span is missing")?;
        Ok((
            format!("surface {id} of degrees {p} x {q}, span {index}"),
            span,
        ))
    });
    chosen.collect()
}

/// The median and the largest value.
fn summary(values: impl Iterator<Item = f64>, show: fn(f64) -> String) -> String {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.last().map_or("-".into(), |&last| {
        format!("{} / {}", show(values[values.len() / 2]), show(last))
    })
}

fn print_totals(trials: &[[Outcome; 6]]) {
    println!(
        "route         failed  out of time  answered  far     degree              error        CPU seconds"
    );
    for (index, route) in Route::ALL.into_iter().enumerate() {
        let outcomes = || trials.iter().map(|trial| &trial[index]);
        let answers = || outcomes().filter_map(|outcome| outcome.answer.as_ref().ok());
        let late = outcomes()
            .filter(|outcome| matches!(outcome.answer, Err((ErrorKind::Cancelled, _))))
            .count();
        println!(
            "{:13} {:6} {late:12} {:9} {:4} {:>10} {:>18} {:>18}",
            route.name(),
            trials.len() - answers().count() - late,
            answers().count(),
            answers().filter(|answer| answer.error > FAR).count(),
            summary(answers().map(|answer| answer.degree.into()), |degree| {
                degree.to_string()
            }),
            summary(answers().map(|answer| answer.error), |error| format!(
                "{error:.1e}"
            )),
            summary(
                outcomes().map(|outcome| outcome.seconds.cpu),
                |seconds| format!("{seconds:.2}")
            ),
        );
    }
    println!(
        "\nPairs are the median and the largest. Far answers have an error above {FAR:e}.\n{NOTES}"
    );
}

fn models(folder: &Path, count: usize, patience: f64) -> Result<()> {
    let entries = folder
        .read_dir()
        .map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut files = entries
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    files.retain(|path| path.is_file());
    files.sort();
    println!(
        "\nThe spans of a file's bounded surfaces are cut, in order, into equal runs, {count} to a file; each gives its middle one.\n"
    );
    let (mut trials, mut collapsed, mut by_svd) = (Vec::new(), 0, Vec::new());
    for path in files {
        let name = path.file_name().unwrap_or_default().display();
        let Ok(model) = Model::read(&path).inspect_err(|error| println!("passed over {error}"))
        else {
            continue;
        };
        for (label, span) in sample(&model, count)? {
            println!("{name}, {label}");
            let outcomes = trial(&span, patience);
            match outcomes[Route::Exact as usize].answer {
                Err((ErrorKind::NoAnswer, _)) => collapsed += 1,
                _ => {
                    let is_answered = outcomes[Route::Svd as usize].answer.is_ok();
                    by_svd.extend(span.is_at_most_bicubic().then_some(is_answered));
                    trials.push(outcomes);
                }
            }
        }
    }
    println!(
        "\n{} spans, and {collapsed} more that are collapsed to a curve or a point:\n",
        trials.len()
    );
    print_totals(&trials);
    let answered = by_svd.iter().filter(|&&is_answered| is_answered).count();
    println!(
        "\nOur SVD answers {answered} of the {} spans up to bicubic.",
        by_svd.len()
    );
    Ok(())
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments
        .next()
        .map_or_else(|| Path::new(DATASETS).join("models"), PathBuf::from);
    let mut number = |what: &str, default: usize| {
        arguments.next().map_or(Ok(default), |text| {
            text.parse()
                .map_err(|_| format!("'{text}' is no number of {what}"))
        })
    };
    let (count, patience) = (number("spans", 1)?, number("seconds", 60)? as f64);
    stand_ins(patience)?;
    models(&folder, count, patience)
}
