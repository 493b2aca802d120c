use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use crate::{Erasures, InputError};

/// A matrix of symbols: one row per interleaved codeword, one column per position.
///
/// A word has at least one row and one column. Index it with `word[(row, column)]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word<S> {
    rows: usize,
    columns: usize,
    symbols: Vec<S>,
}

impl<S> Word<S> {
    /// Takes the symbols row after row.
    pub fn new(rows: usize, columns: usize, symbols: Vec<S>) -> Result<Self, InputError> {
        if rows == 0 || columns == 0 {
            return Err(InputError::Empty);
        }
        if rows.checked_mul(columns) != Some(symbols.len()) {
            let found = symbols.len();
            return Err(InputError::SymbolCount { rows, columns, found });
        }
        Ok(Self { rows, columns, symbols })
    }

    /// Copies rows of equal length.
    pub fn from_rows<R: AsRef<[S]>>(rows: impl IntoIterator<Item = R>) -> Result<Self, InputError>
    where
        S: Clone,
    {
        let mut symbols = Vec::new();
        let (mut count, mut columns) = (0, None);
        for row in rows {
            let found = row.as_ref().len();
            let expected = *columns.get_or_insert(found);
            if found != expected {
                return Err(InputError::RowLength { row: count, expected, found });
            }
            symbols.extend_from_slice(row.as_ref());
            count += 1;
        }
        Self::new(count, columns.unwrap_or(0), symbols)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row. Like slice indexing, this panics past the end.
    pub fn row(&self, row: usize) -> &[S] {
        &self.symbols[row.saturating_mul(self.columns)..][..self.columns]
    }

    /// One row, for writing. Like slice indexing, this panics past the end.
    pub fn row_mut(&mut self, row: usize) -> &mut [S] {
        &mut self.symbols[row.saturating_mul(self.columns)..][..self.columns]
    }

    /// The rows in order.
    pub fn iter_rows(&self) -> impl ExactSizeIterator<Item = &[S]> + Clone {
        self.symbols.chunks_exact(self.columns)
    }

    /// The rows in order, for writing.
    pub fn iter_rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [S]> {
        self.symbols.chunks_exact_mut(self.columns)
    }

    /// All symbols, row after row.
    pub fn as_slice(&self) -> &[S] {
        &self.symbols
    }

    /// All symbols, row after row, for writing.
    pub fn as_mut_slice(&mut self) -> &mut [S] {
        &mut self.symbols
    }

    /// A copy with `filler` at the erased positions, after checking that the word and the erasures
    /// have the shape a code expects.
    #[doc(hidden)]
    pub fn with_erasures_filled(
        &self,
        [rows, columns]: [usize; 2],
        erasures: &Erasures,
        filler: S,
    ) -> Result<Self, InputError>
    where
        S: Clone,
    {
        self.check_shape(rows, columns)?;
        erasures.check_shape(rows, columns)?;
        let mut word = self.clone();
        for (row, symbols) in word.iter_rows_mut().enumerate() {
            erasures.in_row(row).for_each(|column| symbols[column] = filler.clone());
        }
        Ok(word)
    }

    /// Refuses the first symbol that `find_invalid` points at in a row.
    #[doc(hidden)]
    pub fn check_symbols(
        &self,
        find_invalid: impl Fn(&[S]) -> Option<usize>,
    ) -> Result<(), InputError> {
        let invalid =
            |(row, symbols)| Some(InputError::Symbol { row, column: find_invalid(symbols)? });
        self.iter_rows().enumerate().find_map(invalid).map_or(Ok(()), Err)
    }

    /// Checks that the word has the shape a code expects.
    pub fn check_shape(&self, rows: usize, columns: usize) -> Result<(), InputError> {
        if self.rows != rows {
            return Err(InputError::RowCount { expected: rows, found: self.rows });
        }
        if self.columns != columns {
            return Err(InputError::RowLength { row: 0, expected: columns, found: self.columns });
        }
        Ok(())
    }
}

impl<S> Index<(usize, usize)> for Word<S> {
    type Output = S;

    fn index(&self, (row, column): (usize, usize)) -> &S {
        &self.row(row)[column]
    }
}

impl<S> IndexMut<(usize, usize)> for Word<S> {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut S {
        &mut self.row_mut(row)[column]
    }
}
