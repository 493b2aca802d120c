use std::fmt;

use num_bigint::BigUint;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::Field;
use crate::text::{count, join};

/// What identifies a code in JSON output and stored results. It displays as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub(crate) family: String,
    field: Option<String>,
    /// For an extension field.
    modulus: Option<Modulus>,
    /// For `hermitian` and `gabidulin`, the parameters of that name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) q: Option<u128>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) m: Option<usize>,
    n: usize,
    /// One for all rows, or one per row.
    k: Vec<usize>,
    pub(crate) rows: usize,
    /// Only where they were given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) points: Option<Vec<u128>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) multipliers: Option<Vec<u128>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) first_root: Option<u64>,
    /// Only if it is not 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) root_step: Option<u64>,
    /// Only if it is not the default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) alpha: Option<u128>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) vertical: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) moduli: Vec<u64>,
    /// In decimal: one for all rows, or one per row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) bounds: Vec<String>,
}

/// A JSON number, which at degree 128 is too large for serde's integers.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Modulus(BigUint);

impl Serialize for Modulus {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u128::try_from(&self.0) {
            Ok(modulus) => serializer.serialize_u128(modulus),
            Err(_) => RawValue::from_string(self.0.to_string())
                .map_err(ser::Error::custom)?
                .serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Modulus {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const MOST_DIGITS: usize = 39;
        let text = Box::<RawValue>::deserialize(deserializer)?;
        let digits = Some(text.get()).filter(|digits| digits.len() <= MOST_DIGITS);
        let modulus = digits.and_then(|digits| digits.parse().ok());
        modulus.map(Self).ok_or_else(|| de::Error::custom("no field has this modulus"))
    }
}

/// One value if all are equal, however the description spelled them.
pub(crate) fn collapsed<T: PartialEq>(mut values: Vec<T>) -> Vec<T> {
    if values.iter().all(|value| *value == values[0]) {
        values.truncate(1);
    }
    values
}

impl Summary {
    pub(crate) fn new(
        family: &str,
        field: Option<&Field>,
        length: usize,
        dimensions: &[usize],
    ) -> Self {
        Self {
            family: family.to_owned(),
            field: field.map(Field::to_string),
            modulus: field.and_then(Field::modulus).map(Modulus),
            n: length,
            k: collapsed(dimensions.to_vec()),
            rows: dimensions.len(),
            ..Self::default()
        }
    }

    /// Version 1 of the stored results leaves the leading term out of a modulus of degree 128.
    pub(crate) fn complete_modulus(&mut self) {
        if let (Some("GF(2^128)"), Some(modulus)) = (self.field.as_deref(), &mut self.modulus) {
            modulus.0.set_bit(128, true);
        }
    }

    /// Whether version 1 of the stored results can tell this code from all others.
    pub(crate) fn fits_version_1(&self) -> bool {
        self.first_root.is_none() && self.modulus.as_ref().is_none_or(|wide| wide.0.bits() <= 128)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.family)?;
        if let Some(field) = &self.field {
            write!(f, " over {field}")?;
        }
        if let Some(Modulus(modulus)) = &self.modulus {
            write!(f, " modulo {modulus}")?;
        }
        if let (Some(least), Some(most)) = (self.moduli.iter().min(), self.moduli.iter().max()) {
            write!(f, " with moduli from {least} to {most}")?;
        }
        if let (Some(q), Some(m)) = (self.q, self.m) {
            write!(f, ", q = {q}, m = {m}")?;
        }
        write!(f, ", n = {}, k = {}, {}", self.n, join(&self.k, ","), count(self.rows, "row"))?;
        let remarks = [
            self.vertical.then(|| "vertical".to_owned()),
            self.points.as_ref().map(|_| "own points".to_owned()),
            self.multipliers.as_ref().map(|_| "own multipliers".to_owned()),
            self.first_root.map(|root| format!("first root {root}")),
            self.root_step.map(|step| format!("root step {step}")),
            self.alpha.map(|alpha| format!("alpha = {alpha}")),
        ];
        remarks.iter().flatten().try_for_each(|remark| write!(f, ", {remark}"))
    }
}
