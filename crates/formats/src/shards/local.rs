//! Decodes rows whose bad shards change from place to place.
//!
//! A stretch that one set of shards explains is mended as a whole; any other is halved. In the
//! shortest stretches each row is decoded alone. A *hard* row, which that fails on, is decoded
//! jointly with its neighbours.

use std::ops::Range;

use weftcode_codes_rs::field::Binary8;
use weftcode_codes_rs::{Decoder, Erasures, RsDecoder, Scratch, Word};

use super::ShardCode;
use super::checks::{Checks, row_at};
use super::fit::{Fit, Span, Weight, fit_rows};
use super::mend::{CONTEXT, Patches};
use crate::Certainty;

/// The longest stretch that is decoded row by row.
const LEAF: usize = 32;

/// A shorter stretch is never taken for heavy as a whole: its ends get a closer look.
const SHORTEST_HEAVY: usize = 128;

/// How many rows, with a hard one, are tried together. More rows give more evidence.
const NEIGHBOURHOODS: [usize; 11] = [CONTEXT, 128, 64, 32, 16, 12, 8, 6, 4, 3, 2];

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Within half the distance, or not yet looked at.
    Light,
    /// Decoded with its neighbours.
    Joint,
    Hard,
    /// Its neighbours on the two sides explain it in different ways.
    Ambiguous,
}

pub(super) struct Local<'a> {
    code: &'a ShardCode,
    decoder: RsDecoder<Binary8>,
    scratch: Scratch<u8>,
    states: Vec<State>,
    /// Whether the last stretch ended in undecodable rows.
    failing: bool,
    pub(super) met_hard_row: bool,
    pub(super) certainty: Certainty,
}

/// The rows of one zone within one block.
struct Stretch<'a, 'b> {
    local: &'b mut Local<'a>,
    received: &'b [&'b [u8]],
    patches: &'b mut Patches,
    blank: Span,
    erasures: Erasures,
    /// The rows that may be read, and those that may be changed.
    visible: Range<usize>,
    rows: Range<usize>,
    leaves: Vec<Range<usize>>,
}

impl<'a> Local<'a> {
    pub(super) fn new(code: &'a ShardCode) -> Self {
        let (decoder, scratch, certainty) =
            (code.row.decoder(), Scratch::default(), Certainty::Unique);
        Self {
            code,
            decoder,
            scratch,
            states: Vec::new(),
            failing: false,
            met_hard_row: false,
            certainty,
        }
    }

    /// Corrects `rows` into `patches`, and adds those that it cannot to `lost`.
    pub(super) fn mend(
        &mut self,
        received: &[&[u8]],
        patches: &mut Patches,
        erased: &[usize],
        visible: Range<usize>,
        rows: Range<usize>,
        lost: &mut Vec<Range<usize>>,
    ) {
        self.states.clear();
        self.states.resize(rows.end, State::Light);
        let (blank, erasures) =
            (Span::new(self.code, erased), Erasures::from_columns(erased.iter().copied()));
        let mut stretch = Stretch {
            local: self,
            received,
            patches,
            blank,
            erasures,
            visible,
            rows: rows.clone(),
            leaves: Vec::new(),
        };
        stretch.resolve(rows);
        for row in std::mem::take(&mut stretch.leaves).into_iter().flatten() {
            match (stretch.local.states[row], lost.last_mut()) {
                (State::Light, _) => stretch.reconsider(row),
                (State::Joint, _) => {}
                (_, Some(last)) if last.end == row => last.end += 1,
                _ => lost.push(row..row + 1),
            }
        }
    }
}

impl Stretch<'_, '_> {
    fn fit(&self, rows: Range<usize>) -> Option<Fit> {
        let rows = rows.start.max(self.visible.start)..rows.end.min(self.visible.end);
        fit_rows(self.local.code, self.blank.clone(), self.received, rows)
    }

    fn to_rebuild(&self, bad: &[usize]) -> Vec<usize> {
        [&self.blank.erased, bad].concat()
    }

    fn resolve(&mut self, rows: Range<usize>) {
        match self.fit(rows.clone()) {
            Some(Fit { bad, weight })
                if weight == Weight::Light
                    || (weight == Weight::Heavy && rows.len() >= SHORTEST_HEAVY) =>
            {
                if weight == Weight::Heavy {
                    (self.local.met_hard_row, self.local.certainty) = (true, Certainty::Probable);
                }
                self.local.failing = false;
                let rebuilt = self.to_rebuild(&bad);
                self.patches.rebuild(self.local.code, self.received, rows, &rebuilt);
            }
            _ if rows.len() <= CONTEXT && self.is_still_failing(&rows) => {
                self.local.states[rows.clone()].fill(State::Hard);
                self.leaves.push(rows);
            }
            _ if rows.len() > LEAF => {
                let middle = rows.start + rows.len().next_power_of_two() / 2;
                self.resolve(rows.start..middle);
                self.resolve(middle..rows.end);
            }
            _ => self.resolve_by_rows(rows),
        }
    }

    /// Deep inside an undecodable range, a few samples show that it goes on.
    fn is_still_failing(&mut self, rows: &Range<usize>) -> bool {
        let mut samples = rows.clone().step_by(LEAF).chain([rows.end - 1]);
        self.local.failing
            && self.fit(rows.end - 1..rows.end + CONTEXT).is_none()
            && samples.all(|row| self.alone(row).is_none())
    }

    /// One row decoded alone, and its bad shards.
    fn alone(&mut self, row: usize) -> Option<(Word<u8>, &[usize])> {
        let mut word = Word::new(1, self.received.len(), row_at(self.received, row)).ok()?;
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

    fn resolve_by_rows(&mut self, rows: Range<usize>) {
        self.leaves.push(rows.clone());
        for row in rows.clone() {
            if self.local.states[row] == State::Light {
                match self.alone(row) {
                    Some((word, _)) => self.write(row, word.row(0)),
                    None => (self.local.states[row], self.local.met_hard_row) = (State::Hard, true),
                }
            }
        }
        // One undecodable row loses the set, so it is enough to close in on it from both ends.
        let mut settle =
            |row: usize| self.local.states[row] != State::Hard || self.explain(row, &rows);
        let solved = rows.clone().all(&mut settle) || rows.clone().rev().all(settle);
        self.local.failing = !solved && self.local.states[rows.end - 1] == State::Hard;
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

    /// Decodes a hard row with the most neighbours that fit, then the run of heavy rows around it.
    /// One of those may have decoded alone by chance, to the wrong bytes.
    fn explain(&mut self, row: usize, leaf: &Range<usize>) -> bool {
        let starts = |len: usize| {
            [0, len - 1, len / 2]
                .map(|before| row.saturating_sub(before))
                .map(|start| start..start + len)
        };
        let Some(Fit { bad, .. }) =
            NEIGHBOURHOODS.into_iter().flat_map(starts).find_map(|rows| self.fit(rows))
        else {
            return false;
        };
        self.local.certainty = Certainty::Probable;
        let rebuilt = self.to_rebuild(&bad);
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
    fn reconsider(&mut self, row: usize) {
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
            let rebuilt = self.to_rebuild(&bad);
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
