//! Kernels that compute on 64 independent elements at once.

#[cfg(vector_kernels)]
pub(crate) mod arithmetic;
#[cfg(avx2_kernels)]
pub(crate) mod gfni;
#[cfg(vector_kernels)]
pub(crate) mod moves;
#[cfg(vector_kernels)]
pub(crate) mod nibbles;
pub(crate) mod portable;
#[cfg(vector_kernels)]
pub(crate) mod registers;

use crate::finite::sealed::Sealed;

/// The number of lanes of a [`Packed`] value, and of bits in a set of lanes.
pub const LANES: usize = 64;

/// One element in each of [`LANES`] lanes, laid out for the kernels of [`Lanes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Packed<E>([E; LANES]);

/// Arithmetic on [`LANES`] problems at once, one in each lane. [`Field::lanes`](crate::Field::lanes)
/// offers it for the binary fields of up to 16 bits.
///
/// An algorithm on [`Packed`] values cannot branch, so it finds sets of lanes with
/// [`Lanes::zeros`] and acts on them with [`Lanes::copy_where`]. Bit i of a set stands for lane i.
/// Where slices differ in length, a kernel works on their common prefix.
///
/// ```
/// use weftcode_field::{Binary8, Field};
///
/// let f = Binary8::new(8)?;
/// let lanes = f.lanes().expect("bytes have lanes");
///
/// // The polynomials 1 + x and 5 + 3x, both at x = 2.
/// let mut coefficients = [lanes.splat(0); 2];
/// lanes.gather(&[1, 1, 5, 3], &[0, 2], &mut coefficients);
/// let mut values = [0; 2];
/// lanes.scatter(&[lanes.evaluate(&coefficients, &lanes.splat(2))], &mut values, &[0, 1]);
/// assert_eq!(values, [1 ^ 2, 5 ^ 6]);
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
pub trait Lanes<E>: Sealed + Sync {
    /// `value` in every lane.
    fn splat(&self, value: E) -> Packed<E>;

    /// Fills lane i of `out` with the elements of `source` from `starts[i]` on. The lanes that have
    /// no start repeat lane 0.
    ///
    /// # Panics
    ///
    /// Unless there are 1 to [`LANES`] starts, each with `out.len()` elements from it on.
    fn gather(&self, source: &[E], starts: &[usize], out: &mut [Packed<E>]);

    /// Writes lane i of `packed` to `target` from `starts[i]` on.
    ///
    /// # Panics
    ///
    /// Unless there are at most [`LANES`] starts, each with room for `packed.len()` elements.
    fn scatter(&self, packed: &[Packed<E>], target: &mut [E], starts: &[usize]);

    /// A vector in each lane times one matrix: `outputs[j]` becomes the sum over i of
    /// `inputs[i] * matrix[i * outputs.len() + j]`.
    fn combine(&self, inputs: &[Packed<E>], matrix: &[E], outputs: &mut [Packed<E>]);

    /// The inner product in each lane: the sum of `x[i] * y[i]`.
    fn dot(&self, x: &[Packed<E>], y: &[Packed<E>]) -> Packed<E>;

    /// `y[i] += a * x[i]` in each lane.
    fn axpy(&self, y: &mut [Packed<E>], a: &Packed<E>, x: &[Packed<E>]);

    /// The value of each lane's polynomial, given lowest degree first, at that lane's point.
    fn evaluate(&self, coefficients: &[Packed<E>], point: &Packed<E>) -> Packed<E>;

    /// The inverse in each lane. Zeros stay zero.
    fn inv(&self, x: &Packed<E>) -> Packed<E>;

    /// Sets `sets[i]` to the lanes in which `x[i]` is zero.
    fn zeros(&self, x: &[Packed<E>], sets: &mut [u64]);

    /// `y[i] = x[i]` in the lanes of `set`.
    fn copy_where(&self, set: u64, y: &mut [Packed<E>], x: &[Packed<E>]);
}

/// One byte of each lane.
pub(crate) type Plane = [u8; LANES];

/// What a [`Packed`] holds: the low bytes of its elements, then any high bytes.
pub(crate) type Planes<const BYTES: usize> = [Plane; BYTES];

/// The integers of `BYTES` bytes: they have no padding, and every bit pattern is a value.
pub(crate) trait Symbol<const BYTES: usize>: Copy + Default + Into<u16> {}
impl Symbol<1> for u8 {}
impl Symbol<2> for u16 {}

#[inline(always)]
pub(crate) fn planes<E: Symbol<BYTES>, const BYTES: usize>(x: &[Packed<E>]) -> &[Planes<BYTES>] {
    // SAFETY: both types are 64 * BYTES plain bytes, and planes need no alignment.
    unsafe { core::slice::from_raw_parts(x.as_ptr().cast(), x.len()) }
}

#[inline(always)]
pub(crate) fn planes_mut<E: Symbol<BYTES>, const BYTES: usize>(
    x: &mut [Packed<E>],
) -> &mut [Planes<BYTES>] {
    // SAFETY: both types are 64 * BYTES plain bytes, any bits are valid, and planes need no alignment.
    unsafe { core::slice::from_raw_parts_mut(x.as_mut_ptr().cast(), x.len()) }
}

#[inline(always)]
pub(crate) fn bytes<E: Symbol<BYTES>, const BYTES: usize>(x: &[E]) -> &[u8] {
    // SAFETY: a symbol is BYTES plain bytes.
    unsafe { core::slice::from_raw_parts(x.as_ptr().cast(), size_of_val(x)) }
}

#[inline(always)]
pub(crate) fn bytes_mut<E: Symbol<BYTES>, const BYTES: usize>(x: &mut [E]) -> &mut [u8] {
    // SAFETY: a symbol is BYTES plain bytes, and any bits are valid.
    unsafe { core::slice::from_raw_parts_mut(x.as_mut_ptr().cast(), size_of_val(x)) }
}

/// The value that `write` leaves in a zero.
#[inline(always)]
pub(crate) fn packed<E: Symbol<BYTES>, const BYTES: usize>(
    write: impl FnOnce(&mut Planes<BYTES>),
) -> Packed<E> {
    let mut value = [Packed([E::default(); LANES])];
    write(&mut planes_mut(&mut value)[0]);
    value[0]
}

/// Implements [`Lanes`] for a field that has the members `degree`, `modulus` and `backend`, a method
/// `inv_lanes`, and beside it a macro `return_if_vector_arithmetic`.
macro_rules! lane_kernels {
    ($field:ty, $elem:ty) => {
        use crate::lanes::{self, LANES, Lanes, Packed, Planes, planes, planes_mut, portable};

        const BYTES: usize = size_of::<$elem>();

        impl $field {
            fn portable_lanes(&self) -> portable::Modulus {
                portable::Modulus { degree: self.degree, polynomial: self.modulus as u16 }
            }
        }

        impl Lanes<$elem> for $field {
            fn splat(&self, value: $elem) -> Packed<$elem> {
                lanes::packed(|out| *out = value.to_le_bytes().map(|byte| [byte; LANES]))
            }

            fn gather(&self, source: &[$elem], starts: &[usize], out: &mut [Packed<$elem>]) {
                assert!((1..=LANES).contains(&starts.len()), "there are 1 to 64 starts");
                let row = |start: usize| lanes::bytes(&source[start..][..out.len()]);
                let mut rows = [row(starts[0]); LANES];
                rows.iter_mut().zip(starts).for_each(|(lane, &start)| *lane = row(start));
                let out = planes_mut(out).as_flattened_mut();
                if out.len() >= 16 {
                    return_if_vector!(self.backend, lanes::moves::gather(&rows, out));
                }
                portable::gather(BYTES, &rows, out);
            }

            fn scatter(&self, packed: &[Packed<$elem>], target: &mut [$elem], starts: &[usize]) {
                assert!(starts.len() <= LANES, "there are at most 64 starts");
                let (planes, target) = (planes(packed).as_flattened(), lanes::bytes_mut(target));
                if planes.len() >= 16 {
                    return_if_vector!(
                        self.backend,
                        lanes::moves::scatter(BYTES, planes, target, starts)
                    );
                }
                portable::scatter(BYTES, planes, target, starts);
            }

            fn combine(&self, x: &[Packed<$elem>], matrix: &[$elem], out: &mut [Packed<$elem>]) {
                let (x, out) = (planes(x), planes_mut(out));
                if !out.is_empty() {
                    return_if_vector_arithmetic!(self, combine(x, matrix, out));
                    portable::combine(self.portable_lanes(), x, matrix, out);
                }
            }

            fn dot(&self, x: &[Packed<$elem>], y: &[Packed<$elem>]) -> Packed<$elem> {
                let (x, y) = (planes(x), planes(y));
                lanes::packed(|out| {
                    return_if_vector_arithmetic!(self, dot(x, y, out));
                    portable::dot(self.portable_lanes(), x, y, out);
                })
            }

            fn axpy(&self, y: &mut [Packed<$elem>], a: &Packed<$elem>, x: &[Packed<$elem>]) {
                let (y, a, x) = (planes_mut(y), one(a), planes(x));
                return_if_vector_arithmetic!(self, axpy(y, a, x));
                portable::axpy(self.portable_lanes(), y, a, x);
            }

            fn evaluate(&self, terms: &[Packed<$elem>], point: &Packed<$elem>) -> Packed<$elem> {
                let (terms, point) = (planes(terms), one(point));
                lanes::packed(|out| {
                    return_if_vector_arithmetic!(self, evaluate(terms, point, out));
                    portable::evaluate(self.portable_lanes(), terms, point, out);
                })
            }

            fn inv(&self, x: &Packed<$elem>) -> Packed<$elem> {
                lanes::packed(|out| self.inv_lanes(one(x), out))
            }

            fn zeros(&self, x: &[Packed<$elem>], sets: &mut [u64]) {
                return_if_vector!(self.backend, lanes::moves::zeros(planes(x), sets));
                portable::zeros(planes(x), sets);
            }

            fn copy_where(&self, set: u64, y: &mut [Packed<$elem>], x: &[Packed<$elem>]) {
                let (y, x) = (planes_mut(y).as_flattened_mut(), planes(x).as_flattened());
                return_if_vector!(self.backend, lanes::moves::copy_where(set, y, x));
                portable::copy_where(set, y, x);
            }
        }

        fn one(x: &Packed<$elem>) -> &Planes<BYTES> {
            &planes(core::slice::from_ref(x))[0]
        }
    };
}

/// Returns the result of a kernel of `arithmetic`, compiled for the instructions of `$with`.
#[cfg(vector_kernels)]
macro_rules! return_arithmetic {
    ($with:ident, $arithmetic:expr, $kernel:ident($($argument:expr),*)) => {{
        use crate::lanes::registers::*;
        // SAFETY: the caller has matched the field's instructions, which the processor has.
        return unsafe {
            let arithmetic = $arithmetic;
            $with(
                #[inline(always)]
                || crate::lanes::arithmetic::Arithmetic::$kernel(arithmetic, $($argument),*),
            )
        };
    }};
}
