//! The choices within the SVD route. Examples are numbered as in Emiris et al.

use implicitize::accuracy::coefficient_difference;
use implicitize::{Columns, ErrorKind, Method, Options, Sampling};

use crate::cases::{Case, assert_last_digit, polynomial, shape};

const SMALL: [&str; 5] = [
    "folium",
    "nephroid",
    "quintic-graph",
    "steiner-quartic",
    "bohemian-dome",
];

fn svd() -> Options {
    Options::new().method(Method::Svd)
}

fn corank(case: &Case, columns: Columns) -> usize {
    let found = case
        .shape
        .implicitize_with(&svd().columns(columns))
        .unwrap();
    assert_last_digit(found.polynomial(), &case.float(), &case.name);
    found.accuracy().corank.unwrap()
}

/// The monomials of exactly this degree in four variables.
fn forms(degree: u32) -> Vec<Vec<u32>> {
    let pairs = (0..=degree).flat_map(|a| (0..=degree - a).map(move |b| (a, b)));
    pairs
        .flat_map(|(a, b)| (0..=degree - a - b).map(move |c| vec![a, b, c, degree - a - b - c]))
        .collect()
}

#[test]
fn every_sampling_and_row_ratio_finds_small_equations() {
    for case in SMALL.map(Case::named) {
        for sampling in [
            Sampling::Automatic,
            Sampling::Unitary,
            Sampling::RootsOfUnity,
            Sampling::Integers,
        ] {
            for ratio in [1.0, 2.0, 5.5] {
                let label = format!("{} with {sampling:?} and ratio {ratio}", case.name);
                match case
                    .shape
                    .implicitize_with(&svd().sampling(sampling).row_ratio(ratio))
                {
                    Ok(found) => assert_last_digit(found.polynomial(), &case.float(), &label),
                    // Without oversampling, a symmetric shape may have too few distinct rows on
                    // special samples.
                    Err(error) => assert!(
                        error.kind() == ErrorKind::Method
                            && sampling != Sampling::Automatic
                            && ratio == 1.0,
                        "{label}: {error}"
                    ),
                }
            }
        }
    }
}

#[test]
fn without_refinement_the_error_is_reported() {
    for case in [
        "folium",
        "quartic-graph",
        "peano",
        "steiner-quartic",
        "enneper",
    ]
    .map(Case::named)
    {
        for equilibrate in [false, true] {
            let options = svd()
                .sampling(Sampling::Unitary)
                .equilibrate(equilibrate)
                .refine(false);
            let found = case.shape.implicitize_with(&options).expect(&case.name);
            let (error, estimate) = (
                coefficient_difference(found.polynomial(), &case.float()),
                found.accuracy().coefficient_error,
            );
            assert!(
                error <= 10.0 * estimate && estimate <= 1e-3,
                "{}: {error:e}, estimated {estimate:e}",
                case.name
            );
        }
    }
}

#[test]
fn the_published_method_admits_defeat_by_poles_on_the_unit_circle() {
    let published = svd()
        .sampling(Sampling::Unitary)
        .equilibrate(false)
        .refine(false);
    assert_eq!(
        Case::named("nephroid")
            .shape
            .implicitize_with(&published)
            .unwrap_err()
            .kind(),
        ErrorKind::Method
    );
}

#[test]
fn refinement_works_without_equilibration() {
    for case in SMALL.map(Case::named) {
        let found = case
            .shape
            .implicitize_with(&svd().equilibrate(false))
            .unwrap();
        assert_last_digit(found.polynomial(), &case.float(), &case.name);
    }
}

#[test]
fn the_estimated_singular_values_agree_with_the_full_spectrum() {
    let case = Case::named("enneper");
    let [quick, full] = [false, true].map(|all| {
        case.shape
            .implicitize_with(&svd().full_spectrum(all))
            .unwrap()
            .accuracy()
            .singular_values
            .clone()
            .unwrap()
    });
    assert!(quick.all.is_empty() && full.all.len() == 23 && full.all.is_sorted_by(|a, b| a >= b));
    approx::assert_relative_eq!(quick.condition(), full.condition(), max_relative = 0.5);
    assert!(full.gap() < 1e-10);
}

#[test]
fn the_hypercone_has_the_coranks_of_example_3() {
    let hypercone = Case::named("hypercone");
    assert_eq!(forms(8).len(), 165);
    assert_eq!(
        [8, 4, 2].map(|degree| corank(&hypercone, Columns::Given(forms(degree)))),
        [84, 10, 1]
    );
}

#[test]
fn scaling_the_polytope_lowers_the_corank() {
    // The polytope is a + b ≤ 4, c ≤ 8 in degree 12. The equation's cofactors fill a + b ≤ 2, c ≤ 6
    // in it, and a = b = 0, c ≤ 2 in its half.
    let hypercone = Case::named("hypercone");
    assert_eq!(
        [1.0, 0.5].map(|scale| corank(&hypercone, Columns::Polytope(scale))),
        [6 * 7, 3]
    );
    let too_small = hypercone
        .shape
        .implicitize_with(&svd().columns(Columns::Polytope(0.25)));
    assert_eq!(too_small.unwrap_err().kind(), ErrorKind::Method);
}

#[test]
fn base_points_and_improper_maps_still_give_the_irreducible_equation() {
    for name in [
        "sphere-base-points",
        "unfaithful-plane",
        "laguerre-cyclide",
        "tensor-2x2-base-4",
    ] {
        assert!(
            corank(&Case::named(name), Columns::Polytope(1.0)) > 1,
            "{name}"
        );
    }
    assert_eq!(
        corank(&Case::named("tensor-2x2"), Columns::Polytope(1.0)),
        1
    );
}

#[test]
fn a_given_support_may_be_larger_but_not_smaller() {
    let folium = Case::named("folium");
    let given = |list: &[&[u32]]| Columns::Given(list.iter().map(|m| m.to_vec()).collect());
    assert_eq!(
        corank(
            &folium,
            given(&[&[1, 1], &[0, 0], &[3, 0], &[2, 1], &[0, 3], &[1, 1]])
        ),
        1
    );
    let kind = |columns| {
        folium
            .shape
            .implicitize_with(&svd().columns(columns))
            .unwrap_err()
            .kind()
    };
    assert_eq!(kind(given(&[&[3, 0], &[0, 3]])), ErrorKind::Method);
    assert_eq!(kind(given(&[])), ErrorKind::Method);
    assert_eq!(kind(given(&[&[3, 0, 0]])), ErrorKind::Input);
}

#[test]
fn senseless_options_are_refused() {
    let parabola = shape("t, t^2");
    let scaled = |scale| svd().columns(Columns::Polytope(scale));
    for options in [
        svd().row_ratio(0.5),
        svd().row_ratio(f64::NAN),
        scaled(0.0),
        scaled(f64::NAN),
    ] {
        assert_eq!(
            parabola.implicitize_with(&options).unwrap_err().kind(),
            ErrorKind::Input
        );
    }
    assert_eq!(
        parabola.implicitize_exact_with(&svd()).unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn coefficients_round_as_the_true_ones_do() {
    for (formulas, equation) in [
        ("5", "x - 5"),
        ("s, t, 1e300", "z - 1e300"),
        ("1e100 cos t, 1e100 sin t", "x^2 + y^2 - 1e200"),
    ] {
        assert_eq!(
            shape(formulas)
                .implicitize_with(&svd())
                .unwrap()
                .polynomial()
                .to_string(),
            equation
        );
    }
}

#[test]
fn rows_that_underflow_do_not_pass_for_a_kernel() {
    for degree in [60, 100, 150] {
        let found = shape(&format!("s^{degree}, t^{degree}, s*t"))
            .implicitize_with(&svd())
            .unwrap();
        assert_eq!(
            *found.polynomial(),
            polynomial(&format!("z^{degree} - x*y"))
        );
    }
}

/// A biquadratic patch that is within `noise` of a quadric, as a rounded copy of one is.
fn nearly_a_quadric(noise: &str) -> implicitize::Parametrization {
    shape(&format!(
        "s + t/3 + {noise} (3s^2 t^2 - s t^2 + 2s^2), t - s/7 + {noise} (s^2 t^2 + 5s^2 t - t^2), \
         s^2 + s t + 2t^2 + s + {noise} (7s^2 t^2 - 2s t^2 + s^2 t)"
    ))
}

#[test]
fn an_ill_conditioned_span_gets_every_digit_from_more_bits() {
    for noise in ["1e-2", "1e-5", "1e-10", "1e-15"] {
        let span = nearly_a_quadric(noise);
        let found = span.implicitize_with(&svd()).unwrap();
        let exact = span.implicitize_exact().unwrap().polynomial().to_float();
        assert_last_digit(found.polynomial(), &exact.unwrap(), noise);
        let gap = found.accuracy().singular_values.as_ref().unwrap().gap();
        assert!(
            found.method() == Method::Svd && gap < 1e-3,
            "{noise}: {gap:e}"
        );
    }
}

#[test]
fn singular_values_that_are_noise_give_no_answer() {
    // A chosen sampling stays in f64, where the multiples of the quadric are all within rounding of
    // the kernel.
    let options = svd().sampling(Sampling::Unitary);
    for noise in ["1e-3", "1e-5", "1e-10", "1e-15", "1e-25", "1e-40"] {
        let span = nearly_a_quadric(noise);
        match span.implicitize_with(&options) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Method, "{noise}"),
            Ok(found) => {
                let exact = span.implicitize_exact().unwrap().polynomial().to_float();
                let error = coefficient_difference(found.polynomial(), &exact.unwrap());
                assert!(
                    error <= 10.0 * found.accuracy().coefficient_error,
                    "{noise}: {error:e}"
                );
            }
        }
    }
    let error = nearly_a_quadric("1e-40")
        .implicitize_with(&options)
        .unwrap_err();
    assert!(error.message().contains("lost in rounding"), "{error}");
}
