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
pub(super) mod settings;
mod syndromes;

use super::facts::Facts;
use super::set::ShardSet;
use super::source::Source;
use super::survey::{Span, Survey};
use super::{ShardCode, ShardError};
use sample::{Answer, Part};
use syndromes::{Located, Syndromes};

/// Beyond this many, further explanations are accidents: the likely ones are looked for first.
const MOST_EXPLANATIONS: usize = 32;

/// The guesses without any sign of damage behind them that one set is worth.
const MOST_BLIND_GUESSES: usize = 4096;

/// Blind guessing ends at an explanation that would fit by accident once in 2 to this power.
const CONVINCING_BITS: f64 = 16.0;

/// Each swap that the witnesses allow costs a pass over the set.
const MOST_SWAPS: usize = 4;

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
pub(super) fn only_explanation(code: &ShardCode, facts: &Facts, survey: &Survey) -> Option<ShardSet> {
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
    let total = code.total_shards();
    let choices: f64 = (0..wrong.len()).map(|i| ((total - i) as f64 / (i + 1) as f64).log2()).sum();
    8.0 * equations as f64 - choices
}

/// Every explanation that the search finds for a survey that is not full.
pub(super) fn explanations<'a>(
    code: &ShardCode,
    source: &mut dyn Source,
    facts: &Facts,
    survey: &Survey,
    sample: &'a [Part],
) -> Result<Vec<Explanation<'a>>, ShardError> {
    let syndromes = Syndromes::of_spans(code, survey.dirty());
    let mut search = Search { code, facts, survey, syndromes, found: Vec::new() };
    search.try_erasing(ShardSet::EMPTY);
    let row_by_row = search.row_by_row(sample);
    search.try_signs_of_damage(sample);
    search.try_swaps(source)?;
    search.try_blindly();
    search.try_other_versions();

    let explanation = |(kind, wrong)| {
        let answers = sample.iter().map(|part| part.rebuilt(code, wrong)).collect();
        Explanation { kind, wrong, answers }
    };
    Ok(search.found.into_iter().map(explanation).chain(row_by_row).collect())
}

struct Search<'a> {
    code: &'a ShardCode,
    facts: &'a Facts,
    survey: &'a Survey,
    syndromes: Syndromes<'a>,
    found: Vec<(Kind, ShardSet)>,
}

impl Search<'_> {
    /// The checks that the weakest rows have left once `guess` is erased; `None` if it is too large.
    fn checks_left(&self, guess: ShardSet) -> Option<usize> {
        let most_erased = self.survey.dirty().map(|span| (span.erased | guess).len()).max()?;
        self.code.parity_shards().checked_sub(most_erased)
    }

    fn add(&mut self, kind: Kind, wrong: ShardSet) {
        if !(wrong & self.facts.trusted).is_empty() {
            return;
        }
        match self.found.iter_mut().find(|(_, known)| *known == wrong) {
            Some(known) if known.0 == Kind::Unchecked => known.0 = kind,
            Some(_) => {}
            None => self.found.push((kind, wrong)),
        }
    }

    fn checked(&self) -> impl Iterator<Item = ShardSet> {
        self.found.iter().filter(|(kind, _)| *kind != Kind::Unchecked).map(|(_, wrong)| *wrong)
    }

    fn try_erasing(&mut self, guess: ShardSet) {
        if let Some(Located { wrong, is_smallest }) = self.syndromes.locate(guess) {
            self.add(if is_smallest { Kind::Smallest } else { Kind::Checked }, wrong);
        }
    }

    /// A guess with a reason behind it counts even if it takes every check.
    fn try_suspects(&mut self, suspects: ShardSet) {
        let suspects = suspects - self.facts.absent();
        let only_repeats_a_known_one = |search: &Self| {
            search.checked().any(|wrong| (wrong - suspects).is_empty())
        };
        match self.checks_left(suspects) {
            Some(0) if only_repeats_a_known_one(self) => {}
            Some(0) if self.survey.dirty().count() == 1 => self.add(Kind::Unchecked, suspects),
            Some(_) => self.try_erasing(suspects),
            None => {}
        }
    }

    fn try_signs_of_damage(&mut self, sample: &[Part]) {
        // A shard that is cut short may well be wrong before the cut.
        let mut suspects = vec![self.survey.incomplete()];
        suspects.extend(self.facts.older_groups());
        for part in sample {
            suspects.extend(guesses::filled(self.code, part));
            suspects.extend(guesses::identical(self.code, part));
        }
        for (index, &guess) in suspects.iter().enumerate() {
            if !suspects[..index].contains(&guess) {
                self.try_suspects(guess);
            }
        }
    }

    /// An update changes some data shards and every parity shard. If an explanation blames the
    /// shards of one version, then that of the other blames the parity shards which it trusts.
    fn try_other_versions(&mut self) {
        for wrong in self.checked().collect::<Vec<_>>() {
            self.try_suspects(self.code.parity_set() - wrong);
        }
    }

    /// The guess that two shards were swapped can be tested, and costs no check.
    fn try_swaps(&mut self, source: &mut dyn Source) -> Result<(), ShardError> {
        let (code, survey) = (self.code, self.survey);
        let lacking = survey.incomplete();
        let mut pairs: Vec<_> =
            survey.dirty().flat_map(|span| guesses::swappable(code, span)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut passes = 0;
        for [a, b] in pairs {
            let pair = ShardSet::EMPTY.with(a).with(b);
            let with_others = |mut syndromes: Syndromes<'_>| {
                let others = syndromes.locate(ShardSet::EMPTY).filter(|found| found.is_smallest)?;
                Some(others.wrong | pair).filter(|&wrong| {
                    (pair & (others.wrong | lacking)).is_empty()
                        && (wrong | lacking).len() <= code.parity_shards()
                })
            };
            let Some(wrong) = with_others(swapped_syndromes(code, survey, [a, b])) else { continue };
            if self.syndromes.fit(wrong) {
                self.try_erasing(wrong);
            } else if passes < MOST_SWAPS {
                passes += 1;
                let swapped = survey.with_swap(code, source, [a, b])?;
                if let Some(wrong) = with_others(Syndromes::of_spans(code, swapped.dirty())) {
                    self.add(Kind::Swap, wrong);
                }
            }
        }
        Ok(())
    }

    /// Erases every shard in turn, then every pair, and so on. Each erasure that hits lets the joint
    /// decoder reach half a shard further.
    fn try_blindly(&mut self) {
        let among = self.code.all_shards() - self.facts.absent() - self.facts.trusted;
        // Once the errors that are left are independent, the joint decoder finds them.
        let useful = self.survey.dirty().map(|span| span.passed.targets.len()).min().unwrap_or(0);
        let (mut guesses, mut budget) = (vec![ShardSet::EMPTY], MOST_BLIND_GUESSES);
        for _ in 1..useful.max(2) {
            let is_convincing = |wrong| {
                evidence_bits(self.code, self.survey, wrong, ShardSet::EMPTY) >= CONVINCING_BITS
            };
            if self.checked().any(is_convincing) {
                return;
            }
            guesses = guesses::one_larger(&guesses, among).take(budget).collect();
            budget -= guesses.len();
            for &guess in &guesses {
                if self.found.len() < MOST_EXPLANATIONS {
                    self.try_erasing(guess);
                }
            }
        }
    }

    /// What decoding each row alone gives, unless that is one of the ordinary explanations.
    fn row_by_row<'s>(&mut self, sample: &'s [Part]) -> Option<Explanation<'s>> {
        let is_known = self.checked().any(|wrong| is_light(self.code, self.survey.dirty(), wrong));
        if is_known || !self.syndromes.each_row_decodes_alone() {
            return None;
        }
        let answers = sample.iter().map(|part| part.decoded_row_by_row(self.code));
        let answers: Vec<Answer<'_>> = answers.collect::<Option<_>>()?;
        let is_wrong = |shard: usize| {
            let mut parts = sample.iter().zip(&answers);
            parts.any(|(part, answer)| {
                !part.erased.contains(shard) && part.shards[shard] != *answer[shard]
            })
        };
        let wrong = self.code.all_shards().filter(is_wrong);
        if self.syndromes.fit(wrong) {
            self.add(Kind::Checked, wrong);
            return None;
        }
        Some(Explanation { kind: Kind::RowByRow, wrong, answers })
    }
}

fn swapped_syndromes<'a>(code: &'a ShardCode, survey: &Survey, [a, b]: [usize; 2]) -> Syndromes<'a> {
    let mut rows = Vec::new();
    for span in survey.dirty() {
        for witness in &span.witnesses {
            let mut bytes = witness.bytes.clone();
            bytes.swap(a, b);
            rows.push((bytes, span.erased));
        }
    }
    Syndromes::of_rows(code, rows.iter().map(|(bytes, erased)| (bytes.as_slice(), *erased)))
}
