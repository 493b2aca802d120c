//! What is known about whole shards before any explanation is looked for.

use std::cmp::Reverse;
use std::time::{Duration, SystemTime};

use super::set::ShardSet;
use super::source::Source;
use super::{Hints, ShardCode, ShardError};
use crate::sorting::sort_by_key;

/// Shards that one program writes in one go get times this close; FAT cannot store finer ones.
const SAME_TIME: Duration = Duration::from_secs(2);

pub(super) struct Facts {
    pub(super) lengths: Vec<Option<u64>>,
    pub(super) missing: ShardSet,
    /// The shards that the user named as bad.
    pub(super) named: ShardSet,
    /// The shards whose bytes count for nothing: the named ones, and those that fail their checksum
    /// if the code can spare them all.
    pub(super) distrusted: ShardSet,
    /// The shards that match their checksum.
    pub(super) trusted: ShardSet,
    /// The shards that are neither missing nor distrusted, oldest first. Empty unless each has a time.
    by_age: Vec<(SystemTime, usize)>,
}

impl Facts {
    pub(super) fn gather(
        code: &ShardCode,
        hints: &Hints,
        source: &mut dyn Source,
    ) -> Result<Self, ShardError> {
        let lengths = source.lengths();
        let missing = code.all_shards().filter(|shard| lengths[shard].is_none());
        let named: ShardSet = hints.bad.iter().copied().collect();
        let (mut trusted, mut mismatched) = (ShardSet::EMPTY, ShardSet::EMPTY);
        for shard in (hints.with_checksum() - named).iter() {
            let Some(len) = lengths[shard] else { continue };
            match hints.matches(source, shard, len)? {
                Some(true) => trusted = trusted.with(shard),
                Some(false) => mismatched = mismatched.with(shard),
                None => {}
            }
        }
        // More suspects than that may still be wrong in different places.
        let can_be_spared = (missing | named | mismatched).len() <= code.parity_shards();
        let distrusted = if can_be_spared { named | mismatched } else { named };

        let in_use = (code.all_shards() - missing - distrusted).iter();
        let dated = in_use.map(|shard| Some((*hints.modified.get(&shard)?, shard)));
        let mut by_age: Vec<_> = dated.collect::<Option<_>>().unwrap_or_default();
        sort_by_key(&mut by_age, |&dated| dated);
        Ok(Self { lengths, missing, named, distrusted, trusted, by_age })
    }

    /// The shards that give nothing in any row.
    pub(super) fn absent(&self) -> ShardSet {
        self.missing | self.distrusted
    }

    /// The lengths that a whole shard may have, in the order to try them; the last is the likeliest.
    pub(super) fn shard_lengths(&self, code: &ShardCode) -> Vec<u64> {
        let lengths_of = |shards: ShardSet| shards.iter().filter_map(|shard| self.lengths[shard]);
        if let Some(length) = lengths_of(self.trusted).max() {
            return vec![length];
        }
        let lengths: Vec<u64> = lengths_of(code.all_shards() - self.distrusted).collect();
        let is_attested = |count: usize| count > code.data_shards();
        let reaching = |length: u64| lengths.iter().filter(|&&other| other >= length).count();
        let having = |length: u64| lengths.iter().filter(|&&other| other == length).count();
        let longest = lengths.iter().copied().filter(|&length| is_attested(reaching(length)));
        let likeliest = longest.max().unwrap_or(0).max(usual_length(lengths.iter().copied()));
        // Enough shorter shards to check each other may be the set, and the longer ones strays.
        let shorter = lengths.iter().copied().filter(|&length| length < likeliest);
        let shorter = shorter.filter(|&length| is_attested(having(length))).max();
        shorter.into_iter().chain([likeliest]).collect()
    }

    /// Each group of shards that are clearly older than all the others.
    pub(super) fn older_groups(&self) -> impl Iterator<Item = ShardSet> {
        let ends = 1..self.by_age.len();
        ends.filter(|&end| is_clearly_before(self.by_age[end - 1].0, self.by_age[end].0))
            .map(|end| self.by_age[..end].iter().map(|(_, shard)| *shard).collect())
    }

    pub(super) fn has_times(&self) -> bool {
        !self.by_age.is_empty()
    }

    /// All shards but the `ignored`, if `shards` are clearly older than each of them; else none.
    pub(super) fn all_newer_than(&self, shards: ShardSet, ignored: ShardSet) -> ShardSet {
        let others = self.dated() - shards - ignored;
        match (self.times_of(shards).max(), self.times_of(others).min()) {
            (Some(last), Some(first_other)) if is_clearly_before(last, first_other) => others,
            _ => ShardSet::EMPTY,
        }
    }

    /// Whether the times show no sign that `shards` missed a write to `others`, or were copied back
    /// after it.
    pub(super) fn were_written_with(&self, shards: ShardSet, others: ShardSet) -> bool {
        let (Some(first), Some(last_other)) =
            (self.times_of(shards).min(), self.times_of(others).max())
        else {
            return false;
        };
        let is_last_of_all = Some(first) > self.times_of(self.dated() - shards).max();
        !is_clearly_before(first, last_other)
            && !is_clearly_before(last_other, first)
            && !is_last_of_all
    }

    fn times_of(&self, shards: ShardSet) -> impl Iterator<Item = SystemTime> {
        self.by_age.iter().filter(move |(_, shard)| shards.contains(*shard)).map(|(time, _)| *time)
    }

    fn dated(&self) -> ShardSet {
        self.by_age.iter().map(|(_, shard)| *shard).collect()
    }
}

fn is_clearly_before(earlier: SystemTime, later: SystemTime) -> bool {
    later.duration_since(earlier).is_ok_and(|gap| gap > SAME_TIME)
}

/// The length that most shards point to. A shard that is too long is an error and one that is too
/// short an erasure, which costs half as much; so a tie keeps more bytes.
pub(super) fn usual_length(lengths: impl Iterator<Item = u64> + Clone) -> u64 {
    let cost = |candidate: u64| -> usize {
        let cost_of = |length| if length > candidate { 2 } else { usize::from(length < candidate) };
        lengths.clone().map(cost_of).sum()
    };
    lengths.clone().min_by_key(|&length| (cost(length), Reverse(length))).unwrap_or(0)
}
