//! Phil Karn's libfec (Debian: `libfec-dev`).

use std::ffi::{c_int, c_uint, c_void};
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
    fn init_rs_int(
        symsize: c_int,
        gfpoly: c_int,
        fcr: c_int,
        prim: c_int,
        nroots: c_int,
        pad: c_int,
    ) -> *mut c_void;
    fn free_rs_int(rs: *mut c_void);
    fn encode_rs_int(rs: *mut c_void, data: *const c_uint, parity: *mut c_uint);
    fn decode_rs_int(
        rs: *mut c_void,
        word: *mut c_uint,
        erasures: *mut c_int,
        count: c_int,
    ) -> c_int;
    fn encode_rs_8(data: *const u8, parity: *mut u8, pad: c_int);
    fn decode_rs_8(word: *mut u8, erasures: *mut c_int, count: c_int, pad: c_int) -> c_int;
    fn encode_rs_ccsds(data: *const u8, parity: *mut u8, pad: c_int);
    fn decode_rs_ccsds(word: *mut u8, erasures: *mut c_int, count: c_int, pad: c_int) -> c_int;
}

/// Which of libfec's functions serve a code.
#[derive(Clone, Copy)]
enum Functions {
    General(*mut c_void),
    Conventional,
    Dual,
}

/// One of libfec's codes, on single codewords.
pub struct Libfec {
    functions: Functions,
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
        Self { functions: Functions::General(handle), bits, length: (1 << bits) - 1 - pad, nroots }
    }

    /// CCSDS RS(255,223) in the dual basis.
    pub fn ccsds_dual(pad: usize) -> Self {
        assert!(pad < 223);
        Self { functions: Functions::Dual, bits: 8, length: 255 - pad, nroots: 32 }
    }

    /// CCSDS RS(255,223) in the conventional basis, by the `_8` functions, which are the fastest.
    pub fn ccsds_conventional(pad: usize) -> Self {
        Self { functions: Functions::Conventional, ..Self::ccsds_dual(pad) }
    }

    fn pad(&self) -> c_int {
        255 - self.length as c_int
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
            match self.functions {
                Functions::General(handle) => encode_rs_char(handle, message.as_ptr(), parity),
                Functions::Conventional => encode_rs_8(message.as_ptr(), parity, self.pad()),
                Functions::Dual => encode_rs_ccsds(message.as_ptr(), parity, self.pad()),
            }
        }
    }

    /// Corrects a word in place, and says whether libfec reported success.
    pub fn decode(&self, word: &mut [u8]) -> bool {
        self.check(word);
        // SAFETY: the word has the code's length and valid symbols, and there are no erasures.
        let corrected = unsafe {
            let word = word.as_mut_ptr();
            match self.functions {
                Functions::General(handle) => decode_rs_char(handle, word, null_mut(), 0),
                Functions::Conventional => decode_rs_8(word, null_mut(), 0, self.pad()),
                Functions::Dual => decode_rs_ccsds(word, null_mut(), 0, self.pad()),
            }
        };
        corrected >= 0
    }
}

impl Drop for Libfec {
    fn drop(&mut self) {
        if let Functions::General(handle) = self.functions {
            // SAFETY: the handle came from `init_rs_char` and is not used again.
            unsafe { free_rs_char(handle) }
        }
    }
}

/// libfec's RS(544,514) over GF(2^10), the code of Ethernet's KP4.
pub struct LibfecKp4(*mut c_void);

impl LibfecKp4 {
    /// The modulus of its field. The roots are the powers 0 to 29 of x.
    pub const MODULUS: u16 = 0x409;

    /// Overwrites the last 30 symbols with the parity.
    pub fn encode(&self, word: &mut [u32; 544]) {
        assert!(word.iter().all(|&symbol| symbol < 1024));
        let (message, parity) = word.split_at_mut(514);
        // SAFETY: both parts have the code's lengths and hold valid symbols.
        unsafe { encode_rs_int(self.0, message.as_ptr(), parity.as_mut_ptr()) }
    }

    /// Corrects a word in place, and says whether libfec reported success.
    pub fn decode(&self, word: &mut [u32; 544]) -> bool {
        assert!(word.iter().fold(0, |bits, symbol| bits | symbol) < 1024);
        // SAFETY: the word has the code's length and valid symbols, and there are no erasures.
        unsafe { decode_rs_int(self.0, word.as_mut_ptr(), null_mut(), 0) >= 0 }
    }
}

impl Default for LibfecKp4 {
    fn default() -> Self {
        // SAFETY: it takes only numbers, and returns null for bad ones.
        let handle = unsafe { init_rs_int(10, Self::MODULUS.into(), 0, 1, 30, 1023 - 544) };
        assert!(!handle.is_null(), "libfec refuses the code");
        Self(handle)
    }
}

impl Drop for LibfecKp4 {
    fn drop(&mut self) {
        // SAFETY: the handle came from `init_rs_int` and is not used again.
        unsafe { free_rs_int(self.0) }
    }
}
