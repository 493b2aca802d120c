mod batch;
mod builder;
mod encoder;
mod maps;
#[cfg(feature = "serde")]
mod stored;

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use weftcode_core::{Code, Erasures, InputError, Word};
use weftcode_field::Field;

use crate::decode::Shape;
use crate::{CodeError, RsDecoder};
use batch::LaneMatrices;
pub use builder::Builder;
use encoder::Encoder;
pub(crate) use maps::{Columns, check_matrix, power_rows};

/// An interleaved generalized Reed-Solomon code. Clones share its tables.
///
/// It has n columns, each with a point x_i and a multiplier v_i. A row of a codeword holds
/// v_i f(x_i) for a polynomial f of degree below that row's dimension k. Start with
/// [`Self::of_length`], [`Self::on_points`], [`Self::with_roots`] or [`Self::cyclic`].
///
/// ```
/// use weftcode_codes_rs::{Code, ReedSolomon, field::Prime32};
///
/// let code = ReedSolomon::on_points(Prime32::new(7)?, vec![0, 1, 2, 3]).dimension(2).build()?;
/// let word = code.encode(&[vec![5, 1]])?; // f = 5 + x
/// assert_eq!((word.row(0), code.distance()), (&[5, 6, 0, 1][..], 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ReedSolomon<F: Field> {
    parts: Arc<Parts<F>>,
    rows: usize,
}

struct Parts<F: Field> {
    field: F,
    columns: Columns<F::Elem>,
    encoder: Encoder<F::Elem>,
    lane_matrices: LaneMatrices<F::Elem>,
    /// One for all rows, or one per row.
    dimensions: Vec<usize>,
    lowest: usize,
    highest: usize,
    /// See [`Shape::log2_order`].
    log2_order: f64,
}

impl<F: Field> ReedSolomon<F> {
    /// The field of the symbols.
    #[inline]
    pub fn field(&self) -> &F {
        &self.parts.field
    }

    /// The evaluation points x_i, one per column.
    pub fn points(&self) -> &[F::Elem] {
        self.parts.columns.points.points()
    }

    /// The multipliers v_i, one per column: symbol i of a row is v_i f(x_i).
    pub fn multipliers(&self) -> &[F::Elem] {
        &self.parts.columns.multipliers
    }

    /// The multipliers u_i of the dual code: a row is a codeword when the sum of c_i u_i x_i^j
    /// is zero for every j below n - k.
    pub fn check_multipliers(&self) -> &[F::Elem] {
        &self.parts.columns.check_scales
    }

    /// The dimension of each row.
    pub fn dimensions(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.rows).map(|row| self.dimension(row))
    }

    /// Whether a message is the start of its row, and not a polynomial's coefficients.
    pub fn is_systematic(&self) -> bool {
        self.parts.encoder.is_systematic()
    }

    /// The same code with another number of rows, which needs all rows to share one dimension.
    ///
    /// # Errors
    ///
    /// [`CodeError::Rows`] if `rows` is zero or too many, and [`CodeError::DimensionCount`] if the
    /// rows differ in dimension and their number would change.
    pub fn with_rows(&self, rows: usize) -> Result<Self, CodeError> {
        builder::check_rows(rows, self.length(), self.parts.dimensions.len())?;
        Ok(Self { parts: self.parts.clone(), rows })
    }

    /// The default decoder, which combines joint and row-by-row decoding.
    pub fn decoder(&self) -> RsDecoder<F> {
        RsDecoder::new(self.clone())
    }

    /// Encodes one message per row into an existing word.
    ///
    /// # Errors
    ///
    /// An [`InputError`] if the word has another shape than the code, the messages are not one per
    /// row, or one has the wrong length or a symbol outside the field. The word is then untouched.
    pub fn encode_into(
        &self,
        messages: &[impl AsRef<[F::Elem]>],
        codeword: &mut Word<F::Elem>,
    ) -> Result<(), InputError> {
        codeword.check_shape(self.rows, self.length())?;
        self.encode_rows(messages, codeword.as_mut_slice())
    }

    /// Encodes a word in the caller's slice, which holds it row after row. Each row starts with
    /// its k message symbols, and what follows them is overwritten. A systematic code writes only
    /// the parity; any other replaces the whole row.
    ///
    /// ```
    /// use weftcode_codes_rs::field::Binary8;
    /// use weftcode_codes_rs::{Decoder, Erasures, ReedSolomon, Scratch};
    ///
    /// let code = ReedSolomon::with_roots(Binary8::new(8)?, 9, 0, 1).dimension(5).build()?;
    /// let mut block = *b"hello....";
    /// code.encode_in_place(&mut block)?;
    ///
    /// block[..2].copy_from_slice(b"ce");
    /// code.decoder().correct_slice(&mut block, &Erasures::none(), &mut Scratch::default())?;
    /// assert_eq!(&block[..5], b"hello");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`InputError::SymbolCount`] unless the slice holds exactly one word, and
    /// [`InputError::Symbol`] for a message symbol outside the field. The slice is then untouched.
    pub fn encode_in_place(&self, word: &mut [F::Elem]) -> Result<(), InputError> {
        self.check_symbol_count(word.len())?;
        self.encode_batch_in_place(word)
    }

    /// `codeword` must hold exactly one word.
    #[inline]
    fn encode_rows(
        &self,
        messages: &[impl AsRef<[F::Elem]>],
        codeword: &mut [F::Elem],
    ) -> Result<(), InputError> {
        self.check_messages(messages)?;
        let Parts { field, columns, encoder, .. } = &*self.parts;
        for (message, row) in messages.iter().zip(codeword.chunks_exact_mut(self.length())) {
            encoder.encode(field, columns, message.as_ref(), row);
        }
        Ok(())
    }

    fn check_messages(&self, messages: &[impl AsRef<[F::Elem]>]) -> Result<(), InputError> {
        if messages.len() != self.rows {
            return Err(InputError::RowCount { expected: self.rows, found: messages.len() });
        }
        for (row, message) in messages.iter().enumerate() {
            let (expected, found) = (self.dimension(row), message.as_ref().len());
            if found != expected {
                return Err(InputError::RowLength { row, expected, found });
            }
            self.check_symbols(row, message.as_ref())?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_symbols(&self, row: usize, symbols: &[F::Elem]) -> Result<(), InputError> {
        self.field()
            .find_invalid(symbols)
            .map_or(Ok(()), |column| Err(InputError::Symbol { row, column }))
    }

    /// Checks the shapes, and every symbol that is not erased.
    pub(crate) fn check_word(
        &self,
        word: &Word<F::Elem>,
        erasures: &Erasures,
    ) -> Result<(), InputError> {
        let word =
            word.with_erasures_filled([self.rows, self.length()], erasures, self.field().zero())?;
        word.check_symbols(|symbols| self.field().find_invalid(symbols))
    }

    #[inline]
    pub(crate) fn shape(&self) -> Shape {
        Shape { rows: self.rows, length: self.length(), log2_order: self.parts.log2_order }
    }

    #[inline]
    pub(crate) fn columns(&self) -> &Columns<F::Elem> {
        &self.parts.columns
    }

    #[inline]
    pub(crate) fn dimension(&self, row: usize) -> usize {
        match self.parts.dimensions[..] {
            [shared] => shared,
            _ => self.parts.dimensions[row],
        }
    }

    /// n - k for one row.
    #[inline]
    pub(crate) fn checks(&self, row: usize) -> usize {
        self.length() - self.dimension(row)
    }

    pub(crate) fn has_equal_dimensions(&self) -> bool {
        self.parts.lowest == self.parts.highest
    }
}

impl<F: Field> Code for ReedSolomon<F> {
    type Symbol = F::Elem;
    type Message = Vec<F::Elem>;

    #[inline]
    fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    fn length(&self) -> usize {
        self.parts.columns.len()
    }

    /// The fewest columns in which two codewords differ: n - k_max + 1.
    fn distance(&self) -> usize {
        self.length() - self.parts.highest + 1
    }

    fn encode(&self, messages: &[Vec<F::Elem>]) -> Result<Word<F::Elem>, InputError> {
        if messages.len() != self.rows {
            return Err(InputError::RowCount { expected: self.rows, found: messages.len() });
        }
        let zeros = vec![self.field().zero(); self.rows * self.length()];
        let mut codeword = Word::new(self.rows, self.length(), zeros)?;
        self.encode_into(messages, &mut codeword)?;
        Ok(codeword)
    }

    fn encode_slice(
        &self,
        messages: &[Vec<F::Elem>],
        codeword: &mut [F::Elem],
    ) -> Result<(), InputError> {
        self.check_symbol_count(codeword.len())?;
        self.encode_rows(messages, codeword)
    }

    fn encode_batch(
        &self,
        messages: &[Vec<F::Elem>],
        codewords: &mut [F::Elem],
    ) -> Result<(), InputError> {
        let expected = self.count_words(codewords.len())? * self.rows;
        if messages.len() != expected {
            return Err(InputError::RowCount { expected, found: messages.len() });
        }
        messages.chunks_exact(self.rows).try_for_each(|word| self.check_messages(word))?;
        for (message, row) in messages.iter().zip(codewords.chunks_exact_mut(self.length())) {
            row[..message.len()].copy_from_slice(message);
        }
        self.encode_checked_batch(codewords);
        Ok(())
    }

    fn messages(&self, codeword: &Word<F::Elem>) -> Result<Vec<Vec<F::Elem>>, InputError> {
        codeword.check_shape(self.rows, self.length())?;
        let Parts { field, columns, encoder, lowest, .. } = &*self.parts;
        let mut syndromes = vec![field.zero(); self.length() - lowest];
        let message = |(row, symbols): (usize, &[F::Elem])| {
            self.check_symbols(row, symbols)?;
            let syndromes = &mut syndromes[..self.checks(row)];
            columns.syndromes(field, symbols, syndromes);
            if syndromes.iter().any(|&syndrome| syndrome != field.zero()) {
                return Err(InputError::NotACodeword { row });
            }
            Ok(encoder.message(field, columns, symbols, self.dimension(row)))
        };
        codeword.iter_rows().enumerate().map(message).collect()
    }
}

impl<F: Field> fmt::Debug for ReedSolomon<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReedSolomon")
            .field("length", &self.length())
            .field("dimensions", &self.parts.dimensions)
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
