//! What the correction of one block shows, beside its payload.

use weftcode_core::counting::log2_binomial;

use super::{FrameCodec, FrameError, FrameScratch, Randomizer};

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

/// Whether each of the `depth` rows of `len` interleaved bytes is constant.
fn has_constant_rows(len: usize, depth: usize, byte: impl Fn(usize) -> u8) -> bool {
    (depth..len).all(|offset| byte(offset) == byte(offset - depth))
}

impl FrameCodec {
    /// Decodes a frame of a valid length. `None` means too many errors.
    pub(super) fn fit(
        &self,
        frame: &[u8],
        payload: &mut [u8],
        scratch: &mut FrameScratch,
    ) -> Option<Fit> {
        let report = match self.decode_frame(frame, payload, scratch) {
            Ok(report) => report,
            Err(FrameError::Undecodable(error)) if !error.is_malformed() => return None,
            Err(error) => panic!("frames are cut to the codec's lengths: {error}"),
        };
        let columns = &report.error_positions;
        let mut fit = Fit {
            corrections: report.symbol_errors + report.erasure_positions.len(),
            columns: columns.len(),
            beyond_rows: 2 * report.most_row_errors > self.format().generator.nroots,
            at_edge: columns.first() == Some(&0) || columns.last() == Some(&(self.columns() - 1)),
            head: Edge::default(),
            tail: Edge::default(),
            content: Content::Data,
            may_be_a_bit_off: false,
        };
        let first_parity = self.payload_len() / self.format().depth;
        let parity_columns =
            columns.len() - columns.partition_point(|&column| column < first_parity);
        let is_parity_hit = parity_columns >= (self.format().generator.nroots / 8).max(2)
            && 3 * parity_columns >= columns.len();
        if fit.corrections > 0 {
            let sent = self.payload_len() - payload.len()..self.block_len();
            let wrong = [&report.error_positions, &report.erasure_positions];
            let (depth, mut is_near) = (self.format().depth, [false; 2]);
            for &column in
                wrong.iter().flat_map(|columns| columns.first().into_iter().chain(columns.last()))
            {
                is_near[0] |= column * depth < sent.start + Edge::LEN;
                is_near[1] |= (column + 1) * depth + Edge::LEN > sent.end;
            }
            fit.head = self.edge(scratch, sent.clone(), is_near[0]);
            fit.tail = self.edge(scratch, sent.rev(), is_near[1]);
        }
        fit.content = self.content(payload, scratch);
        fit.may_be_a_bit_off = is_parity_hit && self.has_alike_parity_errors(scratch);
        Some(fit)
    }

    /// The edge whose bytes are at these offsets. Unless it `may_be_hit`, it is as received.
    fn edge(
        &self,
        scratch: &FrameScratch,
        offsets: impl Iterator<Item = usize>,
        may_be_hit: bool,
    ) -> Edge {
        let mut edge = Edge::default();
        for (index, offset) in offsets.take(Edge::LEN).enumerate() {
            let received = scratch.plain[offset];
            let corrected =
                if may_be_hit { self.corrected_byte(scratch, offset) } else { received };
            edge.received |= u64::from(received) << (8 * index);
            edge.corrected |= u64::from(corrected) << (8 * index);
        }
        edge
    }

    /// Whether the errors in the first half of the parity, which a slip leaves in the block, have
    /// three values at most.
    fn has_alike_parity_errors(&self, scratch: &FrameScratch) -> bool {
        let (mut values, mut count) = ([0; 3], 0);
        for offset in self.payload_len()..self.payload_len() + self.parity_len() / 2 {
            let error = scratch.plain[offset] ^ self.corrected_byte(scratch, offset);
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

    fn content(&self, payload: &[u8], scratch: &FrameScratch) -> Content {
        let (format, len) = (self.format(), payload.len());
        let depth = format.depth;
        if len < LEAST_FILL_COLUMNS * depth {
            return Content::Data;
        }
        if payload[0] == payload[depth] && payload[depth..] == payload[..len - depth] {
            // Constant data is fill only if its parity goes on in the same way.
            let last_data = self.payload_len() - depth;
            let parity = |offset| self.corrected_byte(scratch, last_data + offset);
            let is_fill = has_constant_rows(depth + self.parity_len(), depth, parity);
            return if is_fill { Content::Fill } else { Content::Data };
        }
        // The bytes of the short sequence obey the recurrence of its bits, which cancels it.
        let residue =
            |at: usize| [0, 3, 5, 7, 8].iter().fold(0, |sum, tap| sum ^ payload[at + tap]);
        let is_sequence = format.sequence() == Some(Randomizer::Short)
            && format.shorten == 0
            && len >= 32 + depth
            && has_constant_rows(len - 8, depth, residue);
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
