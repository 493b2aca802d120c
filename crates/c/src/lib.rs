#![doc = include_str!("../README.md")]
#![allow(unsafe_code, reason = "this is the C boundary")]
#![allow(clippy::missing_safety_doc, reason = "the README has the one contract of all functions")]

mod arguments;
mod batch;
mod certainty;
mod code;
mod error;
/// cbindgen:ignore
mod fec;
mod frames;
mod shards;
mod workspace;

use std::ffi::c_char;

pub use batch::*;
pub use certainty::*;
pub use code::*;
pub use error::*;
pub use fec::*;
pub use frames::*;
pub use shards::*;

/// The version of the library, such as "0.1.1".
#[unsafe(no_mangle)]
pub extern "C" fn weftcode_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Why the last call on this thread failed, or "" if it succeeded; never NULL. The text stays until
/// the thread's next call that can fail. The functions of weftcode/fec.h set it too.
#[unsafe(no_mangle)]
pub extern "C" fn weftcode_last_error() -> *const c_char {
    error::message()
}
