//! The runs and the measures behind the tables of Emiris et al. (2012).

use std::time::Duration;

use implicitize::accuracy::{coefficient_difference, evaluation_norm, hausdorff_distance};
use implicitize::{Columns, Method, Options, Parametrization, Polynomial, Sampling};

use super::printed::Example;
use crate::common::{Case, Result, Run};

/// The paper's number of points for measure (b). The Hausdorff distance takes as many.
const SAMPLES: usize = 100;

/// The samples that Table 5 compares, in its order.
pub const SAMPLINGS: [Sampling; 3] = [
    Sampling::RootsOfUnity,
    Sampling::Unitary,
    Sampling::Integers,
];

/// Stand-ins for the Bézier curves of degree 4 to 6. As in Example 7, a sparse one lacks some powers and
/// has a second coordinate of lower degree.
const BEZIER: [(&str, &str); 6] = [
    (
        "bezier4-dense",
        "4t - 18t^2 + 28t^3 - 11t^4, 1/2 + 6t - 15t^2 + 8t^3 + 3t^4",
    ),
    ("bezier4-sparse", "1 + 24t^3 - 21t^4, 2 - 8t + 12t^3"),
    (
        "bezier5-dense",
        "5t - 30t^2 + 70t^3 - 65t^4 + 23t^5, 1/2 + 5t - 10t^2 - 20t^3 + 45t^4 - 19t^5",
    ),
    (
        "bezier5-sparse",
        "1 + 20t^3 - 45t^4 + 27t^5, 2 - 10t + 30t^3",
    ),
    (
        "bezier6-dense",
        "6t - 45t^2 + 140t^3 - 195t^4 + 120t^5 - 23t^6, 1/2 + 3t - 20t^3 + 60t^4 - 66t^5 + 25t^6",
    ),
    (
        "bezier6-sparse",
        "1 + 40t^3 - 135t^4 + 144t^5 - 47t^6, 2 - 12t + 100t^3 - 90t^4",
    ),
];

/// A dataset, or a Bézier stand-in, whose true equation is its resultant.
pub fn case(name: &str) -> Result<Case> {
    let Some((_, formulas)) = BEZIER.iter().find(|(known, _)| *known == name) else {
        return Case::read(name);
    };
    let shape: Parametrization = formulas.parse()?;
    let equation = shape
        .implicitize_exact_with(&Options::new().method(Method::Resultant))?
        .into_polynomial();
    Ok(Case { shape, equation })
}

/// The method as published: a plain SVD on the predicted polytope, with two samples for each column. A
/// complex sample gives two real rows, which amounts to taking its conjugate too. `scaled` adds one
/// step that the paper lacks: rows and columns are brought to equal size.
pub fn as_published(case: &Case, sampling: Sampling, scaled: bool) -> Run<f64> {
    let rows = if sampling == Sampling::Integers {
        2.0
    } else {
        4.0
    };
    let svd = Options::new()
        .method(Method::Svd)
        .columns(Columns::Polytope(1.0))
        .full_spectrum(true);
    floating(
        case,
        svd.sampling(sampling)
            .row_ratio(rows)
            .equilibrate(scaled)
            .refine(false),
    )
}

/// The method as published, with the unitary samples of its tables; the same, scaled; and our default.
pub fn side_by_side(case: &Case) -> [Run<f64>; 3] {
    let unitary = |scaled| as_published(case, Sampling::Unitary, scaled);
    [
        unitary(false),
        unitary(true),
        floating(case, Options::new()),
    ]
}

fn floating(case: &Case, options: Options) -> Run<f64> {
    Run::timed(options, Duration::MAX, |options| {
        case.shape.implicitize_with(options)
    })
}

/// Measure (a), against the true equation rounded to `f64`.
pub fn measure_a(case: &Case, found: &Polynomial) -> Result<f64> {
    Ok(coefficient_difference(found, &case.equation.to_float()?))
}

/// Measure (b), with parameters between 0 and 1.
pub fn measure_b(case: &Case, found: &Polynomial) -> Result<f64> {
    Ok(evaluation_norm(
        found,
        &case.shape,
        &vec![[0.0, 1.0]; case.shape.parameters().len()],
        SAMPLES,
    )?)
}

/// The Hausdorff distance between the zero sets of `found` and the true equation, as graphs over the
/// example's box.
pub fn hausdorff(example: &Example, case: &Case, found: &Polynomial) -> Result<f64> {
    let (exact, found) = (
        graph(&case.equation, example.height)?,
        graph(found, example.height)?,
    );
    Ok(hausdorff_distance(
        (&exact, example.domain),
        (&found, example.domain),
        SAMPLES,
    )?)
}

/// Solves an equation for the coordinate `height`, in which it must be linear.
fn graph<C: std::fmt::Display>(equation: &Polynomial<C>, height: usize) -> Result<Parametrization> {
    let others = || {
        (0..equation.variables().len())
            .filter(|&axis| axis != height)
            .zip(["s", "t"])
    };
    let mut by_power = ["0".to_owned(), "0".to_owned()];
    for (exponents, coefficient) in equation.terms() {
        let monomial: String = others()
            .map(|(axis, name)| format!("*{name}^{}", exponents[axis]))
            .collect();
        let sum = by_power
            .get_mut(exponents[height] as usize)
            .ok_or("the shape is not a graph")?;
        sum.push_str(&format!(" + ({coefficient}){monomial}"));
    }
    let mut formulas: Vec<_> = others().map(|(_, name)| name.to_owned()).collect();
    formulas.insert(height, format!("-({})/({})", by_power[0], by_power[1]));
    Ok(formulas.join(", ").parse()?)
}
