pub(crate) mod additive;
mod lanes;
pub(crate) mod roots;
#[cfg(vector_kernels)]
mod vector;

use alloc::boxed::Box;
use alloc::sync::Arc;

use once_cell::race::OnceBox;

use crate::backend::{Backend, Shuffle};
use crate::binary_wide::{checked_modulus, least_generator, small_mul};
use crate::log_table::LogTable;
use crate::prepared::{self, PreparedMatrix, products_by_sum_rows};
use crate::product::{Factors, FastProducts, Prices, Shape, direct, fast_products, kronecker};
use crate::{Field, FieldError, FiniteField, Instructions, default_modulus, field};

/// GF(2^m) for m from 1 to 16, with elements in a `u16`.
///
/// Choose it for codes longer than 256 symbols. Bit i of an element is its coefficient of x^i.
///
/// ```
/// use weftcode_field::{Binary16, Field};
///
/// let f = Binary16::with_modulus(10, 0x409)?; // x^10 + x^3 + 1
/// assert_eq!(f.pow(2, 10), 0b1001);
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone)]
pub struct Binary16 {
    degree: u32,
    modulus: u32,
    backend: Backend<Shuffle>,
    /// Asked only if `backend` allows vector code.
    instructions: Instructions,
    logs: Arc<LogTable>,
    points: Arc<OnceBox<additive::Points>>,
    #[cfg(vector_kernels)]
    shuffles: Arc<vector::Shuffles>,
}

/// Below this length, setting up the vector tables costs more than it saves.
const SHORTEST_VECTOR: usize = 12;

/// The vector kernel reads a prepared row this many entries at a time.
const ROW_PADDING: usize = 32;

impl Binary16 {
    /// GF(2^`degree`) with the Conway polynomial.
    ///
    /// # Errors
    ///
    /// [`FieldError::Degree`] unless `degree` is from 1 to 16.
    pub fn new(degree: u32) -> Result<Self, FieldError> {
        Self::with_modulus(degree, default_modulus::binary(degree))
    }

    /// GF(2^`degree`) with any irreducible modulus; bit i is the coefficient of x^i.
    ///
    /// # Errors
    ///
    /// [`FieldError::Degree`] unless `degree` is from 1 to 16, [`FieldError::ModulusDegree`] if the
    /// modulus has another degree, and [`FieldError::Reducible`] if it has a factor.
    pub fn with_modulus(degree: u32, modulus: u128) -> Result<Self, FieldError> {
        Ok(Self::unchecked(degree, checked_modulus(degree, 16, modulus)? as u32))
    }

    choice_of_instructions!();

    /// GF(2^16), the field that has the additive transform.
    pub(crate) fn full_width() -> Self {
        Self::unchecked(16, default_modulus::binary(16) as u32)
    }

    fn points(&self) -> &additive::Points {
        self.points.get_or_init(|| Box::new(additive::Points::new(self)))
    }

    fn unchecked(degree: u32, modulus: u32) -> Self {
        let product = |a, b| small_mul(a, b, degree, modulus);
        let generator = least_generator(degree, modulus.into()) as u16;
        Self {
            degree,
            modulus,
            backend: Backend::detect(),
            instructions: Instructions::best(),
            points: Arc::default(),
            logs: Arc::new(LogTable::new((1 << degree) - 1, |a| product(a, generator))),
            #[cfg(vector_kernels)]
            shuffles: Arc::new(vector::Shuffles::new(product)),
        }
    }

    #[inline]
    fn sum_rows<'a>(
        &self,
        matrix: &PreparedMatrix<u16>,
        terms: impl Iterator<Item = (u16, &'a [u16])> + Clone,
        out: &mut [u16],
    ) {
        // For wide rows, building each weight's tables once outweighs keeping sums in registers.
        if out.len().min(matrix.columns()) <= 64 && matrix.is_padded_to(ROW_PADDING) {
            return_if_vector!(self.backend, vector::sum_rows(&self.shuffles, matrix, terms, out));
        }
        prepared::sum_rows(self, matrix, terms, out);
    }
}

binary_field!(Binary16, u16);

impl Field for Binary16 {
    integer_elements!(u16);
    fast_products!(u16);
    xor_addition!(u16);
    products_by_sum_rows!(u16);

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        self.logs.mul(a, b)
    }

    #[inline]
    fn inv(&self, a: u16) -> Option<u16> {
        self.logs.inv(a)
    }

    fn inv_each(&self, values: &mut [u16]) {
        values.iter_mut().for_each(|value| *value = self.inv(*value).unwrap_or(0));
    }

    #[inline]
    fn axpy(&self, y: &mut [u16], a: u16, x: &[u16]) {
        if y.len().min(x.len()) >= SHORTEST_VECTOR {
            return_if_vector!(self.backend, vector::axpy(&self.shuffles, y, a, x));
        }
        field::axpy(self, y, a, x);
    }

    fn scale(&self, x: &mut [u16], a: u16) {
        if x.len() >= SHORTEST_VECTOR {
            return_if_vector!(self.backend, vector::scale(&self.shuffles, x, a));
        }
        field::scale(self, x, a);
    }

    fn mul_each(&self, y: &mut [u16], x: &[u16]) {
        if y.len().min(x.len()) >= 2 * SHORTEST_VECTOR {
            return_if_vector!(self.backend, vector::mul_each(self, y, x));
        }
        field::mul_each(self, y, x);
    }

    fn dot(&self, x: &[u16], y: &[u16]) -> u16 {
        if x.len().min(y.len()) >= 2 * SHORTEST_VECTOR {
            return_if_vector!(self.backend, vector::dot(self, x, y));
        }
        field::dot(self, x, y)
    }

    #[inline]
    fn lanes(&self) -> Option<&dyn crate::Lanes<u16>> {
        Some(self)
    }

    fn prepare(&self, columns: usize, entries: &[u16]) -> PreparedMatrix<u16> {
        PreparedMatrix::padded(columns, entries, ROW_PADDING, 0)
    }
}

impl FastProducts for Binary16 {
    const KARATSUBA_CUTOFF: usize = 64;

    fn schoolbook(&self, short: &[u16], long: &[u16], first: usize, out: &mut [u16]) {
        return_if_vector!(
            self.backend,
            vector::schoolbook(&self.shuffles, short, long, first, out)
        );
        direct::schoolbook(self, short, long, first, out);
    }

    fn prices(&self, shape: Shape, _inner: usize) -> Prices {
        if self.degree == 16 {
            additive::prices(shape)
        } else {
            kronecker::binary_prices(self, shape)
        }
    }

    fn multiply_fast(&self, factors: Factors<'_, u16>, out: &mut [&mut [u16]]) {
        if self.degree == 16 {
            additive::multiply(self, factors, out);
        } else {
            kronecker::multiply_binary(self, factors, out);
        }
    }
}
