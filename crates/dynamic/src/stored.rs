//! How the parts of a description are serialized.

use std::fmt;

use num_bigint::BigUint;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// The version of a description. One that is written by hand may leave it out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "u32", try_from = "u32")]
pub(crate) struct Version;

const VERSION: u32 = 1;

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        if version == VERSION {
            Ok(Self)
        } else {
            Err(format!("the description's version is {version}, but this release reads {VERSION}"))
        }
    }
}

struct NumberOrText;

impl de::Visitor<'_> for NumberOrText {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number below 2^64, or a string")
    }

    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_i64<E>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }
}

/// Reads what was written as a string. A format for people may have a number in its place.
pub(crate) fn number_or_text<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    if from.is_human_readable() {
        from.deserialize_any(NumberOrText)
    } else {
        from.deserialize_str(NumberOrText)
    }
}

/// An integer of any size, as a decimal string.
struct Decimal(BigUint);

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        number_or_text(from)?.parse().map(Self).map_err(de::Error::custom)
    }
}

pub(crate) mod optional_decimal {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(
        number: &Option<BigUint>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        number.as_ref().map(BigUint::to_string).serialize(to)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<BigUint>, D::Error> {
        Ok(Option::<Decimal>::deserialize(from)?.map(|number| number.0))
    }
}

pub(crate) mod decimals {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(numbers: &[BigUint], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(numbers.iter().map(BigUint::to_string))
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Vec<BigUint>, D::Error> {
        Ok(Vec::<Decimal>::deserialize(from)?.into_iter().map(|number| number.0).collect())
    }
}
