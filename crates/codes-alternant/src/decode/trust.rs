//! The report of an answer. Distances come from the checks over the large field, and chances from
//! the n - k checks over the subfield.

use alloc::collections::BTreeMap;
use alloc::vec;

use weftcode_core::counting::{log2_ball, log2_binomial, log2_nonzero, log2_sum};
use weftcode_core::{Certainty, Chance, Report};

use super::attempt::Attempt;

/// log2 of the chance that noise in one row lies within this many errors of a codeword.
pub(super) fn log2_row_accept(attempt: &Attempt<'_>, row: usize, errors: usize) -> f64 {
    let shape = attempt.shape;
    let ball = log2_ball(shape.length - attempt.erased(row), shape.log2_order, errors);
    (ball - attempt.check_bits(row)).min(0.0)
}

/// Fills in the report of a word whose rows are all solved.
pub(super) fn assess(attempt: &Attempt<'_>, report: &mut Report) {
    report.error_positions.clear();
    (report.most_row_errors, report.unused_checks) = (0, usize::MAX);
    let (mut margin, mut by_rows, mut check_bits) = (usize::MAX, 0.0, 0.0);
    for row in 0..attempt.shape.rows {
        let errors = attempt.errors(row);
        report.error_positions.extend_from_slice(errors);
        report.most_row_errors = report.most_row_errors.max(errors.len());
        report.unused_checks = report.unused_checks.min(attempt.unused_checks(row));
        margin = margin.min(attempt.free_checks(row) - errors.len());
        by_rows += log2_row_accept(attempt, row, errors.len());
        check_bits += attempt.check_bits(row);
    }
    report.symbol_errors = report.error_positions.len();
    report.error_positions.sort_unstable();
    report.error_positions.dedup();
    report.erasure_positions = attempt.erasures.touched_columns();

    // Another codeword differs from this one in some row, in more than that row's free checks.
    let bad_columns = report.error_positions.len();
    report.certainty = if report.unused_checks == 0 {
        Certainty::Unverified
    } else if bad_columns <= margin {
        Certainty::Unique
    } else {
        Certainty::Probable
    };
    let by_columns = log2_bursts(attempt, bad_columns) - check_bits;
    report.false_accept = Chance::from_log2(by_columns.min(by_rows));
}

/// log2 of the number of errors with at most `radius` bad columns, outside the erasures.
fn log2_bursts(attempt: &Attempt<'_>, radius: usize) -> f64 {
    let shape = attempt.shape;
    let bits = |height: usize| height as f64 * shape.log2_order;
    let untouched =
        shape.length - attempt.erasures.columns().len() - attempt.erased_by_column().count();
    let mut columns_by_height = BTreeMap::new();
    for erased in attempt.erased_by_column().filter(|&erased| erased < shape.rows) {
        *columns_by_height.entry(shape.rows - erased).or_insert(0) += 1;
    }
    if columns_by_height.is_empty() {
        return log2_ball(untouched, bits(shape.rows), radius);
    }

    // Entry w counts the errors that hit exactly w of the partly erased columns.
    let mut spheres = vec![0.0];
    for (height, columns) in columns_by_height {
        let mut wider = vec![f64::NEG_INFINITY; (spheres.len() + columns).min(radius + 1)];
        for hit in 0..=columns.min(radius) {
            let ways = log2_binomial(columns, hit) + hit as f64 * log2_nonzero(bits(height));
            for (sum, earlier) in wider[hit..].iter_mut().zip(&spheres) {
                *sum = log2_sum(*sum, earlier + ways);
            }
        }
        spheres = wider;
    }
    let with_untouched = |(hit, sphere): (usize, &f64)| {
        sphere + log2_ball(untouched, bits(shape.rows), radius - hit)
    };
    spheres.iter().enumerate().map(with_untouched).fold(f64::NEG_INFINITY, log2_sum)
}
