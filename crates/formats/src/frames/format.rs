use super::{FrameCodec, FrameError, Marker, ccsds};

/// A code that frames are standardized with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standard {
    /// CCSDS with E = 16: RS(255,223), dual basis.
    Ccsds,
    /// CCSDS with E = 8: RS(255,239), dual basis.
    CcsdsE8,
    /// ITU-T G.709: RS(255,239) at depth 16. A block is one row of an OTU frame.
    G709,
    /// DVB: RS(204,188), which is RS(255,239) shortened by 51.
    Dvb,
}

impl Standard {
    /// Every standard.
    pub const ALL: &[Self] = &[Self::Ccsds, Self::CcsdsE8, Self::G709, Self::Dvb];
}

/// How a byte stands for a field element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// Bit i is the coefficient of x^i.
    Conventional,
    /// Berlekamp's dual basis, which CCSDS prescribes.
    Dual,
}

/// The sequence that CCSDS XORs over each block, restarting with every block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Randomizer {
    /// The sequence of period 255, which starts FF 48 0E C0.
    #[default]
    Short,
    /// The sequence of period 131071, which starts 1C 71 B9 1B.
    Long,
}

/// How a receiver wrote the bits of a stream. Only decoding looks at it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputForm {
    /// Eight bits in a byte, the earliest on top.
    #[default]
    Bytes,
    /// One bit in a byte: 0 and 1, as numbers or as text.
    Bits,
    /// One soft bit in a signed byte; positive is 1.
    Int8,
    /// One soft bit in a little-endian `f32`; positive is 1.
    Float32,
    /// Text with one frame on a line, in hex, perhaps after a time stamp and `|`.
    Hex,
}

/// A code in libfec's terms: its generator has the roots x^(`prim` (`fcr` + j)), for j below
/// `nroots`, in the field modulo `gfpoly`.
///
/// ```
/// use weftcode_formats::frames::{FrameFormat, Generator};
///
/// // The default code of the Python package reedsolo.
/// let generator = Generator { gfpoly: 0x11D, fcr: 0, prim: 1, nroots: 10 };
/// let codec = FrameFormat::new(generator).short_last(true).build()?;
/// let mut block = Vec::new();
/// codec.encode_stream(&[1, 2, 3, 4][..], &mut block)?;
/// assert_eq!(block, b"\x01\x02\x03\x04\x2c\x9d\x1c\x2b\x3d\xf8\x68\xfa\x98\x4d");
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Generator {
    /// The field's primitive polynomial; bit i is the coefficient of x^i.
    pub gfpoly: u32,
    /// The first consecutive root.
    pub fcr: u32,
    /// The step between roots.
    pub prim: u32,
    /// The parity symbols of a codeword.
    pub nroots: usize,
}

/// The settings of a frame stream. [`FrameFormat::build`] checks them.
///
/// ```
/// use weftcode_formats::frames::{Basis, FrameFormat, InputForm, Standard};
///
/// // Meteor-M N2-2, as soft bits from a Viterbi decoder.
/// let format = FrameFormat::standard(Standard::Ccsds).depth(4).basis(Basis::Conventional);
/// let codec = format.marker(true).randomized(true).nrzm(true).input(InputForm::Int8).build()?;
/// assert_eq!((codec.frame_len(), codec.payload_len()), (1024, 892));
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct FrameFormat {
    /// The code.
    pub generator: Generator,
    /// The number of interleaved codewords in a block.
    pub depth: usize,
    /// The number of leading zero symbols of each codeword that are not sent.
    pub shorten: usize,
    /// The representation of data and parity bytes.
    pub basis: Basis,
    /// Whether each frame starts with the marker `sync`.
    pub marker: bool,
    /// Whether each block is XORed with the sequence `randomizer`.
    pub randomized: bool,
    /// The marker, if `marker` is set; 1ACFFC1D by default.
    pub sync: Marker,
    /// The sequence, if `randomized` is set; the short one by default.
    pub randomizer: Randomizer,
    /// The number of uncoded bytes before each block, after any marker. Decoding drops them, and
    /// encoding writes zeros.
    pub skip: usize,
    /// Whether the last block is shortened to fit the data that is left.
    pub short_last: bool,
    /// Whether the stream is differentially coded: a 1 is a change of level.
    pub nrzm: bool,
    /// Whether packets pass DVB's energy dispersal before they are encoded.
    pub dispersed: bool,
    /// Whether packets pass DVB's convolutional interleaver after they are encoded.
    pub interleaved: bool,
    /// How the stream that is to be decoded was written.
    pub input: InputForm,
}

impl FrameFormat {
    /// One whole codeword per block, in the conventional basis, without marker or randomizer.
    pub fn new(generator: Generator) -> Self {
        Self {
            generator,
            depth: 1,
            shorten: 0,
            basis: Basis::Conventional,
            marker: false,
            randomized: false,
            sync: Marker::CCSDS,
            randomizer: Randomizer::Short,
            skip: 0,
            short_last: false,
            nrzm: false,
            dispersed: false,
            interleaved: false,
            input: InputForm::Bytes,
        }
    }

    /// A standard's code, with the depth, shortening and basis that it implies.
    pub fn standard(standard: Standard) -> Self {
        let ccsds =
            |fcr, nroots| Self::new(Generator { gfpoly: ccsds::GFPOLY, fcr, prim: 11, nroots });
        let itu = Self::new(Generator { gfpoly: 0x11D, fcr: 0, prim: 1, nroots: 16 });
        match standard {
            Standard::Ccsds => ccsds(112, 32).basis(Basis::Dual),
            Standard::CcsdsE8 => ccsds(120, 16).basis(Basis::Dual),
            Standard::G709 => itu.depth(16),
            Standard::Dvb => itu.shorten(51),
        }
    }

    /// Sets the depth.
    pub fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// Sets the shortening, counted from the full length (libfec's `pad`).
    pub fn shorten(self, shorten: usize) -> Self {
        Self { shorten, ..self }
    }

    /// Sets the basis.
    pub fn basis(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

    /// Sets whether blocks have a marker.
    pub fn marker(self, marker: bool) -> Self {
        Self { marker, ..self }
    }

    /// Sets whether blocks are randomized.
    pub fn randomized(self, randomized: bool) -> Self {
        Self { randomized, ..self }
    }

    /// Starts each frame with this marker.
    pub fn sync(self, sync: Marker) -> Self {
        Self { marker: true, sync, ..self }
    }

    /// Randomizes each block with this sequence.
    pub fn randomizer(self, randomizer: Randomizer) -> Self {
        Self { randomized: true, randomizer, ..self }
    }

    /// Sets the number of uncoded bytes before each block.
    pub fn skip(self, skip: usize) -> Self {
        Self { skip, ..self }
    }

    /// Sets whether the last block is shortened to fit.
    pub fn short_last(self, short_last: bool) -> Self {
        Self { short_last, ..self }
    }

    /// Sets whether the stream is in NRZ-M.
    pub fn nrzm(self, nrzm: bool) -> Self {
        Self { nrzm, ..self }
    }

    /// Sets whether DVB's energy dispersal is used.
    pub fn dispersed(self, dispersed: bool) -> Self {
        Self { dispersed, ..self }
    }

    /// Sets whether DVB's convolutional interleaver is used.
    pub fn interleaved(self, interleaved: bool) -> Self {
        Self { interleaved, ..self }
    }

    /// Sets the form of the stream that is to be decoded.
    pub fn input(self, input: InputForm) -> Self {
        Self { input, ..self }
    }

    /// Checks the settings and prepares their encoder and decoder.
    ///
    /// # Errors
    ///
    /// The generator gives no Reed-Solomon code over 2 to 8 bits, or leaves no room for data; the
    /// depth or `skip` is out of range; or a setting belongs to another code, such as the dual basis
    /// outside CCSDS or dispersal outside DVB.
    pub fn build(self) -> Result<FrameCodec, FrameError> {
        FrameCodec::new(self)
    }

    /// The bytes of the marker, or none.
    pub(super) fn marker_bytes(&self) -> &[u8] {
        if self.marker { self.sync.as_bytes() } else { &[] }
    }

    pub(super) fn sequence(self) -> Option<Randomizer> {
        self.randomized.then_some(self.randomizer)
    }

    pub(super) fn with_sequence(self, sequence: Option<Randomizer>) -> Self {
        Self { randomized: sequence.is_some(), randomizer: sequence.unwrap_or_default(), ..self }
    }

    /// Whether the frames are DVB's packets, which a sync byte may start.
    pub(super) fn is_dvb(self) -> bool {
        let dvb = Self::standard(Standard::Dvb);
        (self.generator, self.depth, self.shorten, self.skip) == (dvb.generator, 1, dvb.shorten, 0)
            && !(self.marker || self.randomized || self.short_last)
    }
}
