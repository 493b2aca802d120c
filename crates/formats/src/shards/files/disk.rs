//! Small questions and chores on the file system.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::time::SystemTime;

/// Enough about a file to notice that it was written or replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    len: u64,
    pub(super) modified: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

impl Stamp {
    pub(super) fn of(metadata: &Metadata) -> Self {
        Self {
            len: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(metadata),
        }
    }

    /// `None` if there is no file.
    pub(super) fn at(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().as_ref().map(Self::of)
    }
}

/// Whether the disk itself failed, as opposed to a name or a permission.
pub(super) fn is_disk_fault(error: &io::Error) -> bool {
    const EIO: i32 = 5;
    cfg!(unix) && error.raw_os_error() == Some(EIO)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes the names in a folder last, where the system has a way to.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    const EBADF: i32 = 9;
    // Only Unix lets a folder be opened, and only Unix needs it.
    let synced = if cfg!(unix) { File::open(folder).and_then(|f| f.sync_all()) } else { Ok(()) };
    let is_not_offered = |error: &io::Error| {
        let kinds = [ErrorKind::InvalidInput, ErrorKind::Unsupported, ErrorKind::PermissionDenied];
        kinds.contains(&error.kind()) || error.raw_os_error() == Some(EBADF)
    };
    synced.or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

/// Creates a folder and its parents so that they survive a crash. Returns whether it is new.
pub(super) fn create_folder(folder: &Path) -> io::Result<bool> {
    let lacks = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    let new: Vec<&Path> = folder.ancestors().take_while(lacks).collect();
    fs::create_dir_all(folder)?;
    new.iter().try_for_each(|new| sync_folder(folder_of(new)))?;
    Ok(!new.is_empty())
}

pub(super) fn have_same_content(first: &Path, second: &Path) -> io::Result<bool> {
    let (first, mut second) = (File::open(first)?, File::open(second)?);
    if first.metadata()?.len() != second.metadata()?.len() {
        return Ok(false);
    }
    let (mut first, mut other) = (BufReader::with_capacity(1 << 16, first), Vec::new());
    loop {
        let bytes = first.fill_buf()?;
        other.resize(bytes.len(), 0);
        second.read_exact(&mut other)?;
        if bytes.is_empty() || bytes != other {
            return Ok(bytes.is_empty());
        }
        first.consume(other.len());
    }
}
