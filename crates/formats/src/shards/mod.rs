//! Erasure-coded shard sets: finds and repairs silently corrupted shards, without checksums.
//!
//! Shard i is column i of an interleaved code with one row per byte offset. So r parity shards
//! locate up to r - 1 bad ones, where decoding each offset alone stops at r / 2.
//!
//! The nearest valid set is not always the original, because disks hold runs of zeros and damage is
//! seldom noise. So zeroed, stale, cut and swapped shards are weighed as explanations too, and if two
//! fit equally well nothing is changed: see [`Findings::rivals`] and [`Hints`].
//!
//! [`ShardCode`] works on slices and on readers and writers; [`ShardFiles`] on files, including
//! the share files of the `zfec` command. If you know which shards are lost and trust the rest,
//! a [`Rebuilder`] is all that you need.
//!
//! These layouts look alike but are other codes, and will not decode: ISA-L's
//! `gf_gen_rs_matrix`; klauspost's PAR1, Jerasure, XOR and Leopard modes; and `galois_16` of the
//! crate reed-solomon-erasure.

mod checks;
mod code;
mod decision;
mod error;
mod explain;
mod facts;
mod files;
mod findings;
mod hints;
mod memory;
mod mend;
mod patches;
mod ranges;
mod rebuild;
mod set;
mod source;
mod streams;
mod survey;

pub use code::{Layout, ShardCode};
pub use error::ShardError;
pub use files::{Keep, Progress, Repair, SetOptions, ShardFiles};
pub use findings::{Damage, Findings, Refusal};
pub use hints::Hints;
pub use rebuild::Rebuilder;
