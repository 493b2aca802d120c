//! Barrett reduction of binary polynomials, for any modulus that fits a word.

use core::ops::{BitXor, Shl, Shr};

/// A 64 by 64 bit carry-less product.
pub(super) trait Clmul: Fn(u64, u64) -> u128 + Copy {}
impl<C: Fn(u64, u64) -> u128 + Copy> Clmul for C {}

pub(super) fn portable_clmul(a: u64, b: u64) -> u128 {
    let mut multiples = [0u128; 16];
    for nibble in 1..16 {
        multiples[nibble] = multiples[nibble / 2] << 1 ^ if nibble % 2 == 1 { a.into() } else { 0 };
    }
    (0..16).rev().fold(0, |sum, place| sum << 4 ^ multiples[(b >> (4 * place) & 15) as usize])
}

/// An unsigned integer read as a binary polynomial.
pub(super) trait Bits:
    Copy + Eq + From<u8> + BitXor<Output = Self> + Shl<u32, Output = Self> + Shr<u32, Output = Self>
{
    const BITS: u32;

    /// The high and the low word of the product.
    fn wide_mul(self, other: Self, clmul: impl Clmul) -> (Self, Self);
}

impl Bits for u64 {
    const BITS: u32 = 64;

    #[inline(always)]
    fn wide_mul(self, other: Self, clmul: impl Clmul) -> (Self, Self) {
        let product = clmul(self, other);
        ((product >> 64) as u64, product as u64)
    }
}

impl Bits for u128 {
    const BITS: u32 = 128;

    #[inline(always)]
    fn wide_mul(self, other: Self, clmul: impl Clmul) -> (Self, Self) {
        let (a0, a1, b0, b1) =
            (self as u64, (self >> 64) as u64, other as u64, (other >> 64) as u64);
        let middle = clmul(a0, b1) ^ clmul(a1, b0);
        (clmul(a1, b1) ^ middle >> 64, clmul(a0, b0) ^ middle << 64)
    }
}

/// The modulus is shifted up to the degree of the word size, so that quotient and remainder fall
/// on word boundaries. Its leading term, like that of its reciprocal, is implied.
#[derive(Clone)]
pub(super) struct Barrett<W> {
    spare_bits: u32,
    modulus: W,
    reciprocal: W,
}

impl<W: Bits> Barrett<W> {
    pub(super) fn new(degree: u32, modulus: W) -> Self {
        let spare_bits = W::BITS - degree;
        let modulus = modulus << spare_bits;
        let (mut remainder, mut reciprocal) = (modulus, W::from(0));
        for _ in 0..W::BITS {
            let top = remainder >> (W::BITS - 1);
            reciprocal = reciprocal << 1 ^ top;
            remainder = remainder << 1 ^ if top == W::from(1) { modulus } else { W::from(0) };
        }
        Self { spare_bits, modulus, reciprocal }
    }

    #[inline(always)]
    fn reduce(&self, (high, low): (W, W), clmul: impl Clmul) -> W {
        let quotient = high ^ high.wide_mul(self.reciprocal, clmul).0;
        (low ^ quotient.wide_mul(self.modulus, clmul).1) >> self.spare_bits
    }

    #[inline(always)]
    pub(super) fn mul(&self, a: W, b: W, clmul: impl Clmul) -> W {
        self.reduce((a << self.spare_bits).wide_mul(b, clmul), clmul)
    }

    /// Sums the unreduced products and reduces once.
    #[inline(always)]
    pub(super) fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a W, &'a W)>,
        clmul: impl Clmul,
    ) -> W
    where
        W: 'a,
    {
        let mut sum = (W::from(0), W::from(0));
        for (&x, &y) in pairs {
            let (high, low) = (x << self.spare_bits).wide_mul(y, clmul);
            sum = (sum.0 ^ high, sum.1 ^ low);
        }
        self.reduce(sum, clmul)
    }
}
