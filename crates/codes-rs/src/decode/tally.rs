//! The likelihood of an answer, from the number of wrong symbols in each column.

use alloc::vec::Vec;

use weftcode_core::{ErrorPattern, Likelihood};

use super::ledger::Ledger;

#[derive(Debug, Default)]
pub(super) struct Tally {
    /// For each column, the number of rows that are wrong there.
    wrong: Vec<usize>,
    /// For each column, the number of rows that are erased there.
    erased: Vec<usize>,
}

impl Tally {
    /// Starts over with the errors of all solved rows.
    pub(super) fn count(&mut self, ledger: &Ledger) {
        for counts in [&mut self.wrong, &mut self.erased] {
            counts.clear();
            counts.resize(ledger.shape.length, 0);
        }
        for row in 0..ledger.pending.len() {
            self.add(ledger.errors(row));
            ledger.erased(row).iter().for_each(|&column| self.erased[column] += 1);
        }
    }

    /// Counts the errors of one more row.
    pub(super) fn add(&mut self, errors: &[usize]) {
        errors.iter().for_each(|&column| self.wrong[column] += 1);
    }

    /// Takes back the errors of a row.
    pub(super) fn remove(&mut self, errors: &[usize]) {
        errors.iter().for_each(|&column| self.wrong[column] -= 1);
    }

    /// The columns in which at least this many rows are wrong, ascending.
    pub(super) fn columns_with(&self, least: usize) -> impl Iterator<Item = usize> {
        (0..self.wrong.len()).filter(move |&column| self.wrong[column] >= least)
    }

    /// The likelihood of the counted errors.
    pub(super) fn likelihood(&self, ledger: &Ledger) -> Likelihood {
        self.likelihood_among(ledger.shape.rows, ledger.shape.log2_order)
    }

    /// The likelihood of the counted errors if the word had no clean rows.
    pub(super) fn likelihood_in_pending_rows(&self, ledger: &Ledger) -> Likelihood {
        self.likelihood_among(ledger.pending.len(), ledger.shape.log2_order)
    }

    fn likelihood_among(&self, rows: usize, log2_order: f64) -> Likelihood {
        let heights = || self.erased.iter().map(|erased| rows - erased);
        let columns = heights().filter(|&height| height > 0).count();
        let mut pattern = ErrorPattern::new(columns, heights().sum());
        for (&wrong, height) in self.wrong.iter().zip(heights()).filter(|(wrong, _)| **wrong > 0) {
            pattern.add_column(wrong, height, log2_order);
        }
        pattern.likelihood()
    }
}
