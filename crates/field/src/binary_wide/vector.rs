//! The Barrett routines compiled with the carry-less multiply instruction.

use super::barrett::{Barrett, Bits};
use crate::simd::clmul;

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2,pclmulqdq"))]
#[cfg_attr(neon_kernels, target_feature(enable = "neon,aes"))]
pub(super) fn mul<W: Bits>(barrett: &Barrett<W>, a: W, b: W) -> W {
    barrett.mul(a, b, |a, b| clmul(a, b))
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2,pclmulqdq"))]
#[cfg_attr(neon_kernels, target_feature(enable = "neon,aes"))]
pub(super) fn axpy<W: Bits>(barrett: &Barrett<W>, y: &mut [W], a: W, x: &[W]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y = *y ^ barrett.mul(a, x, |a, b| clmul(a, b));
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2,pclmulqdq"))]
#[cfg_attr(neon_kernels, target_feature(enable = "neon,aes"))]
pub(super) fn dot<W: Bits>(barrett: &Barrett<W>, x: &[W], y: &[W]) -> W {
    barrett.dot(x.iter().zip(y), |a, b| clmul(a, b))
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2,pclmulqdq"))]
#[cfg_attr(neon_kernels, target_feature(enable = "neon,aes"))]
pub(super) fn schoolbook<W: Bits>(
    barrett: &Barrett<W>,
    short: &[W],
    long: &[W],
    first: usize,
    out: &mut [W],
) {
    for (degree, out) in (first..).zip(out) {
        *out = barrett.dot(crate::product::direct::terms(short, long, degree), |a, b| clmul(a, b));
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2,pclmulqdq"))]
#[cfg_attr(neon_kernels, target_feature(enable = "neon,aes"))]
pub(super) fn mul_each<W: Bits>(barrett: &Barrett<W>, y: &mut [W], x: &[W]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y = barrett.mul(*y, x, |a, b| clmul(a, b));
    }
}
