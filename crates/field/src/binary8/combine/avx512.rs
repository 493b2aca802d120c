//! The kernels on vectors of 64 bytes.

use core::arch::x86_64::{
    __m512i as Vector, _mm512_or_si512 as or, _mm512_setzero_si512 as zero,
    _mm512_xor_si512 as xor, *,
};

use super::vector::{Constant, constant};
use super::{GROUP, PASS, Sums, Targets, prefetch_behind};
use crate::simd::load_twice;

/// With four targets, their sums take half of the registers.
const VECTORS: usize = 4;

#[inline]
#[target_feature(enable = "avx512bw")]
fn load(from: &[u8]) -> Vector {
    let from = &from[..64];
    // SAFETY: the slice was just cut to 64 bytes, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn store(to: &mut [u8], value: Vector) {
    let to = &mut to[..64];
    // SAFETY: the slice was just cut to 64 bytes, and the store needs no alignment.
    unsafe { _mm512_storeu_si512(to.as_mut_ptr().cast(), value) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn is_zero(a: Vector) -> bool {
    _mm512_test_epi64_mask(a, a) == 0
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn operand(bytes: Vector) -> [Vector; 2] {
    let low_bits = _mm512_set1_epi8(15);
    [_mm512_and_si512(bytes, low_bits), _mm512_and_si512(_mm512_srli_epi16::<4>(bytes), low_bits)]
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn factor(products: &Constant) -> [Vector; 2] {
    let (low, high) = products.split_at(16);
    let spread = |table| _mm512_broadcast_i32x4(_mm256_castsi256_si128(load_twice(table)));
    [spread(low), spread(high)]
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn times(factor: [Vector; 2], nibbles: [Vector; 2]) -> Vector {
    xor(_mm512_shuffle_epi8(factor[0], nibbles[0]), _mm512_shuffle_epi8(factor[1], nibbles[1]))
}

combine_kernel!(#[target_feature(enable = "avx512bw")]);

pub(super) mod gfni {
    use core::arch::x86_64::{_mm512_gf2p8affine_epi64_epi8, _mm512_set1_epi64};
    use core::convert::identity as operand;

    use super::{VECTORS, Vector, is_zero, load, or, store, xor, zero};
    use crate::binary8::combine::vector::gfni::{Constant, constant};
    use crate::binary8::combine::{GROUP, PASS, Sums, Targets, prefetch_behind};

    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn factor(&matrix: &Constant) -> Vector {
        _mm512_set1_epi64(matrix)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,gfni")]
    fn times(factor: Vector, bytes: Vector) -> Vector {
        _mm512_gf2p8affine_epi64_epi8::<0>(bytes, factor)
    }

    combine_kernel!(#[target_feature(enable = "avx512bw,gfni")]);
}
