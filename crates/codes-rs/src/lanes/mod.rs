//! Work on many rows at once, one in each vector lane.
//!
//! The lanes decide nothing. They compute syndromes and find errors, which pass the same check as
//! those of single words, and which that decoder then weighs and reports as it does its own.

mod counters;
mod findings;
mod massey;
mod product;
mod solver;
mod survey;
mod tables;

use weftcode_core::Code;
use weftcode_field::{Field, Lanes};

use crate::ReedSolomon;
pub(crate) use findings::{ErrorOfRows, Finding};
pub(crate) use product::{FEWEST_ROWS, Product};
pub(crate) use survey::{Survey, SurveyedWord};
pub(crate) use tables::Tables;

/// The counters of the key equation have eight bits.
const MOST_CHECKS: usize = u8::MAX as usize;

/// The rows of 64 longer words would overflow the caches.
const MOST_COLUMNS: usize = 1 << 14;

/// Whether a field of this type can have lanes. Callers ask in a `const` block, so that the lane
/// code is not compiled for the others.
pub(crate) const fn are_possible<F: Field>() -> bool {
    size_of::<F::Elem>() <= 2
}

/// The field's kernels, if the code suits them.
pub(crate) fn kernels<F: Field>(code: &ReedSolomon<F>) -> Option<&dyn Lanes<F::Elem>> {
    let suits = code.has_equal_dimensions()
        && (1..=MOST_CHECKS).contains(&code.checks(0))
        && code.length() <= MOST_COLUMNS;
    code.field().lanes().filter(|_| suits)
}

/// The lanes of a set, ascending.
#[inline]
fn lanes_of(mut set: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lane = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lane)
    })
}
