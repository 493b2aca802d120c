//! Eight 32-bit values at once. The transform is written once over this trait.

use core::array::from_fn;

/// Eight values in memory.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(crate) struct Block(pub(crate) [u32; 8]);

/// All arithmetic wraps.
pub(super) trait Lanes: Copy {
    /// Eight 64-bit sums.
    type Wide: Copy;

    fn splat(value: u32) -> Self;
    fn load(from: &Block) -> Self;
    fn block(self) -> Block;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// Subtracts `bound` from the lanes that reach it.
    fn reduce_once(self, bound: Self) -> Self;
    fn mul_low(self, other: Self) -> Self;
    fn mul_high(self, other: Self) -> Self;
    fn mul_wide(self, other: Self) -> Self::Wide;
    fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide;
    /// Subtracts `prime * 2^32` from the sums that reach it.
    fn shrink(sums: Self::Wide, prime: u32) -> Self::Wide;
    /// Montgomery's reduction of sums below `prime * 2^32` to values below twice the prime.
    fn montgomery(sums: Self::Wide, prime: Self, minus_inverse: Self) -> Self;
    fn transpose(rows: [Self; 8]) -> [Self; 8];
}

impl Lanes for [u32; 8] {
    type Wide = [u64; 8];

    fn splat(value: u32) -> Self {
        [value; 8]
    }

    fn load(from: &Block) -> Self {
        from.0
    }

    fn block(self) -> Block {
        Block(self)
    }

    fn add(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_add(other[i]))
    }

    fn sub(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_sub(other[i]))
    }

    fn reduce_once(self, bound: Self) -> Self {
        from_fn(|i| self[i].min(self[i].wrapping_sub(bound[i])))
    }

    fn mul_low(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_mul(other[i]))
    }

    fn mul_high(self, other: Self) -> Self {
        self.mul_wide(other).map(|product| (product >> 32) as u32)
    }

    fn mul_wide(self, other: Self) -> [u64; 8] {
        from_fn(|i| u64::from(self[i]) * u64::from(other[i]))
    }

    fn add_wide(a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        from_fn(|i| a[i].wrapping_add(b[i]))
    }

    fn shrink(sums: [u64; 8], prime: u32) -> [u64; 8] {
        sums.map(|sum| sum.min(sum.wrapping_sub(u64::from(prime) << 32)))
    }

    fn montgomery(sums: [u64; 8], prime: Self, minus_inverse: Self) -> Self {
        let multiple = sums.map(|sum| sum as u32).mul_low(minus_inverse).mul_wide(prime);
        Self::add_wide(sums, multiple).map(|sum| (sum >> 32) as u32)
    }

    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        from_fn(|i| from_fn(|j| rows[j][i]))
    }
}
