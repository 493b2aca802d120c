//! A Reed-Solomon code in libfec's terms.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::ops::RangeInclusive;

use weftcode_codes_rs::field::{Binary8, Binary16, FieldError, FiniteField};
use weftcode_codes_rs::{Decoder, ReedSolomon, RsDecoder};

use crate::arguments::{construct, destroy};
use crate::error::{Error, Result};
use crate::workspace::with_workspace;

/// libfec's six numbers, checked but for the polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Parameters {
    pub(crate) bits: u32,
    gfpoly: u32,
    fcr: u32,
    pub(crate) prim: u32,
    pub(crate) nroots: usize,
    pub(crate) pad: usize,
}

pub(crate) fn in_range(name: &str, value: c_int, range: RangeInclusive<u32>) -> Result<u32> {
    u32::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| {
        let (least, most) = range.into_inner();
        Error::argument(format_args!("`{name}` is {value}, but must be from {least} to {most}"))
    })
}

impl Parameters {
    pub(crate) const CCSDS: Self =
        Self { bits: 8, gfpoly: 0x187, fcr: 112, prim: 11, nroots: 32, pad: 0 };

    pub(crate) fn new(numbers: [c_int; 6], most_bits: u32) -> Result<Self> {
        let [symsize, gfpoly, fcr, prim, nroots, pad] = numbers;
        let bits = in_range("symsize", symsize, 2..=most_bits)?;
        let period = (1 << bits) - 1;
        // As in libfec, only the low bits count, so that 0x1d stands for 0x11d.
        let gfpoly = (gfpoly.cast_unsigned() & period) | 1 << bits;
        let fcr = in_range("fcr", fcr, 0..=period)?;
        let prim = in_range("prim", prim, 1..=period)?;
        if (2..=prim).any(|factor| prim.is_multiple_of(factor) && period.is_multiple_of(factor)) {
            return Err(Error::argument(format_args!(
                "`prim` is {prim}, but must have no factor in common with {period}"
            )));
        }
        let nroots = in_range("nroots", nroots, 0..=period - 1)?;
        let pad = in_range("pad", pad, 0..=period - 1 - nroots)?;
        Ok(Self { bits, gfpoly, fcr, prim, nroots: nroots as usize, pad: pad as usize })
    }

    /// The length of a word that is not shortened.
    pub(crate) fn period(&self) -> usize {
        (1 << self.bits) - 1
    }

    pub(crate) fn length(&self) -> usize {
        self.period() - self.pad
    }

    pub(crate) fn dimension(&self) -> usize {
        self.length() - self.nroots
    }

    fn field<F: FiniteField>(
        &self,
        with_modulus: fn(u32, u128) -> std::result::Result<F, FieldError>,
    ) -> Result<F> {
        let field = with_modulus(self.bits, self.gfpoly.into()).ok();
        field.filter(|f| f.number(f.primitive_element()) == 2).ok_or_else(|| {
            Error::argument(format_args!("`gfpoly` {:#x} is not primitive", self.gfpoly))
        })
    }
}

#[derive(Clone)]
pub(crate) struct Codec<F: FiniteField> {
    pub(crate) parameters: Parameters,
    pub(crate) decoder: RsDecoder<F>,
}

impl<F: FiniteField> Codec<F> {
    fn new(field: F, parameters: Parameters) -> Self {
        let Parameters { fcr, prim, .. } = parameters;
        let builder = ReedSolomon::with_roots(field, parameters.length(), fcr.into(), prim.into());
        let code = builder.dimension(parameters.dimension()).build();
        Self { parameters, decoder: code.expect("the parameters have been checked").decoder() }
    }
}

impl Codec<Binary8> {
    pub(crate) fn narrow(parameters: Parameters) -> Result<Self> {
        Ok(Self::new(parameters.field(Binary8::with_modulus)?, parameters))
    }
}

/// The last codes over bytes that a thread has built. libfec builds a code in microseconds, so
/// some programs build one for every packet.
#[derive(Default)]
pub(crate) struct RecentCodes(VecDeque<Codec<Binary8>>);

impl RecentCodes {
    const MOST: usize = 8;

    fn get_or_build(&mut self, parameters: Parameters) -> Result<Codec<Binary8>> {
        if let Some(codec) = self.0.iter().find(|codec| codec.parameters == parameters) {
            return Ok(codec.clone());
        }
        let codec = match self.0.iter().find(|codec| codec.parameters.gfpoly == parameters.gfpoly) {
            Some(sibling) => Codec::new(sibling.decoder.code().field().clone(), parameters),
            None => Codec::narrow(parameters)?,
        };
        self.0.truncate(Self::MOST - 1);
        self.0.push_front(codec.clone());
        Ok(codec)
    }
}

pub(crate) enum Width {
    /// Symbols of up to 8 bits.
    Narrow(Codec<Binary8>),
    /// Symbols of 9 to 16 bits.
    Wide(Codec<Binary16>),
}

/// A Reed-Solomon code. What init_rs_char and init_rs_int of weftcode/fec.h return is one too.
pub struct Code(pub(crate) Width);

impl Code {
    pub(crate) fn new(parameters: Parameters) -> Result<Self> {
        Ok(Self(if parameters.bits <= 8 {
            Width::Narrow(with_workspace(|work| work.recent_codes.get_or_build(parameters))?)
        } else {
            Width::Wide(Codec::new(parameters.field(Binary16::with_modulus)?, parameters))
        }))
    }

    #[inline]
    pub(crate) fn narrow(&self) -> Result<&Codec<Binary8>> {
        match &self.0 {
            Width::Narrow(codec) => Ok(codec),
            Width::Wide(codec) => Err(wrong_width(codec.parameters.bits, "up to 8")),
        }
    }

    pub(crate) fn wide(&self) -> Result<&Codec<Binary16>> {
        match &self.0 {
            Width::Narrow(codec) => Err(wrong_width(codec.parameters.bits, "9 to 16")),
            Width::Wide(codec) => Ok(codec),
        }
    }
}

fn wrong_width(bits: u32, expected: &str) -> Error {
    Error::argument(format_args!(
        "the code has symbols of {bits} bits, but this function is for {expected}"
    ))
}

/// Builds the code that libfec builds from the same numbers. `*out` is NULL after a failure.
///
/// Symbols have `symsize` bits, from 2 to 16, and lie in the field of the primitive polynomial
/// `gfpoly`. The generator has the roots x^(prim (fcr + j)) for j below `nroots`. A word has
/// n = 2^symsize - 1 - pad symbols: n - nroots of data, then the parity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_code_new(
    symsize: c_int,
    gfpoly: c_int,
    fcr: c_int,
    prim: c_int,
    nroots: c_int,
    pad: c_int,
    out: *mut *mut Code,
) -> c_int {
    let build = || Code::new(Parameters::new([symsize, gfpoly, fcr, prim, nroots, pad], 16)?);
    // SAFETY: by the crate's contract.
    unsafe { construct(out, build) }
}

/// Frees a code. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_code_free(code: *mut Code) {
    // SAFETY: by the crate's contract.
    unsafe { destroy(code) }
}
