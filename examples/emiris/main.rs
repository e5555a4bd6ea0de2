//! Reproduces Tables 1 to 9 and Examples 8 to 11 of Emiris et al. (2012).
//!
//! `cargo run --release --example emiris`

#[path = "../common/mod.rs"]
mod common;
mod experiments;
mod printed;

use std::time::Duration;

use common::{Case, Result, Run, print_table};
use experiments::{SAMPLINGS, as_published, case, hausdorff, measure_a, measure_b, side_by_side};
use implicitize::{Equation, Method, Options, Polynomial};
use printed::AccuracyRow;

/// Only exact runs on the bicubic surface take seconds, so this keeps the example within a minute.
const CUT_OFF: Duration = Duration::from_secs(15);

const NOTES: &str = "\
Emiris et al. (2012)

paper         The printed figure. Its times are from Maple on a 1.6 GHz Celeron; ours are from this machine.
as published  The paper's method, run here: a plain SVD on the predicted polytope, at 2 unitary samples a column.
scaled        The same, with rows and columns scaled to equal size.
default       What `implicitize()` does.
*             A stand-in: the paper does not give the formulas.

Where we differ from the paper:
- Each complex sample is taken with its conjugate, so the matrix is real.
- Vanishing coefficients, and the columns past the equation's last, are found modulo a prime and dropped.
  The paper drops coefficients below 1e-6.
- An estimated coefficient error above 1e-3 is reported as a failure. In f64 the method as published fails on
  some rows that the paper solves. The paper leaves out a box of unstated size around each pole; we leave out
  samples where the denominator is below a tenth of its root mean square on the unit circle.
- Measures (a) and (b) scale the coefficients to length 1; the paper does not. We compute in f64, where Maple
  can go below 1e-16. An (a) of 0 means that every coefficient is the true one, rounded to f64.
- Shapes that the paper only names have their classical formulas, which need not be the paper's.
- One exact kernel, modulo primes, stands for both NullSpace and LinearSolve.
- Maple's own Implicitize cannot be run here: Table 3 only quotes its times.";

fn label(name: &str) -> String {
    format!(
        "{name}{}",
        if printed::STAND_INS.contains(&name) {
            " *"
        } else {
            ""
        }
    )
}

fn joined(cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().collect::<Vec<_>>().join(" | ")
}

/// A cell for each run.
fn measured(runs: &[Run<f64>], measure: impl Fn(&Polynomial) -> Result<f64>) -> String {
    let figure = |found: &Equation| match measure(found.polynomial()) {
        Ok(0.0) => "0".into(),
        Ok(value) => format!("{value:.1e}"),
        Err(error) => error.to_string(),
    };
    joined(runs.iter().map(|run| run.cell(figure)))
}

fn exact_seconds(case: &Case, method: Method) -> Result<String> {
    Ok(case
        .exactly(Options::new().method(method), CUT_OFF)?
        .seconds())
}

fn lattice_points(case: &Case) -> Result<String> {
    Ok(case
        .shape
        .support(&Options::new())?
        .lattice_points
        .map_or("-".into(), |count| count.to_string()))
}

fn accuracy_table(title: &str, table: &[AccuracyRow]) -> Result<()> {
    let (mut errors, mut times) = (Vec::new(), Vec::new());
    for &(name, a, [columns, terms], seconds) in table {
        let (case, name) = (case(name)?, label(name));
        let runs = side_by_side(&case);
        errors.push(format!(
            "{name} | {a:.2e} | {} | {columns} | {} | {terms} | {}",
            measured(&runs, |found| measure_a(&case, found)),
            lattice_points(&case)?,
            runs[2].cell(|found| found.polynomial().terms().len().to_string())
        ));
        let exact = exact_seconds(&case, Method::Interpolation)?;
        times.push(format!(
            "{name} | {seconds} | {exact} | {}",
            joined(runs.iter().map(Run::seconds))
        ));
    }
    let header = "| (a): paper | as published | scaled | default | lattice points: paper | here | terms: paper | here";
    print_table(title, header, errors);
    print_table(
        "Seconds",
        "| paper: NullSpace | LinearSolve | SVD | here: exact | as published | scaled | default",
        times,
    );
    Ok(())
}

fn timing_table(
    title: &str,
    header: &str,
    table: &[(&str, &str)],
    methods: [Method; 2],
) -> Result<()> {
    let mut rows = Vec::new();
    for &(name, seconds) in table {
        let case = case(name)?;
        rows.push(format!(
            "{} | {} | {seconds} | {} | {} | {}",
            label(name),
            case.equation.degree(),
            exact_seconds(&case, methods[0])?,
            exact_seconds(&case, methods[1])?,
            case.exactly(Options::new(), CUT_OFF)?.seconds()
        ));
    }
    print_table(title, &format!("| degree | {header} | exact default"), rows);
    Ok(())
}

fn sampling_table() -> Result<()> {
    let gap = |found: &Equation| {
        found
            .accuracy()
            .singular_values
            .as_ref()
            .map_or("-".into(), |values| format!("{:.0e}", values.gap()))
    };
    let (mut gaps, mut times) = (Vec::new(), Vec::new());
    for (name, points, ratios, seconds) in printed::TABLE_5 {
        let (case, name) = (case(name)?, label(name));
        let [runs, scaled] =
            [false, true].map(|scaled| SAMPLINGS.map(|kind| as_published(&case, kind, scaled)));
        let ours = joined(runs.iter().chain(&scaled).map(|run| run.cell(gap)));
        gaps.push(format!(
            "{name} | {points} | {} | {ratios} | {ours}",
            lattice_points(&case)?
        ));
        let exact = exact_seconds(&case, Method::Interpolation)?;
        times.push(format!(
            "{name} | {seconds} | {} | {exact}",
            joined(runs.iter().map(Run::seconds))
        ));
    }
    let (paper, here) = (
        "paper: roots | unitary | integers",
        "as published: roots | unitary | integers",
    );
    let title = "Table 5: the ratio of the last two singular values, by the kind of sample";
    print_table(
        title,
        &format!(
            "| lattice points: paper | here | {paper} | {here} | scaled: roots | unitary | integers"
        ),
        gaps,
    );
    print_table(
        "Seconds",
        &format!("| {paper} | NullSpace | LinearSolve | {here} | exact"),
        times,
    );
    Ok(())
}

fn evaluation_table() -> Result<()> {
    let mut rows = Vec::new();
    for (name, b) in printed::TABLE_7 {
        let case = case(name)?;
        rows.push(format!(
            "{name} | {b:.2e} | {}",
            measured(&side_by_side(&case), |found| measure_b(&case, found))
        ));
    }
    print_table(
        "Table 7: the largest value at 100 points",
        "| (b): paper | as published | scaled | default",
        rows,
    );
    Ok(())
}

fn equations() -> Result<()> {
    println!("\nTables 8 and 9: the equations");
    for (name, polynomial) in printed::TABLES_8_AND_9 {
        let case = case(name)?;
        let [published, scaled, default] =
            side_by_side(&case).map(|run| run.cell(Equation::to_string));
        println!("\n  {name}\n    paper, exact  {polynomial} = 0");
        println!(
            "    here, exact   {}",
            case.exactly(Options::new(), CUT_OFF)?
                .cell(ToString::to_string)
        );
        println!(
            "    as published  {published}\n    scaled        {scaled}\n    default       {default}"
        );
    }
    Ok(())
}

fn distance_table() -> Result<()> {
    let mut rows = Vec::new();
    for example in &printed::EXAMPLES {
        let (case, number, [a, b, distance]) =
            (case(example.name)?, example.number, example.figures);
        let runs = side_by_side(&case);
        rows.extend([
            format!(
                "Example {number} | (a) | {a:.2e} | {}",
                measured(&runs, |found| measure_a(&case, found))
            ),
            format!(
                "| (b) | {b:.2e} | {}",
                measured(&runs, |found| measure_b(&case, found))
            ),
            format!(
                "| Hausdorff | {distance:.2e} | {}",
                measured(&runs, |found| hausdorff(example, &case, found))
            ),
        ]);
    }
    let title = "Examples 8 to 11. Our distances are estimates from samples in f64, blind below about 1e-16";
    print_table(
        title,
        "| measure | paper | as published | scaled | default",
        rows,
    );
    Ok(())
}

fn main() -> Result<()> {
    println!("{NOTES}");
    accuracy_table("Table 1: curves", &printed::TABLE_1)?;
    accuracy_table("Table 2: surfaces", &printed::TABLE_2)?;
    timing_table(
        "Table 3: seconds, against Maple and μ-bases",
        "paper: Implicitize | numeric | LinearSolve | μ-bases | here: interpolation | μ-bases",
        &printed::TABLE_3,
        [Method::Interpolation, Method::Moving],
    )?;
    timing_table(
        "Table 4: seconds, against Gröbner bases (the paper's are lexicographic, ours use basis conversion)",
        "paper: Gröbner | LinearSolve | here: Gröbner | interpolation",
        &printed::TABLE_4,
        [Method::Groebner, Method::Interpolation],
    )?;
    sampling_table()?;
    accuracy_table("Table 6: Bézier curves", &printed::TABLE_6)?;
    evaluation_table()?;
    equations()?;
    distance_table()
}
