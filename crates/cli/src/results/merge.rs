use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::{Parts, Results};
use crate::streams::join;

/// The most missing parts that a message lists.
const MOST_LISTED: usize = 50;

/// Adds up the parts of one run. Each is given with the file that it came from.
pub(crate) fn merge(files: &[(&Path, Results)], allow_missing: bool) -> Result<Results> {
    let ((first_path, first), rest) = files.split_first().context("there is nothing to merge")?;
    let parts_of =
        |results: &Results| results.parts.clone().unwrap_or(Parts { count: 1, indices: vec![0] });
    let (mut merged, count) = (first.clone(), parts_of(first).count);
    for (path, results) in rest {
        let same_points = results.points.len() == first.points.len()
            && results.points.iter().zip(&first.points).all(|(a, b)| a.is_same_point(b));
        let others = [
            (parts_of(results).count == count, "the number of parts differs"),
            (
                (results.trials, results.max_failures) == (first.trials, first.max_failures),
                "the number of trials differs",
            ),
            (same_points, "the points differ"),
        ];
        let other = others
            .into_iter()
            .find(|(is_same, _)| !is_same)
            .map(|(_, difference)| difference.to_owned());
        if let Some(difference) = first.difference(results).or(other) {
            bail!(
                "{} and {} are not parts of one run: {difference}",
                first_path.display(),
                path.display()
            );
        }
        merged.complete &= results.complete;
        for (sum, point) in merged.points.iter_mut().zip(&results.points) {
            let mut counts = sum.counts();
            counts.add(&point.counts());
            sum.set_counts(&counts);
        }
    }

    let mut seen = BTreeMap::new();
    for (path, results) in files {
        for index in parts_of(results).indices {
            ensure!(index < count, "{} claims part {index} of {count}", path.display());
            if let Some(earlier) = seen.insert(index, path) {
                bail!(
                    "part {index}/{count} is repeated: it is in {} and in {}",
                    earlier.display(),
                    path.display()
                );
            }
        }
    }
    let absent = count - seen.len() as u64;
    if absent > 0 && !allow_missing {
        let listed =
            join((0..count).filter(|index| !seen.contains_key(index)).take(MOST_LISTED), ", ");
        let more = if absent > MOST_LISTED as u64 { ", ..." } else { "" };
        bail!(
            "missing parts, {absent} of {count}: {listed}{more}; --allow-missing merges the others"
        );
    }
    merged.complete &= absent == 0;
    // Unfinished parts leave gaps in the trials, so their sum must not pass for a run to resume.
    merged.parts = (!merged.complete && count > 1)
        .then(|| Parts { count, indices: seen.into_keys().collect() });
    Ok(merged)
}
