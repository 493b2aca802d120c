//! Decodes rows whose bad shards change from place to place.
//!
//! A stretch that one set of shards explains is mended as a whole; any other is halved. In the
//! shortest stretches each row is decoded alone. A *hard* row, which that fails on, is decoded
//! jointly with its neighbours.

use std::cmp::Reverse;
use std::ops::Range;

use weftcode_codes_rs::field::Binary8;
use weftcode_codes_rs::{Decoder, Erasures, RsDecoder, Scratch, Word};

use super::fit::{Fit, Weight, fit_rows, fit_span};
use crate::Certainty;
use crate::shards::checks::{Checks, row_at};
use crate::shards::decision::weigh::{Choice, choose};
use crate::shards::facts::Facts;
use crate::shards::patches::Patches;
use crate::shards::set::ShardSet;
use crate::shards::source::{Slices, Zone};
use crate::shards::survey::{Span, Survey};
use crate::shards::{ShardCode, ShardError};

/// The rows beyond each end of a block that help to decode it.
pub(in crate::shards) const CONTEXT: usize = 256;

/// Errors that depend on each other in so many rows are not noise, and their stretch is weighed.
const MANY_ROWS: usize = 8;

/// The stretches that are still decoded row by row once the set looks lost, to say where it is.
const PATIENCE: usize = 256;

/// The longest stretch that is decoded row by row.
const LEAF: usize = 32;

/// A shorter stretch is never taken for heavy as a whole: its ends get a closer look.
const SHORTEST_HEAVY: usize = 128;

/// How many rows, with a hard one, are tried together. More rows give more evidence.
const NEIGHBOURHOODS: [usize; 11] = [2, 3, 4, 6, 8, 12, 16, 32, 64, 128, CONTEXT];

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

pub(in crate::shards) struct Local<'a> {
    code: &'a ShardCode,
    facts: &'a Facts,
    survey: &'a Survey,
    decoder: RsDecoder<Binary8>,
    scratch: Scratch<u8>,
    states: Vec<State>,
    /// Whether the last stretch ended in undecodable rows.
    failing: bool,
    is_lost: bool,
    patience: usize,
    /// The bad shards of the last stretch that was weighed, and whether they were chosen.
    weighed: Option<(ShardSet, bool)>,
    pub(in crate::shards) certainty: Certainty,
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
    pub(in crate::shards) fn new(
        code: &'a ShardCode,
        facts: &'a Facts,
        survey: &'a Survey,
    ) -> Self {
        Self {
            code,
            facts,
            survey,
            decoder: code.row_decoder(),
            scratch: Scratch::default(),
            states: Vec::new(),
            failing: false,
            is_lost: false,
            patience: PATIENCE,
            weighed: None,
            certainty: Certainty::Unique,
        }
    }

    /// Corrects some `rows` of a zone into `patches`, and adds those that it cannot to `lost`.
    pub(in crate::shards) fn mend(
        &mut self,
        received: &[&[u8]],
        patches: &mut Patches,
        zone: &Zone,
        rows: Range<usize>,
        lost: &mut Vec<Range<usize>>,
    ) -> Result<(), ShardError> {
        self.states.clear();
        self.states.resize(rows.end, State::Light);
        let blank = Span::new(self.code, zone.erased);
        let erasures = Erasures::from_columns(zone.erased.iter());
        let mut stretch = Stretch {
            local: self,
            received,
            patches,
            blank,
            erasures,
            visible: zone.rows.clone(),
            rows: rows.clone(),
            leaves: Vec::new(),
        };
        stretch.resolve(rows)?;
        for row in std::mem::take(&mut stretch.leaves).into_iter().flatten() {
            match (stretch.local.states[row], lost.last_mut()) {
                (State::Light, _) => stretch.reconsider(row),
                (State::Joint, _) => {}
                (_, Some(last)) if last.end == row => last.end += 1,
                _ => lost.push(row..row + 1),
            }
        }
        self.is_lost |= !lost.is_empty();
        Ok(())
    }
}

impl Stretch<'_, '_> {
    fn fit(&self, rows: Range<usize>) -> Option<Fit> {
        let rows = rows.start.max(self.visible.start)..rows.end.min(self.visible.end);
        fit_rows(self.local.code, self.blank.clone(), self.received, rows)
    }

    /// The shards to rebuild, with the erased ones first.
    fn to_rebuild(&self, bad: ShardSet) -> Vec<usize> {
        self.blank.erased.iter().chain(bad.iter()).collect()
    }

    fn resolve(&mut self, rows: Range<usize>) -> Result<(), ShardError> {
        match self.fit(rows.clone()) {
            Some(fit) if fit.is_dependent && !self.is_chosen(fit.bad, &rows)? => self.give_up(rows),
            Some(Fit { bad, weight, .. })
                if weight == Weight::Light
                    || (weight == Weight::Heavy && rows.len() >= SHORTEST_HEAVY) =>
            {
                if weight == Weight::Heavy {
                    self.local.certainty = Certainty::Probable;
                }
                self.local.failing = false;
                self.patches.rebuild(self.local.code, self.received, rows, self.blank.erased | bad);
            }
            _ if self.local.patience == 0 => self.give_up(rows),
            _ if rows.len() <= CONTEXT && self.is_still_failing(&rows) => self.give_up(rows),
            _ if rows.len() > LEAF => {
                let middle = rows.start + rows.len().next_power_of_two() / 2;
                self.resolve(rows.start..middle)?;
                self.resolve(middle..rows.end)?;
            }
            _ => self.resolve_by_rows(rows),
        }
        Ok(())
    }

    fn give_up(&mut self, rows: Range<usize>) {
        self.local.states[rows.clone()].fill(State::Hard);
        self.leaves.push(rows);
    }

    /// Whether the nearest answer for these rows stands, once it is weighed like that for a whole set.
    fn is_chosen(&mut self, bad: ShardSet, rows: &Range<usize>) -> Result<bool, ShardError> {
        let Local { code, facts, survey: whole, weighed, .. } = *self.local;
        let next_dirty = |from: usize| {
            self.blank.passed.first_violation(code.field(), self.received, from..rows.end)
        };
        let dirty = std::iter::successors(next_dirty(rows.start), |row| next_dirty(row + 1));
        if dirty.take(MANY_ROWS).count() < MANY_ROWS {
            return Ok(true);
        }
        if let Some((_, is_chosen)) = weighed.filter(|(last, _)| *last == bad) {
            return Ok(is_chosen);
        }
        let erased = self.blank.erased;
        let in_stretch =
            |shard| (!erased.contains(shard)).then(|| &self.received[shard][rows.clone()]);
        let mut source = Slices((0..self.received.len()).map(in_stretch).collect());
        let survey = Survey::take(code, &mut source, rows.len() as u64, erased)?;
        let is_chosen = match choose(code, &mut source, facts, whole, &survey)? {
            Choice::Shards { wrong, rivals } => {
                if !rivals.is_empty() {
                    self.local.certainty = Certainty::Probable;
                }
                wrong == bad
            }
            Choice::PlaceByPlace { .. } => true,
            Choice::Undecided(_) => false,
        };
        self.local.weighed = Some((bad, is_chosen));
        Ok(is_chosen)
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

    fn resolve_by_rows(&mut self, rows: Range<usize>) {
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
        open.sort_by_key(|(len, _)| Reverse(*len));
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
