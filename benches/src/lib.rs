//! Benchmarks and conformance checks against the peers. `cargo xtask` drives them.

#[cfg(feature = "conformance")]
pub mod conformance;
pub mod contest;
pub mod decoding;
pub mod groups;
pub mod inputs;
#[cfg(feature = "keyeq")]
mod memory;
pub mod peers;
pub mod plot;
pub mod reproduce;

/// Compiles and runs the README's example. No published crate can reach that file.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
