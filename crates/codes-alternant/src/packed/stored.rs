//! The serialized form of a packed code. Reading one validates as the builder does.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use weftcode_core::FormatVersion;

use super::PackedBch;

#[derive(Serialize, Deserialize)]
struct StoredCode {
    version: FormatVersion<1>,
    degree: u32,
    modulus: u32,
    errors: usize,
    data_bits: usize,
    swap_bits: bool,
    erased_page_mask: bool,
}

impl Serialize for PackedBch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredCode {
            version: FormatVersion,
            degree: self.degree(),
            modulus: self.modulus(),
            errors: self.errors(),
            data_bits: self.data_bits(),
            swap_bits: self.parts.swap_bits,
            erased_page_mask: self.parts.has_mask,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PackedBch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredCode::deserialize(deserializer)?;
        let builder = Self::builder(stored.degree, stored.errors).modulus(stored.modulus);
        let builder = builder.data_bits(stored.data_bits).swap_bits(stored.swap_bits);
        builder.erased_page_mask(stored.erased_page_mask).build().map_err(D::Error::custom)
    }
}
