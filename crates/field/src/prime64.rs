use crate::backend::Backend;
use crate::integer::is_prime;
use crate::ntt::{self, PrimeField, Roots};
use crate::product::{Factors, FastProducts, Prices, Shape, direct, fast_products};
use crate::{Field, FieldError, FiniteField};

/// GF(p) for a prime below 2^64, with elements in a `u64`.
///
/// ```
/// use weftcode_field::{Field, Prime64};
///
/// let f = Prime64::new((1 << 61) - 1)?;
/// assert_eq!(f.pow(2, 64), 8);
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone)]
pub struct Prime64 {
    prime: u64,
    divisor: Divisor,
    /// Only long polynomial products use vector instructions.
    backend: Backend,
}

/// Division by a fixed number with two products, after Möller and Granlund, "Improved Division
/// by Invariant Integers".
#[derive(Clone)]
pub(crate) struct Divisor {
    shift: u32,
    normalized: u64,
    reciprocal: u64,
}

impl Divisor {
    pub(crate) fn new(divisor: u64) -> Self {
        let shift = divisor.leading_zeros();
        let normalized = divisor << shift;
        Self { shift, normalized, reciprocal: (u128::MAX / u128::from(normalized)) as u64 }
    }

    /// Divides a number below `divisor * 2^64`.
    #[inline]
    pub(crate) fn div_rem(&self, x: u128) -> (u64, u64) {
        self.div_rem_shifted(x << (self.shift % 64))
    }

    #[inline]
    fn div_rem_shifted(&self, x: u128) -> (u64, u64) {
        let estimate = ((x >> 64) * u128::from(self.reciprocal)).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = (x as u64).wrapping_sub(quotient.wrapping_mul(self.normalized));
        let too_high = remainder > estimate as u64;
        let mut quotient = quotient.wrapping_sub(too_high.into());
        let mut remainder =
            remainder.wrapping_add(core::hint::select_unpredictable(too_high, self.normalized, 0));
        if remainder >= self.normalized {
            (quotient, remainder) = (quotient.wrapping_add(1), remainder - self.normalized);
        }
        (quotient, remainder >> self.shift)
    }
}

/// The inverse of `a` modulo a prime, by Euclid's algorithm.
pub(crate) fn invert(a: u64, prime: u64) -> Option<u64> {
    // The cofactors alternate in sign, so only their sizes are kept.
    let (mut previous, mut remainder) = (prime, a % prime);
    let (mut previous_cofactor, mut cofactor, mut negative) = (0, 1, false);
    while remainder > 1 {
        let quotient = previous / remainder;
        (previous, remainder) = (remainder, previous - quotient * remainder);
        (previous_cofactor, cofactor) = (cofactor, previous_cofactor + quotient * cofactor);
        negative = !negative;
    }
    (remainder == 1).then_some(if negative { prime - cofactor } else { cofactor })
}

impl Prime64 {
    /// The integers modulo `prime`.
    ///
    /// # Errors
    ///
    /// [`FieldError::NotPrime`] if `prime` is not a prime.
    pub fn new(prime: u64) -> Result<Self, FieldError> {
        if !is_prime(prime.into()) {
            return Err(FieldError::NotPrime { number: prime });
        }
        Ok(Self { prime, divisor: Divisor::new(prime), backend: Backend::detect() })
    }

    /// Sums products in 192 bits and reduces once.
    #[inline]
    fn sum_products<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        let (mut carries, mut sum) = (0u64, 0u128);
        for (&x, &y) in pairs {
            let (next, carry) = sum.overflowing_add(u128::from(x) * u128::from(y));
            (carries, sum) = (carries + u64::from(carry), next);
        }
        // Each product is below p^2, so `carries` is far below p.
        let high = self.divisor.div_rem(u128::from(carries) << 64 | sum >> 64).1;
        self.divisor.div_rem(u128::from(high) << 64 | u128::from(sum as u64)).1
    }
}

describe_field!(Prime64);

impl Field for Prime64 {
    integer_elements!(u64);
    modular_addition!(u64);
    fast_products!(u64);

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        self.divisor.div_rem_shifted(u128::from(a << self.divisor.shift) * u128::from(b)).1
    }

    fn multiplication_cost(&self) -> f64 {
        4.0
    }

    fn inv(&self, a: u64) -> Option<u64> {
        invert(a, self.prime)
    }

    #[inline]
    fn times_one(&self, count: u64) -> u64 {
        self.divisor.div_rem(count.into()).1
    }

    fn axpy(&self, y: &mut [u64], a: u64, x: &[u64]) {
        // Shoup's product leaves a value below 2p, which must fit a word.
        if self.prime >= 1 << 63 {
            return crate::field::axpy(self, y, a, x);
        }
        let scaled = u128::from(self.divisor.div_rem(u128::from(a) << 64).0);
        for (y, &x) in y.iter_mut().zip(x) {
            let quotient = ((scaled * u128::from(x)) >> 64) as u64;
            let product = a.wrapping_mul(x).wrapping_sub(quotient.wrapping_mul(self.prime));
            *y = self.add(*y, product.min(product.wrapping_sub(self.prime)));
        }
    }

    fn scale(&self, x: &mut [u64], a: u64) {
        crate::field::scale(self, x, a);
    }

    fn mul_each(&self, y: &mut [u64], x: &[u64]) {
        crate::field::mul_each(self, y, x);
    }

    fn dot(&self, x: &[u64], y: &[u64]) -> u64 {
        self.sum_products(x.iter().zip(y))
    }
}

impl FiniteField for Prime64 {
    integer_numbering!(u64);

    fn characteristic(&self) -> u64 {
        self.prime
    }

    fn degree(&self) -> u32 {
        1
    }

    fn modulus(&self) -> Option<u128> {
        None
    }

    #[inline]
    fn units(&self) -> u128 {
        (self.prime - 1).into()
    }

    fn portable(self) -> Self {
        Self { backend: Backend::PORTABLE, ..self }
    }

    fn is_vectorized(&self) -> bool {
        self.backend.is_vector()
    }
}

impl FastProducts for Prime64 {
    const KARATSUBA_CUTOFF: usize = 48;

    fn schoolbook(&self, short: &[u64], long: &[u64], first: usize, out: &mut [u64]) {
        for (degree, out) in (first..).zip(out) {
            *out = self.sum_products(direct::terms(short, long, degree));
        }
    }

    fn prices(&self, shape: Shape, inner: usize) -> Prices {
        // This field multiplies about eight times slower than those prices assume.
        ntt::prices(self, shape, inner).times(if self.backend.is_vector() { 0.125 } else { 0.8 })
    }

    fn multiply_fast(&self, factors: Factors<'_, u64>, out: &mut [&mut [u64]]) {
        ntt::multiply(self, factors, out);
    }
}

impl PrimeField for Prime64 {
    fn transform_backend(&self) -> Backend {
        self.backend
    }

    fn roots(&self) -> Option<&Roots> {
        None
    }

    fn mix(&self, weights: &[u64], digits: &[&[u32]], out: &mut [u64]) {
        for (i, out) in out.iter_mut().enumerate() {
            let term =
                |(&weight, digits): (&u64, &&[u32])| u128::from(weight) * u128::from(digits[i]);
            *out = self.divisor.div_rem(weights.iter().zip(digits).map(term).sum()).1;
        }
    }
}
