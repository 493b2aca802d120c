//! What is kept of a stream, to tell afterwards whether its settings were right.

use std::fmt;

use super::FrameFormat;

/// The bytes of input in one excerpt: seven frames of 1024 bytes, even as floats.
pub(super) const EXCERPT_LEN: usize = 1 << 18;

/// The most payloads that are kept, and the bytes after which no more are.
const MOST_PAYLOADS: usize = 64;
const MOST_PAYLOAD_BYTES: usize = 1 << 16;

/// A stretch of the input as it was written.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub(super) offset: u64,
    pub(super) bytes: Vec<u8>,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Sample {
    /// The format that was used.
    pub(super) format: Option<FrameFormat>,
    /// The input's start, and the last three stretches that start at a power of two. A pass often
    /// begins and ends with noise.
    pub(super) excerpts: Vec<Excerpt>,
    pub(super) input_len: u64,
    /// The first whole payloads that are not fill.
    pub(super) payloads: Vec<Vec<u8>>,
    /// The decoded frames that are fill.
    pub(super) fill: u64,
    /// The decoded frames that were corrected in their first or last column.
    pub(super) corrected_at_edge: u64,
    /// The decoded frames in which most bytes at one end were corrected.
    pub(super) piled_at_edge: u64,
    /// The blocks that passed their checks, but are shifted.
    pub(super) shifted: u64,
    /// The evidence of the checks for the frames in `payloads`, in bits.
    pub(super) check_bits: u64,
}

impl Sample {
    pub(super) fn see_input(&mut self, mut input: &[u8]) {
        const LEN: u64 = EXCERPT_LEN as u64;
        while !input.is_empty() {
            let (index, within) = (self.input_len / LEN, (self.input_len % LEN) as usize);
            let (part, rest) = input.split_at(input.len().min(EXCERPT_LEN - within));
            if index == 0 || index.is_power_of_two() {
                if within == 0 {
                    if self.excerpts.len() == 4 {
                        self.excerpts.remove(1);
                    }
                    self.excerpts.push(Excerpt { offset: self.input_len, bytes: Vec::new() });
                }
                let excerpt = self.excerpts.last_mut().expect("an excerpt has been started");
                excerpt.bytes.extend_from_slice(part);
            }
            self.input_len += part.len() as u64;
            input = rest;
        }
    }

    pub(super) fn wants_payload(&self, len: usize) -> bool {
        let kept = self.payloads.len();
        kept < MOST_PAYLOADS && (kept < 4 || kept * len < MOST_PAYLOAD_BYTES)
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sample").finish_non_exhaustive()
    }
}
