//! The serialized forms of words and erasures. Reading one validates as the constructor does.

use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Erasures, FormatVersion, RankErasures, Word};

#[derive(Serialize, Deserialize)]
struct StoredWord<Row> {
    version: FormatVersion<1>,
    rows: Vec<Row>,
}

impl<S: Serialize> Serialize for Word<S> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        StoredWord { version: FormatVersion, rows: self.iter_rows().collect() }
            .serialize(serializer)
    }
}

impl<'de, S: Deserialize<'de> + Clone> Deserialize<'de> for Word<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredWord::<Vec<S>>::deserialize(deserializer)?;
        Word::from_rows(stored.rows).map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
struct StoredErasures {
    version: FormatVersion<1>,
    columns: Vec<usize>,
    symbols: Vec<(usize, usize)>,
}

impl Serialize for Erasures {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        let (columns, symbols) = (self.columns().collect(), self.symbols().collect());
        StoredErasures { version: FormatVersion, columns, symbols }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Erasures {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredErasures::deserialize(deserializer)?;
        let mut erasures = Erasures::from_columns(stored.columns);
        for (row, column) in stored.symbols {
            erasures.erase_symbol(row, column);
        }
        Ok(erasures)
    }
}

#[derive(Serialize, Deserialize)]
struct StoredRankErasures<S> {
    version: FormatVersion<1>,
    symbols: Erasures,
    row_erasures: Vec<(Option<usize>, S)>,
    column_erasures: Vec<(Option<usize>, Vec<u64>)>,
}

impl<S: Serialize> Serialize for RankErasures<S> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        let (symbols, column_erasures) = (self.plain.clone(), self.vectors.clone());
        StoredRankErasures {
            version: FormatVersion,
            symbols,
            row_erasures: self.row_erasures().collect(),
            column_erasures,
        }
        .serialize(serializer)
    }
}

impl<'de, S: Deserialize<'de>> Deserialize<'de> for RankErasures<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredRankErasures::deserialize(deserializer)?;
        Ok(Self {
            plain: stored.symbols,
            elements: stored.row_erasures,
            vectors: stored.column_erasures,
        })
    }
}
