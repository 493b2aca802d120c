//! Finds one set of bad shards for many rows.
//!
//! The rows are reduced to a few *witnesses*, whose syndromes span those of all. Whatever set of
//! shards explains the witnesses explains every row, and the joint decoder finds that set.

use std::ops::Range;

use weftcode_codes_rs::{Decoder, Erasures, Method, Word};

use super::ShardCode;
use super::checks::{Checks, row_at};

/// The witnesses among rows that share their erasures.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) erased: Vec<usize>,
    pub(super) witnesses: Vec<Vec<u8>>,
    /// The checks that all rows so far have passed.
    checks: Checks,
}

impl Span {
    pub(super) fn new(code: &ShardCode, erased: &[usize]) -> Self {
        let checks = match erased {
            [] => code.encoder.clone(),
            _ => Checks::solving_for(&code.row, erased).without_first(erased.len()),
        };
        Self { erased: erased.to_vec(), witnesses: Vec::new(), checks }
    }

    /// Whether further rows can add nothing.
    pub(super) fn is_full(&self) -> bool {
        self.checks.targets.is_empty()
    }

    pub(super) fn absorb(&mut self, code: &ShardCode, shards: &[&[u8]], mut rows: Range<usize>) {
        while let Some(offset) = self.checks.first_violation(code.field(), shards, rows.clone()) {
            let witness = row_at(shards, offset);
            self.checks.admit(code.field(), &witness);
            self.witnesses.push(witness);
            rows.start = offset + 1;
        }
    }

    /// The shards to rebuild in these rows, if `bad` explains them.
    pub(super) fn with_erased(&self, bad: &[usize]) -> Vec<usize> {
        let needed =
            bad.iter().filter(|shard| !self.witnesses.is_empty() && !self.erased.contains(shard));
        self.erased.iter().chain(needed).copied().collect()
    }
}

/// How well some bad shards are attested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weight {
    /// So few that decoding each row alone would give the same.
    Light,
    /// More than that, and some row cannot be decoded alone.
    Heavy,
    /// More than that, but every row might yet decode alone, perhaps to something else.
    Unclear,
}

#[derive(Clone, Debug)]
pub(super) struct Fit {
    pub(super) bad: Vec<usize>,
    pub(super) weight: Weight,
}

/// The bad shards of some rows, decoded with one locator.
fn locate<'a>(
    code: &ShardCode,
    rows: impl Iterator<Item = (&'a Vec<u8>, &'a Vec<usize>)> + Clone,
) -> Option<Vec<usize>> {
    let word = Word::from_rows(rows.clone().map(|(row, _)| row)).ok();
    let Some(mut word) = word else { return Some(Vec::new()) };
    let mut erasures = Erasures::none();
    for (index, (_, erased)) in rows.enumerate() {
        erased.iter().for_each(|&shard| erasures.erase_symbol(index, shard));
    }
    let decoder = code.row.with_rows(word.rows()).ok()?.decoder().with_method(Method::Joint);
    Some(
        decoder
            .correct(&mut word, &erasures, &mut Default::default())
            .ok()?
            .error_positions
            .clone(),
    )
}

/// The fewest shards that explain all spans and leave each a check, if there is one such set.
pub(super) fn fit(code: &ShardCode, spans: &[Span]) -> Option<Fit> {
    let dirty = || spans.iter().filter(|span| !span.witnesses.is_empty());
    if dirty().any(Span::is_full) {
        return None;
    }
    let witnesses =
        dirty().flat_map(|span| span.witnesses.iter().map(move |row| (row, &span.erased)));
    let bad = locate(code, witnesses.clone())?;
    let parity = code.parity_shards();
    if dirty().any(|span| span.with_erased(&bad).len() >= parity) {
        return None;
    }
    let weight = if dirty()
        .all(|span| 2 * span.with_erased(&bad).len() <= parity + span.erased.len())
    {
        Weight::Light
    } else if witnesses.into_iter().any(|witness| locate(code, [witness].into_iter()).is_none()) {
        Weight::Heavy
    } else {
        Weight::Unclear
    };
    Some(Fit { bad, weight })
}

/// [`fit`] for rows that are in memory.
pub(super) fn fit_rows(
    code: &ShardCode,
    mut span: Span,
    shards: &[&[u8]],
    rows: Range<usize>,
) -> Option<Fit> {
    span.absorb(code, shards, rows);
    fit(code, &[span])
}
