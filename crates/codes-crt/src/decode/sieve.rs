//! A locator divides N, and nearly all that a search meets do not. This tells them apart in
//! machine integers, which for small codes is most of the search's work.

use alloc::vec::Vec;

use crate::int::Int;
use crate::lattice::Basis;

pub(super) struct Sieve<'a> {
    /// N, and its value if that fits.
    product: &'a Int,
    small_product: Option<i128>,
    /// The locator of each row of the basis, if all of them fit.
    locators: Option<Vec<i128>>,
}

impl<'a> Sieve<'a> {
    /// The first entry of each row is its locator times `weight`.
    pub(super) fn new(product: &'a Int, basis: &Basis, weight: &Int) -> Self {
        let locator = |row: &Vec<Int>| {
            let size = row[0].clone().abs().div(weight).small()?;
            Some(if row[0].is_negative() { -size } else { size })
        };
        let locators = basis.iter().map(locator).collect();
        Self { product, small_product: product.small(), locators }
    }

    /// False only if this combination of the rows has a locator that does not divide N.
    pub(super) fn passes(&self, coefficients: &[f64]) -> bool {
        match (self.locator(coefficients), self.small_product) {
            (None, _) => true,
            (Some(0), _) => false,
            (Some(locator), Some(product)) => product % locator == 0,
            (Some(locator), None) => self.product.rem(&Int::new(locator)).is_zero(),
        }
    }

    /// Its absolute value, if it can be computed without overflow.
    fn locator(&self, coefficients: &[f64]) -> Option<i128> {
        let mut sum = 0i128;
        for (&locator, &coefficient) in self.locators.as_ref()?.iter().zip(coefficients) {
            sum = sum.checked_add(locator.checked_mul((coefficient as i64).into())?)?;
        }
        sum.checked_abs()
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;

    #[test]
    fn it_stops_exactly_the_non_divisors_that_fit() {
        let weight = Int::new(1000);
        let basis = |locators: [i128; 2]| locators.map(|it| vec![Int::new(it).mul(&weight)]).into();
        for shift in [0, 100, 200] {
            let product = Int::new(3 * 5 * 7 * 11).shl(shift);
            let sieve = Sieve::new(&product, &basis([9, -2]), &weight);
            for (a, b) in (-9..9).step_by(2).flat_map(|a| (-20..20).map(move |b| (a, b))) {
                let divides = 1155 % (9 * a - 2 * b) == 0;
                assert_eq!(sieve.passes(&[f64::from(a), f64::from(b)]), divides, "{a}, {b}");
            }
            assert!(!sieve.passes(&[2.0, 9.0]));
        }
        let product = Int::new((1 << 70) + 1).mul(&Int::new((1 << 70) + 3));
        let sieve = Sieve::new(&product, &basis([1 << 70, 1]), &weight);
        assert!(sieve.passes(&[1.0, 3.0]) && !sieve.passes(&[1.0, 2.0]));
        assert!(sieve.passes(&[(1u64 << 60) as f64, 0.0]), "an overflow decides nothing");
    }
}
