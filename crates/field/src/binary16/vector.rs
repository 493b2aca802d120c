//! Vector kernels for 16-bit elements, 32 at a time. A product by a constant is eight table
//! lookups: each of the four nibbles gives a low and a high byte.

use alloc::boxed::Box;

use super::Binary16;
use crate::prepared::PreparedMatrix;
use crate::simd::*;

/// The eight lookup tables of one constant, 16 bytes each.
#[derive(Clone)]
#[repr(align(64))]
struct Lookups([u8; 128]);

/// Lookups for each value of a constant's low byte, then for each value of its high byte.
/// Multiplication is linear, so the tables of a constant are the sum of two of these.
pub(super) struct Shuffles(Box<[Lookups; 512]>);

impl Shuffles {
    pub(super) fn new(product: impl Fn(u16, u16) -> u16) -> Self {
        let mut all = alloc::vec![Lookups([0; 128]); 512];
        for (half, tables) in all.chunks_exact_mut(256).enumerate() {
            for byte in 1..256usize {
                let lowest_bit = 1 << byte.trailing_zeros();
                tables[byte] = Lookups(core::array::from_fn(|i| {
                    if byte != lowest_bit {
                        return tables[lowest_bit].0[i] ^ tables[byte - lowest_bit].0[i];
                    }
                    let (nibble, output_byte, value) = (i / 32, i / 16 % 2, i as u16 % 16);
                    product((byte as u16) << (8 * half), value << (4 * nibble)).to_le_bytes()
                        [output_byte]
                }));
            }
        }
        Self(all.try_into().ok().expect("each byte has 256 values"))
    }

    /// The two sets of tables whose sum is that of `a`.
    #[inline(always)]
    pub(super) fn summands(&self, a: u16) -> [&[u8; 128]; 2] {
        [&self.0[usize::from(a & 255)].0, &self.0[256 + usize::from(a >> 8)].0]
    }

    #[inline]
    #[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
    pub(super) fn factor(&self, a: u16) -> Factor {
        let [low, high] = self.summands(a);
        let mut tables = [zero(); 8];
        for (i, table) in tables.iter_mut().enumerate() {
            *table = xor_tables(load_twice(&low[16 * i..]), load_twice(&high[16 * i..]));
        }
        tables
    }
}

pub(super) type Factor = [Vector; 8];

/// 32 elements as their low bytes and their high bytes.
pub(super) type Planes = [Vector; 2];

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn load_planes(from: &[u16]) -> Planes {
    unzip(load(from), load(&from[16..]))
}

/// The two vectors of elements that `planes` was loaded from.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn elements([low, high]: Planes) -> [Vector; 2] {
    zip(low, high)
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn add_planes_to(to: &mut [u16; 32], planes: Planes) {
    for (to, vector) in to.chunks_exact_mut(16).zip(elements(planes)) {
        store(to, xor(load(to), vector));
    }
}

/// `sum + factor * x`.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn mul_add(mut sum: Planes, factor: &Factor, x: Planes) -> Planes {
    let ([n0, n1], [n2, n3]) = (nibbles(x[0]), nibbles(x[1]));
    for (i, nibble) in [n0, n1, n2, n3].into_iter().enumerate() {
        sum[0] = xor(sum[0], look_up(factor[2 * i], nibble));
        sum[1] = xor(sum[1], look_up(factor[2 * i + 1], nibble));
    }
    sum
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn axpy(shuffles: &Shuffles, y: &mut [u16], a: u16, x: &[u16]) {
    let factor = shuffles.factor(a);
    update_blocks(y, x, |y, x| {
        add_planes_to(y, mul_add([zero(); 2], &factor, load_planes(x)));
    });
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn scale(shuffles: &Shuffles, x: &mut [u16], a: u16) {
    let factor = shuffles.factor(a);
    map_blocks(x, |x: &mut [u16; 32]| {
        let product = elements(mul_add([zero(); 2], &factor, load_planes(x)));
        store(x, product[0]);
        store(&mut x[16..], product[1]);
    });
}

/// Multiplies lane by lane: Horner's rule over the bits of `y`, with `x` held at the top of its
/// lanes so that the sign bit signals a reduction.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn lane_products(f: &Binary16, x: &[u16; 32], y: &[u16; 32]) -> [Vector; 2] {
    let spare = 16 - f.degree;

    let modulus = splat16((f.modulus << spare) as u16);
    let x = [shift_up16(load(x), spare), shift_up16(load(&x[16..]), spare)];
    let mut y = [shift_up16(load(y), spare), shift_up16(load(&y[16..]), spare)];
    let mut sums = [zero(); 2];
    for _ in 0..f.degree {
        for ((sum, y), x) in sums.iter_mut().zip(&mut y).zip(x) {
            let carry = and(signs16(*sum), modulus);
            let term = and(signs16(*y), x);
            *sum = xor(xor(double16(*sum), term), carry);
            *y = double16(*y);
        }
    }
    [shift_down16(sums[0], spare), shift_down16(sums[1], spare)]
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn mul_each(f: &Binary16, y: &mut [u16], x: &[u16]) {
    update_blocks(y, x, |y, x| {
        let products = lane_products(f, x, y);
        store(y, products[0]);
        store(&mut y[16..], products[1]);
    });
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn dot(f: &Binary16, x: &[u16], y: &[u16]) -> u16 {
    let mut sum = zero();
    read_blocks(x, y, |x, y| {
        let [first, second] = lane_products(f, x, y);
        sum = xor(sum, xor(first, second));
    });
    let mut lanes = [0u16; 16];
    store(&mut lanes, sum);
    lanes.into_iter().fold(0, |sum, lane| sum ^ lane)
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn add_terms<'a>(
    shuffles: &Shuffles,
    tile: &mut [u16; TILE],
    terms: impl Iterator<Item = (u16, &'a [u16])>,
) {
    let mut sum = [zero(); 2];
    for (weight, source) in terms {
        sum = mul_add(sum, &shuffles.factor(weight), load_planes(source));
    }
    add_planes_to(tile, sum);
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn sum_rows<'a>(
    shuffles: &Shuffles,
    matrix: &PreparedMatrix<u16>,
    terms: impl Iterator<Item = (u16, &'a [u16])> + Clone,
    out: &mut [u16],
) {
    fill_in_tiles(matrix, out, |column| {
        let mut tile = [0; TILE];
        add_terms(shuffles, &mut tile, terms.clone().map(|(weight, row)| (weight, &row[column..])));
        tile
    });
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn schoolbook(
    shuffles: &Shuffles,
    short: &[u16],
    long: &[u16],
    first: usize,
    out: &mut [u16],
) {
    convolve_in_tiles(short, long, first, out, |tile, terms, window| {
        add_terms(shuffles, tile, terms.iter().rev().copied().zip(window.windows(TILE)));
    });
}
