//! Failure probabilities, as logarithms to base 2.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

use libm::{exp2, expm1, lgamma, log1p, log2};
use weftcode_core::{Code, FailureProbability};
use weftcode_field::Field;

use crate::ReedSolomon;

pub(crate) fn log2_binomial(n: usize, k: usize) -> f64 {
    let log_factorial = |m: usize| lgamma(m as f64 + 1.0);
    n.checked_sub(k).map_or(f64::NEG_INFINITY, |rest| {
        (log_factorial(n) - log_factorial(k) - log_factorial(rest)) / LN_2
    })
}

/// log2(1 - 2^x) for x <= 0.
fn log2_complement(x: f64) -> f64 {
    if x < -1.0 { log1p(-exp2(x)) / LN_2 } else { log2(-expm1(x.min(0.0) * LN_2)) }
}

pub(crate) fn log2_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + log1p(exp2(low - high)) / LN_2 }
}

/// The field's order, or the least that a field with the code's points can have.
pub(crate) fn log2_order_or_least<F: Field>(code: &ReedSolomon<F>) -> f64 {
    code.field().log2_order().unwrap_or_else(|| log2(code.length() as f64))
}

/// About how likely noise is to pass for `errors` errors beside `erasures` erasures: there is one
/// chance per set of positions, and it must meet the spare checks, or fix every root by luck.
pub(crate) fn log2_chance_of_fit(
    log2_order: f64,
    length: usize,
    checks: usize,
    erasures: usize,
    errors: usize,
) -> f64 {
    let conditions = checks.saturating_sub(erasures + errors).max(errors);
    log2_binomial(length.saturating_sub(erasures), errors) - log2_order * conditions as f64
}

/// The chance that random linear equations, `surplus` more than the unknowns, leave a solution.
pub(crate) fn log2_chance_of_solution(log2_order: f64, surplus: f64) -> f64 {
    -(surplus + 1.0) * log2_order - log2_complement(-log2_order)
}

/// About how many codewords differ from a random word in this many of the columns not erased.
pub(crate) fn log2_codewords_at<F: Field>(
    code: &ReedSolomon<F>,
    errors: usize,
    erasures: usize,
) -> Option<f64> {
    let spare: f64 =
        (0..code.rows()).map(|row| code.checks(row) as f64 - (erasures + errors) as f64).sum();
    Some(log2_binomial(code.length() - erasures, errors) - spare * code.field().log2_order()?)
}

/// The rows of a code, grouped by their checks.
pub(crate) struct Rows {
    log2_order: f64,
    count: f64,
    equal: bool,
    /// `(checks, rows with that many)`, most checks first.
    groups: Vec<(usize, usize)>,
}

impl Rows {
    pub(crate) fn new<F: Field>(code: &ReedSolomon<F>, erasures: usize) -> Option<Self> {
        let mut groups = BTreeMap::new();
        let alike = if code.has_equal_dimensions() { code.rows() } else { 1 };
        for row in (0..code.rows()).step_by(alike) {
            *groups.entry(code.checks(row) - erasures).or_insert(0) += alike;
        }
        Some(Self {
            log2_order: code.field().log2_order()?,
            count: code.rows() as f64,
            equal: code.has_equal_dimensions(),
            groups: groups.into_iter().rev().collect(),
        })
    }

    /// The chance that a uniform nonzero column is zero in `rows` given rows.
    fn zero_in(&self, rows: f64) -> f64 {
        let nonzero = |rows: f64| rows * self.log2_order + log2_complement(-rows * self.log2_order);
        nonzero(self.count - rows) - nonzero(self.count)
    }

    /// For an error count within the joint radius.
    pub(crate) fn joint_failure(&self, errors: usize) -> FailureProbability {
        let equations = |&(checks, rows): &(usize, usize)| (checks - errors) * rows;
        let mut weaker_equations: usize = self.groups.iter().map(equations).sum();
        let surplus = (weaker_equations - errors) as f64;
        let mut chance = log2_chance_of_solution(self.log2_order, surplus);
        if self.equal {
            return FailureProbability::bound(chance);
        }
        // The bound misses columns that are zero in all the stronger rows. One more of those than
        // the weaker rows have equations cannot be located.
        let mut stronger_rows = 0;
        for group in &self.groups[..self.groups.len() - 1] {
            (stronger_rows, weaker_equations) =
                (stronger_rows + group.1, weaker_equations - equations(group));
            let hidden = weaker_equations + 1;
            chance = log2_sum(
                chance,
                log2_binomial(errors, hidden) + hidden as f64 * self.zero_in(stronger_rows as f64),
            );
        }
        FailureProbability::estimate(chance)
    }

    /// Each row must be zero in enough of the columns. The rows are taken to be independent.
    pub(crate) fn separate_failure(&self, errors: usize) -> FailureProbability {
        let zero = self.zero_in(1.0);
        let row_success = |checks: usize| {
            let exactly = |wrong: usize| {
                let zeros = if wrong == errors { 0.0 } else { (errors - wrong) as f64 * zero };
                log2_binomial(errors, wrong) + wrong as f64 * log2_complement(zero) + zeros
            };
            (0..=errors.min(checks / 2)).map(exactly).fold(f64::NEG_INFINITY, log2_sum)
        };
        let success: f64 =
            self.groups.iter().map(|&(checks, rows)| rows as f64 * row_success(checks)).sum();
        FailureProbability::estimate(log2_complement(success))
    }
}

/// Pascal's triangle in the field: C(n, k) for n up to `most` and k below `width`.
pub(crate) fn binomials<F: Field>(f: &F, most: usize, width: usize) -> Vec<Vec<F::Elem>> {
    let first = (0..width).map(|k| if k == 0 { f.one() } else { f.zero() }).collect();
    let next = |above: &Vec<F::Elem>| {
        Some(
            [f.one()]
                .into_iter()
                .chain(above.windows(2).map(|pair| f.add(pair[0], pair[1])))
                .collect(),
        )
    };
    core::iter::successors(Some(first), next).take(most + 1).collect()
}
