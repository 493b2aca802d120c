//! The estimates of the thesis for the printed lattice decoder, and the spread of locators.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

use libm::{exp, exp2, expm1, lgamma, log1p, log2, sqrt};
use weftcode_core::Code;

use crate::Crt;

fn log2_factorial(n: usize) -> f64 {
    lgamma(n as f64 + 1.0) / LN_2
}

/// The mean of `value(log2 Lambda)` over all sets of `errors` moduli.
pub(crate) fn mean_over_locators(moduli: &[u64], errors: usize, value: &dyn Fn(f64) -> f64) -> f64 {
    /// The logarithms are rounded to this many steps of their range.
    const STEPS: usize = 255;
    const MOST_WORK: usize = 400_000;
    let logs: Vec<f64> = moduli.iter().map(|&modulus| log2(modulus as f64)).collect();
    let (n, errors) = (logs.len(), errors.min(logs.len()));
    let weighted: Vec<(f64, f64)> = if n * errors * errors <= MOST_WORK {
        let least = logs.iter().copied().fold(f64::MAX, f64::min);
        let step = (logs.iter().copied().fold(least + 1e-9, f64::max) - least) / STEPS as f64;
        // For each size, how many sets have each sum of steps.
        let mut sets = vec![vec![0.0; STEPS * errors + 1]; errors + 1];
        sets[0][0] = 1.0;
        for steps in logs.iter().map(|log| ((log - least) / step + 0.5) as usize) {
            for size in (1..=errors).rev() {
                let (smaller, larger) = sets.split_at_mut(size);
                larger[0][steps..]
                    .iter_mut()
                    .zip(&smaller[size - 1])
                    .for_each(|(sum, count)| *sum += count);
            }
        }
        sets[errors]
            .iter()
            .enumerate()
            .map(|(steps, &count)| (count, errors as f64 * least + steps as f64 * step))
            .collect()
    } else {
        // So many terms make the sum normal.
        let mean = logs.iter().sum::<f64>() / n as f64;
        let variance = logs.iter().map(|log| (log - mean) * (log - mean)).sum::<f64>() / n as f64;
        let deviation = sqrt(variance * (errors * (n - errors)) as f64 / (n - 1) as f64);
        (-400..=400)
            .map(|i| f64::from(i) / 50.0)
            .map(|z| (exp(-z * z / 2.0), errors as f64 * mean + z * deviation))
            .collect()
    };
    let present = || weighted.iter().filter(|(weight, _)| *weight > 0.0);
    present().map(|&(weight, log)| weight * value(log)).sum::<f64>()
        / present().map(|(weight, _)| weight).sum::<f64>()
}

impl Crt {
    /// log2(N / K), with K the geometric mean of the bounds.
    fn log2_redundancy(&self) -> f64 {
        let bounds: f64 = (0..self.rows()).map(|row| self.bound(row).value.log2()).sum();
        self.tree().product().log2() - bounds / self.rows() as f64
    }

    /// An estimate, not a bound, of how often [`Method::FirstVector`](crate::Method::FirstVector)
    /// fails on a locator of this many bits, if LLL misses the shortest vector by a factor `gamma`.
    pub fn first_vector_failure(&self, log2_locator: f64, gamma: f64) -> f64 {
        let (rows, log2_length) =
            (self.rows() as f64, log2_locator + log2(gamma * (self.rows() + 1) as f64) / 2.0);
        let each = rows * (log2_length - self.log2_redundancy()) - log2_factorial(self.rows());
        let log2_rate = if each < -30.0 { each } else { log2(-log1p(-exp2(each.min(0.0)))) };
        -expm1(-exp2(log2_length + log2_rate))
    }

    /// The mean of [`Self::first_vector_failure`] over all sets of this many columns.
    pub fn mean_first_vector_failure(&self, errors: usize, gamma: f64) -> f64 {
        mean_over_locators(self.moduli(), errors, &|log2_locator| {
            self.first_vector_failure(log2_locator, gamma)
        })
    }

    /// The number of columns, not rounded, up to which [`Self::first_vector_failure`] stays below
    /// about `chance` even if each has the largest modulus.
    pub fn first_vector_radius(&self, chance: f64, gamma: f64) -> f64 {
        let size = (self.rows() + 1) as f64;
        let log2_alpha =
            (log2(chance) + log2_factorial(self.rows())) / size - log2(gamma * size) / 2.0;
        let largest = self.parts.ascending[self.length() - 1];
        ((size - 1.0) / size * self.log2_redundancy() + log2_alpha) / log2(largest as f64)
    }
}
