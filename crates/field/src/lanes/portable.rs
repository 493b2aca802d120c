//! The lane kernels in plain loops, which the compiler can vectorize for any processor.

use super::{LANES, Plane, Planes, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    pub(crate) degree: u32,
    /// Its low 16 coefficients.
    pub(crate) polynomial: u16,
}

/// The plane that holds byte `index` of a row in memory.
fn plane_of(symbol_bytes: usize, index: usize) -> usize {
    if cfg!(target_endian = "big") { index ^ (symbol_bytes - 1) } else { index }
}

pub(crate) fn gather(symbol_bytes: usize, rows: &[&[u8]; LANES], planes: &mut [Plane]) {
    for (lane, row) in rows.iter().enumerate() {
        for (index, &byte) in row[..planes.len()].iter().enumerate() {
            planes[plane_of(symbol_bytes, index)][lane] = byte;
        }
    }
}

pub(crate) fn scatter(symbol_bytes: usize, planes: &[Plane], target: &mut [u8], starts: &[usize]) {
    for (lane, &start) in (0..LANES).zip(starts) {
        for (index, byte) in target[symbol_bytes * start..][..planes.len()].iter_mut().enumerate() {
            *byte = planes[plane_of(symbol_bytes, index)][lane];
        }
    }
}

pub(crate) fn zeros<const BYTES: usize>(x: &[Planes<BYTES>], sets: &mut [u64]) {
    for (set, planes) in sets.iter_mut().zip(x) {
        let is_zero = |lane: usize| planes.iter().all(|plane| plane[lane] == 0);
        *set = (0..LANES).fold(0, |set, lane| set | u64::from(is_zero(lane)) << lane);
    }
}

pub(crate) fn copy_where(set: u64, y: &mut [Plane], x: &[Plane]) {
    let mask: Plane = core::array::from_fn(|lane| ((set >> lane) as u8 & 1).wrapping_neg());
    for (y, x) in y.iter_mut().zip(x) {
        (0..LANES).for_each(|lane| y[lane] ^= mask[lane] & (y[lane] ^ x[lane]));
    }
}

#[inline(always)]
fn add_to<const BYTES: usize>(sum: &mut Planes<BYTES>, x: &Planes<BYTES>) {
    sum.as_flattened_mut().iter_mut().zip(x.as_flattened()).for_each(|(sum, x)| *sum ^= x);
}

/// `sum += x` in the lanes in which `selector` has this bit.
#[inline(always)]
fn add_if_bit<const BYTES: usize>(
    sum: &mut Planes<BYTES>,
    x: &Planes<BYTES>,
    selector: &Planes<BYTES>,
    bit: u32,
) {
    let (selector, bit) = (&selector[bit as usize / 8], 1u8 << (bit % 8));
    for (sum, x) in sum.iter_mut().zip(x) {
        for lane in 0..LANES {
            sum[lane] ^= x[lane] & u8::from(selector[lane] & bit != 0).wrapping_neg();
        }
    }
}

/// The product with the element x.
#[inline(always)]
fn doubled<const BYTES: usize>(modulus: Modulus, value: &Planes<BYTES>) -> Planes<BYTES> {
    let mut shifted = [[0; LANES]; BYTES];
    let mut polynomial = [[0; LANES]; BYTES];
    for byte in 0..BYTES {
        for lane in 0..LANES {
            let carry = if byte > 0 { value[byte - 1][lane] >> 7 } else { 0 };
            shifted[byte][lane] = value[byte][lane] << 1 | carry;
        }
        polynomial[byte].fill(modulus.polynomial.to_le_bytes()[byte]);
    }
    add_if_bit(&mut shifted, &polynomial, value, modulus.degree - 1);
    shifted
}

pub(crate) fn combine<E: Symbol<BYTES>, const BYTES: usize>(
    modulus: Modulus,
    inputs: &[Planes<BYTES>],
    matrix: &[E],
    outputs: &mut [Planes<BYTES>],
) {
    outputs.fill([[0; LANES]; BYTES]);
    // An input's products with every value of every nibble make each further product a few sums.
    let mut multiples = [[[[0; LANES]; BYTES]; 16]; 4];
    let multiples = &mut multiples[..modulus.degree.div_ceil(4) as usize];
    for (input, weights) in inputs.iter().zip(matrix.chunks_exact(outputs.len())) {
        let mut power = *input;
        for table in multiples.iter_mut() {
            for bit in 0..4 {
                for lower in 0..1 << bit {
                    let mut sum = table[lower];
                    add_to(&mut sum, &power);
                    table[1 << bit | lower] = sum;
                }
                power = doubled(modulus, &power);
            }
        }
        for (output, &weight) in outputs.iter_mut().zip(weights) {
            let (mut sum, weight) = (*output, usize::from(weight.into()));
            for (nibble, table) in multiples.iter().enumerate() {
                add_to(&mut sum, &table[weight >> (4 * nibble) & 15]);
            }
            *output = sum;
        }
    }
}

/// Horner's rule over the bits of `x`.
pub(crate) fn dot<const BYTES: usize>(
    modulus: Modulus,
    x: &[Planes<BYTES>],
    y: &[Planes<BYTES>],
    out: &mut Planes<BYTES>,
) {
    let mut sum = [[0; LANES]; BYTES];
    for bit in (0..modulus.degree).rev() {
        sum = doubled(modulus, &sum);
        x.iter().zip(y).for_each(|(x, y)| add_if_bit(&mut sum, y, x, bit));
    }
    *out = sum;
}

pub(crate) fn axpy<const BYTES: usize>(
    modulus: Modulus,
    y: &mut [Planes<BYTES>],
    a: &Planes<BYTES>,
    x: &[Planes<BYTES>],
) {
    let mut multiple = *a;
    for bit in 0..modulus.degree {
        y.iter_mut().zip(x).for_each(|(y, x)| add_if_bit(y, &multiple, x, bit));
        multiple = doubled(modulus, &multiple);
    }
}

pub(crate) fn evaluate<const BYTES: usize>(
    modulus: Modulus,
    terms: &[Planes<BYTES>],
    point: &Planes<BYTES>,
    out: &mut Planes<BYTES>,
) {
    let mut multiples = [*point; 16];
    let multiples = &mut multiples[..modulus.degree as usize];
    (1..multiples.len()).for_each(|bit| multiples[bit] = doubled(modulus, &multiples[bit - 1]));
    for term in terms.iter().rev() {
        let mut sum = *term;
        (0..).zip(&*multiples).for_each(|(bit, multiple)| add_if_bit(&mut sum, multiple, out, bit));
        *out = sum;
    }
}
