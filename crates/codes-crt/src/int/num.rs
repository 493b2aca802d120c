use num_bigint::{BigInt, Sign};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Int(BigInt);

impl Int {
    pub(crate) fn new(value: i128) -> Self {
        Self(value.into())
    }

    pub(crate) fn from_big(value: &BigInt) -> Self {
        Self(value.clone())
    }

    pub(crate) fn to_big(&self) -> BigInt {
        self.0.clone()
    }

    /// Of its absolute value.
    pub(crate) fn bits(&self) -> u64 {
        self.0.bits()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.0.sign() == Sign::Minus
    }

    /// The 64 bits of its absolute value from this one up.
    pub(crate) fn leading(&self, from: u64) -> u64 {
        let mut digits = self.0.iter_u64_digits();
        let (low, high) =
            (digits.nth((from / 64) as usize).unwrap_or(0), digits.next().unwrap_or(0));
        ((u128::from(high) << 64 | u128::from(low)) >> (from % 64)) as u64
    }

    pub(crate) fn abs(self) -> Self {
        Self(self.0.into_parts().1.into())
    }

    pub(crate) fn add(self, other: &Self) -> Self {
        Self(self.0 + &other.0)
    }

    pub(crate) fn sub(self, other: &Self) -> Self {
        Self(self.0 - &other.0)
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }

    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        // By value, the sum reuses the larger of the two allocations.
        self.0 = core::mem::take(&mut self.0) + &a.0 * &b.0;
    }

    /// For a dividend that is not negative and a positive divisor.
    pub(crate) fn div(&self, divisor: &Self) -> Self {
        Self(&self.0 / &divisor.0)
    }

    /// From zero up, for a positive divisor.
    pub(crate) fn rem(&self, divisor: &Self) -> Self {
        let remainder = Self(&self.0 % &divisor.0);
        if remainder.is_negative() { remainder.add(divisor) } else { remainder }
    }

    pub(crate) fn shl(&self, bits: u64) -> Self {
        Self(&self.0 << bits)
    }

    /// Rounded down.
    pub(crate) fn shr(&self, bits: u64) -> Self {
        Self(&self.0 >> bits)
    }

    /// Rounded down.
    pub(crate) fn root(&self, degree: u32) -> Self {
        Self(self.0.nth_root(degree))
    }
}
