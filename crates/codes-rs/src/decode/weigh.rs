//! Guards the default decoder against joint answers that fit by luck.
//!
//! Lightly hit rows fix some roots of the shared locator and use none of its freedom. A heavily
//! hit row beside them then has to supply only the last few roots, and noise often does: at depth
//! 16 of RS(255,239), fourteen rows with one error each make most of all fifteenth rows "decode".
//! Such an answer has the fewest bad columns, but needs a striking coincidence. So answers are
//! weighed by the bits that it takes to describe their errors.

use alloc::vec::Vec;

use libm::log2;
use weftcode_core::Code;
use weftcode_field::Field;

use super::attempt::{Attempt, Snapshot};
use crate::theory::{log2_binomial, log2_order_or_least};

/// The joint answer stands unless another explanation is this many bits shorter.
const MARGIN_BITS: f64 = 24.0;

#[derive(Debug, Default)]
pub(super) struct Scales {
    heavy: Vec<usize>,
    errors_by_column: Vec<usize>,
    joint: Snapshot,
}

impl Scales {
    /// The bits that describe the errors of these rows, as scattered symbols or as bad columns,
    /// whichever is shorter; and the number of those columns.
    fn describe<F: Field>(&mut self, attempt: &Attempt<'_, F>, with_heavy: bool) -> (f64, usize) {
        let (rows, length) = (attempt.pending().len(), attempt.code.length());
        self.errors_by_column.clear();
        self.errors_by_column.resize(length, 0);
        for row in (0..rows).filter(|row| with_heavy || self.heavy.binary_search(row).is_err()) {
            attempt.errors(row).for_each(|column| self.errors_by_column[column] += 1);
        }
        let bad = || self.errors_by_column.iter().filter(|&&errors| errors > 0);
        let (symbols, columns) = (bad().sum::<usize>(), bad().count());
        let within_columns: f64 =
            bad().map(|&errors| log2(rows as f64) + log2_binomial(rows, errors)).sum();
        let places = log2_binomial(rows * length, symbols)
            .min(log2_binomial(length, columns) + within_columns);
        (places + symbols as f64 * log2_order_or_least(attempt.code), columns)
    }

    /// Given a joint answer, leaves the more plausible of it and the row-by-row answer in place.
    /// Returns false, with nothing solved, if noise in the heavy rows explains the word better.
    pub(super) fn settle<F: Field>(&mut self, attempt: &mut Attempt<'_, F>, cap: usize) -> bool {
        let rows = attempt.pending().len();
        if rows < 2
            || attempt.pending().iter().all(|row| 2 * attempt.located() <= row.free_checks())
        {
            return true;
        }
        self.heavy.clear();
        self.heavy.extend(
            (0..rows).filter(|&row| {
                2 * attempt.errors(row).count() > attempt.pending()[row].free_checks()
            }),
        );
        if self.heavy.is_empty() || self.heavy.len() == rows {
            return true;
        }
        let (joint_bits, _) = self.describe(attempt, true);
        attempt.save(&mut self.joint);
        let by_rows = self.heavy.iter().all(|&row| attempt.solve(&[row], &[]));
        let (mut other_bits, columns) = self.describe(attempt, by_rows);
        if !by_rows {
            let checks: usize =
                self.heavy.iter().map(|&row| attempt.pending()[row].free_checks()).sum();
            other_bits += checks as f64 * log2_order_or_least(attempt.code);
        }
        if joint_bits <= other_bits + MARGIN_BITS || columns > cap {
            attempt.restore(&self.joint);
            return true;
        }
        if !by_rows {
            attempt.restore(&Snapshot::default());
        }
        by_rows
    }
}
