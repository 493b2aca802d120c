//! One trial, as a word file for `decode`.

use anyhow::Result;
use serde::Serialize;
use weftcode_dynamic::{Received, Replay};

use crate::args::Global;
use crate::streams::{join, print, print_json};

#[derive(Serialize)]
struct WordFile<'a> {
    /// An erasure is `None`.
    received: Vec<Vec<Option<u128>>>,
    sent: Vec<&'a [u128]>,
    /// In the rank metric, a list for each row of the word; else none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    column_erasures: Vec<Vec<&'a [u64]>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    row_erasures: Vec<Vec<u128>>,
}

impl<'a> WordFile<'a> {
    fn new(replay: &'a Replay) -> Self {
        let Received { word, erasures, .. } = &replay.received;
        let has_rank_erasures =
            erasures.row_erasures().len() + erasures.column_erasures().len() > 0;
        let mut file = Self {
            received: Vec::new(),
            sent: replay.sent.iter_rows().collect(),
            column_erasures: Vec::new(),
            row_erasures: Vec::new(),
        };
        for (row, symbols) in word.iter_rows().enumerate() {
            let cell = |(column, &symbol): (usize, &u128)| {
                (!erasures.symbols().contains(row, column)).then_some(symbol)
            };
            file.received.push(symbols.iter().enumerate().map(cell).collect());
            if has_rank_erasures {
                let applies = |own: Option<usize>| own.is_none_or(|own| own == row);
                let vectors = erasures.column_erasures().filter(|&(own, _)| applies(own));
                file.column_erasures.push(vectors.map(|(_, vector)| vector).collect());
                let elements = erasures.row_erasures().filter(|&(own, _)| applies(own));
                file.row_erasures.push(elements.map(|(_, &element)| element).collect());
            }
        }
        file
    }
}

pub(super) fn show(replay: &Replay, global: Global) -> Result<()> {
    let file = WordFile::new(replay);
    // Erasures in the rank metric have no form as text.
    if global.json || !file.row_erasures.is_empty() {
        return print_json(&file);
    }
    let cell = |symbol: &Option<u128>| symbol.map_or("?".to_owned(), |symbol| symbol.to_string());
    print(|out| {
        for row in &file.sent {
            writeln!(out, "# sent: {}", join(*row, " "))?;
        }
        file.received
            .iter()
            .try_for_each(|row| writeln!(out, "{}", join(row.iter().map(cell), " ")))
    })
}
