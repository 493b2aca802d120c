//! Turns a solved word into its report.

use alloc::vec::Vec;

use weftcode_core::{Certainty, Code, Erasures, Report};
use weftcode_field::Field;

use super::attempt::Attempt;

/// Which columns are already in the report. All false between words.
#[derive(Debug, Default)]
pub(super) struct Tally(Vec<bool>);

#[inline]
pub(super) fn summarize<F: Field>(
    attempt: &Attempt<'_, F>,
    erasures: &Erasures,
    tally: &mut Tally,
    report: &mut Report,
) {
    let Report { error_positions, erasure_positions, .. } = report;
    erasure_positions.clear();
    if !erasures.is_empty() {
        *erasure_positions = erasures.touched_columns();
    }

    error_positions.clear();
    (report.symbol_errors, report.most_row_errors) = (0, 0);
    // Another codeword differs from this one in some row, in more than that row's free checks.
    // So it is further from the word while the bad columns fit into every row's margin.
    let (mut unused, mut margin) = (attempt.clean_checks, attempt.clean_checks);
    let listed = &mut tally.0;
    listed.resize(attempt.code.length(), false);
    for (index, pending) in attempt.pending().iter().enumerate() {
        debug_assert!(pending.is_solved());
        let mut errors = 0;
        attempt.errors(index).for_each(|column| {
            errors += 1;
            if !core::mem::replace(&mut listed[column], true) {
                error_positions.push(column);
            }
        });
        report.symbol_errors += errors;
        report.most_row_errors = report.most_row_errors.max(errors);
        unused = unused.min(pending.unused_checks());
        margin = margin.min(pending.free_checks() - errors);
    }
    error_positions.iter().for_each(|&column| listed[column] = false);
    if attempt.pending().len() > 1 {
        error_positions.sort_unstable();
    }
    report.unused_checks = unused;
    report.certainty = match unused {
        0 => Certainty::Unverified,
        _ if error_positions.len() <= margin => Certainty::Unique,
        _ => Certainty::Probable,
    };
}
