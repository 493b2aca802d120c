//! AVX2 kernels for primes below 2^31: Shoup's product by a constant, and sums of products that
//! are reduced once.

use core::arch::x86_64::*;

use super::Prime32;
use crate::prepared::PreparedMatrix;
use crate::simd::{self, TILE, load, store};

/// A constant with floor(constant * 2^32 / p), and p, in every lane.
#[derive(Clone, Copy)]
struct Factor {
    value: __m256i,
    quotient: __m256i,
    prime: __m256i,
}

impl Factor {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(f: &Prime32, a: u32) -> Self {
        Self {
            value: _mm256_set1_epi32(a as i32),
            quotient: _mm256_set1_epi32(f.div_rem(u64::from(a) << 32).0 as i32),
            prime: _mm256_set1_epi32(f.prime as i32),
        }
    }

    /// The reduced products with any 32-bit values.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn times(self, x: __m256i) -> __m256i {
        let even = _mm256_mul_epu32(x, self.quotient);
        let odd = _mm256_mul_epu32(odd_lanes(x), self.quotient);
        let multiple = _mm256_mullo_epi32(high_halves(even, odd), self.prime);
        reduce_once(_mm256_sub_epi32(_mm256_mullo_epi32(x, self.value), multiple), self.prime)
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn odd_lanes(x: __m256i) -> __m256i {
    _mm256_srli_epi64::<32>(x)
}

/// The high halves of two vectors of 64-bit lanes, interleaved.
#[inline]
#[target_feature(enable = "avx2")]
fn high_halves(even: __m256i, odd: __m256i) -> __m256i {
    _mm256_blend_epi32::<0xAA>(odd_lanes(even), odd)
}

/// Subtracts `bound` from the 32-bit lanes that reach it.
#[inline]
#[target_feature(enable = "avx2")]
fn reduce_once(x: __m256i, bound: __m256i) -> __m256i {
    _mm256_min_epu32(x, _mm256_sub_epi32(x, bound))
}

#[target_feature(enable = "avx2")]
pub(super) fn axpy(f: &Prime32, y: &mut [u32], a: u32, x: &[u32]) {
    let len = y.len().min(x.len());
    let (y, x) = (&mut y[..len], &x[..len]);
    let factor = Factor::new(f, a);
    let updated = |y: &[u32], x: &[u32]| {
        reduce_once(_mm256_add_epi32(load(y), factor.times(load(x))), factor.prime)
    };
    // The last vector overlaps the one before it, so it is computed from the old values.
    let last = (!len.is_multiple_of(8)).then(|| updated(&y[len - 8..], &x[len - 8..]));
    for (y, x) in y.chunks_exact_mut(8).zip(x.chunks_exact(8)) {
        store(y, updated(y, x));
    }
    if let Some(last) = last {
        store(&mut y[len - 8..], last);
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn scale(f: &Prime32, x: &mut [u32], a: u32) {
    let factor = Factor::new(f, a);
    simd::map_blocks(x, |x: &mut [u32; 8]| {
        let product = factor.times(load(x));
        store(x, product);
    });
}

/// Eight sums of products in 64-bit lanes, each kept below p * 2^32.
#[derive(Clone, Copy)]
struct Sums {
    even: __m256i,
    odd: __m256i,
}

impl Sums {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn starting_at(values: __m256i) -> Self {
        Self {
            even: _mm256_blend_epi32::<0xAA>(values, _mm256_setzero_si256()),
            odd: odd_lanes(values),
        }
    }

    /// Adds `x * y`, given the odd lanes of `y` too. Two of these fit between calls of `shrink`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn add(&mut self, x: __m256i, y: __m256i, y_odd: __m256i) {
        self.even = _mm256_add_epi64(self.even, _mm256_mul_epu32(x, y));
        self.odd = _mm256_add_epi64(self.odd, _mm256_mul_epu32(odd_lanes(x), y_odd));
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn shrink(&mut self, f: &Prime32) {
        let bound = _mm256_set1_epi64x(i64::from(f.prime) << 32);
        *self = Self { even: reduce_once(self.even, bound), odd: reduce_once(self.odd, bound) };
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduced(self, one: Factor, two_to_32: Factor) -> __m256i {
        let low = _mm256_blend_epi32::<0xAA>(self.even, _mm256_slli_epi64::<32>(self.odd));
        let high = two_to_32.times(high_halves(self.even, self.odd));
        reduce_once(_mm256_add_epi32(one.times(low), high), one.prime)
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn mul_each(f: &Prime32, y: &mut [u32], x: &[u32]) {
    let (one, two_to_32) = (Factor::new(f, 1), Factor::new(f, f.reduce(1 << 32)));
    simd::update_blocks(y, x, |y: &mut [u32; 8], x| {
        let mut products = Sums::starting_at(_mm256_setzero_si256());
        products.add(load(x), load(y), odd_lanes(load(y)));
        store(y, products.reduced(one, two_to_32));
    });
}

#[target_feature(enable = "avx2")]
pub(super) fn dot(f: &Prime32, x: &[u32], y: &[u32]) -> u32 {
    let mut sums = Sums::starting_at(_mm256_setzero_si256());
    let len = x.len().min(y.len());
    let ((x_blocks, x_tail), (y_blocks, y_tail)) =
        (x[..len].as_chunks::<16>(), y[..len].as_chunks::<16>());
    for (x, y) in x_blocks.iter().zip(y_blocks) {
        for half in [0, 8] {
            let y = load(&y[half..]);
            sums.add(load(&x[half..]), y, odd_lanes(y));
        }
        sums.shrink(f);
    }
    let mut halves = [0u32; 16];
    store(&mut halves, sums.even);
    store(&mut halves[8..], sums.odd);
    let (mut high, mut low) = (0, 0);
    for pair in halves.chunks_exact(2) {
        (high, low) = (high + u64::from(pair[1]), low + u64::from(pair[0]));
    }
    for (&x, &y) in x_tail.iter().zip(y_tail) {
        let product = u64::from(x) * u64::from(y);
        (high, low) = (high + (product >> 32), low + u64::from(product as u32));
    }
    f.reduce_halves(high, low)
}

/// Adds the weighted sources to the first `8 * N` values of `tile`.
#[inline]
#[target_feature(enable = "avx2")]
fn add_terms<'a, const N: usize>(
    f: &Prime32,
    tile: &mut [u32; TILE],
    mut terms: impl Iterator<Item = (u32, &'a [u32])>,
) {
    let mut sums = [Sums::starting_at(_mm256_setzero_si256()); N];
    for (index, sum) in sums.iter_mut().enumerate() {
        *sum = Sums::starting_at(load(&tile[8 * index..]));
    }
    let add_term = |sums: &mut [Sums; N], (weight, source): (u32, &[u32])| {
        let (weight, source) = (_mm256_set1_epi32(weight as i32), &source[..8 * N]);
        for (index, sum) in sums.iter_mut().enumerate() {
            sum.add(load(&source[8 * index..]), weight, weight);
        }
    };
    while let Some(term) = terms.next() {
        add_term(&mut sums, term);
        if let Some(term) = terms.next() {
            add_term(&mut sums, term);
        }
        sums.iter_mut().for_each(|sum| sum.shrink(f));
    }
    let (one, two_to_32) = (Factor::new(f, 1), Factor::new(f, f.reduce(1 << 32)));
    for (index, sum) in sums.into_iter().enumerate() {
        store(&mut tile[8 * index..], sum.reduced(one, two_to_32));
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn sum_rows<'a>(
    f: &Prime32,
    matrix: &PreparedMatrix<u32>,
    terms: impl Iterator<Item = (u32, &'a [u32])> + Clone,
    out: &mut [u32],
) {
    let columns = out.len().min(matrix.columns());
    simd::fill_in_tiles(matrix, out, |column| {
        let mut tile = [0; TILE];
        let terms = terms.clone().map(|(weight, row)| (weight, &row[column..]));
        // Rows are padded to 16 columns only.
        if columns - column <= 16 {
            add_terms::<2>(f, &mut tile, terms);
        } else {
            add_terms::<4>(f, &mut tile, terms);
        }
        tile
    });
}

#[target_feature(enable = "avx2")]
pub(super) fn schoolbook(f: &Prime32, short: &[u32], long: &[u32], first: usize, out: &mut [u32]) {
    simd::convolve_in_tiles(short, long, first, out, |tile, terms, window| {
        add_terms::<4>(f, tile, terms.iter().rev().copied().zip(window.windows(TILE)));
    });
}
