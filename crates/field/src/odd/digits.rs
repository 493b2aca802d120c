//! Arithmetic in GF(p)[x] / (f) on the base-p digits of integers.

use crate::prime64::Divisor;
use crate::quotient::Quotient;
use crate::{Field, FiniteField, Prime32};

/// 3^40 is the last power of an odd prime below 2^64.
const MOST_DIGITS: usize = 40;

type Digits = [u32; MOST_DIGITS];

#[derive(Clone)]
pub(crate) struct DigitRing {
    base: Prime32,
    prime: u64,
    divisor: Divisor,
    degree: usize,
    /// x^degree, reduced.
    overflow: Digits,
}

impl DigitRing {
    /// The ring modulo x^`degree` + `tail`.
    pub(crate) fn new(base: &Prime32, degree: u32, tail: u64) -> Self {
        let prime = base.characteristic();
        let (base, divisor, degree) = (base.clone(), Divisor::new(prime), degree as usize);
        let mut ring = Self { base, prime, divisor, degree, overflow: [0; MOST_DIGITS] };
        ring.overflow = ring.digits(ring.sub(0, tail));
        ring
    }

    pub(super) fn base(&self) -> &Prime32 {
        &self.base
    }

    pub(super) fn portable(self) -> Self {
        Self { base: self.base.portable(), ..self }
    }

    pub(super) fn write_digits(&self, mut number: u64, digits: &mut [u32]) {
        for digit in digits {
            let (quotient, remainder) = self.divisor.div_rem(number.into());
            (number, *digit) = (quotient, remainder as u32);
        }
    }

    fn digits(&self, number: u64) -> Digits {
        let mut digits = [0; MOST_DIGITS];
        self.write_digits(number, &mut digits[..self.degree]);
        digits
    }

    fn number(&self, digit: impl Fn(usize) -> u32) -> u64 {
        (0..self.degree)
            .rev()
            .fold(0, |number, place| number * self.prime + u64::from(digit(place)))
    }

    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        let (a, b) = (self.digits(a), self.digits(b));
        self.number(|place| self.base.add(a[place], b[place]))
    }

    pub(crate) fn sub(&self, a: u64, b: u64) -> u64 {
        let (a, b) = (self.digits(a), self.digits(b));
        self.number(|place| self.base.sub(a[place], b[place]))
    }

    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        let (a, b) = (self.digits(a), self.digits(b));
        let mut columns = [0u64; 2 * MOST_DIGITS];
        for (place, &digit) in a[..self.degree].iter().enumerate() {
            self.add_multiple(&mut columns[place..], digit, &b);
        }
        self.reduce(&mut columns)
    }

    /// The element with these digits, of which there are fewer than 2m.
    pub(super) fn reduce_digits(&self, digits: &[u32]) -> u64 {
        let mut columns = [0u64; 2 * MOST_DIGITS];
        columns.iter_mut().zip(digits).for_each(|(column, &digit)| *column = digit.into());
        self.reduce(&mut columns)
    }

    fn add_multiple(&self, columns: &mut [u64], factor: u32, digits: &Digits) {
        for (column, &digit) in columns.iter_mut().zip(&digits[..self.degree]) {
            let product = u64::from(factor) * u64::from(digit);
            // A column sums fewer than 2m products below p^2. That fits 64 bits unless m = 2.
            *column += if self.degree == 2 { self.base.reduce(product).into() } else { product };
        }
    }

    fn reduce(&self, columns: &mut [u64]) -> u64 {
        for place in (0..self.degree - 1).rev() {
            let top = self.base.reduce(columns[place + self.degree]);
            self.add_multiple(&mut columns[place..], top, &self.overflow);
        }
        self.number(|place| self.base.reduce(columns[place]))
    }
}

impl Quotient for DigitRing {
    fn shape(&self) -> (u128, u32) {
        (self.prime.into(), self.degree as u32)
    }

    fn ring_sub(&self, a: u128, b: u128) -> u128 {
        self.sub(a as u64, b as u64).into()
    }

    fn ring_mul(&self, a: u128, b: u128) -> u128 {
        self.mul(a as u64, b as u64).into()
    }
}
