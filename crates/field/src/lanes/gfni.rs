//! Products in GF(256) with GFNI. It multiplies lanes by lanes only modulo its own polynomial, so
//! elements are carried to that field and back, by one affine instruction each way.

use core::arch::x86_64::*;

use super::arithmetic::{Arithmetic, Element};
use super::registers::{Pair, Registers, Wide, proven};
use super::{Plane, Planes};

/// The bit matrices that carry a field's elements to the field of GFNI, and back.
#[derive(Clone, Copy)]
pub(crate) struct Isomorphism {
    pub(crate) there: i64,
    pub(crate) back: i64,
}

/// Registers on a processor that has GFNI too.
#[derive(Clone, Copy)]
pub(crate) struct WithGfni<R>(R);

pub(crate) trait Operations<R: Registers>: Copy {
    fn affine(self, x: R::Bytes, matrix: i64) -> R::Bytes;
    /// The matrix times the inverse of each byte.
    fn affine_of_inverse(self, x: R::Bytes, matrix: i64) -> R::Bytes;
    fn mul(self, a: R::Bytes, b: R::Bytes) -> R::Bytes;
}

impl Operations<Pair> for WithGfni<Pair> {
    proven! {
        fn affine(x: [__m256i; 2], matrix: i64) -> [__m256i; 2] {
            let matrix = _mm256_set1_epi64x(matrix);
            [
                _mm256_gf2p8affine_epi64_epi8::<0>(x[0], matrix),
                _mm256_gf2p8affine_epi64_epi8::<0>(x[1], matrix),
            ]
        }
        fn affine_of_inverse(x: [__m256i; 2], matrix: i64) -> [__m256i; 2] {
            let matrix = _mm256_set1_epi64x(matrix);
            [
                _mm256_gf2p8affineinv_epi64_epi8::<0>(x[0], matrix),
                _mm256_gf2p8affineinv_epi64_epi8::<0>(x[1], matrix),
            ]
        }
        fn mul(a: [__m256i; 2], b: [__m256i; 2]) -> [__m256i; 2] {
            [_mm256_gf2p8mul_epi8(a[0], b[0]), _mm256_gf2p8mul_epi8(a[1], b[1])]
        }
    }
}

impl Operations<Wide> for WithGfni<Wide> {
    proven! {
        fn affine(x: __m512i, matrix: i64) -> __m512i {
            _mm512_gf2p8affine_epi64_epi8::<0>(x, _mm512_set1_epi64(matrix))
        }
        fn affine_of_inverse(x: __m512i, matrix: i64) -> __m512i {
            _mm512_gf2p8affineinv_epi64_epi8::<0>(x, _mm512_set1_epi64(matrix))
        }
        fn mul(a: __m512i, b: __m512i) -> __m512i { _mm512_gf2p8mul_epi8(a, b) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Gfni<'a, R> {
    gfni: WithGfni<R>,
    isomorphism: Isomorphism,
    /// For each constant, the bit matrix of the product with it.
    constants: &'a [i64; 256],
}

impl<'a, R: Registers> Gfni<'a, R>
where
    WithGfni<R>: Operations<R>,
{
    /// # Safety
    ///
    /// The processor must have GFNI.
    #[inline(always)]
    pub(crate) unsafe fn new(r: R, isomorphism: Isomorphism, constants: &'a [i64; 256]) -> Self {
        Self { gfni: WithGfni(r), isomorphism, constants }
    }

    #[inline(always)]
    pub(crate) fn inv(self, x: &Plane, out: &mut Plane) {
        let [lifted] = self.lift([self.gfni.0.load(x)]);
        self.gfni.0.store(out, self.gfni.affine_of_inverse(lifted, self.isomorphism.back));
    }
}

impl<R: Registers> Arithmetic<R, 1> for Gfni<'_, R>
where
    WithGfni<R>: Operations<R>,
{
    type Operand = R::Bytes;
    type Factor = R::Bytes;

    #[inline(always)]
    fn registers(self) -> R {
        self.gfni.0
    }

    #[inline(always)]
    fn operand(self, [x]: Element<R, 1>) -> R::Bytes {
        x
    }

    #[inline(always)]
    fn times_constant(self, x: &R::Bytes, constant: u16) -> Element<R, 1> {
        [self.gfni.affine(*x, self.constants[usize::from(constant as u8)])]
    }

    #[inline(always)]
    fn factor(self, [x]: Element<R, 1>) -> R::Bytes {
        x
    }

    #[inline(always)]
    fn times_factor(self, [x]: Element<R, 1>, factor: &R::Bytes) -> Element<R, 1> {
        [self.gfni.mul(x, *factor)]
    }

    #[inline(always)]
    fn lift(self, [x]: Element<R, 1>) -> Element<R, 1> {
        [self.gfni.affine(x, self.isomorphism.there)]
    }

    #[inline(always)]
    fn lower(self, [x]: Element<R, 1>) -> Element<R, 1> {
        [self.gfni.affine(x, self.isomorphism.back)]
    }

    #[inline(always)]
    fn dot(self, x: &[Planes<1>], y: &[Planes<1>], out: &mut Planes<1>) {
        let mut sum = self.zero();
        for (x, y) in x.iter().zip(y) {
            let factor = self.factor(self.lift(self.load(y)));
            sum = self.add(sum, self.times_factor(self.lift(self.load(x)), &factor));
        }
        self.store(out, self.lower(sum));
    }
}
