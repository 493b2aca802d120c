//! The first pass over a set, which decides how to mend it.

use super::fit::{Fit, Span, Weight, fit};
use super::mend::mend;
use super::source::{self, Source, Zone, blocks};
use super::{ShardCode, ShardError};
use crate::Certainty;

pub(super) enum Strategy {
    /// One set of bad shards explains everything; these are the shards to rebuild in each zone.
    Uniform { rebuilt: Vec<Vec<usize>>, certainty: Certainty },
    /// Each stretch of rows is decoded by itself. `rival` would explain everything too.
    Local { rival: Option<Vec<usize>> },
}

pub(super) struct Plan {
    pub(super) lengths: Vec<Option<u64>>,
    pub(super) shard_len: u64,
    pub(super) zones: Vec<Zone>,
    pub(super) strategy: Strategy,
}

/// Two shards that may have traded places, and at how many offsets they differ.
struct Swap {
    pair: [usize; 2],
    differences: usize,
}

/// Reads the whole set, with two shards exchanged if asked.
fn survey(
    code: &ShardCode,
    source: &mut dyn Source,
    zones: &[Zone],
    mut swap: Option<&mut Swap>,
) -> Result<Vec<Span>, ShardError> {
    let mut spans = Vec::new();
    for zone in zones {
        let mut span = Span::new(code, &zone.erased);
        for rows in blocks(zone.rows.clone()) {
            if span.is_full() {
                break;
            }
            let len = (rows.end - rows.start) as usize;
            let mut shards = source.read(rows)?;
            if let Some(Swap { pair: [a, b], differences }) = swap.as_deref_mut() {
                *differences += shards[*a].iter().zip(shards[*b]).filter(|(a, b)| a != b).count();
                shards.swap(*a, *b);
            }
            span.absorb(code, &shards, 0..len);
        }
        spans.push(span);
    }
    Ok(spans)
}

/// Two swapped shards have errors of rank one, so joint decoding gains nothing on them. But the
/// guess that two were swapped can be tested, and costs no check.
fn find_swap(
    code: &ShardCode,
    source: &mut dyn Source,
    zones: &[Zone],
    spans: &[Span],
) -> Result<Option<Vec<Vec<usize>>>, ShardError> {
    /// Every guess that the witnesses allow costs a pass over the set.
    const MOST_GUESSES: usize = 4;
    /// With fewer differences, a wrong guess could fit by chance.
    const LEAST_DIFFERENCES: usize = 16;
    let Some(zone) = zones.last() else { return Ok(None) };
    let room = code.parity_shards().saturating_sub(zone.erased.len());
    let others = |spans: &[Span], pair: [usize; 2]| {
        fit(code, spans)
            .map(|fit| fit.bad)
            .filter(|bad| bad.len() + 2 <= room && !pair.iter().any(|shard| bad.contains(shard)))
    };
    // With one other bad shard at most per spare check, the errors cannot have a higher rank.
    if spans.iter().any(|span| span.witnesses.len() >= room) {
        return Ok(None);
    }
    let whole: Vec<usize> =
        (0..code.total_shards()).filter(|shard| !zone.erased.contains(shard)).collect();
    let pairs = whole
        .iter()
        .enumerate()
        .flat_map(|(index, &a)| whole[..index].iter().map(move |&b| [a, b]));
    let blank: Vec<Span> = zones.iter().map(|zone| Span::new(code, &zone.erased)).collect();
    let witnesses_allow = |&[a, b]: &[usize; 2]| {
        let mut swapped = blank.clone();
        for (swapped, span) in swapped.iter_mut().zip(spans) {
            for witness in &span.witnesses {
                let mut row: Vec<&[u8]> = witness.chunks(1).collect();
                row.swap(a, b);
                swapped.absorb(code, &row, 0..1);
            }
        }
        let rank = |spans: &[Span]| spans.iter().map(|span| span.witnesses.len()).sum::<usize>();
        rank(&swapped) < rank(spans) && others(&swapped, [a, b]).is_some()
    };
    for pair in pairs.filter(witnesses_allow).take(MOST_GUESSES) {
        let mut swap = Swap { pair, differences: 0 };
        let spans = survey(code, source, zones, Some(&mut swap))?;
        if let Some(bad) = others(&spans, pair).filter(|_| swap.differences >= LEAST_DIFFERENCES) {
            return Ok(Some(
                spans.iter().map(|span| [span.with_erased(&bad), pair.to_vec()].concat()).collect(),
            ));
        }
    }
    Ok(None)
}

impl Plan {
    pub(super) fn new(code: &ShardCode, source: &mut dyn Source) -> Result<Self, ShardError> {
        let lengths = source.lengths();
        let shard_len = source::shard_len(&lengths);
        let zones = source::zones(&lengths, shard_len);
        let spans = survey(code, source, &zones, None)?;
        let found = fit(code, &spans);
        let rival = found.as_ref().map(|fit| fit.bad.clone());
        let mut plan = Self { lengths, shard_len, zones, strategy: Strategy::Local { rival } };

        // With two checks, a swap can pass for one bad shard.
        let has_two_checks = plan.zones[0].erased.len() + 2 == code.parity_shards();
        if found.as_ref().is_none_or(|fit| has_two_checks && !fit.bad.is_empty())
            && let Some(rebuilt) = find_swap(code, source, &plan.zones, &spans)?
        {
            plan.strategy = Strategy::Uniform { rebuilt, certainty: Certainty::Probable };
            return Ok(plan);
        }
        let Some(Fit { bad, weight }) = found else { return Ok(plan) };
        // If every row decodes alone, that answer changes the fewest bytes and stands.
        if weight != Weight::Unclear || mend(code, source, &plan, &mut |_| Ok(()))?.met_hard_row {
            let certainty =
                if weight == Weight::Light { Certainty::Unique } else { Certainty::Probable };
            plan.strategy = Strategy::Uniform {
                rebuilt: spans.iter().map(|span| span.with_erased(&bad)).collect(),
                certainty,
            };
        }
        Ok(plan)
    }

    /// The shards that mending will change, if that is known without trying.
    pub(super) fn known_bad_shards(&self, code: &ShardCode) -> Option<Vec<usize>> {
        let Strategy::Uniform { rebuilt, .. } = &self.strategy else { return None };
        let is_bad = |shard: &usize| {
            self.lengths[*shard] != Some(self.shard_len)
                || rebuilt.iter().any(|zone| zone.contains(shard))
        };
        let has_checks = self.zones.iter().all(|zone| zone.erased.len() < code.parity_shards());
        let has_no_surplus = self.lengths.iter().all(|&length| length <= Some(self.shard_len));
        (has_checks && has_no_surplus).then(|| (0..self.lengths.len()).filter(is_bad).collect())
    }
}
