//! The parent of rows that have different codes.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use once_cell::race::OnceBox;
use weftcode_core::Erasures;

use super::{Change, Group, Located, Memory, Parent};
use crate::CodeError;

pub(crate) struct Stacked {
    /// The parent of each row alone.
    own: Vec<Arc<dyn Parent>>,
    /// For each row, a parent of all rows in which that row's code replaces every weaker one. Only
    /// the first of equally strong rows gets it, once a group needs it.
    wholes: Vec<OnceBox<Arc<dyn Parent>>>,
    length: usize,
}

impl Stacked {
    pub(crate) fn new(own: Vec<Arc<dyn Parent>>, length: usize) -> Result<Self, CodeError> {
        let whole = own[0].stack(&own)?;
        let mut wholes: Vec<_> = own.iter().map(|_| OnceBox::new()).collect();
        let weakest = (0..own.len()).min_by_key(|&row| own[row].checks());
        wholes[weakest.expect("a code has a row")] = OnceBox::with_value(Box::new(whole));
        Ok(Self { own, wholes, length })
    }

    /// A parent of all rows, in which those with fewer than `checks` are given that many.
    fn whole_with_at_least(&self, checks: usize) -> &dyn Parent {
        let row = self.own.iter().position(|parent| parent.checks() == checks);
        let row = row.expect("some row has that many checks");
        &**self.wholes[row].get_or_init(|| {
            let mut rows = self.own.clone();
            for parent in rows.iter_mut().filter(|parent| parent.checks() < checks) {
                *parent = self.own[row].clone();
            }
            Box::new(rows[0].stack(&rows).expect("these codes were stacked before"))
        })
    }

    /// As [`Parent::solve`]. A group of different codes is decoded as a whole word in which the
    /// other rows are zero. Those add no equation, but too few checks in one would cap the radius.
    pub(crate) fn solve(
        &self,
        group: Group<'_>,
        memory: &mut Memory,
        changes: &mut Vec<Change>,
    ) -> Option<Located> {
        let first = &self.own[group.rows[0]];
        if group.rows.iter().all(|&row| Arc::ptr_eq(&self.own[row], first)) {
            return first.solve(group, memory, changes);
        }
        let (mut word, mut erasures) = (vec![0; group.word.len()], Erasures::none());
        for (index, &row) in group.rows.iter().enumerate() {
            let symbols = row * self.length..(row + 1) * self.length;
            word[symbols.clone()].copy_from_slice(&group.word[symbols]);
            group.erasures.in_row(index).for_each(|column| erasures.erase_symbol(row, column));
        }
        let rows: Vec<usize> = (0..self.own.len()).collect();
        let padded = Group { word: &word, rows: &rows, erasures: &erasures, solver: group.solver };
        let fewest_checks = group.rows.iter().map(|&row| self.own[row].checks()).min();
        let whole = self.whole_with_at_least(fewest_checks.expect("a group has a row"));
        whole.solve(padded, memory, changes)
    }
}
