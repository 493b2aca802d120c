use alloc::vec::Vec;
use core::fmt::Debug;

use crate::Lanes;
use crate::prepared::{self, PreparedMatrix};
use crate::product::{self, Factors, direct};

/// A field, as a value that does arithmetic on plain elements.
///
/// Only the first seven methods are required. The others have correct defaults, which the fields
/// of this crate replace with vector kernels. Where slices differ in length, a kernel works on
/// their common prefix. Values that are not elements give meaningless results, but no panic.
///
/// ```
/// use weftcode_field::Field;
///
/// /// GF(2) on booleans.
/// #[derive(Clone)]
/// struct Bits;
///
/// impl Field for Bits {
///     type Elem = bool;
///     fn zero(&self) -> bool { false }
///     fn one(&self) -> bool { true }
///     fn add(&self, a: bool, b: bool) -> bool { a ^ b }
///     fn sub(&self, a: bool, b: bool) -> bool { a ^ b }
///     fn neg(&self, a: bool) -> bool { a }
///     fn mul(&self, a: bool, b: bool) -> bool { a & b }
///     fn inv(&self, a: bool) -> Option<bool> { a.then_some(true) }
/// }
///
/// assert!(Bits.dot(&[true, true, false], &[true, false, true]));
/// ```
pub trait Field: Clone + Send + Sync {
    /// An element. Each must have one representation, so that `==` compares values.
    type Elem: Copy + Eq + Debug + Send + Sync;

    /// The additive identity.
    fn zero(&self) -> Self::Elem;
    /// The multiplicative identity.
    fn one(&self) -> Self::Elem;
    /// The sum `a + b`.
    fn add(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;
    /// The difference `a - b`.
    fn sub(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;
    /// The additive inverse `-a`.
    fn neg(&self, a: Self::Elem) -> Self::Elem;
    /// The product `a * b`.
    fn mul(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;
    /// The inverse `1 / a`, or `None` for zero. Every other element must have one: the algorithms
    /// rely on it, and panic in a ring that is no field.
    fn inv(&self, a: Self::Elem) -> Option<Self::Elem>;

    /// `base` to the power `exponent`, with 0^0 = 1.
    fn pow(&self, base: Self::Elem, exponent: u128) -> Self::Elem {
        power(self.one(), base, exponent, |a, b| self.mul(a, b))
    }

    /// One, added `count` times. This is not the element with that number.
    fn times_one(&self, count: u64) -> Self::Elem {
        power(self.zero(), self.one(), count.into(), |a, b| self.add(a, b))
    }

    /// The logarithm to base 2 of the number of elements, if known. Decoders use it to judge how
    /// likely a wrong word is to pass their checks.
    fn log2_order(&self) -> Option<f64> {
        None
    }

    /// About how many times longer a step of [`Field::axpy`] takes than in a small field. Decoders
    /// choose their default effort by it, so it must not depend on the processor.
    fn multiplication_cost(&self) -> f64 {
        1.0
    }

    /// The index of the first value that is not an element of this field.
    fn find_invalid(&self, _values: &[Self::Elem]) -> Option<usize> {
        None
    }

    /// Replaces the values that are not elements by elements, which in a prime field are their
    /// residues. An algorithm that divides calls this first, if it cannot refuse its input.
    fn canonicalize(&self, values: &mut [Self::Elem]) {
        if self.find_invalid(values).is_some() {
            values.iter_mut().for_each(|value| *value = self.mul(self.one(), *value));
        }
    }

    /// Appends the indices of the zeros in `values` to `indices`.
    fn find_zeros(&self, values: &[Self::Elem], indices: &mut Vec<usize>) {
        find_zeros(self, values, indices);
    }

    /// Adds a multiple of one vector to another: `y[i] += a * x[i]`.
    fn axpy(&self, y: &mut [Self::Elem], a: Self::Elem, x: &[Self::Elem]) {
        axpy(self, y, a, x);
    }

    /// Multiplies a vector by a constant: `x[i] *= a`.
    fn scale(&self, x: &mut [Self::Elem], a: Self::Elem) {
        scale(self, x, a);
    }

    /// Multiplies two vectors entry by entry: `y[i] *= x[i]`.
    fn mul_each(&self, y: &mut [Self::Elem], x: &[Self::Elem]) {
        mul_each(self, y, x);
    }

    /// The inner product: the sum of `x[i] * y[i]`.
    fn dot(&self, x: &[Self::Elem], y: &[Self::Elem]) -> Self::Elem {
        dot(self, x, y)
    }

    /// Inverts every nonzero value, sharing one inversion among many. Zeros stay zero.
    fn inv_each(&self, values: &mut [Self::Elem]) {
        const BATCH: usize = 128;
        let zero = self.zero();
        self.canonicalize(values);
        for batch in values.chunks_mut(BATCH) {
            let mut before = [zero; BATCH];
            let mut product = self.one();
            for (before, &value) in before.iter_mut().zip(&*batch).filter(|(_, v)| **v != zero) {
                *before = product;
                product = self.mul(product, value);
            }
            let mut inverse = self.inv(product).expect("a field has no zero divisors");
            for (&before, value) in before.iter().zip(batch).rev().filter(|(_, v)| **v != zero) {
                (*value, inverse) = (self.mul(inverse, before), self.mul(inverse, *value));
            }
        }
    }

    /// Lays out a matrix with this many columns, given row after row, for many calls of
    /// [`Field::mul_prepared`]. An incomplete last row is left out.
    fn prepare(&self, columns: usize, entries: &[Self::Elem]) -> PreparedMatrix<Self::Elem> {
        PreparedMatrix::padded(columns, entries, 1, self.zero())
    }

    /// Sets `out` to the row vector `vector` times `matrix`. A short vector uses the first rows,
    /// and a short `out` the first columns.
    fn mul_prepared(
        &self,
        vector: &[Self::Elem],
        matrix: &PreparedMatrix<Self::Elem>,
        out: &mut [Self::Elem],
    ) {
        prepared::sum_rows(self, matrix, matrix.dense_terms(vector), out);
    }

    /// [`Field::mul_prepared`] for a vector that is `values` at `indices` and zero elsewhere.
    fn mul_prepared_sparse(
        &self,
        indices: &[usize],
        values: &[Self::Elem],
        matrix: &PreparedMatrix<Self::Elem>,
        out: &mut [Self::Elem],
    ) {
        prepared::sum_rows(self, matrix, matrix.sparse_terms(indices, values), out);
    }

    /// A small matrix times long rows: `outputs[j]` becomes the sum over `i` of
    /// `weights[j * inputs.len() + i] * inputs[i]`.
    fn combine_rows(
        &self,
        weights: &[Self::Elem],
        inputs: &[&[Self::Elem]],
        outputs: &mut [&mut [Self::Elem]],
    ) {
        combine_rows(self, weights, inputs, outputs);
    }

    /// The kernels that work on many problems at once, if the field has them.
    #[inline]
    fn lanes(&self) -> Option<&dyn Lanes<Self::Elem>> {
        None
    }

    /// The polynomial product: `out[i]` becomes the coefficient of x^(`first` + i) in `a * b`.
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem], first: usize, out: &mut [Self::Elem]) {
        let schoolbook = |a: &[_], b: &[_], first, out: &mut [_]| {
            direct::schoolbook(self, a, b, first, out);
        };
        direct::karatsuba(self, a, b, first, out, direct::SCALAR_CUTOFF, &schoolbook);
    }

    /// The product of two matrices of polynomials, all given row after row: `a` has `inner`
    /// columns and `b` has `inner` rows. Each entry of `out` gets a window, as in
    /// [`Field::convolve`].
    fn convolve_matrices(
        &self,
        inner: usize,
        a: &[&[Self::Elem]],
        b: &[&[Self::Elem]],
        first: usize,
        out: &mut [&mut [Self::Elem]],
    ) {
        let product = |a: &[_], b: &[_], out: &mut [_]| self.convolve(a, b, first, out);
        product::entry_by_entry(self, Factors { inner, a, b, first }, out, product);
    }
}

/// Square and multiply in any monoid.
pub(crate) fn power<E: Copy>(identity: E, base: E, exponent: u128, op: impl Fn(E, E) -> E) -> E {
    let Some(top) = exponent.checked_ilog2() else { return identity };
    (0..top).rev().fold(base, |result, bit| {
        let squared = op(result, result);
        if exponent >> bit & 1 == 1 { op(squared, base) } else { squared }
    })
}

// The defaults stand apart so that a field can fall back on them.

pub(crate) fn find_zeros<F: Field>(f: &F, values: &[F::Elem], indices: &mut Vec<usize>) {
    let zero = f.zero();
    indices.extend(values.iter().enumerate().filter(|(_, v)| **v == zero).map(|(i, _)| i));
}

#[inline]
pub(crate) fn axpy<F: Field>(f: &F, y: &mut [F::Elem], a: F::Elem, x: &[F::Elem]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y = f.add(*y, f.mul(a, x));
    }
}

#[inline]
pub(crate) fn scale<F: Field>(f: &F, x: &mut [F::Elem], a: F::Elem) {
    for x in x {
        *x = f.mul(a, *x);
    }
}

#[inline]
pub(crate) fn mul_each<F: Field>(f: &F, y: &mut [F::Elem], x: &[F::Elem]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y = f.mul(*y, x);
    }
}

#[inline]
pub(crate) fn dot<F: Field>(f: &F, x: &[F::Elem], y: &[F::Elem]) -> F::Elem {
    x.iter().zip(y).fold(f.zero(), |sum, (&x, &y)| f.add(sum, f.mul(x, y)))
}

pub(crate) fn combine_rows<F: Field>(
    f: &F,
    weights: &[F::Elem],
    inputs: &[&[F::Elem]],
    outputs: &mut [&mut [F::Elem]],
) {
    let len = common_length(inputs, outputs);
    let mut weights = weights.iter();
    for output in outputs {
        output[..len].fill(f.zero());
        for (input, &weight) in inputs.iter().zip(&mut weights) {
            f.axpy(&mut output[..len], weight, input);
        }
    }
}

pub(crate) fn common_length<E>(inputs: &[&[E]], outputs: &[&mut [E]]) -> usize {
    let lengths = inputs.iter().map(|row| row.len()).chain(outputs.iter().map(|row| row.len()));
    lengths.min().unwrap_or(0)
}
