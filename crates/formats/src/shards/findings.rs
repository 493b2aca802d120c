use std::fmt;
use std::ops::Range;

use crate::Certainty;

/// The most ranges kept for one shard. Beyond that, the closest are joined.
const MOST_RANGES: usize = 1024;

/// The wrong bytes of one shard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// The shard's number.
    pub shard: usize,
    /// Ascending ranges that cover every wrong, lacking or surplus byte. Ranges that are close
    /// together are joined, so some bytes within them may be right.
    pub ranges: Vec<Range<u64>>,
}

/// What is wrong with a shard set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The shards that are present but wrong, ascending.
    pub damaged: Vec<Damage>,
    /// The shards that are absent, ascending.
    pub missing: Vec<usize>,
    /// Where the set cannot be decoded. If there is any such range, `damaged` is incomplete.
    pub undecodable: Vec<Range<u64>>,
    /// Unique if no offset has more wrong bytes than half its spare shards, so that no other
    /// repair changes as few. Unverified if some offset has no spare shard.
    pub certainty: Certainty,
    /// The length of a whole shard.
    pub shard_len: u64,
}

impl Findings {
    pub(super) fn clean(shard_len: u64) -> Self {
        let (damaged, missing, undecodable) = Default::default();
        Self { damaged, missing, undecodable, certainty: Certainty::Unique, shard_len }
    }

    /// Whether every shard is present and right.
    pub fn is_clean(&self) -> bool {
        self.damaged.is_empty() && self.missing.is_empty() && self.is_repairable()
    }

    /// Whether every byte could be decoded.
    pub fn is_repairable(&self) -> bool {
        self.undecodable.is_empty()
    }

    /// The damaged and the missing shards.
    pub(super) fn bad_shards(&self) -> Vec<usize> {
        self.damaged.iter().map(|damage| damage.shard).chain(self.missing.iter().copied()).collect()
    }

    pub(super) fn repairable(self) -> Result<Self, super::ShardError> {
        if self.is_repairable() {
            Ok(self)
        } else {
            Err(super::ShardError::Undecodable(Box::new(self)))
        }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        if self.is_repairable() {
            let (damaged, missing) = (self.damaged.len(), self.missing.len());
            return write!(
                f,
                "{damaged} damaged and {missing} missing shards; the answer is {}",
                self.certainty
            );
        }
        write!(f, "cannot decode bytes")?;
        for (index, range) in self.undecodable.iter().take(SHOWN).enumerate() {
            write!(f, "{} {range:?}", if index == 0 { "" } else { "," })?;
        }
        if self.undecodable.len() > SHOWN {
            write!(f, " and {} more ranges", self.undecodable.len() - SHOWN)?;
        }
        match self.missing.len() {
            0 => Ok(()),
            missing => write!(f, ", with {missing} of the shards missing"),
        }
    }
}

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

    pub(super) fn end(&self) -> Option<u64> {
        self.ranges.last().map(|last| last.end)
    }

    pub(super) fn into_vec(self) -> Vec<Range<u64>> {
        self.ranges
    }
}
