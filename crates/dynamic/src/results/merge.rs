use std::collections::BTreeMap;

use super::{Parts, Run};
use crate::error::{Result, refuse};
use crate::text::join;

/// The most missing parts that a message lists.
const MOST_LISTED: usize = 50;

fn parts_of(run: &Run) -> Parts {
    run.parts.clone().unwrap_or(Parts { count: 1, indices: vec![0] })
}

/// Why two runs are not parts of one.
fn difference(first: &Run, other: &Run) -> Option<String> {
    let same_points = first.points.len() == other.points.len()
        && first.points.iter().zip(&other.points).all(|(a, b)| first.key(a) == other.key(b));
    let same_limits = (first.trials, first.max_failures) == (other.trials, other.max_failures);
    let checks = [
        (parts_of(first).count == parts_of(other).count, "the number of parts differs"),
        (same_limits, "the number of trials differs"),
        (same_points, "the points differ"),
    ];
    let failed = checks.into_iter().find(|(is_same, _)| !is_same);
    first.difference(other).or(failed.map(|(_, difference)| difference.to_owned()))
}

/// The indices of the parts that are there, ascending.
fn present_parts(runs: &[(&str, &Run)], count: u64) -> Result<Vec<u64>> {
    let mut seen = BTreeMap::new();
    for (name, run) in runs {
        for index in parts_of(run).indices {
            if index >= count {
                refuse!(Results, "{name} claims part {index} of {count}");
            }
            if let Some(earlier) = seen.insert(index, name) {
                refuse!(
                    Results,
                    "part {index}/{count} is repeated: it is in {earlier} and in {name}"
                );
            }
        }
    }
    Ok(seen.into_keys().collect())
}

pub(super) fn merge(runs: &[(&str, &Run)], allow_missing: bool) -> Result<Run> {
    let [(first_name, first), rest @ ..] = runs else {
        refuse!(Results, "there is nothing to merge")
    };
    let mut merged = Run::clone(first);
    for (name, run) in rest {
        if let Some(difference) = difference(first, run) {
            refuse!(Results, "{first_name} and {name} are not parts of one run: {difference}");
        }
        merged.complete &= run.complete;
        for (sum, point) in merged.points.iter_mut().zip(&run.points) {
            let mut counts = sum.counts();
            counts.add(&point.counts());
            sum.set_counts(&counts);
        }
    }

    let count = parts_of(first).count;
    let indices = present_parts(runs, count)?;
    let absent = count - indices.len() as u64;
    if absent > 0 && !allow_missing {
        let missing = (0..count).filter(|index| indices.binary_search(index).is_err());
        let listed = join(&missing.take(MOST_LISTED).collect::<Vec<_>>(), ", ");
        let more = if absent > MOST_LISTED as u64 { ", ..." } else { "" };
        refuse!(
            Results,
            "missing parts, {absent} of {count}: {listed}{more}; `allow_missing` merges the others"
        );
    }
    merged.complete &= absent == 0;
    // Unfinished parts leave gaps in the trials, so their sum must not pass for a run to resume.
    merged.parts = (!merged.complete && count > 1).then_some(Parts { count, indices });
    Ok(merged)
}
