use std::fmt;

use serde::{Deserialize, Serialize};
use weftcode::field::FiniteField;

use crate::streams::{count, join};

/// A code, as JSON output describes it.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CodeSpec {
    pub(crate) family: String,
    pub(crate) field: Option<String>,
    /// For an extension field; at degree 128 without its leading term.
    pub(crate) modulus: Option<u128>,
    /// For `hermitian` and `gabidulin`, the parameters of that name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) q: Option<u128>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) m: Option<usize>,
    pub(crate) n: usize,
    /// One for all rows, or one per row.
    pub(crate) k: Vec<usize>,
    pub(crate) rows: usize,
    /// Only where they were given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) points: Option<Vec<u128>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) multipliers: Option<Vec<u128>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) vertical: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) moduli: Vec<u64>,
    /// In decimal: one for all rows, or one per row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) bounds: Vec<String>,
}

impl CodeSpec {
    /// Sets the shape. Equal dimensions are kept as one, however the flags spelled them.
    pub(crate) fn shaped(self, n: usize, dimensions: impl Iterator<Item = usize>) -> Self {
        let mut k: Vec<usize> = dimensions.collect();
        let rows = k.len();
        if k.iter().all(|dimension| *dimension == k[0]) {
            k.truncate(1);
        }
        Self { n, k, rows, ..self }
    }

    pub(crate) fn over<F: FiniteField>(family: &str, field: &F) -> Self {
        let modulus = field.modulus().filter(|_| field.degree() > 1);
        Self {
            family: family.to_owned(),
            field: Some(field.to_string()),
            modulus,
            ..Self::default()
        }
    }
}

impl fmt::Display for CodeSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.family)?;
        self.field.iter().try_for_each(|field| write!(f, " over {field}"))?;
        self.modulus.iter().try_for_each(|modulus| write!(f, " modulo {modulus}"))?;
        if let (Some(least), Some(most)) = (self.moduli.iter().min(), self.moduli.iter().max()) {
            write!(f, " with moduli from {least} to {most}")?;
        }
        self.q.iter().zip(self.m).try_for_each(|(q, m)| write!(f, ", q = {q}, m = {m}"))?;
        write!(f, ", n = {}, k = {}, {}", self.n, join(&self.k, ","), count(self.rows, "row"))?;
        if self.vertical {
            write!(f, ", vertical")?;
        }
        let given = [(&self.points, "points"), (&self.multipliers, "multipliers")];
        given
            .iter()
            .filter(|(list, _)| list.is_some())
            .try_for_each(|(_, what)| write!(f, ", own {what}"))
    }
}
