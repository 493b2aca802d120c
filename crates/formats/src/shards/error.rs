use std::io;
use std::path::{Path, PathBuf};

use super::{Findings, Layout};

const CAUSES: &str = ". Either too many shards are damaged there, or the set is another code: ISA-L's gf_gen_rs_matrix, klauspost's PAR1, Jerasure, XOR and Leopard modes, and galois_16 are not supported";

/// Why a shard set could not be processed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ShardError {
    /// The set would be empty or past the limit.
    #[error(
        "{data} data and {parity} parity shards make no set: it needs one data shard or more, and at most 256 in all"
    )]
    Shape {
        /// The data shards.
        data: usize,
        /// The parity shards.
        parity: usize,
    },
    /// A list has the wrong number of entries.
    #[error("{found} {what} were given, but the code has {expected}")]
    Count {
        /// What it lists, in words for people.
        what: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// The shards differ in length.
    #[error("shard {shard} has {found} bytes, but the first has {expected}")]
    UnequalLengths {
        /// The shard's number.
        shard: usize,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// The original cannot be that long.
    #[error("the length {length} is more than the {capacity} bytes that the data shards hold")]
    Length {
        /// The length given, in bytes.
        length: u64,
        /// The bytes of the data shards.
        capacity: u64,
    },
    /// Some bytes are damaged beyond repair, or the answer is [refused](Findings::refusal). Nothing
    /// was changed.
    #[error("{0}{causes}", causes = if .0.refusal.is_none() { CAUSES } else { "" })]
    Undecodable(Box<Findings>),
    /// A shard read differently in two passes.
    #[error("shard {shard} changed while it was being read")]
    Changed {
        /// The shard's number.
        shard: usize,
    },
    /// A shard's reader or writer failed.
    #[error("cannot {action} shard {shard}")]
    Stream {
        /// What was tried, in words for people.
        action: &'static str,
        /// The shard's number.
        shard: usize,
        /// The cause.
        source: io::Error,
    },
    /// The original's reader or writer failed.
    #[error("cannot {action} the original data")]
    Original {
        /// What was tried, in words for people.
        action: &'static str,
        /// The cause.
        source: io::Error,
    },
    /// An operation on a file failed.
    #[error("cannot {action} {path}")]
    File {
        /// What was tried, in words for people.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// No shard was found.
    #[error("none of the shard files exists")]
    NoFiles,
    /// Two paths lead to one file.
    #[error("{first} and {second} are the same file, given twice")]
    Repeated {
        /// The earlier path.
        first: PathBuf,
        /// The later path.
        second: PathBuf,
    },
    /// The files belong to different sets.
    #[error("{first} and {second} seem to be shards of two different sets")]
    TwoSets {
        /// A file of one set.
        first: PathBuf,
        /// A file of the other.
        second: PathBuf,
    },
    /// The number in a file's name lies outside the set.
    #[error(
        "{path} has the number {number}, but the {total} shards of the set count from {first_index}"
    )]
    Number {
        /// The file.
        path: PathBuf,
        /// That number.
        number: u64,
        /// The shards of the set.
        total: usize,
        /// The number in the first shard's name.
        first_index: usize,
    },
    /// The files do not tell the set's shape.
    #[error("the numbers of data and parity shards must be given: {reason}")]
    UnknownShape {
        /// Why not, in words for people.
        reason: &'static str,
    },
    /// The zfec headers cannot be reconciled.
    #[error("the zfec headers disagree, and no version has a majority")]
    Headers,
    /// The files fit these settings better than those given.
    #[error(
        "the shards look like a {data}+{parity} set in the {layout} layout, numbered from {first_index}"
    )]
    OtherSettings {
        /// The layout that fits.
        layout: Layout,
        /// The data shards.
        data: usize,
        /// The parity shards.
        parity: usize,
        /// The number in the first shard's name.
        first_index: usize,
    },
    /// A shard's number lies outside the set.
    #[error("there is no shard {shard}: the {total} shards of the set count from 0")]
    NoSuchShard {
        /// The number given.
        shard: usize,
        /// The shards of the set.
        total: usize,
    },
    /// A list of shards has one twice.
    #[error("shard {shard} is listed twice")]
    RepeatedShard {
        /// The shard's number.
        shard: usize,
    },
    /// More shards are to be rebuilt than the code can.
    #[error("{missing} shards are missing, but {parity} parity shards rebuild only as many")]
    TooManyMissing {
        /// The shards to rebuild.
        missing: usize,
        /// The parity shards.
        parity: usize,
    },
    /// The names of the files do not say which shard each is, and no shard is spare to test a guess.
    #[error(
        "{first} and {second} are named differently, so their numbers may not count the same way, and no spare shard can check that"
    )]
    Numbering {
        /// A file with one pattern of name.
        first: PathBuf,
        /// A file with another.
        second: PathBuf,
    },
    /// A list of checksums cannot be used.
    #[error("cannot use the checksums in {path}: {reason}")]
    Checksums {
        /// The list.
        path: PathBuf,
        /// Why not, in words for people.
        reason: String,
    },
}

impl ShardError {
    pub(super) fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::File { action, path: path.to_owned(), source }
    }
}
