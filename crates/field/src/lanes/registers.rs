//! A plane of 64 bytes in registers: two vectors of AVX2 or NEON, or one of AVX-512.
//!
//! A value of one of these types proves that the processor has its instructions. They are only fast
//! when inlined into one of the `with_` functions, so nothing that uses them may be a plain closure.

#[cfg(avx2_kernels)]
use core::arch::x86_64::*;

use super::Plane;
use crate::simd::{self, Vector};

pub(crate) trait Registers: Copy {
    type Bytes: Copy;
    /// Sixteen bytes to look up.
    type Table: Copy;

    /// How many planes of sums fit into the registers, beside what a product needs.
    const SUMS: usize;

    fn load(self, from: &Plane) -> Self::Bytes;
    fn store(self, to: &mut Plane, value: Self::Bytes);
    fn zero(self) -> Self::Bytes;
    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// The low and the high four bits of every byte.
    fn nibbles(self, a: Self::Bytes) -> [Self::Bytes; 2];
    /// The first 16 bytes of a slice.
    fn table(self, from: &[u8]) -> Self::Table;
    fn xor_tables(self, a: Self::Table, b: Self::Table) -> Self::Table;
    fn look_up(self, table: Self::Table, nibbles: Self::Bytes) -> Self::Bytes;
}

/// Defines methods whose bodies use the instructions that `self` stands for.
macro_rules! proven {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "NEON needs no detection")]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` exists only if the processor has the instructions, and any pointer
            // comes from a reference to all the bytes that are read or written.
            unsafe { $body }
        }
    )*};
}
#[cfg(avx2_kernels)]
pub(super) use proven;

/// AVX2 or NEON.
#[derive(Clone, Copy)]
pub(crate) struct Pair(());

impl Pair {
    /// # Safety
    ///
    /// The processor must have AVX2 or NEON.
    #[inline(always)]
    pub(crate) unsafe fn new() -> Self {
        Self(())
    }
}

impl Registers for Pair {
    type Bytes = [Vector; 2];
    type Table = Vector;

    const SUMS: usize = 4;

    proven! {
        fn load(from: &Plane) -> [Vector; 2] { [simd::load(from), simd::load(&from[32..])] }
        fn store(to: &mut Plane, value: [Vector; 2]) -> () {
            simd::store(to, value[0]);
            simd::store(&mut to[32..], value[1]);
        }
        fn zero() -> [Vector; 2] { [simd::zero(); 2] }
        fn xor(a: [Vector; 2], b: [Vector; 2]) -> [Vector; 2] {
            [simd::xor(a[0], b[0]), simd::xor(a[1], b[1])]
        }
        fn and(a: [Vector; 2], b: [Vector; 2]) -> [Vector; 2] {
            [simd::and(a[0], b[0]), simd::and(a[1], b[1])]
        }
        fn nibbles(a: [Vector; 2]) -> [[Vector; 2]; 2] {
            let (first, second) = (simd::nibbles(a[0]), simd::nibbles(a[1]));
            [[first[0], second[0]], [first[1], second[1]]]
        }
        fn table(from: &[u8]) -> Vector { simd::load_twice(from) }
        fn xor_tables(a: Vector, b: Vector) -> Vector { simd::xor_tables(a, b) }
        fn look_up(table: Vector, nibbles: [Vector; 2]) -> [Vector; 2] {
            [simd::look_up(table, nibbles[0]), simd::look_up(table, nibbles[1])]
        }
    }
}

/// AVX-512.
#[cfg(avx2_kernels)]
#[derive(Clone, Copy)]
pub(crate) struct Wide(());

#[cfg(avx2_kernels)]
impl Wide {
    /// # Safety
    ///
    /// The processor must have AVX-512 F and BW.
    #[inline(always)]
    pub(crate) unsafe fn new() -> Self {
        Self(())
    }
}

/// Hides from the compiler that the quarters of a table are equal; `simd::xor_tables` says why.
#[cfg(avx2_kernels)]
#[inline]
#[target_feature(enable = "avx512f")]
fn opaque(mut table: __m512i) -> __m512i {
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {0} */", inout(zmm_reg) table, options(pure, nomem, nostack, preserves_flags))
    };
    table
}

#[cfg(avx2_kernels)]
impl Registers for Wide {
    type Bytes = __m512i;
    type Table = __m512i;

    const SUMS: usize = 8;

    proven! {
        fn load(from: &Plane) -> __m512i { _mm512_loadu_si512(from.as_ptr().cast()) }
        fn store(to: &mut Plane, value: __m512i) -> () {
            _mm512_storeu_si512(to.as_mut_ptr().cast(), value)
        }
        fn zero() -> __m512i { _mm512_setzero_si512() }
        fn xor(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn and(a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn nibbles(a: __m512i) -> [__m512i; 2] {
            let low = _mm512_set1_epi8(15);
            [_mm512_and_si512(a, low), _mm512_and_si512(_mm512_srli_epi16::<4>(a), low)]
        }
        fn table(from: &[u8]) -> __m512i {
            _mm512_broadcast_i32x4(_mm_loadu_si128(from[..16].as_ptr().cast()))
        }
        fn xor_tables(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(opaque(a), b) }
        fn look_up(table: __m512i, nibbles: __m512i) -> __m512i {
            _mm512_shuffle_epi8(table, nibbles)
        }
    }
}

/// # Safety
///
/// The processor must have AVX2 or NEON.
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(crate) unsafe fn with_pair(kernel: impl FnOnce()) {
    kernel();
}

#[cfg(avx2_kernels)]
#[target_feature(enable = "avx2,gfni")]
pub(crate) fn with_pair_and_gfni(kernel: impl FnOnce()) {
    kernel();
}

#[cfg(avx2_kernels)]
#[target_feature(enable = "avx512f,avx512bw")]
pub(crate) fn with_wide(kernel: impl FnOnce()) {
    kernel();
}

#[cfg(avx2_kernels)]
#[target_feature(enable = "avx512f,avx512bw,gfni")]
pub(crate) fn with_wide_and_gfni(kernel: impl FnOnce()) {
    kernel();
}
