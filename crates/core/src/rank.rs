//! The vocabulary of the rank metric.

use alloc::vec::Vec;

use crate::Erasures;

/// How the rows of a word make one matrix over GF(q), whose rank is the word's weight. Each row
/// of n symbols from GF(q^m) is an m x n matrix, with a column for each symbol; there are L rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum Interleaving {
    /// Side by side, m x Ln: the errors of all rows take their values from one small subspace.
    #[default]
    Horizontal,
    /// Stacked, Lm x n, as by Loidreau and Overbeck: the errors of all rows are combinations of the
    /// same few vectors over GF(q).
    Vertical,
}

/// What a receiver knows of an error in the rank metric, which is a sum of terms a B with a field
/// element a and a vector B over GF(q). A *row erasure* is a known a, and a *column erasure* a
/// known B. Dependent or zero ones are harmless.
///
/// Each applies to one row of the word, or with `None` to all. Erased symbols and columns convert
/// with `From`.
///
/// ```
/// use weftcode_core::{Erasures, RankErasures};
///
/// let mut erasures = RankErasures::<u8>::from(Erasures::from_columns([0]));
/// erasures.add_row_erasure(None, 0b101);
/// erasures.add_column_erasure(Some(1), vec![0, 1, 1, 0]);
/// assert!(erasures.row_erasures().eq([(None, &0b101)]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RankErasures<S> {
    pub(crate) plain: Erasures,
    pub(crate) elements: Vec<(Option<usize>, S)>,
    pub(crate) vectors: Vec<(Option<usize>, Vec<u64>)>,
}

impl<S> Default for RankErasures<S> {
    fn default() -> Self {
        Erasures::none().into()
    }
}

impl<S> From<Erasures> for RankErasures<S> {
    fn from(plain: Erasures) -> Self {
        Self { plain, elements: Vec::new(), vectors: Vec::new() }
    }
}

impl<S> RankErasures<S> {
    /// Adds a known element a, for one `row` of the word or for all. An erased row i of the
    /// matrix is the element x^i.
    pub fn add_row_erasure(&mut self, row: Option<usize>, element: S) {
        self.elements.push((row, element));
    }

    /// Adds a known vector B, one scalar per column, for one `row` of the word or for all.
    pub fn add_column_erasure(&mut self, row: Option<usize>, vector: Vec<u64>) {
        self.vectors.push((row, vector));
    }

    /// The symbols that are plainly erased. Each is a column erasure with a unit vector.
    pub fn symbols(&self) -> &Erasures {
        &self.plain
    }

    /// The row erasures, as they were added.
    pub fn row_erasures(&self) -> impl ExactSizeIterator<Item = (Option<usize>, &S)> {
        self.elements.iter().map(|(row, element)| (*row, element))
    }

    /// The column erasures that were added as vectors, in that order.
    pub fn column_erasures(&self) -> impl ExactSizeIterator<Item = (Option<usize>, &[u64])> {
        self.vectors.iter().map(|(row, vector)| (*row, &vector[..]))
    }
}
