//! The smallest set of bad shards for some rows in memory.

use std::ops::Range;

use super::is_light;
use super::syndromes::Syndromes;
use crate::shards::ShardCode;
use crate::shards::set::ShardSet;
use crate::shards::survey::Span;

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

#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    pub(super) bad: ShardSet,
    pub(super) weight: Weight,
    /// Whether the errors of the bad shards depend on each other, as noise does not.
    pub(super) is_dependent: bool,
}

/// [`fit_span`] for these rows. `span` is empty, and gives the erasures.
pub(super) fn fit_rows(
    code: &ShardCode,
    mut span: Span,
    shards: &[&[u8]],
    rows: Range<usize>,
) -> Option<Fit> {
    span.absorb(code, shards, rows, 0);
    fit_span(code, &span)
}

/// The fewest shards that explain the witnesses and leave a check, if there is one such set.
pub(super) fn fit_span(code: &ShardCode, span: &Span) -> Option<Fit> {
    if span.rank() == 0 {
        return Some(Fit { bad: ShardSet::EMPTY, weight: Weight::Light, is_dependent: false });
    }
    if span.is_full() {
        return None;
    }
    let mut syndromes = Syndromes::of_spans(code, [span]);
    let bad = syndromes.locate(ShardSet::EMPTY).filter(|located| located.is_smallest)?.wrong;
    let weight = if is_light(code, [span], bad) {
        Weight::Light
    } else if syndromes.each_row_decodes_alone() {
        Weight::Unclear
    } else {
        Weight::Heavy
    };
    Some(Fit { bad, weight, is_dependent: span.rank() < bad.len() })
}
