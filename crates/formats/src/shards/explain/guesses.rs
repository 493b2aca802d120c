//! Sets of shards that are worth erasing, because their bytes look like damage that is not noise.

use super::sample::Part;
use crate::shards::ShardCode;
use crate::shards::set::ShardSet;
use crate::shards::survey::{Span, is_filled_with};

/// So many equal bytes in a row are taken for fill.
const RUN: usize = 4;

/// Each place in the sample may have other shards filled; this many such sets are tried.
const MOST_FILL_GUESSES: usize = 16;

/// The shards that hold runs of fill: all of them, and those at each place. In sparse data most data
/// shards do so rightly, so the parity shards among them are a guess of their own.
pub(super) fn filled(code: &ShardCode, part: &Part) -> Vec<ShardSet> {
    let present = code.all_shards() - part.erased;
    let run = RUN.min(part.len());
    let mut places: Vec<ShardSet> = Vec::new();
    for start in (0..=part.len() - run).step_by(RUN).filter(|_| run > 0) {
        let is_filled = |shard: usize| {
            let bytes = &part.shards[shard][start..start + run];
            is_filled_with(bytes, bytes[0])
        };
        let place = present.filter(is_filled);
        // Where every shard is constant, the data is.
        if place != present && !places.contains(&place) && places.len() < MOST_FILL_GUESSES {
            places.push(place);
        }
    }
    places.push(places.iter().fold(ShardSet::EMPTY, |all, &place| all | place));
    places.into_iter().flat_map(|place| [place, place & code.parity_set()]).collect()
}

/// Each group of shards that hold the same bytes, as after one stray write to all of them.
pub(super) fn identical(code: &ShardCode, part: &Part) -> Vec<ShardSet> {
    let mut rest = code.all_shards() - part.erased;
    let mut groups = Vec::new();
    while let Some(first) = rest.iter().next() {
        let group = rest.filter(|shard| part.shards[shard] == part.shards[first]);
        groups.extend((group.len() > 1).then_some(group));
        rest = rest - group;
    }
    groups
}

/// The pairs that may have traded places. A swap adds the same error to both shards, so the checks
/// that every row passed must weigh the two alike.
pub(super) fn swappable(code: &ShardCode, span: &Span) -> Vec<[usize; 2]> {
    let weights_of = |shard: usize| {
        let mut unit = vec![0; code.total_shards()];
        unit[shard] = 1;
        (shard, span.passed.residuals(code.field(), &unit))
    };
    let weights: Vec<_> = (code.all_shards() - span.erased).iter().map(weights_of).collect();
    let mut pairs = Vec::new();
    for (index, (second, own)) in weights.iter().enumerate() {
        let alike = weights[..index].iter().filter(|(_, other)| other == own);
        pairs.extend(alike.map(|(first, _)| [*first, *second]));
    }
    pairs
}

/// The subsets of one shard, then those of two, and so on up to `largest`, for as long as they are at
/// most `budget` in all.
pub(super) fn subsets(
    among: ShardSet,
    largest: usize,
    mut budget: usize,
) -> impl Iterator<Item = Vec<ShardSet>> {
    let mut smaller = vec![ShardSet::EMPTY];
    (0..largest).map_while(move |_| {
        let extended = smaller.iter().flat_map(|&set| {
            let last = set.iter().last();
            among.iter().filter(move |&shard| Some(shard) > last).map(move |shard| set.with(shard))
        });
        smaller = extended.take(budget + 1).collect();
        budget = budget.checked_sub(smaller.len())?;
        Some(smaller.clone())
    })
}
