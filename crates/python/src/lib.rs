//! The module `weftcode._native`: conversions and errors. The package in `python/` checks what its
//! users give it, and `python/weftcode/_native.pyi` has the types of what is here.

#![cfg(feature = "extension")]

mod batch;
mod code;
mod convert;
mod decoder;
mod equations;
mod error;
mod file;
mod frames;
mod packed;
mod shards;
mod sweep;
mod threads;

use std::ffi::OsString;

use pyo3::prelude::*;

/// The exit code of a Rust program that panics.
const PANICKED: u8 = 101;

/// Runs the `weftcode` command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    // An exception would end Python with 1, which stands for "not decodable".
    py.detach(|| std::panic::catch_unwind(|| weftcode_cli::run(arguments)).unwrap_or(PANICKED))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::code::Code;
    #[pymodule_export]
    use crate::command;
    #[pymodule_export]
    use crate::decoder::{Decoder, Outcome};
    #[pymodule_export]
    use crate::equations::Field;
    #[pymodule_export]
    use crate::frames::{FrameCodec, StreamDecoder, detect_frames};
    #[pymodule_export]
    use crate::packed::PackedBch;
    #[pymodule_export]
    use crate::shards::{ShardCode, ShardFiles};
    #[pymodule_export]
    use crate::sweep::{Results, Sweep};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
