//! Failure probabilities.

use alloc::vec::Vec;

use libm::{exp2, log2};
use weftcode_core::{Code, FailureProbability, Interleaving};
use weftcode_field::FiniteField;

use crate::Gabidulin;

/// The chance that joint decoding fails on a uniform error of this rank, within its radius.
///
/// Theorem 30 of the thesis is false for n < m, with column erasures and for unequal dimensions,
/// because some rows of the error may then vanish on a part of it. That chance is added.
pub(crate) fn joint_failure<F: FiniteField>(
    code: &Gabidulin<F>,
    errors: usize,
    [row_erasures, column_erasures]: [usize; 2],
) -> FailureProbability {
    let (m, n, rows) = (code.extension().degree(), code.length(), code.rows());
    let log2_order = log2(code.extension().subfield_order() as f64);
    let mut equations: Vec<usize> =
        code.dimensions().map(|k| n - k - row_erasures - column_erasures - errors).collect();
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
    let room = match code.interleaving() {
        Interleaving::Horizontal => n - column_erasures,
        Interleaving::Vertical => m - row_erasures,
    };
    let mut chances = alloc::vec![generic];
    for (blind, count) in (1..rows).zip(equations.iter().rev()) {
        left -= count;
        // The strongest rows vanish on a subspace that the others have too few equations for.
        if let Some(outside) = errors.checked_sub(left + 1) {
            let choices = blind * (rows - blind) + (left + 1) * outside;
            chances.push((choices as f64 - (blind * (left + 1) * room) as f64) * log2_order);
        }
    }
    let most = chances.iter().copied().fold(f64::MIN, f64::max);
    FailureProbability::estimate(
        most + log2(chances.iter().map(|chance| exp2(chance - most)).sum()),
    )
}
