//! What the correction of one block shows, beside its payload.

use weftcode_codes_rs::{DecodeError, Report};
use weftcode_core::counting::log2_binomial;

use super::blocks::Versions;
use super::{FrameCodec, FrameScratch, Randomizer};

/// Blocks with fewer columns of data than this are often constant by chance.
pub(super) const LEAST_FILL_COLUMNS: usize = 4;

/// The outermost bytes at one end of a block, derandomized, with the very last in the low bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub(super) received: u64,
    pub(super) corrected: u64,
}

impl Edge {
    pub(super) const LEN: usize = 8;

    /// The start and the end of a block.
    fn both(received: &[u8], corrected: &[u8]) -> (Self, Self) {
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let head = |bytes: &[u8]| match bytes.first_chunk() {
            Some(&first) => u64::from_le_bytes(first),
            None => bytes.iter().rev().fold(0, push),
        };
        let tail = |bytes: &[u8]| match bytes.last_chunk() {
            Some(&last) => u64::from_be_bytes(last),
            None => bytes.iter().fold(0, push),
        };
        (
            Self { received: head(received), corrected: head(corrected) },
            Self { received: tail(received), corrected: tail(corrected) },
        )
    }

    /// Whether any of the outermost `bytes` was corrected.
    pub(super) fn is_hit_within(self, bytes: u32) -> bool {
        (self.received ^ self.corrected).trailing_zeros() < 8 * bytes
    }

    pub(super) fn corrections(self) -> usize {
        (self.received ^ self.corrected).to_le_bytes().iter().filter(|&&error| error != 0).count()
    }

    /// Whether the corrected block ends in a run of one value, which hides bytes that it lost.
    pub(super) fn is_flat(self) -> bool {
        let [last, before, ..] = self.corrected.to_le_bytes();
        last == before
    }

    /// Whether the outermost bytes were all received as one wrong value.
    pub(super) fn is_overwritten_by_fill(self) -> bool {
        let (received, count) = (self.received.to_le_bytes(), self.corrections());
        count >= 3
            && self.is_hit_within(1)
            && received[..count].iter().all(|&byte| byte == received[0])
    }
}

/// Whether a corrected block is one that arises without any encoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Data,
    /// Every codeword is constant.
    Fill,
    /// The payload is the randomizer's own sequence, at any phase, over fill: the line was constant,
    /// or fill was derandomized at the wrong bit.
    Sequence,
}

/// How a block fits the code.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    /// The corrected bytes.
    pub(super) corrections: usize,
    /// The columns that hold them.
    pub(super) columns: usize,
    /// Whether some codeword had more errors than it can correct alone.
    pub(super) beyond_rows: bool,
    /// Whether the first or the last column was corrected.
    pub(super) at_edge: bool,
    /// The block's start; zeros if nothing was corrected.
    pub(super) head: Edge,
    /// The block's end, likewise.
    pub(super) tail: Edge,
    pub(super) content: Content,
    /// Whether the parity has many errors of very few values. Multiplying by a field element nearly
    /// shifts a byte's bits, so a block of little data can decode when it is read a bit off.
    pub(super) may_be_a_bit_off: bool,
}

/// The result of the decoder; `None` means too many errors.
fn unless_hopeless<T>(result: Result<T, DecodeError>) -> Option<T> {
    let check =
        |error: &DecodeError| assert!(!error.is_malformed(), "blocks fit their code: {error}");
    result.inspect_err(check).ok()
}

impl FrameCodec {
    /// Decodes a frame of a valid length. `None` means too many errors.
    pub(super) fn fit(
        &self,
        frame: &[u8],
        payload: &mut [u8],
        scratch: &mut FrameScratch,
    ) -> Option<Fit> {
        let (report, block) = unless_hopeless(self.correct(frame, &[], payload, scratch))?;
        let mut fit = self.fit_by_report(report);
        self.add_bytes(&mut fit, block, self.frame_len() - frame.len());
        Some(fit)
    }

    /// Does what [`Self::fit`] does for each of the whole blocks that the scratch has received.
    pub(super) fn fit_all(
        &self,
        fits: &mut [Option<Fit>],
        payloads: &mut [u8],
        FrameScratch { blocks, decoder, .. }: &mut FrameScratch,
    ) {
        blocks.correct_all(self, decoder, &mut |index, result| {
            fits[index] = unless_hopeless(result).map(|report| self.fit_by_report(report));
        });
        let payloads = payloads.chunks_exact_mut(self.payload_len());
        for (index, (fit, payload)) in fits.iter_mut().zip(payloads).enumerate() {
            let block = blocks.versions(self, index, fit.is_some_and(|fit| fit.corrections > 0));
            payload.copy_from_slice(&block.corrected[..payload.len()]);
            if let Some(fit) = fit {
                self.add_bytes(fit, block, 0);
            }
        }
    }

    /// As much of a fit as the places of the errors show.
    fn fit_by_report(&self, report: &Report) -> Fit {
        let (columns, nroots) = (&report.error_positions, self.format().generator.nroots);
        let least_in_parity = (nroots / 8).max(2).max(columns.len().div_ceil(3));
        let first_of_those = columns.len().checked_sub(least_in_parity).map(|index| columns[index]);
        Fit {
            corrections: report.symbol_errors + report.erasure_positions.len(),
            columns: columns.len(),
            beyond_rows: 2 * report.most_row_errors > nroots,
            at_edge: columns.first() == Some(&0) || columns.last() == Some(&(self.columns() - 1)),
            head: Edge::default(),
            tail: Edge::default(),
            content: Content::Data,
            may_be_a_bit_off: first_of_those >= Some(self.columns() - nroots),
        }
    }

    /// Completes a fit with what the bytes show. The first `unsent` are not on the line.
    fn add_bytes(&self, fit: &mut Fit, block: Versions<'_>, unsent: usize) {
        if fit.corrections > 0 {
            (fit.head, fit.tail) =
                Edge::both(&block.received[unsent..], &block.corrected[unsent..]);
        }
        fit.content = self.content(block.corrected, unsent);
        fit.may_be_a_bit_off = fit.may_be_a_bit_off
            && self.has_alike_parity_errors(block)
            && !self.has_noise_in_parity(block);
    }

    /// Whether the parity has many errors and no two are equal, so that it is by chance that few
    /// lie in its first half.
    fn has_noise_in_parity(&self, block: Versions<'_>) -> bool {
        const MANY: usize = 6;
        let (mut is_seen, mut count) = ([false; 256], 0);
        for offset in self.payload_len()..self.block_len() {
            let error = block.received[offset] ^ block.corrected[offset];
            if error != 0 && std::mem::replace(&mut is_seen[usize::from(error)], true) {
                return false;
            }
            count += usize::from(error != 0);
        }
        count >= MANY
    }

    /// Whether the errors in the first half of the parity, which a slip leaves in the block, have
    /// three values at most.
    fn has_alike_parity_errors(&self, block: Versions<'_>) -> bool {
        let (mut values, mut count) = ([0; 3], 0);
        for offset in self.payload_len()..self.payload_len() + self.parity_len() / 2 {
            let error = block.received[offset] ^ block.corrected[offset];
            if error != 0 && !values.contains(&error) {
                if count == values.len() || error == 0xFF {
                    return false;
                }
                values[count] = error;
                count += 1;
            }
        }
        count > 0
    }

    fn content(&self, block: &[u8], unsent: usize) -> Content {
        let (format, payload) = (self.format(), &block[unsent..self.payload_len()]);
        let (depth, len) = (format.depth, payload.len());
        if len < LEAST_FILL_COLUMNS * depth {
            return Content::Data;
        }
        if payload[0] == payload[depth] && payload[depth..] == payload[..len - depth] {
            // Constant data is fill only if its parity goes on in the same way.
            let end = &block[self.payload_len() - depth..];
            let is_fill = end[depth..] == end[..self.parity_len()];
            return if is_fill { Content::Fill } else { Content::Data };
        }
        // The bytes of the short sequence obey the recurrence of its bits, which cancels it.
        let residue =
            |at: usize| [0, 3, 5, 7, 8].iter().fold(0, |sum, tap| sum ^ payload[at + tap]);
        let is_sequence = format.sequence() == Some(Randomizer::Short)
            && format.shorten == 0
            && len >= 32 + depth
            && (depth..len - 8).all(|at| residue(at) == residue(at - depth));
        if is_sequence { Content::Sequence } else { Content::Data }
    }

    /// The evidence that the checks give for a fit: about -log2 of the chance that noise fits as
    /// well. Fill gives none.
    pub(super) fn check_bits(&self, fit: &Fit) -> f64 {
        if fit.content != Content::Data {
            return 0.0;
        }
        let spare = self.parity_len() as f64 - fit.corrections as f64;
        let symbol_bits = f64::from(self.format().generator.gfpoly.ilog2());
        (spare * symbol_bits - log2_binomial(self.columns(), fit.columns)).max(0.0)
    }

    /// Whether the corrections used up nearly all checks.
    pub(super) fn is_at_radius(&self, fit: &Fit) -> bool {
        fit.corrections > 0 && 2 * (fit.corrections + 1) >= self.parity_len()
    }

    /// Whether a whole block, as it is on the line, is free of errors.
    pub(super) fn is_block(&self, block: &[u8], scratch: &mut FrameScratch) -> bool {
        let data = block.iter().zip(self.mask()).take(self.payload_len());
        let payload: Vec<u8> = data.map(|(byte, mask)| byte ^ mask).collect();
        let mut frame = vec![0; self.frame_len()];
        self.encode_frame(&payload, &mut frame, scratch).is_ok()
            && frame[self.front_len()..] == *block
    }

    /// Whether the complement of every block is a block, so that the checks cannot see polarity.
    pub(super) fn is_blind_to_polarity(&self) -> bool {
        let complement: Vec<u8> = self.mask().iter().map(|byte| !byte).collect();
        self.is_block(&complement, &mut FrameScratch::default())
    }

    /// The frame that carries a whole, decoded payload.
    pub(super) fn frame_of(&self, payload: &[u8], scratch: &mut FrameScratch) -> Vec<u8> {
        let mut frame = vec![0; self.frame_len()];
        self.encode_frame(payload, &mut frame, scratch).expect("a decoded payload fits its code");
        frame
    }
}
