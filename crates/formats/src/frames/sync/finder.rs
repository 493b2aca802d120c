//! Finds a marker at any bit offset, in either polarity, with a few wrong bits.

use std::fmt;
use std::ops::Range;

use weftcode_core::counting::log2_binomial;

use crate::frames::Marker;
use crate::frames::window::{Place, Window, bits};

/// A byte in each of the eight lanes of a word.
const LANES: u64 = 0x0101_0101_0101_0101;

/// A marker that was found.
#[derive(Clone, Copy, Debug)]
pub(in crate::frames) struct Mark {
    pub(in crate::frames) place: Place,
    /// -log2 of the chance that noise matches as well at a given bit: 31 for 32 flawless bits.
    pub(in crate::frames) strength: u32,
    pub(in crate::frames) is_exact: bool,
    /// Whether its last byte is flawless, so that nothing went wrong between it and the block.
    pub(in crate::frames) ends_well: bool,
}

pub(in crate::frames) struct Finder {
    marker: Marker,
    /// The marker's length in bits.
    pub(in crate::frames) len: u64,
    /// The strength of a mark with 0, 1, ... wrong bits, for as many as are accepted.
    strengths: Vec<u32>,
    /// `distances[j][b]` holds in lane k the bits in which b, as byte j of some bytes, differs from
    /// a marker that starts at their bit k. So five look-ups try 32 bits at 8 offsets.
    distances: Box<[[u64; 256]; Marker::MOST_LEN + 1]>,
}

impl Finder {
    pub(in crate::frames) fn new(marker: Marker) -> Self {
        let bytes = marker.as_bytes().len();
        let len = bits(bytes);
        // Noise passes for a marker of three or more bytes about once in 10^5 bits, or less often.
        let tolerance = 2 * bytes.saturating_sub(2);
        let patterns = (0..=tolerance).scan(0.0, |sum, errors| {
            *sum += log2_binomial(8 * bytes, errors).exp2();
            Some(*sum)
        });
        let strengths =
            patterns.map(|count: f64| (len as f64 - 1.0 - count.log2()) as u32).collect();

        let mut distances = Box::new([[0; 256]; Marker::MOST_LEN + 1]);
        for lane in 0..8 {
            let shifted = |word: u64| (u128::from(word) << (64 - lane)).to_be_bytes();
            let (pattern, mask) = (shifted(marker.word()), shifted(u64::MAX << (64 - len)));
            for (index, table) in distances.iter_mut().enumerate().take(bytes + 1) {
                for (byte, lanes) in (0..=u8::MAX).zip(table) {
                    let wrong = (byte ^ pattern[index]) & mask[index];
                    *lanes |= u64::from(wrong.count_ones()) << (8 * lane);
                }
            }
        }
        Self { marker, len, strengths, distances }
    }

    /// The mark at bit `at`, if all its bits have arrived.
    pub(in crate::frames) fn at(&self, window: &Window, at: u64) -> Option<Mark> {
        if at + self.len > window.end() {
            return None;
        }
        let difference = (window.word(at) ^ self.marker.word()) >> (64 - self.len);
        let differing = if difference == 0 { 0 } else { u64::from(difference.count_ones()) };
        let inverted = 2 * differing > self.len;
        let errors = if inverted { self.len - differing } else { differing };
        Some(Mark {
            place: Place { at, inverted },
            strength: *self.strengths.get(errors as usize)?,
            is_exact: errors == 0,
            ends_well: difference as u8 == if inverted { 0xFF } else { 0 },
        })
    }

    /// Whether the stream ends at a place, or within a marker there. The last byte may be padding.
    pub(in crate::frames) fn is_cut_off(&self, window: &Window, place: Place) -> bool {
        let Some(left) = window.end().checked_sub(place.at) else { return false };
        let marker = if place.inverted { self.marker.complement() } else { self.marker };
        let right_bits = (window.word(place.at) ^ marker.word()).leading_zeros();
        window.is_complete && left < self.len && u64::from(right_bits) >= left - left % 8
    }

    /// The first mark that starts in a range of bits.
    pub(in crate::frames) fn find(&self, window: &Window, range: Range<u64>) -> Option<Mark> {
        let mut at = range.start;
        while at < range.end {
            let bytes = window.bytes_from(at);
            let needed = (range.end / 8 - at / 8) as usize + Marker::MOST_LEN + 1;
            let bytes = &bytes[..bytes.len().min(needed)];
            let quiet =
                if self.len <= 32 { self.quiet::<5>(bytes) } else { self.quiet::<9>(bytes) };
            let byte_start = at - at % 8 + bits(quiet);
            let candidates = at.max(byte_start)..range.end.min(byte_start + 8);
            if let Some(mark) = candidates.into_iter().find_map(|at| self.at(window, at)) {
                return Some(mark);
            }
            at = byte_start + 8;
        }
        None
    }

    /// The marks that start in a range of bits.
    pub(in crate::frames) fn all<'a>(
        &'a self,
        window: &'a Window,
        range: Range<u64>,
    ) -> impl Iterator<Item = Mark> + 'a {
        let next = move |mark: &Mark| self.find(window, mark.place.at + 1..range.end);
        std::iter::successors(self.find(window, range.clone()), next)
    }

    /// The number of leading bytes in which surely no mark starts. A mark lies within `SPAN` bytes.
    fn quiet<const SPAN: usize>(&self, bytes: &[u8]) -> usize {
        // Added to a distance, these set the top bit of its lane if it is too large for an upright
        // mark, and if it is large enough for an inverted one.
        let tolerance = self.strengths.len() as u64 - 1;
        let not_upright = (0x7F - tolerance) * LANES;
        let inverted = (0x80 - (self.len - tolerance)) * LANES;
        let has_mark = |span: &[u8]| {
            let lookups = self.distances[..SPAN].iter().zip(span);
            let distances: u64 = lookups.map(|(table, &byte)| table[usize::from(byte)]).sum();
            (!(distances + not_upright) | (distances + inverted)) & (0x80 * LANES) != 0
        };
        bytes.windows(SPAN).position(has_mark).unwrap_or(bytes.len().saturating_sub(SPAN - 1))
    }
}

impl fmt::Debug for Finder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Finder").field("marker", &self.marker).finish_non_exhaustive()
    }
}
