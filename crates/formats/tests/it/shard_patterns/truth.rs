//! What can be said about a pattern from its true errors, by linear algebra alone.

use weftcode_codes_rs::field::{Binary8, Matrix};
use weftcode_formats::shards::ShardCode;

use super::draw::Pattern;

pub(super) struct Truth<'a> {
    f: &'a Binary8,
    code: &'a ShardCode,
    pattern: &'a Pattern,
    len: usize,
    /// The shards that are missing or cut short.
    lacking: Vec<usize>,
    /// The shards that hold a wrong byte.
    wrong: Vec<usize>,
}

impl<'a> Truth<'a> {
    pub(super) fn new(f: &'a Binary8, code: &'a ShardCode, pattern: &'a Pattern) -> Self {
        let Pattern { good, shards, .. } = pattern;
        let all = || 0..good.len();
        let bytes = |shard: usize| shards[shard].as_deref().unwrap_or_default();
        let lacking = all().filter(|&shard| bytes(shard).len() < good[shard].len()).collect();
        let wrong = all().filter(|&shard| !good[shard].starts_with(bytes(shard))).collect();
        Self { f, code, pattern, len: good[0].len(), lacking, wrong }
    }

    fn error(&self, shard: usize, row: usize) -> Option<u8> {
        Some(self.pattern.shards[shard].as_ref()?.get(row)? ^ self.pattern.good[shard][row])
    }

    /// Whether at most R - 1 shards are bad.
    pub(super) fn is_within_promise(&self) -> bool {
        let whole_but_wrong = self.wrong.iter().filter(|shard| !self.lacking.contains(shard));
        self.lacking.len() + whole_but_wrong.count() < self.code.parity_shards()
    }

    pub(super) fn is_within_half_the_distance(&self) -> bool {
        let cost = |shard, row| self.error(shard, row).map_or(1, |e| 2 * usize::from(e != 0));
        let row_cost = |row| (0..self.code.total_shards()).map(|shard| cost(shard, row)).sum();
        (0..self.len).all(|row| self.code.parity_shards() >= row_cost(row))
    }

    fn rank(&self) -> usize {
        let error = |index: usize, row| self.error(self.wrong[index], row).unwrap_or(0);
        Matrix::from_fn(self.wrong.len(), self.len, error).rank(self.f)
    }

    pub(super) fn is_within_rank_guarantee(&self) -> bool {
        !self.lacking.iter().any(|shard| self.wrong.contains(shard))
            && 2 * self.wrong.len() + self.lacking.len() < self.code.parity_shards() + self.rank()
    }

    pub(super) fn is_only_fill(&self) -> bool {
        self.pattern.good.iter().flatten().all(|&byte| byte == self.pattern.good[0][0])
    }

    /// Whether another valid set agrees with every shard outside `blamed`.
    fn is_rival(&self, generator: &[Vec<u8>], blamed: &[usize]) -> bool {
        let (total, data) = (self.code.total_shards(), self.code.data_shards());
        let mut differs = false;
        let agrees = (0..self.len).all(|row| {
            let known = (0..total).filter(|shard| !blamed.contains(shard));
            let known: Vec<_> =
                known.filter_map(|shard| Some((shard, self.error(shard, row)?))).collect();
            if known.iter().all(|&(_, error)| error == 0) {
                return true;
            }
            differs = true;
            // The errors that are left must themselves be part of a codeword.
            let entry = |row: usize, column: usize| match known[column] {
                (_, error) if row == data => error,
                (shard, _) => generator[shard][row],
            };
            known.len() >= data
                && Matrix::from_fn(data + 1, known.len(), entry).rank(self.f) == data
        });
        agrees && differs
    }

    /// Whether erasing some `count` shards, the lacking ones among them, gives another valid set.
    /// The `likely` lists only set the order of the search.
    pub(super) fn has_rival(&self, count: usize, likely: &[Vec<usize>]) -> bool {
        let (total, data) = (self.code.total_shards(), self.code.data_shards());
        let identity: Vec<u8> = (0..data * data).map(|i| u8::from(i / data == i % data)).collect();
        let generator = self.code.split(&identity);
        let has_error =
            |row: &usize| self.wrong.iter().any(|&shard| self.error(shard, *row) > Some(0));
        let first_wrong = (0..self.len).find(has_error);
        let is_gone =
            |shard: usize| first_wrong.is_some_and(|row| self.error(shard, row).is_none());
        let erased = |blamed: &[usize]| {
            (0..total).filter(|shard| blamed.contains(shard) || is_gone(*shard)).count()
        };
        let masks = (0u32..1 << total).filter(|mask| mask.count_ones() as usize == count);
        let every = masks.map(|mask| (0..total).filter(|shard| mask >> shard & 1 == 1).collect());
        let mut lists = likely.iter().cloned().chain(every);
        lists.any(|blamed: Vec<usize>| {
            erased(&blamed) <= count && self.is_rival(&generator, &blamed)
        })
    }

    /// Whether the wrong shards agree with each other, as noise would not.
    pub(super) fn has_dependent_errors(&self) -> bool {
        self.rank() < self.wrong.len()
    }
}
