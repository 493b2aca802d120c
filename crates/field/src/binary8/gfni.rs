//! With GFNI, a product by a constant is one instruction: an 8 x 8 matrix over GF(2) times each
//! byte. Unlike GFNI's own product, that serves every modulus.
//!
//! These are the kernels for the short vectors of a single word.

use core::arch::x86_64::*;

use super::Tables;
use crate::binary_wide::small_mul;
use crate::lanes::gfni::Isomorphism;
use crate::simd::*;

/// The modulus of GFNI's own product.
const GFNI_MODULUS: u32 = 0x11B;

/// A prepared row is read this many entries at a time.
pub(super) const ROW_PADDING: usize = 32;

/// The matrix of the map with these values. Its byte 7 - i selects the input bits of output bit i.
pub(super) fn bit_matrix(products: &[u8; 256]) -> i64 {
    let row = |i| (0..8).fold(0, |row, j| row | (products[1 << j] >> i & 1) << j);
    i64::from_be_bytes(core::array::from_fn(row))
}

/// The map that takes x to a root of `modulus`, which has degree 8, in the field of GFNI.
pub(super) fn isomorphism(modulus: u32) -> Isomorphism {
    let value_at = |polynomial: u32, x: u16| {
        let horner =
            |sum, bit: u32| small_mul(sum, x, 8, GFNI_MODULUS) ^ (polynomial >> bit & 1) as u16;
        (0..=8).rev().fold(0, horner) as u8
    };
    let root = (0..256).find(|&x| value_at(modulus, x) == 0).expect("the fields are isomorphic");
    let there: [u8; 256] = core::array::from_fn(|element| value_at(element as u32, root));
    let mut back = [0; 256];
    (0..=u8::MAX).for_each(|element| back[usize::from(there[usize::from(element)])] = element);
    Isomorphism { there: bit_matrix(&there), back: bit_matrix(&back) }
}

#[inline]
#[target_feature(enable = "avx2,gfni")]
fn affine(bytes: Vector, matrix: i64) -> Vector {
    _mm256_gf2p8affine_epi64_epi8::<0>(bytes, _mm256_set1_epi64x(matrix))
}

#[inline]
#[target_feature(enable = "avx2,gfni")]
fn times(tables: &Tables, a: u8, bytes: &[u8]) -> Vector {
    affine(load(bytes), tables.as_bit_matrix[usize::from(a)])
}

/// The products of two blocks, still in the field of GFNI.
#[inline]
#[target_feature(enable = "avx2,gfni")]
fn lifted_products(isomorphism: Isomorphism, x: &[u8; 32], y: &[u8; 32]) -> Vector {
    _mm256_gf2p8mul_epi8(affine(load(x), isomorphism.there), affine(load(y), isomorphism.there))
}

/// Both vectors must have the same length, at least 32.
#[target_feature(enable = "avx2,gfni")]
pub(super) fn axpy(tables: &Tables, y: &mut [u8], a: u8, x: &[u8]) {
    update_overlapping(y, x, |y, x| xor(load(y), times(tables, a, x)), |y, sum| store(y, sum));
}

#[target_feature(enable = "avx2,gfni")]
pub(super) fn mul_each(isomorphism: Isomorphism, y: &mut [u8], x: &[u8]) {
    update_blocks(y, x, |y, x| {
        let products = affine(lifted_products(isomorphism, x, y), isomorphism.back);
        store(y, products);
    });
}

#[target_feature(enable = "avx2,gfni")]
pub(super) fn dot(isomorphism: Isomorphism, x: &[u8], y: &[u8]) -> u8 {
    let mut sum = zero();
    read_blocks(x, y, |x, y| sum = xor(sum, lifted_products(isomorphism, x, y)));
    let mut lanes = [0u8; 32];
    store(&mut lanes, affine(sum, isomorphism.back));
    lanes.into_iter().fold(0, |sum, lane| sum ^ lane)
}

/// The weighted sum of `N` vectors of each row, from column `first` on.
#[inline]
#[target_feature(enable = "avx2,gfni")]
fn sum_vectors<'a, const N: usize>(
    tables: &Tables,
    terms: impl Iterator<Item = (u8, &'a [u8])>,
    first: usize,
    out: &mut [u8],
) {
    let mut sums = [zero(); N];
    for (weight, row) in terms {
        let row = &row[first..][..32 * N];
        for (index, sum) in sums.iter_mut().enumerate() {
            *sum = xor(*sum, times(tables, weight, &row[32 * index..]));
        }
    }
    for (out, sum) in out[first..].chunks_mut(32).zip(sums) {
        if out.len() == 32 {
            store(out, sum);
        } else {
            let mut whole = [0u8; 32];
            store(&mut whole, sum);
            out.copy_from_slice(&whole[..out.len()]);
        }
    }
}

/// The rows must be plain, and padded to [`ROW_PADDING`].
#[target_feature(enable = "avx2,gfni")]
pub(super) fn sum_rows<'a>(
    tables: &Tables,
    terms: impl Iterator<Item = (u8, &'a [u8])> + Clone,
    out: &mut [u8],
) {
    let mut done = 0;
    while done < out.len() {
        let count = 1 << (out.len() - done).div_ceil(32).min(8).ilog2();
        match count {
            8 => sum_vectors::<8>(tables, terms.clone(), done, out),
            4 => sum_vectors::<4>(tables, terms.clone(), done, out),
            2 => sum_vectors::<2>(tables, terms.clone(), done, out),
            _ => sum_vectors::<1>(tables, terms.clone(), done, out),
        }
        done += 32 * count;
    }
}

#[target_feature(enable = "avx2,gfni")]
pub(super) fn schoolbook(tables: &Tables, short: &[u8], long: &[u8], first: usize, out: &mut [u8]) {
    convolve_in_tiles(short, long, first, out, |tile, terms, window| {
        let mut sum = load(tile);
        for (&term, source) in terms.iter().rev().zip(window.windows(32)) {
            sum = xor(sum, times(tables, term, source));
        }
        store(tile, sum);
    });
}
