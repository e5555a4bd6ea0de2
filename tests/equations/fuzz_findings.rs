//! The faults that fuzzing found, each on a plainer input of its kind.

use implicitize::{ErrorKind, Parametrization};

/// The cosine of a long polynomial brings a variable for each term, and wide terms are slow to multiply.
#[test]
fn the_limit_on_work_counts_the_variables() {
    let square = |count: usize| {
        format!(
            "({})^2",
            (1..=count)
                .map(|k| format!("t{k}"))
                .collect::<Vec<_>>()
                .join("+")
        )
    };
    let product = |count: usize| format!("{0} * {0}", square(count)).parse::<Parametrization>();
    assert_eq!(product(12).unwrap().point(&[1.0; 12]).unwrap(), [20736.0]);
    assert_eq!(product(40).unwrap_err().kind(), ErrorKind::Limit);
}

/// A high power of a sum is refused from its first steps. The first steps of this one are within every limit, so it
/// is the work ahead that the message names, and not the coefficients that would have grown too long on the way.
#[test]
fn a_power_is_refused_for_the_work_ahead() {
    let error = "(1e100 t + 1)^9000".parse::<Parametrization>().unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("work"),
        "{error}"
    );
    assert_eq!(
        "(s^2 + t^2 + 8)^60"
            .parse::<Parametrization>()
            .unwrap()
            .point(&[1.0, 1.0])
            .unwrap(),
        [1e60]
    );
}
