use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use weftcode_core::{Code, Erasures, InputError, Interleaving, RankErasures, Word};
use weftcode_field::{Extension, FiniteField};

use crate::CodeError;
use crate::builder::check_rows;
use crate::component::{Component, Definition, apply};

/// An interleaved Gabidulin code of length n over GF(q^m). Clones share its tables.
///
/// Row l of a codeword holds the values at the points of a linearized polynomial with k_l
/// coefficients. Start with [`Self::of_length`], [`Self::on_points`] or
/// [`Self::with_parity_checks`].
///
/// ```
/// use weftcode_codes_gabidulin::field::{Binary16, Extension};
/// use weftcode_codes_gabidulin::{Code, Gabidulin};
///
/// let code = Gabidulin::of_length(Extension::new(Binary16::new(4)?, 2)?, 3).dimension(2).build()?;
/// let word = code.encode(&[vec![0, 1]])?; // the squares of 1, x and x^2, modulo x^4 + x + 1
/// assert_eq!((word.row(0), code.rank(&word)), (&[1, 4, 3][..], 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Gabidulin<F: FiniteField> {
    pub(crate) parts: Arc<Parts<F>>,
    pub(crate) rows: usize,
}

pub(crate) struct Parts<F: FiniteField> {
    pub(crate) extension: Extension<F>,
    pub(crate) definition: Definition<F::Elem>,
    /// One for all rows, or one per row.
    pub(crate) dimensions: Vec<usize>,
    /// By ascending dimension.
    pub(crate) components: Vec<Component<F::Elem>>,
    pub(crate) interleaving: Interleaving,
    pub(crate) systematic: bool,
}

type WithErasures<E> = (Word<E>, RankErasures<E>);

impl<F: FiniteField> Gabidulin<F> {
    /// The field of the symbols, together with its subfield GF(q) over which ranks are taken.
    pub fn extension(&self) -> &Extension<F> {
        &self.parts.extension
    }

    /// The field of the symbols.
    pub fn field(&self) -> &F {
        self.extension().field()
    }

    /// The dimension of each row.
    pub fn dimensions(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.rows).map(|row| self.component(row).dimension)
    }

    /// How the rows make one matrix.
    pub fn interleaving(&self) -> Interleaving {
        self.parts.interleaving
    }

    /// Whether a message is the start of its row, and not a polynomial's coefficients.
    pub fn is_systematic(&self) -> bool {
        self.parts.systematic
    }

    /// A code that shares this one's tables but has another number of rows.
    ///
    /// # Errors
    ///
    /// [`CodeError::Rows`] unless `rows` is from 1 to 4096, and [`CodeError::DimensionCount`] if
    /// the number changes although the rows differ in their dimensions.
    pub fn with_rows(&self, rows: usize) -> Result<Self, CodeError> {
        check_rows(rows, self.parts.dimensions.len())?;
        Ok(Self { parts: self.parts.clone(), rows })
    }

    /// The rank of a word's matrix.
    pub fn rank(&self, word: &Word<F::Elem>) -> usize {
        match self.interleaving() {
            Interleaving::Horizontal => self.extension().rank(word.as_slice()),
            Interleaving::Vertical => {
                self.extension().rank_of_vectors(&by_columns(word), word.rows())
            }
        }
    }

    /// The matrix of a word, as rows of scalars.
    ///
    /// # Errors
    ///
    /// An [`InputError`] if the word has another shape than the code, or a symbol outside the field.
    pub fn to_matrix(&self, word: &Word<F::Elem>) -> Result<Vec<Vec<u64>>, InputError> {
        self.cleaned(word, &Erasures::none())?;
        let (rows, columns) = self.matrix_shape();
        let mut matrix = vec![vec![0; columns]; rows];
        for (place, &symbol) in word.as_slice().iter().enumerate() {
            let (top, column) = self.matrix_place(place);
            matrix[top..]
                .iter_mut()
                .zip(self.extension().coordinates(symbol))
                .for_each(|(row, scalar)| row[column] = scalar);
        }
        Ok(matrix)
    }

    /// The word of a matrix, and its erasures: `None` marks an unknown entry. Rows of the matrix
    /// that are unknown throughout a row of the word become row erasures. Any other unknown entry
    /// erases its symbol.
    ///
    /// # Errors
    ///
    /// [`InputError::Matrix`] if the matrix has the wrong shape, or an entry that is not below q.
    pub fn from_matrix(
        &self,
        matrix: &[impl AsRef<[Option<u64>]>],
    ) -> Result<WithErasures<F::Elem>, InputError> {
        let (e, n, (rows, columns)) = (self.extension(), self.length(), self.matrix_shape());
        let refusal = InputError::Matrix { rows, columns, order: e.subfield_order() };
        if matrix.len() != rows || matrix.iter().any(|row| row.as_ref().len() != columns) {
            return Err(refusal);
        }
        let (mut symbols, mut plain, mut lost_rows) = (Vec::new(), Erasures::none(), Vec::new());
        for row in 0..self.rows {
            let (top, left) = self.matrix_place(row * n);
            let block: Vec<_> = matrix[top..][..e.degree()]
                .iter()
                .map(|line| &line.as_ref()[left..][..n])
                .collect();
            let is_lost: Vec<bool> =
                block.iter().map(|line| line.iter().all(Option::is_none)).collect();
            lost_rows.extend((0..e.degree()).filter(|&i| is_lost[i]).map(|i| (row, i)));
            for column in 0..n {
                let scalars: Vec<u64> =
                    block.iter().map(|line| line[column].unwrap_or(0)).collect();
                symbols.push(e.from_coordinates(&scalars).ok_or(refusal.clone())?);
                if block
                    .iter()
                    .zip(&is_lost)
                    .any(|(line, is_lost)| line[column].is_none() && !is_lost)
                {
                    plain.erase_symbol(row, column);
                }
            }
        }
        let (f, mut erasures) = (self.field(), RankErasures::from(plain));
        lost_rows
            .into_iter()
            .for_each(|(row, i)| erasures.add_row_erasure(Some(row), f.pow(f.alpha(), i as u128)));
        Ok((Word::new(self.rows, n, symbols)?, erasures))
    }

    fn matrix_shape(&self) -> (usize, usize) {
        let (top, column) = self.matrix_place(self.rows * self.length() - 1);
        (top + self.extension().degree(), column + 1)
    }

    /// The first row and the column of a symbol in the matrix.
    fn matrix_place(&self, place: usize) -> (usize, usize) {
        match self.interleaving() {
            Interleaving::Horizontal => (0, place),
            Interleaving::Vertical => {
                (place / self.length() * self.extension().degree(), place % self.length())
            }
        }
    }

    pub(crate) fn component(&self, row: usize) -> &Component<F::Elem> {
        let Parts { dimensions, components, .. } = &*self.parts;
        let dimension = dimensions[if dimensions.len() == 1 { 0 } else { row }];
        &components[components.partition_point(|component| component.dimension < dimension)]
    }

    /// A checked copy of a word with zeros at its erased symbols.
    pub(crate) fn cleaned(
        &self,
        word: &Word<F::Elem>,
        erasures: &Erasures,
    ) -> Result<Word<F::Elem>, InputError> {
        let word =
            word.with_erasures_filled([self.rows, self.length()], erasures, self.field().zero())?;
        word.check_symbols(|symbols| self.field().find_invalid(symbols))?;
        Ok(word)
    }
}

/// The symbols of a word, column after column.
fn by_columns<E: Copy>(word: &Word<E>) -> Vec<E> {
    let mut symbols = Vec::with_capacity(word.as_slice().len());
    for column in 0..word.columns() {
        for row in 0..word.rows() {
            symbols.push(word[(row, column)]);
        }
    }
    symbols
}

impl<F: FiniteField> Code for Gabidulin<F> {
    type Symbol = F::Elem;
    type Message = Vec<F::Elem>;

    fn rows(&self) -> usize {
        self.rows
    }

    fn length(&self) -> usize {
        self.parts.definition.vector().len()
    }

    /// The least rank of a nonzero codeword: n + 1 minus the largest dimension.
    fn distance(&self) -> usize {
        self.parts.components.last().expect("a code has a dimension").checks() + 1
    }

    fn encode(&self, messages: &[Vec<F::Elem>]) -> Result<Word<F::Elem>, InputError> {
        if messages.len() != self.rows {
            return Err(InputError::RowCount { expected: self.rows, found: messages.len() });
        }
        let mut symbols = Vec::with_capacity(self.rows * self.length());
        for (row, message) in messages.iter().enumerate() {
            let Component { dimension, encoder, .. } = self.component(row);
            if message.len() != *dimension {
                return Err(InputError::RowLength {
                    row,
                    expected: *dimension,
                    found: message.len(),
                });
            }
            if let Some(column) = self.field().find_invalid(message) {
                return Err(InputError::Symbol { row, column });
            }
            symbols.extend_from_slice(&apply(self.field(), encoder, self.length(), message));
        }
        Word::new(self.rows, self.length(), symbols)
    }

    fn messages(&self, codeword: &Word<F::Elem>) -> Result<Vec<Vec<F::Elem>>, InputError> {
        let (f, codeword) = (self.field(), self.cleaned(codeword, &Erasures::none())?);
        let mut messages = Vec::with_capacity(self.rows);
        for (row, symbols) in codeword.iter_rows().enumerate() {
            let component = self.component(row);
            if component.syndromes(f, symbols).iter().any(|&syndrome| syndrome != f.zero()) {
                return Err(InputError::NotACodeword { row });
            }
            messages.push(apply(f, &component.extractor, component.dimension, symbols));
        }
        Ok(messages)
    }
}

impl<F: FiniteField> fmt::Debug for Gabidulin<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gabidulin")
            .field("extension", self.extension())
            .field("length", &self.length())
            .field("dimensions", &self.parts.dimensions)
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
