//! Field orders and moduli.

use anyhow::{Context, Result, bail};
use num_bigint::BigUint;
use weftcode::field::{AnyField, FiniteField};

use super::{number, polynomial};

/// A prime power.
#[derive(Clone, Copy)]
pub(crate) struct Order {
    pub(crate) prime: u64,
    pub(crate) degree: u32,
}

impl Order {
    /// Reads 256, 0x100, 2^8 or 2**8.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let (base, exponent) =
            text.split_once('^').or(text.split_once("**")).unwrap_or((text, "1"));
        let (base, exponent) = (number::parse_big(base)?, number::parse::<u32>(exponent)?);
        let (prime, degree) = match u128::try_from(&base) {
            Ok(base) => AnyField::split_order(base).map_err(|error| error.to_string())?,
            Err(_) if base == BigUint::from(1u8) << 128 => (2, 128),
            Err(_) => return Err("the largest field has 2^128 elements".to_owned()),
        };
        Ok(Self { prime, degree: degree.saturating_mul(exponent) })
    }

    pub(crate) fn field(self, modulus: Option<&str>) -> Result<AnyField> {
        // The default field vouches for the degree before a modulus of that size is built.
        let default = AnyField::new(self.prime, self.degree, None).context("--q")?;
        let Some(text) = modulus else { return Ok(default) };
        let modulus = self.parse_modulus(text).context("--modulus")?;
        AnyField::new(self.prime, self.degree, Some(modulus)).context("--modulus")
    }

    fn parse_modulus(self, text: &str) -> Result<u128> {
        let mut modulus = match number::parse_big(text) {
            Ok(integer) => integer,
            Err(_) => polynomial::parse(&text.to_lowercase(), "x", self.prime, self.degree)
                .map_err(anyhow::Error::msg)?,
        };
        if self.degree == 128 && modulus.bits() == 129 {
            modulus.set_bit(128, false);
        } else if self.degree == 128 || modulus.bits() > 128 {
            bail!("{text} is not a polynomial of degree {}", self.degree);
        }
        Ok(u128::try_from(modulus)?)
    }
}

/// The element with this number, or an error that gives the field's range.
pub(crate) fn element<F: FiniteField>(field: &F, number: u128) -> Result<F::Elem, String> {
    let outside =
        || format!("{number} is not in {field}, whose elements are 0 to {}", field.units());
    field.element(number).ok_or_else(outside)
}

/// The elements that a flag lists.
pub(crate) fn elements<F: FiniteField>(
    field: &F,
    numbers: &[u128],
    flag: &'static str,
) -> Result<Vec<F::Elem>> {
    let elements: Result<_, String> =
        numbers.iter().map(|&number| element(field, number)).collect();
    elements.map_err(anyhow::Error::msg).context(flag)
}
