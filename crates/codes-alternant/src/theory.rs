//! Estimates of the chance to fail on uniform nonzero columns over the subfield, as logarithms to
//! base 2. The `erasures` are whole columns, no more than the weakest row has checks.

use alloc::vec::Vec;
use core::f64::consts::LN_2;

use libm::{exp2, expm1, log1p, log2};
use weftcode_core::counting::{log2_binomial, log2_nonzero, log2_sum};

use crate::shape::Shape;

/// A falling sum of logarithms stops at a term that is this many bits below it.
const PRECISION_BITS: f64 = 30.0;

/// Below 2 to this power, a sum of chances and the chance of their union are the same.
const LOG2_TINY: f64 = -40.0;

/// log2 of the chance of exactly `hits` in `trials`, each of which hits with the chance 2^`hit`.
fn log2_hits(trials: usize, hits: usize, hit: f64) -> f64 {
    let misses = trials - hits;
    let all_miss = if misses == 0 { 0.0 } else { misses as f64 * (log2_nonzero(-hit) + hit) };
    log2_binomial(trials, hits) + hits as f64 * hit + all_miss
}

/// The same for at least `least` hits.
fn log2_tail(trials: usize, least: usize, hit: f64) -> f64 {
    let mut sum = f64::NEG_INFINITY;
    for term in (least..=trials).map(|hits| log2_hits(trials, hits, hit)) {
        if term < sum - PRECISION_BITS {
            break;
        }
        sum = log2_sum(sum, term);
    }
    sum.min(0.0)
}

/// Some row has more errors than it corrects. The rows are taken to be independent.
pub(crate) fn rows_failure(shape: Shape<'_>, erasures: usize, errors: usize) -> f64 {
    let column_bits = shape.rows as f64 * shape.log2_order;
    let wrong =
        log2_nonzero(shape.log2_order) + column_bits - shape.log2_order - log2_nonzero(column_bits);
    let rows_each = (shape.rows / shape.row_checks.len()) as f64;
    let (mut sum, mut ln_survival) = (f64::NEG_INFINITY, 0.0);
    for checks in shape.row_checks {
        let one_row = log2_tail(errors, (checks.large - erasures) / 2 + 1, wrong.min(0.0));
        sum = log2_sum(sum, one_row + log2(rows_each));
        ln_survival += rows_each * log1p(-exp2(one_row));
    }
    if sum < LOG2_TINY { sum } else { log2(-expm1(ln_survival)) }
}

/// The most errors, up to `ceiling`, that joint decoding usually corrects in rows with these unequal
/// `checks`. A column that is right in the strong rows gets equations only from the weak ones, and
/// over a small field such columns soon outnumber those.
pub(crate) fn usual_radius(shape: Shape<'_>, mut checks: Vec<usize>, ceiling: usize) -> usize {
    let nonzero_vectors = |dimension: usize| log2_nonzero(dimension as f64 * shape.log2_order);
    checks.sort_unstable();
    let usually_fails = |errors: usize| {
        let mut equations = 0;
        (1..checks.len()).any(|weak_rows| {
            equations += checks[weak_rows - 1] - errors;
            let hidden = nonzero_vectors(weak_rows) - nonzero_vectors(checks.len());
            log2_tail(errors, equations + 1, hidden) > -1.0
        })
    };
    (0..=ceiling).rev().find(|&errors| !usually_fails(errors)).expect("no errors never fail")
}

/// Some column lies in the span of those before it. With one equation in each row, that is just
/// when joint decoding fails, and a sum over subspaces would count it many times.
fn dependent_columns(shape: Shape<'_>, errors: usize) -> f64 {
    let nonzero_vectors = |dimension: usize| log2_nonzero(dimension as f64 * shape.log2_order);
    (1..errors).fold(f64::NEG_INFINITY, |so_far, earlier| {
        let in_span = nonzero_vectors(earlier) - nonzero_vectors(shape.rows);
        log2_sum(so_far, in_span + log1p(-exp2(so_far)) / LN_2)
    })
}

/// The key equation has more than one solution, for `errors` within the joint radius.
///
/// A row with r checks gives r - `erasures` - `errors` equations. Columns that span a space of
/// dimension s over the subfield get only s times that many, so decoding fails if they outnumber
/// those. If they just do not, the equations are still dependent about as often as random ones over
/// the large field. The estimate sums both over all subspaces. The whole space alone gives the
/// Reed-Solomon bound.
///
/// If the rows differ, the equations depend on which subspace it is, and there is no estimate.
pub(crate) fn joint_failure(shape: Shape<'_>, erasures: usize, errors: usize) -> Option<f64> {
    let nonzero_vectors = |dimension: usize| log2_nonzero(dimension as f64 * shape.log2_order);
    let [checks] = shape.row_checks else { return None };
    let per_row = checks.large - erasures - errors;
    if per_row == 1 {
        return Some(dependent_columns(shape, errors));
    }
    let dependent = |surplus: usize| {
        -(surplus as f64) * shape.log2_large_order - log2_nonzero(shape.log2_large_order)
    };
    let mut expected = dependent(shape.rows * per_row - errors);
    let mut subspaces = 0.0;
    for dimension in (1..shape.rows).take_while(|dimension| dimension * per_row <= errors) {
        subspaces += nonzero_vectors(shape.rows + 1 - dimension) - nonzero_vectors(dimension);
        let inside = nonzero_vectors(dimension) - nonzero_vectors(shape.rows);
        let equations = dimension * per_row;
        let mut chance = log2_tail(errors, equations + 1, inside);
        // The equations of one row alone are never dependent.
        if dimension > 1 {
            chance = log2_sum(chance, log2_hits(errors, equations, inside) + dependent(0));
        }
        expected = log2_sum(expected, subspaces + chance);
    }
    Some(if expected < LOG2_TINY { expected } else { log1p(-libm::exp(-exp2(expected))) / LN_2 })
}
