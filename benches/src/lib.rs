//! Benchmarks and conformance checks against the peers. `cargo xtask` drives them.

pub mod columns;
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
#[cfg(feature = "reproduce")]
pub mod reproduce;

use std::path::{Path, PathBuf};

/// The folder of the workspace's manual.
pub fn docs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs")
}
