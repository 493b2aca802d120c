//! Word and message files, as text or JSON.

mod cell;
pub(crate) mod encoding;
mod json;
mod received;
mod rows;
mod size;
mod source;
mod table;
mod text;
mod title;
mod tokens;

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use weftcode_dynamic::Word;

use crate::streams::{Input, join};
use size::{MOST_BYTES, MOST_ROWS, MOST_SYMBOLS};
pub(crate) use table::Table;

/// What a command expects of a file. It settles the spellings that have two readings.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// Whether it holds a word, or else messages.
    pub(crate) is_received: bool,
    /// The symbols of the first row; `None` if each message is one integer.
    pub(crate) row_len: Option<usize>,
    /// Whether the flags fix the number of rows.
    pub(crate) are_rows_known: bool,
}

impl Layout {
    pub(crate) fn word(length: usize, are_rows_known: bool) -> Self {
        Self { is_received: true, row_len: Some(length), are_rows_known }
    }

    pub(crate) fn messages(dimension: Option<usize>, are_rows_known: bool) -> Self {
        Self { is_received: false, row_len: dimension, are_rows_known }
    }

    /// The keys under which a JSON object may have the rows.
    fn json_keys(self) -> [&'static str; 2] {
        if self.is_received { ["received", "codeword"] } else { ["message", "messages"] }
    }
}

/// One row of a file. `None` is an erasure.
struct Row<T> {
    /// The line on which it starts, counted from 1.
    line: usize,
    cells: Vec<Option<T>>,
}

/// What a reader found.
struct Content<T> {
    rows: Vec<Row<T>>,
    symbols: usize,
    /// The keys of a JSON object that list erasures, with the text of their values.
    extras: BTreeMap<String, String>,
    /// What was skipped or may be mistaken.
    notes: Vec<String>,
}

impl<T> Default for Content<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), symbols: 0, extras: BTreeMap::new(), notes: Vec::new() }
    }
}

impl<T> Content<T> {
    fn admit_row(&self) -> Result<(), String> {
        match self.rows.len() < MOST_ROWS {
            true => Ok(()),
            false => Err(format!("the file has more than the limit of {MOST_ROWS} rows")),
        }
    }

    /// Counts one more symbol against the limits.
    fn admit(&mut self, layout: Layout) -> Result<(), String> {
        self.symbols += 1;
        let most = if layout.row_len.is_some() { MOST_SYMBOLS } else { MOST_ROWS };
        match self.symbols <= most {
            true => self.admit_row(),
            false => Err(format!("the file has more than the limit of {most} symbols")),
        }
    }
}

/// The name and the text of a file or of standard input.
pub(crate) fn read_text(path: &Option<PathBuf>) -> Result<(String, String)> {
    let Input { name, reader, len, .. } = Input::open(path)?;
    let check = |len: u64| {
        ensure!(len <= MOST_BYTES, "{name} is larger than the limit of {} MiB", MOST_BYTES >> 20);
        Ok(())
    };
    check(len.unwrap_or(0))?;
    let mut bytes = Vec::new();
    reader
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)
        .with_context(|| format!("cannot read {name}"))?;
    check(bytes.len() as u64)?;
    let content = encoding::decode(bytes).with_context(|| name.clone())?;
    Ok((name, content))
}

pub(crate) fn write_rows(out: &mut dyn Write, word: &Word<u128>) -> io::Result<()> {
    word.iter_rows().try_for_each(|row| writeln!(out, "{}", join(row, " ")))
}
