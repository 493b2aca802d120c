//! Binary BCH codes on packed bytes.

mod affine;
mod builder;
mod locator;
mod logs;
#[cfg(feature = "serde")]
mod stored;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use weftcode_core::{Certainty, Chance, DecodeError, InputError, Radius, Report};
use weftcode_field::BinaryDivisor;

pub use builder::PackedBuilder;
use locator::Locator;

const MOST_ERRORS: usize = 256;

/// The most 64-bit words of parity: each error takes up to 16 bits.
const MOST_WORDS: usize = MOST_ERRORS * 16 / 64;

/// A binary BCH code on bytes, compatible with Linux and bchlib. Clones share its tables.
///
/// Data and parity lie in two buffers of fixed lengths. The top bit of the first data byte is the
/// highest coefficient, and the roots are alpha^1 to alpha^(2 t). The parity starts at the top of
/// ceil(m t / 8) bytes. Bits that only pad either buffer are neither checked nor corrected.
///
/// For erasures, interleaving and other alphabets, use [`Alternant::bch`](crate::Alternant::bch).
///
/// ```
/// use weftcode_codes_alternant::{PackedBch, PackedScratch};
///
/// // A NAND sector that was erased and never written, with two flipped bits.
/// let code = PackedBch::builder(13, 4).data_bytes(512).erased_page_mask(true).build()?;
/// let (mut sector, mut parity) = ([0xff; 512], [0xff; 7]);
/// (sector[3], parity[0]) = (0xfb, 0x7f);
///
/// let mut scratch = PackedScratch::default();
/// let report = code.correct(&mut sector, &mut parity, &mut scratch)?;
/// assert_eq!(report.error_positions, [8 * 3 + 2, 8 * 512 + 7]);
/// assert_eq!((sector, parity), ([0xff; 512], [0xff; 7]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct PackedBch {
    parts: Arc<Parts>,
}

struct Parts {
    degree: u32,
    modulus: u32,
    data_bits: usize,
    parity_bits: usize,
    swap_bits: bool,
    /// What is added to each parity byte: zeros, unless `has_mask` is set.
    mask: Vec<u8>,
    has_mask: bool,
    divisor: BinaryDivisor,
    locator: Locator,
    /// For each number of errors up to t.
    false_accept: Vec<Chance>,
}

/// The working memory of [`PackedBch::correct`], which has an example. Keep one for a stream of
/// sectors: once it has grown to their damage, nothing is allocated.
#[derive(Debug, Default)]
pub struct PackedScratch {
    remainder: Vec<u64>,
    workspace: locator::Workspace,
    report: Report,
}

impl PackedBch {
    /// The degree m of the field GF(2^m) that holds the roots.
    pub fn degree(&self) -> u32 {
        self.parts.degree
    }

    /// The field's modulus; bit i is the coefficient of x^i.
    pub fn modulus(&self) -> u32 {
        self.parts.modulus
    }

    /// The number t of wrong bits that it corrects.
    pub fn errors(&self) -> usize {
        self.parts.locator.errors()
    }

    /// The number of data bits.
    pub fn data_bits(&self) -> usize {
        self.parts.data_bits
    }

    /// The length of the data buffer.
    pub fn data_bytes(&self) -> usize {
        self.parts.data_bits.div_ceil(8)
    }

    /// The number of parity bits: the degree of the generator, which is at most m t.
    pub fn parity_bits(&self) -> usize {
        self.parts.parity_bits
    }

    /// The length of the parity buffer: m t bits, rounded up to bytes.
    pub fn parity_bytes(&self) -> usize {
        self.parts.mask.len()
    }

    /// Overwrites `parity` with that of `data`. Its padding is zeros, or ones with the mask for
    /// erased pages.
    ///
    /// # Errors
    ///
    /// [`InputError::ByteCount`] if a buffer has the wrong length. The parity is then untouched.
    pub fn encode(&self, data: &[u8], parity: &mut [u8]) -> Result<(), InputError> {
        self.check_lengths(data, parity)?;
        self.parts.encode(data, parity);
        Ok(())
    }

    /// Corrects up to t wrong bits in both buffers. The report lives in `scratch` until that is
    /// used again.
    ///
    /// Its positions count as bchlib's do, through the data bytes and on through the parity bytes:
    /// position p is the bit 1 << (p % 8) of byte p / 8, whatever the order of the bits.
    ///
    /// ```
    /// use weftcode_codes_alternant::{PackedBch, PackedScratch};
    ///
    /// let code = PackedBch::builder(7, 5).data_bytes(7).build()?;
    /// let (mut parity, mut scratch) = ([0; 5], PackedScratch::default());
    /// code.encode(b"beacons", &mut parity)?;
    /// for mut data in [*b"Beacons", *b"deacons"] {
    ///     code.correct(&mut data, &mut parity, &mut scratch)?;
    ///     assert_eq!(&data, b"beacons");
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`DecodeError::Malformed`] if a buffer has the wrong length, and
    /// [`DecodeError::TooManyErrors`] if no codeword lies within t bits. Both are then untouched.
    pub fn correct<'s>(
        &self,
        data: &mut [u8],
        parity: &mut [u8],
        scratch: &'s mut PackedScratch,
    ) -> Result<&'s Report, DecodeError> {
        self.check_lengths(data, parity)?;
        let (parts, PackedScratch { remainder, workspace, report }) = (&*self.parts, scratch);
        remainder.resize(parts.parity_bits.div_ceil(64), 0);
        parts.divisor.remainder(data, remainder);
        parts.add_parity(parity, remainder);

        let positions = &mut report.error_positions;
        positions.clear();
        if remainder.iter().any(|&word| word != 0) {
            let length = parts.data_bits + parts.parity_bits;
            if !parts.locator.locate(remainder, length, workspace, positions) {
                return Err(Radius::new(self.errors(), self.errors()).exceeded());
            }
            for position in positions.iter_mut() {
                *position = parts.position_of(*position);
                let byte = match (*position / 8).checked_sub(data.len()) {
                    Some(index) => &mut parity[index],
                    None => &mut data[*position / 8],
                };
                *byte ^= 1 << (*position % 8);
            }
            positions.sort_unstable();
        }
        let errors = positions.len();
        (report.symbol_errors, report.most_row_errors) = (errors, errors);
        report.certainty = Certainty::Unique;
        report.unused_checks = parts.parity_bits - errors;
        report.false_accept = parts.false_accept[errors];
        Ok(report)
    }

    fn check_lengths(&self, data: &[u8], parity: &[u8]) -> Result<(), InputError> {
        let check = |part, expected, found| {
            if found == expected {
                Ok(())
            } else {
                Err(InputError::ByteCount { part, expected, found })
            }
        };
        check("data", self.data_bytes(), data.len())?;
        check("parity", self.parity_bytes(), parity.len())
    }
}

impl Parts {
    /// Takes eight bytes, read as a big-endian word, to the order of the coefficients, or back.
    fn in_order(&self, word: u64) -> u64 {
        if self.swap_bits { word.reverse_bits().swap_bytes() } else { word }
    }

    fn encode(&self, data: &[u8], parity: &mut [u8]) {
        let mut words = [0; MOST_WORDS];
        self.divisor.remainder(data, &mut words[..self.parity_bits.div_ceil(64)]);
        parity.copy_from_slice(&self.mask);
        for (bytes, &word) in parity.chunks_mut(8).zip(&words) {
            let terms = self.in_order(word).to_be_bytes();
            bytes.iter_mut().zip(terms).for_each(|(byte, term)| *byte ^= term);
        }
    }

    /// Turns the remainder of the data into that of the whole word.
    fn add_parity(&self, parity: &[u8], remainder: &mut [u64]) {
        let chunks = parity.chunks(8).zip(self.mask.chunks(8));
        for (word, (bytes, mask)) in remainder.iter_mut().zip(chunks) {
            *word ^= self.in_order(big_endian(bytes) ^ big_endian(mask));
        }
        let padding = 64 * remainder.len() - self.parity_bits;
        *remainder.last_mut().expect("a code has parity") &= u64::MAX << padding;
    }

    /// The position in the two buffers of the coefficient of x^`degree`.
    fn position_of(&self, degree: usize) -> usize {
        let from_start = match degree.checked_sub(self.parity_bits) {
            Some(in_data) => self.data_bits - 1 - in_data,
            None => self.data_bits.next_multiple_of(8) + self.parity_bits - 1 - degree,
        };
        if self.swap_bits { from_start } else { from_start ^ 7 }
    }
}

/// One to eight bytes at the top of a word.
fn big_endian(bytes: &[u8]) -> u64 {
    match bytes.try_into() {
        Ok(whole) => u64::from_be_bytes(whole),
        Err(_) => bytes.iter().rev().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    }
}

impl fmt::Debug for PackedBch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PackedBch")
            .field("modulus", &format_args!("{:#x}", self.modulus()))
            .field("errors", &self.errors())
            .field("data_bits", &self.data_bits())
            .field("swap_bits", &self.parts.swap_bits)
            .field("erased_page_mask", &self.parts.has_mask)
            .finish_non_exhaustive()
    }
}
