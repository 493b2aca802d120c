/// A word, message or erasure set that does not fit the code. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// There is no row, or no column.
    #[error("a word needs at least one row and one column")]
    Empty,
    /// The symbols do not fill the shape.
    #[error("{found} symbols do not make {rows} rows of {columns}")]
    SymbolCount {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
        /// The number given.
        found: usize,
    },
    /// The rows are too many or too few.
    #[error("the code has {expected} rows, but the input has {found}")]
    RowCount {
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A row is too long or too short.
    #[error("row {row} has {found} symbols, but needs {expected}")]
    RowLength {
        /// The row, counted from 0.
        row: usize,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A symbol is no field element, or not below its modulus.
    #[error("the symbol in row {row}, column {column} is outside the code's alphabet")]
    Symbol {
        /// The row, counted from 0.
        row: usize,
        /// The column, counted from 0.
        column: usize,
    },
    /// An erasure lies outside the word.
    #[error(
        "the erasure in row {row}, column {column} is outside a word of {rows} rows and {columns} columns"
    )]
    ErasureOutside {
        /// The row, counted from 0.
        row: usize,
        /// The column, counted from 0.
        column: usize,
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// A row erasure of the rank metric is invalid.
    #[error("row erasure {index} is not in the field, or belongs to no row of the word")]
    RowErasure {
        /// Its place among the erasures of its kind, counted from 0.
        index: usize,
    },
    /// A column erasure of the rank metric is invalid.
    #[error(
        "column erasure {index} is not {length} scalars below {order}, or belongs to no row of the word"
    )]
    ColumnErasure {
        /// Its place among the erasures of its kind, counted from 0.
        index: usize,
        /// The code's length.
        length: usize,
        /// The order q of the field of scalars.
        order: u64,
    },
    /// A matrix over GF(q) has the wrong shape or entries.
    #[error("the matrix must be {rows} rows of {columns} scalars below {order}")]
    Matrix {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
        /// The order q of the field of scalars.
        order: u64,
    },
    /// An integer message is too large.
    #[error("the message of row {row} is not below that row's bound")]
    Message {
        /// The row, counted from 0.
        row: usize,
    },
    /// Messages were asked of a word that has errors.
    #[error("row {row} is not a codeword")]
    NotACodeword {
        /// The row, counted from 0.
        row: usize,
    },
    /// A batch ends inside a word.
    #[error("{found} symbols are no whole number of words of {per_word}")]
    BatchLength {
        /// The number of symbols in one word.
        per_word: usize,
        /// The number given.
        found: usize,
    },
    /// A buffer of packed bits is too long or too short.
    #[error("the {part} has {found} bytes, but needs {expected}")]
    ByteCount {
        /// Which buffer it is: "data" or "parity".
        part: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
}

/// Why a decoder returned no codeword. The caller's word is untouched.
///
/// ```
/// use weftcode_core::{DecodeError, InputError, Radius};
///
/// assert!(DecodeError::from(InputError::Empty).is_malformed());
/// assert!(!Radius::new(16, 26).exceeded().is_malformed());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The input does not fit the code. Every other variant means too much damage, or a limit.
    #[error(transparent)]
    Malformed(#[from] InputError),
    /// A row has more erasures than checks.
    #[error("too many erasures: row {row} has {erasures}, but only {checks} checks")]
    TooManyErasures {
        /// The row, counted from 0.
        row: usize,
        /// The number of erasures.
        erasures: usize,
        /// The number of checks.
        checks: usize,
    },
    /// The word has more erasures than its distance allows.
    #[error("too many erasures: the word has {erasures}, and only {most} can always be filled")]
    TooManyErasuresInAll {
        /// The number of erasures.
        erasures: usize,
        /// The most erasures that can always be filled.
        most: usize,
    },
    /// A row's remaining moduli have a product below its bound.
    #[error(
        "too many erasures: the moduli that are left of row {row} cannot tell its messages apart"
    )]
    TooFewResidues {
        /// The row, counted from 0.
        row: usize,
    },
    /// No codeword was found. The radii are those left beside the word's erasures.
    #[error(
        "too many errors: the decoder always corrects {guaranteed} and usually {probable}, and found no codeword that near"
    )]
    TooManyErrors {
        /// The radius that holds for every error.
        guaranteed: usize,
        /// The radius that holds for most random errors.
        probable: usize,
    },
    /// There is no one nearest codeword.
    #[error("{codewords} codewords are equally near, at distance {distance}")]
    Ambiguous {
        /// The number of nearest codewords.
        codewords: usize,
        /// The number of columns in which each differs from the word.
        distance: usize,
    },
    /// The decoder's equations for this word exceed a limit. It says nothing about the damage.
    #[error("the decoder's equations need {terms} terms for this word, but the limit is {most}")]
    ProblemTooLarge {
        /// The number of terms needed.
        terms: u128,
        /// The most terms that the solver takes.
        most: usize,
    },
}

impl DecodeError {
    /// Whether the input was malformed, as opposed to damaged beyond repair.
    pub fn is_malformed(&self) -> bool {
        matches!(self, Self::Malformed(_))
    }
}
