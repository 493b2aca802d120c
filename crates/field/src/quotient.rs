//! Tests on GF(p)[x] modulo a polynomial that is not yet known to be irreducible.

use crate::field::power;
use crate::integer::prime_factors;

/// The ring GF(p)[x] / (f) for a monic f of degree m >= 2, with elements written as integers.
pub(crate) trait Quotient {
    /// The prime p and the degree m.
    fn shape(&self) -> (u128, u32);
    fn ring_sub(&self, a: u128, b: u128) -> u128;
    fn ring_mul(&self, a: u128, b: u128) -> u128;

    /// The highest element, p^m - 1, which in a field is the number of units.
    fn highest(&self) -> u128 {
        let (p, m) = self.shape();
        p.wrapping_pow(m).wrapping_sub(1)
    }

    fn ring_pow(&self, base: u128, exponent: u128) -> u128 {
        power(1, base, exponent, |a, b| self.ring_mul(a, b))
    }

    /// Rabin's test. Once x^(p^m) = x, the ring is a product of subfields of GF(p^m), so the
    /// units are the elements whose power p^m - 1 is one, and no gcd is needed.
    fn is_field(&self) -> bool {
        let (p, m) = self.shape();
        let x = p;
        let frobenius = |times: u32| (0..times).fold(x, |a, _| self.ring_pow(a, p));
        frobenius(m) == x
            && prime_factors(m.into()).into_iter().all(|factor| {
                let difference = self.ring_sub(frobenius(m / factor as u32), x);
                self.ring_pow(difference, self.highest()) == 1
            })
    }

    /// Whether `element` has order p^m - 1, given the prime factors of that number.
    fn is_generator(&self, element: u128, factors: &[u128]) -> bool {
        has_order(self.highest(), factors, |exponent| self.ring_pow(element, exponent) == 1)
    }

    /// The least generator. The ring must be a field.
    fn generator(&self) -> u128 {
        let factors = prime_factors(self.highest());
        let least = (self.shape().0..=self.highest()).find(|&a| self.is_generator(a, &factors));
        least.expect("the units of a finite field are cyclic")
    }
}

/// Whether an element has exactly this order; `is_one(e)` says whether its power `e` is one.
pub(crate) fn has_order(order: u128, factors: &[u128], is_one: impl Fn(u128) -> bool) -> bool {
    is_one(order) && factors.iter().all(|factor| !is_one(order / factor))
}
