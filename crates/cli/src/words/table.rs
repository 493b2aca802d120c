use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use weftcode::field::FiniteField;
use weftcode::{Erasures, Word};

use super::cell::ReadCell;
use super::source::Source;
use super::{Content, Layout, Row, check_size, json, read_text, text};
use crate::args::{element, number, polynomial};
use crate::streams::{count, tell};

/// The rows of a file, not yet checked against a code.
pub(crate) struct Table<T> {
    source: String,
    rows: Vec<Row<T>>,
    extras: BTreeMap<String, String>,
}

/// The generator in which SageMath would print the elements of this field: its default name, or
/// else one that the text raises to a power.
fn generator(text: &str, degree: u32) -> String {
    let powered = text.split_once(['[', '(']).and_then(|(_, inside)| inside.split_once('^'));
    let name = powered.and_then(|(before, _)| before.rsplit(|c: char| !c.is_alphanumeric()).next());
    let name = name.map(|name| name.trim_start_matches(|c: char| c.is_ascii_digit()));
    // A default name with another degree is the generator of another field.
    let is_default =
        |name: &str| name.strip_prefix('z').is_some_and(|degree| degree.parse::<u32>().is_ok());
    name.filter(|name| !name.is_empty() && !is_default(name))
        .map_or(format!("z{degree}"), str::to_owned)
}

impl<T: Clone> Table<T> {
    pub(crate) fn read(
        path: &Option<PathBuf>,
        layout: Layout,
        read_cell: impl ReadCell<T>,
    ) -> Result<Self> {
        let (name, text) = read_text(path)?;
        Self::parse(name, &text, layout, read_cell)
    }

    /// The same for field elements, as numbers or as polynomials in the generator.
    pub(crate) fn of_elements<F: FiniteField<Elem = T>>(
        field: &F,
        path: &Option<PathBuf>,
        layout: Layout,
    ) -> Result<Self> {
        let (name, text) = read_text(path)?;
        Self::parse_elements(field, name, &text, layout)
    }

    pub(crate) fn parse_elements<F: FiniteField<Elem = T>>(
        field: &F,
        name: String,
        text: &str,
        layout: Layout,
    ) -> Result<Self> {
        let generator = generator(text, field.degree());
        Self::parse(name, text, layout, |cell: &str| {
            let number = number::parse(cell).or_else(|cause| {
                if field.degree() == 1 || !cell.contains(&generator) {
                    return Err(cause);
                }
                let number = polynomial::parse(
                    cell,
                    &generator,
                    field.characteristic(),
                    field.degree() - 1,
                )?;
                u128::try_from(number).map_err(|_| cause)
            });
            element(field, number?)
        })
    }

    fn parse(
        name: String,
        text: &str,
        layout: Layout,
        read_cell: impl ReadCell<T>,
    ) -> Result<Self> {
        check_size(text).with_context(|| name.clone())?;
        let content = match json::is_json(text) {
            true => json::read(Source(text), layout, read_cell),
            false => text::read(Source(text), layout, read_cell),
        };
        let Content { rows, extras, notes, .. } = content.with_context(|| name.clone())?;
        notes.iter().for_each(|note| tell(format_args!("note: {name}: {note}")));
        ensure!(!rows.is_empty(), "{name} has no rows");
        Ok(Self { source: name, rows, extras })
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The text of a JSON key that lists erasures. One that nobody takes is an error.
    pub(crate) fn take_erasures(&mut self, key: &str) -> Option<String> {
        self.extras.remove(key)
    }

    fn check_lengths(&self, what: &str, lengths: impl Iterator<Item = usize>) -> Result<()> {
        for (index, (row, expected)) in self.rows.iter().zip(lengths).enumerate() {
            if row.cells.len() != expected {
                let (source, line, found) =
                    (&self.source, row.line, count(row.cells.len(), "symbol"));
                let advice =
                    if self.rows() == expected { "; is the matrix transposed?" } else { "" };
                bail!(
                    "{source}: line {line}: row {index} has {found}, but {what} is {expected}{advice}"
                );
            }
        }
        Ok(())
    }

    pub(crate) fn into_messages(
        self,
        dimensions: impl Iterator<Item = usize>,
    ) -> Result<Vec<Vec<T>>> {
        self.check_lengths("k", dimensions)?;
        let complete = |row: Row<T>| match row.cells.into_iter().collect() {
            Some(message) => Ok(message),
            None => bail!("{}: line {}: a message cannot have erasures", self.source, row.line),
        };
        self.rows.into_iter().map(complete).collect()
    }

    /// Messages that are one value each: one per line, or all on one line.
    pub(crate) fn into_single_messages(self) -> Result<Vec<T>> {
        let len = if self.rows() == 1 { self.rows[0].cells.len() } else { 1 };
        Ok(self.into_messages(std::iter::repeat(len))?.concat())
    }

    /// The word, with `filler` at its erasures.
    pub(crate) fn into_word(self, length: usize, filler: T) -> Result<(Word<T>, Erasures)> {
        if let Some(key) = self.extras.keys().next() {
            bail!(
                "{}: \"{key}\" means nothing for this code; write null for an erased symbol",
                self.source
            );
        }
        self.check_lengths("n", std::iter::repeat(length))?;
        let is_lost = |&column: &usize| self.rows.iter().all(|row| row.cells[column].is_none());
        let mut erasures = Erasures::from_columns((0..length).filter(is_lost));
        let (rows, mut symbols) = (self.rows(), Vec::with_capacity(self.rows() * length));
        for (index, row) in self.rows.into_iter().enumerate() {
            for (column, cell) in row.cells.into_iter().enumerate() {
                symbols.push(cell.unwrap_or_else(|| {
                    erasures.erase_symbol(index, column);
                    filler.clone()
                }));
            }
        }
        Ok((Word::new(rows, length, symbols)?, erasures))
    }
}
