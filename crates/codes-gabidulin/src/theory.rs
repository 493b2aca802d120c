//! Failure probabilities.

use alloc::vec::Vec;

use libm::log2;
use weftcode_core::counting::log2_sum;
use weftcode_core::{Code, FailureProbability, Interleaving};
use weftcode_field::FiniteField;

use crate::Gabidulin;

/// All that the theory needs of a code, so that it is compiled once for all fields.
pub(crate) struct Shape {
    subfield_order: u64,
    degree: usize,
    length: usize,
    dimensions: Vec<usize>,
    interleaving: Interleaving,
}

impl<F: FiniteField> Gabidulin<F> {
    pub(crate) fn shape(&self) -> Shape {
        Shape {
            subfield_order: self.extension().subfield_order(),
            degree: self.extension().degree(),
            length: self.length(),
            dimensions: self.dimensions().collect(),
            interleaving: self.interleaving(),
        }
    }
}

impl Shape {
    /// The chance that joint decoding fails on a uniform error of this rank, within its radius.
    ///
    /// Theorem 30 of the thesis is false for n < m, with column erasures and for unequal dimensions,
    /// because some rows of the error may then vanish on a part of it. That chance is added.
    pub(crate) fn joint_failure(
        &self,
        errors: usize,
        row_erasures: usize,
        column_erasures: usize,
    ) -> FailureProbability {
        let (m, n, rows) = (self.degree, self.length, self.dimensions.len());
        let log2_order = log2(self.subfield_order as f64);
        let mut equations: Vec<usize> = self
            .dimensions
            .iter()
            .map(|k| n - k - row_erasures - column_erasures - errors)
            .collect();
        equations.sort_unstable();
        let mut left: usize = equations.iter().sum();
        let generic = -((m * (left - errors + 1)) as f64) * log2_order;
        if m == n
            && row_erasures + column_erasures == 0
            && equations[0] == equations[rows - 1]
            && errors >= rows
        {
            return FailureProbability::bound(log2(3.5) + generic);
        }
        let room = match self.interleaving {
            Interleaving::Horizontal => n - column_erasures,
            Interleaving::Vertical => m - row_erasures,
        };
        let mut log2_chance = generic;
        for (blind, count) in (1..rows).zip(equations.iter().rev()) {
            left -= count;
            // The strongest rows vanish on a subspace that the others have too few equations for.
            if let Some(outside) = errors.checked_sub(left + 1) {
                let choices = blind * (rows - blind) + (left + 1) * outside;
                let scalars = choices as f64 - (blind * (left + 1) * room) as f64;
                log2_chance = log2_sum(log2_chance, scalars * log2_order);
            }
        }
        FailureProbability::estimate(log2_chance)
    }
}
