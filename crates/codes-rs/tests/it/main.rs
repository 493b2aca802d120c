//! The crate's tests, linked once.

mod batches;
mod common;
mod decoding;
mod encoding;
mod exhaustive;
mod false_accept;
mod grid;
mod list;
mod papers;
mod power;
mod properties;
mod slices;
