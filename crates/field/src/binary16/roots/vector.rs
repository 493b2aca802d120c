//! The search with the vector kernels.

use alloc::vec::Vec;

use super::search::{self, Lanes};
use super::{LANES, RootFinder, Row};
use crate::Binary16;
use crate::binary16::vector::{Factor, Planes, mul_add};
use crate::simd::*;

/// The lookup tables of a twiddle. Most serve a single product, and putting them together would
/// take as long as that.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Tables([u8; 128]);

impl Tables {
    pub(super) fn new(f: &Binary16, twiddle: u16) -> Self {
        let [low, high] = f.shuffles.summands(twiddle);
        Self(core::array::from_fn(|index| low[index] ^ high[index]))
    }
}

/// Only [`search()`] makes one, so it exists only where the vector instructions do.
#[derive(Clone, Copy)]
struct Vectors<'a>(&'a RootFinder);

macro_rules! vectorized {
    ($body:expr) => {{
        #[allow(unused_unsafe, reason = "NEON needs no detection")]
        // SAFETY: a `Vectors` exists, so the processor has the instructions.
        let result = unsafe { $body };
        result
    }};
}

impl Lanes for Vectors<'_> {
    type Values = Planes;
    type Factor = Factor;

    #[inline(always)]
    fn get(self, row: &Row) -> Planes {
        vectorized!([load(row), load(&row[LANES..])])
    }

    #[inline(always)]
    fn put(self, row: &mut Row, [low, high]: Planes) {
        vectorized!(store(row, low));
        vectorized!(store(&mut row[LANES..], high));
    }

    #[inline(always)]
    fn add(self, a: Planes, b: Planes) -> Planes {
        vectorized!([xor(a[0], b[0]), xor(a[1], b[1])])
    }

    #[inline(always)]
    fn factor(self, constant: u16) -> Factor {
        vectorized!(self.0.field.shuffles.factor(constant))
    }

    #[inline(always)]
    fn twiddle(self, index: usize) -> Factor {
        let (bytes, mut factor) = (&self.0.twiddle_tables[index].0, [vectorized!(zero()); 8]);
        for (index, table) in factor.iter_mut().enumerate() {
            *table = vectorized!(load_twice(&bytes[16 * index..]));
        }
        factor
    }

    #[inline(always)]
    fn mul_add(self, sum: Planes, factor: &Factor, x: Planes) -> Planes {
        vectorized!(mul_add(sum, factor, x))
    }

    /// The compiler folds the three operations into one `or`.
    #[inline(always)]
    fn zeros(self, [low, high]: Planes) -> u32 {
        vectorized!(zero_bytes(xor(xor(low, high), and(low, high))))
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn search(
    finder: &RootFinder,
    shifted: &mut [Row],
    work: &mut [Row],
    list: &mut Vec<u16>,
) {
    search::search(Vectors(finder), finder, shifted, work, list);
}
