#[cfg(avx2_kernels)]
mod avx2;

use alloc::sync::Arc;

use crate::backend::Backend;
use crate::integer::is_prime;
use crate::ntt::{self, PrimeField, Roots};
use crate::prepared::{self, PreparedMatrix, products_by_sum_rows};
use crate::prime64::invert;
use crate::product::{Factors, FastProducts, Prices, Shape, direct, fast_products};
use crate::{Field, FieldError, FiniteField, field};

/// GF(p) for a prime below 2^32, with elements in a `u32`. Primes below 2^31 get vector kernels.
///
/// ```
/// use weftcode_field::{Field, Prime32};
///
/// let f = Prime32::new(17)?;
/// assert_eq!((f.mul(5, 7), f.inv(5), f.neg(5)), (1, Some(7), 12));
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone)]
pub struct Prime32 {
    prime: u32,
    /// floor((2^64 - 1) / p), for Barrett's reduction.
    reciprocal: u64,
    backend: Backend,
    /// The transforms can use vectors even where the slice kernels cannot.
    transform_backend: Backend,
    roots: Option<Arc<Roots>>,
    /// The inverses of 0 (unused), 1, 2 and so on, if the field is small.
    inverses: Arc<[u16]>,
}

/// Below this length the scalar loops are faster.
const SHORTEST_VECTOR: usize = 8;

/// The vector kernel reads a prepared row this many entries at a time.
const ROW_PADDING: usize = 16;

/// Up to this prime, inverses are looked up: in short codes they would be much of the work.
const MOST_WITH_INVERSES: u32 = 1024;

impl Prime32 {
    /// The integers modulo `prime`.
    ///
    /// # Errors
    ///
    /// [`FieldError::NotPrime`] if `prime` is not a prime.
    pub fn new(prime: u32) -> Result<Self, FieldError> {
        if !is_prime(prime.into()) {
            return Err(FieldError::NotPrime { number: prime.into() });
        }
        // The kernels hold values up to 2p in 32 bits.
        let backend = if prime < 1 << 31 { Backend::detect() } else { Backend::PORTABLE };
        let (reciprocal, roots) = (u64::MAX / u64::from(prime), Roots::new(prime).map(Arc::new));
        let tabled = if prime <= MOST_WITH_INVERSES { prime } else { 0 };
        let inverses =
            (0..tabled).map(|a| invert(a.into(), prime.into()).unwrap_or(0) as u16).collect();
        Ok(Self {
            prime,
            reciprocal,
            backend,
            transform_backend: Backend::detect(),
            roots,
            inverses,
        })
    }

    #[inline]
    fn div_rem(&self, x: u64) -> (u64, u32) {
        let prime = u64::from(self.prime);
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        let remainder = x - quotient * prime;
        (
            quotient + u64::from(remainder >= prime),
            remainder.min(remainder.wrapping_sub(prime)) as u32,
        )
    }

    #[inline]
    pub(crate) fn reduce(&self, x: u64) -> u32 {
        self.div_rem(x).1
    }

    /// `high * 2^32 + low`, reduced.
    #[inline]
    fn reduce_halves(&self, high: u64, low: u64) -> u32 {
        self.reduce(u64::from(self.reduce(high)) << 32 | u64::from(self.reduce(low)))
    }

    #[inline]
    fn sum_rows<'a>(
        &self,
        matrix: &PreparedMatrix<u32>,
        terms: impl Iterator<Item = (u32, &'a [u32])> + Clone,
        out: &mut [u32],
    ) {
        if matrix.is_padded_to(ROW_PADDING) {
            return_if_avx2!(self.backend, avx2::sum_rows(self, matrix, terms, out));
        }
        prepared::sum_rows(self, matrix, terms, out);
    }
}

describe_field!(Prime32);

impl Field for Prime32 {
    integer_elements!(u32);
    modular_addition!(u32);
    fast_products!(u32);
    products_by_sum_rows!(u32);

    #[inline]
    fn mul(&self, a: u32, b: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b))
    }

    #[inline]
    fn inv(&self, a: u32) -> Option<u32> {
        match self.inverses.get(a as usize) {
            Some(&inverse) => (a != 0).then_some(inverse.into()),
            None => invert(a.into(), self.prime.into()).map(|inverse| inverse as u32),
        }
    }

    #[inline]
    fn times_one(&self, count: u64) -> u32 {
        self.reduce(count)
    }

    // This and `dot` are the solvers' inner loops, where a call costs as much as a short vector.
    #[inline]
    fn axpy(&self, y: &mut [u32], a: u32, x: &[u32]) {
        if y.len().min(x.len()) >= SHORTEST_VECTOR {
            return_if_avx2!(self.backend, avx2::axpy(self, y, a, x));
        }
        for (y, &x) in y.iter_mut().zip(x) {
            *y = self.reduce(u64::from(*y) + u64::from(a) * u64::from(x));
        }
    }

    fn scale(&self, x: &mut [u32], a: u32) {
        if x.len() >= SHORTEST_VECTOR {
            return_if_avx2!(self.backend, avx2::scale(self, x, a));
        }
        field::scale(self, x, a);
    }

    fn mul_each(&self, y: &mut [u32], x: &[u32]) {
        if y.len().min(x.len()) >= 2 * SHORTEST_VECTOR {
            return_if_avx2!(self.backend, avx2::mul_each(self, y, x));
        }
        field::mul_each(self, y, x);
    }

    #[inline]
    fn dot(&self, x: &[u32], y: &[u32]) -> u32 {
        if x.len().min(y.len()) >= 2 * SHORTEST_VECTOR {
            return_if_avx2!(self.backend, avx2::dot(self, x, y));
        }
        let sum: u128 =
            x.iter().zip(y).map(|(&x, &y)| u128::from(u64::from(x) * u64::from(y))).sum();
        match u64::try_from(sum) {
            Ok(sum) => self.reduce(sum),
            Err(_) => self.reduce_halves((sum >> 32) as u64, u64::from(sum as u32)),
        }
    }

    fn prepare(&self, columns: usize, entries: &[u32]) -> PreparedMatrix<u32> {
        PreparedMatrix::padded(columns, entries, ROW_PADDING, 0)
    }
}

impl FiniteField for Prime32 {
    integer_numbering!(u32);

    fn characteristic(&self) -> u64 {
        self.prime.into()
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
        Self { backend: Backend::PORTABLE, transform_backend: Backend::PORTABLE, ..self }
    }

    fn is_vectorized(&self) -> bool {
        self.transform_backend.is_vector()
    }
}

impl FastProducts for Prime32 {
    const KARATSUBA_CUTOFF: usize = 96;

    fn schoolbook(&self, short: &[u32], long: &[u32], first: usize, out: &mut [u32]) {
        if short.len() * out.len() >= SHORTEST_VECTOR * SHORTEST_VECTOR {
            return_if_avx2!(self.backend, avx2::schoolbook(self, short, long, first, out));
        }
        direct::schoolbook(self, short, long, first, out);
    }

    fn prices(&self, shape: Shape, inner: usize) -> Prices {
        // Without its kernel, the schoolbook product is about ten times slower.
        let advantage = match (self.backend.is_vector(), self.transform_backend.is_vector()) {
            (true, _) => 1.0,
            (false, true) => 10.0,
            (false, false) => 3.0,
        };
        ntt::prices(self, shape, inner).times(1.0 / advantage)
    }

    fn multiply_fast(&self, factors: Factors<'_, u32>, out: &mut [&mut [u32]]) {
        ntt::multiply(self, factors, out);
    }
}

impl PrimeField for Prime32 {
    fn transform_backend(&self) -> Backend {
        self.transform_backend
    }

    fn roots(&self) -> Option<&Roots> {
        self.roots.as_deref()
    }

    fn mix(&self, weights: &[u32], digits: &[&[u32]], out: &mut [u32]) {
        // The kernels reduce any 32-bit factor.
        out.fill(0);
        weights.iter().zip(digits).for_each(|(&weight, digits)| self.axpy(out, weight, digits));
    }
}
