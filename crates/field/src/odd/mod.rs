mod digits;
mod zech;

use alloc::sync::Arc;

use crate::integer::is_prime;
use crate::product::{Factors, FastProducts, Prices, Shape, direct, fast_products, kronecker};
use crate::quotient::Quotient;
use crate::{Field, FieldError, FiniteField, Prime32, default_modulus, field};
pub(crate) use digits::DigitRing;
use zech::ZechTable;

/// GF(p^m) for an odd prime and m >= 2, below 2^64 elements, which it keeps in a `u64`.
///
/// Up to 65536 elements it computes by table; larger fields work digit by digit.
///
/// ```
/// use weftcode_field::{Field, OddExtension};
///
/// // Elements and the modulus are written in base 3: 10 is x^2 + 1, and 3 is x.
/// let f = OddExtension::with_modulus(3, 2, 10)?;
/// assert_eq!(f.mul(3, 3), 2);
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone)]
pub struct OddExtension {
    prime: u64,
    degree: u32,
    order: u64,
    modulus: u128,
    engine: Arc<Engine>,
}

struct Engine {
    ring: DigitRing,
    table: Option<ZechTable>,
}

/// The prime field and the order of an extension that this type can hold.
fn checked_shape(prime: u64, degree: u32) -> Result<(Prime32, u64), FieldError> {
    if !is_prime(prime.into()) {
        return Err(FieldError::NotPrime { number: prime });
    }
    if prime == 2 {
        return Err(FieldError::EvenCharacteristic);
    }
    let most = u64::MAX.ilog(prime);
    if most == 1 && degree == 2 {
        return Err(FieldError::OrderTooLarge { order: u128::from(prime).pow(2) });
    }
    if !(2..=most).contains(&degree) {
        return Err(FieldError::Degree { characteristic: prime, degree, least: 2.min(most), most });
    }
    Ok((Prime32::new(prime as u32)?, prime.pow(degree)))
}

impl OddExtension {
    /// GF(`prime`^`degree`) with the default modulus.
    ///
    /// # Errors
    ///
    /// [`FieldError::NotPrime`] or [`FieldError::EvenCharacteristic`] unless `prime` is an odd
    /// prime; [`FieldError::Degree`] or [`FieldError::OrderTooLarge`] if `degree` is below 2 or the
    /// field has 2^64 elements or more.
    pub fn new(prime: u64, degree: u32) -> Result<Self, FieldError> {
        let (base, _) = checked_shape(prime, degree)?;
        Self::with_modulus(prime, degree, default_modulus::odd(&base, degree))
    }

    /// GF(`prime`^`degree`) with any irreducible modulus, whose coefficients are the digits of
    /// `modulus` to the base `prime`. It need not be monic.
    ///
    /// # Errors
    ///
    /// Those of [`Self::new`], [`FieldError::ModulusDegree`] if the modulus has another degree, and
    /// [`FieldError::Reducible`] if it has a factor.
    pub fn with_modulus(prime: u64, degree: u32, modulus: u128) -> Result<Self, FieldError> {
        let (base, order) = checked_shape(prime, degree)?;
        let (leading, tail) = (modulus / u128::from(order), (modulus % u128::from(order)) as u64);
        let Some(scale) = base.element(leading).and_then(|leading| base.inv(leading)) else {
            return Err(FieldError::ModulusDegree { modulus, characteristic: prime, degree });
        };
        let tail = DigitRing::new(&base, degree, 0).mul(tail, scale.into());
        let ring = DigitRing::new(&base, degree, tail);
        if !ring.is_field() {
            return Err(FieldError::Reducible { modulus, characteristic: prime });
        }
        let engine =
            Engine { table: u16::try_from(order).is_ok().then(|| ZechTable::new(&ring)), ring };
        let modulus = u128::from(order) + u128::from(tail);
        Ok(Self { prime, degree, order, modulus, engine: Arc::new(engine) })
    }
}

describe_field!(OddExtension);

impl Field for OddExtension {
    integer_elements!(u64);
    fast_products!(u64);

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        match &self.engine.table {
            Some(table) => table.add(a as u16, b as u16).into(),
            None => self.engine.ring.add(a, b),
        }
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        match &self.engine.table {
            Some(table) => table.add(a as u16, table.neg(b as u16)).into(),
            None => self.engine.ring.sub(a, b),
        }
    }

    #[inline]
    fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        match &self.engine.table {
            Some(table) => table.logs.mul(a as u16, b as u16).into(),
            None => self.engine.ring.mul(a, b),
        }
    }

    fn inv(&self, a: u64) -> Option<u64> {
        match &self.engine.table {
            Some(table) => table.logs.inv(a as u16).map(u64::from),
            None => (a != 0).then(|| self.pow(a, self.units() - 1)),
        }
    }

    fn multiplication_cost(&self) -> f64 {
        if self.engine.table.is_some() { 30.0 } else { 100.0 * f64::from(self.degree) }
    }

    fn times_one(&self, count: u64) -> u64 {
        count % self.prime
    }

    // The defaults, compiled once here and not in every caller.

    fn axpy(&self, y: &mut [u64], a: u64, x: &[u64]) {
        field::axpy(self, y, a, x);
    }

    fn scale(&self, x: &mut [u64], a: u64) {
        field::scale(self, x, a);
    }

    fn mul_each(&self, y: &mut [u64], x: &[u64]) {
        field::mul_each(self, y, x);
    }

    fn dot(&self, x: &[u64], y: &[u64]) -> u64 {
        field::dot(self, x, y)
    }
}

impl FiniteField for OddExtension {
    integer_numbering!(u64);

    fn characteristic(&self) -> u64 {
        self.prime
    }

    fn degree(&self) -> u32 {
        self.degree
    }

    fn modulus(&self) -> Option<u128> {
        Some(self.modulus)
    }

    #[inline]
    fn units(&self) -> u128 {
        (self.order - 1).into()
    }

    fn portable(self) -> Self {
        let Engine { ring, table } = &*self.engine;
        Self {
            engine: Arc::new(Engine { ring: ring.clone().portable(), table: table.clone() }),
            ..self
        }
    }

    fn is_vectorized(&self) -> bool {
        self.engine.ring.base().is_vectorized()
    }
}

impl FastProducts for OddExtension {
    const KARATSUBA_CUTOFF: usize = direct::SCALAR_CUTOFF;

    fn prices(&self, shape: Shape, inner: usize) -> Prices {
        let (ring, stride) = (&self.engine.ring, 2 * self.degree as usize - 1);
        let spread = shape.spread(stride);
        let prices = ring.base().prices(spread, inner);
        Prices { transform: prices.transform + 40.0 * spread.width as f64, ..prices }
            .times(1.0 / self.multiplication_cost())
    }

    fn multiply_fast(&self, factors: Factors<'_, u64>, out: &mut [&mut [u64]]) {
        let ring = &self.engine.ring;
        let pack = |element, slots: &mut [u32]| ring.write_digits(element, slots);
        kronecker::multiply(ring.base(), self.degree as usize, factors, out, pack, |slots| {
            ring.reduce_digits(slots)
        });
    }
}
