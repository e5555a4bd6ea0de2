//! Degrees, base points and seam curves: known values, and the laws that tie them to the equation.

use std::ops::ControlFlow;

use implicitize::analysis::{Analysis, BasePoint, Reading, SeamCurve};
use implicitize::num_bigint::BigInt;
use implicitize::num_rational::BigRational;
use implicitize::{ErrorKind, Options, Parametrization, Polynomial};
use num_complex::Complex64;
use num_traits::{ToPrimitive, Zero};
use rand::{Rng, SeedableRng};

const SPHERE: &str = "(s^2-1-t^2)/(s^2+1+t^2), 2*s/(s^2+1+t^2), 2*s*t/(s^2+1+t^2)";

fn shape(formulas: &str) -> Parametrization {
    formulas.parse().unwrap()
}

fn analyze(formulas: &str) -> Analysis {
    shape(formulas).analyze(&Options::new()).unwrap()
}

fn points(analysis: &Analysis, reading: Reading) -> impl Iterator<Item = &BasePoint> {
    analysis
        .base_points
        .as_ref()
        .unwrap()
        .iter()
        .filter(move |point| point.reading == reading)
}

/// The seam curves of the finite base points, each once.
fn finite_seams(analysis: &Analysis) -> Vec<&SeamCurve> {
    let finite = |point: &BasePoint| point.reading == Reading::Triangular && !point.at_infinity;
    let points = analysis.base_points.as_ref().unwrap();
    analysis
        .seam_curves
        .as_ref()
        .unwrap()
        .iter()
        .filter(|curve| finite(&points[curve.base_point]))
        .collect()
}

fn texts(polynomials: &[Polynomial<BigInt>]) -> Vec<String> {
    polynomials.iter().map(ToString::to_string).collect()
}

fn complex([re, im]: [f64; 2]) -> Complex64 {
    Complex64::new(re, im)
}

/// The coefficients of a polynomial in `a`, from the constant up, after `t` is given a value.
fn in_a(p: &Polynomial<BigInt>, t: i32) -> Vec<BigInt> {
    let mut coefficients =
        vec![BigInt::zero(); p.terms().map(|(m, _)| m[0] as usize + 1).max().unwrap_or(0)];
    p.terms().for_each(|(m, c)| {
        coefficients[m[0] as usize] += c * BigInt::from(t).pow(*m.get(1).unwrap_or(&0))
    });
    coefficients
}

fn product(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    let mut product = vec![BigInt::zero(); (a.len() + b.len()).saturating_sub(1)];
    for (i, a) in a.iter().enumerate() {
        b.iter()
            .enumerate()
            .for_each(|(j, b)| product[i + j] += a * b);
    }
    product
}

/// Whether the homogenised equation vanishes exactly at the curve's point `t`.
fn lies_on(equation: &Polynomial<BigInt>, curve: &SeamCurve, t: i32) -> bool {
    let point: Vec<_> = curve.forms.iter().map(|form| in_a(form, t)).collect();
    let mut sum = Vec::new();
    for (m, c) in equation.terms() {
        let exponents = m
            .iter()
            .copied()
            .chain([equation.degree() - m.iter().sum::<u32>()]);
        let factors = point
            .iter()
            .zip(exponents)
            .flat_map(|(x, e)| std::iter::repeat_n(x, e as usize));
        let term = factors.fold(vec![c.clone()], |term, x| product(&term, x));
        sum.resize(sum.len().max(term.len()), BigInt::zero());
        sum.iter_mut()
            .zip(term)
            .for_each(|(sum, term)| *sum += term);
    }
    let minimal = in_a(&curve.generator.minimal_polynomial, 0);
    let mut rest: Vec<BigRational> = sum.into_iter().map(Into::into).collect();
    while rest.len() >= minimal.len() {
        let factor = rest.pop().unwrap() / minimal.last().unwrap();
        rest.iter_mut()
            .rev()
            .zip(minimal.iter().rev().skip(1))
            .for_each(|(r, q)| *r -= &factor * q);
    }
    rest.iter().all(Zero::is_zero)
}

/// Asserts that approximations are proportional to polynomials at `a`, up to the rounding of their terms.
fn assert_proportional(exact: &[Vec<BigInt>], a: [f64; 2], approximate: &[Complex64]) {
    let at = |p: &[BigInt], a: Complex64, size: fn(f64) -> f64| {
        p.iter().rev().fold(Complex64::zero(), |sum, c| {
            sum * a + size(c.to_f64().unwrap())
        })
    };
    let values: Vec<_> = exact.iter().map(|p| at(p, complex(a), |c| c)).collect();
    let terms: f64 = exact
        .iter()
        .map(|p| at(p, complex(a).norm().into(), f64::abs).re)
        .sum();
    let size: f64 = approximate.iter().map(|z| z.norm()).sum();
    assert!(size > 0.0);
    for (x, y) in values.iter().zip(approximate) {
        assert!(
            values
                .iter()
                .zip(approximate)
                .all(|(u, v)| (x * v - y * u).norm() <= 1e-12 * terms * size)
        );
    }
}

/// Every seam curve lies on the surface, and the approximations agree with the exact values.
fn assert_consistent(analysis: &Analysis, equation: &Polynomial<BigInt>) {
    assert_eq!(analysis.degree, equation.degree());
    for curve in analysis.seam_curves.as_ref().unwrap() {
        for t in [-2, 3] {
            assert!(lies_on(equation, curve, t), "{curve:?}");
        }
        let at_one: Vec<_> = curve
            .approximation
            .iter()
            .map(|form| form.iter().copied().map(complex).sum())
            .collect();
        let exact: Vec<_> = curve.forms.iter().map(|form| in_a(form, 1)).collect();
        assert_proportional(&exact, curve.generator.approximation, &at_one);
    }
    for (index, point) in analysis.base_points.as_ref().unwrap().iter().enumerate() {
        assert!(point.order >= 1 && point.multiplicity >= u64::from(point.order).pow(2));
        assert!(
            analysis
                .seam_curves
                .as_ref()
                .unwrap()
                .iter()
                .any(|curve| curve.base_point == index)
        );
        let length = if point.reading == Reading::Tensor {
            2
        } else {
            3
        };
        for (exact, approximate) in point
            .coordinates
            .chunks(length)
            .zip(point.approximation.chunks(length))
        {
            let exact: Vec<_> = exact.iter().map(|p| in_a(p, 0)).collect();
            let approximate: Vec<_> = approximate.iter().copied().map(complex).collect();
            assert_proportional(&exact, point.generator.approximation, &approximate);
        }
    }
}

fn checked(formulas: &str) -> Analysis {
    let analysis = analyze(formulas);
    assert_consistent(
        &analysis,
        shape(formulas).implicitize_exact().unwrap().polynomial(),
    );
    analysis
}

#[test]
fn reference_shapes_have_their_degrees_and_carry_their_seam_curves() {
    let mut surfaces = 0;
    for file in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/equations")).unwrap()
    {
        let case: serde_json::Value =
            serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        let formulas: Vec<String> = serde_json::from_value(case["formulas"].clone()).unwrap();
        let (analysis, name) = (analyze(&formulas.join(", ")), &case["name"]);
        assert_eq!(analysis.dimension + 1, formulas.len(), "{name}");
        assert_eq!(case["degree"], analysis.degree, "{name}");
        if let Some(map_degree) = case["map_degree"].as_u64() {
            assert_eq!(
                analysis.map_degree.map(u64::from),
                Some(map_degree),
                "{name}"
            );
        }
        if analysis.base_points.is_some() {
            let saved = serde_json::json!({"format_version": 1, "variables": analysis.variables, "terms": case["terms"]});
            assert_consistent(&analysis, &serde_json::from_value(saved).unwrap());
            surfaces += 1;
        }
    }
    assert!(surfaces >= 30);
}

#[test]
fn degrees_in_every_dimension_and_codimension() {
    for (formulas, dimension, degree, map_degree) in [
        ("1, 2", 0, 1, Some(1)),
        ("t, t^2, t^3", 1, 3, Some(1)),
        ("t^2+1/t^2, t^4+1/t^4", 1, 2, Some(4)),
        ("t^600, t^303+t^3", 1, 200, Some(3)),
        ("s+t, (s+t)^2", 1, 2, None),
        ("s^2, t^3", 2, 1, Some(6)),
        ("s, t, s^2, s*t, t^2", 2, 4, Some(1)),
        ("s^12, t^12, s*t", 2, 12, Some(12)),
        ("s^2, t, sqrt(2)*s^2*t", 2, 2, Some(2)),
        ("s+u, t, (s+u)*t", 2, 2, None),
        ("s^2, t^3, u, s^2*u", 3, 2, Some(6)),
        ("s, t, u, s*t, s*u, t*u, s*t*u", 3, 6, Some(1)),
    ] {
        let found = analyze(formulas);
        assert_eq!(
            (found.dimension, found.degree, found.map_degree),
            (dimension, degree, map_degree),
            "{formulas}"
        );
        assert_eq!(found.omitted.is_some(), found.base_points.is_none());
    }
}

/// Manocha and Canny, Example V: the lines `(-1, ±i t, t)`.
#[test]
fn the_sphere_has_two_imaginary_seam_lines() {
    let analysis = checked(SPHERE);
    let places: Vec<_> = points(&analysis, Reading::Triangular)
        .map(|point| point.approximation.clone())
        .collect();
    assert_eq!(
        places,
        [1.0, -1.0].map(|sign| [[0.0, 0.0], [0.0, sign], [1.0, 0.0]])
    );
    let slope = |curve: &&SeamCurve| {
        let at = |form: &Vec<[f64; 2]>| {
            form.iter()
                .rev()
                .fold(Complex64::zero(), |sum, &c| sum * 2.0 + complex(c))
        };
        let point: Vec<_> = curve.approximation.iter().map(at).collect();
        assert_eq!(point[0], -point[3]);
        point[1] / point[2]
    };
    assert_eq!(
        finite_seams(&analysis)
            .iter()
            .map(slope)
            .collect::<Vec<_>>(),
        [-Complex64::I, Complex64::I]
    );
}

/// Manocha and Canny, section 4: `(m + 2 : m + 3 : m + 1 : m + 4)`, where `m = 1 / t`.
#[test]
fn a_simple_base_point_blows_up_to_a_line() {
    let analysis = checked("(s+2*t+s^2)/(s+4*t), (s+3*t+t^2)/(s+4*t), (s+t+2*s*t)/(s+4*t)");
    let [line] = finite_seams(&analysis)[..] else {
        panic!("{analysis:?}")
    };
    assert_eq!(
        texts(&line.forms),
        ["2*t + 1", "3*t + 1", "t + 1", "4*t + 1"]
    );
    assert_eq!(line.formulas.as_ref().unwrap()[2], "(t + 1)/(4*t + 1)");
}

/// Manocha and Canny, Lemma III.
#[test]
fn a_tensor_product_surface_has_two_base_points_in_the_triangular_reading() {
    let analysis = checked("s^2*t^3+s+t^2, s^2*t+2*t^3+s*t, s^2-s*t^3+t");
    assert_eq!(
        (analysis.degree, points(&analysis, Reading::Tensor).count()),
        (12, 0)
    );
    let found: Vec<_> = points(&analysis, Reading::Triangular)
        .map(|p| (texts(&p.coordinates).concat(), p.order))
        .collect();
    assert_eq!(found, [("100".into(), 3), ("010".into(), 2)]);
    assert!(
        analysis
            .seam_curves
            .unwrap()
            .iter()
            .all(|curve| curve.formulas.is_none())
    );
}

/// Forms drawn from an ideal have its zeros as base points, with its Hilbert-Samuel multiplicities.
#[test]
fn planted_base_points_have_their_multiplicities() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    // The generators, and the number of zeros with their order, multiplicity and degree over the rationals.
    let ideals: [(&[&str], _); 9] = [
        (&["3*s-1", "2*t+5"], (1, 1, 1, 1)),
        (&["s^2-2", "t-s"], (2, 1, 1, 2)),
        (&["s^2-2", "t^2-3"], (4, 1, 1, 4)),
        (&["t-s^2", "t^2"], (1, 1, 4, 1)),
        (&["s-1", "(t^2+1)^2"], (2, 1, 2, 2)),
        (&["s^2", "s*t", "t^2"], (1, 2, 4, 1)),
        (&["s^3", "s*t", "t^2"], (1, 2, 5, 1)),
        (&["s^2+t^2", "s^3", "t^3"], (1, 2, 6, 1)),
        (&["(s^2-2)^2-s*t^2", "t^3", "(s^2-2)*t^2"], (2, 2, 6, 2)),
    ];
    for (generators, (count, order, multiplicity, degree)) in ideals {
        let mut form = || {
            let mut digit = || rng.random_range(1..20);
            let multiples = generators
                .iter()
                .map(|g| format!("({g})*({}*s-{}*t+{})", digit(), digit(), digit()));
            multiples.collect::<Vec<_>>().join("+")
        };
        let denominator = form();
        let analysis = checked(
            &[(); 3]
                .map(|()| format!("({})/({denominator})", form()))
                .join(", "),
        );
        for reading in [Reading::Triangular, Reading::Tensor] {
            let finite = points(&analysis, reading).filter(|point| !point.at_infinity);
            let found: Vec<_> = finite
                .map(|p| {
                    (
                        p.order,
                        p.multiplicity,
                        p.generator.minimal_polynomial.degree(),
                    )
                })
                .collect();
            assert_eq!(
                found,
                vec![(order, multiplicity, degree); count],
                "{generators:?}"
            );
        }
    }
}

#[test]
fn a_seam_curve_in_a_larger_field_belongs_to_the_right_conjugate() {
    // Over s = ±√2 the tangents have slopes in Q(2^¼), and x = s is constant on their seam curves.
    let analysis = checked("s, ((s^2-2)^2-s*t^2)/t^3, (s^2-2)/t");
    let curves = finite_seams(&analysis);
    assert_eq!(
        curves
            .iter()
            .filter(|curve| curve.generator.minimal_polynomial.degree() == 4)
            .count(),
        4
    );
    for curve in curves.iter().filter(|curve| curve.formulas.is_some()) {
        let at_one = |form: usize| {
            curve.approximation[form]
                .iter()
                .copied()
                .map(complex)
                .sum::<Complex64>()
        };
        let s = complex(analysis.base_points.as_ref().unwrap()[curve.base_point].approximation[0]);
        assert!((at_one(0) / at_one(3) - s).norm() < 1e-14);
    }
}

#[test]
fn multiplicities_account_for_the_lost_degree() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(2);
    for _ in 0..60 {
        // The lowest and highest powers of s and t stand in the last numerator and the denominator, which
        // are coprime, and these fix the total degree m + n and the bidegree (m, n).
        let (m, n) = (rng.random_range(1..=3u64), rng.random_range(1..=3u64));
        let mut term = || {
            format!(
                "{}*s^{}*t^{}",
                rng.random_range(1..4),
                rng.random_range(0..=m),
                rng.random_range(0..=n)
            )
        };
        let denominator = format!("(s^{m}-2*t^{n})");
        let formulas = format!(
            "({}+{})/{denominator}, s/{denominator}, s^{m}*t^{n}/{denominator}",
            term(),
            term()
        );
        let analysis = checked(&formulas);
        let sheets = u64::from(analysis.degree * analysis.map_degree.unwrap());
        for (reading, bound) in [
            (Reading::Triangular, (m + n).pow(2)),
            (Reading::Tensor, 2 * m * n),
        ] {
            assert_eq!(
                points(&analysis, reading)
                    .map(|p| p.multiplicity)
                    .sum::<u64>()
                    + sheets,
                bound,
                "{formulas}"
            );
        }
    }
}

#[test]
fn the_result_is_the_same_for_every_seed() {
    let surface = shape("(s^3-2)/(t^2-s), s, t");
    let analysis = surface.analyze(&Options::new()).unwrap();
    assert_eq!(surface.analyze(&Options::new().seed(7)).unwrap(), analysis);
}

#[test]
fn refusals_and_omissions_name_their_cause() {
    let kind = |formulas, options| shape(formulas).analyze(&options).unwrap_err().kind();
    assert_eq!(kind("t, sin(t)", Options::new()), ErrorKind::NoAnswer);
    assert_eq!(
        kind("s, t, s^40+t^39", Options::new().max_monomials(10)),
        ErrorKind::Limit
    );
    assert_eq!(kind("s, t, s^300+t^299", Options::new()), ErrorKind::Limit);
    assert_eq!(
        kind(SPHERE, Options::new().progress(|_| ControlFlow::Break(()))),
        ErrorKind::Cancelled
    );
    for (formulas, cause) in [
        ("t, t^2", "surfaces"),
        ("cos(s), sin(s), t", "not rational"),
        ("s, t, pi*s*t", "irrational"),
        ("s, t, (s^11-2)/(t^11-3)", "limit"),
    ] {
        assert!(
            analyze(formulas).omitted.unwrap().contains(cause),
            "{formulas}"
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_text_and_json() {
    let run = |arguments: &[&str]| {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_implicitize"))
            .args(arguments)
            .output()
            .unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stdout).unwrap()
    };
    assert!(
        run(&["analyze", SPHERE])
            .contains("(0 : a : 1) where a^2 + 1 = 0, a ~ -1.0i: order 1, multiplicity 1")
    );
    assert_eq!(
        run(&["analyze", "--json", SPHERE]).trim_end(),
        serde_json::to_string(&analyze(SPHERE)).unwrap()
    );
}
