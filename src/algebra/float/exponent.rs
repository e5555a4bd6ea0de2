//! The binary exponent of an `f64`: reading it, and shifting it without rounding.

/// `value * 2^exponent`, exact unless the result overflows or is subnormal.
pub(crate) fn times_power_of_two(value: f64, exponent: i64) -> f64 {
    let exponent = exponent.clamp(-3000, 3000);
    let power = |e: i64| f64::from_bits(((e + 1023) as u64) << 52);
    value * power(exponent / 3) * power(exponent / 3) * power(exponent - exponent / 3 * 2)
}

/// The binary exponent of a number, and 0 for one that has none.
pub(crate) fn binary_exponent(value: f64) -> i64 {
    if value.is_finite() && value != 0.0 {
        value.abs().log2().floor() as i64
    } else {
        0
    }
}
