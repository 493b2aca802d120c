//! Moves terms into and out of rows that interleave several polynomials. The functions know only
//! the type of an element, so fields share them.

use alloc::vec;
use alloc::vec::Vec;

/// Writes `terms` to every `step`-th place of `row` from `start` on, as far as it has room.
pub(crate) fn scatter<E: Copy>(terms: &[E], row: &mut [E], start: usize, step: usize) {
    let slots = row.get_mut(start..).unwrap_or_default().chunks_mut(step);
    for (slot, &term) in slots.zip(terms) {
        slot[0] = term;
    }
}

/// Every `step`-th term of `row` from `start` on.
#[inline(never)]
pub(crate) fn gather<E: Copy>(row: &[E], start: usize, step: usize) -> Vec<E> {
    row.get(start..).unwrap_or_default().chunks(step).map(|slot| slot[0]).collect()
}

/// `terms` behind `count` zeros.
#[inline(never)]
pub(crate) fn delayed<E: Copy>(terms: &[E], count: usize, zero: E) -> Vec<E> {
    let mut all = vec![zero; count + terms.len()];
    all[count..].copy_from_slice(terms);
    all
}
