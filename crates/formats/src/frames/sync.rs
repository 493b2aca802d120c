//! Cuts a byte stream into frames.
//!
//! The codes are cyclic, so a block that is cut a few bytes early or late decodes without
//! complaint, to wrong data. A frame is therefore trusted only if the markers around it are a
//! whole number of frames apart, or if its corrections do not look like a shift.

use super::ccsds::MARKER;
use super::{FrameCodec, FrameScratch};

/// The most wrong bits in an accepted marker.
const MARKER_TOLERANCE: u32 = 4;

/// How many frames ahead a marker may vouch for the present one.
const LOOKAHEAD: usize = 3;

/// What the next bytes of the stream are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Frame,
    /// A frame of this many bytes whose alignment cannot be trusted.
    Slipped(usize),
    Skipped(usize),
    /// The rest of the stream, which starts a frame but does not finish it.
    Partial(usize),
}

pub(super) struct Synchronizer<'a> {
    codec: &'a FrameCodec,
    /// Whether a frame is due exactly here.
    locked: bool,
    scratch: FrameScratch,
    payload: Vec<u8>,
}

/// The wrong bits of a marker at `start`, if four bytes are there.
fn marker_errors(bytes: &[u8], start: usize) -> Option<u32> {
    let found = bytes.get(start..)?.first_chunk()?;
    Some((u32::from_be_bytes(*found) ^ u32::from_be_bytes(MARKER)).count_ones())
}

fn has_marker(bytes: &[u8], start: usize) -> bool {
    marker_errors(bytes, start).is_some_and(|errors| errors <= MARKER_TOLERANCE)
}

pub(super) fn is_constant(bytes: &[u8]) -> bool {
    bytes.windows(2).all(|pair| pair[0] == pair[1])
}

/// The offsets of the flawless markers.
pub(super) fn exact_markers(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes
        .windows(MARKER.len())
        .enumerate()
        .filter(|(_, window)| *window == MARKER)
        .map(|(start, _)| start)
}

impl<'a> Synchronizer<'a> {
    pub(super) fn new(codec: &'a FrameCodec) -> Self {
        Self {
            codec,
            locked: true,
            scratch: FrameScratch::default(),
            payload: vec![0; codec.payload_len()],
        }
    }

    /// The most bytes that one decision needs to see.
    pub(super) fn horizon(&self) -> usize {
        (LOOKAHEAD + 1) * self.codec.frame_len() + MARKER.len()
    }

    /// Classifies the start of `bytes`. `None` asks for more, or is the end if `at_end`.
    pub(super) fn next(&mut self, bytes: &[u8], at_end: bool) -> Option<Piece> {
        let len = self.codec.frame_len();
        if bytes.is_empty() {
            return None;
        }
        if !self.codec.format().marker {
            return if bytes.len() >= len {
                Some(Piece::Frame)
            } else {
                at_end.then_some(Piece::Partial(bytes.len()))
            };
        }
        let marked = has_marker(bytes, 0);
        if self.locked && marked && has_marker(bytes, len) {
            return Some(Piece::Frame);
        }
        if !at_end && bytes.len() < self.horizon() {
            return None;
        }
        let locked = std::mem::replace(&mut self.locked, false);
        // One position in 10^5 of noise passes for a marker, so a lone flawed one proves nothing.
        let credible = (locked && marked) || marker_errors(bytes, 0) == Some(0);
        let skip = || {
            let searched = bytes.len().saturating_sub(MARKER.len()).max(1);
            Piece::Skipped(
                (1..searched).find(|&start| has_marker(bytes, start)).unwrap_or(searched),
            )
        };
        Some(if bytes.len() < len {
            if credible || (locked && MARKER.starts_with(bytes)) {
                Piece::Partial(bytes.len())
            } else {
                skip()
            }
        } else if (marked || locked) && self.grid_holds(bytes, 0, at_end) {
            self.on_grid(bytes, marked, locked)
        } else if marked {
            self.off_grid(bytes, at_end, credible).unwrap_or_else(skip)
        } else {
            skip()
        })
    }

    /// Whether a marker, or the end of the stream, lies a whole number of frames after `start`.
    fn grid_holds(&self, bytes: &[u8], start: usize, at_end: bool) -> bool {
        (1..=LOOKAHEAD).map(|frames| start + frames * self.codec.frame_len()).any(|next| {
            has_marker(bytes, next)
                || (at_end && bytes.get(next..).is_some_and(|rest| MARKER.starts_with(rest)))
        })
    }

    fn on_grid(&mut self, bytes: &[u8], marked: bool, locked: bool) -> Piece {
        let len = self.codec.frame_len();
        if !marked {
            // A dropout filled with one value is a valid block, so it must not count as data.
            let filled = is_constant(&bytes[MARKER.len()..len]);
            let real =
                !filled && self.corrections(bytes, 0).is_some() && !is_constant(&self.payload);
            self.locked = true;
            return if real { Piece::Frame } else { Piece::Slipped(len) };
        }
        self.locked = locked || self.is_aligned(bytes, 0, None);
        if self.locked {
            return Piece::Frame;
        }
        // The payload may hold the marker's bytes at the same place in every frame.
        let rival =
            (1..len).find(|&start| has_marker(bytes, start) && self.is_aligned(bytes, start, None));
        rival.map_or(Piece::Frame, Piece::Skipped)
    }

    /// A marker that no later one vouches for: bytes were lost or added nearby, or it is noise.
    fn off_grid(&mut self, bytes: &[u8], at_end: bool, credible: bool) -> Option<Piece> {
        let len = self.codec.frame_len();
        let horizon = bytes.len().min(self.horizon());
        let next = (1..horizon).find(|&start| {
            has_marker(bytes, start)
                && (self.grid_holds(&bytes[..horizon], start, at_end && horizon == bytes.len())
                    || self.is_aligned(&bytes[..horizon], start, None))
        });
        if let Some(next) = next.filter(|&next| next < len) {
            return Some(if credible { Piece::Slipped(next) } else { Piece::Skipped(next) });
        }
        let next = next.or((at_end && horizon == bytes.len()).then_some(horizon));
        if self.is_aligned(bytes, 0, next.map(|next| next % len)) {
            return Some(Piece::Frame);
        }
        credible.then_some(Piece::Slipped(len))
    }

    /// The corrected columns of the frame at `start`, if it decodes.
    fn corrections(&mut self, bytes: &[u8], start: usize) -> Option<&[usize]> {
        let frame = bytes.get(start..start + self.codec.frame_len())?;
        let report = self.codec.decode_frame(frame, &mut self.payload, &mut self.scratch).ok()?;
        Some(&report.error_positions)
    }

    /// Whether the frame at `start` decodes, and not as a shifted copy of another. A shift by s
    /// bytes shows as corrections in the first or last s. `drift` is how late the next marker
    /// comes, modulo the frame length, if that is known.
    fn is_aligned(&mut self, bytes: &[u8], start: usize, drift: Option<usize>) -> bool {
        let (depth, columns, len) =
            (self.codec.format().depth, self.codec.columns(), self.codec.frame_len());
        let (late, early) = drift.map_or((1, 1), |drift| (drift, len - drift));
        let [head, tail] = [late, early].map(|bytes| bytes.div_ceil(depth).clamp(1, columns));
        self.corrections(bytes, start).is_some_and(|corrected| {
            let in_head = corrected.iter().filter(|&&column| column < head).count();
            let in_tail = corrected.iter().filter(|&&column| column >= columns - tail).count();
            2 * in_head < head && 2 * in_tail < tail
        })
    }
}
