//! What the operator knows about a set, beside its bytes.

use std::collections::{BTreeMap, BTreeSet};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use super::set::ShardSet;
use super::source::{Source, blocks};
use super::{ShardCode, ShardError};

/// Outside evidence about one set, for [`ShardCode::with_hints`].
///
/// Without any, R parity shards find R - 1 bad ones. Named or exposed by a checksum, R are repaired.
///
/// ```
/// use weftcode_formats::shards::{Hints, Layout, ShardCode};
///
/// let code = ShardCode::new(Layout::Backblaze, 4, 2)?;
/// let good = code.split(b"two bad shards are one too many to be found");
/// let mut shards: Vec<_> = good.iter().cloned().map(Some).collect();
/// shards[1] = Some(b"overwritten".to_vec());
/// shards[4] = Some(b"this one to".to_vec());
/// assert!(code.repair(&mut shards).is_err());
///
/// code.with_hints(Hints::new().bad([1, 4]))?.repair(&mut shards)?;
/// assert!(shards.iter().flatten().eq(&good));
/// # Ok::<(), weftcode_formats::shards::ShardError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Hints {
    pub(super) bad: BTreeSet<usize>,
    checksums: BTreeMap<usize, [u8; 32]>,
    pub(super) modified: BTreeMap<usize, SystemTime>,
    /// What a shard's checksum covers before its first row.
    pub(super) headers: BTreeMap<usize, Vec<u8>>,
}

impl Hints {
    /// No evidence.
    pub fn new() -> Self {
        Self::default()
    }

    /// Treats these shards as erased, whatever they hold.
    pub fn bad(mut self, shards: impl IntoIterator<Item = usize>) -> Self {
        self.bad.extend(shards);
        self
    }

    /// The SHA-256 of a shard's right content. A shard that matches is trusted, one that does not
    /// is suspect, and a repair that does not restore it is refused.
    pub fn checksum(mut self, shard: usize, sha256: [u8; 32]) -> Self {
        self.checksums.insert(shard, sha256);
        self
    }

    /// When a shard was last written. If every shard has a time, these tell a stale version from
    /// the current one.
    pub fn modified(mut self, shard: usize, time: SystemTime) -> Self {
        self.modified.insert(shard, time);
        self
    }

    pub(super) fn check(&self, code: &ShardCode) -> Result<(), ShardError> {
        let mut named = self.bad.iter().chain(self.checksums.keys()).chain(self.modified.keys());
        named.try_for_each(|&shard| code.check_number(shard))
    }

    pub(super) fn with_checksum(&self) -> ShardSet {
        self.checksums.keys().copied().collect()
    }

    /// Starts to compare a shard that has a checksum with it.
    pub(super) fn comparison(&self, shard: usize) -> Comparison {
        let header = self.headers.get(&shard).map_or(&[][..], Vec::as_slice);
        Comparison { hasher: Sha256::new_with_prefix(header), expected: self.checksums[&shard] }
    }

    /// Whether a shard of `len` bytes has its checksum; `None` if it cannot be read whole.
    pub(super) fn matches(
        &self,
        source: &mut dyn Source,
        shard: usize,
        len: u64,
    ) -> Result<Option<bool>, ShardError> {
        let mut comparison = self.comparison(shard);
        for rows in blocks(0..len) {
            let Some(bytes) = source.read_one(shard, rows)? else { return Ok(None) };
            comparison.add(bytes);
        }
        Ok(Some(comparison.matches()))
    }
}

/// Bytes on their way to being compared with a checksum.
pub(super) struct Comparison {
    hasher: Sha256,
    expected: [u8; 32],
}

impl Comparison {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.hasher.update(bytes);
    }

    pub(super) fn matches(self) -> bool {
        self.hasher.finalize()[..] == self.expected
    }
}
