//! The first pass over a set, which reduces its rows to a few *witnesses*.
//!
//! The syndromes of the witnesses span those of all rows. So whatever set of bad shards explains
//! the witnesses explains every row.

use std::ops::Range;

use super::checks::{Checks, row_at};
use super::set::ShardSet;
use super::source::{Source, blocks};
use super::{ShardCode, ShardError};

/// A row that fails a check which all rows before it had passed.
#[derive(Clone)]
pub(super) struct Witness {
    pub(super) offset: u64,
    pub(super) bytes: Vec<u8>,
}

/// The witnesses among rows that share their erasures.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) erased: ShardSet,
    pub(super) witnesses: Vec<Witness>,
    /// The checks that all rows so far have passed.
    pub(super) passed: Checks,
}

impl Span {
    pub(super) fn new(code: &ShardCode, erased: ShardSet) -> Self {
        Self { erased, witnesses: Vec::new(), passed: code.checks_without(erased) }
    }

    /// The rank of the errors in these rows.
    pub(super) fn rank(&self) -> usize {
        self.witnesses.len()
    }

    /// Whether the errors leave no check, so that no one set of shards can be shown to be bad.
    pub(super) fn is_full(&self) -> bool {
        self.rank() > 0 && self.passed.targets.is_empty()
    }

    /// Adds `rows` of shards that start at the offset `origin`.
    pub(super) fn absorb(
        &mut self,
        code: &ShardCode,
        shards: &[&[u8]],
        mut rows: Range<usize>,
        origin: u64,
    ) {
        while let Some(first) = self.passed.first_violation(code.field(), shards, rows.clone()) {
            // Damage is usually dense, so the next rows are tried one by one.
            rows.start = first;
            for row in rows.by_ref() {
                let bytes = row_at(shards, row);
                if !self.passed.admit(code.field(), &bytes) {
                    break;
                }
                self.witnesses.push(Witness { offset: origin + row as u64, bytes });
            }
        }
    }
}

pub(super) struct Survey {
    pub(super) shard_len: u64,
    pub(super) distrusted: ShardSet,
    /// One for each set of erasures that some row has.
    pub(super) spans: Vec<Span>,
    /// For each shard that holds one byte throughout, that byte.
    pub(super) fills: Vec<Option<u8>>,
}

impl Survey {
    pub(super) fn take(
        code: &ShardCode,
        source: &mut dyn Source,
        shard_len: u64,
        distrusted: ShardSet,
    ) -> Result<Self, ShardError> {
        let fills = vec![None; code.total_shards()];
        Self { shard_len, distrusted, spans: Vec::new(), fills }.read(code, source, None)
    }

    /// The survey that the set would give with two shards exchanged.
    pub(super) fn with_swap(
        &self,
        code: &ShardCode,
        source: &mut dyn Source,
        pair: [usize; 2],
    ) -> Result<Self, ShardError> {
        Self { spans: Vec::new(), fills: self.fills.clone(), ..*self }.read(
            code,
            source,
            Some(pair),
        )
    }

    fn read(
        mut self,
        code: &ShardCode,
        source: &mut dyn Source,
        swapped: Option<[usize; 2]>,
    ) -> Result<Self, ShardError> {
        for block in blocks(0..self.shard_len) {
            let mut window = source.read(block.clone())?;
            if let Some([a, b]) = swapped {
                window.shards.swap(a, b);
                for (shard, _) in &mut window.unreadable {
                    if [a, b].contains(shard) {
                        *shard = a + b - *shard;
                    }
                }
            }
            for (fill, bytes) in self.fills.iter_mut().zip(&window.shards) {
                let byte = if block.start == 0 { bytes.first().copied() } else { *fill };
                *fill = byte.filter(|&byte| is_filled_with(bytes, byte));
            }
            for zone in window.zones(self.distrusted) {
                let known = self.spans.iter().position(|span| span.erased == zone.erased);
                let index = known.unwrap_or_else(|| {
                    self.spans.push(Span::new(code, zone.erased));
                    self.spans.len() - 1
                });
                self.spans[index].absorb(code, &window.shards, zone.rows, block.start);
            }
            if self.is_full() && self.fills.iter().all(Option::is_none) {
                break;
            }
        }
        Ok(self)
    }

    /// The spans in which some check failed.
    pub(super) fn dirty(&self) -> impl Iterator<Item = &Span> + Clone {
        self.spans.iter().filter(|span| span.rank() > 0)
    }

    /// Whether no one set of bad shards can explain everything. The spans may then be incomplete.
    pub(super) fn is_full(&self) -> bool {
        self.spans.iter().any(Span::is_full)
    }

    /// Whether the rows that lack just these shards were all read, and passed their checks.
    pub(super) fn is_clean_without(&self, erased: ShardSet) -> bool {
        self.spans.iter().any(|span| span.erased == erased && span.rank() == 0)
    }

    /// Whether every row that failed a check can be rebuilt without these shards.
    pub(super) fn can_spare(&self, code: &ShardCode, shards: ShardSet) -> bool {
        self.dirty().all(|span| (span.erased | shards).len() <= code.parity_shards())
    }

    /// The shards that some row lacks.
    pub(super) fn incomplete(&self) -> ShardSet {
        self.spans.iter().fold(ShardSet::EMPTY, |all, span| all | span.erased)
    }

    /// The shards that hold nothing but `byte`.
    pub(super) fn filled_with(&self, byte: u8) -> ShardSet {
        (0..self.fills.len()).filter(|&shard| self.fills[shard] == Some(byte)).collect()
    }
}

pub(super) fn is_filled_with(bytes: &[u8], byte: u8) -> bool {
    // Comparing the slice with itself, shifted, takes the library's vector code.
    bytes.split_first().is_none_or(|(&first, rest)| first == byte && *rest == bytes[..rest.len()])
}
