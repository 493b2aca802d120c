//! What a pass over a set reports.

use std::fmt;
use std::ops::Range;

use super::ShardError;
use super::set::ShardSet;
use crate::Certainty;

/// The wrong bytes of one shard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// The shard's number.
    pub shard: usize,
    /// Ascending ranges that cover every wrong, lacking or surplus byte. Ranges that are close
    /// together are joined, so some bytes within them may be right.
    pub ranges: Vec<Range<u64>>,
}

/// Why an answer that fits the checks is not acted on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// No explanation is far enough ahead, as when two versions of the set fit.
    Ambiguous,
    /// The answer is one constant byte, and would overwrite the only shards that hold anything else.
    OnlyFill,
    /// The answer is shorter than some shards, which may be the only whole ones.
    #[non_exhaustive]
    DropsBytes {
        /// The longer shards.
        shards: Vec<usize>,
    },
    /// The answer contradicts the checksums.
    #[non_exhaustive]
    Checksum {
        /// The shards whose checksums it would not have.
        shards: Vec<usize>,
    },
    /// The answer would overwrite a file that neither its name nor its header makes a shard.
    #[non_exhaustive]
    NotAMember {
        /// The shards that such files stand for.
        shards: Vec<usize>,
    },
}

/// What is wrong with a shard set.
///
/// ```
/// use weftcode_formats::shards::{Layout, Refusal, ShardCode};
///
/// let code = ShardCode::new(Layout::Backblaze, 4, 3)?;
/// let old = code.split(b"balance: 100 coins; owner: nobody at all");
/// let new = code.split(b"BALANCE: 100 coins; owner: nobody at all");
///
/// // Two parity shards missed the update. Or did the other two shards that it changed?
/// let shards: Vec<_> = new[..5].iter().chain(&old[5..]).map(Some).collect();
/// let findings = code.locate(&shards)?;
/// assert_eq!(findings.refusal, Some(Refusal::Ambiguous));
/// assert!(findings.rivals.contains(&vec![5, 6]) && findings.rivals.contains(&vec![0, 4]));
/// # Ok::<(), weftcode_formats::shards::ShardError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The shards that are present but wrong, ascending.
    pub damaged: Vec<Damage>,
    /// The shards that are absent, ascending.
    pub missing: Vec<usize>,
    /// The ranges that gave read errors. They are among the `damaged` ones too.
    pub unreadable: Vec<Damage>,
    /// Where the set cannot be decoded, or its answer is refused. If there is any such range,
    /// `damaged` is incomplete, and the later ranges may include bytes that could be decoded.
    pub undecodable: Vec<Range<u64>>,
    /// Set if an answer fits the checks, but is not acted on.
    pub refusal: Option<Refusal>,
    /// The explanations that fit but were not acted on. Each is the list of shards that selects it
    /// when given to [`Hints::bad`](super::Hints::bad).
    pub rivals: Vec<Vec<usize>>,
    /// Unique if checksums confirm the answer, or if it has no rival and no offset has more wrong
    /// bytes than half its spare shards. Unverified if some offset has no spare shard.
    pub certainty: Certainty,
    /// The length of a whole shard.
    pub shard_len: u64,
}

impl Findings {
    pub(super) fn clean(shard_len: u64) -> Self {
        Self {
            damaged: Vec::new(),
            missing: Vec::new(),
            unreadable: Vec::new(),
            undecodable: Vec::new(),
            refusal: None,
            rivals: Vec::new(),
            certainty: Certainty::Unique,
            shard_len,
        }
    }

    /// Whether every shard is present and right.
    pub fn is_clean(&self) -> bool {
        self.damaged.is_empty() && self.missing.is_empty() && self.is_repairable()
    }

    /// Whether every byte could be decoded, and the answer is not refused.
    pub fn is_repairable(&self) -> bool {
        self.undecodable.is_empty()
    }

    /// The damaged and the missing shards.
    pub(super) fn bad_shards(&self) -> ShardSet {
        self.damaged.iter().map(|damage| damage.shard).chain(self.missing.iter().copied()).collect()
    }

    /// About how many of the first `len` bytes of a shard are wrong.
    pub(super) fn wrong_bytes(&self, shard: usize, len: u64) -> u64 {
        let damage = self.damaged.iter().filter(|damage| damage.shard == shard);
        let ranges = damage.flat_map(|damage| &damage.ranges);
        ranges.map(|range| range.end.min(len) - range.start.min(len)).sum()
    }

    /// From the first to the last wrong byte of these shards.
    pub(super) fn rows_wrong_in(&self, shards: ShardSet) -> Option<Range<u64>> {
        let damaged = self.damaged.iter().filter(|damage| shards.contains(damage.shard));
        let ranges = damaged.flat_map(|damage| &damage.ranges).cloned();
        ranges.reduce(|all, range| all.start.min(range.start)..all.end.max(range.end))
    }

    /// Withdraws the answer, and with it the claim that any shard in particular is wrong.
    pub(super) fn refuse(&mut self, refusal: Refusal, rows: Range<u64>) {
        self.damaged.clone_from(&self.unreadable);
        self.undecodable = vec![rows];
        self.refusal = Some(refusal);
        self.certainty = Certainty::Unverified;
    }

    pub(super) fn repairable(self) -> Result<Self, ShardError> {
        if self.is_repairable() { Ok(self) } else { Err(ShardError::Undecodable(Box::new(self))) }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ambiguous => {
                write!(f, "the shards can be explained in more than one way, and none is far ahead")
            }
            Self::OnlyFill => write!(
                f,
                "the nearest valid set holds only one constant byte, and would overwrite the shards that hold more"
            ),
            Self::DropsBytes { shards } => write!(
                f,
                "only the shards {shards:?} hold them, and the others may have been cut short"
            ),
            Self::Checksum { shards } => write!(
                f,
                "the shards {shards:?} would not match their checksums; the list may be of another version, or the settings wrong"
            ),
            Self::NotAMember { shards } => write!(
                f,
                "the files given as the shards {shards:?} would be overwritten, but no name or header makes them part of the set"
            ),
        }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        if self.is_repairable() {
            let (damaged, missing) = (self.damaged.len(), self.missing.len());
            return write!(
                f,
                "{damaged} damaged and {missing} missing shards; the answer is {}",
                self.certainty
            );
        }
        write!(f, "cannot decode bytes")?;
        for (index, range) in self.undecodable.iter().take(SHOWN).enumerate() {
            write!(f, "{} {range:?}", if index == 0 { "" } else { "," })?;
        }
        if self.undecodable.len() > SHOWN {
            write!(f, " and {} more ranges", self.undecodable.len() - SHOWN)?;
        }
        if !self.missing.is_empty() {
            write!(f, ", with {} of the shards missing", self.missing.len())?;
        }
        if !self.unreadable.is_empty() {
            write!(f, ", with read errors in {} of the shards", self.unreadable.len())?;
        }
        self.refusal.as_ref().map_or(Ok(()), |refusal| write!(f, ": {refusal}"))
    }
}
