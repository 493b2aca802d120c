//! Sets of shard numbers.

use std::ops::{BitAnd, BitOr, Sub};

/// Some of the at most 256 shards of a code. `|`, `&` and `-` are union, intersection and
/// difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ShardSet([u64; 4]);

impl ShardSet {
    pub(super) const EMPTY: Self = Self([0; 4]);

    /// The shards below `count`.
    pub(super) fn first(count: usize) -> Self {
        let word = |index: usize| (1u128 << count.saturating_sub(64 * index).min(64)) - 1;
        Self(std::array::from_fn(|index| word(index) as u64))
    }

    pub(super) fn contains(self, shard: usize) -> bool {
        self.0[shard / 64] >> (shard % 64) & 1 == 1
    }

    pub(super) fn with(mut self, shard: usize) -> Self {
        self.0[shard / 64] |= 1 << (shard % 64);
        self
    }

    pub(super) fn without(self, shard: usize) -> Self {
        self - Self::EMPTY.with(shard)
    }

    pub(super) fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(super) fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    /// The members, ascending.
    pub(super) fn iter(mut self) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let index = self.0.iter().position(|&word| word != 0)?;
            let bit = self.0[index].trailing_zeros() as usize;
            self.0[index] &= self.0[index] - 1;
            Some(64 * index + bit)
        })
    }

    pub(super) fn to_vec(self) -> Vec<usize> {
        self.iter().collect()
    }

    /// The members for which `is_kept` holds.
    pub(super) fn filter(self, mut is_kept: impl FnMut(usize) -> bool) -> Self {
        self.iter().filter(|&shard| is_kept(shard)).collect()
    }
}

impl FromIterator<usize> for ShardSet {
    fn from_iter<I: IntoIterator<Item = usize>>(shards: I) -> Self {
        shards.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl BitOr for ShardSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitAnd for ShardSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Sub for ShardSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & !other.0[index]))
    }
}
