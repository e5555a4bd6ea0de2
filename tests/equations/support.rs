//! Support prediction. Examples are numbered as in Emiris et al.

use implicitize::Options;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cases::{Case, monomials, shape};

/// Replaces each `?` by a random coefficient.
fn generic(pattern: &str, rng: &mut ChaCha8Rng) -> String {
    pattern
        .chars()
        .map(|c| {
            if c == '?' {
                format!("({})", rng.random_range(-999_999..999_999) | 1)
            } else {
                c.into()
            }
        })
        .collect()
}

/// The vertices, moved until they touch every coordinate plane, and sorted.
fn placed(vertices: Option<Vec<Vec<u32>>>) -> Vec<Vec<u32>> {
    let vertices = vertices.unwrap();
    let least = |axis: usize| vertices.iter().map(|vertex| vertex[axis]).min().unwrap();
    let mut moved: Vec<Vec<_>> = vertices
        .iter()
        .map(|vertex| {
            vertex
                .iter()
                .enumerate()
                .map(|(axis, e)| e - least(axis))
                .collect()
        })
        .collect();
    moved.sort();
    moved
}

#[test]
fn the_polytope_is_the_true_one_for_generic_coefficients() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    // `W` stands for one denominator that is the same in every coordinate.
    for (pattern, denominator) in [
        ("?t^3 + ?t + ?, ?t^5 + ?t^2 + ?", ""),
        ("?t^4 + ?t^3, ?t^7 + ?t^2", ""),
        ("?t^2 + ?t^-1, ?t^3 + ? + ?t^-2", ""),
        ("(?t^3 + ?t)/W, (?t^4 + ?t^2 + ?)/W", "?t^3 + ?t + ?"),
        ("(?t^2 + ?)/(?t^3 + ?t + ?), (?t^4 + ?t)/(?t^2 + ?)", ""),
        ("?s^2 + ?t + ?, ?s*t + ?s + ?, ?t^2 + ?s + ?", ""),
        ("?s^3 + ?t^2, ?s*t + ?t, ?t^3 + ?s + ?", ""),
        ("?s + ?/t + ?, ?t + ?/s + ?, ?s*t + ?/s + ?", ""),
        (
            "(?s^2 + ?t + ?)/W, (?s*t + ?)/W, (?t^2 + ?s)/W",
            "?s + ?t + ?",
        ),
        (
            "(?s + ?)/(?t + ?), (?t + ?s + ?)/(?s + ?), (?s*t + ?)/(?s + ?t + ?)",
            "",
        ),
        ("?a + ?b*c, ?b + ?, ?c + ?a*b, ?a^2 + ?c + ?", ""),
    ] {
        let formulas =
            generic(pattern, rng).replace('W', &format!("({})", generic(denominator, rng)));
        let shape = shape(&formulas);
        let support = shape.support(&Options::new()).unwrap();
        assert_eq!(
            support.monomials,
            monomials(shape.implicitize_exact().unwrap().polynomial()),
            "{formulas}"
        );
        let truth = placed(support.vertices);
        assert_eq!(placed(support.resultant_polytope), truth, "{formulas}");
        if shape.coordinates().len() == 2 {
            assert_eq!(placed(support.polygon), truth, "{formulas}");
        }
    }
}

#[test]
fn the_folium_has_its_triangle() {
    let support = Case::named("folium")
        .shape
        .support(&Options::new())
        .unwrap();
    assert_eq!(placed(support.polygon), [[0, 3], [1, 1], [3, 0]]);
    assert_eq!(support.lattice_points, Some(5));
}

#[test]
fn the_bicubic_has_715_lattice_points() {
    let case = Case::named("bicubic");
    let support = case.shape.support(&Options::new()).unwrap();
    assert_eq!(
        placed(support.resultant_polytope),
        [[0, 0, 0], [0, 0, 9], [0, 18, 0], [18, 0, 0]]
    );
    assert_eq!(support.lattice_points, Some(715));
    assert_eq!(support.monomials, monomials(&case.exact));
}

#[test]
fn the_hypercone_has_the_degree_bounds_of_example_3() {
    let support = Case::named("hypercone")
        .shape
        .support(&Options::new())
        .unwrap();
    assert_eq!((support.degree, support.degree_bound), (2, Some(24)));
    // Knowing that x and y share their denominator tightens the last bound.
    assert_eq!(support.partial_degree_bounds.unwrap(), [4, 4, 8, 12]);

    // The published bounds depend on the supports alone, and appear once the denominators differ.
    let apart = shape(
        "t3*(1-t1^2)*(1-t2^2)/((1+t1^2)*(1+t2^2)), 2*t3*(1-t1^2)*t2/((2+t1^2)*(3+t2^2)), 2*t3*t1/(1+t1^2), t3",
    );
    assert_eq!(
        apart
            .support(&Options::new())
            .unwrap()
            .partial_degree_bounds
            .unwrap(),
        [4, 4, 8, 16]
    );
}

#[test]
fn the_degree_bounds_hold_on_the_reference_equations() {
    for case in Case::all()
        .iter()
        .filter(|case| case.exact.terms().len() < 200)
    {
        let support = case.shape.support(&Options::new()).unwrap();
        assert_eq!(support.monomials, monomials(&case.exact), "{}", case.name);
        assert!(
            support
                .degree_bound
                .is_none_or(|bound| bound >= case.exact.degree()),
            "{}",
            case.name
        );
        for (axis, bound) in support.partial_degree_bounds.iter().flatten().enumerate() {
            assert!(
                case.exact.terms().all(|(m, _)| m[axis] <= *bound),
                "{}",
                case.name
            );
        }
    }
}
