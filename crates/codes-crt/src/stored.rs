//! The serialized form of a code. Reading one validates as the builder does.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use weftcode_core::FormatVersion;

use crate::Crt;

#[derive(Serialize, Deserialize)]
struct StoredCode {
    version: FormatVersion<1>,
    moduli: Vec<u64>,
    /// In decimal.
    bounds: Vec<String>,
    rows: usize,
}

impl Serialize for Crt {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bounds =
            self.bounds().take(self.parts.bounds.len()).map(|bound| bound.to_string()).collect();
        StoredCode {
            version: FormatVersion,
            moduli: self.moduli().to_vec(),
            bounds,
            rows: self.rows,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Crt {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredCode::deserialize(deserializer)?;
        let bounds: Vec<_> = stored
            .bounds
            .iter()
            .map(|text| text.parse())
            .collect::<Result<_, _>>()
            .map_err(D::Error::custom)?;
        Self::on_moduli(stored.moduli)
            .bounds(bounds)
            .rows(stored.rows)
            .build()
            .map_err(D::Error::custom)
    }
}
