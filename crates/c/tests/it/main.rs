//! The exported functions, called as C calls them. `cargo xtask conformance` compares with libfec.

#![allow(unsafe_code, reason = "this is the C boundary")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each call passes live buffers or null")]

mod batches;
mod common;
mod fec;
mod frames;
mod guard;
mod shards;
mod streams;
