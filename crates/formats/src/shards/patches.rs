//! The corrected copies of the shards of one block.

use std::ops::Range;

use super::ShardCode;
use super::checks::Checks;
use super::set::ShardSet;

/// Copies of the shards that are being corrected, made on first use.
pub(super) struct Patches {
    copies: Vec<Vec<u8>>,
    in_use: Vec<bool>,
    len: usize,
    /// The last shards that were rebuilt, and the checks for them.
    solved: Option<(ShardSet, Checks)>,
}

impl Patches {
    pub(super) fn new(shards: usize) -> Self {
        Self { copies: vec![Vec::new(); shards], in_use: vec![false; shards], len: 0, solved: None }
    }

    pub(super) fn reset(&mut self, len: usize) {
        self.in_use.fill(false);
        self.len = len;
    }

    pub(super) fn is_patched(&self, shard: usize) -> bool {
        self.in_use[shard]
    }

    pub(super) fn current<'a>(&'a self, received: &[&'a [u8]], shard: usize) -> &'a [u8] {
        if self.in_use[shard] { &self.copies[shard] } else { received[shard] }
    }

    pub(super) fn edit(&mut self, received: &[&[u8]], shard: usize) -> &mut [u8] {
        let copy = &mut self.copies[shard];
        if !std::mem::replace(&mut self.in_use[shard], true) {
            copy.clear();
            copy.extend_from_slice(received[shard]);
            copy.resize(self.len, 0);
        }
        copy
    }

    /// Recomputes the `bad` shards from others. The remaining checks recompute good shards, so a
    /// row that does not fit shows as a change in one of those.
    pub(super) fn rebuild(
        &mut self,
        code: &ShardCode,
        received: &[&[u8]],
        rows: Range<usize>,
        bad: ShardSet,
    ) {
        if bad.is_empty() {
            return;
        }
        let solved = self.solved.take().filter(|(known, _)| *known == bad);
        let (bad, checks) =
            solved.unwrap_or_else(|| (bad, Checks::solving_for(&code.row, &bad.to_vec())));
        for &target in &checks.targets {
            if rows.len() == self.len {
                self.copies[target].resize(self.len, 0);
                self.in_use[target] = true;
            }
            self.edit(received, target);
        }
        let mut copies: Vec<_> = self.copies.iter_mut().map(Some).collect();
        let outputs = checks.targets.iter().filter_map(|&target| copies[target].take());
        let mut outputs: Vec<&mut [u8]> = outputs.map(|copy| &mut copy[rows.clone()]).collect();
        checks.compute(code.field(), received, rows, &mut outputs);
        self.solved = Some((bad, checks));
    }
}
