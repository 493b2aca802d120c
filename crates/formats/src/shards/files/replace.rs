//! Replaces files so that, whenever the process stops, each is either whole and old or whole and new.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::{Handle, is_same_file};

use crate::shards::ShardError;

/// The hidden folder, beside each replaced file, that keeps it.
const KEPT_FOLDER: &str = ".weftcode-replaced";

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
    target: PathBuf,
    temporary: PathBuf,
    file: File,
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    // Only Unix lets a folder be opened, and only Unix needs it.
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}

fn copy_access(file: &File, like: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; others may still manage the group.
        let _ = fchown(file, Some(like.uid()), Some(like.gid()))
            .or_else(|_| fchown(file, None, Some(like.gid())));
    }
    file.set_permissions(like.permissions())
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

impl Staged {
    /// Starts a replacement of `path`, with the permissions of `like` if that exists.
    pub(super) fn new(path: &Path, like: Option<&Path>) -> Result<Self, ShardError> {
        // Through a link, the file behind it is replaced and the link stays.
        let linked = || fs::read_link(path).ok().map(|target| folder(path).join(target));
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
        let staged = Self { target, temporary, file };
        if let Some(metadata) = like.and_then(|like| fs::metadata(like).ok()) {
            copy_access(&staged.file, &metadata)
                .map_err(ShardError::file("keep the permissions of", path))?;
        }
        Ok(staged)
    }

    fn is_still_ours(&self) -> bool {
        let ours = self.file.try_clone().and_then(Handle::from_file);
        matches!((ours, Handle::from_path(&self.temporary)), (Ok(ours), Ok(there)) if ours == there)
    }

    /// Gives the old file a second name, so that it never ceases to exist.
    fn keep_old(&self) -> io::Result<PathBuf> {
        let kept_folder = folder(&self.target).join(KEPT_FOLDER);
        fs::create_dir_all(&kept_folder)?;
        let mut kept = kept_folder.join(self.target.file_name().unwrap_or_default());
        let first = kept.clone().into_os_string();
        let mut version = 0;
        while kept.exists() && !is_same_file(&kept, &self.target)? {
            version += 1;
            kept = [first.clone(), format!(".~{version}~").into()]
                .into_iter()
                .collect::<OsString>()
                .into();
        }
        if !kept.exists() && fs::hard_link(&self.target, &kept).is_err() {
            let copied = fs::copy(&self.target, &kept).and_then(|_| File::open(&kept)?.sync_all());
            copied.inspect_err(|_| drop(fs::remove_file(&kept)))?;
        }
        sync_folder(&kept_folder)?;
        sync_folder(folder(&self.target)).map(|()| kept)
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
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
/// disk space comes before the first rename.
pub(super) fn commit(staged: Vec<Staged>, keep: Keep) -> Result<Vec<PathBuf>, ShardError> {
    for file in &staged {
        file.file.sync_all().map_err(ShardError::file("write", &file.target))?;
    }
    let replaced = staged.iter().filter(|file| keep == Keep::Replaced && file.target.exists());
    let kept = replaced
        .map(|file| file.keep_old().map_err(ShardError::file("keep a copy of", &file.target)));
    let kept = kept.collect::<Result<_, _>>()?;
    for file in &staged {
        let renamed = match file.is_still_ours() {
            true => fs::rename(&file.temporary, &file.target),
            false => Err(io::Error::other("another program replaced the new file")),
        };
        renamed
            .and_then(|()| sync_folder(folder(&file.target)))
            .map_err(ShardError::file("replace", &file.target))?;
    }
    Ok(kept)
}
