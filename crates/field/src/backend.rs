//! The run-time choice between vector and portable code.

use core::marker::PhantomData;

/// Whether a field may use the instructions `I`. Only [`Backend::detect`] can say yes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backend<I = Avx2> {
    vector: bool,
    instructions: PhantomData<I>,
}

pub(crate) trait Requirement {
    fn are_present() -> bool;
}

/// For the prime fields: AVX2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2;

/// For the small binary fields: AVX2 or NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shuffle;

/// For the wide binary fields: PCLMULQDQ with AVX2, or PMULL.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carryless;

#[cfg(avx2_kernels)]
cpufeatures::new!(x86_features, "avx2", "pclmulqdq");

// PMULL comes with the feature of this name.
#[cfg(neon_kernels)]
cpufeatures::new!(arm_features, "aes");

impl Requirement for Avx2 {
    fn are_present() -> bool {
        #[cfg(avx2_kernels)]
        return x86_features::get();
        #[cfg(not(avx2_kernels))]
        false
    }
}

impl Requirement for Shuffle {
    fn are_present() -> bool {
        cfg!(neon_kernels) || Avx2::are_present()
    }
}

impl Requirement for Carryless {
    fn are_present() -> bool {
        #[cfg(neon_kernels)]
        return arm_features::get();
        #[cfg(not(neon_kernels))]
        Avx2::are_present()
    }
}

impl<I: Requirement> Backend<I> {
    pub(crate) const PORTABLE: Self = Self { vector: false, instructions: PhantomData };

    pub(crate) fn detect() -> Self {
        Self { vector: I::are_present(), instructions: PhantomData }
    }

    #[inline]
    pub(crate) fn is_vector(&self) -> bool {
        self.vector
    }
}

/// Returns the result of a vector kernel if the backend allows it, else falls through.
///
/// The kernel must be a safe function that needs no more than the backend's instructions.
macro_rules! return_if_vector {
    ($backend:expr, $kernel:expr) => {
        #[cfg(vector_kernels)]
        if $backend.is_vector() {
            #[allow(unused_unsafe, reason = "NEON needs no detection")]
            // SAFETY: a vector backend exists only after its instructions were detected.
            return unsafe { $kernel };
        }
    };
}

/// Like `return_if_vector`, for a kernel that has no NEON form.
macro_rules! return_if_avx2 {
    ($backend:expr, $kernel:expr) => {
        #[cfg(avx2_kernels)]
        {
            let backend: crate::backend::Backend<crate::backend::Avx2> = $backend;
            return_if_vector!(backend, $kernel);
        }
    };
}
