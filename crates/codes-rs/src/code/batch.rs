//! Encodes many words in the caller's buffer, and reads their messages.

use alloc::vec::Vec;

use weftcode_core::{Code, InputError};
use weftcode_field::Field;

use super::{Parts, ReedSolomon};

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
        for (row, symbols) in words.chunks_exact(self.length()).enumerate() {
            self.check_symbols(row, &symbols[..self.dimension(row % self.rows)])?;
        }
        let Parts { field, columns, encoder, .. } = &*self.parts;
        let mut spare = Vec::new();
        for (row, symbols) in words.chunks_exact_mut(self.length()).enumerate() {
            let dimension = self.dimension(row % self.rows);
            encoder.encode_in_place(field, columns, dimension, symbols, &mut spare);
        }
        Ok(())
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
        let Parts { field, columns, encoder, .. } = &*self.parts;
        for (row, symbols) in codewords.chunks_exact_mut(self.length()).enumerate() {
            field.canonicalize(symbols);
            let message = encoder.message(field, columns, symbols, self.dimension(row % self.rows));
            symbols[..message.len()].copy_from_slice(&message);
        }
        Ok(())
    }
}
