//! Interleaved Reed-Solomon frames: CCSDS, G.709, DVB, and any code that libfec describes.
//!
//! A *block* is `depth` codewords, dealt out byte by byte; its first bytes are the *payload*.
//! A *frame* is a block behind its marker, if the format has one.

mod advice;
mod ccsds;
mod codec;
mod error;
mod format;
mod stream;
mod sync;

pub use advice::Advice;
pub use codec::{FrameCodec, FrameScratch};
pub use error::FrameError;
pub use format::{Basis, FrameFormat, Generator, Standard};
pub use stream::{Event, Summary};
