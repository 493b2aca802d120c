//! Measures resident memory, on Linux with glibc.

use std::ffi::c_int;
use std::fs;

// SAFETY: this is glibc's signature, and the call touches only memory that is free.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn malloc_trim(keep: usize) -> c_int;
}

fn status_kib(key: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// By how many MiB the work raises the resident memory of the process at its peak.
pub(crate) fn peak_memory<T>(work: impl FnOnce() -> T) -> (T, f64) {
    // Otherwise the work fills what earlier groups freed, and seems to need nothing.
    malloc_trim(0);
    fs::write("/proc/self/clear_refs", "5").expect("Linux can reset the peak");
    let before = status_kib("VmRSS:");
    let result = work();
    let (before, peak) = before.zip(status_kib("VmHWM:")).expect("Linux reports memory");
    (result, (peak - before) / 1024.0)
}
