//! The header of the share files that the `zfec` command writes.

use std::collections::{BTreeMap, BTreeSet};

use crate::sorting::sort_by_key;

/// What all shares of a set say alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Header {
    pub(super) total: usize,
    pub(super) data: usize,
    /// The zeros that were added to the original.
    pub(super) pad: usize,
}

pub(super) const LONGEST_HEADER: usize = 4;

/// The bits needed for the numbers below `count`.
fn width(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

impl Header {
    pub(super) fn len(self) -> usize {
        (8 + 2 * width(self.total) + width(self.data)).div_ceil(8).max(2) as usize
    }

    /// The header of one share: four numbers, high bit first, then zeros.
    pub(super) fn bytes(self, share: usize) -> Vec<u8> {
        let (wide, narrow) = (width(self.total), width(self.data));
        let fields =
            [(self.total - 1, 8), (self.data - 1, wide), (self.pad, narrow), (share, wide)];
        let packed =
            fields.into_iter().fold(0u32, |packed, (value, bits)| packed << bits | value as u32);
        (packed << (24 - 2 * wide - narrow)).to_be_bytes()[..self.len()].to_vec()
    }

    /// The header and share number at the start of a file, if they are valid.
    pub(super) fn parse(start: &[u8]) -> Option<(Self, usize)> {
        let mut rest = start
            .iter()
            .chain(&[0; LONGEST_HEADER])
            .take(LONGEST_HEADER)
            .fold(0u64, |packed, &byte| packed << 8 | u64::from(byte));
        let mut take = |bits: u32| {
            rest = (rest & u64::from(u32::MAX)) << bits;
            (rest >> 32) as usize
        };
        let total = take(8) + 1;
        let data = take(width(total)) + 1;
        let (header, share) = (Self { total, data, pad: take(width(data)) }, take(width(total)));
        let in_range = data <= total && header.pad < data && share < total;
        (in_range && start.starts_with(&header.bytes(share))).then_some((header, share))
    }
}

/// Each header with the number of distinct shares that have it, the most common first. Counting
/// shares and not files keeps several zeroed files, whose header is valid, from winning.
pub(super) fn votes(parsed: impl Iterator<Item = (Header, usize)>) -> Vec<(Header, usize)> {
    let mut shares: BTreeMap<Header, BTreeSet<usize>> = BTreeMap::new();
    for (header, share) in parsed {
        shares.entry(header).or_default().insert(share);
    }
    let mut votes: Vec<_> =
        shares.into_iter().map(|(header, shares)| (header, shares.len())).collect();
    sort_by_key(&mut votes, |&(_, count)| std::cmp::Reverse(count));
    votes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_written_by_zfec() {
        let header = Header { total: 10, data: 5, pad: 2 };
        assert_eq!(header.bytes(7), [0x09, 0x44, 0xE0]);
        assert_eq!(Header::parse(&[0x09, 0x44, 0xE0, 0xFF]), Some((header, 7)));
        assert_eq!(Header::parse(&[0x09, 0x44, 0xE1, 0xFF]), None);
        assert_eq!(Header::parse(&[0x09, 0x44]), None);
    }
}
