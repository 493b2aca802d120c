//! Messages and words, as plain integers.

use std::fmt;

use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use weftcode_core::{RankErasures, Word};

use crate::text::join;

/// What one row carries. It is serialized as a list of numbers, or as a decimal string.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// Field elements, for a code over a field.
    Symbols(Vec<u128>),
    /// One integer, for a Chinese remainder code.
    Integer(BigUint),
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbols(symbols) => f.write_str(&join(symbols, " ")),
            Self::Integer(integer) => integer.fmt(f),
        }
    }
}

impl Serialize for Message {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Symbols(symbols) => symbols.serialize(serializer),
            Self::Integer(integer) => serializer.collect_str(integer),
        }
    }
}

/// A word as it arrived, and what the receiver knows to be lost.
///
/// ```
/// use weftcode_dynamic::{Erasures, Received, Word};
///
/// let word = Word::from_rows([[6, 0, 2, 0]])?;
/// let received = Received::new(word).with_erasures(Erasures::from_columns([1]).into());
/// assert!(received.erasures.symbols().contains(0, 1));
/// # Ok::<(), weftcode_dynamic::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Received {
    /// The symbols. Those that are erased may hold anything.
    pub word: Word<u128>,
    /// The erased symbols, and for a code in the rank metric its row and column erasures.
    pub erasures: RankErasures<u128>,
}

impl Received {
    /// A word without erasures.
    pub fn new(word: Word<u128>) -> Self {
        Self { word, erasures: RankErasures::default() }
    }

    /// The same word with these erasures.
    #[must_use]
    pub fn with_erasures(self, erasures: RankErasures<u128>) -> Self {
        Self { erasures, ..self }
    }
}

/// A codeword, its messages, and the report of what was corrected.
pub type Decoded = weftcode_core::Decoded<u128, Message>;

/// All codewords within a radius of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct List {
    /// The bad columns that were searched, beside the word's erasures.
    pub radius: usize,
    /// The codewords, nearest first. There may be none.
    pub entries: Vec<Decoded>,
}

/// The words of one trial of a sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replay {
    /// The codeword.
    pub sent: Word<u128>,
    /// What the decoder was given.
    pub received: Received,
}
