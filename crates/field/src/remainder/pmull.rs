use core::arch::aarch64::*;

use crate::simd::clmul;

/// The sum of the carry-less products of the words, kept in a vector register.
#[inline]
#[target_feature(enable = "neon,aes")]
pub(super) fn dot(x: &[u64], y: &[u64]) -> u128 {
    let mut sum = vdupq_n_u8(0);
    for (&x, &y) in x.iter().zip(y) {
        sum = veorq_u8(sum, vreinterpretq_u8_p128(clmul(x, y)));
    }
    vreinterpretq_p128_u8(sum)
}
