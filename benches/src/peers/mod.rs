//! Bindings to the peers that are not Rust crates.

#![allow(unsafe_code, reason = "these are C libraries")]

#[cfg(feature = "bch")]
pub mod bchlib;
#[cfg(feature = "c")]
pub mod c;
#[cfg(feature = "power")]
pub mod flint;
#[cfg(feature = "crt")]
pub mod fplll;
#[cfg(feature = "shards")]
pub mod isal;
#[cfg(any(feature = "rs", feature = "command"))]
pub mod libfec;
#[cfg(feature = "ntl")]
pub mod ntl;
#[cfg(feature = "python")]
pub mod python;
pub mod sage;
