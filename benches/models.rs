//! The approximation of each model in a folder, at the default tolerance and degree, and how time
//! grows with the number of surfaces and with the turns of a screw thread.
//!
//! Run `cargo bench --bench models -- [--dokken] [FOLDER | FILE]...`. The default is
//! datasets/models, and `--dokken` adds a row with Dokken's fit for each file. Each row is measured
//! in a process of its own, so that its peak memory, which is known on Linux only, is its own.
//!
//! Splines here are the bounded shapes that are not stated as primitives. `slack` is the median
//! over their pieces of the bound divided by the largest sampled distance, leaving out pieces that
//! are exact to rounding.

#[path = "../examples/industrial/clock.rs"]
mod clock;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use implicitize::ndarray::Array3;
use implicitize::{Approximation, ApproximationOptions, Fit, Model, NurbsSurface, Piece};
use serde::{Deserialize, Serialize};
use serde_json::Value;

type Outcome<T> = Result<T, Box<dyn Error>>;

const MODELS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/models");

/// Steps along each direction of a piece.
const STEPS: u32 = 24;

/// A sampled distance below this share of the tolerance is rounding.
const EXACT: f64 = 1e-3;

/// A useful clearance, in tolerances.
const CLEAR: f64 = 10.0;

#[derive(Default, Serialize, Deserialize)]
struct Row {
    shapes: usize,
    skipped: usize,
    splines: usize,
    /// The pieces on splines of each degree from 1, and how many of them have a useful clearance.
    degrees: [usize; 4],
    clear: usize,
    /// The worst bound, in tolerances.
    worst: f64,
    slacks: Vec<f64>,
    /// Reading and approximating.
    seconds: f64,
    megabytes: Option<f64>,
}

impl Row {
    fn print(&mut self, name: &str) {
        self.slacks.sort_by(f64::total_cmp);
        let known = |value: Option<f64>, digits: usize| {
            value.map_or("-".into(), |value| format!("{value:.digits$}"))
        };
        let pieces: usize = self.degrees.iter().sum();
        println!(
            "{name:30} {:6} {:7} {:7} {pieces:6} {:>18} {:6.3} {:>6} {:>7} {:8.3} {:>5}",
            self.shapes,
            self.skipped,
            self.splines,
            self.degrees.map(|count| count.to_string()).join("/"),
            self.worst,
            known(self.slacks.get(self.slacks.len() / 2).copied(), 2),
            known(
                (pieces > 0).then(|| 100.0 * self.clear as f64 / pieces as f64),
                1
            ),
            self.seconds,
            known(self.megabytes, 0),
        );
    }

    fn add(&mut self, other: Self) {
        self.shapes += other.shapes;
        self.skipped += other.skipped;
        self.splines += other.splines;
        self.degrees = std::array::from_fn(|k| self.degrees[k] + other.degrees[k]);
        self.clear += other.clear;
        self.worst = self.worst.max(other.worst);
        self.slacks.extend(other.slacks);
        self.seconds += other.seconds;
        self.megabytes = self
            .megabytes
            .into_iter()
            .chain(other.megabytes)
            .reduce(f64::max);
    }
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// The largest distance, to first order, from a grid on the piece to its zero set.
fn sampled_distance(
    piece: &Piece,
    point: impl Fn([f64; 2]) -> implicitize::Result<[f64; 3]>,
) -> Outcome<f64> {
    let along = |axis: usize| match piece.domain().get(axis) {
        Some(&Some([low, high])) => (0..=STEPS)
            .map(|k| (low + (high - low) * f64::from(k) / f64::from(STEPS)).min(high))
            .collect(),
        _ => vec![0.0],
    };
    let mut largest = 0f64;
    for at in along(0)
        .into_iter()
        .flat_map(|u| along(1).into_iter().map(move |v| [u, v]))
    {
        let point = point(at)?;
        largest = largest.max(
            piece.value(point).abs() / piece.gradient(point).into_iter().fold(0.0, f64::hypot),
        );
    }
    Ok(largest)
}

fn describe(model: &Model, found: &Approximation, row: &mut Row) -> Outcome<()> {
    let saved = serde_json::to_value(found)?;
    for (index, shape) in found.shapes().iter().enumerate() {
        let source = &saved["shapes"][index]["source"];
        let Some(spline) = source.get("surface").or(source.get("curve")) else {
            continue;
        };
        // Where a parameter is an angle, a piece's domain is not in the parameters of the model's
        // NURBS.
        let has_angles = (0..2).any(|axis| spline["knots"][axis]["radians"] != Value::Null);
        let (curve, surface) = (model.curve(shape.id()), model.surface(shape.id()));
        row.splines += 1;
        for piece in shape.pieces() {
            row.degrees[piece.polynomial().degree() as usize - 1] += 1;
            row.clear += usize::from(piece.clearance() >= CLEAR * found.tolerance());
            let distance = match (&curve, &surface) {
                (Some(curve), _) if !has_angles => sampled_distance(piece, |[t, _]| {
                    curve.point(t).map(|point| [point[0], point[1], 0.0])
                })?,
                (_, Some(surface)) if !has_angles => {
                    sampled_distance(piece, |[u, v]| surface.point(u, v))?
                }
                _ => continue,
            };
            row.slacks
                .extend((distance > EXACT * found.tolerance()).then(|| piece.bound() / distance));
        }
    }
    Ok(())
}

fn measure(file: &str, fit: Fit) -> Outcome<Row> {
    let start = Instant::now();
    let model = Model::read(file)?;
    let found = model.approximate_with(&ApproximationOptions::new().fit(fit))?;
    let mut row = Row {
        seconds: start.elapsed().as_secs_f64(),
        megabytes: peak_megabytes(),
        ..Row::default()
    };
    (row.shapes, row.skipped) = (found.shapes().len(), found.skipped().len());
    row.worst = found.pieces().map(Piece::bound).fold(0.0, f64::max) / found.tolerance();
    describe(&model, &found, &mut row)?;
    Ok(row)
}

fn files(place: &Path) -> Outcome<Vec<PathBuf>> {
    if !place.is_dir() {
        return Ok(vec![place.into()]);
    }
    let mut files = std::fs::read_dir(place)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Outcome<Vec<_>>>()?;
    files.retain(|file| {
        file.is_file()
            && !file
                .extension()
                .is_some_and(|end| end == "md" || end == "py")
    });
    files.sort();
    Ok(files)
}

fn table(places: &[&str], fits: &[&str]) -> Outcome<()> {
    println!(
        "Pieces, degrees, slack and clearance are those on splines; the worst bound is in tolerances."
    );
    println!(
        "{:30} shapes skipped splines pieces  of degree 1/2/3/4  worst  slack clear % {:>8} {:>5}",
        "model", "seconds", "MB"
    );
    let mut totals: Vec<_> = fits.iter().map(|_| Row::default()).collect();
    for place in places {
        for file in files(Path::new(place))? {
            for (fit, total) in fits.iter().zip(&mut totals) {
                let name = format!(
                    "{} {fit}",
                    file.file_name().unwrap_or_default().to_string_lossy()
                );
                let output = Command::new(std::env::current_exe()?)
                    .arg("--row")
                    .arg(&file)
                    .arg(fit)
                    .output()?;
                if output.status.success() {
                    let mut row: Row = serde_json::from_slice(&output.stdout)?;
                    row.print(&name);
                    total.add(row);
                } else {
                    println!(
                        "{name:30} {}",
                        String::from_utf8_lossy(&output.stderr).trim()
                    );
                }
            }
        }
    }
    fits.iter()
        .zip(&mut totals)
        .for_each(|(fit, total)| total.print(&format!("total {fit}")));
    Ok(())
}

fn scaling() -> Outcome<()> {
    const REPEATS: usize = 3;
    let vase = Model::read(format!("{MODELS}/vase.bpt"))?;
    println!("\nCopies of the vase, best of {REPEATS} runs.\nsurfaces pieces  seconds  ratio");
    let mut first = None;
    for copies in [1, 10] {
        let model: Model = (0..copies)
            .flat_map(|_| vase.ids().filter_map(|id| vase.surface(id)))
            .collect();
        let (mut pieces, mut seconds) = (0, f64::INFINITY);
        for _ in 0..REPEATS {
            let start = Instant::now();
            pieces = model
                .approximate_with(&ApproximationOptions::new())?
                .pieces()
                .count();
            seconds = seconds.min(start.elapsed().as_secs_f64());
        }
        println!(
            "{:8} {pieces:6} {seconds:8.3} {:6.1}",
            model.ids().len(),
            seconds / *first.get_or_insert(seconds)
        );
    }
    Ok(())
}

/// Both flanks of an M6 thread, each one surface.
fn threads() -> Outcome<()> {
    const POINTS_PER_TURN: usize = 16;
    println!("\nA screw thread; the target for 12 turns is 400 pieces and a second.");
    println!("turns pieces  CPU seconds  elapsed");
    for turns in [12, 48] {
        let count = POINTS_PER_TURN * turns;
        let knots: Vec<_> = (0..count + 4).map(|k| k as f64).collect();
        let flank = |slope: f64| {
            let net = Array3::from_shape_fn((count, 2, 3), |(i, j, k)| {
                let (height, radius) = (i as f64 / POINTS_PER_TURN as f64, [2.46, 3.0][j]);
                let (sin, cos) = (std::f64::consts::TAU * height).sin_cos();
                [radius * cos, radius * sin, height + slope * (3.1 - radius)][k]
            });
            NurbsSurface::new([3, 1], [&knots, &[0.0, 0.0, 1.0, 1.0]], net.view(), None)
        };
        let model = Model::from_iter([flank(0.577)?, flank(-0.577)?]);
        let (found, time) = clock::timed(|| model.approximate(1e-4));
        println!(
            "{turns:5} {:6} {:12.2} {:8.2}",
            found?.pieces().count(),
            time.cpu,
            time.elapsed
        );
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    let mut arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    if let ["--row", file, fit] = arguments[..] {
        let row = measure(
            file,
            if fit.is_empty() {
                Fit::Normals
            } else {
                Fit::Dokken
            },
        )?;
        return Ok(serde_json::to_writer(std::io::stdout(), &row)?);
    }
    let fits: &[_] = if arguments.contains(&"--dokken") {
        &["", "(Dokken)"]
    } else {
        &[""]
    };
    arguments.retain(|&argument| argument != "--dokken");
    table(
        if arguments.is_empty() {
            &[MODELS]
        } else {
            &arguments
        },
        fits,
    )?;
    scaling()?;
    threads()
}
