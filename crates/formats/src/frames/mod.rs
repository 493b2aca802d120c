//! Interleaved Reed-Solomon frames: CCSDS, G.709, DVB, and any code that libfec describes.
//!
//! A *block* is `depth` codewords, dealt out byte by byte; its first bytes are the *payload*.
//! A *frame* is a block behind its marker and its uncoded bytes, if the format has them.
//!
//! A [`FrameFormat`] builds a [`FrameCodec`], which encodes and decodes single frames, buffers of
//! frames, readers and writers. A [`StreamDecoder`] takes a stream piece by piece, and [`detect()`] finds the format of
//! an unknown one.
//!
//! A received stream passes these stages, each in constant memory:
//!
//! 1. bits, soft bits or hex lines become packed bytes, and NRZ-M is undone;
//! 2. frames are found at any bit offset and in either polarity;
//! 3. each block is deinterleaved, derandomized and corrected;
//! 4. the result is weighed against the slips, flips and dropouts that also give valid blocks;
//! 5. DVB's energy dispersal is undone.

mod advice;
mod blocks;
mod ccsds;
mod code;
mod codec;
mod decoder;
mod detect;
mod dvb;
mod encoder;
mod error;
mod evidence;
mod fit;
mod format;
mod groups;
mod input;
mod marker;
mod nrzm;
mod parallel;
mod report;
mod sample;
mod sync;
mod tally;
mod window;

pub use advice::Advice;
pub use blocks::FrameScratch;
pub use codec::FrameCodec;
pub use decoder::StreamDecoder;
pub use detect::{Detection, Setting, detect};
pub use error::FrameError;
pub use format::{Basis, FrameFormat, Generator, InputForm, Randomizer, Standard};
pub use marker::Marker;
pub use report::{Batch, Event, Frame, Loss, Outcome, Summary};
