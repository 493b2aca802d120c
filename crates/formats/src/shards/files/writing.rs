//! Writes the files of a set, and nothing that is not its own.

use std::cell::LazyCell;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::attributes::{Model, has_holes, share_folder};
use super::disk::{Stamp, create_folder, folder_of, have_same_content};
use super::members::Claim;
use super::replace::{self, Keep, Staged};
use super::{Progress, Repair, ShardFiles};
use crate::shards::streams::write_shards;
use crate::shards::{Findings, Refusal, ShardError};

/// Where repaired shards go.
#[derive(Clone, Copy)]
pub(super) enum Destination<'a> {
    /// The bad ones replace their files.
    InPlace,
    /// All of them go into this folder.
    Folder(&'a Path),
}

pub(super) fn refuse_to_write(path: &Path, reason: &str) -> ShardError {
    ShardError::file("write", path)(io::Error::new(ErrorKind::AlreadyExists, reason))
}

impl ShardFiles {
    /// The files that are there and surely belong to the set.
    fn members(&self) -> impl Iterator<Item = &Path> {
        let members =
            self.slots.iter().filter(|slot| slot.is_present && slot.claim != Claim::Length);
        members.map(|slot| slot.path.as_path())
    }

    /// Starts the new content of a shard. In a sparse set, its pages of zeros become holes.
    pub(super) fn stage(
        &self,
        shard: usize,
        path: &Path,
        is_sparse: bool,
    ) -> Result<Staged, ShardError> {
        let own = &self.slots[shard];
        let model = match own.is_present {
            true => Some(Model::Itself(&own.path)),
            false => self.members().next().map(Model::Neighbour),
        };
        let mut staged = Staged::new(path, model)?;
        staged.leaves_holes = is_sparse;
        let header = self.header.map(|header| header.bytes(shard)).unwrap_or_default();
        staged.write_all(&header).map_err(ShardError::file("write", path))?;
        Ok(staged)
    }

    pub(super) fn write_repaired(
        &self,
        destination: Destination<'_>,
        keep: Keep,
        on_progress: &mut dyn FnMut(Progress),
    ) -> Result<Repair, ShardError> {
        let mut open = self.open_files()?;
        let stamps = open.stamps.clone();
        let also = self.code.all_shards().filter(|shard| {
            matches!(destination, Destination::Folder(_)) || self.slots[shard].bad_header
        });
        // The damage may have filled a file's holes, but hardly those of all shards.
        let is_sparse = LazyCell::new(|| self.members().any(has_holes));
        let mut stage = |shard| match destination {
            Destination::InPlace => self.stage_in_place(shard, stamps[shard], *is_sparse),
            Destination::Folder(folder) => {
                self.stage(shard, &self.path_in(folder, shard)?, *is_sparse)
            }
        };
        let mut staged = Vec::new();
        let findings = self.read(&mut open, on_progress, &mut |source, decision| {
            let (findings, written) = write_shards(&self.code, source, decision, also, &mut stage)?;
            staged = written;
            Ok(findings)
        })?;
        // Windows replaces no file that is open.
        drop(open);

        let findings = match destination {
            Destination::InPlace => self.refuse_to_replace_strangers(findings)?,
            Destination::Folder(_) => self.refuse_another_set(&staged).map(|()| findings)?,
        };
        let staged: Vec<Staged> = staged.into_iter().map(|(_, file)| file).collect();
        let was_read = |(_, stamp): &(&Path, Option<Stamp>)| stamp.is_some() && !staged.is_empty();
        let read: Vec<_> = self.paths().zip(stamps).filter(was_read).collect();
        Ok(Repair { findings, kept: replace::commit(&staged, keep, &read)? })
    }

    fn stage_in_place(
        &self,
        shard: usize,
        stamp: Option<Stamp>,
        is_sparse: bool,
    ) -> Result<Staged, ShardError> {
        let slot = &self.slots[shard];
        if !slot.is_present && slot.path.exists() {
            return Err(refuse_to_write(
                &slot.path,
                "it exists, but was not given as part of the set",
            ));
        }
        let folder = folder_of(&slot.path);
        if create_folder(folder).map_err(ShardError::file("create", folder))?
            && let Some(neighbour) = self.slots.iter().find(|slot| slot.is_present)
        {
            share_folder(folder_of(&neighbour.path), folder);
        }
        let mut staged = self.stage(shard, &slot.path, is_sparse)?;
        staged.expected = stamp;
        Ok(staged)
    }

    fn path_in(&self, folder: &Path, shard: usize) -> Result<PathBuf, ShardError> {
        let name = self.slots[shard].path.file_name();
        let path = folder.join(name.unwrap_or_default());
        if self.paths().filter(|other| other.file_name() == name).count() > 1 {
            return Err(refuse_to_write(&path, "several shards have that name"));
        }
        create_folder(folder).map_err(ShardError::file("create", folder))?;
        Ok(path)
    }

    fn refuse_to_replace_strangers(&self, mut findings: Findings) -> Result<Findings, ShardError> {
        let is_stranger = |shard: usize| {
            let slot = &self.slots[shard];
            let len = slot.path.metadata().map_or(0, |metadata| metadata.len());
            match slot.claim {
                _ if !slot.is_present || self.hints.bad.contains(&shard) => false,
                Claim::Member => false,
                Claim::Position => {
                    len != findings.shard_len && 2 * findings.wrong_bytes(shard, len) > len
                }
                Claim::Length | Claim::Stray => true,
            }
        };
        let strangers = findings.bad_shards().filter(is_stranger);
        if !strangers.is_empty() {
            let named = self.hints.bad.iter().copied().collect();
            findings.rivals = vec![(strangers | named).to_vec()];
            let refusal = Refusal::NotAMember { shards: strangers.to_vec() };
            findings.refuse(refusal, 0..findings.shard_len);
        }
        findings.repairable()
    }

    /// A file in the way must be a copy of its shard, damaged or repaired. If K are repaired ones,
    /// the folder holds this set, whatever happened to the others.
    fn refuse_another_set(&self, staged: &[(usize, Staged)]) -> Result<(), ShardError> {
        let (mut right, mut foreign) = (0, None);
        for (shard, file) in staged.iter().filter(|(_, file)| file.expected.is_some()) {
            let equals = |other: &Path| have_same_content(&file.target, other).unwrap_or(false);
            let is_own = |own: &Path| same_file::is_same_file(&file.target, own).unwrap_or(false);
            let own = &self.slots[*shard];
            if equals(&file.temporary) {
                right += 1;
            } else if own.claim == Claim::Length || !(is_own(&own.path) || equals(&own.path)) {
                foreign.get_or_insert((&file.target, own.claim));
            }
        }
        match foreign {
            Some((path, claim)) if right < self.code.data_shards() || claim == Claim::Length => {
                Err(refuse_to_write(path, "it exists, and does not belong to this set"))
            }
            _ => Ok(()),
        }
    }
}
