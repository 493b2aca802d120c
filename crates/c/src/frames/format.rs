//! The settings of frames.

use std::ffi::{CStr, c_char, c_int};

use weftcode_formats::frames::{Basis, FrameFormat, Generator, Randomizer, Standard};

use crate::arguments::{choose, reference, slice, struct_size};
use crate::error::{Error, Result};

/// No standard: `gfpoly`, `fcr`, `prim` and `nroots` name the code.
pub const WEFTCODE_STANDARD_NONE: c_int = 0;
/// CCSDS with E = 16: RS(255,223) in the dual basis.
pub const WEFTCODE_STANDARD_CCSDS: c_int = 1;
/// CCSDS with E = 8: RS(255,239) in the dual basis.
pub const WEFTCODE_STANDARD_CCSDS_E8: c_int = 2;
/// ITU-T G.709: RS(255,239) at depth 16.
pub const WEFTCODE_STANDARD_G709: c_int = 3;
/// DVB: RS(204,188), which is RS(255,239) shortened by 51.
pub const WEFTCODE_STANDARD_DVB: c_int = 4;

/// The standard's basis, or the conventional one without a standard.
pub const WEFTCODE_BASIS_DEFAULT: c_int = 0;
/// Bit i is the coefficient of x^i, as for decode_rs_8.
pub const WEFTCODE_BASIS_CONVENTIONAL: c_int = 1;
/// The dual basis of CCSDS, as for decode_rs_ccsds.
pub const WEFTCODE_BASIS_DUAL: c_int = 2;

/// Blocks are not randomized.
pub const WEFTCODE_RANDOMIZER_NONE: c_int = 0;
/// The CCSDS sequence of period 255.
pub const WEFTCODE_RANDOMIZER_SHORT: c_int = 1;
/// The CCSDS sequence of period 131071.
pub const WEFTCODE_RANDOMIZER_LONG: c_int = 2;

/// The settings of frames. Zero is the default of every field but `size`.
///
/// A block is `depth` codewords, dealt out byte by byte, and its first bytes are the payload. A
/// frame is the marker, `skip` uncoded bytes, and a block.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Format {
    /// The sizeof of this struct.
    pub size: usize,
    /// The 1 to 8 bytes that start each frame, in hex, such as "1ACFFC1D"; NULL for none.
    pub marker: *const c_char,
    /// A WEFTCODE_STANDARD_ constant. With a standard, the next four fields must be zero.
    pub standard: c_int,
    /// The field's primitive polynomial of degree 2 to 8, with its top bit: 0x11d, not 0x1d.
    pub gfpoly: u32,
    /// The generator's first root, as in libfec.
    pub fcr: u32,
    /// The step between its roots, as in libfec.
    pub prim: u32,
    /// The parity symbols of a codeword.
    pub nroots: u32,
    /// The codewords of a block; 0 for the standard's depth, or 1.
    pub depth: u32,
    /// libfec's `pad`: the leading zeros of each codeword that are not sent; 0 for the standard's.
    pub shorten: u32,
    /// A WEFTCODE_BASIS_ constant.
    pub basis: c_int,
    /// A WEFTCODE_RANDOMIZER_ constant.
    pub randomizer: c_int,
    /// The uncoded bytes between marker and block. Decoding drops them, and encoding writes zeros.
    pub skip: u32,
    /// If not 0, a frame and its payload may be shorter by the same number of bytes, as the last
    /// block of reedsolo is.
    pub short_last: c_int,
    /// If not 0, a frame with more bad columns fails. A column is `depth` adjacent bytes.
    pub radius_cap: u32,
}

// A new field must start at the old size, so the struct may not end in padding.
const _: () = assert!(size_of::<Format>() == 2 * size_of::<usize>() + 12 * size_of::<u32>());

impl Format {
    /// # Safety
    ///
    /// Unless `format` is null, it has as many bytes as its `size` says.
    pub(super) unsafe fn read(format: *const Self) -> Result<Self> {
        // SAFETY: the caller vouches for `size` bytes, and these are at least one struct.
        let (known, bytes) = unsafe {
            let size = struct_size("format", format)?;
            (reference("format", format)?, slice("format", format.cast::<u8>(), size)?)
        };
        if bytes[size_of::<Self>()..].iter().any(|&byte| byte != 0) {
            let version = env!("CARGO_PKG_VERSION");
            return Err(Error::argument(format_args!(
                "`format` sets a field that is newer than weftcode {version}"
            )));
        }
        Ok(*known)
    }

    fn code(&self) -> Result<FrameFormat> {
        let standards = [
            (WEFTCODE_STANDARD_NONE, None),
            (WEFTCODE_STANDARD_CCSDS, Some(Standard::Ccsds)),
            (WEFTCODE_STANDARD_CCSDS_E8, Some(Standard::CcsdsE8)),
            (WEFTCODE_STANDARD_G709, Some(Standard::G709)),
            (WEFTCODE_STANDARD_DVB, Some(Standard::Dvb)),
        ];
        let Self { gfpoly, fcr, prim, nroots, .. } = *self;
        let has_generator = [gfpoly, fcr, prim, nroots] != [0; 4];
        match (choose("standard", self.standard, &standards)?, has_generator) {
            (Some(standard), false) => Ok(FrameFormat::standard(standard)),
            (None, true) => {
                Ok(FrameFormat::new(Generator { gfpoly, fcr, prim, nroots: nroots as usize }))
            }
            _ => Err(Error::argument(
                "`format` needs either `standard`, or `gfpoly`, `fcr`, `prim` and `nroots`",
            )),
        }
    }

    /// # Safety
    ///
    /// `marker` is null or a C string.
    pub(super) unsafe fn convert(&self) -> Result<FrameFormat> {
        let mut format = self.code()?.skip(self.skip as usize).short_last(self.short_last != 0);
        if self.depth != 0 {
            format = format.depth(self.depth as usize);
        }
        if self.shorten != 0 {
            format = format.shorten(self.shorten as usize);
        }
        let bases = [
            (WEFTCODE_BASIS_DEFAULT, format.basis),
            (WEFTCODE_BASIS_CONVENTIONAL, Basis::Conventional),
            (WEFTCODE_BASIS_DUAL, Basis::Dual),
        ];
        format = format.basis(choose("basis", self.basis, &bases)?);
        let randomizers = [
            (WEFTCODE_RANDOMIZER_NONE, None),
            (WEFTCODE_RANDOMIZER_SHORT, Some(Randomizer::Short)),
            (WEFTCODE_RANDOMIZER_LONG, Some(Randomizer::Long)),
        ];
        if let Some(randomizer) = choose("randomizer", self.randomizer, &randomizers)? {
            format = format.randomizer(randomizer);
        }
        if !self.marker.is_null() {
            // SAFETY: the caller vouches for the string.
            let hex = unsafe { CStr::from_ptr(self.marker) }.to_string_lossy();
            format = format.sync(hex.parse()?);
        }
        Ok(format)
    }
}
