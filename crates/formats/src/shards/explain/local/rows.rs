//! The shortest stretches: each row is decoded alone, and a *hard* row, which that fails on, jointly
//! with its neighbours.

use std::cmp::Reverse;
use std::ops::Range;

use weftcode_codes_rs::{Decoder, Word};

use super::{CONTEXT, State, Stretch};
use crate::Certainty;
use crate::shards::checks::{Checks, row_at};
use crate::shards::explain::fit::{Fit, fit_span};
use crate::shards::set::ShardSet;
use crate::sorting::sort_by_key;

/// How many rows, with a hard one, are tried together. More rows give more evidence.
const NEIGHBOURHOODS: [usize; 11] = [2, 3, 4, 6, 8, 12, 16, 32, 64, 128, CONTEXT];

impl Stretch<'_, '_> {
    /// The shards to rebuild, with the erased ones first.
    fn to_rebuild(&self, bad: ShardSet) -> Vec<usize> {
        self.blank.erased.iter().chain(bad.iter()).collect()
    }

    /// One row decoded alone, and its bad shards.
    pub(super) fn alone(&mut self, row: usize) -> Option<(Word<u8>, &[usize])> {
        let mut word =
            Word::new(1, self.received.len(), row_at(self.received, row)).expect("one whole row");
        let report =
            self.local.decoder.correct(&mut word, &self.erasures, &mut self.local.scratch).ok()?;
        Some((word, &report.error_positions))
    }

    fn holds(&self, row: usize, bytes: &[u8]) -> bool {
        bytes
            .iter()
            .enumerate()
            .all(|(shard, byte)| self.patches.current(self.received, shard).get(row) == Some(byte))
    }

    fn write(&mut self, row: usize, bytes: &[u8]) {
        for (shard, &byte) in bytes.iter().enumerate() {
            if self.patches.current(self.received, shard).get(row) != Some(&byte) {
                self.patches.edit(self.received, shard)[row] = byte;
            }
        }
    }

    pub(super) fn resolve_by_rows(&mut self, rows: Range<usize>) {
        self.leaves.push(rows.clone());
        for row in rows.clone() {
            if self.local.states[row] == State::Light {
                match self.alone(row) {
                    Some((word, _)) => self.write(row, word.row(0)),
                    None => self.local.states[row] = State::Hard,
                }
            }
        }
        // One undecodable row loses the set, so it is enough to close in on it from both ends.
        let mut settle =
            |row: usize| self.local.states[row] != State::Hard || self.explain(row, &rows);
        let solved = rows.clone().all(&mut settle) || rows.clone().rev().all(settle);
        self.local.failing = !solved && self.local.states[rows.end - 1] == State::Hard;
        if !solved || self.local.is_lost {
            self.local.patience -= 1;
        }
    }

    /// The row with the first `count` targets of `checks` recomputed, if it passes the others;
    /// and how many bytes that changes, apart from erasures.
    fn filled(&self, checks: &Checks, count: usize, row: usize) -> Option<(Vec<u8>, usize)> {
        let mut bytes = row_at(self.received, row);
        let residuals = checks.residuals(self.local.code.field(), &bytes);
        checks
            .targets
            .iter()
            .zip(&residuals)
            .for_each(|(&shard, residual)| bytes[shard] ^= residual);
        let errors = residuals[self.blank.erased.len()..count]
            .iter()
            .filter(|&&residual| residual != 0)
            .count();
        residuals[count..].iter().all(|&residual| residual == 0).then_some((bytes, errors))
    }

    /// The fit for the most rows after, before or around `row` that have one.
    fn fit_around(&self, row: usize) -> Option<Fit> {
        let mut open = Vec::new();
        for rows_before in [|_| 0, |len| len - 1, |len| len / 2] as [fn(usize) -> usize; 3] {
            // Each neighbourhood holds the one before, so once no check is left none will be.
            let (mut span, mut absorbed) = (self.blank.clone(), row..row);
            for len in NEIGHBOURHOODS {
                let start = row.saturating_sub(rows_before(len));
                let rows = start.max(self.visible.start)..self.visible.end.min(start + len);
                for added in [rows.start..absorbed.start, absorbed.end..rows.end] {
                    span.absorb(self.local.code, self.received, added, 0);
                }
                if span.is_full() {
                    break;
                }
                open.push((len, span.clone()));
                absorbed = rows;
            }
        }
        sort_by_key(&mut open, |(len, _)| Reverse(*len));
        open.iter().find_map(|(_, span)| fit_span(self.local.code, span))
    }

    /// Decodes a hard row with the most neighbours that fit, then the run of heavy rows around it.
    /// One of those may have decoded alone by chance, to the wrong bytes.
    fn explain(&mut self, row: usize, leaf: &Range<usize>) -> bool {
        let Some(Fit { bad, .. }) = self.fit_around(row) else { return false };
        self.local.certainty = Certainty::Probable;
        let rebuilt = self.to_rebuild(bad);
        let checks = Checks::solving_for(&self.local.code.row, &rebuilt);
        let half = (checks.targets.len() - self.blank.erased.len()) / 2;
        let reach =
            leaf.start.saturating_sub(4).max(self.rows.start)..self.rows.end.min(leaf.end + 4);
        for (first, step) in [(row, 1), (row.wrapping_sub(1), -1)] {
            let mut light_in_a_row = 0;
            for row in std::iter::successors(Some(first), |row| row.checked_add_signed(step))
                .take_while(|row| reach.contains(row))
            {
                let Some((bytes, errors)) = self.filled(&checks, rebuilt.len(), row) else { break };
                light_in_a_row = if errors <= half { light_in_a_row + 1 } else { 0 };
                let state = self.local.states[row];
                match state {
                    State::Joint if !self.holds(row, &bytes) => {
                        self.local.states[row] = State::Ambiguous
                    }
                    State::Joint | State::Ambiguous => {}
                    _ if light_in_a_row == 1 => continue,
                    _ if light_in_a_row > 1
                        || self.belongs_with(row, row.wrapping_add_signed(step)) => {}
                    _ => {
                        self.write(row, &bytes);
                        self.local.states[row] = State::Joint;
                        continue;
                    }
                }
                break;
            }
        }
        true
    }

    /// Whether both rows decode alone, with a bad shard in common.
    fn belongs_with(&mut self, row: usize, neighbour: usize) -> bool {
        let Some(bad) = self.alone(row).map(|(_, bad)| bad.to_vec()) else { return false };
        self.visible.contains(&neighbour)
            && self
                .alone(neighbour)
                .is_some_and(|(_, other)| other.iter().any(|shard| bad.contains(shard)))
    }

    /// A row that decoded alone is suspect if a shard that is wrong all around it is right just
    /// there, while another is wrong just there. Its neighbours then decide.
    pub(super) fn reconsider(&mut self, row: usize) {
        let is_wrong = |shard: usize, row: usize| {
            self.received[shard]
                .get(row)
                .is_some_and(|&byte| byte != self.patches.current(self.received, shard)[row])
        };
        let around = || {
            (row.saturating_sub(2)..row + 3)
                .filter(|other| *other != row && self.rows.contains(other))
        };
        let shards = || 0..self.received.len();
        let is_new =
            |shard: usize| is_wrong(shard, row) && !around().any(|other| is_wrong(shard, other));
        let is_hole =
            |shard: usize| !is_wrong(shard, row) && around().all(|other| is_wrong(shard, other));
        if around().count() < 2 || !shards().any(is_new) || !shards().any(is_hole) {
            return;
        }
        let joint = self.fit(row.saturating_sub(4)..row + 5).and_then(|Fit { bad, .. }| {
            let rebuilt = self.to_rebuild(bad);
            self.filled(&Checks::solving_for(&self.local.code.row, &rebuilt), rebuilt.len(), row)
        });
        if joint.as_ref().is_none_or(|(bytes, _)| !self.holds(row, bytes)) {
            self.local.certainty = Certainty::Probable;
        }
        if let Some((bytes, _)) = joint {
            self.write(row, &bytes);
        }
    }
}
