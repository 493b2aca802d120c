//! Victor Shoup's NTL, through the adapter in `ntl.cpp`.

use std::ffi::c_void;

use weftcode::field::FiniteField;

use crate::inputs::numbers;

unsafe extern "C" {
    fn ntl_job_new(
        prime: u64,
        modulus: u64,
        a: *const u64,
        b: *const u64,
        len: usize,
    ) -> *mut c_void;
    fn ntl_job_run(job: *mut c_void);
    fn ntl_job_coefficient(job: *mut c_void, degree: usize) -> u64;
    fn ntl_job_free(job: *mut c_void);
}

/// One computation with its inputs in NTL's own types. A prime with roots of unity gets
/// `UserFFTInit`.
pub struct Job(*mut c_void);

impl Job {
    /// The product of two polynomials of one length.
    pub fn product<F: FiniteField>(f: &F, a: &[F::Elem], b: &[F::Elem]) -> Self {
        assert_eq!(a.len(), b.len());
        Self::new(f, &numbers(f, a), Some(&numbers(f, b)))
    }

    /// `MinPolySeq`, for a recurrence of at most half the sequence's length.
    pub fn recurrence<F: FiniteField>(f: &F, sequence: &[F::Elem]) -> Self {
        Self::new(f, &numbers(f, sequence), None)
    }

    fn new(f: &impl FiniteField, a: &[u64], b: Option<&[u64]>) -> Self {
        let (modulus, b) =
            (f.modulus().unwrap_or(0) as u64, b.map_or(std::ptr::null(), <[u64]>::as_ptr));
        // SAFETY: `b` is null or as long as `a`, and the adapter copies both.
        Self(unsafe { ntl_job_new(f.characteristic(), modulus, a.as_ptr(), b, a.len()) })
    }

    /// Computes the result.
    pub fn run(&mut self) {
        // SAFETY: the job lives until it is dropped.
        unsafe { ntl_job_run(self.0) }
    }

    /// Runs, and returns the first coefficients of the result.
    pub fn result(&mut self, len: usize) -> Vec<u64> {
        self.run();
        // SAFETY: the job is alive, and NTL gives zero past the degree.
        (0..len).map(|degree| unsafe { ntl_job_coefficient(self.0, degree) }).collect()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // SAFETY: nothing uses the job after this.
        unsafe { ntl_job_free(self.0) }
    }
}
