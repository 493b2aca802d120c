//! How far an answer can be trusted: its certainty, its unused checks and its `false_accept`.

use alloc::vec::Vec;

use libm::{exp2, log2};
use weftcode_core::counting::{log2_ball, log2_nonzero, log2_sum};
use weftcode_core::{Certainty, Chance, Erasures, Report};

use crate::decode::{CleanRows, Shape};

/// A sum of logarithms stops at a term that is this many bits below it.
const PRECISION_BITS: f64 = 20.0;

/// What an answer claims of one row.
#[derive(Clone, Copy)]
pub(crate) struct RowDamage {
    pub(crate) erasures: usize,
    pub(crate) errors: usize,
    /// The checks that are left beside the erasures.
    pub(crate) free_checks: usize,
    pub(crate) unused_checks: usize,
}

/// Fills in reports, and remembers its counts from word to word.
#[derive(Debug, Default)]
pub(crate) struct Assessor {
    row_balls: Balls,
    column_balls: Balls,
}

impl Assessor {
    /// Completes a report that has its error positions. `rows` are those not counted in `clean`.
    #[inline]
    pub(crate) fn assess(
        &mut self,
        shape: Shape,
        erasures: &Erasures,
        clean: CleanRows,
        rows: impl Iterator<Item = RowDamage>,
        report: &mut Report,
    ) {
        let bits = |symbols: usize| symbols as f64 * shape.log2_order;
        let (mut unused, mut margin) = (clean.fewest_checks, clean.fewest_checks);
        let mut free_checks = clean.total_checks;
        let mut by_rows = -bits(clean.total_checks);
        (report.symbol_errors, report.most_row_errors) = (0, 0);
        for row in rows {
            report.symbol_errors += row.errors;
            report.most_row_errors = report.most_row_errors.max(row.errors);
            unused = unused.min(row.unused_checks);
            margin = margin.min(row.free_checks - row.errors);
            free_checks += row.free_checks;
            let ball =
                self.row_balls.get(shape.length - row.erasures, shape.log2_order, row.errors);
            by_rows += (ball - bits(row.free_checks)).min(0.0);
        }

        // Another codeword differs from this one in some row, in more than that row's free checks.
        // So it is further from the word while the bad columns fit into every row's margin.
        let bad_columns = report.error_positions.len();
        report.unused_checks = unused;
        report.certainty = match unused {
            0 => Certainty::Unverified,
            _ if bad_columns <= margin => Certainty::Unique,
            _ => Certainty::Probable,
        };

        report.erasure_positions.clear();
        let ball = if erasures.is_empty() {
            self.column_balls.get(shape.length, bits(shape.rows), bad_columns)
        } else {
            let columns = Columns::beside(erasures, shape, &mut report.erasure_positions);
            self.ball_beside_erasures(columns, bits(shape.rows), bad_columns)
        };
        report.false_accept = Chance::from_log2(by_rows.min(ball - bits(free_checks)));
    }

    /// The errors in at most `radius` columns, summed over how many of those are partly erased.
    fn ball_beside_erasures(&mut self, columns: Columns, log2_whole: f64, radius: usize) -> f64 {
        let mut sum = self.column_balls.get(columns.whole, log2_whole, radius);
        let mut in_partial = 0.0;
        for hit in 1..=radius.min(columns.partial) {
            in_partial += log2((columns.partial + 1 - hit) as f64 / hit as f64)
                + log2_nonzero(columns.log2_partial);
            let term = in_partial + self.column_balls.get(columns.whole, log2_whole, radius - hit);
            // The terms rise and then fall, so a small one is followed by smaller ones.
            if term < sum - PRECISION_BITS {
                break;
            }
            sum = log2_sum(sum, term);
        }
        sum
    }
}

/// The columns of a word in which errors can lie.
#[derive(Clone, Copy)]
struct Columns {
    /// How many have no erased symbol.
    whole: usize,
    /// How many are erased in some rows but not in all.
    partial: usize,
    /// log2 of the mean number of values that those can take. Where they differ, counting with the
    /// mean gives an upper bound, by Maclaurin's inequality.
    log2_partial: f64,
}

impl Columns {
    /// Also lists in `touched`, which must be empty, the columns with any erasure, ascending.
    fn beside(erasures: &Erasures, shape: Shape, touched: &mut Vec<usize>) -> Self {
        touched.extend(erasures.symbols().map(|(_, column)| column));
        touched.sort_unstable();
        let heights = || {
            let erased = touched.chunk_by(|a, b| a == b).map(<[usize]>::len);
            erased.map(|erased| shape.rows - erased).filter(|&height| height > 0)
        };
        let (mut partial, mut log2_partial) = (0, 0.0);
        if let Some(tallest) = heights().max() {
            let mut sum = 0.0;
            for shortfall in heights().map(|height| tallest - height) {
                partial += 1;
                sum +=
                    if shortfall == 0 { 1.0 } else { exp2(-shape.log2_order * shortfall as f64) };
            }
            log2_partial = tallest as f64 * shape.log2_order + log2(sum / partial as f64);
        }
        touched.dedup();
        touched.extend(erasures.columns());
        if erasures.columns().len() > 0 && erasures.symbols().len() > 0 {
            touched.sort_unstable();
        }
        Self { whole: shape.length - touched.len(), partial, log2_partial }
    }
}

/// The values of [`log2_ball`] for the small radii of one length and alphabet. Computing one costs
/// a tenth of decoding a short word, and a stream asks for the same few again and again.
#[derive(Debug, Default)]
struct Balls {
    length: usize,
    log2_order: f64,
    /// Bit r says whether `values[r]` is known.
    known: u32,
    values: [f64; 32],
}

impl Balls {
    #[inline]
    fn get(&mut self, length: usize, log2_order: f64, radius: usize) -> f64 {
        if radius == 0 {
            return 0.0;
        }
        let Some(value) = self.values.get_mut(radius) else {
            return log2_ball(length, log2_order, radius);
        };
        if (self.length, self.log2_order) != (length, log2_order) {
            (self.length, self.log2_order, self.known) = (length, log2_order, 0);
        }
        if self.known & 1 << radius == 0 {
            *value = log2_ball(length, log2_order, radius);
            self.known |= 1 << radius;
        }
        *value
    }
}
