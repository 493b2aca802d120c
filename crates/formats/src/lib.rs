#![doc = include_str!("../README.md")]

pub mod frames;
pub mod shards;
mod sorting;

pub use weftcode_codes_rs::field::Instructions;
pub use weftcode_codes_rs::{Certainty, DecodeError, InputError, Method, Radius, Report};
