//! Byte ranges, gathered in bounded memory.

use std::ops::Range;

use super::source::CACHED_BLOCK;
use crate::sorting::sort_by_key;

/// The most ranges kept for one shard. Beyond that, the closest are joined.
const MOST_RANGES: usize = 1024;

/// Ascending byte ranges, in bounded memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranges {
    ranges: Vec<Range<u64>>,
    /// Ranges at most this far apart are joined.
    gap: u64,
}

impl Ranges {
    /// Even an overwritten shard is right in one byte of 256.
    const LEAST_GAP: u64 = 16;

    pub(super) fn push(&mut self, range: Range<u64>) {
        match self.ranges.last_mut() {
            Some(last) if range.start <= last.end.saturating_add(self.gap.max(Self::LEAST_GAP)) => {
                last.end = last.end.max(range.end);
            }
            _ => self.ranges.push(range),
        }
        if self.ranges.len() > MOST_RANGES {
            self.gap = 2 * self.gap.max(Self::LEAST_GAP);
            std::mem::take(&mut self.ranges).into_iter().for_each(|range| self.push(range));
        }
    }

    /// Adds the places where two slices differ, and returns whether there are any.
    pub(super) fn push_differences(&mut self, offset: u64, a: &[u8], b: &[u8]) -> bool {
        // In pieces of one length, the ranges do not depend on how many rows are read at a time.
        let pieces = a.chunks(CACHED_BLOCK).zip(b.chunks(CACHED_BLOCK));
        let mut differs = false;
        for (offset, (a, b)) in (offset..).step_by(CACHED_BLOCK).zip(pieces) {
            differs |= self.push_piece(offset, a, b);
        }
        differs
    }

    fn push_piece(&mut self, offset: u64, a: &[u8], b: &[u8]) -> bool {
        const CHUNK: usize = Ranges::LEAST_GAP as usize;
        let len = a.len().min(b.len());
        if a[..len] == b[..len] {
            return false;
        }
        let (a_chunks, b_chunks) =
            (a[..len].as_chunks::<CHUNK>().0, b[..len].as_chunks::<CHUNK>().0);
        let mut start = 0;
        while let Some(skipped) = a[start..len].iter().zip(&b[start..len]).position(|(a, b)| a != b)
        {
            start += skipped;
            let later = a_chunks.iter().zip(b_chunks).skip(start / CHUNK);
            let end = later
                .map(|(a, b)| a == b)
                .position(|equal| equal)
                .map_or(len, |count| (start / CHUNK + count) * CHUNK);
            let last = (start..end).rfind(|&index| a[index] != b[index]).unwrap_or(start);
            self.push(offset + start as u64..offset + last as u64 + 1);
            let equal =
                a_chunks.iter().zip(b_chunks).skip(end / CHUNK).take_while(|(a, b)| a == b).count();
            start = end + equal * CHUNK;
        }
        true
    }

    pub(super) fn as_slice(&self) -> &[Range<u64>] {
        &self.ranges
    }

    /// Adds ranges that may lie anywhere.
    pub(super) fn merge(&mut self, others: impl IntoIterator<Item = Range<u64>>) {
        let mut all = std::mem::take(&mut self.ranges);
        all.extend(others);
        sort_by_key(&mut all, |range| range.start);
        all.into_iter().for_each(|range| self.push(range));
    }

    pub(super) fn into_vec(self) -> Vec<Range<u64>> {
        self.ranges
    }
}
