//! The crate's tests, linked once.

mod common;
mod decoding;
mod encoding;
mod exhaustive;
mod list;
mod papers;
mod power;
mod slices;
