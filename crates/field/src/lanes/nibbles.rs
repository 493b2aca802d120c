//! Products by table lookups, four bits at a time.
//!
//! A constant has a table for each nibble of the other factor and each byte of the product. Lanes
//! multiply by lanes bit by bit: each bit of one factor selects a multiple of the other.

#![allow(clippy::needless_range_loop, reason = "loops of constant length unroll into registers")]

use super::Planes;
use super::arithmetic::{Arithmetic, Element};
use super::registers::Registers;

/// A field's tables of products.
pub(crate) trait Lookups: Copy {
    /// One byte of the products of `constant` with the 16 values of one nibble.
    fn table<R: Registers>(self, r: R, constant: u16, nibble: usize, byte: usize) -> R::Table;
}

/// For each bit of a nibble, the table that spreads it over a byte.
static BIT_MASKS: [[u8; 16]; 4] = {
    let mut masks = [[0; 16]; 4];
    let mut index = 0;
    while index < 64 {
        let (bit, nibble) = (index / 16, index % 16);
        masks[bit][nibble] = if nibble >> bit & 1 == 1 { u8::MAX } else { 0 };
        index += 1;
    }
    masks
};

/// The elements have `NIBBLES` nibbles.
#[derive(Clone, Copy)]
pub(crate) struct Nibbles<R, L, const NIBBLES: usize>(pub(crate) R, pub(crate) L);

impl<R: Registers, L: Lookups, const NIBBLES: usize> Nibbles<R, L, NIBBLES> {
    /// `sum + x` in the lanes whose nibble has this bit, and `sum` in the others.
    #[inline(always)]
    fn add_if_bit<const BYTES: usize>(
        self,
        mut sum: Element<R, BYTES>,
        x: Element<R, BYTES>,
        nibble: R::Bytes,
        bit: usize,
    ) -> Element<R, BYTES> {
        let r = self.0;
        let mask = r.look_up(r.table(&BIT_MASKS[bit]), nibble);
        for byte in 0..BYTES {
            sum[byte] = r.xor(sum[byte], r.and(mask, x[byte]));
        }
        sum
    }
}

impl<R: Registers, L: Lookups, const BYTES: usize, const NIBBLES: usize> Arithmetic<R, BYTES>
    for Nibbles<R, L, NIBBLES>
{
    type Operand = [R::Bytes; NIBBLES];
    /// Its product with each bit of each nibble.
    type Factor = [[Element<R, BYTES>; 4]; NIBBLES];

    #[inline(always)]
    fn registers(self) -> R {
        self.0
    }

    #[inline(always)]
    fn operand(self, x: Element<R, BYTES>) -> Self::Operand {
        let mut nibbles = [self.0.zero(); NIBBLES];
        for nibble in 0..NIBBLES {
            nibbles[nibble] = self.0.nibbles(x[nibble / 2])[nibble % 2];
        }
        nibbles
    }

    #[inline(always)]
    fn times_constant(self, x: &Self::Operand, constant: u16) -> Element<R, BYTES> {
        let Self(r, lookups) = self;
        let mut product = [r.zero(); BYTES];
        for byte in 0..BYTES {
            for nibble in 0..NIBBLES {
                let table = lookups.table(r, constant, nibble, byte);
                product[byte] = r.xor(product[byte], r.look_up(table, x[nibble]));
            }
        }
        product
    }

    #[inline(always)]
    fn factor(self, x: Element<R, BYTES>) -> Self::Factor {
        let operand = self.operand(x);
        let mut multiples = [[x; 4]; NIBBLES];
        for bit in 1..4 * NIBBLES {
            multiples[bit / 4][bit % 4] = self.times_constant(&operand, 1 << bit);
        }
        multiples
    }

    #[inline(always)]
    fn times_factor(self, x: Element<R, BYTES>, factor: &Self::Factor) -> Element<R, BYTES> {
        let nibbles = self.operand(x);
        let mut product = [self.0.zero(); BYTES];
        for nibble in 0..NIBBLES {
            for bit in 0..4 {
                product = self.add_if_bit(product, factor[nibble][bit], nibbles[nibble], bit);
            }
        }
        product
    }

    /// Sums the terms for each bit of `x` apart, and multiplies only those sums by their bits.
    #[inline(always)]
    fn dot(self, x: &[Planes<BYTES>], y: &[Planes<BYTES>], out: &mut Planes<BYTES>) {
        let r = self.0;
        let mut total = [r.zero(); BYTES];
        for nibble in 0..NIBBLES {
            let mut sums = [[r.zero(); BYTES]; 4];
            for (x, y) in x.iter().zip(y) {
                let (bits, y) = (r.nibbles(r.load(&x[nibble / 2]))[nibble % 2], self.load(y));
                for bit in 0..4 {
                    sums[bit] = self.add_if_bit(sums[bit], y, bits, bit);
                }
            }
            for bit in 0..4 {
                let product =
                    self.times_constant(&self.operand(sums[bit]), 1 << (4 * nibble + bit));
                total = self.add(total, product);
            }
        }
        self.store(out, total);
    }
}
