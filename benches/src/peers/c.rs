//! libfec's interface as a C program meets it: in a shared library, libfec's or our own.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use anyhow::{Result, ensure};

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
}

const RTLD_NOW: c_int = 2;

/// RS(255,223) of CCSDS, as arguments of `init_rs_char`.
const CCSDS: [c_int; 6] = [8, 0x187, 112, 11, 32, 0];

type Init = unsafe extern "C" fn(c_int, c_int, c_int, c_int, c_int, c_int) -> *mut c_void;
type EncodeChar = unsafe extern "C" fn(*mut c_void, *mut u8, *mut u8);
type DecodeChar = unsafe extern "C" fn(*mut c_void, *mut u8, *mut c_int, c_int) -> c_int;
type EncodeFixed = unsafe extern "C" fn(*mut u8, *mut u8, c_int);
type DecodeFixed = unsafe extern "C" fn(*mut u8, *mut c_int, c_int, c_int) -> c_int;

/// The prefix in which `cargo xtask` has installed our C library.
///
/// # Errors
///
/// If it is not there.
pub fn installed() -> Result<PathBuf> {
    let prefix = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/c");
    ensure!(prefix.exists(), "first run `cargo xtask install-c --prefix target/c`");
    Ok(prefix)
}

/// The ending of a function's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// `_8`
    Fixed,
    /// `_ccsds`, in the dual basis.
    Dual,
    /// `_char`
    Char,
}

impl Family {
    /// That ending, without its underscore.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fixed => "8",
            Self::Dual => "ccsds",
            Self::Char => "char",
        }
    }
}

/// One family's encoder and decoder of RS(255,223).
#[derive(Clone, Copy)]
pub struct Functions(Calls);

#[derive(Clone, Copy)]
enum Calls {
    Fixed(EncodeFixed, DecodeFixed),
    Char(*mut c_void, EncodeChar, DecodeChar),
}

impl Functions {
    /// libfec's.
    pub fn libfec(family: Family) -> Self {
        Self::load(Path::new("libfec.so"), "", family)
    }

    /// Ours.
    pub fn weftcode(family: Family) -> Self {
        let prefix = installed().expect("the C library is installed");
        Self::load(&prefix.join("lib/libweftcode.so"), "weftcode_", family)
    }

    fn load(path: &Path, prefix: &str, family: Family) -> Self {
        let file = CString::new(path.as_os_str().as_encoded_bytes()).expect("a path has no zero");
        // SAFETY: neither library runs code when it is loaded. It is never closed.
        let library = unsafe { dlopen(file.as_ptr(), RTLD_NOW) };
        assert!(!library.is_null(), "cannot load {}", path.display());
        let find = |verb: &str| {
            let name = CString::new(format!("{prefix}{verb}_rs_{}", family.name()));
            // SAFETY: the library is open, and the name is a C string.
            let address = unsafe { dlsym(library, name.expect("a name has no zero").as_ptr()) };
            assert!(!address.is_null(), "{} cannot {verb}", path.display());
            address
        };
        let [symsize, gfpoly, fcr, prim, nroots, pad] = CCSDS;
        // SAFETY: these are the types that fec.h declares.
        Self(unsafe {
            use std::mem::transmute as cast;
            if family == Family::Char {
                let init = cast::<*mut c_void, Init>(find("init"));
                Calls::Char(
                    init(symsize, gfpoly, fcr, prim, nroots, pad),
                    cast::<*mut c_void, EncodeChar>(find("encode")),
                    cast::<*mut c_void, DecodeChar>(find("decode")),
                )
            } else {
                Calls::Fixed(
                    cast::<*mut c_void, EncodeFixed>(find("encode")),
                    cast::<*mut c_void, DecodeFixed>(find("decode")),
                )
            }
        })
    }

    /// Writes the parity of a word.
    pub fn encode(self, word: &mut [u8; 255]) {
        let data = word.as_mut_ptr();
        // SAFETY: the word has the code's length.
        unsafe {
            match self.0 {
                Calls::Fixed(encode, _) => encode(data, data.add(223), 0),
                Calls::Char(handle, encode, _) => encode(handle, data, data.add(223)),
            }
        }
    }

    /// Corrects a word, lists the positions if asked to, and returns their number.
    pub fn decode(self, word: &mut [u8; 255], positions: Option<&mut [c_int; 32]>) -> c_int {
        let (data, positions) =
            (word.as_mut_ptr(), positions.map_or(null_mut(), |it| it.as_mut_ptr()));
        // SAFETY: the word has the code's length, and the list one slot for each root.
        unsafe {
            match self.0 {
                Calls::Fixed(_, decode) => decode(data, positions, 0, 0),
                Calls::Char(handle, _, decode) => decode(handle, data, positions, 0),
            }
        }
    }
}
