#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod code;
mod decode;
mod error;
mod evaluator;
mod lanes;
mod list;
mod reach;
mod theory;
mod trust;
mod virtual_interleaving;

pub use code::{Builder, ReedSolomon};
pub use decode::{Method, PowerDecoder, RsDecoder, Scratch};
pub use error::CodeError;
pub use list::{List, ListDecoder};
pub use reach::{Parameters, Reach, ReachError};
pub use virtual_interleaving::InterpolationError;
pub use weftcode_core::{
    Certainty, Chance, Code, DecodeError, Decoded, DecodedBy, Decoder, Erasures,
    FailureProbability, InputError, Radius, Report, Word,
};
pub use weftcode_field as field;
pub use weftcode_keyeq::Solver;
pub use weftcode_poly as poly;
