//! The remainder as a matrix product: each word of the message times the power of x at which it
//! stands, already reduced. No product waits for another, and one Barrett step ends the sum.

use alloc::vec;
use alloc::vec::Vec;

use super::instructions::dot;
use super::{BinaryDivisor, times_x};
use crate::simd::clmul;

/// The number of message words that are put in order at a time. It is even.
const CHUNK: usize = 64;

#[derive(Clone)]
pub(super) struct Weights {
    /// The number of whole words in a message, rounded up to pairs.
    stride: usize,
    /// For each word of a register, its value in the weight of each whole word of the message.
    rows: Vec<u64>,
    /// x^(64 w + 64) over the divisor, without its leading term.
    reciprocal: u64,
}

impl Weights {
    pub(super) fn new(tail: &[u64], bits: usize) -> Self {
        let stride = (bits / 64).next_multiple_of(2);
        let mut rows = vec![0; stride * tail.len()];
        let mut weight = tail.to_vec();
        (0..bits % 64).for_each(|_| _ = times_x(&mut weight, tail));
        for index in (0..bits / 64).rev() {
            rows[index..]
                .iter_mut()
                .step_by(stride)
                .zip(&weight)
                .for_each(|(to, from)| *to = *from);
            (0..64).for_each(|_| _ = times_x(&mut weight, tail));
        }
        weight.copy_from_slice(tail);
        let reciprocal = (0..64).fold(0, |quotient, _| quotient << 1 | times_x(&mut weight, tail));
        Self { stride, rows, reciprocal }
    }
}

/// Adds a 128-bit term for each word of the register, and returns what overflows the first.
#[inline(always)]
fn add_terms(register: &mut [u64], mut term: impl FnMut(usize) -> u128) -> u64 {
    let mut carry = 0;
    for (index, word) in register.iter_mut().enumerate().rev() {
        let term = term(index);
        *word ^= term as u64 ^ carry;
        carry = (term >> 64) as u64;
    }
    carry
}

#[inline(always)]
fn in_order(bytes: [u8; 8], low_bit_first: bool) -> u64 {
    if low_bit_first { u64::from_le_bytes(bytes).reverse_bits() } else { u64::from_be_bytes(bytes) }
}

/// `register` must be zero.
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2,pclmulqdq"))]
#[cfg_attr(neon_kernels, target_feature(enable = "neon,aes"))]
pub(super) fn remainder(divisor: &BinaryDivisor, message: &[u8], register: &mut [u64]) {
    let BinaryDivisor { tail, bits, low_bit_first, weights, .. } = divisor;
    let (whole, partial) = message.split_at(bits / 64 * 8);
    let mut overflow = 0;
    let mut words = [0; CHUNK];
    for (start, chunk) in (0..).step_by(CHUNK).zip(whole.as_chunks().0.chunks(CHUNK)) {
        // Two loops, so that each becomes a few shuffles.
        let pairs = words.iter_mut().zip(chunk);
        if *low_bit_first {
            pairs.for_each(|(word, &bytes)| *word = in_order(bytes, true));
        } else {
            pairs.for_each(|(word, &bytes)| *word = in_order(bytes, false));
        }
        // A stale word at the end of an odd chunk has the weight zero.
        let len = chunk.len().next_multiple_of(2);
        let row = |index: usize| &weights.rows[index * weights.stride + start..][..len];
        overflow ^= add_terms(register, |index| dot(&words[..len], row(index)));
    }
    if !partial.is_empty() {
        let mut bytes = [0; 8];
        bytes[..partial.len()].copy_from_slice(partial);
        let last = in_order(bytes, *low_bit_first) >> (64 - bits % 64);
        overflow ^= add_terms(register, |index| clmul(last, tail[index]));
    }
    let quotient = overflow ^ (clmul(overflow, weights.reciprocal) >> 64) as u64;
    add_terms(register, |index| clmul(quotient, tail[index]));
}
