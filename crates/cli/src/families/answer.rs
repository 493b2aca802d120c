//! Decoded and simulated words, as plain numbers.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use weftcode::field::FiniteField;
use weftcode::{Certainty, DecodeError, Decoded, Erasures, Report, Word};

use crate::streams::join;
use crate::words::numbers;

pub(crate) enum Answer {
    Word(Success),
    List { radius: usize, list: Vec<Success> },
    Failed { error: DecodeError, advice: Vec<String> },
}

impl Answer {
    /// After too many errors, `advise` is asked what reaches beyond the radius that failed.
    pub(super) fn or_advice(
        result: Result<Self, DecodeError>,
        advise: impl FnOnce(usize) -> Vec<String>,
    ) -> Self {
        result.unwrap_or_else(|error| match error {
            DecodeError::TooManyErrors { probable, .. } => {
                Self::Failed { error, advice: advise(probable) }
            }
            _ => Self::Failed { error, advice: Vec::new() },
        })
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Message {
    Symbols(Vec<u128>),
    /// In decimal.
    Integer(String),
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbols(symbols) => f.write_str(&join(symbols, " ")),
            Self::Integer(digits) => f.write_str(digits),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Success {
    pub(crate) status: &'static str,
    pub(crate) codeword: Vec<Vec<u128>>,
    pub(crate) message: Vec<Message>,
    pub(crate) error_positions: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error_rank: Option<usize>,
    pub(crate) erasure_positions: Vec<usize>,
    symbol_errors: usize,
    unique: bool,
    pub(crate) certainty: String,
    pub(crate) unused_checks: usize,
}

impl Success {
    pub(super) fn new(codeword: Vec<Vec<u128>>, message: Vec<Message>, report: Report) -> Self {
        Self {
            status: if report.is_clean() { "clean" } else { "corrected" },
            codeword,
            message,
            error_rank: report.error_rank,
            symbol_errors: report.symbol_errors,
            unique: report.certainty == Certainty::Unique,
            certainty: report.certainty.to_string(),
            unused_checks: report.unused_checks,
            error_positions: report.error_positions,
            erasure_positions: report.erasure_positions,
        }
    }

    pub(super) fn over<F: FiniteField>(field: &F, decoded: Decoded<F::Elem, Vec<F::Elem>>) -> Self {
        let messages = numbers(field, &decoded.messages).into_iter().map(Message::Symbols);
        Self::new(numbers(field, decoded.codeword.iter_rows()), messages.collect(), decoded.report)
    }
}

/// The words of one trial. An erasure is `None`.
#[derive(Serialize)]
pub(crate) struct Replay {
    pub(crate) received: Vec<Vec<Option<u128>>>,
    pub(crate) sent: Vec<Vec<u128>>,
    /// Further keys of a word file.
    #[serde(flatten)]
    pub(crate) rank_erasures: BTreeMap<&'static str, Box<serde_json::value::RawValue>>,
}

impl Replay {
    pub(super) fn new<S>(
        sent: &Word<S>,
        received: &Word<S>,
        erasures: &Erasures,
        number: impl Fn(&S) -> u128,
    ) -> Self {
        let visible = |(row, symbols): (usize, &[S])| {
            let cell = |(column, symbol): (usize, &S)| {
                (!erasures.contains(row, column)).then(|| number(symbol))
            };
            symbols.iter().enumerate().map(cell).collect()
        };
        Self {
            received: received.iter_rows().enumerate().map(visible).collect(),
            sent: sent.iter_rows().map(|row| row.iter().map(&number).collect()).collect(),
            rank_erasures: BTreeMap::new(),
        }
    }
}
