use std::io;

use weftcode_codes_rs::DecodeError;

/// Why a frame format was refused, or a frame or stream could not be processed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// The symbols would not have 2 to 8 bits.
    #[error("gfpoly {gfpoly:#x} must have a degree from 2 to 8, since a symbol is one byte")]
    SymbolSize {
        /// The field's polynomial.
        gfpoly: u32,
    },
    /// The field's polynomial is not primitive.
    #[error("gfpoly {gfpoly:#x} is not a primitive polynomial")]
    NotPrimitive {
        /// The field's polynomial.
        gfpoly: u32,
    },
    /// The roots would repeat.
    #[error("prim is {prim}, but must have no factor in common with {period}")]
    RootStep {
        /// The step between them.
        prim: u32,
        /// The length of a full codeword.
        period: usize,
    },
    /// No symbol is left for the payload.
    #[error(
        "{nroots} roots and {shorten} shortened symbols leave no data in a codeword of {period}"
    )]
    NoData {
        /// The parity symbols.
        nroots: usize,
        /// The symbols left out.
        shorten: usize,
        /// The length of a full codeword.
        period: usize,
    },
    /// The depth is zero or past the limit.
    #[error("the depth is {depth}, but must be from 1 to {most}")]
    Depth {
        /// The depth asked for.
        depth: usize,
        /// The limit.
        most: usize,
    },
    /// The dual basis was asked for outside the CCSDS field.
    #[error("the dual basis belongs to the CCSDS field 0x187, not to {gfpoly:#x}")]
    DualBasis {
        /// The field's polynomial.
        gfpoly: u32,
    },
    /// The randomizer was asked for with symbols narrower than a byte.
    #[error("the randomizer needs symbols of 8 bits, not {bits}")]
    Randomizer {
        /// The bits of a symbol.
        bits: u32,
    },
    /// A buffer has the wrong size.
    #[error("the {what} has {found} bytes, but needs {expected}")]
    Length {
        /// Which one, in words for people.
        what: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A byte is too large for a symbol.
    #[error("byte {offset} is {value}, which does not fit a symbol of {bits} bits")]
    Symbol {
        /// The place in the input, in bytes.
        offset: u64,
        /// The byte.
        value: u8,
        /// The bits of a symbol.
        bits: u32,
    },
    /// The input ends within a payload.
    #[error(
        "the input ends with {bytes} bytes at offset {offset}, short of a payload of {payload}"
    )]
    PartialPayload {
        /// The place in the input, in bytes.
        offset: u64,
        /// The bytes that are there.
        bytes: usize,
        /// The bytes of a whole payload.
        payload: usize,
    },
    /// The stream has markers that the format lacks.
    #[error(
        "the input has the marker 1ACFFC1D before its blocks, but the format has none; shifted blocks would decode to wrong data"
    )]
    UnexpectedMarker,
    /// The frame is damaged beyond repair.
    #[error(transparent)]
    Undecodable(#[from] DecodeError),
    /// The reader failed.
    #[error("cannot read the input at offset {offset}")]
    Read {
        /// The place in the input, in bytes.
        offset: u64,
        /// The cause.
        source: io::Error,
    },
    /// The writer failed.
    #[error("cannot write the output")]
    Write(#[source] io::Error),
    /// A marker is empty, too long, or not written in hex.
    #[error("a marker is 1 to 8 bytes, written as 2 to 16 hex digits such as 1ACFFC1D")]
    Marker,
    /// There are more uncoded bytes than the limit.
    #[error("{skip} uncoded bytes before each block are more than the limit of {most}")]
    Skip {
        /// The number asked for.
        skip: usize,
        /// The limit.
        most: usize,
    },
    /// Dispersal or interleaving was asked for with other frames than DVB's.
    #[error(
        "energy dispersal and the convolutional interleaver need DVB's RS(204,188) at depth 1, without marker, randomizer, uncoded bytes or short last block"
    )]
    NotDvb,
    /// A packet that is to be dispersed or interleaved lacks its sync byte.
    #[error("byte {offset} is {value:#04x}, but a DVB packet starts with the sync byte 0x47")]
    SyncByte {
        /// The place in the input, in bytes.
        offset: u64,
        /// The byte.
        value: u8,
    },
    /// An erasure lies outside the frame.
    #[error("byte {offset} is erased, but the frame has only {len} bytes")]
    Erasure {
        /// The erased byte, counted from the frame's start.
        offset: usize,
        /// The length of the frame.
        len: usize,
    },
    /// An input of single bits holds another value.
    #[error("byte {offset} is {value}, but an input of single bits holds only 0 and 1")]
    NotABit {
        /// The place in the input, in bytes.
        offset: u64,
        /// The byte.
        value: u8,
    },
    /// An input of hex lines is binary, or has only other text.
    #[error("line {line} is not a frame in hex, nor is any line before it")]
    NotHex {
        /// The line, counted from 1.
        line: u64,
    },
}
