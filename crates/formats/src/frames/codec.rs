//! One frame at a time.

use weftcode_codes_rs::field::{Binary8, Field, FiniteField};
use weftcode_codes_rs::{
    Code, DecodeError, Decoder, Erasures, Method, Radius, ReedSolomon, Report, RsDecoder, Scratch,
    Word,
};

use super::{Basis, FrameError, FrameFormat, Generator, ccsds};

const MOST_DEPTH: usize = 4096;

/// The encoder and decoder of one [`FrameFormat`].
#[derive(Clone, Debug)]
pub struct FrameCodec {
    format: FrameFormat,
    decoder: RsDecoder<Binary8>,
    method: Method,
    cap: usize,
    to_symbol: &'static [u8; 256],
    to_byte: &'static [u8; 256],
    /// What each block is XORed with; zeros if it is not randomized.
    mask: Vec<u8>,
    pub(super) keep_failed: bool,
    pub(super) pad_payload: bool,
}

/// Working memory for [`FrameCodec`], so that a stream of frames allocates nothing.
#[derive(Debug, Default)]
pub struct FrameScratch {
    word: Option<Word<u8>>,
    messages: Vec<Vec<u8>>,
    plain: Vec<u8>,
    decoder: Scratch<u8>,
}

fn build_code(format: &FrameFormat, portable: bool) -> Result<ReedSolomon<Binary8>, FrameError> {
    let FrameFormat { generator: Generator { gfpoly, fcr, prim, nroots }, depth, shorten, .. } =
        *format;
    let bits = gfpoly.checked_ilog2().filter(|bits| (2..=8).contains(bits));
    let bits = bits.ok_or(FrameError::SymbolSize { gfpoly })?;
    let field =
        Binary8::with_modulus(bits, gfpoly.into()).ok().filter(|f| f.primitive_element() == 2);
    let field = field.ok_or(FrameError::NotPrimitive { gfpoly })?;
    let field = if portable { field.portable() } else { field };
    let period = (1usize << bits) - 1;
    if (2..=period)
        .any(|factor| period.is_multiple_of(factor) && (prim as usize).is_multiple_of(factor))
    {
        return Err(FrameError::RootStep { prim, period });
    }
    if !(1..=MOST_DEPTH).contains(&depth) {
        return Err(FrameError::Depth { depth, most: MOST_DEPTH });
    }
    if format.basis == Basis::Dual && gfpoly != ccsds::GFPOLY {
        return Err(FrameError::DualBasis { gfpoly });
    }
    if format.randomized && bits != 8 {
        return Err(FrameError::Randomizer { bits });
    }
    let (alpha, length) = (field.pow(2, prim.into()), period.saturating_sub(shorten));
    let code = ReedSolomon::cyclic(field, length, alpha, fcr.into())
        .dimension(length.saturating_sub(nroots));
    code.rows(depth).build().map_err(|_| FrameError::NoData { nroots, shorten, period })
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
        let code = build_code(&format, false)?;
        let (to_symbol, to_byte) = match format.basis {
            Basis::Conventional => (&ccsds::IDENTITY, &ccsds::IDENTITY),
            Basis::Dual => (&ccsds::TO_CONVENTIONAL, &ccsds::TO_DUAL),
        };
        let mask = ccsds::randomizer().map(|byte| if format.randomized { byte } else { 0 });
        let mask = mask.take(code.length() * format.depth).collect();
        Ok(Self {
            format,
            decoder: code.decoder(),
            method: Method::Auto,
            cap: usize::MAX,
            to_symbol,
            to_byte,
            mask,
            keep_failed: false,
            pad_payload: false,
        })
    }

    /// The same codec without vector instructions. The results are equal.
    #[must_use]
    pub fn portable(self) -> Self {
        let Ok(code) = build_code(&self.format, true) else { return self };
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

    /// Whether [`Self::decode_stream`] writes the payloads of failed frames too, uncorrected.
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
        self.mask.len() - self.format.generator.nroots * self.format.depth
    }

    /// The bytes of a frame, with its marker.
    pub fn frame_len(&self) -> usize {
        self.marker_len() + self.mask.len()
    }

    pub(super) fn marker_len(&self) -> usize {
        if self.format.marker { ccsds::MARKER.len() } else { 0 }
    }

    pub(super) fn columns(&self) -> usize {
        self.decoder.code().length()
    }

    fn word<'w>(&self, slot: &'w mut Option<Word<u8>>) -> Result<&'w mut Word<u8>, DecodeError> {
        let (rows, columns) = (self.format.depth, self.columns());
        slot.take_if(|word| word.rows() != rows || word.columns() != columns);
        Ok(match slot {
            Some(word) => word,
            None => slot.insert(Word::new(rows, columns, vec![0; rows * columns])?),
        })
    }

    /// Takes row `row` of interleaved bytes as symbols.
    fn deal(&self, bytes: &[u8], row: usize, symbols: &mut [u8]) {
        let columns = bytes.chunks_exact(self.format.depth);
        symbols
            .iter_mut()
            .zip(columns)
            .for_each(|(symbol, column)| *symbol = self.to_symbol[usize::from(column[row])]);
    }

    /// Writes one column of a word into interleaved bytes, if they reach that far.
    fn collect(&self, word: &Word<u8>, column: usize, bytes: &mut [u8]) {
        let bytes = bytes.iter_mut().skip(column * self.format.depth);
        word.iter_rows()
            .zip(bytes)
            .for_each(|(row, byte)| *byte = self.to_byte[usize::from(row[column])]);
    }

    /// The data of a frame, derandomized but not corrected. What a short frame lacks is zero.
    pub(super) fn payload_as_received(&self, frame: &[u8], payload: &mut [u8]) {
        payload.fill(0);
        xor_into(payload, frame.get(self.marker_len()..).unwrap_or_default(), &self.mask);
    }

    /// Encodes one payload into one frame.
    pub fn encode_frame(
        &self,
        payload: &[u8],
        frame: &mut [u8],
        scratch: &mut FrameScratch,
    ) -> Result<(), FrameError> {
        check_length("payload", payload, self.payload_len())?;
        check_length("frame", frame, self.frame_len())?;
        let code = self.decoder.code();
        if let Some(offset) = code.field().find_invalid(payload) {
            let bits = code.field().degree();
            return Err(FrameError::Symbol { offset: offset as u64, value: payload[offset], bits });
        }
        let dimension = payload.len() / self.format.depth;
        scratch.messages.resize_with(self.format.depth, Vec::new);
        for (row, message) in scratch.messages.iter_mut().enumerate() {
            message.resize(dimension, 0);
            self.deal(payload, row, message);
        }
        let word = self.word(&mut scratch.word)?;
        code.encode_into(&scratch.messages, word).map_err(DecodeError::from)?;

        let (marker, block) = frame.split_at_mut(self.marker_len());
        marker.copy_from_slice(&ccsds::MARKER[..marker.len()]);
        block[..payload.len()].copy_from_slice(payload);
        (dimension..self.columns()).for_each(|column| self.collect(word, column, block));
        block.iter_mut().zip(&self.mask).for_each(|(byte, mask)| *byte ^= mask);
        Ok(())
    }

    /// Decodes one frame, whose marker is not looked at. If the frame is undecodable, `payload`
    /// holds its data as received, derandomized.
    pub fn decode_frame<'s>(
        &self,
        frame: &[u8],
        payload: &mut [u8],
        scratch: &'s mut FrameScratch,
    ) -> Result<&'s Report, FrameError> {
        check_length("frame", frame, self.frame_len())?;
        check_length("payload", payload, self.payload_len())?;
        let (plain, depth) = (&mut scratch.plain, self.format.depth);
        plain.resize(self.mask.len(), 0);
        xor_into(plain, &frame[self.marker_len()..], &self.mask);
        payload.copy_from_slice(&plain[..payload.len()]);
        let word = self.word(&mut scratch.word)?;
        word.iter_rows_mut().enumerate().for_each(|(row, symbols)| self.deal(plain, row, symbols));

        // With symbols narrower than a byte, a byte that is too large is known to be wrong.
        let (mut erasures, mut checked) = (Erasures::none(), 0);
        while let Some(offset) = self.decoder.code().field().find_invalid(&plain[checked..]) {
            erasures.erase_symbol((checked + offset) % depth, (checked + offset) / depth);
            checked += offset + 1;
        }
        let report = self.decoder.correct(word, &erasures, &mut scratch.decoder)?;
        for &column in report.error_positions.iter().chain(&report.erasure_positions) {
            self.collect(word, column, payload);
        }
        Ok(report)
    }
}
