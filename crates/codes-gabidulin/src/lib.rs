#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod builder;
mod code;
mod component;
mod counting;
mod decoder;
mod error;
mod key_equation;
mod known;
#[cfg(feature = "serde")]
mod stored;
mod theory;

pub use builder::Builder;
pub use code::Gabidulin;
pub use decoder::{GabidulinDecoder, Method, Scratch};
pub use error::CodeError;
pub use weftcode_core::{
    Certainty, Chance, Code, DecodeError, Decoded, DecodedBy, Decoder, Erasures,
    FailureProbability, InputError, Interleaving, Radius, RankErasures, Report, Word,
};
pub use weftcode_field as field;
