#![doc = include_str!("../README.md")]

pub mod frames;
pub mod shards;

pub use weftcode_codes_rs::field::Instructions;
pub use weftcode_codes_rs::{Certainty, DecodeError, InputError, Method, Radius, Report};
