#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod builder;
mod code;
mod counting;
mod decode;
mod error;
mod euclid;
mod int;
mod lattice;
#[cfg(feature = "serde")]
mod stored;
mod theory;
mod tree;
mod words;

pub use builder::Builder;
pub use code::Crt;
pub use decode::{CrtDecoder, Method, Scratch};
pub use error::CodeError;
pub use lattice::{LatticeError, reduce_lattice};
pub use num_bigint::{BigInt, BigUint};
pub use weftcode_core::{
    Certainty, Chance, Code, DecodeError, Decoded, DecodedBy, Decoder, Erasures,
    FailureProbability, InputError, Radius, Report, Word,
};
