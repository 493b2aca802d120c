use alloc::vec::Vec;

use num_bigint::{BigInt, Sign};
use rug::integer::Order;
use rug::ops::RemRounding;
use rug::{Complete, Integer};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Int(Integer);

impl Int {
    pub(crate) fn new(value: i128) -> Self {
        Self(value.into())
    }

    pub(crate) fn from_big(value: &BigInt) -> Self {
        let magnitude =
            Integer::from_digits(&value.iter_u64_digits().collect::<Vec<_>>(), Order::Lsf);
        Self(if value.sign() == Sign::Minus { -magnitude } else { magnitude })
    }

    pub(crate) fn to_big(&self) -> BigInt {
        let mut digits = alloc::vec![0; self.0.significant_digits::<u32>()];
        self.0.write_digits(&mut digits, Order::Lsf);
        BigInt::new(if self.is_negative() { Sign::Minus } else { Sign::Plus }, digits)
    }

    pub(crate) fn bits(&self) -> u64 {
        self.0.significant_bits().into()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    pub(crate) fn leading(&self, from: u64) -> u64 {
        (&*self.0.as_abs() >> from as usize).complete().to_u64_wrapping()
    }

    pub(crate) fn abs(self) -> Self {
        Self(self.0.abs())
    }

    pub(crate) fn add(self, other: &Self) -> Self {
        Self(self.0 + &other.0)
    }

    pub(crate) fn sub(self, other: &Self) -> Self {
        Self(self.0 - &other.0)
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        Self((&self.0 * &other.0).complete())
    }

    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        self.0 += &a.0 * &b.0;
    }

    pub(crate) fn div(&self, divisor: &Self) -> Self {
        Self((&self.0 / &divisor.0).complete())
    }

    pub(crate) fn rem(&self, divisor: &Self) -> Self {
        Self((&self.0).rem_floor(&divisor.0).into())
    }

    pub(crate) fn shl(&self, bits: u64) -> Self {
        Self((&self.0 << bits as usize).complete())
    }

    pub(crate) fn shr(&self, bits: u64) -> Self {
        Self((&self.0 >> bits as usize).complete())
    }

    pub(crate) fn root(&self, degree: u32) -> Self {
        Self(self.0.root_ref(degree).complete())
    }
}
