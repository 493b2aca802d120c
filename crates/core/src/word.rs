use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use crate::{Erasures, InputError};

/// A matrix of symbols: one row per interleaved codeword, one column per position.
///
/// A word has at least one row and one column. Index it with `word[(row, column)]`.
///
/// ```
/// use weftcode_core::Word;
///
/// let mut word = Word::new(2, 3, vec![1u8, 2, 3, 4, 5, 6])?;
/// word[(1, 0)] = 9;
/// assert_eq!(word.row(1), [9, 5, 6]);
/// assert_eq!(word.into_vec(), [1, 2, 3, 9, 5, 6]);
/// # Ok::<(), weftcode_core::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word<S> {
    rows: usize,
    columns: usize,
    symbols: Vec<S>,
}

impl<S> Word<S> {
    /// Takes the symbols row after row, without copying them.
    ///
    /// # Errors
    ///
    /// [`InputError::Empty`] if `rows` or `columns` is zero, and [`InputError::SymbolCount`] unless
    /// there are `rows * columns` symbols.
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
    ///
    /// # Errors
    ///
    /// [`InputError::RowLength`] for a row that is not as long as the first, and
    /// [`InputError::Empty`] if there is no symbol.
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

    /// Gives back all symbols, row after row, without copying them. It undoes [`Word::new`].
    pub fn into_vec(self) -> Vec<S> {
        self.symbols
    }

    /// Splits the word into its rows. It undoes [`Word::from_rows`].
    pub fn into_rows(self) -> Vec<Vec<S>> {
        let mut symbols = self.symbols.into_iter();
        (0..self.rows).map(|_| symbols.by_ref().take(self.columns).collect()).collect()
    }

    /// A copy with `filler` at the erased positions. A decoder starts with it, since the caller
    /// may have left anything there. `rows` and `columns` are the shape that its code expects.
    ///
    /// ```
    /// use weftcode_core::{Erasures, Word};
    ///
    /// let word = Word::from_rows([[1u8, 255, 3]])?;
    /// let filled = word.with_erasures_filled([1, 3], &Erasures::from_columns([1]), 0)?;
    /// assert_eq!(filled.row(0), [1, 0, 3]);
    /// # Ok::<(), weftcode_core::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Word::check_shape`] and [`Erasures::check_shape`].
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

    /// Checks that every symbol is in a code's alphabet. `find_invalid` gets each row, and returns
    /// the column of its first symbol that is not.
    ///
    /// ```
    /// use weftcode_core::{InputError, Word};
    ///
    /// let word = Word::from_rows([[1u8, 2], [7, 0]])?;
    /// let checked = word.check_symbols(|row| row.iter().position(|&symbol| symbol >= 7));
    /// assert_eq!(checked, Err(InputError::Symbol { row: 1, column: 0 }));
    /// # Ok::<(), InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`InputError::Symbol`] for the first symbol outside the alphabet.
    pub fn check_symbols(
        &self,
        find_invalid: impl Fn(&[S]) -> Option<usize>,
    ) -> Result<(), InputError> {
        let invalid =
            |(row, symbols)| Some(InputError::Symbol { row, column: find_invalid(symbols)? });
        self.iter_rows().enumerate().find_map(invalid).map_or(Ok(()), Err)
    }

    /// Checks that the word has the shape a code expects.
    ///
    /// # Errors
    ///
    /// [`InputError::RowCount`] or [`InputError::RowLength`] if it has another.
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
