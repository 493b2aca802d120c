//! How many matrices over GF(q) have a given rank, as logarithms to base 2.

use libm::{exp2, log2};
use weftcode_core::Interleaving;
use weftcode_core::counting::log2_sum;

/// Sums and products stop at terms that change them by less than 2 to minus this.
const PRECISION_BITS: f64 = 30.0;

/// The matrices in which an error lies once its erasures are taken out.
#[derive(Clone, Copy)]
pub(crate) struct Matrices {
    pub(crate) height: usize,
    pub(crate) width: usize,
    /// log2 q.
    pub(crate) scalar_bits: f64,
}

impl Matrices {
    /// The matrices of two rows of a word together. They must agree on the side that they share.
    pub(crate) fn join(self, other: Self, interleaving: Interleaving) -> Self {
        match interleaving {
            Interleaving::Horizontal => Self { width: self.width + other.width, ..self },
            Interleaving::Vertical => Self { height: self.height + other.height, ..self },
        }
    }

    pub(crate) fn log2_all(self) -> f64 {
        self.height as f64 * self.width as f64 * self.scalar_bits
    }

    /// Those of exactly this rank.
    pub(crate) fn log2_sphere(self, rank: usize) -> f64 {
        let scalars = rank * (self.height + self.width - rank);
        let independent = |length| self.share_of_full_rank(rank, length);
        let correction = independent(self.height) * independent(self.width) / independent(rank);
        scalars as f64 * self.scalar_bits + log2(correction)
    }

    /// Those of at most this rank.
    pub(crate) fn log2_ball(self, rank: usize) -> f64 {
        let rank = rank.min(self.height).min(self.width);
        let mut sum = self.log2_sphere(rank);
        for lower in (0..rank).rev() {
            let term = self.log2_sphere(lower);
            if term + PRECISION_BITS < sum {
                break;
            }
            sum = log2_sum(sum, term);
        }
        sum
    }

    /// The chance that `count` uniform vectors of `length` scalars are independent.
    fn share_of_full_rank(self, count: usize, length: usize) -> f64 {
        let per_scalar = exp2(-self.scalar_bits);
        let mut dependent = exp2(-self.scalar_bits * (length + 1 - count) as f64);
        let mut share = 1.0;
        for _ in 0..count.min((PRECISION_BITS / self.scalar_bits) as usize + 1) {
            share *= 1.0 - dependent;
            dependent *= per_scalar;
        }
        share
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_those_of_enumeration() {
        let binary = Matrices { height: 3, width: 3, scalar_bits: 1.0 };
        let ternary = Matrices { height: 2, width: 3, scalar_bits: log2(3.0) };
        for (matrices, by_rank) in [(binary, &[1, 49, 294, 168][..]), (ternary, &[1, 104, 624])] {
            let mut within = 0;
            for (rank, &count) in by_rank.iter().enumerate() {
                within += count;
                assert!((exp2(matrices.log2_sphere(rank)) - f64::from(count)).abs() < 1e-6);
                assert!((exp2(matrices.log2_ball(rank)) - f64::from(within)).abs() < 1e-6);
            }
        }
    }
}
