//! Outputs that leave an existing file alone until there is a result to put in its place.

use std::fs::{self, File};
use std::io::{self, StdoutLock, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tempfile::TempPath;

use super::named;

/// Standard output or a file. Dropped without [`Output::finish`], it changes no existing file.
pub(crate) enum Output {
    Standard(StdoutLock<'static>),
    File(FileOutput),
}

impl Output {
    /// Opens a file or standard output, unless `is_input` says that the file is being read.
    pub(crate) fn open(path: &Option<PathBuf>, is_input: impl Fn(&Path) -> bool) -> Result<Self> {
        let Some(path) = named(path) else { return Ok(Self::Standard(io::stdout().lock())) };
        if path.is_file() && is_input(path) {
            bail!("the output {} is the input; writing it would destroy the data", path.display());
        }
        Ok(Self::File(FileOutput::new(path)))
    }

    /// Shows each flushed part in the file at once, for an input that may never end.
    pub(super) fn live(self, is_live: bool) -> Self {
        match self {
            Self::File(file) => Self::File(FileOutput { is_live, ..file }),
            standard => standard,
        }
    }

    /// Puts the result in place. An empty one replaces a file only if the command `succeeded`.
    pub(crate) fn finish(self, succeeded: bool) -> Result<()> {
        match self {
            Self::Standard(mut out) => out.flush().context("cannot write to standard output"),
            Self::File(file) if file.opened.is_none() && !succeeded => Ok(()),
            Self::File(mut file) => {
                file.put_in_place().with_context(|| format!("cannot write {}", file.path.display()))
            }
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard(out) => out.write(bytes),
            Self::File(_) if bytes.is_empty() => Ok(0),
            Self::File(file) => {
                let written = file.open().and_then(|opened| opened.file.write(bytes));
                written.map_err(|error| file.named(error))
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Standard(out) => out.flush(),
            Self::File(file) if file.is_live && file.has_hidden_bytes() => {
                file.rename().map_err(|error| file.named(error))
            }
            Self::File(_) => Ok(()),
        }
    }
}

/// A file that is opened when the first byte arrives.
pub(crate) struct FileOutput {
    path: PathBuf,
    is_live: bool,
    opened: Option<Opened>,
}

struct Opened {
    file: File,
    /// The hidden name that the file still has, and the one that it is to get.
    pending: Option<(TempPath, PathBuf)>,
}

impl FileOutput {
    fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), is_live: false, opened: None }
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.path.display()))
    }

    fn has_hidden_bytes(&self) -> bool {
        let hidden = self.opened.as_ref().filter(|opened| opened.pending.is_some());
        hidden.is_some_and(|opened| opened.file.metadata().is_ok_and(|file| file.len() > 0))
    }

    fn open(&mut self) -> io::Result<&mut Opened> {
        let opened = match self.opened.take() {
            Some(opened) => opened,
            None if is_replaceable(&self.path) => open_beside(&self.path)?,
            None => Opened { file: File::create(&self.path)?, pending: None },
        };
        Ok(self.opened.insert(opened))
    }

    fn rename(&mut self) -> io::Result<()> {
        let opened = self.open()?;
        let Some((hidden, target)) = opened.pending.take() else { return Ok(()) };
        opened.file.sync_all()?;
        hidden.persist(&target)?;
        sync_folder_of(&target);
        Ok(())
    }

    fn put_in_place(&mut self) -> io::Result<()> {
        self.rename()?;
        let file = &self.open()?.file;
        if file.metadata()?.is_file() {
            file.sync_all()?;
            sync_folder_of(&self.path);
        }
        Ok(())
    }
}

/// Whether the path names a regular file, and not a stream such as /dev/stdout that leads to one.
fn is_replaceable(path: &Path) -> bool {
    let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    path.is_file() && !streams.iter().any(|stream| path.starts_with(stream))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Not every system can sync a folder, and the file itself is safe by then.
fn sync_folder_of(path: &Path) {
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

/// Made like any new file, so that it gets the usual permissions and not a temporary's.
fn hidden_file_beside(target: PathBuf) -> io::Result<Opened> {
    let (file, hidden) = tempfile::Builder::new()
        .prefix(".weftcode-")
        .make_in(folder_of(&target), |path| File::create_new(path))?
        .into_parts();
    Ok(Opened { file, pending: Some((hidden, target)) })
}

/// Starts the replacement of an existing file. A link to it stays a link.
fn open_beside(path: &Path) -> io::Result<Opened> {
    // A rename would get round the file's write protection.
    let old = File::options().write(true).open(path)?.metadata()?;
    let opened = match hidden_file_beside(fs::canonicalize(path)?) {
        // Where only the file is writable, it can only be written in place.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            return Ok(Opened { file: File::create(path)?, pending: None });
        }
        opened => opened?,
    };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away.
        let _ = fchown(&opened.file, Some(old.uid()), Some(old.gid()));
    }
    opened.file.set_permissions(old.permissions())?;
    Ok(opened)
}

/// Creates or replaces a file in one step, so that a kill never leaves half of it.
pub(crate) fn write_file(path: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        let mut output = FileOutput::new(path);
        if fs::symlink_metadata(path).is_err() {
            output.opened = Some(hidden_file_beside(path.to_owned())?);
        }
        output.open()?.file.write_all(content)?;
        output.put_in_place()
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
