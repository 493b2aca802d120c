//! The serialized form of a code. Reading one validates as the constructor does.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use weftcode_core::FormatVersion;
use weftcode_field::FiniteField;

use crate::Hermitian;

#[derive(Serialize, Deserialize)]
struct StoredCode<F> {
    version: FormatVersion<1>,
    field: F,
    pole_order: usize,
}

impl<F: FiniteField + Serialize> Serialize for Hermitian<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredCode { version: FormatVersion, field: self.field(), pole_order: self.pole_order() }
            .serialize(serializer)
    }
}

impl<'de, F: FiniteField + Deserialize<'de>> Deserialize<'de> for Hermitian<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredCode::deserialize(deserializer)?;
        Self::new(stored.field, stored.pole_order).map_err(D::Error::custom)
    }
}
