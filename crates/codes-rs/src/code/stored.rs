//! The serialized form of a code. Reading one validates as the builder does.

use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use weftcode_core::FormatVersion;
use weftcode_field::Field;

use super::ReedSolomon;

#[derive(Serialize, Deserialize)]
struct StoredCode<F, Elements> {
    version: FormatVersion<1>,
    field: F,
    points: Elements,
    multipliers: Elements,
    dimensions: Vec<usize>,
    rows: usize,
    systematic: bool,
}

impl<F: Field<Elem: Serialize> + Serialize> Serialize for ReedSolomon<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredCode {
            version: FormatVersion,
            field: self.field(),
            points: self.points(),
            multipliers: self.multipliers(),
            dimensions: self.parts.dimensions.clone(),
            rows: self.rows,
            systematic: self.is_systematic(),
        };
        stored.serialize(serializer)
    }
}

impl<'de, F: Field<Elem: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de> for ReedSolomon<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredCode::<F, Vec<F::Elem>>::deserialize(deserializer)?;
        let builder = Self::on_points(stored.field, stored.points).multipliers(stored.multipliers);
        let builder = builder.dimensions(stored.dimensions).rows(stored.rows);
        builder.systematic(stored.systematic).build().map_err(D::Error::custom)
    }
}
