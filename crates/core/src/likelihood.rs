//! The rule by which every default decoder chooses between two answers.

use crate::counting::{log2_binomial, log2_nonzero, log2_sum};
use crate::{Erasures, Word};

/// Likelihoods that differ by fewer bits than this differ only by rounding.
const ROUNDING_BITS: f64 = 1e-6;

/// The explanation by bursts and scattered errors at once has 2 to minus this of the weight of
/// either. It fits nearly any error a little, and at full weight it would overrule them in close
/// calls, which costs 3 words in 100 on some codes with four checks.
const MIXTURE_BITS: f64 = 8.0;

/// How likely a channel is to make exactly one given error.
///
/// An *explanation* puts the error in a class of equally likely ones, such as all bursts of four
/// columns. The smaller the class, the likelier the error. The channel is unknown, so
/// bursts, scattered errors and each number of either count the same. [`ErrorPattern`] gives the explanations
/// by columns and symbols, and a family with another metric adds its own with [`Likelihood::or`].
///
/// ```
/// use weftcode_core::Likelihood;
///
/// let either = Likelihood::from_bits(20.0).or(Likelihood::from_bits(20.0));
/// assert_eq!(either.bits(), 19.0);
/// assert!(either.beats(Likelihood::from_bits(19.5)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Likelihood {
    bits: f64,
}

impl Likelihood {
    /// That of one error in a class of 2^`bits`.
    pub fn from_bits(bits: f64) -> Self {
        Self { bits }
    }

    /// Minus its logarithm to base 2: the bits that it takes to describe the error.
    pub fn bits(self) -> f64 {
        self.bits
    }

    /// The likelihood of an error that has both explanations, with no bias to either.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self { bits: -log2_sum(-self.bits, -other.bits) }
    }

    /// Whether this error is likelier than the rival's. In a tie neither beats the other. An answer
    /// that had a rival is at most [`Certainty::Probable`](crate::Certainty::Probable).
    pub fn beats(self, rival: Self) -> bool {
        self.bits + ROUNDING_BITS < rival.bits
    }
}

/// The error that an answer claims, told column by column, to find its [`Likelihood`].
///
/// It has three explanations:
///
/// - **Bursts**: some columns are hit, and each gets any nonzero error.
/// - **Scattered errors**: some symbols are hit, and each gets any nonzero error.
/// - **Both at once**: some columns are hit, each in any number of its symbols. This covers bursts
///   that miss some rows, and bursts beside stray errors. It has 1/256 of the weight of each of
///   the others, so it decides only where it fits far better.
///
/// Erased symbols say nothing about an answer, and are left out of every count.
///
/// ```
/// use weftcode_core::ErrorPattern;
///
/// // Four rows of 255 bytes, and the number of wrong bytes in each bad column.
/// let likelihood = |bad_columns: &[usize]| {
///     let mut pattern = ErrorPattern::new(255, 4 * 255);
///     bad_columns.iter().for_each(|&wrong| pattern.add_column(wrong, 4, 8.0));
///     pattern.likelihood()
/// };
/// // Four stray errors are likelier than five in three columns,
/// assert!(likelihood(&[1, 1, 1, 1]).beats(likelihood(&[2, 2, 1])));
/// // but three whole columns are likelier than eight stray errors.
/// assert!(likelihood(&[4, 4, 4]).beats(likelihood(&[1; 8])));
/// ```
#[derive(Clone, Debug)]
pub struct ErrorPattern {
    columns: usize,
    symbols: usize,
    bad_columns: usize,
    wrong_symbols: usize,
    /// The bits that give the values of the bad columns, each as a whole.
    column_value_bits: f64,
    /// The bits that give the values of the wrong symbols.
    symbol_value_bits: f64,
    /// The bits that say how many symbols of each bad column are wrong, and which.
    row_bits: f64,
}

impl ErrorPattern {
    /// No error yet, in a word that has this many `columns` that are not wholly erased, and this
    /// many `symbols` that are not erased.
    pub fn new(columns: usize, symbols: usize) -> Self {
        Self {
            columns,
            symbols,
            bad_columns: 0,
            wrong_symbols: 0,
            column_value_bits: 0.0,
            symbol_value_bits: 0.0,
            row_bits: 0.0,
        }
    }

    /// The error that turns `codeword` into `received`, outside the erasures. `log2_order` gives
    /// the bits of a symbol in each column.
    ///
    /// # Panics
    ///
    /// If `codeword` is smaller than `received`, or an erasure lies outside them.
    pub fn from_changes<S: PartialEq>(
        received: &Word<S>,
        codeword: &Word<S>,
        erasures: &Erasures,
        log2_order: &dyn Fn(usize) -> f64,
    ) -> Self {
        let (rows, columns) = (received.rows(), received.columns());
        let mut heights = alloc::vec![rows; columns];
        erasures.columns().for_each(|column| heights[column] = 0);
        erasures.symbols().for_each(|(_, column)| heights[column] -= 1);
        let kept_columns = heights.iter().filter(|&&height| height > 0).count();
        let mut pattern = Self::new(kept_columns, heights.iter().sum());
        for (column, &height) in heights.iter().enumerate() {
            let is_wrong = |&row: &usize| {
                received[(row, column)] != codeword[(row, column)]
                    && !erasures.contains(row, column)
            };
            let wrong = (0..rows).filter(is_wrong).count();
            if wrong > 0 {
                pattern.add_column(wrong, height, log2_order(column));
            }
        }
        pattern
    }

    /// Adds a column in which `wrong` of the `height` symbols that are not erased are wrong. Each
    /// of its symbols has 2^`log2_order` possible values. A column with no error changes nothing.
    ///
    /// # Panics
    ///
    /// If more symbols or columns are wrong than there are.
    pub fn add_column(&mut self, wrong: usize, height: usize, log2_order: f64) {
        if wrong == 0 {
            return;
        }
        self.bad_columns += 1;
        self.wrong_symbols += wrong;
        assert!(
            wrong <= height
                && self.bad_columns <= self.columns
                && self.wrong_symbols <= self.symbols,
            "an error lies within its word"
        );
        self.column_value_bits += log2_nonzero(height as f64 * log2_order);
        self.symbol_value_bits += wrong as f64 * log2_nonzero(log2_order);
        self.row_bits += libm::log2(height as f64) + log2_binomial(height, wrong);
    }

    /// The likelihood of the error under its three explanations together.
    pub fn likelihood(&self) -> Likelihood {
        let which_columns = log2_binomial(self.columns, self.bad_columns);
        let which_symbols = log2_binomial(self.symbols, self.wrong_symbols);
        let bursts = Likelihood::from_bits(which_columns + self.column_value_bits);
        let scattered = Likelihood::from_bits(which_symbols + self.symbol_value_bits);
        let both = Likelihood::from_bits(
            MIXTURE_BITS + which_columns + self.row_bits + self.symbol_value_bits,
        );
        bursts.or(scattered).or(both)
    }
}
