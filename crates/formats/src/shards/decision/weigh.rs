//! Weighs the explanations against each other.

use super::price::Priced;
use crate::shards::explain::{self, Kind, sample};
use crate::shards::facts::Facts;
use crate::shards::set::ShardSet;
use crate::shards::source::Source;
use crate::shards::survey::Survey;
use crate::shards::{ShardCode, ShardError};
use crate::sorting::sort_by_key;

/// An explanation is far ahead of those that cost this many bits more.
const MARGIN_BITS: u32 = 12;

/// One that no check vouches for must be this much cheaper than all others to be heard.
const UNCHECKED_MARGIN_BITS: u32 = 128;

/// One that only guessing found must be less likely than one in 2 to this power to be an accident.
const LEAST_EVIDENCE_BITS: f64 = 7.0;

pub(in crate::shards) enum Choice {
    /// These shards are wrong. The rivals fit too, but outside evidence speaks against them.
    Shards { wrong: ShardSet, rivals: Vec<ShardSet> },
    /// No one set of shards will do: other shards are wrong in other places.
    PlaceByPlace { rivals: Vec<ShardSet> },
    /// None of these is far enough ahead.
    Undecided(Vec<ShardSet>),
}

/// `whole` surveys the whole set, and `survey` the rows in `source`, which may be only some.
pub(in crate::shards) fn choose(
    code: &ShardCode,
    source: &mut dyn Source,
    facts: &Facts,
    whole: &Survey,
    survey: &Survey,
) -> Result<Choice, ShardError> {
    if survey.is_full() {
        return Ok(Choice::PlaceByPlace { rivals: Vec::new() });
    }
    if let Some(wrong) = explain::only_explanation(code, facts, survey) {
        return Ok(Choice::Shards { wrong, rivals: Vec::new() });
    }

    let sample = sample::take(code, source, survey)?;
    let found = explain::explanations(code, source, facts, survey, &sample)?;
    let priced: Vec<_> = found.into_iter().map(|found| Priced::new(code, &sample, found)).collect();
    let finalists = finalists(facts, survey, &priced);
    let chosen = match finalists[..] {
        [] => return Ok(Choice::PlaceByPlace { rivals: Vec::new() }),
        [only] => Some(only),
        _ => break_tie(code, facts, whole, &finalists),
    };
    let Some(chosen) = chosen else {
        return Ok(Choice::Undecided(finalists.iter().map(|finalist| finalist.wrong()).collect()));
    };

    let (kind, wrong) = (chosen.explanation.kind, chosen.wrong());
    let others = finalists.iter().map(|finalist| finalist.wrong()).filter(|&other| other != wrong);
    let rivals: Vec<ShardSet> = others.collect();
    let is_attested = match kind {
        Kind::Smallest => true,
        Kind::Swap => chosen.predicted().len() >= 2,
        // Shards that agree on a second version are no accident.
        Kind::Checked if !rivals.is_empty() => true,
        Kind::Checked => {
            explain::evidence_bits(code, survey, wrong, chosen.predicted()) >= LEAST_EVIDENCE_BITS
        }
        Kind::Unchecked | Kind::RowByRow => false,
    };
    let of_kind = |kind| priced.iter().filter(move |other| other.explanation.kind == kind);
    Ok(match kind {
        Kind::RowByRow => {
            let sets = of_kind(Kind::Smallest).chain(of_kind(Kind::Checked));
            Choice::PlaceByPlace { rivals: sets.map(Priced::wrong).collect() }
        }
        _ if is_attested => Choice::Shards { wrong, rivals },
        // Going on place by place would end at an answer that is dearer than this one.
        _ if priced
            .iter()
            .any(|other| matches!(other.explanation.kind, Kind::Smallest | Kind::RowByRow)) =>
        {
            Choice::Undecided([vec![wrong], rivals].concat())
        }
        _ => Choice::PlaceByPlace { rivals: vec![wrong] },
    })
}

/// The explanations that none is far ahead of, cheapest first.
fn finalists<'p, 'a>(
    facts: &Facts,
    survey: &Survey,
    priced: &'p [Priced<'a>],
) -> Vec<&'p Priced<'a>> {
    let (unchecked, checked): (Vec<&Priced<'_>>, Vec<_>) =
        priced.iter().partition(|priced| priced.explanation.kind == Kind::Unchecked);
    let mut bits: Vec<u32> = checked.iter().map(|priced| priced.bits).collect();
    for (second, &other) in checked.iter().enumerate() {
        for (first, &one) in checked[..second].iter().enumerate() {
            // Two versions cost the same, whichever of them is the stale one and however few shards
            // hold it. Only a stale version on more shards than can be found is ruled out.
            if !facts.has_times() && (one.is_stray_bits() || other.is_stray_bits()) {
                continue;
            }
            let Some(as_versions) = one.bits_as_versions(other) else { continue };
            for index in [first, second] {
                if checked[index].explanation.kind != Kind::RowByRow {
                    bits[index] = bits[index].min(as_versions);
                }
            }
        }
    }
    let mut ranked: Vec<_> = bits.into_iter().zip(checked).collect();
    sort_by_key(&mut ranked, |(bits, priced)| (*bits, priced.wrong().len()));
    let Some(&(least, best)) = ranked.first() else { return Vec::new() };

    let is_heard = |rival: &&Priced<'_>| {
        let as_versions = best.bits_as_versions(rival).unwrap_or(u32::MAX);
        // Damage that is written makes its shards newer too, but no others.
        let newer = facts.all_newer_than(rival.wrong() - best.wrong(), rival.wrong());
        let is_older = !(newer - best.wrong()).is_empty();
        let is_cheaper = rival.bits.min(as_versions) + UNCHECKED_MARGIN_BITS <= least;
        (is_cheaper && explain::is_dependent(survey, best.wrong()))
            || (is_older && as_versions <= least + MARGIN_BITS)
    };
    let close = ranked.iter().filter(|(bits, _)| *bits <= least + MARGIN_BITS);
    close.map(|(_, priced)| *priced).chain(unchecked.into_iter().filter(is_heard)).collect()
}

/// Lets outside evidence pick among explanations that fit the bytes equally well.
fn break_tie<'p, 'a>(
    code: &ShardCode,
    facts: &Facts,
    whole: &Survey,
    finalists: &[&'p Priced<'a>],
) -> Option<&'p Priced<'a>> {
    let agreed = finalists.iter().fold(code.all_shards(), |all, finalist| all & finalist.wrong());
    let disputed = |finalist: &Priced<'_>| finalist.wrong() - agreed;
    let the_one = |holds: &dyn Fn(&Priced<'_>) -> bool| {
        let mut passing = finalists.iter().copied().filter(|finalist| holds(finalist));
        passing.next().filter(|_| passing.next().is_none())
    };

    let rivals_of = |wrong| finalists.iter().filter(move |rival| rival.wrong() != wrong);
    // Being older than just some shards proves nothing: damage that is written makes a file new, and
    // so does copying an old version back. So the newer ones must be too many to be all bad, or be
    // all others and hold more than fill and copies.
    let blames_old_shards = |finalist: &Priced<'_>| {
        let newer = facts.all_newer_than(disputed(finalist), finalist.wrong());
        let is_plain_damage =
            |rival: &&Priced<'_>| !(disputed(rival) - rival.with_own_content()).is_empty();
        newer.len() >= code.parity_shards()
            || (!newer.is_empty() && !rivals_of(finalist.wrong()).any(is_plain_damage))
    };
    // A parity shard is zero throughout only if all the data is.
    let zeroed_parity = (whole.filled_with(0) & code.parity_set()) - whole.incomplete();
    let blames_zeroed_parity =
        |finalist: &Priced<'_>| (zeroed_parity - finalist.wrong()).is_empty();
    // The rival of fill is an update that wrote that fill and missed some shards. It would show in
    // their times.
    let blames_fill = |finalist: &Priced<'_>| {
        let is_unlikely = |rival: &&Priced<'_>| {
            // Shards that are copies of each other need no update: one stray write makes them so.
            facts.were_written_with(disputed(rival), disputed(finalist))
                && (rival.copies() & disputed(rival)).is_empty()
        };
        (disputed(finalist) - finalist.filled()).is_empty()
            && rivals_of(finalist.wrong()).all(is_unlikely)
    };
    the_one(&blames_old_shards)
        .or_else(|| the_one(&blames_zeroed_parity))
        .or_else(|| the_one(&blames_fill))
}
