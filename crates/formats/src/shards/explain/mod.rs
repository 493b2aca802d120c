//! Finds the explanations of a set's damage. Which one is acted on is decided elsewhere.
//!
//! The joint decoder finds the smallest set of bad shards. If their errors are independent, no
//! other set of fewer than R shards fits. But zeroed, stale and swapped shards have errors that
//! depend on each other, and then the true set may be a larger one. It is found by erasing a guess
//! and decoding the rest.

mod fit;
mod guesses;
pub(super) mod local;
pub(super) mod sample;
mod search;
pub(super) mod settings;
mod syndromes;

use weftcode_core::counting::log2_binomial;

use super::ShardCode;
use super::facts::Facts;
use super::set::ShardSet;
use super::survey::{Span, Survey};
use sample::Answer;
pub(super) use search::explanations;
use syndromes::Syndromes;

/// What vouches for an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The other shards agree with a check to spare, and no other set of bad shards is as small.
    Smallest,
    /// The other shards agree with a check to spare.
    Checked,
    /// It blames every shard that the code can spare, but two of them only traded places.
    Swap,
    /// It blames every shard that the code can spare, so it would fit any bytes.
    Unchecked,
    /// Every row decodes alone, to more bad shards in all than one set could have.
    RowByRow,
}

pub(super) struct Explanation<'a> {
    pub(super) kind: Kind,
    pub(super) wrong: ShardSet,
    /// The right bytes for each part of the sample.
    pub(super) answers: Vec<Answer<'a>>,
}

/// The bad shards, if the witnesses leave no room for a second explanation.
pub(super) fn only_explanation(
    code: &ShardCode,
    facts: &Facts,
    survey: &Survey,
) -> Option<ShardSet> {
    let mut syndromes = Syndromes::of_spans(code, survey.dirty());
    let wrong = syndromes.locate(ShardSet::EMPTY)?.wrong;
    // Where t errors have rank t, every explanation that leaves a check blames those shards.
    let mut proven = ShardSet::EMPTY;
    for span in survey.dirty() {
        let here = wrong - span.erased;
        let checks = code.parity_shards() - span.erased.len();
        let may_be_a_swap = checks == 2 && !guesses::swappable(code, span).is_empty();
        let old_shards_take_every_check =
            facts.older_groups().any(|old| (old - span.erased).len() == checks);
        if may_be_a_swap || old_shards_take_every_check {
            return None;
        }
        if here.len() == span.rank() {
            proven = proven | here;
        }
    }
    let is_sole = proven == wrong && (wrong & facts.trusted).is_empty();
    (is_sole && (is_light(code, survey.dirty(), wrong) || !syndromes.each_row_decodes_alone()))
        .then_some(wrong)
}

/// Whether `wrong` lies within half the distance in every row.
pub(super) fn is_light<'s>(
    code: &ShardCode,
    spans: impl IntoIterator<Item = &'s Span>,
    wrong: ShardSet,
) -> bool {
    let weight = |span: &Span| 2 * (wrong - span.erased).len() + span.erased.len();
    spans.into_iter().all(|span| weight(span) <= code.parity_shards())
}

/// Whether the errors of the `wrong` shards depend on each other, as noise does not.
pub(super) fn is_dependent(survey: &Survey, wrong: ShardSet) -> bool {
    survey.dirty().any(|span| span.rank() < (wrong - span.erased).len())
}

/// How unlikely it is, in bits, that some `wrong.len()` shards fit by accident. The errors of the
/// `predicted` ones are known beforehand, so those use up no check.
pub(super) fn evidence_bits(
    code: &ShardCode,
    survey: &Survey,
    wrong: ShardSet,
    predicted: ShardSet,
) -> f64 {
    let spare = |span: &Span| code.parity_shards() - ((wrong - predicted) | span.erased).len();
    let equations: usize = survey.dirty().map(|span| span.rank() * spare(span)).sum();
    8.0 * equations as f64 - log2_binomial(code.total_shards(), wrong.len())
}
