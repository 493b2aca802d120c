//! Parity checks in solved form, applied to whole shards by the vector kernels.

use std::ops::Range;

use weftcode_codes_rs::field::{Binary8, Field, Matrix};
use weftcode_codes_rs::{Code, ReedSolomon};

/// Each target shard as a weighted sum of the source shards.
#[derive(Clone, Debug)]
pub(super) struct Checks {
    pub(super) targets: Vec<usize>,
    pub(super) sources: Vec<usize>,
    /// One row per target.
    weights: Vec<u8>,
}

impl Checks {
    /// All checks of the code, with `first` as the first targets and other shards as the rest.
    pub(super) fn solving_for(code: &ReedSolomon<Binary8>, first: &[usize]) -> Self {
        let (f, checks) = (code.field(), code.distance() - 1);
        let others = (0..code.length()).filter(|shard| !first.contains(shard));
        let mut targets: Vec<usize> = first.iter().copied().chain(others).collect();
        let mut powers: Vec<u8> =
            targets.iter().map(|&shard| code.check_multipliers()[shard]).collect();
        let mut matrix = Matrix::from_fn(checks, targets.len(), |_, column| {
            let next = f.mul(powers[column], code.points()[targets[column]]);
            std::mem::replace(&mut powers[column], next)
        });
        // Any n - k columns are independent, so the first ones become the identity.
        matrix.row_reduce(f);
        let weights =
            (0..checks).flat_map(|row| matrix.row(row)[checks..].iter().copied()).collect();
        Self { sources: targets.split_off(checks), targets, weights }
    }

    /// The checks that do not involve the first `count` targets.
    pub(super) fn without_first(mut self, count: usize) -> Self {
        let count = count.min(self.targets.len());
        self.targets.drain(..count);
        self.weights.drain(..count * self.sources.len());
        self
    }

    /// The checks that give the first `count` targets.
    pub(super) fn only_first(mut self, count: usize) -> Self {
        self.targets.truncate(count);
        self.weights.truncate(count * self.sources.len());
        self
    }

    /// Computes the targets from the sources, each in their order.
    pub(super) fn combine(&self, f: &Binary8, sources: &[&[u8]], targets: &mut [&mut [u8]]) {
        f.combine_rows(&self.weights, sources, targets);
    }

    /// Computes the targets, in their order, from these rows of the sources.
    pub(super) fn compute(
        &self,
        f: &Binary8,
        shards: &[&[u8]],
        rows: Range<usize>,
        outputs: &mut [&mut [u8]],
    ) {
        let inputs: Vec<&[u8]> =
            self.sources.iter().map(|&shard| &shards[shard][rows.clone()]).collect();
        self.combine(f, &inputs, outputs);
    }

    /// For each target, what one row's byte differs by from the sum of its sources.
    pub(super) fn residuals(&self, f: &Binary8, row: &[u8]) -> Vec<u8> {
        let sources: Vec<u8> = self.sources.iter().map(|&shard| row[shard]).collect();
        let sums = self.weights.chunks_exact(sources.len()).map(|weights| f.dot(weights, &sources));
        sums.zip(&self.targets).map(|(sum, &target)| sum ^ row[target]).collect()
    }

    /// The first of these rows that fails a check.
    pub(super) fn first_violation(
        &self,
        f: &Binary8,
        shards: &[&[u8]],
        rows: Range<usize>,
    ) -> Option<usize> {
        let rows_of = |numbers: &[usize]| -> Vec<&[u8]> {
            numbers.iter().map(|&shard| &shards[shard][rows.clone()]).collect()
        };
        if self.targets.is_empty() || rows.is_empty() {
            return None;
        }
        let first =
            f.find_mismatch(&self.weights, &rows_of(&self.sources), &rows_of(&self.targets));
        Some(rows.start + first?)
    }

    /// Keeps only the combinations of the checks that `row` passes. Returns whether it failed any,
    /// which leaves one fewer.
    pub(super) fn admit(&mut self, f: &Binary8, row: &[u8]) -> bool {
        let mut residuals = self.residuals(f, row);
        let Some((dropped, inverse)) =
            residuals.iter().enumerate().find_map(|(index, &r)| Some((index, f.inv(r)?)))
        else {
            return false;
        };
        let width = self.sources.len();
        let mut pivot = Vec::with_capacity(width + 1);
        pivot.extend(self.weights.drain(dropped * width..(dropped + 1) * width));
        pivot.push(1);
        residuals.remove(dropped);
        self.sources.push(self.targets.remove(dropped));
        let mut weights = Vec::with_capacity(residuals.len() * pivot.len());
        for (old, residual) in self.weights.chunks_exact(width).zip(residuals) {
            let start = weights.len();
            weights.extend_from_slice(old);
            weights.push(0);
            f.axpy(&mut weights[start..], f.mul(residual, inverse), &pivot);
        }
        self.weights = weights;
        true
    }
}

/// The bytes of all shards at one offset; zero for a shard that ends before it.
pub(super) fn row_at(shards: &[&[u8]], offset: usize) -> Vec<u8> {
    shards.iter().map(|shard| shard.get(offset).copied().unwrap_or(0)).collect()
}
