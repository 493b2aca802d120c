use core::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx2")]
fn load(pair: &[u64; 2]) -> __m128i {
    // SAFETY: the pair has 16 bytes, and the load needs no alignment.
    unsafe { _mm_loadu_si128(pair.as_ptr().cast()) }
}

/// The sum of the carry-less products of an even number of words. It stays in a vector register,
/// which single products do not.
#[inline]
#[target_feature(enable = "avx2,pclmulqdq")]
pub(super) fn dot(x: &[u64], y: &[u64]) -> u128 {
    let mut sum = _mm_setzero_si128();
    for (x, y) in x.as_chunks().0.iter().zip(y.as_chunks().0) {
        let (x, y) = (load(x), load(y));
        let both =
            _mm_xor_si128(_mm_clmulepi64_si128::<0>(x, y), _mm_clmulepi64_si128::<0x11>(x, y));
        sum = _mm_xor_si128(sum, both);
    }
    u128::from(_mm_extract_epi64::<1>(sum) as u64) << 64 | u128::from(_mm_cvtsi128_si64(sum) as u64)
}
