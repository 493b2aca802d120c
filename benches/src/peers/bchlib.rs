//! The C functions that the Python module bchlib exports, called without Python in between.

use std::ffi::{c_int, c_uint, c_void};
use std::process::Command;
use std::ptr::{NonNull, null};
use std::sync::LazyLock;

use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_LAZY};

const MISSING: &str = "bchlib needs a python3 that has a shared library. In the workspace, run:
    python3 -m venv target/peers && target/peers/bin/pip install bchlib==2.1.3";

/// Prints where Python's shared library lies, and then the module.
const FIND: &str = "import bchlib, sysconfig
print(*sysconfig.get_config_vars('LIBDIR', 'INSTSONAME'), sep='/')
print(bchlib.__file__)";

type Init = unsafe extern "C" fn(m: c_int, t: c_int, modulus: c_uint, swap: bool) -> *mut c_void;
type Free = unsafe extern "C" fn(code: *mut c_void);
type Encode =
    unsafe extern "C" fn(code: *mut c_void, data: *const u8, len: c_uint, parity: *mut u8);
type Decode = unsafe extern "C" fn(
    code: *mut c_void,
    data: *const u8,
    len: c_uint,
    parity: *const u8,
    computed_parity: *const u8,
    syndromes: *const c_uint,
    positions: *mut c_uint,
) -> c_int;

struct Functions {
    init: Init,
    free: Free,
    encode: Encode,
    decode: Decode,
    _libraries: [Library; 2],
}

static FUNCTIONS: LazyLock<Functions> = LazyLock::new(|| {
    let output = Command::new("python3").args(["-c", FIND]).output().expect(MISSING);
    let paths = String::from_utf8_lossy(&output.stdout);
    let (python, module) = paths.trim_end().split_once('\n').expect(MISSING);
    // SAFETY: neither library runs code as it loads, and the types are those of the C header. The
    // module refers to Python's data, so that is loaded first, though never started.
    unsafe {
        let python = Library::open(Some(python), RTLD_LAZY | RTLD_GLOBAL).expect(MISSING);
        let module = Library::new(module).expect(MISSING);
        Functions {
            init: *module.get("bch_init").expect(MISSING),
            free: *module.get("bch_free").expect(MISSING),
            encode: *module.get("bch_encode").expect(MISSING),
            decode: *module.get("bch_decode").expect(MISSING),
            _libraries: [module, python],
        }
    }
});

/// One of bchlib's codes, with its default modulus and bit order.
pub struct Bchlib {
    code: NonNull<c_void>,
    parity_bytes: usize,
    positions: Vec<c_uint>,
}

impl Bchlib {
    /// The code over GF(2^`degree`) that corrects this many bits.
    pub fn new(degree: u32, errors: usize) -> Self {
        // SAFETY: it takes any numbers, and returns null if it has no code for them.
        let code = unsafe { (FUNCTIONS.init)(degree as c_int, errors as c_int, 0, false) };
        let code = NonNull::new(code).expect("bchlib has this code");
        let parity_bytes = (degree as usize * errors).div_ceil(8);
        Self { code, parity_bytes, positions: vec![0; errors] }
    }

    /// Overwrites the parity.
    pub fn encode(&mut self, data: &[u8], parity: &mut [u8]) {
        assert!(parity.len() == self.parity_bytes);
        parity.fill(0);
        let (code, len) = (self.code.as_ptr(), data.len() as c_uint);
        // SAFETY: the data has this length, and the parity that of the code.
        unsafe { (FUNCTIONS.encode)(code, data.as_ptr(), len, parity.as_mut_ptr()) }
    }

    /// Corrects a sector that ends with its parity, and returns whether it could.
    pub fn correct(&mut self, sector: &mut [u8]) -> bool {
        let (data, parity) = sector.split_at(sector.len() - self.parity_bytes);
        let (code, len, out) =
            (self.code.as_ptr(), data.len() as c_uint, self.positions.as_mut_ptr());
        // SAFETY: the buffers have the lengths of the code, and there is room for t positions.
        let found = unsafe {
            (FUNCTIONS.decode)(code, data.as_ptr(), len, parity.as_ptr(), null(), null(), out)
        };
        let Ok(found) = usize::try_from(found) else { return false };
        for &position in &self.positions[..found] {
            sector[position as usize / 8] ^= 1 << (position % 8);
        }
        true
    }
}

impl Drop for Bchlib {
    fn drop(&mut self) {
        // SAFETY: the code came from `bch_init`, and is not used again.
        unsafe { (FUNCTIONS.free)(self.code.as_ptr()) }
    }
}
