//! One frame at a time.

use weftcode_codes_rs::field::{Binary8, Field, FiniteField};
use weftcode_codes_rs::{
    Code, DecodeError, Decoder, Erasures, Method, Radius, Report, RsDecoder, Scratch, Word,
};

use super::{Basis, FrameError, FrameFormat, Randomizer, ccsds, code, interleaving};

/// The encoder and decoder of one [`FrameFormat`].
///
/// The methods for single frames know the marker, the uncoded bytes, the randomizer and the short
/// last block. The other settings, and all evidence beyond the checks, belong to streams.
///
/// ```
/// use weftcode_formats::frames::{FrameFormat, FrameScratch, Standard};
///
/// let codec = FrameFormat::standard(Standard::Ccsds).depth(2).build()?;
/// let (sent, mut scratch) = (b"ab".repeat(223), FrameScratch::default());
/// let mut frame = vec![0; codec.frame_len()];
/// codec.encode_frame(&sent, &mut frame, &mut scratch)?;
///
/// frame[100..160].fill(0); // too long a burst, unless its place is known
/// let lost: Vec<usize> = (100..160).collect();
/// let mut payload = vec![0; codec.payload_len()];
/// assert!(codec.decode_frame(&frame, &mut payload, &mut scratch).is_err());
/// codec.decode_frame_with_erasures(&frame, &lost, &mut payload, &mut scratch)?;
/// assert_eq!(payload, sent);
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FrameCodec {
    format: FrameFormat,
    decoder: RsDecoder<Binary8>,
    method: Method,
    cap: usize,
    to_byte: &'static [u8; 256],
    /// What each block is XORed with; zeros if it is not randomized.
    mask: Vec<u8>,
    pub(super) keep_failed: bool,
    pub(super) pad_payload: bool,
}

/// Working memory for [`FrameCodec`], to be reused from frame to frame.
#[derive(Debug, Default)]
pub struct FrameScratch {
    word: Option<Word<u8>>,
    messages: Vec<Vec<u8>>,
    /// The last block, derandomized but not corrected. A short one has zeros in front.
    pub(super) plain: Vec<u8>,
    decoder: Scratch<u8>,
}

fn check_length(what: &'static str, bytes: &[u8], expected: usize) -> Result<(), FrameError> {
    if bytes.len() == expected {
        Ok(())
    } else {
        Err(FrameError::Length { what, expected, found: bytes.len() })
    }
}

fn xor_into(out: &mut [u8], a: &[u8], b: &[u8]) {
    out.iter_mut().zip(a).zip(b).for_each(|((out, a), b)| *out = a ^ b);
}

impl FrameCodec {
    pub(super) fn new(format: FrameFormat) -> Result<Self, FrameError> {
        let code = code::build(&format, false)?;
        let to_byte = match format.basis {
            Basis::Conventional => &ccsds::IDENTITY,
            Basis::Dual => &ccsds::TO_DUAL,
        };
        let block_len = code.length() * format.depth;
        let mask = match format.sequence() {
            None => vec![0; block_len],
            Some(Randomizer::Short) => ccsds::short_randomizer().take(block_len).collect(),
            Some(Randomizer::Long) => ccsds::long_randomizer().take(block_len).collect(),
        };
        Ok(Self {
            format,
            decoder: code.decoder(),
            method: Method::Auto,
            cap: usize::MAX,
            to_byte,
            mask,
            keep_failed: false,
            pad_payload: false,
        })
    }

    /// The same codec without vector instructions. The results are equal.
    #[must_use]
    pub fn portable(self) -> Self {
        let code = code::build(&self.format, true).expect("a codec's format has been checked");
        let decoder = code.decoder().with_method(self.method).with_radius_cap(self.cap);
        Self { decoder, ..self }
    }

    /// The same codec with another decoding method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { decoder: self.decoder.with_method(method), method, ..self }
    }

    /// The same codec, refusing frames with more than this many bad columns.
    #[must_use]
    pub fn with_radius_cap(self, columns: usize) -> Self {
        Self { decoder: self.decoder.with_radius_cap(columns), cap: columns, ..self }
    }

    /// Whether a decoded stream holds the payloads of failed frames too, uncorrected. Dispersed or
    /// interleaved DVB packets are then marked by the top bit of their second byte.
    #[must_use]
    pub fn keep_failed(self, keep_failed: bool) -> Self {
        Self { keep_failed, ..self }
    }

    /// Whether [`Self::encode_stream`] fills a short last payload with zeros, or refuses it.
    #[must_use]
    pub fn pad_payload(self, pad_payload: bool) -> Self {
        Self { pad_payload, ..self }
    }

    /// The settings.
    pub fn format(&self) -> FrameFormat {
        self.format
    }

    /// The bad columns per frame that are corrected. A column is `depth` adjacent bytes.
    pub fn radius(&self) -> Radius {
        self.decoder.radius()
    }

    /// The bytes of data in a frame.
    pub fn payload_len(&self) -> usize {
        self.block_len() - self.parity_len()
    }

    /// The bytes of a frame, with its marker and its uncoded bytes.
    pub fn frame_len(&self) -> usize {
        self.front_len() + self.block_len()
    }

    /// The bytes of a frame before its block.
    pub(super) fn front_len(&self) -> usize {
        self.format.marker_bytes().len() + self.format.skip
    }

    pub(super) fn block_len(&self) -> usize {
        self.mask.len()
    }

    pub(super) fn parity_len(&self) -> usize {
        self.format.generator.nroots * self.format.depth
    }

    /// The bytes of a frame beside its payload.
    pub(super) fn overhead(&self) -> usize {
        self.front_len() + self.parity_len()
    }

    pub(super) fn columns(&self) -> usize {
        self.decoder.code().length()
    }

    pub(super) fn mask(&self) -> &[u8] {
        &self.mask
    }

    /// The leading zeros that are not sent with a payload of this length.
    fn unsent(&self, payload_len: usize) -> usize {
        let is_short = self.format.short_last && (1..self.payload_len()).contains(&payload_len);
        if is_short { self.payload_len() - payload_len } else { 0 }
    }

    fn word<'w>(&self, slot: &'w mut Option<Word<u8>>) -> &'w mut Word<u8> {
        let (rows, columns) = (self.format.depth, self.columns());
        slot.take_if(|word| word.rows() != rows || word.columns() != columns);
        slot.get_or_insert_with(|| {
            Word::new(rows, columns, vec![0; rows * columns]).expect("a code has rows and columns")
        })
    }

    /// Takes row `row` of interleaved bytes as symbols.
    fn deal(&self, bytes: &[u8], row: usize, symbols: &mut [u8]) {
        interleaving::copy_row(bytes, self.format.depth, row, symbols);
        if self.format.basis == Basis::Dual {
            let [low, high] = &ccsds::TO_CONVENTIONAL;
            self.decoder.code().field().map_nibbles(symbols, low, high);
        }
    }

    /// Writes one column of a word into the interleaved bytes from `unsent` on, as far as they
    /// hold it.
    fn collect(&self, word: &Word<u8>, column: usize, unsent: usize, bytes: &mut [u8]) {
        for (offset, row) in (column * self.format.depth..).zip(word.iter_rows()) {
            if let Some(byte) = offset.checked_sub(unsent).and_then(|at| bytes.get_mut(at)) {
                *byte = self.to_byte[usize::from(row[column])];
            }
        }
    }

    /// Byte `offset` of the block that was last corrected, derandomized.
    pub(super) fn corrected_byte(&self, scratch: &FrameScratch, offset: usize) -> u8 {
        let word = scratch.word.as_ref().expect("a block has been corrected");
        let depth = self.format.depth;
        self.to_byte[usize::from(word.row(offset % depth)[offset / depth])]
    }

    /// The data of a frame, derandomized but not corrected. What a short frame lacks is zero.
    pub(super) fn payload_as_received(&self, frame: &[u8], payload: &mut [u8]) {
        payload.fill(0);
        xor_into(payload, frame.get(self.front_len()..).unwrap_or_default(), &self.mask);
    }

    /// Encodes one payload into one frame. With [`FrameFormat::short_last`], both may be shorter
    /// by the same number of bytes.
    ///
    /// # Errors
    ///
    /// [`FrameError::Length`] if a buffer has the wrong size, and [`FrameError::Symbol`] if a byte
    /// is too large for a symbol.
    pub fn encode_frame(
        &self,
        payload: &[u8],
        frame: &mut [u8],
        scratch: &mut FrameScratch,
    ) -> Result<(), FrameError> {
        let unsent = self.unsent(payload.len());
        check_length("payload", payload, self.payload_len() - unsent)?;
        check_length("frame", frame, self.frame_len() - unsent)?;
        let code = self.decoder.code();
        if let Some(offset) = code.field().find_invalid(payload) {
            let bits = code.field().degree();
            return Err(FrameError::Symbol { offset: offset as u64, value: payload[offset], bits });
        }
        let data = if unsent == 0 {
            payload
        } else {
            scratch.plain.clear();
            scratch.plain.resize(unsent, 0);
            scratch.plain.extend_from_slice(payload);
            &scratch.plain
        };
        let dimension = data.len() / self.format.depth;
        scratch.messages.resize_with(self.format.depth, Vec::new);
        for (row, message) in scratch.messages.iter_mut().enumerate() {
            message.resize(dimension, 0);
            self.deal(data, row, message);
        }
        let word = self.word(&mut scratch.word);
        code.encode_into(&scratch.messages, word).expect("the messages fit the code");

        let (front, block) = frame.split_at_mut(self.front_len());
        let (marker, uncoded) = front.split_at_mut(self.format.marker_bytes().len());
        marker.copy_from_slice(self.format.marker_bytes());
        uncoded.fill(0);
        block[..payload.len()].copy_from_slice(payload);
        (dimension..self.columns()).for_each(|column| self.collect(word, column, unsent, block));
        block.iter_mut().zip(&self.mask).for_each(|(byte, mask)| *byte ^= mask);
        Ok(())
    }

    /// Decodes one frame, whose marker is not looked at. If the frame is undecodable, `payload`
    /// holds its data as received, derandomized.
    ///
    /// With [`FrameFormat::short_last`], frame and payload may be shorter by the same number of
    /// bytes. The report then counts columns as if the missing bytes stood in front.
    ///
    /// # Errors
    ///
    /// [`FrameError::Length`] if a buffer has the wrong size, and [`FrameError::Undecodable`] if
    /// the frame is damaged beyond repair.
    pub fn decode_frame<'s>(
        &self,
        frame: &[u8],
        payload: &mut [u8],
        scratch: &'s mut FrameScratch,
    ) -> Result<&'s Report, FrameError> {
        self.decode_frame_with_erasures(frame, &[], payload, scratch)
    }

    /// Decodes one frame like [`Self::decode_frame`], knowing that the bytes at the offsets
    /// `erased` are unreliable. An erasure costs one check of its codeword, and an error up to two.
    /// Offsets count from the start of `frame`; those before the block change nothing.
    ///
    /// # Errors
    ///
    /// Those of [`Self::decode_frame`], and [`FrameError::Erasure`] for an offset past the frame.
    pub fn decode_frame_with_erasures<'s>(
        &self,
        frame: &[u8],
        erased: &[usize],
        payload: &mut [u8],
        scratch: &'s mut FrameScratch,
    ) -> Result<&'s Report, FrameError> {
        let unsent = self.unsent(frame.len().saturating_sub(self.overhead()));
        check_length("frame", frame, self.frame_len() - unsent)?;
        check_length("payload", payload, self.payload_len() - unsent)?;
        if let Some(&offset) = erased.iter().find(|&&offset| offset >= frame.len()) {
            return Err(FrameError::Erasure { offset, len: frame.len() });
        }
        let (plain, depth) = (&mut scratch.plain, self.format.depth);
        plain.resize(self.block_len(), 0);
        plain[..unsent].fill(0);
        let block = &frame[self.front_len()..];
        match self.format.sequence() {
            Some(_) => xor_into(&mut plain[unsent..], block, &self.mask),
            None => plain[unsent..].copy_from_slice(block),
        }
        payload.copy_from_slice(&plain[unsent..self.payload_len()]);
        let word = self.word(&mut scratch.word);
        word.iter_rows_mut().enumerate().for_each(|(row, symbols)| self.deal(plain, row, symbols));

        let mut erasures = Erasures::none();
        let mut erase = |offset: usize| erasures.erase_symbol(offset % depth, offset / depth);
        let in_block = erased.iter().filter_map(|offset| offset.checked_sub(self.front_len()));
        in_block.for_each(|offset| erase(unsent + offset));
        // With symbols narrower than a byte, a byte that is too large is known to be wrong.
        let mut checked = 0;
        while let Some(offset) = self.decoder.code().field().find_invalid(&plain[checked..]) {
            erase(checked + offset);
            checked += offset + 1;
        }
        let report = self.decoder.correct(word, &erasures, &mut scratch.decoder)?;
        if (0..unsent).any(|offset| word.row(offset % depth)[offset / depth] != 0) {
            // A byte that was never sent cannot be wrong.
            let (guaranteed, probable) = (self.radius().guaranteed(), self.radius().probable());
            return Err(DecodeError::TooManyErrors { guaranteed, probable }.into());
        }
        for &column in report.error_positions.iter().chain(&report.erasure_positions) {
            self.collect(word, column, unsent, payload);
        }
        Ok(report)
    }
}
