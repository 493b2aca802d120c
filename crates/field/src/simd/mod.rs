//! A vector of 32 bytes with the same operations on AVX2 and NEON, so that the kernels of the
//! binary fields are written once.
//!
//! A vector has two halves of 16 bytes, and an operation stays inside each half unless it says
//! otherwise. On NEON a half is a register; it has twice as many as AVX2, so the same tiles fit.

mod blocks;
#[cfg_attr(avx2_kernels, path = "avx2.rs")]
#[cfg_attr(neon_kernels, path = "neon.rs")]
mod instructions;

pub(crate) use blocks::*;
pub(crate) use instructions::*;

/// Integer types: they have no padding, and every bit pattern is a value.
pub(crate) trait Lane: Copy + Default {}
impl Lane for u8 {}
impl Lane for u16 {}
impl Lane for u32 {}
