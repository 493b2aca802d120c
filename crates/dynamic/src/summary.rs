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
    /// For `bch` and `goppa`, the field GF(q^m) around that of the symbols.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    large_field: Option<String>,
    /// That of the large field if there is one, or else of the symbols' field; none if it is prime.
    modulus: Option<Modulus>,
    /// For every family but `rs` and `crt`, the parameters of that name.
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
    /// For a BCH code that is not primitive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    full_length: Option<u64>,
    /// The Goppa polynomial, lowest degree first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    polynomial: Option<Vec<u128>>,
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

/// What a subfield subcode settles as it is built. The fields are those of [`Summary`].
pub(crate) struct Subcode {
    q: u128,
    m: usize,
    large_field: Field,
    pub(crate) first_root: Option<u64>,
    pub(crate) full_length: Option<u64>,
    pub(crate) polynomial: Option<Vec<u128>>,
}

impl Subcode {
    pub(crate) fn new(q: u128, m: usize, large_field: &Field) -> Self {
        let large_field = large_field.clone();
        Self { q, m, large_field, first_root: None, full_length: None, polynomial: None }
    }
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

    pub(crate) fn add_subcode(&mut self, subcode: Option<&Subcode>) {
        let subcode = subcode.expect("the family is one of subfield subcodes");
        (self.q, self.m) = (Some(subcode.q), Some(subcode.m));
        self.large_field = Some(subcode.large_field.to_string());
        self.modulus = subcode.large_field.modulus().map(Modulus);
        (self.first_root, self.full_length) = (subcode.first_root, subcode.full_length);
        self.polynomial.clone_from(&subcode.polynomial);
    }

    /// Version 1 of the stored results leaves the leading term out of a modulus of degree 128.
    pub(crate) fn complete_modulus(&mut self) {
        if let (Some("GF(2^128)"), Some(modulus)) = (self.field.as_deref(), &mut self.modulus) {
            modulus.0.set_bit(128, true);
        }
    }

    /// Whether version 1 of the stored results can tell this code from all others.
    pub(crate) fn fits_version_1(&self) -> bool {
        self.first_root.is_none()
            && self.large_field.is_none()
            && self.modulus.as_ref().is_none_or(|wide| wide.0.bits() <= 128)
    }
}

/// Its terms, highest first, unless they are too many for a line.
fn polynomial_in_words(polynomial: &[u128]) -> String {
    const MOST_TERMS: usize = 6;
    let nonzero = polynomial.iter().enumerate().rev().filter(|(_, factor)| **factor != 0);
    let term = |(degree, &factor): (usize, &u128)| match (degree, factor) {
        (0, _) => factor.to_string(),
        (1, 1) => "x".to_owned(),
        (1, _) => format!("{factor} x"),
        (_, 1) => format!("x^{degree}"),
        _ => format!("{factor} x^{degree}"),
    };
    let terms: Vec<String> = nonzero.map(term).collect();
    if terms.len() > MOST_TERMS {
        return format!("g of degree {}", polynomial.len() - 1);
    }
    format!("g = {}", join(&terms, " + "))
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.family)?;
        if let Some(field) = &self.field {
            write!(f, " over {field}")?;
        }
        if let Some(field) = &self.large_field {
            write!(f, " in {field}")?;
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
            self.full_length.map(|length| format!("full length {length}")),
            self.polynomial.as_deref().map(polynomial_in_words),
            self.root_step.map(|step| format!("root step {step}")),
            self.alpha.map(|alpha| format!("alpha = {alpha}")),
        ];
        remarks.iter().flatten().try_for_each(|remark| write!(f, ", {remark}"))
    }
}
