//! The instruction sets among which the small binary fields choose.

use core::fmt;

use crate::backend::{Backend, Shuffle};

#[cfg(avx2_kernels)]
cpufeatures::new!(avx512_features, "avx512f", "avx512bw", "avx512vl");

#[cfg(avx2_kernels)]
cpufeatures::new!(gfni_features, "gfni");

/// The vector instructions that [`Binary8`](crate::Binary8) or [`Binary16`](crate::Binary16) use.
///
/// A new field takes the best that the processor has. All give the same results, so ask for others
/// only to test or time them.
///
/// ```
/// use weftcode_field::{Binary8, Field, Instructions};
///
/// for instructions in Instructions::available() {
///     let f = Binary8::new(8)?.with_instructions(instructions);
///     assert_eq!((f.instructions(), f.dot(&[2; 99], &[3; 99])), (instructions, 6));
/// }
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Instructions {
    /// Plain Rust, for any processor.
    Portable,
    /// NEON, on 64-bit ARM.
    Neon,
    /// AVX2 alone.
    Avx2,
    /// AVX2 and GFNI.
    Avx2Gfni,
    /// AVX-512 (F, BW and VL) without GFNI.
    Avx512,
    /// AVX-512 and GFNI.
    Avx512Gfni,
}

impl Instructions {
    /// Every set, whether the processor has it or not.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        use Instructions::*;
        [Portable, Neon, Avx2, Avx512, Avx2Gfni, Avx512Gfni].into_iter()
    }

    /// The sets that this processor has, from the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(|set| set.is_available())
    }

    /// The fastest set that this processor has.
    pub fn best() -> Self {
        Self::available().last().expect("portable code runs everywhere")
    }

    /// Whether this processor has the set.
    pub fn is_available(self) -> bool {
        #[cfg(avx2_kernels)]
        let (avx512, gfni) = (avx512_features::get(), gfni_features::get());
        #[cfg(not(avx2_kernels))]
        let (avx512, gfni) = (false, false);
        let avx2 = cfg!(avx2_kernels) && Backend::<Shuffle>::detect().is_vector();
        match self {
            Self::Portable => true,
            Self::Neon => cfg!(neon_kernels),
            _ => avx2 && (avx512 || !self.has_avx512()) && (gfni || !self.has_gfni()),
        }
    }

    #[inline]
    pub(crate) fn has_avx512(self) -> bool {
        matches!(self, Self::Avx512 | Self::Avx512Gfni)
    }

    #[inline]
    pub(crate) fn has_gfni(self) -> bool {
        matches!(self, Self::Avx2Gfni | Self::Avx512Gfni)
    }

    /// As much of this set as the processor has. Kernels rely on fields holding no other.
    pub(crate) fn limited_to_processor(self) -> Self {
        let parts: &[Self] = match self {
            Self::Avx512Gfni => &[self, Self::Avx2Gfni, Self::Avx512, Self::Avx2],
            Self::Avx512 | Self::Avx2Gfni => &[self, Self::Avx2],
            _ => &[self],
        };
        parts.iter().copied().find(|part| part.is_available()).unwrap_or(Self::Portable)
    }
}

/// Writes `portable`, `neon`, `avx2`, `avx2-gfni`, `avx512` or `avx512-gfni`.
impl fmt::Display for Instructions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx2Gfni => "avx2-gfni",
            Self::Avx512 => "avx512",
            Self::Avx512Gfni => "avx512-gfni",
        })
    }
}

/// The choice of instructions, for a field with members `backend` and `instructions`.
macro_rules! choice_of_instructions {
    () => {
        /// This field with these instructions, or with as many of them as the processor has.
        #[must_use]
        pub fn with_instructions(self, wanted: Instructions) -> Self {
            let instructions = wanted.limited_to_processor();
            let is_portable = instructions == Instructions::Portable;
            let backend = if is_portable { Backend::PORTABLE } else { Backend::detect() };
            Self { backend, instructions, ..self }
        }

        /// The instructions that its kernels may use. The processor has them.
        #[inline]
        pub fn instructions(&self) -> Instructions {
            if self.backend.is_vector() { self.instructions } else { Instructions::Portable }
        }
    };
}
