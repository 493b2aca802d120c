//! The errors of some rows, counted by column.

use alloc::vec::Vec;

use weftcode_core::{ErrorPattern, Likelihood};

use super::attempt::Attempt;

#[derive(Debug, Default)]
pub(super) struct Tally {
    /// The column of each wrong symbol.
    symbols: Vec<usize>,
    /// Each bad column, ascending, with its number of wrong symbols.
    columns: Vec<(usize, usize)>,
}

impl Tally {
    /// Starts over with the errors of all solved rows.
    pub(super) fn count(&mut self, attempt: &Attempt<'_>) -> &Self {
        self.count_if(attempt, &|_| true)
    }

    /// Starts over with the errors of the solved rows that are chosen.
    pub(super) fn count_if(
        &mut self,
        attempt: &Attempt<'_>,
        is_chosen: &dyn Fn(usize) -> bool,
    ) -> &Self {
        self.symbols.clear();
        for row in (0..attempt.shape.rows).filter(|&row| is_chosen(row)) {
            self.symbols.extend_from_slice(attempt.errors(row));
        }
        self.symbols.sort_unstable();
        self.columns.clear();
        self.columns.extend(self.symbols.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())));
        self
    }

    /// Each bad column, ascending, with its number of wrong symbols.
    pub(super) fn columns(&self) -> &[(usize, usize)] {
        &self.columns
    }

    /// The likelihood of the counted errors over the subfield, if the word had only `rows` rows.
    /// Those must include every row with a counted error or an erasure.
    pub(super) fn likelihood(&self, attempt: &Attempt<'_>, rows: usize) -> Likelihood {
        let present = attempt.shape.length - attempt.erasures.columns().len();
        let emptied = attempt.erased_by_column().filter(|&erased| erased == rows).count();
        let symbols = present * rows - attempt.erasures.symbols().len();
        let mut pattern = ErrorPattern::new(present - emptied, symbols);
        for &(column, wrong) in &self.columns {
            let height = rows - attempt.erased_in_column(column);
            pattern.add_column(wrong, height, attempt.shape.log2_order);
        }
        pattern.likelihood()
    }
}
