//! One frame at a time.

use weftcode_codes_rs::field::{Binary8, Field, FiniteField, Instructions};
use weftcode_codes_rs::{Code, DecodeError, Decoder, Method, Radius, Report, RsDecoder};

use super::blocks::Versions;
use super::{FrameError, FrameFormat, FrameScratch, Randomizer, ccsds, code};

/// The encoder and decoder of one [`FrameFormat`].
///
/// The methods for frames in buffers know the marker, the uncoded bytes, the randomizer and the short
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
    pub(super) decoder: RsDecoder<Binary8>,
    method: Method,
    cap: usize,
    /// What each block is XORed with; zeros if it is not randomized.
    mask: Vec<u8>,
    pub(super) keep_failed: bool,
    pub(super) pad_payload: bool,
}

pub(super) fn check_length(
    what: &'static str,
    bytes: &[u8],
    expected: usize,
) -> Result<(), FrameError> {
    if bytes.len() == expected {
        Ok(())
    } else {
        Err(FrameError::Length { what, expected, found: bytes.len() })
    }
}

impl FrameCodec {
    pub(super) fn new(format: FrameFormat) -> Result<Self, FrameError> {
        let code = code::build(&format, Instructions::best())?;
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
            mask,
            keep_failed: false,
            pad_payload: false,
        })
    }

    /// The same codec without vector instructions. The results are equal.
    #[must_use]
    pub fn portable(self) -> Self {
        self.with_instructions(Instructions::Portable)
    }

    /// The same codec with these vector instructions, or with as many of them as the processor has.
    /// The results are equal.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        let code = code::build(&self.format, instructions).expect("the format has been checked");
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

    pub(super) fn field(&self) -> &Binary8 {
        self.decoder.code().field()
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

    pub(super) fn check_symbols(&self, payloads: &[u8]) -> Result<(), FrameError> {
        let Some(offset) = self.field().find_invalid(payloads) else { return Ok(()) };
        let bits = self.field().degree();
        Err(FrameError::Symbol { offset: offset as u64, value: payloads[offset], bits })
    }

    /// The data of a frame, derandomized but not corrected. What a short frame lacks is zero.
    pub(super) fn payload_as_received(&self, frame: &[u8], payload: &mut [u8]) {
        let block = frame.get(self.front_len()..).unwrap_or_default();
        let (present, lacking) = payload.split_at_mut(payload.len().min(block.len()));
        self.randomize(&block[..present.len()], present);
        lacking.fill(0);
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
        self.check_symbols(payload)?;
        let blocks = &mut scratch.blocks;
        blocks.resize(self, 1);
        blocks.take_payload(self, 0, payload);
        self.decoder.code().encode_in_place(&mut blocks.words).expect("the payload fits the code");
        blocks.send(self, 0, frame);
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
        Ok(self.correct(frame, erased, payload, scratch)?.0)
    }

    /// Decodes a frame whose lengths and erasures are valid. Also returns its block.
    pub(super) fn correct<'s>(
        &self,
        frame: &[u8],
        erased: &[usize],
        payload: &mut [u8],
        FrameScratch { blocks, decoder, .. }: &'s mut FrameScratch,
    ) -> Result<(&'s Report, Versions<'s>), DecodeError> {
        let data = self.frame_len() - frame.len()..self.payload_len();
        blocks.resize(self, 1);
        blocks.receive(self, 0, frame);
        payload.copy_from_slice(&blocks.received(0)[data.clone()]);
        let in_block = erased.iter().filter_map(|offset| offset.checked_sub(self.front_len()));
        let mut erased = in_block.map(|offset| data.start + offset);
        let report = blocks.correct_one(self, 0, &mut erased, decoder)?;
        let block = blocks.versions(self, 0, !report.is_clean());
        if block.corrected[..data.start].iter().any(|&byte| byte != 0) {
            // A byte that was never sent cannot be wrong.
            let (guaranteed, probable) = (self.radius().guaranteed(), self.radius().probable());
            return Err(DecodeError::TooManyErrors { guaranteed, probable });
        }
        if !report.is_clean() {
            payload.copy_from_slice(&block.corrected[data]);
        }
        Ok((report, block))
    }
}
