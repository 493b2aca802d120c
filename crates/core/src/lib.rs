#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod chance;
pub mod counting;
mod decoder;
mod erasures;
mod error;
mod likelihood;
mod radius;
mod rank;
mod report;
#[cfg(feature = "serde")]
mod stored;
#[cfg(feature = "serde")]
mod version;
mod word;

pub use chance::Chance;
pub use decoder::{Code, Decoded, DecodedBy, Decoder};
pub use erasures::Erasures;
pub use error::{DecodeError, InputError};
pub use likelihood::{ErrorPattern, Likelihood};
pub use radius::{FailureProbability, Radius};
pub use rank::{Interleaving, RankErasures};
pub use report::{Certainty, Report};
#[cfg(feature = "serde")]
pub use version::FormatVersion;
pub use word::Word;
