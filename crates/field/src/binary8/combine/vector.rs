//! The kernels on vectors of 32 bytes.

use super::{GROUP, PASS, Sums, Targets, prefetch_behind};
use crate::binary8::Tables;
use crate::simd::{nibbles as operand, *};

/// With four targets, their sums take half of AVX2's registers.
const VECTORS: usize = 2;

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn or(a: Vector, b: Vector) -> Vector {
    xor(xor(a, b), and(a, b))
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn is_zero(a: Vector) -> bool {
    zero_bytes(a) == u32::MAX
}

/// A weight's products with the low nibbles, then with the high ones.
pub(super) type Constant = [u8; 32];

pub(super) fn constant(tables: &Tables, weight: u8) -> Constant {
    tables.by_nibble[usize::from(weight)]
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn factor(products: &Constant) -> [Vector; 2] {
    [load_twice(products), load_twice(&products[16..])]
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn times(factor: [Vector; 2], nibbles: [Vector; 2]) -> Vector {
    xor(look_up(factor[0], nibbles[0]), look_up(factor[1], nibbles[1]))
}

combine_kernel!(#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]);

#[cfg(avx2_kernels)]
pub(super) mod gfni {
    use core::arch::x86_64::{_mm256_gf2p8affine_epi64_epi8, _mm256_set1_epi64x};
    use core::convert::identity as operand;

    use super::{GROUP, PASS, Sums, Tables, Targets, VECTORS, is_zero, or, prefetch_behind};
    use crate::simd::*;

    /// A weight as a matrix over GF(2).
    pub(in crate::binary8::combine) type Constant = i64;

    pub(in crate::binary8::combine) fn constant(tables: &Tables, weight: u8) -> Constant {
        tables.as_bit_matrix[usize::from(weight)]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn factor(&matrix: &Constant) -> Vector {
        _mm256_set1_epi64x(matrix)
    }

    #[inline]
    #[target_feature(enable = "avx2,gfni")]
    fn times(factor: Vector, bytes: Vector) -> Vector {
        _mm256_gf2p8affine_epi64_epi8::<0>(bytes, factor)
    }

    combine_kernel!(#[target_feature(enable = "avx2,gfni")]);
}
