//! Logarithms to the base alpha = x, in which the decoder multiplies and names positions.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::{Binary16, Field, FiniteField};

/// Stands for the logarithm of zero. Any sum with it lies past the table of powers.
const LOG_OF_ZERO: u32 = 1 << 20;

pub(super) struct Logs {
    logs: Vec<u16>,
    /// Two periods, so that a sum of two logarithms needs no reduction.
    powers: Vec<u16>,
}

impl Logs {
    /// `None` if x is not primitive.
    pub(super) fn new(f: &Binary16) -> Option<Self> {
        let (mut powers, mut power) = (vec![1], f.alpha());
        let mut logs = vec![0; f.units() as usize + 1];
        while power != 1 {
            logs[usize::from(power)] = powers.len() as u16;
            powers.push(power);
            power = f.mul(power, f.alpha());
        }
        let is_primitive = powers.len() as u128 == f.units();
        powers.extend_from_within(..);
        is_primitive.then_some(Self { logs, powers })
    }

    /// The number of nonzero elements, which is the period of the powers.
    #[inline]
    pub(super) fn units(&self) -> usize {
        self.powers.len() / 2
    }

    #[inline]
    pub(super) fn log(&self, element: u16) -> u32 {
        if element == 0 { LOG_OF_ZERO } else { self.logs[usize::from(element)].into() }
    }

    /// Alpha to a sum of two logarithms, which is zero if either is that of zero.
    #[inline]
    pub(super) fn power(&self, exponent: u32) -> u16 {
        self.powers.get(exponent as usize).copied().unwrap_or(0)
    }

    /// The logarithm of the square of the element that has this one.
    #[inline]
    pub(super) fn square(&self, log: u32) -> u32 {
        if log == LOG_OF_ZERO { log } else { self.reduce(2 * log) }
    }

    /// The logarithm of the quotient of the nonzero elements that have these.
    #[inline]
    pub(super) fn quotient(&self, dividend: u32, divisor: u32) -> u32 {
        self.reduce(dividend + self.units() as u32 - divisor)
    }

    /// Brings an exponent from below two periods to below one. That of zero stays past the table.
    #[inline]
    pub(super) fn reduce(&self, exponent: u32) -> u32 {
        exponent.min(exponent.wrapping_sub(self.units() as u32))
    }
}
