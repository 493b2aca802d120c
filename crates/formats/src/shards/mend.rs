//! The pass that corrects a set block by block, checks every row, and notes what it changed.

use std::ops::Range;

use super::checks::Checks;
use super::findings::Ranges;
use super::local::Local;
use super::plan::{Plan, Strategy};
use super::source::{Source, blocks};
use super::{Damage, Findings, ShardCode, ShardError};
use crate::Certainty;

/// The rows beyond each end of a block that help to decode it.
pub(super) const CONTEXT: usize = 256;

/// Corrected rows of every shard.
pub(super) struct Block<'a> {
    pub(super) offset: u64,
    pub(super) shards: &'a [&'a [u8]],
    /// For each shard, whether these rows differ from what was read.
    pub(super) changed: &'a [bool],
}

/// Receives the blocks in order, until a row turns out to be undecodable.
pub(super) type Sink<'a> = dyn FnMut(Block<'_>) -> Result<(), ShardError> + 'a;

pub(super) struct Mended {
    pub(super) findings: Findings,
    /// Whether local decoding met a row that cannot be decoded alone.
    pub(super) met_hard_row: bool,
}

/// Copies of the shards that are being corrected, made on first use.
pub(super) struct Patches {
    copies: Vec<Vec<u8>>,
    in_use: Vec<bool>,
    len: usize,
    /// The last shards that were rebuilt, and the checks for them.
    solved: Option<(Vec<usize>, Checks)>,
}

impl Patches {
    fn new(shards: usize) -> Self {
        Self { copies: vec![Vec::new(); shards], in_use: vec![false; shards], len: 0, solved: None }
    }

    fn reset(&mut self, len: usize) {
        self.in_use.fill(false);
        self.len = len;
    }

    pub(super) fn current<'a>(&'a self, received: &[&'a [u8]], shard: usize) -> &'a [u8] {
        if self.in_use[shard] { &self.copies[shard] } else { received[shard] }
    }

    pub(super) fn edit(&mut self, received: &[&[u8]], shard: usize) -> &mut [u8] {
        let copy = &mut self.copies[shard];
        if !std::mem::replace(&mut self.in_use[shard], true) {
            copy.clear();
            copy.extend_from_slice(received[shard]);
            copy.resize(self.len, 0);
        }
        copy
    }

    /// Recomputes the `bad` shards from others. The remaining checks recompute good shards, so a
    /// row that does not fit shows as a change in one of those.
    pub(super) fn rebuild(
        &mut self,
        code: &ShardCode,
        received: &[&[u8]],
        rows: Range<usize>,
        bad: &[usize],
    ) {
        if bad.is_empty() {
            return;
        }
        let solved = self.solved.take().filter(|(known, _)| known == bad);
        let (bad, checks) =
            solved.unwrap_or_else(|| (bad.to_vec(), Checks::solving_for(&code.row, bad)));
        for &target in &checks.targets {
            if rows.len() == self.len {
                self.copies[target].resize(self.len, 0);
                self.in_use[target] = true;
            }
            self.edit(received, target);
        }
        let mut copies: Vec<_> = self.copies.iter_mut().map(Some).collect();
        let outputs = checks.targets.iter().filter_map(|&target| copies[target].take());
        let mut outputs: Vec<&mut [u8]> = outputs.map(|copy| &mut copy[rows.clone()]).collect();
        checks.compute(code.field(), received, rows, &mut outputs);
        self.solved = Some((bad, checks));
    }
}

/// The part of `rows` that lies in `window`, counted from `origin`.
fn within(rows: &Range<u64>, window: &Range<u64>, origin: u64) -> Range<usize> {
    let clamp = |row: u64| (row.clamp(window.start, window.end) - origin) as usize;
    clamp(rows.start)..clamp(rows.end)
}

pub(super) fn mend(
    code: &ShardCode,
    source: &mut dyn Source,
    plan: &Plan,
    sink: &mut Sink<'_>,
) -> Result<Mended, ShardError> {
    let (total, parity) = (code.total_shards(), code.parity_shards());
    let (mut damage, mut lost) = (vec![Ranges::default(); total], Vec::new());
    let (mut patches, mut local) = (Patches::new(total), Local::new(code));
    let context = if matches!(plan.strategy, Strategy::Local { .. }) { CONTEXT as u64 } else { 0 };
    let mut is_whole = plan.zones.iter().all(|zone| zone.erased.len() <= parity);
    let mut undecodable = Ranges::default();

    for block in blocks(0..plan.shard_len) {
        let window = block.start.saturating_sub(context)..plan.shard_len.min(block.end + context);
        let (origin, core) = (window.start, within(&block, &window, window.start));
        let received = source.read(window.clone())?;
        patches.reset((window.end - origin) as usize);
        for (index, zone) in plan.zones.iter().enumerate() {
            let rows = within(&zone.rows, &block, origin);
            match &plan.strategy {
                _ if rows.is_empty() => {}
                _ if zone.erased.len() > parity => lost.push(rows),
                Strategy::Uniform { rebuilt, .. } => {
                    patches.rebuild(code, &received, rows, &rebuilt[index])
                }
                Strategy::Local { .. } => {
                    let visible = within(&zone.rows, &window, origin);
                    local.mend(&received, &mut patches, &zone.erased, visible, rows, &mut lost);
                }
            }
        }
        for rows in lost.drain(..) {
            is_whole = false;
            undecodable.push(origin + rows.start as u64..origin + rows.end as u64);
        }

        let clip = |shard: &[u8]| core.start.min(shard.len())..core.end.min(shard.len());
        let shards: Vec<&[u8]> = (0..total)
            .map(|shard| patches.current(&received, shard))
            .map(|all| &all[clip(all)])
            .collect();
        let mut changed = vec![false; total];
        for shard in (0..total).filter(|&shard| patches.in_use[shard]) {
            let as_read = &received[shard][clip(received[shard])];
            let differs = damage[shard].push_differences(block.start, as_read, shards[shard]);
            changed[shard] = differs || as_read.len() < core.len();
            if let Strategy::Uniform { rebuilt, .. } = &plan.strategy
                && differs
                && !rebuilt.iter().any(|zone| zone.contains(&shard))
            {
                return Err(ShardError::Changed { shard });
            }
        }
        if is_whole {
            sink(Block { offset: block.start, shards: &shards, changed: &changed })?;
        }
    }
    let met_hard_row = local.met_hard_row;
    Ok(Mended {
        findings: conclude(code, plan, damage, undecodable, local.certainty),
        met_hard_row,
    })
}

fn conclude(
    code: &ShardCode,
    plan: &Plan,
    damage: Vec<Ranges>,
    undecodable: Ranges,
    local: Certainty,
) -> Findings {
    let (parity, shard_len) = (code.parity_shards(), plan.shard_len);
    let mut findings = Findings {
        undecodable: undecodable.into_vec(),
        certainty: local,
        ..Findings::clean(shard_len)
    };
    let mut wrong = Vec::new();
    for (shard, (mut ranges, length)) in damage.into_iter().zip(&plan.lengths).enumerate() {
        let Some(length) = *length else {
            findings.missing.push(shard);
            continue;
        };
        wrong.extend(ranges.end().map(|end| (shard, end)));
        if length != shard_len {
            ranges.push(length.min(shard_len)..length.max(shard_len));
        }
        let ranges = ranges.into_vec();
        findings.damaged.extend((!ranges.is_empty()).then_some(Damage { shard, ranges }));
    }

    match &plan.strategy {
        Strategy::Uniform { certainty, .. } => findings.certainty = *certainty,
        Strategy::Local { rival: Some(rival) }
            if wrong.iter().any(|(shard, _)| !rival.contains(shard)) =>
        {
            findings.certainty = Certainty::Probable;
        }
        Strategy::Local { .. } => {}
    }
    for zone in plan.zones.iter().filter(|zone| zone.erased.len() >= parity) {
        findings.certainty = Certainty::Unverified;
        // Damage that runs up to rows without any check surely goes on into them.
        let runs_in = |&(shard, end): &(usize, u64)| {
            !zone.erased.contains(&shard) && end + 2 >= zone.rows.start
        };
        if (zone.erased.len() > parity || wrong.iter().any(runs_in)) && findings.is_repairable() {
            findings.undecodable.push(zone.rows.clone());
        }
    }
    // Cutting off a surplus is a correction too. If many shards have one, the others were cut short.
    let surplus = plan.lengths.iter().flatten().filter(|&&length| length > shard_len);
    if surplus.clone().count() >= parity.max(1) {
        findings.undecodable.push(shard_len..surplus.copied().max().unwrap_or(shard_len));
    }
    if !findings.is_repairable() {
        findings.certainty = Certainty::Unverified;
    }
    findings
}
