use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::Chance;
use weftcode_core::counting::log2_ball;
use weftcode_field::{Binary16, BinaryDivisor, FiniteField};

use super::locator::Locator;
use super::logs::Logs;
use super::{MOST_ERRORS, PackedBch, Parts};
use crate::CodeError;
use crate::code::roots::{Design, Roots};

/// The least primitive polynomials of degree 2 to 16. Linux has those of degree 5 to 15.
const MODULI: [u32; 15] = [
    0x7, 0xb, 0x13, 0x25, 0x43, 0x83, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x402b, 0x8003,
    0x1002d,
];

/// Describes a [`PackedBch`] code. Mistakes are reported by [`PackedBuilder::build`].
///
/// ```
/// use weftcode_codes_alternant::PackedBch;
///
/// // DVB-S2, medium frames at rate 1/5: the data does not end with a byte.
/// let code = PackedBch::builder(15, 12).modulus(0x802d).data_bits(5660).build()?;
/// assert_eq!((code.data_bytes(), code.parity_bits(), code.parity_bytes()), (708, 180, 23));
/// # Ok::<(), weftcode_codes_alternant::CodeError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PackedBuilder {
    degree: u32,
    errors: usize,
    modulus: Option<u32>,
    data_bits: Option<usize>,
    swap_bits: bool,
    erased_page_mask: bool,
    portable: bool,
}

impl PackedBch {
    /// Starts the code that corrects `errors` = t bits, with roots in GF(2^m) for m = `degree`.
    /// Data and parity together have fewer than 2^m bits, of which at most m t are parity.
    pub fn builder(degree: u32, errors: usize) -> PackedBuilder {
        PackedBuilder {
            degree,
            errors,
            modulus: None,
            data_bits: None,
            swap_bits: false,
            erased_page_mask: false,
            portable: false,
        }
    }
}

impl PackedBuilder {
    /// The field's primitive modulus; bit i is the coefficient of x^i. The default is the least,
    /// as in Linux and bchlib, which calls it `prim_poly`.
    pub fn modulus(self, modulus: u32) -> Self {
        Self { modulus: Some(modulus), ..self }
    }

    /// The length of the data in bytes.
    pub fn data_bytes(self, bytes: usize) -> Self {
        self.data_bits(bytes.saturating_mul(8))
    }

    /// The length of the data in bits. The default is the most that fit. Of a last byte that is
    /// not full, the top bits count, or the bottom ones with [`Self::swap_bits`].
    pub fn data_bits(self, bits: usize) -> Self {
        Self { data_bits: Some(bits), ..self }
    }

    /// Whether the bottom bit of each data and parity byte comes first, and not the top bit.
    pub fn swap_bits(self, swap_bits: bool) -> Self {
        Self { swap_bits, ..self }
    }

    /// Whether a constant is added to the parity so that a page of 0xFF bytes, as erased flash
    /// memory has them, is a codeword. Linux's NAND layer does this, and bchlib does not.
    pub fn erased_page_mask(self, erased_page_mask: bool) -> Self {
        Self { erased_page_mask, ..self }
    }

    /// Whether to do without vector instructions. The results are the same.
    pub fn portable(self, portable: bool) -> Self {
        Self { portable, ..self }
    }

    /// Checks the description and precomputes what encoding and decoding need.
    ///
    /// # Errors
    ///
    /// A [`CodeError`] that names the first mistake: m outside 2 to 16, a modulus that is not
    /// primitive of degree m, t outside 1 to 256 or too high for m, or data that does not fit.
    pub fn build(self) -> Result<PackedBch, CodeError> {
        let Self { degree, errors, swap_bits, portable, .. } = self;
        let default = MODULI.get((degree as usize).wrapping_sub(2));
        let modulus = self.modulus.unwrap_or(*default.ok_or(CodeError::Degree { degree })?);
        let field = Binary16::with_modulus(degree, modulus.into())?;
        let field = if portable { field.portable() } else { field };
        let logs = Logs::new(&field).ok_or(CodeError::NotPrimitive { modulus })?;

        let full_length = logs.units();
        let most = MOST_ERRORS.min(full_length / 2);
        if !(1..=most).contains(&errors) {
            return Err(CodeError::Errors { errors, most });
        }
        let design = Design::Distance(2 * errors + 1);
        let roots = Roots::new(2, full_length as u64, full_length, 1, design)?;
        let parity_bits = roots.count();
        let most = full_length - parity_bits;
        let data_bits = self.data_bits.unwrap_or(most);
        if !(1..=most).contains(&data_bits) {
            return Err(CodeError::DataLength { bits: data_bits, most });
        }

        let tail = tail(&roots.generator(&field, field.alpha()));
        let divisor = BinaryDivisor::new(&tail, data_bits, swap_bits);
        let length = data_bits + parity_bits;
        let chance = |found| Chance::from_log2(log2_ball(length, 1.0, found) - parity_bits as f64);
        let mut parts = Parts {
            degree,
            modulus,
            data_bits,
            parity_bits,
            swap_bits,
            mask: vec![0; (degree as usize * errors).div_ceil(8)],
            has_mask: self.erased_page_mask,
            divisor: if portable { divisor.portable() } else { divisor },
            locator: Locator::new(field, logs, errors, parity_bits),
            false_accept: (0..=errors).map(chance).collect(),
        };
        if self.erased_page_mask {
            let mut parity = parts.mask.clone();
            parts.encode(&vec![0xff; data_bits.div_ceil(8)], &mut parity);
            parts.mask = parity.iter().map(|byte| !byte).collect();
        }
        Ok(PackedBch { parts: Arc::new(parts) })
    }
}

/// The coefficients of a binary polynomial below its leading one, packed highest first.
fn tail(polynomial: &[u16]) -> Vec<u64> {
    let mut words = vec![0; (polynomial.len() - 1).div_ceil(64)];
    for (index, &bit) in polynomial.iter().rev().skip(1).enumerate() {
        words[index / 64] |= u64::from(bit) << (63 - index % 64);
    }
    words
}
