//! Encodes many words in the caller's buffer, and reads their messages.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use once_cell::race::OnceBox;
use weftcode_core::{Code, InputError};
use weftcode_field::{Field, PreparedMatrix};

use super::{Parts, ReedSolomon};
use crate::lanes::{self, FEWEST_ROWS, Product};

/// The plain matrices of the lanes, each built for the first batch that needs it.
pub(super) struct LaneMatrices<E> {
    decoding: OnceBox<lanes::Tables<E>>,
    encoding: OnceBox<Vec<E>>,
    messages: OnceBox<Vec<E>>,
}

impl<E> Default for LaneMatrices<E> {
    fn default() -> Self {
        Self { decoding: OnceBox::new(), encoding: OnceBox::new(), messages: OnceBox::new() }
    }
}

/// The entries of a matrix, row after row.
fn entries<F: Field>(f: &F, matrix: &PreparedMatrix<F::Elem>) -> Vec<F::Elem> {
    let mut entries = vec![f.zero(); matrix.rows() * matrix.columns()];
    for (index, row) in entries.chunks_exact_mut(matrix.columns()).enumerate() {
        f.mul_prepared_sparse(&[index], &[f.one()], matrix, row);
    }
    entries
}

impl<F: Field> ReedSolomon<F> {
    /// [`Self::encode_in_place`] for a slice that holds word after word.
    ///
    /// # Errors
    ///
    /// [`InputError::BatchLength`] if the last word is incomplete, and [`InputError::Symbol`] for
    /// a message symbol outside the field, with the rows counted through the whole batch. The slice
    /// is then untouched.
    pub fn encode_batch_in_place(&self, words: &mut [F::Elem]) -> Result<(), InputError> {
        self.count_words(words.len())?;
        for (row, (symbols, dimension)) in
            words.chunks_exact(self.length()).zip(self.dimensions().cycle()).enumerate()
        {
            self.check_symbols(row, &symbols[..dimension])?;
        }
        self.encode_checked_batch(words);
        Ok(())
    }

    pub(super) fn encode_checked_batch(&self, words: &mut [F::Elem]) {
        let Parts { field, columns, encoder, lane_matrices, highest, .. } = &*self.parts;
        let first = if self.is_systematic() { *highest } else { 0 };
        let rest = self.replace_in_lanes(words, encoder.matrix(), &lane_matrices.encoding, first);
        let mut spare = Vec::new();
        for (row, dimension) in rest.chunks_exact_mut(self.length()).zip(self.dimensions().cycle())
        {
            encoder.encode_in_place(field, columns, dimension, row, &mut spare);
        }
    }

    /// The inverse of [`Self::encode_batch_in_place`]: afterwards each row starts with its k message
    /// symbols. A systematic code has nothing to do.
    ///
    /// Unlike [`Code::messages`] it does not check the rows, so that of a word which is no codeword
    /// it leaves meaningless symbols.
    ///
    /// # Errors
    ///
    /// [`InputError::BatchLength`] if the last word is incomplete. The slice is then untouched.
    pub fn messages_in_place(&self, codewords: &mut [F::Elem]) -> Result<(), InputError> {
        self.count_words(codewords.len())?;
        if self.is_systematic() {
            return Ok(());
        }
        let Parts { field, columns, encoder, lane_matrices, .. } = &*self.parts;
        field.canonicalize(codewords);
        let rest = self.replace_in_lanes(codewords, encoder.inverse(), &lane_matrices.messages, 0);
        for (row, dimension) in rest.chunks_exact_mut(self.length()).zip(self.dimensions().cycle())
        {
            let message = encoder.message(field, columns, row, dimension);
            row[..dimension].copy_from_slice(&message);
        }
        Ok(())
    }

    /// Writes the product of each row's start with `matrix` into that row, from column `first` on.
    /// Returns the rows that the lanes leave; if they took any, all rows have one dimension.
    #[inline]
    fn replace_in_lanes<'a>(
        &self,
        rows: &'a mut [F::Elem],
        matrix: Option<&PreparedMatrix<F::Elem>>,
        plain: &OnceBox<Vec<F::Elem>>,
        first: usize,
    ) -> &'a mut [F::Elem] {
        if const { lanes::are_possible::<F>() }
            && rows.len() >= FEWEST_ROWS * self.length()
            && let (Some(lanes), Some(matrix)) = (lanes::kernels(self), matrix)
        {
            let plain = plain.get_or_init(|| Box::new(entries(self.field(), matrix)));
            let columns = first..first + matrix.columns();
            return Product::replace_in_rows(lanes, rows, self.length(), plain, columns);
        }
        rows
    }

    pub(crate) fn lane_tables(&self) -> &lanes::Tables<F::Elem> {
        let build = || Box::new(lanes::Tables::new(self.field(), self.columns(), self.checks(0)));
        self.parts.lane_matrices.decoding.get_or_init(build)
    }
}
