//! The big integers inside the crate. Both kinds round alike, so no result depends on the choice.

#[cfg_attr(feature = "rug", path = "gmp.rs")]
#[cfg_attr(not(feature = "rug"), path = "num.rs")]
mod backend;

use num_bigint::BigUint;

pub(crate) use backend::Int;

impl Int {
    pub(crate) fn from_unsigned(value: &BigUint) -> Self {
        Self::from_big(&value.clone().into())
    }

    /// Its absolute value.
    pub(crate) fn to_unsigned(&self) -> BigUint {
        self.to_big().into_parts().1
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.bits() == 0
    }

    /// Its absolute value, if that fits.
    pub(crate) fn small(&self) -> Option<i128> {
        (self.bits() < 128)
            .then(|| i128::from(self.leading(64)) << 64 | i128::from(self.leading(0)))
    }

    /// The leading bits of `self / 2^exponent`, which must be far below 2^1023.
    pub(crate) fn scaled(&self, exponent: i64) -> f64 {
        let dropped = self.bits().saturating_sub(62);
        let magnitude = self.leading(dropped) as f64 * power_of_two(dropped as i64 - exponent);
        if self.is_negative() { -magnitude } else { magnitude }
    }

    /// Of its absolute value.
    pub(crate) fn log2(&self) -> f64 {
        self.bits() as f64 + libm::log2(self.scaled(self.bits() as i64).abs())
    }

    /// The product of many words.
    pub(crate) fn product(factors: &[u64]) -> Self {
        if factors.len() <= 16 {
            return factors
                .iter()
                .fold(Self::new(1), |product, &factor| product.mul(&Self::new(factor.into())));
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        Self::product(left).mul(&Self::product(right))
    }
}

/// 2^`exponent`, clamped to the normal range.
#[inline]
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}
