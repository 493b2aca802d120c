//! Decodes rows whose bad shards change from place to place.
//!
//! A stretch that one set of shards explains is mended as a whole; any other is halved, down to
//! single [`rows`].

mod rows;

use std::ops::Range;

use weftcode_codes_rs::field::Binary8;
use weftcode_codes_rs::{Erasures, RsDecoder, Scratch};

use super::fit::{Fit, Weight, fit_rows};
use crate::Certainty;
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
}
