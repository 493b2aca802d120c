//! What the default decoder does when one locator does not fit all rows: it solves the rows that
//! can be solved alone, and uses their error columns as erasures for the rest.

use alloc::vec::Vec;

use weftcode_core::Code;
use weftcode_field::Field;

use super::attempt::Attempt;
use crate::theory;

/// Hints cost checks. They are used only while a word of noise would pass with a chance below
/// 2 to this power, or below the chance that it passes ordinary decoding.
const LOG2_HINT_RISK: f64 = -14.0;

#[derive(Debug, Default)]
pub(super) struct Lists {
    unsolved: Vec<usize>,
    alone: Vec<usize>,
    /// For each column, how many solved rows were wrong there.
    votes: Vec<usize>,
    hints: Vec<usize>,
    /// The columns that explained the last group of rows.
    shared: Vec<usize>,
}

/// Returns whether every row was solved.
pub(super) fn peel<F: Field>(attempt: &mut Attempt<'_, F>, lists: &mut Lists) -> bool {
    let count = attempt.pending().len();
    if count == 1 {
        return false;
    }
    let Lists { unsolved, alone, .. } = lists;
    alone.clear();
    unsolved.clear();
    for row in 0..count {
        if attempt.solve(&[row], &[]) { alone.push(row) } else { unsolved.push(row) }
    }
    if unsolved.is_empty() || alone.is_empty() {
        return unsolved.is_empty();
    }
    if !(solve_rest(attempt, lists, false) || solve_with_hints(attempt, lists)) {
        return false;
    }
    lists.alone.iter().for_each(|&row| reconsider(attempt, row, &lists.shared));
    true
}

/// A row may have decoded alone to the wrong codeword. If the columns of the other rows explain
/// it too, that answer has fewer bad columns, and wins unless it is much the likelier accident.
fn reconsider<F: Field>(attempt: &mut Attempt<'_, F>, row: usize, shared: &[usize]) {
    const MARGIN_BITS: f64 = 4.0;
    let checks = attempt.pending()[row].free_checks();
    if shared.len() >= checks
        || attempt.errors(row).all(|column| shared.binary_search(&column).is_ok())
    {
        return;
    }
    let log2_order = theory::log2_order_or_least(attempt.code);
    let chance = |hints, errors| {
        theory::log2_chance_of_fit(log2_order, attempt.code.length(), checks, hints, errors)
    };
    if chance(shared.len(), 0) <= chance(0, attempt.errors(row).count()) + MARGIN_BITS {
        attempt.solve_if(&[row], shared, &|errors| errors == 0);
    }
}

/// Tries the columns that several rows agree on, then all that were found, until none is new.
fn solve_with_hints<F: Field>(attempt: &mut Attempt<'_, F>, lists: &mut Lists) -> bool {
    let mut tried = [0; 2];
    loop {
        lists.votes.clear();
        lists.votes.resize(attempt.code.length(), 0);
        for row in 0..attempt.pending().len() {
            attempt.errors(row).for_each(|column| lists.votes[column] += 1);
        }
        let before = lists.unsolved.len();
        for (least_votes, tried) in [2, 1].into_iter().zip(&mut tried) {
            lists.hints.clear();
            lists.hints.extend(
                (0..lists.votes.len()).filter(|&column| lists.votes[column] >= least_votes),
            );
            let is_new = core::mem::replace(tried, lists.hints.len()) < lists.hints.len();
            if is_new && solve_rest(attempt, lists, true) {
                return true;
            }
        }
        if lists.unsolved.len() == before {
            return false;
        }
    }
}

/// Solves the unsolved rows jointly. With hints, it then tries each alone.
fn solve_rest<F: Field>(attempt: &mut Attempt<'_, F>, lists: &mut Lists, hinted: bool) -> bool {
    let Lists { unsolved, hints, shared, .. } = lists;
    let hints = if hinted { &hints[..] } else { &[] };
    let mut solve = |attempt: &mut Attempt<'_, F>, group: &[usize]| {
        let rows = || group.iter().map(|&row| &attempt.pending()[row]);
        let checks = rows().map(|row| row.free_checks()).min().unwrap_or(0);
        let length =
            attempt.code.length() - rows().map(|row| row.erasure_count()).min().unwrap_or(0);
        let log2_order = theory::log2_order_or_least(attempt.code);
        let safe = |errors: usize| {
            let risk = |hints, errors| {
                theory::log2_chance_of_fit(log2_order, length, checks, hints, errors)
            };
            hints.len() + errors < checks
                && risk(hints.len(), errors) <= risk(0, checks / 2).max(LOG2_HINT_RISK)
        };
        let solved = attempt.solve_if(group, hints, &|errors| !hinted || safe(errors));
        if solved {
            shared.clear();
            shared.extend_from_slice(attempt.support(group[0]));
        }
        solved
    };
    if unsolved.len() > 1 && solve(attempt, unsolved) {
        return true;
    }
    if hinted {
        unsolved.retain(|&row| !solve(attempt, &[row]));
    }
    unsolved.is_empty()
}
