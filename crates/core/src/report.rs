use alloc::vec::Vec;
use core::fmt;

use crate::{Chance, Erasures, Word};

/// How far a decoded word can be trusted, from least to most.
///
/// It speaks of distances alone. [`Report::false_accept`] says how easily noise gets as far.
///
/// ```
/// use weftcode_core::Certainty;
///
/// assert!(Certainty::Unverified < Certainty::Probable && Certainty::Probable < Certainty::Unique);
/// assert_eq!(Certainty::Unique.to_string(), "unique");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// Some row had no check left, so any received symbols would have fitted it.
    #[default]
    Unverified,
    /// The spare checks agree, but the code's distance does not rule out an equally near codeword.
    Probable,
    /// The code's distance proves that no other codeword is as near, in the metric that the decoder
    /// states and outside the erasures. Heavier damage can still have come from another codeword.
    Unique,
}

impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unverified => "unverified",
            Self::Probable => "probable",
            Self::Unique => "unique",
        })
    }
}

/// What a decoder found in one word.
///
/// [`Decoder::correct`](crate::Decoder::correct) keeps it in the scratch space.
///
/// ```
/// use weftcode_core::{Erasures, Report, Word};
///
/// let received = Word::from_rows([[1u8, 9, 3, 0], [4, 9, 9, 0]])?;
/// let codeword = Word::from_rows([[1u8, 2, 3, 4], [4, 5, 6, 7]])?;
/// let report = Report::from_changes(&received, &codeword, &Erasures::from_columns([3]));
/// assert_eq!((report.error_positions, report.erasure_positions), (vec![1, 2], vec![3]));
/// assert_eq!((report.symbol_errors, report.most_row_errors), (3, 2));
/// # Ok::<(), weftcode_core::InputError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The columns with at least one wrong symbol, ascending. Erased symbols are not errors.
    pub error_positions: Vec<usize>,
    /// The columns with at least one erased symbol, ascending.
    pub erasure_positions: Vec<usize>,
    /// The rank of the error beside the erasures, from decoders in the rank metric.
    pub error_rank: Option<usize>,
    /// The number of wrong symbols in all rows together.
    pub symbol_errors: usize,
    /// The most wrong symbols in any one row.
    pub most_row_errors: usize,
    /// How far the result can be trusted.
    pub certainty: Certainty,
    /// The checks that the weakest row had left once its unknown symbols were solved for.
    pub unused_checks: usize,
    /// The chance that pure noise, with the same erasures, would be accepted with no more errors
    /// than this answer has. Each decoder states how it counts errors.
    ///
    /// It is the number of such errors over the number of values that the checks can take: an
    /// upper bound, which is exact where no word has two such answers. A high figure means that
    /// the checks prove little, even for a unique answer. A low one rules out noise, but not damage
    /// that has structure, such as noise in one row only, or another codeword.
    pub false_accept: Chance,
}

impl Report {
    /// Starts the report for `received`, decoded to `codeword`, with every position and count
    /// filled in. The certainty, the unused checks and `false_accept` are left to the decoder.
    pub fn from_changes<S: PartialEq>(
        received: &Word<S>,
        codeword: &Word<S>,
        erasures: &Erasures,
    ) -> Self {
        let mut report = Self::default();
        for (row, (received, sent)) in received.iter_rows().zip(codeword.iter_rows()).enumerate() {
            let changed = received.iter().zip(sent).enumerate().filter(|(_, (a, b))| a != b);
            let wrong =
                changed.map(|(column, _)| column).filter(|&column| !erasures.contains(row, column));
            report.error_positions.extend(wrong);
            let errors = report.error_positions.len() - report.symbol_errors;
            report.symbol_errors += errors;
            report.most_row_errors = report.most_row_errors.max(errors);
        }
        report.error_positions.sort_unstable();
        report.error_positions.dedup();
        report.erasure_positions = erasures.touched_columns();
        report
    }

    /// Whether the word was a codeword as received, with nothing erased.
    pub fn is_clean(&self) -> bool {
        self.symbol_errors == 0 && self.erasure_positions.is_empty()
    }
}
