//! From the rows of a file to a word and its erasures.

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use weftcode_dynamic::{Erasures, Field, RankErasures, Received, Word};

use super::Table;

impl Table<u128> {
    /// The word. A code in the rank metric gives its field, and takes row and column erasures too.
    pub(crate) fn into_received(
        mut self,
        length: usize,
        rank_field: Option<&Field>,
    ) -> Result<Received> {
        let mut elements = Vec::new();
        let mut vectors = Vec::new();
        if let Some(field) = rank_field {
            elements = self.take_erasures("row_erasures")?;
            vectors = self.take_erasures("column_erasures")?;
            for &(_, element) in &elements {
                field.check(element).context("\"row_erasures\"")?;
            }
        }
        if let Some(key) = self.extras.keys().next() {
            let source = &self.source;
            bail!(
                "{source}: \"{key}\" means nothing for this code; write null for an erased symbol"
            );
        }
        let (word, erased) = self.into_word(length)?;
        let mut erasures = RankErasures::from(erased);
        elements.into_iter().for_each(|(row, element)| erasures.add_row_erasure(row, element));
        vectors.into_iter().for_each(|(row, vector)| erasures.add_column_erasure(row, vector));
        Ok(Received::new(word).with_erasures(erasures))
    }

    /// The word, with 0 at its erasures.
    fn into_word(self, length: usize) -> Result<(Word<u128>, Erasures)> {
        self.check_lengths("n", &|_| length)?;
        let is_lost = |&column: &usize| self.rows.iter().all(|row| row.cells[column].is_none());
        let mut erasures = Erasures::from_columns((0..length).filter(is_lost));
        let rows = self.rows();
        let mut symbols = Vec::with_capacity(rows * length);
        for (index, row) in self.rows.into_iter().enumerate() {
            for (column, cell) in row.cells.into_iter().enumerate() {
                if cell.is_none() {
                    erasures.erase_symbol(index, column);
                }
                symbols.push(cell.unwrap_or(0));
            }
        }
        Ok((Word::new(rows, length, symbols)?, erasures))
    }

    /// The items of a JSON key, which are given once for all rows of the word, or for each.
    fn take_erasures<T: DeserializeOwned>(&mut self, key: &str) -> Result<Vec<(Option<usize>, T)>> {
        let Some(text) = self.extras.remove(key) else { return Ok(Vec::new()) };
        // A list of empty lists is one of rows without erasures.
        if let Ok(shared) = serde_json::from_str::<Vec<T>>(&text)
            && text.contains(|c: char| c.is_ascii_digit())
        {
            return Ok(shared.into_iter().map(|item| (None, item)).collect());
        }
        let rows: Vec<Vec<T>> =
            serde_json::from_str(&text).with_context(|| format!("\"{key}\""))?;
        let (lists, expected) = (rows.len(), self.rows());
        ensure!(lists == 0 || lists == expected, "\"{key}\" has {lists} lists for {expected} rows");
        let mut items = Vec::new();
        for (row, own) in rows.into_iter().enumerate() {
            items.extend(own.into_iter().map(|item| (Some(row), item)));
        }
        Ok(items)
    }
}
