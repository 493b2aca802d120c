//! Erasure-coded shard sets: finds and repairs silently corrupted shards, without checksums.
//!
//! Shard i is column i of an interleaved code with one row per byte offset. So r parity shards
//! locate up to r - 1 bad ones, where decoding each offset alone stops at r / 2.
//!
//! [`ShardCode`] works on slices and on readers and writers; [`ShardFiles`] on files, including
//! the share files of the `zfec` command.
//!
//! These layouts look alike but are other codes, and will not decode: ISA-L's
//! `gf_gen_rs_matrix`; klauspost's PAR1, Jerasure, XOR and Leopard modes; and `galois_16` of the
//! crate reed-solomon-erasure.

mod checks;
mod code;
mod error;
mod files;
mod findings;
mod fit;
mod local;
mod memory;
mod mend;
mod plan;
mod source;
mod streams;

pub use code::{Layout, ShardCode};
pub use error::ShardError;
pub use files::{Keep, Progress, Repair, SetOptions, ShardFiles};
pub use findings::{Damage, Findings};
