//! The examples that reproduce the papers' tables, run on the same code. `Case::exactly` compares every exact
//! equation with the true one, so an exact run that answers is right.

#![allow(
    dead_code,
    reason = "only the examples print, and read the papers' times"
)]

#[path = "../examples/common/mod.rs"]
mod common;
#[path = "../examples/emiris/experiments.rs"]
mod experiments;
#[path = "../examples/manocha_canny/figures.rs"]
mod figures;
#[path = "../examples/hoffmann/table.rs"]
mod hoffmann;
#[path = "../examples/emiris/printed.rs"]
mod printed;

use std::time::Duration;

use common::{Case, Run};
use experiments::{as_published, case, hausdorff, measure_a, measure_b, side_by_side};
use implicitize::{ErrorKind, Method, Options, Polynomial, Sampling};

const NO_CUT_OFF: Duration = Duration::MAX;

/// The paper's figures below this come from Maple's longer numbers, and are out of reach of a plain SVD in `f64`.
const PLAIN_SVD_FLOOR: f64 = 1e-11;

/// Where the paper's method may give up in `f64` even with scaling, as docs/papers.md says.
const NEED_REFINEMENT: [&str; 3] = ["ranunculoid", "bezier8-dense", "bezier8-sparse"];

/// Where else it may give up, or fall short of the paper, without scaling.
const NEED_SCALING: [&str; 7] = [
    "talbot",
    "nephroid",
    "heart",
    "trifolium",
    "bicubic",
    "bezier6-dense",
    "bezier6-sparse",
];

/// Whether the run gave up, which is allowed only on the `hard` inputs.
fn gave_up(run: &Run<f64>, name: &str, hard: &[&[&str]]) -> bool {
    let Err(error) = &run.outcome else {
        return false;
    };
    assert!(
        error.kind() == ErrorKind::Method && hard.concat().contains(&name),
        "{name}: {error}"
    );
    true
}

fn answer<C>(run: &Run<C>) -> &Polynomial<C> {
    run.outcome.as_ref().unwrap().polynomial()
}

fn check_accuracy(&(name, paper, ..): &printed::AccuracyRow) {
    let case = case(name).unwrap();
    let [published, scaled, default] = side_by_side(&case);
    let error = |run| measure_a(&case, answer(run)).unwrap();
    if !gave_up(&published, name, &[&NEED_SCALING, &NEED_REFINEMENT]) {
        let estimate = published
            .outcome
            .as_ref()
            .unwrap()
            .accuracy()
            .coefficient_error;
        let allowed = if NEED_SCALING.contains(&name) {
            estimate
        } else {
            paper.max(PLAIN_SVD_FLOOR)
        };
        assert!(
            error(&published) <= allowed,
            "{name}: {:e}",
            error(&published)
        );
    }
    if !gave_up(&scaled, name, &[&NEED_REFINEMENT]) {
        // The worst is the nephroid's, near 1e-8.
        assert!(error(&scaled) <= 1e-6, "{name}: {:e}", error(&scaled));
    }
    assert!(
        error(&default) <= f64::EPSILON,
        "{name}: {:e}",
        error(&default)
    );
}

fn check_exact(name: &str, methods: [Method; 2]) {
    let case = case(name).unwrap();
    for method in methods {
        let run = case
            .exactly(Options::new().method(method), NO_CUT_OFF)
            .unwrap();
        assert_eq!(
            run.outcome.map(|found| found.method()),
            Ok(method),
            "{name}"
        );
    }
}

#[test]
fn emiris_tables_1_2_and_6() {
    let rows = printed::TABLE_1
        .iter()
        .chain(&printed::TABLE_2)
        .chain(&printed::TABLE_6);
    rows.filter(|row| row.0 != "bicubic")
        .for_each(check_accuracy);
}

#[test]
fn emiris_tables_3_and_4() {
    for (name, _) in printed::TABLE_3 {
        check_exact(name, [Method::Interpolation, Method::Moving]);
    }
    for (name, _) in printed::TABLE_4
        .into_iter()
        .filter(|row| row.0 != "bicubic")
    {
        check_exact(name, [Method::Interpolation, Method::Groebner]);
    }
}

#[test]
#[ignore = "slow"]
fn emiris_bicubic_rows() {
    printed::TABLE_2
        .iter()
        .filter(|row| row.0 == "bicubic")
        .for_each(check_accuracy);
    check_exact("bicubic", [Method::Interpolation, Method::Groebner]);
}

#[test]
fn emiris_table_5_has_a_clear_kernel_on_the_unit_circle_once_scaled() {
    for (name, ..) in printed::TABLE_5
        .into_iter()
        .filter(|row| !NEED_REFINEMENT.contains(&row.0))
    {
        for sampling in [Sampling::RootsOfUnity, Sampling::Unitary] {
            let found = as_published(&case(name).unwrap(), sampling, true)
                .outcome
                .unwrap();
            let gap = found.accuracy().singular_values.as_ref().unwrap().gap();
            assert!(gap < 1e-8, "{name}, {sampling:?}: {gap:e}");
        }
    }
}

#[test]
fn emiris_table_7() {
    for (name, paper) in printed::TABLE_7 {
        let case = case(name).unwrap();
        let [published, scaled, default] = side_by_side(&case);
        let (norm, plain) = (
            |run| measure_b(&case, answer(run)).unwrap(),
            paper.max(PLAIN_SVD_FLOOR),
        );
        assert!(
            gave_up(&published, name, &[&NEED_SCALING]) || norm(&published) <= plain,
            "{name}"
        );
        assert!(norm(&scaled) <= plain && norm(&default) <= paper, "{name}");
    }
}

#[test]
fn emiris_tables_8_and_9_print_the_true_equations() {
    for (name, polynomial) in printed::TABLES_8_AND_9 {
        let difference = measure_a(&case(name).unwrap(), &polynomial.parse().unwrap()).unwrap();
        assert!(difference <= f64::EPSILON, "{name}: {difference:e}");
    }
}

#[test]
fn emiris_examples_8_to_11() {
    for example in &printed::EXAMPLES {
        let case = case(example.name).unwrap();
        for run in side_by_side(&case) {
            let found = answer(&run);
            let ours = [
                measure_a(&case, found),
                measure_b(&case, found),
                hausdorff(example, &case, found),
            ];
            for (ours, paper) in ours.map(Result::unwrap).into_iter().zip(example.figures) {
                assert!(
                    ours <= paper,
                    "{}: {ours:e} against {paper:e}",
                    example.name
                );
            }
        }
    }
}

#[test]
fn a_shifted_graph_is_its_shift_away() {
    let (example, shifted) = (
        &printed::EXAMPLES[2],
        "x^3 + 2x - y + 0z + 1e-6".parse().unwrap(),
    );
    let distance = hausdorff(example, &case(example.name).unwrap(), &shifted).unwrap();
    approx::assert_relative_eq!(distance, 1e-6, max_relative = 1e-6);
}

fn check_figure_row(printed: &figures::Printed) {
    let row = figures::row(printed, NO_CUT_OFF).unwrap();
    assert_eq!(
        (row.base_points, row.degree),
        (printed.base_points, printed.degree),
        "{}",
        printed.stand_in
    );
    assert_eq!(
        row.resultant.outcome.is_ok(),
        printed.base_points == 0,
        "{}",
        printed.stand_in
    );
    for run in [
        &row.default,
        row.perturbation.as_ref().unwrap_or(&row.resultant),
    ] {
        assert_eq!(answer(run).degree(), printed.degree);
    }
}

#[test]
fn manocha_canny_small_rows() {
    figures::FIGURE_III[..3]
        .iter()
        .chain(&figures::FIGURE_IV[..4])
        .for_each(check_figure_row);
}

#[test]
#[ignore = "slow"]
fn manocha_canny_large_rows() {
    figures::FIGURE_III[3..]
        .iter()
        .chain(&figures::FIGURE_IV[4..])
        .for_each(check_figure_row);
}

#[test]
fn hoffmann_quadratic_by_every_method() {
    let row = hoffmann::row("hoffmann-quadratic", NO_CUT_OFF).unwrap();
    for run in [
        row.resultant,
        row.lexicographic,
        row.block,
        row.conversion,
        row.default,
    ] {
        assert_eq!(answer(&run).terms().len(), 32);
    }
}

#[test]
#[ignore = "slow"]
fn hoffmann_cubic_and_bicubic() {
    for (name, terms) in [("hoffmann-cubic", 176), ("bicubic", 715)] {
        let row = hoffmann::row(name, Duration::from_secs(60)).unwrap();
        for run in [row.resultant, row.conversion, row.default] {
            assert_eq!(answer(&run).terms().len(), terms);
        }
    }
}

#[test]
fn a_run_past_its_cut_off_says_so() {
    let run = hoffmann::row("bicubic", Duration::ZERO)
        .unwrap()
        .lexicographic;
    assert!(run.seconds().starts_with("cut off"));
    assert_eq!(run.outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_wrong_equation_gets_no_time() {
    let mixed = Case {
        equation: Case::read("bean").unwrap().equation,
        ..Case::read("folium").unwrap()
    };
    assert!(mixed.exactly(Options::new(), NO_CUT_OFF).is_err());
}
