//! What the commands say about a set.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;
use weftcode::Certainty;
use weftcode::formats::shards::{Damage, Findings, Refusal, ShardFiles};

use crate::args::Global;
use crate::streams::{join, print_json, print_verdict};

/// The text report shows this many ranges per shard; JSON has them all.
const RANGES_SHOWN: usize = 8;

#[derive(Serialize)]
struct DamagedFile {
    shard: usize,
    file: String,
    /// Half-open.
    ranges: Vec<[u64; 2]>,
}

#[derive(Serialize)]
pub(super) struct Verdict {
    status: &'static str,
    damaged: Vec<usize>,
    missing: Vec<usize>,
    damage: Vec<DamagedFile>,
    undecodable: Vec<[u64; 2]>,
    unique: bool,
    certainty: String,
    kept: Vec<String>,
    unreadable: Vec<DamagedFile>,
    refusal: Option<&'static str>,
    /// Each is a list for `--bad`.
    rivals: Vec<Vec<usize>>,
    ignored: Vec<String>,
    #[serde(skip)]
    missing_files: Vec<String>,
}

fn refusal_name(refusal: &Refusal) -> &'static str {
    match refusal {
        Refusal::Ambiguous => "ambiguous",
        Refusal::OnlyFill => "only_fill",
        Refusal::DropsBytes { .. } => "drops_bytes",
        Refusal::Checksum { .. } => "checksum",
        Refusal::NotAMember { .. } => "not_a_member",
        _ => "other",
    }
}

impl Verdict {
    pub(super) fn new(
        set: &ShardFiles,
        findings: &Findings,
        if_damaged: &'static str,
        kept: &[PathBuf],
    ) -> Self {
        let files: Vec<String> = set.paths().map(|path| path.display().to_string()).collect();
        let pairs =
            |ranges: &[Range<u64>]| ranges.iter().map(|range| [range.start, range.end]).collect();
        let in_file = |damage: &Damage| DamagedFile {
            shard: damage.shard,
            file: files[damage.shard].clone(),
            ranges: pairs(&damage.ranges),
        };
        let names =
            |paths: &[PathBuf]| paths.iter().map(|path| path.display().to_string()).collect();
        Self {
            status: match findings {
                _ if findings.is_clean() => "clean",
                _ if findings.is_repairable() => if_damaged,
                _ => "failed",
            },
            damaged: findings.damaged.iter().map(|damage| damage.shard).collect(),
            missing: findings.missing.clone(),
            damage: findings.damaged.iter().map(in_file).collect(),
            undecodable: pairs(&findings.undecodable),
            unique: findings.certainty == Certainty::Unique,
            certainty: findings.certainty.to_string(),
            kept: names(kept),
            unreadable: findings.unreadable.iter().map(in_file).collect(),
            refusal: findings.refusal.as_ref().map(refusal_name),
            rivals: findings.rivals.clone(),
            ignored: names(set.ignored()),
            missing_files: findings.missing.iter().map(|&shard| files[shard].clone()).collect(),
        }
    }

    pub(super) fn text(&self) -> String {
        let bytes = |ranges: &[[u64; 2]]| {
            let shown = join(
                ranges.iter().take(RANGES_SHOWN).map(|[start, end]| format!("{start}..{end}")),
                ", ",
            );
            match ranges.len().saturating_sub(RANGES_SHOWN) {
                0 => shown,
                more => format!("{shown} and {more} more"),
            }
        };
        let line = |state: &str, DamagedFile { shard, file, ranges }: &DamagedFile| {
            format!("shard {shard} {state}: {file}, bytes {}", bytes(ranges))
        };
        let damaged = self.damage.iter().map(|file| line("damaged", file));
        let unreadable = self.unreadable.iter().map(|file| line("unreadable", file));
        let missing = self
            .missing
            .iter()
            .zip(&self.missing_files)
            .map(|(shard, file)| format!("shard {shard} missing: {file}"));
        let kept = self.kept.iter().map(|path| format!("old file kept: {path}"));
        let summary = match self.status {
            "failed" => format!("failed: bytes {} cannot be decoded", bytes(&self.undecodable)),
            status => format!("{status}: the answer is {}", self.certainty),
        };
        join(damaged.chain(unreadable).chain(missing).chain(kept).chain([summary]), "\n")
    }

    pub(super) fn print(&self, global: Global) -> Result<()> {
        if global.json {
            print_json(self)
        } else {
            print_verdict(|out| writeln!(out, "{}", self.text()))
        }
    }
}
