//! Batches of independent words in one buffer.

use std::ffi::c_int;
use std::ptr::NonNull;

use weftcode_codes_rs::field::FiniteField;
use weftcode_codes_rs::{Code as _, Decoder, Erasures, InputError, Scratch};

use crate::arguments::{check_symbols, checked, positions, reference, slice_mut};
use crate::code::{Code, Codec};
use crate::error::{Error, Result, WEFTCODE_ERROR_UNDECODABLE, WEFTCODE_OK, guard};
use crate::workspace::with_workspace;

fn encode<F: FiniteField>(codec: &Codec<F>, words: &mut [F::Elem]) -> Result<c_int> {
    codec.decoder.code().encode_batch_in_place(words).map_err(|error| match error {
        InputError::Symbol { row, column } => Error::argument(format_args!(
            "symbol {column} of word {row} does not fit {} bits",
            codec.parameters.bits
        )),
        other => Error::argument(other),
    })?;
    Ok(WEFTCODE_OK)
}

/// The arguments of a batch beside its words.
struct Lists {
    erasures: *const usize,
    erasure_count: usize,
    results: *mut c_int,
    result_count: usize,
}

impl Lists {
    fn results(&self, words: usize) -> Result<Option<NonNull<c_int>>> {
        if self.results.is_null() && self.result_count == 0 {
            return Ok(None);
        }
        if self.result_count < words {
            return Err(Error::argument(format_args!(
                "`results` has room for {} words, but there are {words}",
                self.result_count
            )));
        }
        checked("results", self.results, self.result_count).map(Some)
    }
}

/// # Safety
///
/// The lists keep the crate's contract.
unsafe fn decode<F: FiniteField<Elem: Into<u32>>>(
    codec: &Codec<F>,
    words: &mut [F::Elem],
    lists: &Lists,
    scratch: &mut Scratch<F::Elem>,
) -> Result<c_int> {
    let count = codec.decoder.code().count_words(words.len()).map_err(Error::argument)?;
    let (results, length) = (lists.results(count)?, codec.parameters.length());
    // SAFETY: the caller vouches for the list.
    let erased = unsafe { positions("erasures", lists.erasures, lists.erasure_count, length) }?;
    check_symbols(words, codec.parameters.bits)?;

    let (mut failures, mut first_failure) = (0, None);
    let erasures = Erasures::from_columns(erased);
    let outcome = codec.decoder.correct_batch(words, &erasures, scratch, &mut |index, result| {
        let value = match result {
            Ok(report) => report.symbol_errors as c_int,
            Err(error) => {
                failures += 1;
                first_failure.get_or_insert((index, error));
                WEFTCODE_ERROR_UNDECODABLE
            }
        };
        if let Some(results) = results {
            // SAFETY: `results` has room for every word.
            unsafe { results.add(index).write(value) };
        }
    });
    outcome.expect("the words have been counted");
    match first_failure {
        None => Ok(WEFTCODE_OK),
        Some((index, error)) => Err(Error::new(
            WEFTCODE_ERROR_UNDECODABLE,
            format_args!("{failures} of {count} words failed, first word {index}: {error}"),
        )),
    }
}

/// Writes the parity of a batch, for symbols of up to 8 bits. `words` holds `len` symbols: word
/// after word, each with its data in front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_code_encode8(
    code: *const Code,
    words: *mut u8,
    len: usize,
) -> c_int {
    // SAFETY: by the crate's contract.
    guard(|| unsafe { encode(reference("code", code)?.narrow()?, slice_mut("words", words, len)?) })
}

/// weftcode_code_encode8 for symbols of 9 to 16 bits. `len` counts symbols, not bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_code_encode16(
    code: *const Code,
    words: *mut u16,
    len: usize,
) -> c_int {
    // SAFETY: by the crate's contract.
    guard(|| unsafe { encode(reference("code", code)?.wide()?, slice_mut("words", words, len)?) })
}

/// Corrects a batch in place, for symbols of up to 8 bits. `words` holds `len` symbols, word after
/// word. The words are independent, and hundreds at once decode fastest.
///
/// `erasures` lists the positions that are erased in every word. `results` gets one entry per word:
/// the number of wrong symbols beside the erasures, or WEFTCODE_ERROR_UNDECODABLE. It may be NULL
/// with `result_count` 0.
///
/// If any word fails, the call returns WEFTCODE_ERROR_UNDECODABLE. Those words are untouched, the
/// others are corrected, and `results` is filled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_code_decode8(
    code: *const Code,
    words: *mut u8,
    len: usize,
    erasures: *const usize,
    erasure_count: usize,
    results: *mut c_int,
    result_count: usize,
) -> c_int {
    let lists = Lists { erasures, erasure_count, results, result_count };
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let (codec, words) = (reference("code", code)?.narrow()?, slice_mut("words", words, len)?);
        with_workspace(|work| decode(codec, words, &lists, &mut work.narrow.scratch))
    })
}

/// weftcode_code_decode8 for symbols of 9 to 16 bits. `len` counts symbols, not bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_code_decode16(
    code: *const Code,
    words: *mut u16,
    len: usize,
    erasures: *const usize,
    erasure_count: usize,
    results: *mut c_int,
    result_count: usize,
) -> c_int {
    let lists = Lists { erasures, erasure_count, results, result_count };
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let (codec, words) = (reference("code", code)?.wide()?, slice_mut("words", words, len)?);
        with_workspace(|work| decode(codec, words, &lists, &mut work.wide.scratch))
    })
}
