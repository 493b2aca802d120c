//! Replaces files so that, whenever the process stops, each is either whole and old or whole and new.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::{Handle, is_same_file};

use super::attributes::{Model, share_folder};
use super::disk::{Stamp, create_folder, folder_of, sync_folder};
use crate::shards::ShardError;
use crate::shards::survey::is_filled_with;

/// The hidden folder, beside each replaced file, that keeps it.
const KEPT_FOLDER: &str = ".weftcode-replaced";

/// The size of the holes that file systems can leave.
const PAGE: u64 = 4096;

/// What happens to the files that a repair replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// Each goes into the hidden folder `.weftcode-replaced` beside it.
    Replaced,
    /// They are deleted.
    Nothing,
}

/// The new content of a file, written under a hidden name beside it.
pub(super) struct Staged {
    pub(super) target: PathBuf,
    pub(super) temporary: PathBuf,
    /// What the target must still be when it is replaced.
    pub(super) expected: Option<Stamp>,
    /// Whether pages of zeros are skipped instead of written.
    pub(super) leaves_holes: bool,
    file: File,
    len: u64,
}

/// Creates and locks `path`. A file left there by a killed run has no lock, and is removed.
fn create_locked(path: &Path) -> io::Result<File> {
    let is_locked = |file: &File| matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock));
    let busy = || io::Error::new(ErrorKind::ResourceBusy, "another repair is writing it");
    if fs::symlink_metadata(path).is_ok() {
        if path.is_file() && is_locked(&File::open(path)?) {
            return Err(busy());
        }
        fs::remove_file(path)?;
    }
    let file = File::create_new(path)?;
    if is_locked(&file) { Err(busy()) } else { Ok(file) }
}

/// An error unless `path` still is as `expected`.
pub(super) fn check_unchanged(path: &Path, expected: Option<Stamp>) -> Result<(), ShardError> {
    if Stamp::at(path) == expected {
        return Ok(());
    }
    let cause = io::Error::other("another program changed it meanwhile; run the command again");
    Err(ShardError::file("rely on", path)(cause))
}

impl Staged {
    /// Starts a replacement of `path`.
    pub(super) fn new(path: &Path, model: Option<Model<'_>>) -> Result<Self, ShardError> {
        // Through a link, the file behind it is replaced and the link stays.
        let linked = || fs::read_link(path).ok().map(|target| folder_of(path).join(target));
        let target = fs::canonicalize(path)
            .ok()
            .filter(|_| path.is_symlink())
            .or_else(linked)
            .unwrap_or(path.to_owned());
        let mut name = OsString::from(".");
        name.extend([target.file_name().unwrap_or_default(), ".weftcode-new".as_ref()]);
        let temporary = target.with_file_name(name);
        if fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(ShardError::file("replace", path)(io::Error::other(
                "it is not a regular file",
            )));
        }
        let file = create_locked(&temporary).map_err(ShardError::file("write beside", path))?;
        let expected = Stamp::at(&target);
        let staged = Self { target, temporary, expected, leaves_holes: false, file, len: 0 };
        if let Some(model) = model {
            model
                .copy_to(&staged.file)
                .map_err(ShardError::file("keep the attributes of", path))?;
        }
        Ok(staged)
    }

    fn is_still_ours(&self) -> bool {
        let ours = self.file.try_clone().and_then(Handle::from_file);
        matches!((ours, Handle::from_path(&self.temporary)), (Ok(ours), Ok(there)) if ours == there)
    }

    /// Gives the old file a second name, so that it never ceases to exist.
    fn keep_old(&self) -> io::Result<PathBuf> {
        let folder = folder_of(&self.target);
        let kept_folder = folder.join(KEPT_FOLDER);
        if create_folder(&kept_folder)? {
            share_folder(folder, &kept_folder);
        }
        let first = kept_folder.join(self.target.file_name().unwrap_or_default());
        let (mut kept, mut version) = (first.clone(), 0);
        while kept.exists() && !is_same_file(&kept, &self.target)? {
            version += 1;
            kept = first.clone();
            kept.as_mut_os_string().push(format!(".~{version}~"));
        }
        if !kept.exists() && fs::hard_link(&self.target, &kept).is_err() {
            self.copy_old(&kept).inspect_err(|_| drop(fs::remove_file(&kept)))?;
        }
        sync_folder(&kept_folder).map(|()| kept)
    }

    /// The copy is synced through the handle that wrote it: Windows syncs no other.
    fn copy_old(&self, kept: &Path) -> io::Result<()> {
        let mut copy = File::create_new(kept)?;
        Model::Itself(&self.target).copy_to(&copy)?;
        io::copy(&mut File::open(&self.target)?, &mut copy)?;
        copy.sync_all()
    }

    fn put_in_place(&self) -> Result<(), ShardError> {
        check_unchanged(&self.target, self.expected)?;
        let renamed = match self.is_still_ours() {
            true => fs::rename(&self.temporary, &self.target),
            false => Err(io::Error::other("another program replaced the new file")),
        };
        let synced = renamed.and_then(|()| sync_folder(folder_of(&self.target)));
        synced.map_err(ShardError::file("replace", &self.target))
    }
}

/// How many of `bytes`, which start at the offset `start`, lie in pages that are all zeros or in
/// pages that are not; and which of the two.
fn next_run(start: u64, bytes: &[u8]) -> (usize, bool) {
    let (first, rest) = bytes.split_at(bytes.len().min((PAGE - start % PAGE) as usize));
    let is_hole = is_filled_with(first, 0);
    let alike = rest.chunks(PAGE as usize).take_while(|page| is_filled_with(page, 0) == is_hole);
    (first.len() + alike.map(<[u8]>::len).sum::<usize>(), is_hole)
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let run = if self.leaves_holes { next_run(self.len, bytes) } else { (bytes.len(), false) };
        let written = match run {
            (len, true) => self.file.seek(SeekFrom::Start(self.len + len as u64)).map(|_| len)?,
            (len, false) => self.file.write(&bytes[..len])?,
        };
        self.len += written as u64;
        Ok(written)
    }

    /// Also gives the file its length, which a hole at the end does not.
    fn flush(&mut self) -> io::Result<()> {
        self.file.set_len(self.len)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if self.is_still_ours() {
            // If this fails, the next run removes the file.
            let _ = fs::remove_file(&self.temporary);
        }
    }
}

/// Puts the new files in place, and returns where the old ones were kept. Everything that needs
/// disk space comes before the first rename, and so does a last look at the files that were `read`.
pub(super) fn commit(
    staged: &[Staged],
    keep: Keep,
    read: &[(&Path, Option<Stamp>)],
) -> Result<Vec<PathBuf>, ShardError> {
    let check_read = || read.iter().try_for_each(|&(path, stamp)| check_unchanged(path, stamp));
    for file in staged {
        file.file.sync_all().map_err(ShardError::file("write", &file.target))?;
    }
    check_read()?;
    let replaced = staged.iter().filter(|file| keep == Keep::Replaced && file.expected.is_some());
    let kept = replaced
        .map(|file| file.keep_old().map_err(ShardError::file("keep a copy of", &file.target)));
    let kept = kept.collect::<Result<_, _>>()?;
    check_read()?;
    staged.iter().try_for_each(Staged::put_in_place)?;
    Ok(kept)
}
