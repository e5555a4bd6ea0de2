//! The faults that `examples/fuzz.rs` found, each on a plainer input of its kind.

use implicitize::{ErrorKind, Parametrization};

/// The cosine of a long polynomial brings a variable for each term, and wide terms are slow to multiply.
#[test]
fn the_limit_on_work_counts_the_variables() {
    let square = |count: usize| format!("({})^2", (1..=count).map(|k| format!("t{k}")).collect::<Vec<_>>().join("+"));
    let product = |count: usize| format!("{0} * {0}", square(count)).parse::<Parametrization>();
    assert_eq!(product(12).unwrap().point(&[1.0; 12]).unwrap(), [20736.0]);
    assert_eq!(product(40).unwrap_err().kind(), ErrorKind::Limit);
}
