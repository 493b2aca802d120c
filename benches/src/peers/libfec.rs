//! Phil Karn's libfec (Debian: `libfec-dev`).

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use weftcode::formats::frames::Generator;

#[link(name = "fec")]
unsafe extern "C" {
    fn init_rs_char(
        symsize: c_int,
        gfpoly: c_int,
        fcr: c_int,
        prim: c_int,
        nroots: c_int,
        pad: c_int,
    ) -> *mut c_void;
    fn free_rs_char(rs: *mut c_void);
    fn encode_rs_char(rs: *mut c_void, data: *const u8, parity: *mut u8);
    fn decode_rs_char(rs: *mut c_void, word: *mut u8, erasures: *mut c_int, count: c_int) -> c_int;
    fn encode_rs_ccsds(data: *const u8, parity: *mut u8, pad: c_int);
    fn decode_rs_ccsds(word: *mut u8, erasures: *mut c_int, count: c_int, pad: c_int) -> c_int;
}

/// One of libfec's codes, on single codewords.
pub struct Libfec {
    /// Null for the fixed CCSDS code in the dual basis.
    handle: *mut c_void,
    bits: u32,
    length: usize,
    nroots: usize,
}

impl Libfec {
    /// Any code, in the conventional basis.
    pub fn new(Generator { gfpoly, fcr, prim, nroots }: Generator, pad: usize) -> Self {
        let bits = gfpoly.ilog2();
        // SAFETY: it takes only numbers, and returns null for bad ones.
        let handle = unsafe {
            init_rs_char(
                bits as c_int,
                gfpoly as c_int,
                fcr as c_int,
                prim as c_int,
                nroots as c_int,
                pad as c_int,
            )
        };
        assert!(!handle.is_null(), "libfec refuses the code");
        Self { handle, bits, length: (1 << bits) - 1 - pad, nroots }
    }

    /// CCSDS RS(255,223) in the dual basis.
    pub fn ccsds_dual(pad: usize) -> Self {
        assert!(pad < 223);
        Self { handle: null_mut(), bits: 8, length: 255 - pad, nroots: 32 }
    }

    fn check(&self, word: &[u8]) {
        assert_eq!(word.len(), self.length);
        assert!(self.bits == 8 || word.iter().all(|symbol| symbol >> self.bits == 0));
    }

    /// Writes the message and its parity.
    pub fn encode(&self, message: &[u8], word: &mut [u8]) {
        word[..self.length - self.nroots].copy_from_slice(message);
        self.check(word);
        let parity = word[message.len()..].as_mut_ptr();
        // SAFETY: both buffers have the code's lengths and hold valid symbols.
        unsafe {
            match self.handle.is_null() {
                true => encode_rs_ccsds(message.as_ptr(), parity, 255 - self.length as c_int),
                false => encode_rs_char(self.handle, message.as_ptr(), parity),
            }
        }
    }

    /// Corrects a word in place, and says whether libfec reported success.
    pub fn decode(&self, word: &mut [u8]) -> bool {
        self.check(word);
        // SAFETY: the word has the code's length and valid symbols, and there are no erasures.
        let corrected = unsafe {
            match self.handle.is_null() {
                true => {
                    decode_rs_ccsds(word.as_mut_ptr(), null_mut(), 0, 255 - self.length as c_int)
                }
                false => decode_rs_char(self.handle, word.as_mut_ptr(), null_mut(), 0),
            }
        };
        corrected >= 0
    }
}

impl Drop for Libfec {
    fn drop(&mut self) {
        if !self.handle.is_null() {
            // SAFETY: the handle came from `init_rs_char` and is not used again.
            unsafe { free_rs_char(self.handle) }
        }
    }
}
