//! The families of codes. Each has a description, which is a [`Recipe`] for a [`Family`].

mod alternant;
mod bch;
mod crt;
mod gabidulin;
mod goppa;
mod hermitian;
mod rs;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use weftcode_core::{DecodeError, InputError, Word};

use crate::decoder::{Assembly, Request};
use crate::error::{Result, refuse};
use crate::summary::Subcode;
use crate::{Code, Decoder, DecoderKind, Field, Message, Metric, Offer, Received, Summary};
pub use bch::BchDescription;
pub use crt::CrtDescription;
pub use gabidulin::GabidulinDescription;
pub use goppa::GoppaDescription;
pub use hermitian::HermitianDescription;
pub use rs::RsDescription;

/// Names a code. [`Code::new`] checks it.
///
/// With serde it is an object with one key, the family. The code's object has a `version`, which
/// may be left out, as may every setting that has a default.
///
/// ```
/// use weftcode_dynamic::{Description, HermitianDescription};
///
/// let description: Description = serde_json::from_str(r#"{"hermitian": {"q": 4, "m": 37}}"#)?;
/// assert_eq!(description, HermitianDescription::new("4".parse()?, 37).into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Description {
    /// An interleaved generalized Reed-Solomon code.
    Rs(RsDescription),
    /// A one-point Hermitian code.
    Hermitian(HermitianDescription),
    /// An interleaved Gabidulin code.
    Gabidulin(GabidulinDescription),
    /// An interleaved Chinese remainder code.
    Crt(CrtDescription),
    /// An interleaved BCH code.
    Bch(BchDescription),
    /// An interleaved Goppa code.
    Goppa(GoppaDescription),
}

impl Description {
    pub(crate) fn recipe(&self) -> &dyn Recipe {
        match self {
            Self::Rs(description) => description,
            Self::Hermitian(description) => description,
            Self::Gabidulin(description) => description,
            Self::Crt(description) => description,
            Self::Bch(description) => description,
            Self::Goppa(description) => description,
        }
    }
}

/// What a family does without knowing the type of its field.
pub(crate) trait Recipe {
    fn name(&self) -> &'static str;

    /// Those of one metric stand together.
    fn decoders(&self) -> &'static [DecoderKind];

    /// What the errors of the default channel count.
    fn metric(&self) -> Metric {
        Metric::Columns
    }

    fn build(&self, portable: bool) -> Result<Arc<dyn Family>>;

    /// Adds what sets the code apart from others of its field and shape.
    fn summarize(&self, code: &Code, summary: &mut Summary);

    /// The same code with a faster encoder, if there is one.
    fn for_simulation(&self) -> Option<Description> {
        None
    }

    /// What else to know or try after this failure.
    fn advice(&self, _decoder: &Decoder, _error: &DecodeError) -> Option<String> {
        None
    }

    /// A warning that a word with errors may be a codeword of a similar code.
    fn mistaken_code(&self, _code: &Code, _received: &Received) -> Option<String> {
        None
    }
}

/// A code that is built. Its methods are compiled for every field, so they do little.
pub(crate) trait Family: Send + Sync {
    fn outline(&self) -> Outline;

    /// Its distance and the like, by their JSON names.
    fn facts(&self) -> Vec<(&'static str, usize)>;

    /// What a subfield subcode adds to its [`Summary`].
    fn subcode(&self) -> Option<&Subcode> {
        None
    }

    /// The columns that hold a systematic code's message, unless they are the first.
    fn message_positions(&self) -> Option<Vec<usize>> {
        None
    }

    fn with_rows(&self, rows: usize) -> Result<Arc<dyn Family>>;

    /// The messages were checked against the [`Outline`].
    fn encode(&self, messages: &[Message]) -> Result<Word<u128>, InputError>;

    /// The request is for one of [`Recipe::decoders`].
    fn decoder(&self, request: &Request) -> Result<Assembly>;

    fn offers(&self) -> Vec<Offer> {
        Vec::new()
    }
}

/// The shape of a code's words, and what they may hold.
pub(crate) struct Outline {
    pub(crate) length: usize,
    pub(crate) distance: usize,
    /// One per row.
    pub(crate) dimensions: Vec<usize>,
    pub(crate) symbols: Symbols,
}

pub(crate) enum Symbols {
    Elements(Field),
    /// A modulus per column, and a bound on the message per row.
    Residues {
        moduli: Vec<u64>,
        bounds: Vec<num_bigint::BigUint>,
    },
}

/// Checks the setting `points` against the length and the field.
fn check_points(points: Option<&[u128]>, length: usize, field: &Field) -> Result<()> {
    let Some(points) = points else { return Ok(()) };
    if points.len() != length {
        refuse!(Setting, "`points` has {} points, but `n` is {length}", points.len());
    }
    field.check_setting("points", points)
}

/// The field, without vector instructions if it is to be portable.
fn prepared<F: weftcode_field::FiniteField>(field: F, portable: bool) -> F {
    if portable { field.portable() } else { field }
}
