#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod code;
mod curve;
mod decoder;
mod error;
mod scattered;
#[cfg(feature = "serde")]
mod stored;

pub use code::Hermitian;
pub use decoder::{HermitianDecoder, Method, Scratch, Unit};
pub use error::CodeError;
pub use weftcode_codes_rs::{Parameters, Reach, ReachError, Solver};
pub use weftcode_core::{
    Certainty, Chance, Code, DecodeError, Decoded, DecodedBy, Decoder, Erasures,
    FailureProbability, InputError, Radius, Report, Word,
};
pub use weftcode_field as field;
