//! Remainders of long binary polynomials. A *register* holds a polynomial of degree below 64 w in
//! w words, highest first, and is reduced modulo x^(64 w) + `tail`.

#[cfg(vector_kernels)]
#[cfg_attr(avx2_kernels, path = "pclmul.rs")]
#[cfg_attr(neon_kernels, path = "pmull.rs")]
mod instructions;
#[cfg(vector_kernels)]
mod vector;

use alloc::vec;
use alloc::vec::Vec;

use crate::backend::{Backend, Carryless};

/// Divides binary messages of one length by one polynomial g, as a CRC of any width does.
///
/// It finds the parity of cyclic codes, with carry-less multiplication where the processor has it.
///
/// ```
/// use weftcode_field::BinaryDivisor;
///
/// // CRC-16/XMODEM: g = x^16 + x^12 + x^5 + 1.
/// let divisor = BinaryDivisor::new(&[0x1021 << 48], 72, false);
/// let mut remainder = [0];
/// divisor.remainder(b"123456789", &mut remainder);
/// assert_eq!(remainder, [0x31c3 << 48]);
/// ```
#[derive(Clone)]
pub struct BinaryDivisor {
    tail: Vec<u64>,
    bits: usize,
    low_bit_first: bool,
    #[cfg_attr(not(vector_kernels), allow(dead_code, reason = "there is nothing to choose"))]
    backend: Backend<Carryless>,
    /// For each value of a byte, a register: that byte times x^(64 w).
    by_byte: Vec<u64>,
    #[cfg(vector_kernels)]
    weights: vector::Weights,
}

/// Multiplies a register by x, and returns the bit that left it.
fn times_x(register: &mut [u64], tail: &[u64]) -> u64 {
    let mut carry = 0;
    for word in register.iter_mut().rev() {
        (*word, carry) = (*word << 1 | carry, *word >> 63);
    }
    register.iter_mut().zip(tail).for_each(|(word, tail)| *word ^= tail * carry);
    carry
}

impl BinaryDivisor {
    /// Prepares for messages of `bits` bits. `tail` holds the coefficients of g below its leading
    /// one, from the top bit of the first word on, followed by zeros. The highest coefficient of a
    /// message is the top bit of its first byte, or the bottom bit if `low_bit_first` is set.
    ///
    /// # Panics
    ///
    /// If `tail` is empty.
    pub fn new(tail: &[u64], bits: usize, low_bit_first: bool) -> Self {
        assert!(!tail.is_empty(), "a divisor has a word");
        let mut by_byte = vec![0; 256 * tail.len()];
        for (byte, register) in (0..).zip(by_byte.chunks_exact_mut(tail.len())) {
            register[0] = byte << 56;
            (0..8).for_each(|_| _ = times_x(register, tail));
        }
        Self {
            tail: tail.to_vec(),
            bits,
            low_bit_first,
            backend: Backend::detect(),
            by_byte,
            #[cfg(vector_kernels)]
            weights: vector::Weights::new(tail, bits),
        }
    }

    /// This divisor without vector instructions. It gives the same results, more slowly.
    #[must_use]
    pub fn portable(self) -> Self {
        Self { backend: Backend::PORTABLE, ..self }
    }

    /// Sets `out` to the message times x^(deg g) modulo g, laid out like the tail of g. Bits after
    /// the end of the message are ignored.
    ///
    /// # Panics
    ///
    /// Unless `message` has just the bytes that its bits need, and `out` is as long as the tail.
    #[inline]
    pub fn remainder(&self, message: &[u8], out: &mut [u64]) {
        assert!(
            message.len() == self.bits.div_ceil(8) && out.len() == self.tail.len(),
            "the message and the remainder have the divisor's lengths"
        );
        out.fill(0);
        return_if_vector!(self.backend, vector::remainder(self, message, out));
        self.remainder_by_bytes(message, out);
    }

    fn remainder_by_bytes(&self, message: &[u8], register: &mut [u64]) {
        let in_order = |byte: &u8| if self.low_bit_first { byte.reverse_bits() } else { *byte };
        let (whole, partial) = message.split_at(self.bits / 8);
        for byte in whole.iter().map(in_order) {
            let leaving = usize::from((register[0] >> 56) as u8 ^ byte);
            let terms = &self.by_byte[leaving * register.len()..][..register.len()];
            let mut carry = 0;
            for (word, term) in register.iter_mut().zip(terms).rev() {
                (*word, carry) = ((*word << 8 | carry) ^ term, *word >> 56);
            }
        }
        if let Some(byte) = partial.first().map(in_order) {
            register[0] ^= u64::from(byte & !(0xff >> (self.bits % 8))) << 56;
            (0..self.bits % 8).for_each(|_| _ = times_x(register, &self.tail));
        }
    }
}

impl core::fmt::Debug for BinaryDivisor {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "BinaryDivisor({:x?} for {} bits)", self.tail, self.bits)
    }
}
