//! The functions that take a handle: `_char` and `_int`.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::null_mut;

use weftcode_codes_rs::Decoder;
use weftcode_codes_rs::field::FiniteField;

use super::word::{Dialect, Positions, correct, guard_decoder};
use crate::arguments::{check_symbols, checked, construct, destroy, reference, slice, slice_mut};
use crate::code::{Code, Codec, Parameters, Width};
use crate::error::{Result, WEFTCODE_OK, guard};
use crate::workspace::{Memory, with_workspace};

/// The type of a field's elements.
trait Element: Copy + Default + Into<c_uint> {
    /// The element with this number, which must fit.
    fn from_symbol(symbol: c_uint) -> Self;
}

impl Element for u8 {
    fn from_symbol(symbol: c_uint) -> Self {
        symbol as Self
    }
}

impl Element for u16 {
    fn from_symbol(symbol: c_uint) -> Self {
        symbol as Self
    }
}

fn init(numbers: [c_int; 6], most_bits: u32) -> *mut c_void {
    let mut code = null_mut();
    // SAFETY: `code` is writable.
    unsafe { construct(&raw mut code, || Code::new(Parameters::new(numbers, most_bits)?)) };
    code.cast()
}

/// Checks the caller's symbols, and copies them to `word`.
fn load<S: Copy + Into<c_uint>, E: Element>(
    symbols: &[S],
    bits: u32,
    word: &mut Vec<E>,
) -> Result<()> {
    check_symbols(symbols, bits)?;
    word.clear();
    word.extend(symbols.iter().map(|&symbol| E::from_symbol(symbol.into())));
    Ok(())
}

/// # Safety
///
/// The arrays are null, or as long as the code's data and parity.
unsafe fn encode<F: FiniteField<Elem: Element>, S: Copy + Into<c_uint> + From<F::Elem>>(
    Codec { parameters, decoder }: &Codec<F>,
    data: *const S,
    parity: *mut S,
    word: &mut Vec<F::Elem>,
) -> Result<c_int> {
    let parity = checked("parity", parity, parameters.nroots)?;
    // SAFETY: the caller vouches for the array.
    load(unsafe { slice("data", data, parameters.dimension()) }?, parameters.bits, word)?;
    word.resize(parameters.length(), F::Elem::default());
    decoder.code().encode_in_place(word).expect("the symbols have been checked");
    for (index, &symbol) in word[parameters.dimension()..].iter().enumerate() {
        // SAFETY: the array has `nroots` slots.
        unsafe { parity.add(index).write(S::from(symbol)) };
    }
    Ok(WEFTCODE_OK)
}

/// # Safety
///
/// The arguments keep libfec's contract, but may be null.
unsafe fn decode_chars(rs: *mut c_void, data: *mut u8, positions: Positions) -> c_int {
    // SAFETY: the caller vouches for the arguments.
    guard_decoder(|| unsafe {
        let codec = reference("rs", rs.cast::<Code>())?.narrow()?;
        let word = slice_mut("data", data, codec.parameters.length())?;
        check_symbols(word, codec.parameters.bits)?;
        with_workspace(|work| correct(codec, word, 0, positions, &mut work.narrow))
    })
}

/// # Safety
///
/// As for [`decode_chars`].
unsafe fn decode_copy<F: FiniteField<Elem: Element>>(
    codec: &Codec<F>,
    data: *mut c_uint,
    positions: Positions,
    word: &mut Vec<F::Elem>,
    memory: &mut Memory<F::Elem>,
) -> Result<c_int> {
    // SAFETY: the caller vouches for the array.
    let data = unsafe { slice_mut("data", data, codec.parameters.length()) }?;
    load(data, codec.parameters.bits, word)?;
    // SAFETY: the caller vouches for the positions.
    let count = unsafe { correct(codec, word, 0, positions, memory) }?;
    if count > 0 {
        data.iter_mut().zip(word).for_each(|(symbol, element)| *symbol = (*element).into());
    }
    Ok(count)
}

/// # Safety
///
/// As for [`decode_chars`].
unsafe fn decode_ints(rs: *mut c_void, data: *mut c_uint, positions: Positions) -> c_int {
    // SAFETY: the caller vouches for the arguments.
    guard_decoder(|| unsafe {
        let code = reference("rs", rs.cast::<Code>())?;
        with_workspace(|work| match &code.0 {
            Width::Narrow(codec) => {
                decode_copy(codec, data, positions, &mut work.bytes, &mut work.narrow)
            }
            Width::Wide(codec) => {
                decode_copy(codec, data, positions, &mut work.shorts, &mut work.wide)
            }
        })
    })
}

/// `init_rs_char`: a code with symbols of 2 to 8 bits, or null.
#[unsafe(no_mangle)]
pub extern "C" fn weftcode_init_rs_char(
    symsize: c_int,
    gfpoly: c_int,
    fcr: c_int,
    prim: c_int,
    nroots: c_int,
    pad: c_int,
) -> *mut c_void {
    init([symsize, gfpoly, fcr, prim, nroots, pad], 8)
}

/// `init_rs_int`: a code with symbols of 2 to 16 bits, or null.
#[unsafe(no_mangle)]
pub extern "C" fn weftcode_init_rs_int(
    symsize: c_int,
    gfpoly: c_int,
    fcr: c_int,
    prim: c_int,
    nroots: c_int,
    pad: c_int,
) -> *mut c_void {
    init([symsize, gfpoly, fcr, prim, nroots, pad], 16)
}

/// `free_rs_char`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_free_rs_char(rs: *mut c_void) {
    // SAFETY: by the crate's contract.
    unsafe { destroy(rs.cast::<Code>()) }
}

/// `free_rs_int`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_free_rs_int(rs: *mut c_void) {
    // SAFETY: by the crate's contract.
    unsafe { destroy(rs.cast::<Code>()) }
}

/// `encode_rs_char`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_encode_rs_char(rs: *mut c_void, data: *mut u8, parity: *mut u8) {
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let codec = reference("rs", rs.cast::<Code>())?.narrow()?;
        with_workspace(|work| encode(codec, data, parity, &mut work.bytes))
    });
}

/// `encode_rs_int`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_encode_rs_int(
    rs: *mut c_void,
    data: *mut c_uint,
    parity: *mut c_uint,
) {
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let code = reference("rs", rs.cast::<Code>())?;
        with_workspace(|work| match &code.0 {
            Width::Narrow(codec) => encode(codec, data, parity, &mut work.bytes),
            Width::Wide(codec) => encode(codec, data, parity, &mut work.shorts),
        })
    });
}

/// Exports a decoder in one dialect.
macro_rules! decoder {
    ($name:ident, $decode:ident, $symbol:ty, $dialect:ident) => {
        #[doc = concat!("The decoder of `", stringify!($symbol), "`s in ", stringify!($dialect), "'s dialect.")]
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            rs: *mut c_void,
            data: *mut $symbol,
            eras_pos: *mut c_int,
            no_eras: c_int,
        ) -> c_int {
            // SAFETY: by the crate's contract.
            unsafe { $decode(rs, data, Positions { dialect: Dialect::$dialect, eras_pos, no_eras }) }
        }
    };
}

decoder!(weftcode_decode_rs_char, decode_chars, u8, Debian);
decoder!(weftcode_decode_rs_int, decode_ints, c_uint, Debian);
decoder!(weftcode_karn_decode_rs_char, decode_chars, u8, Karn);
decoder!(weftcode_karn_decode_rs_int, decode_ints, c_uint, Karn);
