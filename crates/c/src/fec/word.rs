//! Corrects one word, and counts and lists its positions as libfec does.

use std::ffi::c_int;

use weftcode_codes_rs::field::FiniteField;
use weftcode_codes_rs::{Decoder, Erasures};

use crate::arguments::{checked, slice, sort_positions};
use crate::code::{Codec, Parameters, in_range};
use crate::error::{Error, Result, WEFTCODE_ERROR_UNDECODABLE, guard};
use crate::workspace::Memory;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Positions count from the first symbol of the data, and only changed symbols are reported.
    Debian,
    /// Positions count the padding too, and a damaged word has all its erasures reported.
    Karn,
}

/// The arguments `eras_pos` and `no_eras`, and how they are meant.
#[derive(Clone, Copy)]
pub(super) struct Positions {
    pub(super) dialect: Dialect,
    pub(super) eras_pos: *mut c_int,
    pub(super) no_eras: c_int,
}

/// Runs a decoder. Programs written for Karn's dialect compare its result with -1.
#[inline]
pub(super) fn guard_decoder(body: impl FnOnce() -> Result<c_int>) -> c_int {
    guard(body).max(-1)
}

/// Corrects `word`, whose first `unsent` symbols are padding that the caller does not have. Its
/// symbols must be in the field. A failure changes the word only if there is such padding.
///
/// # Safety
///
/// Unless `eras_pos` is null, it has `nroots` slots, of which the first `no_eras` are set.
#[inline]
pub(super) unsafe fn correct<F: FiniteField>(
    Codec { parameters, decoder }: &Codec<F>,
    word: &mut [F::Elem],
    unsent: usize,
    Positions { dialect, eras_pos, no_eras }: Positions,
    Memory { scratch, erased, received, listed }: &mut Memory<F::Elem>,
) -> Result<c_int> {
    // The number by which the caller knows the column `unsent`.
    let first = if dialect == Dialect::Karn { parameters.pad + unsent } else { 0 };
    let mut erasures = Erasures::none();
    erased.clear();
    received.clear();
    if no_eras != 0 {
        let count = in_range("no_eras", no_eras, 0..=parameters.nroots as u32)? as usize;
        // SAFETY: the caller vouches for the list.
        let mut given = unsafe { slice("eras_pos", eras_pos, count) }?.iter().map(|&at| at.into());
        sort_positions("erasure", &mut given, first..first + word.len() - unsent, erased)?;
        erased.iter_mut().for_each(|position| *position = *position - first + unsent);
        received.extend(erased.iter().map(|&column| word[column]));
        erasures = Erasures::from_columns(erased.iter().copied());
    }
    let slots = (!eras_pos.is_null()).then(|| checked("eras_pos", eras_pos, 1)).transpose()?;

    let report = decoder
        .correct_slice(word, &erasures, scratch)
        .map_err(|error| Error::new(WEFTCODE_ERROR_UNDECODABLE, error))?;
    let errors = &report.error_positions;
    if errors.first().is_some_and(|&column| column < unsent) {
        let message = "too many errors: the nearest codeword has one in the padding";
        return Err(Error::new(WEFTCODE_ERROR_UNDECODABLE, message));
    }

    let mut was_wrong = erased.iter().zip(&*received).map(|(&column, old)| word[column] != *old);
    if errors.is_empty() && !was_wrong.any(|wrong| wrong) {
        return Ok(0);
    }
    if dialect == Dialect::Debian {
        let mut received = received.iter();
        erased.retain(|&column| received.next() != Some(&word[column]));
    }
    if let Some(slots) = slots {
        sort_as_libfec(parameters, [errors, erased], listed);
        for (index, &entry) in listed.iter().enumerate() {
            let position = usize::from(entry as u16) - unsent + first;
            // SAFETY: errors and erasures together are at most `nroots`.
            unsafe { slots.add(index).write(position as c_int) };
        }
    }
    Ok((errors.len() + erased.len()) as c_int)
}

/// Lists columns, in the low halves of `sorted`, in the order in which libfec finds them. It tries
/// x, x^2, x^3 and so on as roots of the locator, and position p of the whole word, padding
/// included, has the root x^(prim (p + 1)).
fn sort_as_libfec(parameters: &Parameters, columns: [&[usize]; 2], sorted: &mut Vec<u32>) {
    let (period, pad) = (parameters.period() as u32, parameters.pad as u32);
    let entry = |&column: &usize| {
        let turn = (parameters.prim * (column as u32 + pad + 1) - 1) % period;
        turn << 16 | column as u32
    };
    sorted.clear();
    columns.iter().for_each(|columns| sorted.extend(columns.iter().map(entry)));
    sort_distinct(sorted);
}

/// A sort mispredicts a branch for almost every entry, so a short list is ranked by counting.
fn sort_distinct(entries: &mut [u32]) {
    const SHORT: usize = 32;
    let mut unsorted = [u32::MAX; SHORT];
    let Some(copy) = unsorted.get_mut(..entries.len()) else { return entries.sort_unstable() };
    copy.copy_from_slice(entries);
    for &entry in &unsorted[..entries.len()] {
        let rank: u32 = unsorted.iter().map(|&other| u32::from(other < entry)).sum();
        entries[rank as usize] = entry;
    }
}
