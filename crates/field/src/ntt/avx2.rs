//! The transform's lanes in an AVX2 register.

use core::arch::x86_64::*;

use super::kernels::Kernel;
use super::lanes::{Block, Lanes};

/// Copies each odd lane to the even one below. A shift would compete with the multiplications.
const ODD_LANES: i32 = 0b11_11_01_01;

/// Private to this file, so that its methods run only below [`run`].
#[derive(Clone, Copy)]
struct Avx2(__m256i);

#[target_feature(enable = "avx2")]
pub(super) fn run(kernel: impl Kernel) {
    kernel.run::<Avx2>();
}

macro_rules! with_avx2 {
    ($(fn $name:ident($($argument:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($($argument)*) -> $result {
            // SAFETY: only `run` names this type, and it requires AVX2. A `Block` and a register
            // are both 32 bytes of plain integers.
            unsafe { $body }
        }
    )*};
}

impl Lanes for Avx2 {
    /// The even and the odd lanes.
    type Wide = [__m256i; 2];

    with_avx2! {
        fn splat(value: u32) -> Self {
            Self(_mm256_set1_epi32(value as i32))
        }

        fn load(from: &Block) -> Self {
            Self(core::mem::transmute::<Block, __m256i>(*from))
        }

        fn block(self) -> Block {
            core::mem::transmute::<__m256i, Block>(self.0)
        }

        fn add(self, other: Self) -> Self {
            Self(_mm256_add_epi32(self.0, other.0))
        }

        fn sub(self, other: Self) -> Self {
            Self(_mm256_sub_epi32(self.0, other.0))
        }

        fn reduce_once(self, bound: Self) -> Self {
            Self(_mm256_min_epu32(self.0, _mm256_sub_epi32(self.0, bound.0)))
        }

        fn mul_low(self, other: Self) -> Self {
            Self(_mm256_mullo_epi32(self.0, other.0))
        }

        fn mul_high(self, other: Self) -> Self {
            let [even, odd] = self.mul_wide(other);
            Self(_mm256_blend_epi32::<0xAA>(_mm256_shuffle_epi32::<ODD_LANES>(even), odd))
        }

        fn mul_wide(self, other: Self) -> Self::Wide {
            let x = _mm256_shuffle_epi32::<ODD_LANES>(self.0);
            let y = _mm256_shuffle_epi32::<ODD_LANES>(other.0);
            [_mm256_mul_epu32(self.0, other.0), _mm256_mul_epu32(x, y)]
        }

        fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
            [_mm256_add_epi64(a[0], b[0]), _mm256_add_epi64(a[1], b[1])]
        }

        fn shrink(sums: Self::Wide, prime: u32) -> Self::Wide {
            let bound = Self(_mm256_set1_epi64x(i64::from(prime) << 32));
            [Self(sums[0]).reduce_once(bound).0, Self(sums[1]).reduce_once(bound).0]
        }

        fn montgomery(sums: Self::Wide, prime: Self, minus_inverse: Self) -> Self {
            let even = _mm256_mul_epu32(_mm256_mul_epu32(sums[0], minus_inverse.0), prime.0);
            let odd = _mm256_mul_epu32(_mm256_mul_epu32(sums[1], minus_inverse.0), prime.0);
            let [even, odd] = Self::add_wide(sums, [even, odd]);
            Self(_mm256_blend_epi32::<0xAA>(_mm256_shuffle_epi32::<ODD_LANES>(even), odd))
        }

        fn transpose(rows: [Self; 8]) -> [Self; 8] {
            let (mut pairs, mut quads, mut columns) = (rows, rows, rows);
            for i in [0, 2, 4, 6] {
                pairs[i].0 = _mm256_unpacklo_epi32(rows[i].0, rows[i + 1].0);
                pairs[i + 1].0 = _mm256_unpackhi_epi32(rows[i].0, rows[i + 1].0);
            }
            for (to, from) in [(0, 0), (2, 1), (4, 4), (6, 5)] {
                quads[to].0 = _mm256_unpacklo_epi64(pairs[from].0, pairs[from + 2].0);
                quads[to + 1].0 = _mm256_unpackhi_epi64(pairs[from].0, pairs[from + 2].0);
            }
            for i in 0..4 {
                columns[i].0 = _mm256_permute2x128_si256::<0x20>(quads[i].0, quads[i + 4].0);
                columns[i + 4].0 = _mm256_permute2x128_si256::<0x31>(quads[i].0, quads[i + 4].0);
            }
            columns
        }
    }
}
