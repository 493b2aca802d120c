//! Shard sets as files.

mod attributes;
mod checksums;
mod disk;
mod members;
mod names;
mod numbering;
mod reading;
mod replace;
mod writing;
mod zfec;

use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::streams::{self, Striping};
use super::{Findings, Hints, Layout, ShardCode, ShardError};
use crate::Instructions;
use members::Claim;
pub use replace::Keep;
use writing::{Destination, refuse_to_write};
use zfec::Header;

/// What is known about a set of files before they are read.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct SetOptions {
    layout: Layout,
    shape: Option<(usize, usize)>,
    first_index: usize,
    instructions: Instructions,
}

impl SetOptions {
    /// A set in this layout, numbered from 0.
    pub fn new(layout: Layout) -> Self {
        Self { layout, shape: None, first_index: 0, instructions: Instructions::best() }
    }

    /// The numbers of data and parity shards. Only zfec's share files store them.
    pub fn shards(self, data: usize, parity: usize) -> Self {
        Self { shape: Some((data, parity)), ..self }
    }

    /// The number in the name of the first shard.
    pub fn first_index(self, first_index: usize) -> Self {
        Self { first_index, ..self }
    }

    /// Whether to do without vector instructions.
    pub fn portable(self, portable: bool) -> Self {
        self.instructions(if portable { Instructions::Portable } else { Instructions::best() })
    }

    /// The vector instructions to use, as far as the processor has them.
    pub fn instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    fn code(self, data: usize, parity: usize) -> Result<ShardCode, ShardError> {
        ShardCode::limited_to(self.instructions, self.layout, data, parity)
    }
}

/// How far a pass over a set has come. An operation may take several passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes of the set that this pass has done.
    pub done: u64,
    /// The bytes of the set.
    pub total: u64,
}

/// What a repair did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// What was wrong.
    pub findings: Findings,
    /// Where the replaced files are now.
    pub kept: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
struct Slot {
    path: PathBuf,
    is_present: bool,
    bad_header: bool,
    claim: Claim,
    /// Whether the path of an absent shard had to be guessed.
    is_guess: bool,
}

impl Slot {
    fn new(path: PathBuf) -> Self {
        Self { path, is_present: true, bad_header: false, claim: Claim::Member, is_guess: false }
    }
}

/// The files of one shard set. Byte ranges in its findings are offsets in those files.
///
/// ```
/// use std::{fs, io::Cursor};
/// use weftcode_formats::shards::{Keep, Layout, SetOptions, ShardFiles};
///
/// # let temporary = tempfile::tempdir()?;
/// # let folder = temporary.path();
/// let options = SetOptions::new(Layout::Cauchy).shards(4, 2);
/// let original = Cursor::new(b"bytes that are worth six files");
/// let created = ShardFiles::create(options, original, folder, "notes", |_progress| {})?;
/// let paths: Vec<_> = created.paths().collect();
/// fs::write(paths[2], b"8 bytes!")?;
///
/// let set = ShardFiles::open(&paths, options)?;
/// let repair = set.repair(Keep::Nothing, |_progress| {})?;
/// assert_eq!(repair.findings.damaged[0].shard, 2);
/// assert!(set.verify(|_progress| {})?.is_clean());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShardFiles {
    code: ShardCode,
    slots: Vec<Slot>,
    header: Option<Header>,
    /// Set if the files were numbered by their names.
    first_index: Option<usize>,
    ignored: Vec<PathBuf>,
    hints: Hints,
}

impl ShardFiles {
    /// Encodes `input` into new files in `folder`, which is created if need be. They are called
    /// `NAME.0`, `NAME.1` and so on; in the zfec layout they are the share files of its command.
    ///
    /// # Errors
    /// If the options give no valid shape, one of the files exists, or reading or writing fails.
    pub fn create(
        options: SetOptions,
        mut input: impl Read + Seek,
        folder: &Path,
        name: &str,
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Self, ShardError> {
        let (data, parity) =
            options.shape.ok_or(ShardError::UnknownShape { reason: "a new set has none yet" })?;
        let code = options.code(data, parity)?;
        let length = input
            .seek(SeekFrom::End(0))
            .map_err(|source| ShardError::Original { action: "read", source })?;
        let (total, shard_len) = (data + parity, length.div_ceil(data as u64));
        let pad = (shard_len * data as u64 - length) as usize;
        let header = (options.layout == Layout::Zfec).then_some(Header { total, data, pad });
        let slot = |shard: usize| {
            Slot::new(folder.join(match header {
                Some(_) => names::zfec_name(name, shard, total),
                None => format!("{name}.{}", shard + options.first_index),
            }))
        };
        let set = Self {
            slots: (0..total).map(slot).collect(),
            code,
            header,
            first_index: header.is_none().then_some(options.first_index),
            ignored: Vec::new(),
            hints: Hints::new(),
        };

        if let Some(path) = set.paths().find(|path| path.exists()) {
            return Err(refuse_to_write(path, "it exists already"));
        }
        disk::create_folder(folder).map_err(ShardError::file("create", folder))?;
        let mut staged = (0..total)
            .map(|shard| set.stage(shard, &set.slots[shard].path, false))
            .collect::<Result<Vec<_>, _>>()?;
        let mut on_rows = |rows: u64| {
            on_progress(Progress { done: rows * total as u64, total: shard_len * total as u64 })
        };
        streams::split(&set.code, input, length, set.striping(), &mut staged, &mut on_rows)
            .map_err(|error| set.name_file(error))?;
        replace::commit(&staged, Keep::Replaced, &[])?;
        Ok(set)
    }

    /// Decides which file is which shard: by zfec's header, else by the names if they end in
    /// distinct numbers, else by the order given. A file that is not given or does not exist is a
    /// missing shard. One that does not belong with the others is [ignored](Self::ignored).
    ///
    /// # Errors
    /// If a file cannot be opened, the files do not fit the options, or their numbering is in doubt.
    pub fn open(paths: &[impl AsRef<Path>], options: SetOptions) -> Result<Self, ShardError> {
        numbering::open(&paths.iter().map(AsRef::as_ref).collect::<Vec<_>>(), options)
    }

    /// Treats these shards as erased, whatever their files hold. They count from 0, as in
    /// [`Findings`].
    ///
    /// # Errors
    /// If the set has no such shard.
    pub fn with_bad(self, shards: impl IntoIterator<Item = usize>) -> Result<Self, ShardError> {
        let hints = self.hints.bad(shards);
        hints.check(&self.code)?;
        Ok(Self { hints, ..self })
    }

    /// Uses a list of checksums as `sha256sum` writes it; see [`Hints::checksum`]. The list may name
    /// other files too, and may have been made in another folder.
    ///
    /// # Errors
    /// If the list cannot be read, has a line of another form, or names none of the shards.
    pub fn with_checksums(mut self, list: &Path) -> Result<Self, ShardError> {
        let sums = checksums::read(list, &self.paths().collect::<Vec<_>>())?;
        for (shard, sum) in sums.into_iter().enumerate() {
            if let Some(sum) = sum {
                self.hints = self.hints.checksum(shard, sum);
            }
        }
        Ok(self)
    }

    /// The set's code.
    pub fn code(&self) -> &ShardCode {
        &self.code
    }

    /// The file of each shard. A missing one has the path that the pattern of the others gives it.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.slots.iter().map(|slot| slot.path.as_path())
    }

    /// The missing shards whose paths are guesses, since those of the others follow no one pattern.
    pub fn guessed(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&shard| self.slots[shard].is_guess)
    }

    /// The paths that were given but are no part of the set. They are never written.
    pub fn ignored(&self) -> &[PathBuf] {
        &self.ignored
    }

    /// Finds the damage, and changes nothing. A read error erases the 4096 bytes around it.
    ///
    /// # Errors
    /// If a file cannot be opened, changes meanwhile or seems to be of another set, or if other
    /// settings fit better. Damage beyond repair is a finding, not an error.
    pub fn verify(&self, mut on_progress: impl FnMut(Progress)) -> Result<Findings, ShardError> {
        self.read(&mut self.open_files()?, &mut on_progress, &mut |source, decision| {
            decision.findings(&self.code, source)
        })
    }

    /// Replaces the damaged files and creates the missing ones. Owner, permissions, extended
    /// attributes and holes are kept. If the process is killed or the disk fills, each file is its
    /// old or its repaired self, and a second run finishes the job.
    ///
    /// # Errors
    /// As for [`Self::verify`], if writing fails, and [`ShardError::Undecodable`] if no answer fits
    /// or it is refused. No file is changed then.
    pub fn repair(
        &self,
        keep: Keep,
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Repair, ShardError> {
        self.write_repaired(Destination::InPlace, keep, &mut on_progress)
    }

    /// Writes the whole good set into `folder`, under the same names.
    ///
    /// # Errors
    /// As for [`Self::repair`], and if files of another set have those names there.
    pub fn repair_into(
        &self,
        folder: &Path,
        keep: Keep,
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Repair, ShardError> {
        self.write_repaired(Destination::Folder(folder), keep, &mut on_progress)
    }

    /// Writes the corrected original. Only zfec's share files store its length; without that or
    /// `length`, it ends with the padding.
    ///
    /// # Errors
    /// As for [`Self::repair`], and if `length` is more than the data shards hold. A set that is
    /// undecodable gets nothing written.
    pub fn join(
        &self,
        length: Option<u64>,
        mut output: impl Write,
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Findings, ShardError> {
        let mut open = self.open_files()?;
        let findings = self.read(&mut open, &mut on_progress, &mut |source, decision| {
            let capacity = decision.plan.survey.shard_len * self.code.data_shards() as u64;
            let stored = self.header.map(|header| capacity.saturating_sub(header.pad as u64));
            let length = length.or(stored);
            streams::join(&self.code, source, decision, self.striping(), length, &mut output)
        })?;
        self.check_not_written(&open)?;
        Ok(findings)
    }

    fn striping(&self) -> Striping {
        if self.header.is_some() { Striping::Zfec } else { Striping::Contiguous }
    }

    fn header_len(&self) -> u64 {
        self.header.map_or(0, |header| header.len() as u64)
    }
}
