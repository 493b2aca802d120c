//! What is known of one word, apart from field elements: which rows need work, and where the
//! solved ones were wrong. The strategies and the report need no more, so they are compiled once
//! for all fields.

use alloc::vec::Vec;
use core::ops::Range;

/// The size of a code's words.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) length: usize,
    /// log2 of the field's order, or of the least order that the code's points allow.
    pub(crate) log2_order: f64,
}

/// A row with erasures or nonzero syndromes. Its ranges point into the stores of the word.
#[derive(Clone, Debug)]
pub(super) struct Pending {
    pub(super) row: usize,
    pub(super) syndromes: Range<usize>,
    pub(super) erased: Range<usize>,
    pub(super) fix: Option<Fix>,
}

/// The checked error of a row.
#[derive(Clone, Debug)]
pub(super) struct Fix {
    /// The positions that were solved for, erased ones included.
    pub(super) support: Range<usize>,
    /// Those of them that were wrong and not erased.
    pub(super) errors: Range<usize>,
    /// Where the values start, one for each position of the support.
    pub(super) values: usize,
}

impl Pending {
    #[inline]
    pub(super) fn solved(&self) -> &Fix {
        self.fix.as_ref().expect("an answer has a fix for every row")
    }

    /// The checks that are left beside the erasures.
    #[inline]
    pub(super) fn free_checks(&self) -> usize {
        self.syndromes.len() - self.erased.len()
    }

    #[inline]
    pub(super) fn unused_checks(&self) -> usize {
        self.syndromes.len() - self.solved().support.len()
    }

    /// Whether its fix has more errors than the row could correct alone.
    #[inline]
    pub(super) fn is_heavy(&self) -> bool {
        2 * self.solved().errors.len() > self.free_checks()
    }
}

/// The checks of the rows that are codewords as received.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CleanRows {
    pub(crate) fewest_checks: usize,
    pub(crate) total_checks: usize,
}

impl CleanRows {
    #[inline]
    pub(super) fn add(&mut self, checks: usize) {
        self.fewest_checks = self.fewest_checks.min(checks);
        self.total_checks += checks;
    }
}

impl Default for CleanRows {
    #[inline]
    fn default() -> Self {
        Self { fewest_checks: usize::MAX, total_checks: 0 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Ledger {
    pub(super) shape: Shape,
    pub(super) clean: CleanRows,
    /// The strategies name a row by its index in this list.
    pub(super) pending: Vec<Pending>,
    /// The store of the rows' erased columns.
    pub(super) erased: Vec<usize>,
    /// The store of the fixes' supports and errors.
    pub(super) positions: Vec<usize>,
}

impl Ledger {
    #[inline]
    pub(super) fn reset(&mut self, shape: Shape) {
        self.shape = shape;
        self.clean = CleanRows::default();
        self.pending.clear();
        self.erased.clear();
        self.positions.clear();
    }

    #[inline]
    pub(super) fn add_pending(
        &mut self,
        row: usize,
        syndromes: Range<usize>,
        erased: Range<usize>,
    ) {
        self.pending.push(Pending { row, syndromes, erased, fix: None });
    }

    /// The erased columns of a pending row, ascending.
    #[inline]
    pub(super) fn erased(&self, index: usize) -> &[usize] {
        &self.erased[self.pending[index].erased.clone()]
    }

    /// The positions that were solved for in a solved row, erased ones included.
    #[inline]
    pub(super) fn support(&self, index: usize) -> &[usize] {
        &self.positions[self.pending[index].solved().support.clone()]
    }

    /// The columns in which a row is known to be wrong, ascending: none until it is solved.
    #[inline]
    pub(super) fn errors(&self, index: usize) -> &[usize] {
        self.pending[index].fix.as_ref().map_or(&[], |fix| &self.positions[fix.errors.clone()])
    }
}

/// Solves rows of a word, whatever its field.
pub(super) trait RowSolver {
    fn ledger(&self) -> &Ledger;

    /// Replaces the fix of a pending row by none, or by one that it had earlier in this word.
    fn set_fix(&mut self, index: usize, fix: Option<Fix>);

    /// Solves the pending rows of `group` with one locator, taking `hints` as further erasures, if
    /// `accept` agrees to the number of errors that the key equation asks for. Either all of them
    /// get a fix, or nothing changes.
    fn solve_if(
        &mut self,
        group: &[usize],
        hints: &[usize],
        accept: &dyn Fn(usize) -> bool,
    ) -> bool;

    /// Solves the pending rows of `group` with one locator, whatever the number of errors.
    #[inline]
    fn solve(&mut self, group: &[usize]) -> bool {
        self.solve_if(group, &[], &|_| true)
    }
}

/// Where `list` lies in `store`. It is appended unless the store already ends with it, so that
/// a million rows with the same positions share one copy.
#[inline]
pub(super) fn share_or_append(store: &mut Vec<usize>, list: &[usize]) -> Range<usize> {
    if !store.ends_with(list) {
        store.extend_from_slice(list);
    }
    store.len() - list.len()..store.len()
}

/// Sets `out` to the union of two ascending lists.
pub(super) fn union(a: &[usize], b: &[usize], out: &mut Vec<usize>) {
    out.clear();
    out.extend_from_slice(a);
    out.extend_from_slice(b);
    if !a.is_empty() && !b.is_empty() {
        out.sort_unstable();
        out.dedup();
    }
}
