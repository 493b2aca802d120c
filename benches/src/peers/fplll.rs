//! The lattice library fplll, through the adapter in `fplll.cpp`.

use std::ffi::{CStr, CString, c_char};
use std::time::Duration;

use weftcode::crt::BigInt;

unsafe extern "C" {
    fn fplll_reduce(matrix: *const c_char, first: *mut c_char, room: usize) -> f64;
}

/// The first entry of the reduced basis, and the time of the reduction alone.
pub fn reduce(basis: &[Vec<BigInt>]) -> (BigInt, Duration) {
    let row = |row: &Vec<BigInt>| {
        format!("[{}]", row.iter().map(BigInt::to_string).collect::<Vec<_>>().join(" "))
    };
    let text = CString::new(format!("[{}]", basis.iter().map(row).collect::<String>()))
        .expect("no zero byte");
    let mut first = vec![0u8; text.as_bytes().len()];
    // SAFETY: the text ends in a zero byte, and the adapter writes less than the room it is told.
    let seconds = unsafe { fplll_reduce(text.as_ptr(), first.as_mut_ptr().cast(), first.len()) };
    let first =
        CStr::from_bytes_until_nul(&first).ok().and_then(|first| first.to_str().ok()?.parse().ok());
    (first.expect("fplll reduces the basis"), Duration::from_secs_f64(seconds))
}
