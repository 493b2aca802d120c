//! The short cut of a batch. A word with at most one damaged row leaves nothing to weigh, and its
//! report depends only on the number of errors, so one report serves all words with that number.

use alloc::vec::Vec;

use weftcode_core::{Erasures, Report};

use super::ledger::{CleanRows, Shape};
use crate::trust::{Assessor, RowDamage};

#[derive(Debug, Default)]
pub(super) struct Reports {
    /// The size of the words, and the checks of each row, for which the reports hold.
    code: (Shape, usize),
    by_errors: Vec<Option<Report>>,
}

impl Reports {
    pub(super) fn prepare(&mut self, shape: Shape, checks: usize) {
        if self.code != (shape, checks) {
            self.code = (shape, checks);
            self.by_errors.clear();
            self.by_errors.resize(checks / 2 + 1, None);
        }
    }

    /// The report on a word with errors at these positions of one row.
    #[inline]
    pub(super) fn get(&mut self, positions: &[usize]) -> &Report {
        let (shape, checks) = self.code;
        let report =
            self.by_errors[positions.len()].get_or_insert_with(|| assess(shape, checks, positions));
        if !positions.is_empty() {
            report.error_positions.copy_from_slice(positions);
        }
        report
    }
}

fn assess(shape: Shape, checks: usize, positions: &[usize]) -> Report {
    let errors = positions.len();
    let damage =
        RowDamage { erasures: 0, errors, free_checks: checks, unused_checks: checks - errors };
    let damaged = (errors > 0).then_some(damage);
    let mut clean = CleanRows::default();
    (usize::from(errors > 0)..shape.rows).for_each(|_| clean.add(checks));
    let mut report = Report::default();
    report.error_positions.extend_from_slice(positions);
    Assessor::default().assess(shape, &Erasures::none(), clean, damaged.into_iter(), &mut report);
    report
}
