//! Counts of error patterns, as logarithms to base 2, since most are far beyond `f64`.
//!
//! ```
//! use weftcode_core::Chance;
//! use weftcode_core::counting::log2_ball;
//!
//! // Two rows of RS(255,249): a column has 16 bits, and the checks have 96.
//! let four_columns = Chance::from_log2(log2_ball(255, 16.0, 4) - 96.0);
//! assert!((four_columns.value() - 0.040).abs() < 0.001);
//! ```

use core::f64::consts::LN_2;

use libm::{exp2, expm1, lgamma, log1p, log2};

/// A sum stops at terms that are this small a part of it.
const PRECISION: f64 = 1e-12;

/// log2 of the number of ways to choose `chosen` things of `total`; minus infinity if none.
pub fn log2_binomial(total: usize, chosen: usize) -> f64 {
    let log_factorial = |count: usize| lgamma(count as f64 + 1.0);
    match total.checked_sub(chosen) {
        None => f64::NEG_INFINITY,
        Some(rest) if rest == 0 || chosen == 0 => 0.0,
        Some(rest) => (log_factorial(total) - log_factorial(chosen) - log_factorial(rest)) / LN_2,
    }
}

/// log2(2^`a` + 2^`b`).
pub fn log2_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + log1p(exp2(low - high)) / LN_2 }
}

/// log2 of the number of nonzero values in an alphabet of 2^`log2_order` values.
pub fn log2_nonzero(log2_order: f64) -> f64 {
    log2_order + log2(-expm1(-log2_order * LN_2))
}

/// log2 of the number of words that have at most `radius` nonzero entries among `length`, over an
/// alphabet of 2^`log2_order` values, which must be at least two.
pub fn log2_ball(length: usize, log2_order: f64, radius: usize) -> f64 {
    if radius == 0 {
        return 0.0;
    }
    if radius >= length {
        return length as f64 * log2_order;
    }
    let log2_values = log2_nonzero(log2_order);
    let per_value = exp2(-log2_values);
    // The number of words of one weight less, over the number of words of this weight.
    let falling = |weight: usize| weight as f64 / (length - weight + 1) as f64 * per_value;
    // The spheres grow up to the typical weight and shrink after it: sum outwards from the largest.
    let typical = ((length + 1) as f64 / (1.0 + per_value)) as usize;
    let largest = radius.min(typical);
    let inner = series((1..=largest).rev().map(falling));
    let outer = series((largest + 1..=radius).map(|weight| 1.0 / falling(weight)));
    log2_binomial(length, largest) + largest as f64 * log2_values + log2(1.0 + inner + outer)
}

/// r_1 + r_1 r_2 + r_1 r_2 r_3 + ..., for falling ratios of at most 1.
fn series(ratios: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut term) = (0.0, 1.0);
    for ratio in ratios {
        term *= ratio;
        if term < PRECISION {
            break;
        }
        sum += term;
    }
    sum
}
