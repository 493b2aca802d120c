//! Plain erasure decoding: the caller knows which shards are lost.

use weftcode_codes_rs::field::Binary8;

use super::checks::Checks;
use super::memory::common_length;
use super::{ShardCode, ShardError};

/// Computes a fixed list of missing shards from K others, at the speed of encoding.
///
/// Prepare it once and use it for every stripe that lacks the same shards. It trusts the shards
/// that it reads; where those may be wrong too, use [`ShardCode::repair`].
///
/// ```
/// use weftcode_formats::shards::{Layout, ShardCode};
///
/// let code = ShardCode::new(Layout::Cauchy, 4, 2)?;
/// let good = code.split(b"four data shards and two parity shards");
/// let rebuilder = code.rebuilder(&[0, 3])?;
///
/// let mut shards = good.clone();
/// shards[0].fill(0);
/// shards[3].fill(0);
/// rebuilder.rebuild(&mut shards)?;
/// assert_eq!(shards, good);
/// # Ok::<(), weftcode_formats::shards::ShardError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rebuilder {
    field: Binary8,
    total: usize,
    checks: Checks,
}

impl ShardCode {
    /// Prepares to rebuild the shards with these numbers.
    ///
    /// # Errors
    /// If a number lies outside the set or is repeated, or they are more than the parity shards.
    pub fn rebuilder(&self, missing: &[usize]) -> Result<Rebuilder, ShardError> {
        for (index, &shard) in missing.iter().enumerate() {
            self.check_number(shard)?;
            if missing[..index].contains(&shard) {
                return Err(ShardError::RepeatedShard { shard });
            }
        }
        let (total, parity) = (self.total_shards(), self.parity_shards());
        if missing.len() > parity {
            return Err(ShardError::TooManyMissing { missing: missing.len(), parity });
        }
        // The last shards are left unread, so that the sources are data shards where possible.
        let present = (0..total).rev().filter(|shard| !missing.contains(shard));
        let unread: Vec<usize> = missing.iter().copied().chain(present).take(parity).collect();
        let checks = Checks::solving_for(&self.row, &unread).only_first(missing.len());
        Ok(Rebuilder { field: self.field().clone(), total, checks })
    }
}

impl Rebuilder {
    /// The K shards that it reads, ascending. The others need not be fetched.
    pub fn sources(&self) -> &[usize] {
        &self.checks.sources
    }

    /// The shards that it writes, in the order that they were named.
    pub fn missing(&self) -> &[usize] {
        &self.checks.targets
    }

    /// Overwrites the missing shards in a list of all shards. One that is neither missing nor among
    /// the [sources](Self::sources) is not looked at, and may be empty.
    ///
    /// # Errors
    /// If the list does not have every shard, or the shards in use differ in length.
    pub fn rebuild(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), ShardError> {
        check_count("shards", self.total, shards.len())?;
        let mut shards: Vec<&mut [u8]> = shards.iter_mut().map(AsMut::as_mut).collect();
        let mut take = |&shard: &usize| std::mem::take(&mut shards[shard]);
        let mut missing: Vec<&mut [u8]> = self.missing().iter().map(&mut take).collect();
        let sources: Vec<&[u8]> = self.sources().iter().map(|shard| &*take(shard)).collect();
        self.compute(&sources, &mut missing)
    }

    /// Reads one slice for each of [`Self::sources`], and fills one for each of [`Self::missing`].
    ///
    /// # Errors
    /// If either list has another number of slices, or the slices differ in length.
    pub fn rebuild_into(
        &self,
        sources: &[impl AsRef<[u8]>],
        missing: &mut [impl AsMut<[u8]>],
    ) -> Result<(), ShardError> {
        check_count("source shards", self.sources().len(), sources.len())?;
        check_count("shards to rebuild", self.missing().len(), missing.len())?;
        let sources: Vec<&[u8]> = sources.iter().map(AsRef::as_ref).collect();
        self.compute(&sources, &mut missing.iter_mut().map(AsMut::as_mut).collect::<Vec<_>>())
    }

    fn compute(&self, sources: &[&[u8]], missing: &mut [&mut [u8]]) -> Result<(), ShardError> {
        let numbers = self.sources().iter().chain(self.missing()).copied();
        let read = sources.iter().map(|shard| shard.len());
        common_length(numbers.zip(read.chain(missing.iter().map(|shard| shard.len()))))?;
        self.checks.combine(&self.field, sources, missing);
        Ok(())
    }
}

pub(super) fn check_count(
    what: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), ShardError> {
    if found == expected { Ok(()) } else { Err(ShardError::Count { what, expected, found }) }
}
