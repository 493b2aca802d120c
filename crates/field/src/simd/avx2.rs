//! The vector operations with AVX2.

use core::arch::x86_64::*;

use super::Lane;

pub(crate) type Vector = __m256i;

macro_rules! operations {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        $(#[$doc])*
        #[inline]
        #[target_feature(enable = "avx2")]
        pub(crate) fn $name($($argument: $type),*) -> $result $body
    )*};
}

/// Loads the first 32 bytes of a slice.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load<T: Lane>(from: &[T]) -> Vector {
    let from = &from[..32 / size_of::<T>()];
    // SAFETY: the slice was just cut to 32 bytes, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(from.as_ptr().cast()) }
}

/// Overwrites the first 32 bytes of a slice.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn store<T: Lane>(to: &mut [T], value: Vector) {
    let to = &mut to[..32 / size_of::<T>()];
    // SAFETY: the slice was just cut to 32 bytes, and any bits are valid for a `Lane`.
    unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), value) }
}

/// Loads the first 16 bytes of a slice into both halves of a vector.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load_twice(from: &[u8]) -> Vector {
    let from = &from[..16];
    // SAFETY: the slice was just cut to 16 bytes, and the load needs no alignment.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(from.as_ptr().cast()) })
}

/// The sum of two tables from [`load_twice`]. Left to itself, the compiler adds one half of each
/// and copies the sum to the other half, which costs as much as a lookup.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn xor_tables(mut a: Vector, b: Vector) -> Vector {
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {0} */", inout(ymm_reg) a, options(pure, nomem, nostack, preserves_flags))
    };
    xor(a, b)
}

/// Loads the first 16 bytes of two slices into the halves of a vector.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load_halves(low: &[u8], high: &[u8]) -> Vector {
    let (low, high) = (&low[..16], &high[..16]);
    // SAFETY: the slices were just cut to 16 bytes, and the loads need no alignment.
    unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
}

operations! {
    fn zero() -> Vector { _mm256_setzero_si256() }
    fn splat8(value: u8) -> Vector { _mm256_set1_epi8(value as i8) }
    fn splat16(value: u16) -> Vector { _mm256_set1_epi16(value as i16) }
    fn xor(a: Vector, b: Vector) -> Vector { _mm256_xor_si256(a, b) }
    fn and(a: Vector, b: Vector) -> Vector { _mm256_and_si256(a, b) }
    fn sub8(a: Vector, b: Vector) -> Vector { _mm256_sub_epi8(a, b) }
    fn double8(a: Vector) -> Vector { _mm256_add_epi8(a, a) }
    fn double16(a: Vector) -> Vector { _mm256_add_epi16(a, a) }
    /// Fills each byte with its top bit.
    fn signs8(a: Vector) -> Vector { _mm256_cmpgt_epi8(zero(), a) }
    /// Fills each 16-bit lane with its top bit.
    fn signs16(a: Vector) -> Vector { _mm256_srai_epi16::<15>(a) }
    fn shift_up16(a: Vector, bits: u32) -> Vector {
        _mm256_sll_epi16(a, _mm_cvtsi32_si128(bits as i32))
    }
    fn shift_down16(a: Vector, bits: u32) -> Vector {
        _mm256_srl_epi16(a, _mm_cvtsi32_si128(bits as i32))
    }
    /// The low and the high four bits of every byte.
    fn nibbles(a: Vector) -> [Vector; 2] {
        [and(a, splat8(15)), and(_mm256_srli_epi16::<4>(a), splat8(15))]
    }
    /// The bytes of the table at indices below 16.
    fn look_up(table: Vector, nibbles: Vector) -> Vector { _mm256_shuffle_epi8(table, nibbles) }
    /// Bytes from `a` and `b` in turn: their first eight, and their last eight.
    fn zip(a: Vector, b: Vector) -> [Vector; 2] {
        [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)]
    }
    /// The inverse of `zip`: the even bytes, and the odd ones.
    fn unzip(a: Vector, b: Vector) -> [Vector; 2] {
        let by_parity = load_twice(&[0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]);
        let (a, b) = (look_up(a, by_parity), look_up(b, by_parity));
        [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)]
    }
    fn swap_halves(a: Vector) -> Vector { _mm256_permute2x128_si256::<1>(a, a) }
    /// Both low halves, and both high halves.
    fn transpose_halves(a: Vector, b: Vector) -> [Vector; 2] {
        [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)]
    }
    fn swap_middle_quarters(a: Vector) -> Vector { _mm256_permute4x64_epi64::<0xD8>(a) }
    /// Fills each of the 32 bytes with its bit of `bits`.
    fn bytes_of_bits(bits: u32) -> Vector {
        let each = 0x0101_0101_0101_0101;
        let spread = look_up(_mm256_set1_epi32(bits as i32), _mm256_set_epi64x(3 * each, 2 * each, each, 0));
        let places = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
        _mm256_cmpeq_epi8(and(spread, places), places)
    }
    /// A bit for each of the 32 bytes that is zero.
    fn zero_bytes(a: Vector) -> u32 { _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, zero())) as u32 }
}

/// A carry-less product.
#[inline]
#[target_feature(enable = "avx2,pclmulqdq")]
pub(crate) fn clmul(a: u64, b: u64) -> u128 {
    let product =
        _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
    let (high, low) = (_mm_extract_epi64::<1>(product) as u64, _mm_cvtsi128_si64(product) as u64);
    u128::from(high) << 64 | u128::from(low)
}
