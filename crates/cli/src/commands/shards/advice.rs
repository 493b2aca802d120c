//! What the commands tell the user beside the verdict: warnings, and the flags that would help.

use anyhow::{Result, anyhow};
use weftcode::Certainty;
use weftcode::formats::shards::{Findings, Refusal, ShardError, ShardFiles};

use crate::streams::{join, tell};

/// More explanations than this are accidents, and only clutter the message.
const RIVALS_SHOWN: usize = 6;

/// Adds the flags that would help.
pub(super) fn explain(error: ShardError) -> anyhow::Error {
    let remedy = match &error {
        ShardError::OtherSettings { layout, data, parity, first_index } => {
            let numbering = if *first_index == 0 {
                String::new()
            } else {
                format!(" --first-index {first_index}")
            };
            format!("try --layout {layout} --data {data} --parity {parity}{numbering}")
        }
        ShardError::Number { .. } => "check --first-index, --data and --parity".to_owned(),
        ShardError::Count { .. } => {
            "check --data and --parity, and that the files are of one set".to_owned()
        }
        ShardError::UnknownShape { .. } => "use --data and --parity".to_owned(),
        ShardError::NoSuchShard { .. } => "--bad takes the numbers that verify prints".to_owned(),
        ShardError::Numbering { .. } => {
            "list all shards in their order, with a name for each missing one".to_owned()
        }
        _ => return error.into(),
    };
    anyhow!("{error}; {remedy}")
}

pub(super) fn warn_of_ignored_files(set: &ShardFiles) {
    for path in set.ignored() {
        tell(format_args!("warning: {} is not part of the set, and is left alone", path.display()));
    }
}

/// Warnings about where a repair in place puts the missing shards, to be given once it has.
pub(super) fn doubts_about_places(set: &ShardFiles) -> Vec<String> {
    let doubt = |(shard, path): (usize, &std::path::Path)| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let reason = if set.guessed().any(|guessed| guessed == shard) {
            "the paths of the others follow no pattern; move it if it belongs on another disk"
        } else if folder.is_some_and(|folder| !folder.exists()) {
            "its folder had to be created; check that its disk is mounted"
        } else {
            return None;
        };
        Some(format!("warning: shard {shard} was rebuilt as {}, but {reason}", path.display()))
    };
    set.paths().enumerate().filter_map(doubt).collect()
}

/// Separates damage beyond repair, which is a result, from errors, and tells what the user should
/// know about either. `assumed` names the flags that only the checks can confirm.
pub(super) fn discuss(
    set: &ShardFiles,
    result: Result<Findings, ShardError>,
    assumed: Option<&str>,
) -> Result<Findings> {
    let findings = match result {
        Ok(findings) => findings,
        Err(ShardError::Undecodable(findings)) => *findings,
        Err(error) => return Err(explain(error)),
    };
    if !findings.is_repairable() {
        tell_refusal(set, &findings);
    } else if !findings.rivals.is_empty() {
        tell("warning: another explanation fits the bytes too, but is less likely:");
        tell_rivals(set, &findings);
    } else if findings.certainty == Certainty::Unverified {
        let settings = assumed.map_or(String::new(), |flags| format!(", nor {flags}"));
        tell(format_args!(
            "warning: no spare shard is left for some bytes, so nothing checks that the other shards are undamaged there{settings}"
        ));
    }
    Ok(findings)
}

fn tell_refusal(set: &ShardFiles, findings: &Findings) {
    let error = ShardError::Undecodable(Box::new(findings.clone()));
    let check = match findings.refusal {
        Some(Refusal::Ambiguous | Refusal::DropsBytes { .. } | Refusal::NotAMember { .. }) => "",
        _ => " Check --layout, --data, --parity and the order of the files.",
    };
    tell(format_args!("{error}.{check} Nothing was changed."));
    if !findings.rivals.is_empty() {
        tell("If you know which shards are bad, say so, or give --checksums:");
        tell_rivals(set, findings);
    }
}

fn tell_rivals(set: &ShardFiles, findings: &Findings) {
    let paths: Vec<_> = set.paths().collect();
    for rival in findings.rivals.iter().take(RIVALS_SHOWN) {
        let files = join(rival.iter().map(|&shard| paths[shard].display()), ", ");
        tell(format_args!("  --bad {}  gives up {files}", join(rival, ",")));
    }
    if findings.rivals.len() > RIVALS_SHOWN {
        tell(format_args!("  and {} more", findings.rivals.len() - RIVALS_SHOWN));
    }
}
