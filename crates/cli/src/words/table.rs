use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use weftcode_dynamic::Field;

use super::cell::ReadCell;
use super::source::Source;
use super::{Content, Layout, Row, json, read_text, size, text};
use crate::args::{number, polynomial};
use crate::streams::{count, tell};

/// The rows of a file, not yet checked against a code.
pub(crate) struct Table<T> {
    pub(super) source: String,
    pub(super) rows: Vec<Row<T>>,
    /// The JSON keys that list erasures, with the text of their values.
    pub(super) extras: BTreeMap<String, String>,
}

/// The generator in which SageMath would print the elements of this field: its default name, or
/// else one that the text raises to a power.
fn generator(text: &str, degree: u32) -> String {
    let bracket = [text.find('['), text.find('(')].into_iter().flatten().min();
    let powered = bracket.and_then(|start| text[start + 1..].split_once('^'));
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
        read_cell: ReadCell<'_, T>,
    ) -> Result<Self> {
        let (name, text) = read_text(path)?;
        Self::parse(name, &text, layout, read_cell)
    }

    fn parse(name: String, text: &str, layout: Layout, read_cell: ReadCell<'_, T>) -> Result<Self> {
        size::check(text).with_context(|| name.clone())?;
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

    /// Checks that each row is as long as `length_of` says, which a message calls `what`.
    pub(super) fn check_lengths(
        &self,
        what: &str,
        length_of: &dyn Fn(usize) -> usize,
    ) -> Result<()> {
        for (index, row) in self.rows.iter().enumerate() {
            let expected = length_of(index);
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

    /// The rows as messages; there is a dimension for each.
    pub(crate) fn to_messages(&self, dimensions: &[usize]) -> Result<Vec<Vec<T>>> {
        self.check_lengths("k", &|row| dimensions[row])?;
        let complete = |row: &Row<T>| match row.cells.iter().cloned().collect() {
            Some(message) => Ok(message),
            None => bail!("{}: line {}: a message cannot have erasures", self.source, row.line),
        };
        self.rows.iter().map(complete).collect()
    }

    /// Messages that are one value each: one per line, or all on one line.
    pub(crate) fn into_single_messages(self) -> Result<Vec<T>> {
        let len = if self.rows() == 1 { self.rows[0].cells.len() } else { 1 };
        Ok(self.to_messages(&vec![len; self.rows()])?.concat())
    }
}

impl Table<u128> {
    /// Reads field elements, as numbers or as polynomials in the generator.
    pub(crate) fn of_elements(
        field: &Field,
        path: &Option<PathBuf>,
        layout: Layout,
    ) -> Result<Self> {
        let (name, text) = read_text(path)?;
        Self::parse_elements(field, name, &text, layout)
    }

    pub(crate) fn parse_elements(
        field: &Field,
        name: String,
        text: &str,
        layout: Layout,
    ) -> Result<Self> {
        let (prime, degree) = (field.characteristic(), field.degree());
        let generator = generator(text, degree);
        Self::parse(name, text, layout, &|cell| {
            let number = number::parse(cell).or_else(|cause| {
                if degree == 1 || !cell.contains(&generator) {
                    return Err(cause);
                }
                let number = polynomial::parse(cell, &generator, prime, degree - 1)?;
                u128::try_from(number).map_err(|_| cause)
            });
            field.check(number?).map_err(|error| error.to_string())
        })
    }
}
