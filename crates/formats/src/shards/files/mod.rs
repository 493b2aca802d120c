//! Shard sets as files.

mod names;
mod numbering;
mod replace;
mod zfec;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::decision::Decision;
use super::explain::settings::Excerpt;
use super::facts::usual_length;
use super::set::ShardSet;
use super::source::{Readers, Source};
use super::streams::{self, Striping};
use super::{Damage, Findings, Hints, Layout, ShardCode, ShardError};
pub use replace::Keep;
use replace::Staged;
use zfec::Header;

/// What is known about a set of files before they are read.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct SetOptions {
    layout: Layout,
    shape: Option<(usize, usize)>,
    first_index: usize,
    portable: bool,
}

impl SetOptions {
    /// A set in this layout, numbered from 0.
    pub fn new(layout: Layout) -> Self {
        Self { layout, shape: None, first_index: 0, portable: false }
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
        Self { portable, ..self }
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
}

/// The files of one shard set. Byte ranges in its findings are offsets in those files.
#[derive(Clone, Debug)]
pub struct ShardFiles {
    code: ShardCode,
    slots: Vec<Slot>,
    header: Option<Header>,
    /// Set if the files were numbered by their names.
    first_index: Option<usize>,
}

fn refuse_existing(path: &Path, reason: &str) -> Result<(), ShardError> {
    match path.exists() {
        true => {
            Err(ShardError::file("write", path)(io::Error::new(ErrorKind::AlreadyExists, reason)))
        }
        false => Ok(()),
    }
}

impl ShardFiles {
    /// Encodes `input` into new files in `folder`, which is created if need be. They are called
    /// `NAME.0`, `NAME.1` and so on; in the zfec layout they are the share files of its command.
    /// No file is overwritten.
    pub fn create(
        options: SetOptions,
        mut input: impl Read + Seek,
        folder: &Path,
        name: &str,
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Self, ShardError> {
        let (data, parity) =
            options.shape.ok_or(ShardError::UnknownShape { reason: "a new set has none yet" })?;
        let code = ShardCode::new(options.layout, data, parity)?;
        let code = if options.portable { code.portable() } else { code };
        let length = input
            .seek(SeekFrom::End(0))
            .map_err(|source| ShardError::Original { action: "read", source })?;
        let (total, shard_len) = (data + parity, length.div_ceil(data as u64));
        let pad = (shard_len * data as u64 - length) as usize;
        let header = (options.layout == Layout::Zfec).then_some(Header { total, data, pad });
        let slot = |shard: usize| {
            let name = match header {
                Some(_) => names::zfec_name(name, shard, total),
                None => format!("{name}.{}", shard + options.first_index),
            };
            Slot { path: folder.join(name), is_present: true, bad_header: false }
        };
        let first_index = header.is_none().then_some(options.first_index);
        let set = Self { slots: (0..total).map(slot).collect(), code, header, first_index };

        set.paths().try_for_each(|path| refuse_existing(path, "it exists already"))?;
        fs::create_dir_all(folder).map_err(ShardError::file("create", folder))?;
        let mut staged = (0..total)
            .map(|shard| set.stage(shard, &set.slots[shard].path))
            .collect::<Result<Vec<_>, _>>()?;
        let mut on_rows = |rows: u64| {
            on_progress(Progress { done: rows * total as u64, total: shard_len * total as u64 })
        };
        streams::split(&set.code, input, length, set.striping(), &mut staged, &mut on_rows)
            .map_err(|error| set.name_file(error))?;
        replace::commit(staged, Keep::Replaced)?;
        Ok(set)
    }

    /// Decides which file is which shard: by zfec's header, else by the names if they end in
    /// distinct numbers, else by the order given. A file that is not given or does not exist is a
    /// missing shard.
    pub fn open(paths: &[impl AsRef<Path>], options: SetOptions) -> Result<Self, ShardError> {
        numbering::open(
            &paths.iter().map(|path| path.as_ref().to_owned()).collect::<Vec<_>>(),
            options,
        )
    }

    /// The set's code.
    pub fn code(&self) -> &ShardCode {
        &self.code
    }

    /// The file of each shard. A missing one has the name that its neighbours suggest.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.slots.iter().map(|slot| slot.path.as_path())
    }

    /// Finds the damage, and changes nothing.
    pub fn verify(&self, on_progress: impl FnMut(Progress)) -> Result<Findings, ShardError> {
        let located = self.read(on_progress, |source, decision| decision.findings(&self.code, source));
        match located {
            Err(ShardError::Undecodable(findings)) => Ok(*findings),
            located => located,
        }
    }

    /// Replaces the damaged files and creates the missing ones, or changes nothing if any part is
    /// undecodable. If the process is killed or the disk fills, each file is its old or its
    /// repaired self, and a second run finishes the job.
    pub fn repair(
        &self,
        keep: Keep,
        on_progress: impl FnMut(Progress),
    ) -> Result<Repair, ShardError> {
        let bad_headers = self.code.all_shards().filter(|shard| self.slots[shard].bad_header);
        self.write(keep, on_progress, bad_headers, |shard| {
            let slot = &self.slots[shard];
            if !slot.is_present {
                refuse_existing(&slot.path, "it exists, but was not given as part of the set")?;
            }
            Ok(slot.path.clone())
        })
    }

    /// Writes the whole good set into `folder`, under the same names.
    pub fn repair_into(
        &self,
        folder: &Path,
        keep: Keep,
        on_progress: impl FnMut(Progress),
    ) -> Result<Repair, ShardError> {
        self.write(keep, on_progress, self.code.all_shards(), |shard| {
            let name = self.slots[shard].path.file_name();
            let path = folder.join(name.unwrap_or_default());
            if self.paths().filter(|other| other.file_name() == name).count() > 1 {
                return Err(ShardError::file("write", &path)(io::Error::other(
                    "several shards have that name",
                )));
            }
            fs::create_dir_all(folder).map_err(ShardError::file("create", folder))?;
            Ok(path)
        })
    }

    /// Writes the corrected original, or nothing if any part is undecodable. Only zfec's share
    /// files store its length; without that or `length`, it ends with the padding.
    pub fn join(
        &self,
        length: Option<u64>,
        mut output: impl Write,
        on_progress: impl FnMut(Progress),
    ) -> Result<Findings, ShardError> {
        self.read(on_progress, |source, decision| {
            let capacity = decision.plan.survey.shard_len * self.code.data_shards() as u64;
            let stored = self.header.map(|header| capacity.saturating_sub(header.pad as u64));
            streams::join(&self.code, source, decision, self.striping(), length.or(stored), &mut output)
        })
    }

    fn striping(&self) -> Striping {
        if self.header.is_some() { Striping::Zfec } else { Striping::Contiguous }
    }

    fn header_len(&self) -> u64 {
        self.header.map_or(0, |header| header.len() as u64)
    }

    /// Starts the new content of a shard. A missing one takes the permissions of a neighbour.
    fn stage(&self, shard: usize, path: &Path) -> Result<Staged, ShardError> {
        let like = [&self.slots[shard]].into_iter().chain(&self.slots).find(|slot| slot.is_present);
        let mut staged = Staged::new(path, like.map(|slot| slot.path.as_path()))?;
        let header = self.header.map(|header| header.bytes(shard)).unwrap_or_default();
        staged.write_all(&header).map_err(ShardError::file("write", path))?;
        Ok(staged)
    }

    /// Writes each bad shard, and each of `also`, to the path that `target` gives for it.
    fn write(
        &self,
        keep: Keep,
        on_progress: impl FnMut(Progress),
        also: ShardSet,
        target: impl Fn(usize) -> Result<PathBuf, ShardError>,
    ) -> Result<Repair, ShardError> {
        let mut staged = Vec::new();
        let findings = self.read(on_progress, |source, decision| {
            let mut stage = |shard| self.stage(shard, &target(shard)?);
            let findings;
            (findings, staged) = streams::write_shards(&self.code, source, decision, also, &mut stage)?;
            Ok(findings)
        })?;
        let staged = staged.into_iter().map(|(_, file)| file).collect();
        Ok(Repair { findings, kept: replace::commit(staged, keep)? })
    }

    /// Decides about the open files, hands the decision to `act`, and restates its result in terms
    /// of files.
    fn read(
        &self,
        mut on_progress: impl FnMut(Progress),
        act: impl FnOnce(&mut dyn Source, &Decision) -> Result<Findings, ShardError>,
    ) -> Result<Findings, ShardError> {
        let open = |slot: &Slot| {
            slot.is_present
                .then(|| File::open(&slot.path).map_err(ShardError::file("open", &slot.path)))
        };
        let mut files =
            self.slots.iter().map(|slot| open(slot).transpose()).collect::<Result<Vec<_>, _>>()?;
        let mut hints = Hints::new();
        for (shard, file) in files.iter().enumerate() {
            let time = file.as_ref().and_then(|file| file.metadata().ok()?.modified().ok());
            hints.modified.extend(time.map(|time| (shard, time)));
        }
        let result = (|| {
            let readers = Readers::new(&mut files, self.header_len())?;
            let shards = self.slots.len() as u64;
            let shard_len = usual_length(readers.lengths().into_iter().flatten());
            let mut on_rows = |rows: u64| {
                on_progress(Progress { done: rows.min(shard_len) * shards, total: shard_len * shards })
            };
            let source = &mut readers.reporting_to(&mut on_rows);
            let decision = Decision::new(&self.code, &hints, source)?;
            if self.header.is_none() {
                let excerpt = Excerpt::take(source, decision.plan.facts.named)?;
                excerpt.refuse_better_settings(&self.code, self.first_index, decision.is_repairable())?;
            }
            act(source, &decision)
        })();
        match result {
            Ok(findings) => self.in_files(findings),
            Err(ShardError::Undecodable(findings)) => self.in_files(*findings)?.repairable(),
            Err(error) => Err(self.name_file(error)),
        }
    }

    fn name_file(&self, error: ShardError) -> ShardError {
        match error {
            ShardError::Stream { action, shard, source } => {
                ShardError::file(action, &self.slots[shard].path)(source)
            }
            other => other,
        }
    }

    /// Adds the headers to the findings. A file of another name that is wrong throughout is more
    /// likely another set's shard than a damaged one, and must not be overwritten.
    fn in_files(&self, mut findings: Findings) -> Result<Findings, ShardError> {
        let is_foreign = |shard: usize| {
            let damage = findings.damaged.iter().find(|damage| damage.shard == shard);
            let wrong: u64 = damage.map_or(0, |damage| {
                damage.ranges.iter().map(|range| range.end - range.start).sum()
            });
            self.slots[shard].is_present
                && (2 * wrong > findings.shard_len || !findings.is_repairable())
        };
        let paths: Vec<PathBuf> = self.paths().map(Path::to_owned).collect();
        let is_numbered = self.header.is_some() || self.first_index.is_some();
        if let Some((first, second)) =
            names::odd_one_out(&paths, is_foreign).filter(|_| is_numbered)
        {
            return Err(ShardError::TwoSets { first: first.to_owned(), second: second.to_owned() });
        }

        let header_len = self.header_len();
        let ranges = findings
            .damaged
            .iter_mut()
            .chain(&mut findings.unreadable)
            .flat_map(|damage| &mut damage.ranges)
            .chain(&mut findings.undecodable);
        ranges.for_each(|range| *range = range.start + header_len..range.end + header_len);
        findings.shard_len += header_len;
        for shard in (0..self.slots.len()).filter(|&shard| self.slots[shard].bad_header) {
            let index = findings
                .damaged
                .binary_search_by_key(&shard, |damage| damage.shard)
                .unwrap_or_else(|index| {
                    findings.damaged.insert(index, Damage { shard, ranges: Vec::new() });
                    index
                });
            match &mut findings.damaged[index].ranges[..] {
                [first, ..] if first.start == header_len => first.start = 0,
                _ => findings.damaged[index].ranges.insert(0, 0..header_len),
            }
        }
        Ok(findings)
    }
}
