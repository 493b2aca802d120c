//! How many errors have few bad columns and a small locator.
//!
//! The sets of moduli are far too many to list, so their sum is estimated at its saddle point: each
//! modulus joins a set on its own, with odds that make the typical set just as large and as heavy
//! as allowed. The result is typically within a fifth of the truth.

use alloc::vec::Vec;
use core::f64::consts::{LN_2, PI, SQRT_2};

use libm::{erfc, exp, log, log1p, sqrt};
use weftcode_core::counting::{log2_nonzero, log2_sum};

/// A sum stops at a term that is this many bits smaller.
const PRECISION_BITS: f64 = 10.0;

/// Newton's method gets at most this many steps. It usually takes two or three.
const MOST_STEPS: usize = 60;

/// A column, in natural logarithms.
struct Column {
    modulus: f64,
    /// The number of its nonzero errors.
    errors: f64,
}

/// The sets of one size, each weighted by its errors over a power of its locator.
struct Tilted {
    log_sum: f64,
    /// Of the logarithm of the locator.
    mean: f64,
    deviation: f64,
}

/// log2 of the number of errors in `rows` rows that have at most `most` bad columns, and a locator
/// of at most `limit` bits. `bits` holds log2 of each modulus, ascending.
pub(crate) fn log2_errors(bits: &[f64], rows: usize, most: usize, limit: f64) -> f64 {
    if most == 0 {
        return 0.0;
    }
    let column = |&bits: &f64| Column {
        modulus: bits * LN_2,
        errors: log2_nonzero(rows as f64 * bits) * LN_2,
    };
    let columns: Vec<Column> = bits.iter().map(column).collect();
    let mut sum = 0.0;
    for size in (1..=most.min(columns.len())).rev() {
        if let Some(term) = log_errors_of_size(&columns, rows, size, limit * LN_2) {
            if term / LN_2 + PRECISION_BITS < sum {
                break;
            }
            sum = log2_sum(sum, term / LN_2);
        }
    }
    sum
}

/// For exactly `size` bad columns; `None` if even the lightest are past the limit.
fn log_errors_of_size(columns: &[Column], rows: usize, size: usize, limit: f64) -> Option<f64> {
    let locator = |set: &[Column]| set.iter().map(|column| column.modulus).sum::<f64>();
    if locator(&columns[..size]) > limit {
        return None;
    }
    let lightest: f64 = columns[..size].iter().map(|column| column.errors).sum();
    if size == columns.len() {
        return Some(lightest);
    }
    if locator(&columns[columns.len() - size..]) <= limit {
        return Some(tilt(columns, size, 0.0).log_sum);
    }
    // This power makes all sets about equally heavy. From there the steps do not overshoot.
    let mut power = rows as f64;
    let mut sets = tilt(columns, size, power);
    for _ in 0..MOST_STEPS {
        let excess = sets.mean - limit;
        if excess.abs() <= sets.deviation / 2.0 || (power == 0.0 && excess < 0.0) {
            break;
        }
        let next = (power + excess / (sets.deviation * sets.deviation)).max(0.0);
        if !next.is_finite() {
            break;
        }
        power = next;
        sets = tilt(columns, size, power);
    }
    // The logarithm of the locator is taken to be normal, and cut off at the limit.
    let room = (limit - sets.mean) / sets.deviation;
    let within = log_scaled_tail(power * sets.deviation - room) - room * room / 2.0;
    let within = if within.is_finite() { within } else { power * (sets.mean - limit) };
    Some((sets.log_sum + power * limit + within).max(lightest))
}

/// The logarithm of e^(z^2 / 2) times the chance that a standard normal variable exceeds z.
fn log_scaled_tail(z: f64) -> f64 {
    if z < 20.0 { z * z / 2.0 + log(erfc(z / SQRT_2) / 2.0) } else { -log(z * sqrt(2.0 * PI)) }
}

fn tilt(columns: &[Column], size: usize, power: f64) -> Tilted {
    let weights: Vec<f64> =
        columns.iter().map(|column| column.errors - power * column.modulus).collect();
    let (shift, chances) = chances_for_size(&weights, size);
    let (mut log_product, mut spread, mut centre) = (0.0, 0.0, 0.0);
    for ((column, weight), chance) in columns.iter().zip(&weights).zip(&chances) {
        log_product += (weight + shift).max(0.0) - log1p(-chance.min(1.0 - chance));
        spread += chance * (1.0 - chance);
        centre += chance * (1.0 - chance) * column.modulus;
    }
    // With the size fixed, one modulus can only take the place of another.
    let centre = if spread > 0.0 { centre / spread } else { 0.0 };
    let (mut mean, mut variance) = (size as f64 * centre, 0.0);
    for (column, chance) in columns.iter().zip(&chances) {
        let offset = column.modulus - centre;
        mean += chance * offset;
        variance += chance * (1.0 - chance) * offset * offset;
    }
    let log_sum = log_product - size as f64 * shift - log1p(2.0 * PI * spread) / 2.0;
    Tilted { log_sum, mean, deviation: sqrt(variance) }
}

/// The shift at which the log-odds `weights + shift` choose `size` columns on average, and the
/// chance of each.
fn chances_for_size(weights: &[f64], size: usize) -> (f64, Vec<f64>) {
    let even = log(size as f64 / (weights.len() - size) as f64);
    let mut low = even - weights.iter().copied().fold(f64::MIN, f64::max);
    let mut high = even - weights.iter().copied().fold(f64::MAX, f64::min);
    let mut next = even - weights.iter().sum::<f64>() / weights.len() as f64;
    let (mut shift, mut chances) = (next, Vec::with_capacity(weights.len()));
    for _ in 0..MOST_STEPS {
        shift = next;
        chances.clear();
        chances.extend(weights.iter().map(|weight| 1.0 / (1.0 + exp(-weight - shift))));
        let excess = chances.iter().sum::<f64>() - size as f64;
        if excess.abs() < 0.02 {
            break;
        }
        *if excess > 0.0 { &mut high } else { &mut low } = shift;
        next = shift - excess / chances.iter().map(|chance| chance * (1.0 - chance)).sum::<f64>();
        if !(low < next && next < high) {
            next = (low + high) / 2.0;
        }
    }
    (shift, chances)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_follows_the_sum_over_all_sets() {
        let skewed = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        let even = [101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157];
        let (mut worst, mut total, mut cases) = (0.0f64, 0.0, 0.0);
        for (moduli, rows) in [(skewed, 1), (skewed, 3), (even, 1), (even, 2), (even, 8)] {
            let bits = moduli.map(|modulus| f64::from(modulus).log2());
            let sets: Vec<(usize, f64, f64)> = (0..1usize << 12)
                .map(|set| {
                    let chosen = || (0..12).filter(move |i| set >> i & 1 == 1);
                    let errors = chosen().map(|i| f64::from(moduli[i]).powi(rows) - 1.0);
                    (chosen().count(), chosen().map(|i| bits[i]).sum(), errors.product())
                })
                .collect();
            for most in [1, 2, 3, 5, 8, 12] {
                let heaviest: f64 = bits[12 - most..].iter().sum();
                for limit in [0.6, 0.8, 0.9, 0.95, 0.99, 1.1].map(|share| share * heaviest) {
                    let within = sets.iter().filter(|set| set.0 <= most && set.1 <= limit);
                    let exact = within.map(|set| set.2).sum::<f64>().log2();
                    let miss = (log2_errors(&bits, rows as usize, most, limit) - exact).abs();
                    (worst, total, cases) = (worst.max(miss), total + miss, cases + 1.0);
                }
            }
        }
        assert!(worst < 1.5 && total / cases < 0.26, "{worst} bits, {} on average", total / cases);
    }

    #[test]
    fn moduli_that_floating_point_cannot_tell_apart_count_as_equal() {
        let estimate = log2_errors(&[64.0; 256], 24, 64, 64.0 * 64.0 + 1e-6);
        assert!((estimate - weftcode_core::counting::log2_ball(256, 24.0 * 64.0, 64)).abs() < 0.1);
    }
}
