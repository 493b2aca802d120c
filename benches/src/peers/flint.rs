//! FLINT's dense matrices, through the adapter in `flint.c`.

use std::time::Duration;

unsafe extern "C" {
    fn flint_kernel(
        prime: u64,
        entries: *const u32,
        rows: i64,
        columns: i64,
        vector: *mut u32,
        seconds: *mut f64,
    ) -> i64;
}

/// The vector that spans the right kernel, unless that has another dimension than one, and the
/// time of `nmod_mat_nullspace`.
pub fn kernel(prime: u32, entries: &[u32], columns: usize) -> (Option<Vec<u32>>, Duration) {
    let (mut vector, mut seconds, rows) = (vec![0; columns], 0.0, entries.len() / columns);
    // SAFETY: the adapter reads rows * columns entries and writes one value per column.
    let dimension = unsafe {
        flint_kernel(
            prime.into(),
            entries.as_ptr(),
            rows as i64,
            columns as i64,
            vector.as_mut_ptr(),
            &raw mut seconds,
        )
    };
    ((dimension == 1).then_some(vector), Duration::from_secs_f64(seconds))
}
