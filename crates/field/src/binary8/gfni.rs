//! With GFNI, a product by a constant is one instruction: an 8 x 8 matrix over GF(2) times each
//! byte. Unlike GFNI's own product, that serves every modulus.

use core::arch::x86_64::{_mm256_gf2p8affine_epi64_epi8, _mm256_set1_epi64x};
use core::convert::identity as operand;

use super::Tables;
use crate::simd::*;

/// The matrix of the map with these values. Its byte 7 - i selects the input bits of output bit i.
pub(super) fn bit_matrix(products: &[u8; 256]) -> i64 {
    let row = |i| (0..8).fold(0, |row, j| row | (products[1 << j] >> i & 1) << j);
    i64::from_be_bytes(core::array::from_fn(row))
}

#[inline]
#[target_feature(enable = "avx2,gfni")]
fn factor(tables: &Tables, a: u8) -> Vector {
    _mm256_set1_epi64x(tables.as_bit_matrix[usize::from(a)])
}

#[inline]
#[target_feature(enable = "avx2,gfni")]
fn times(factor: Vector, bytes: Vector) -> Vector {
    _mm256_gf2p8affine_epi64_epi8::<0>(bytes, factor)
}

combine_rows_kernel!(#[target_feature(enable = "avx2,gfni")]);
