//! Joins the lists of single rows into codewords that have few bad columns together.

use alloc::vec;
use alloc::vec::Vec;

/// One candidate for each of the first rows.
#[derive(Clone)]
struct Choice {
    /// The place of each in its row's list.
    picks: Vec<usize>,
    is_bad: Vec<bool>,
    bad_columns: usize,
    wrong_symbols: usize,
}

impl Choice {
    fn columns_with(&self, errors: &[usize]) -> usize {
        self.bad_columns + errors.iter().filter(|&&column| !self.is_bad[column]).count()
    }

    fn with(mut self, pick: usize, errors: &[usize]) -> Self {
        self.picks.push(pick);
        self.bad_columns = self.columns_with(errors);
        self.wrong_symbols += errors.len();
        errors.iter().for_each(|&column| self.is_bad[column] = true);
        self
    }
}

/// All choices for the rows so far that stay within a radius.
pub(super) struct Combinations {
    radius: usize,
    choices: Vec<Choice>,
}

impl Combinations {
    pub(super) fn new(length: usize, radius: usize) -> Self {
        let is_bad = vec![false; length];
        let empty = Choice { picks: Vec::new(), is_bad, bad_columns: 0, wrong_symbols: 0 };
        Self { radius, choices: vec![empty] }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    /// Takes the next row, given the columns in which each of its candidates is wrong.
    pub(super) fn add_row(&mut self, candidates: &[Vec<usize>]) {
        for choice in core::mem::take(&mut self.choices) {
            let fits = |&pick: &usize| choice.columns_with(&candidates[pick]) <= self.radius;
            let fitting: Vec<usize> = (0..candidates.len()).filter(fits).collect();
            // The last takes over the choice, so that a deep word is not copied row after row.
            if let Some((&last, others)) = fitting.split_last() {
                for &pick in others {
                    self.choices.push(choice.clone().with(pick, &candidates[pick]));
                }
                self.choices.push(choice.with(last, &candidates[last]));
            }
        }
    }

    /// The candidate of each row for every choice, by bad columns and then by wrong symbols.
    pub(super) fn nearest_first(mut self) -> Vec<Vec<usize>> {
        self.choices.sort_by_key(|choice| (choice.bad_columns, choice.wrong_symbols));
        self.choices.into_iter().map(|choice| choice.picks).collect()
    }
}
