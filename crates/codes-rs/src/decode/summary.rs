//! Turns a solved word into its report.

use alloc::vec::Vec;

use weftcode_core::{Erasures, Report};

use super::ledger::{Ledger, Pending};
use crate::trust::{Assessor, RowDamage};

#[derive(Debug, Default)]
pub(super) struct Reporter {
    /// Which columns are already in the report. All false between words.
    listed: Vec<bool>,
    assessor: Assessor,
}

impl Reporter {
    /// Inlined, so that the assessment of a clean word folds into a few stores.
    #[inline]
    pub(super) fn summarize(&mut self, ledger: &Ledger, erasures: &Erasures, report: &mut Report) {
        report.error_positions.clear();
        if ledger.pending.is_empty() && erasures.is_empty() {
            self.assessor.assess(ledger.shape, erasures, ledger.clean, core::iter::empty(), report);
        } else {
            self.summarize_damage(ledger, erasures, report);
        }
    }

    fn summarize_damage(&mut self, ledger: &Ledger, erasures: &Erasures, report: &mut Report) {
        match ledger.pending.len() {
            1 => report.error_positions.extend_from_slice(ledger.errors(0)),
            _ => self.merge_errors(ledger, &mut report.error_positions),
        }
        let damage = |row: &Pending| RowDamage {
            erasures: row.erased.len(),
            errors: row.solved().errors.len(),
            free_checks: row.free_checks(),
            unused_checks: row.unused_checks(),
        };
        let rows = ledger.pending.iter().map(damage);
        self.assessor.assess(ledger.shape, erasures, ledger.clean, rows, report);
    }

    fn merge_errors(&mut self, ledger: &Ledger, columns: &mut Vec<usize>) {
        self.listed.resize(ledger.shape.length, false);
        let mut previous = &(0..0);
        for errors in ledger.pending.iter().map(|row| &row.solved().errors) {
            // The rows of a burst share one list.
            if core::mem::replace(&mut previous, errors) == errors {
                continue;
            }
            for &column in &ledger.positions[errors.clone()] {
                if !core::mem::replace(&mut self.listed[column], true) {
                    columns.push(column);
                }
            }
        }
        columns.iter().for_each(|&column| self.listed[column] = false);
        columns.sort_unstable();
    }
}
