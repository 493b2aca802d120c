//! The serialized form of a code. Reading one validates as the builder does.

use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use weftcode_core::{FormatVersion, Interleaving};
use weftcode_field::{Extension, FiniteField};

use crate::component::Definition;
use crate::{Builder, Gabidulin};

#[derive(Serialize, Deserialize)]
struct StoredCode<F, Elements> {
    version: FormatVersion<1>,
    field: F,
    subfield_order: u64,
    /// The points, or the parity-check vector.
    vector: Elements,
    is_parity_check: bool,
    dimensions: Vec<usize>,
    rows: usize,
    interleaving: Interleaving,
    systematic: bool,
}

impl<F: FiniteField<Elem: Serialize> + Serialize> Serialize for Gabidulin<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredCode {
            version: FormatVersion,
            field: self.field(),
            subfield_order: self.extension().subfield_order(),
            vector: self.parts.definition.vector(),
            is_parity_check: matches!(self.parts.definition, Definition::Checks(_)),
            dimensions: self.parts.dimensions.clone(),
            rows: self.rows,
            interleaving: self.interleaving(),
            systematic: self.is_systematic(),
        };
        stored.serialize(serializer)
    }
}

impl<'de, F: FiniteField<Elem: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de>
    for Gabidulin<F>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredCode::<F, Vec<F::Elem>>::deserialize(deserializer)?;
        let extension =
            Extension::new(stored.field, stored.subfield_order).map_err(D::Error::custom)?;
        let definition =
            if stored.is_parity_check { Definition::Checks } else { Definition::Points };
        let builder =
            Builder::new(extension, definition(stored.vector)).dimensions(stored.dimensions);
        let builder = builder.rows(stored.rows).interleaving(stored.interleaving);
        builder.systematic(stored.systematic).build().map_err(D::Error::custom)
    }
}
