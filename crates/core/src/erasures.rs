use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::InputError;

/// The set of positions whose symbols are unknown: whole columns, single symbols, or both.
///
/// Erasing a position twice changes nothing. A decoder ignores what the word holds there.
///
/// ```
/// use weftcode_core::Erasures;
///
/// let mut erasures = Erasures::from_columns([7]);
/// erasures.erase_symbol(1, 2);
/// assert!(erasures.in_row(0).eq([7]) && erasures.in_row(1).eq([2, 7]));
/// assert_eq!(erasures.count(3), 4);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Erasures {
    columns: BTreeSet<usize>,
    /// `(row, column)`, never in an erased column.
    symbols: BTreeSet<(usize, usize)>,
}

impl Erasures {
    /// No erasures.
    pub const fn none() -> Self {
        Self { columns: BTreeSet::new(), symbols: BTreeSet::new() }
    }

    /// Erases these columns in every row.
    pub fn from_columns(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { columns: columns.into_iter().collect(), symbols: BTreeSet::new() }
    }

    /// Erases a column in every row.
    pub fn erase_column(&mut self, column: usize) {
        if self.columns.insert(column) {
            self.symbols.retain(|&(_, other)| other != column);
        }
    }

    /// Erases one symbol.
    pub fn erase_symbol(&mut self, row: usize, column: usize) {
        if !self.columns.contains(&column) {
            self.symbols.insert((row, column));
        }
    }

    /// Whether nothing is erased.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty() && self.symbols.is_empty()
    }

    /// Whether this symbol is erased, alone or with its column.
    pub fn contains(&self, row: usize, column: usize) -> bool {
        self.columns.contains(&column) || self.symbols.contains(&(row, column))
    }

    /// The columns erased in every row, ascending.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = usize> {
        self.columns.iter().copied()
    }

    /// The `(row, column)` of each symbol erased outside those columns, ascending.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.symbols.iter().copied()
    }

    /// The number of erased symbols in a word with this many rows.
    pub fn count(&self, rows: usize) -> usize {
        self.columns.len().saturating_mul(rows).saturating_add(self.symbols.len())
    }

    /// The columns with at least one erased symbol, ascending.
    pub fn touched_columns(&self) -> Vec<usize> {
        let mut columns: Vec<_> =
            self.columns().chain(self.symbols().map(|(_, column)| column)).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Every erased position of one row, ascending.
    pub fn in_row(&self, row: usize) -> impl Iterator<Item = usize> {
        let mut shared = self.columns().peekable();
        let own = self.symbols.range((row, 0)..=(row, usize::MAX));
        let mut own = own.map(|&(_, column)| column).peekable();
        core::iter::from_fn(move || match (shared.peek(), own.peek()) {
            (Some(a), Some(b)) if b < a => own.next(),
            (Some(_), _) => shared.next(),
            (None, _) => own.next(),
        })
    }

    /// Checks that every erasure lies inside a word of this shape.
    ///
    /// # Errors
    ///
    /// [`InputError::ErasureOutside`] for an erasure that does not.
    pub fn check_shape(&self, rows: usize, columns: usize) -> Result<(), InputError> {
        let whole = self.columns.last().map(|&column| (0, column));
        match whole.into_iter().chain(self.symbols()).find(|&(r, c)| r >= rows || c >= columns) {
            Some((row, column)) => Err(InputError::ErasureOutside { row, column, rows, columns }),
            None => Ok(()),
        }
    }
}
