//! Files, standard streams and progress bars.

mod instructions;
mod output;

use std::fmt::{Display, Write as _};
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;
use serde::Serialize;

pub(crate) use instructions::instructions;
pub(crate) use output::{Output, write_file};

/// The path, unless it stands for a standard stream.
pub(crate) fn named(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| *path != Path::new("-"))
}

/// A file or standard input.
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) reader: Box<dyn Read>,
    pub(crate) len: Option<u64>,
    /// Set for a regular file, which an output must not overwrite.
    handle: Option<Handle>,
}

impl Input {
    pub(crate) fn open(path: &Option<PathBuf>) -> Result<Self> {
        let (name, reader, handle): (String, Box<dyn Read>, _) = match named(path) {
            None => ("standard input".to_owned(), Box::new(io::stdin().lock()), Handle::stdin()),
            Some(path) => {
                let file =
                    File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
                let handle = file.try_clone().and_then(Handle::from_file);
                (path.display().to_string(), Box::new(file), handle)
            }
        };
        let metadata = handle.as_ref().ok().and_then(|handle| handle.as_file().metadata().ok());
        let len = metadata.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Ok(Self { name, reader, len, handle: handle.ok().filter(|_| len.is_some()) })
    }

    /// Opens a file or standard output for the results of reading this input.
    pub(crate) fn output(&self, path: &Option<PathBuf>) -> Result<Output> {
        let is_input =
            |path: &Path| self.handle.is_some() && Handle::from_path(path).ok() == self.handle;
        Ok(Output::open(path, is_input)?.live(self.len.is_none()))
    }
}

/// Writes a result to standard output.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).context("cannot write to standard output")
}

/// Writes a command's last output. A closed pipe is no error here, so that the exit code still
/// tells the verdict.
pub(crate) fn print_verdict(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match print(write) {
        Err(error) if error.downcast_ref().is_some_and(closed_pipe) => Ok(()),
        printed => printed,
    }
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<()> {
    print_verdict(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// JSON beside data: it goes to standard error when the data takes standard output.
pub(crate) fn report_json(value: &impl Serialize, data_output: &Option<PathBuf>) -> Result<()> {
    if named(data_output).is_some() {
        return print_json(value);
    }
    tell(serde_json::to_string(value)?);
    Ok(())
}

/// Writes a message to standard error. If that is closed, there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// A bar that counts bytes. It is drawn only on a terminal.
pub(crate) fn byte_bar(len: Option<u64>) -> ProgressBar {
    let (bar, template) = match len {
        Some(len) => (ProgressBar::new(len), "{msg} {wide_bar} {bytes}/{total_bytes}, {eta} left"),
        None => (ProgressBar::no_length(), "{msg} {bytes} at {bytes_per_sec}"),
    };
    styled(bar, template)
}

/// A bar whose length and position its user sets. It is drawn only on a terminal.
pub(crate) fn share_bar() -> ProgressBar {
    styled(ProgressBar::new(1), "{prefix} {wide_bar} {msg}")
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are fixed and valid");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// "1 frame" or "3 frames".
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// The items, with `separator` between them.
pub(crate) fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        text.push_str(if index == 0 { "" } else { separator });
        // Writing to a string cannot fail.
        let _ = write!(text, "{item}");
    }
    text
}
