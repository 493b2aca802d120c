use super::{FrameCodec, FrameError, ccsds};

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

/// A code in libfec's terms: its generator has the roots x^(`prim` (`fcr` + j)), for j below
/// `nroots`, in the field modulo `gfpoly`.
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
    /// Whether each block follows the marker 1ACFFC1D.
    pub marker: bool,
    /// Whether each block is XORed with the 255-bit CCSDS sequence.
    pub randomized: bool,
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

    /// Checks the settings and prepares their encoder and decoder.
    pub fn build(self) -> Result<FrameCodec, FrameError> {
        FrameCodec::new(self)
    }
}
