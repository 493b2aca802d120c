//! Checks a format, and builds its Reed-Solomon code.

use weftcode_codes_rs::ReedSolomon;
use weftcode_codes_rs::field::{Binary8, Field, FiniteField, Instructions};

use super::{Basis, FrameError, FrameFormat, Generator, ccsds};

const MOST_DEPTH: usize = 4096;
const MOST_SKIP: usize = 65_536;

pub(super) fn build(
    format: &FrameFormat,
    instructions: Instructions,
) -> Result<ReedSolomon<Binary8>, FrameError> {
    let FrameFormat { generator: Generator { gfpoly, fcr, prim, nroots }, depth, shorten, .. } =
        *format;
    let bits = gfpoly.checked_ilog2().filter(|bits| (2..=8).contains(bits));
    let bits = bits.ok_or(FrameError::SymbolSize { gfpoly })?;
    let field =
        Binary8::with_modulus(bits, gfpoly.into()).ok().filter(|f| f.primitive_element() == 2);
    let field = field.ok_or(FrameError::NotPrimitive { gfpoly })?;
    let field = field.with_instructions(instructions);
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
    if format.skip > MOST_SKIP {
        return Err(FrameError::Skip { skip: format.skip, most: MOST_SKIP });
    }
    if (format.dispersed || format.interleaved) && !format.is_dvb() {
        return Err(FrameError::NotDvb);
    }
    let (alpha, length) = (field.pow(2, prim.into()), period.saturating_sub(shorten));
    let code = ReedSolomon::cyclic(field, length, alpha, fcr.into())
        .dimension(length.saturating_sub(nroots));
    code.rows(depth).build().map_err(|_| FrameError::NoData { nroots, shorten, period })
}
