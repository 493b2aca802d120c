use std::ffi::{CStr, c_int};
use std::ptr::null_mut;

use rand::{RngExt, SeedableRng};
use weftcode_c::*;

pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn seeded() -> Rng {
    Rng::seed_from_u64(19)
}

pub(crate) fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.random()).collect()
}

/// Changes every one of these bytes.
pub(crate) fn garble(rng: &mut Rng, bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte ^= rng.random_range(1..=255));
}

pub(crate) fn last_error() -> String {
    unsafe { CStr::from_ptr(weftcode_last_error()) }.to_str().unwrap().to_owned()
}

/// Asserts that a call gave this code, with these words in its message.
#[track_caller]
pub(crate) fn assert_fails(status: c_int, expected: c_int, words: &str) {
    let message = last_error();
    assert!(status == expected && message.contains(words), "{status}: {message}");
}

#[track_caller]
pub(crate) fn assert_bad_argument(status: c_int, words: &str) {
    assert_fails(status, WEFTCODE_ERROR_ARGUMENT, words);
}

/// A handle that frees itself.
pub(crate) struct Handle<T>(pub(crate) *mut T, unsafe extern "C" fn(*mut T));

impl<T> Handle<T> {
    #[track_caller]
    pub(crate) fn new(
        construct: impl FnOnce(*mut *mut T) -> c_int,
        free: unsafe extern "C" fn(*mut T),
    ) -> Self {
        let mut handle = null_mut();
        assert_eq!(construct(&raw mut handle), WEFTCODE_OK, "{}", last_error());
        Self(handle, free)
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        unsafe { self.1(self.0) }
    }
}

pub(crate) fn code([symsize, gfpoly, fcr, prim, nroots, pad]: [c_int; 6]) -> Handle<Code> {
    let new = |out| unsafe { weftcode_code_new(symsize, gfpoly, fcr, prim, nroots, pad, out) };
    Handle::new(new, weftcode_code_free)
}

pub(crate) fn format(standard: c_int) -> Format {
    Format { size: size_of::<Format>(), standard, ..Format::default() }
}

pub(crate) fn frames(format: Format) -> Handle<Frames> {
    Handle::new(|out| unsafe { weftcode_frames_new(&format, out) }, weftcode_frames_free)
}

pub(crate) fn encode_frame(frames: &Handle<Frames>, payload: &[u8]) -> Vec<u8> {
    let overhead =
        unsafe { weftcode_frames_frame_len(frames.0) - weftcode_frames_payload_len(frames.0) };
    let (len, mut frame) = (payload.len(), vec![0; payload.len() + overhead]);
    let status = unsafe {
        weftcode_frames_encode(frames.0, payload.as_ptr(), len, frame.as_mut_ptr(), frame.len())
    };
    assert_eq!(status, WEFTCODE_OK, "{}", last_error());
    frame
}
