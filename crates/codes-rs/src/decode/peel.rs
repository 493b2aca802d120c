//! Decoding that starts row by row: it solves the rows that can be solved alone, and uses their
//! error columns as erasures for the rest.

use alloc::vec::Vec;

use super::ledger::RowSolver;
use super::tally::Tally;
use crate::theory;

/// Hints cost checks. They are used only while a word of noise would pass with a chance below
/// 2 to this power, or below the chance that it passes ordinary decoding.
const LOG2_HINT_RISK: f64 = -14.0;

#[derive(Debug, Default)]
pub(super) struct Lists {
    unsolved: Vec<usize>,
    alone: Vec<usize>,
    hints: Vec<usize>,
    /// The columns that explained the last group of rows.
    shared: Vec<usize>,
}

/// Returns whether every row was solved. None must be at the start.
pub(super) fn peel(solver: &mut dyn RowSolver, lists: &mut Lists, tally: &mut Tally) -> bool {
    let Lists { unsolved, alone, .. } = lists;
    alone.clear();
    unsolved.clear();
    for row in 0..solver.ledger().pending.len() {
        if solver.solve(&[row]) { alone.push(row) } else { unsolved.push(row) }
    }
    if unsolved.is_empty() || alone.is_empty() {
        return unsolved.is_empty();
    }
    if !(solve_rest(solver, lists, false) || solve_with_hints(solver, lists, tally)) {
        return false;
    }
    tally.count(solver.ledger());
    lists.alone.iter().for_each(|&row| reconsider(solver, row, &lists.shared, tally));
    true
}

/// A row may have decoded alone to the wrong codeword. If the columns of the other rows explain
/// it too, the likelier answer stays. `tally` holds the errors of all rows, before and after.
fn reconsider(solver: &mut dyn RowSolver, row: usize, shared: &[usize], tally: &mut Tally) {
    let ledger = solver.ledger();
    if shared.len() >= ledger.pending[row].free_checks()
        || ledger.errors(row).iter().all(|column| shared.binary_search(column).is_ok())
    {
        return;
    }
    let alone = ledger.pending[row].solved().clone();
    if !solver.solve_if(&[row], shared, &|errors| errors == 0) {
        return;
    }
    let ledger = solver.ledger();
    let errors_alone = &ledger.positions[alone.errors.clone()];
    let likelihood_alone = tally.likelihood(ledger);
    tally.remove(errors_alone);
    tally.add(ledger.errors(row));
    if !tally.likelihood(ledger).beats(likelihood_alone) {
        tally.remove(ledger.errors(row));
        tally.add(errors_alone);
        solver.set_fix(row, Some(alone));
    }
}

/// Tries the columns that several rows agree on, then all that were found, until none is new.
fn solve_with_hints(solver: &mut dyn RowSolver, lists: &mut Lists, tally: &mut Tally) -> bool {
    let mut tried = [0; 2];
    loop {
        tally.count(solver.ledger());
        let before = lists.unsolved.len();
        for (least_rows, tried) in [2, 1].into_iter().zip(&mut tried) {
            lists.hints.clear();
            lists.hints.extend(tally.columns_with(least_rows));
            let is_new = core::mem::replace(tried, lists.hints.len()) < lists.hints.len();
            if is_new && solve_rest(solver, lists, true) {
                return true;
            }
        }
        if lists.unsolved.len() == before {
            return false;
        }
    }
}

/// Solves the unsolved rows jointly. With hints, it then tries each alone.
fn solve_rest(solver: &mut dyn RowSolver, lists: &mut Lists, hinted: bool) -> bool {
    let Lists { unsolved, hints, shared, .. } = lists;
    let hints = if hinted { &hints[..] } else { &[] };
    if unsolved.len() > 1 && solve_group(solver, unsolved, hints, shared) {
        return true;
    }
    if hinted {
        unsolved.retain(|&row| !solve_group(solver, &[row], hints, shared));
    }
    unsolved.is_empty()
}

/// Solves a group unless its hints leave too few checks, and puts its support into `shared`.
fn solve_group(
    solver: &mut dyn RowSolver,
    group: &[usize],
    hints: &[usize],
    shared: &mut Vec<usize>,
) -> bool {
    let ledger = solver.ledger();
    let (mut checks, mut length) = (usize::MAX, 0);
    for pending in group.iter().map(|&row| &ledger.pending[row]) {
        checks = checks.min(pending.free_checks());
        length = length.max(ledger.shape.length - pending.erased.len());
    }
    let log2_order = ledger.shape.log2_order;
    let risk =
        |hints, errors| theory::log2_chance_of_fit(log2_order, length, checks, hints, errors);
    let is_safe = |errors: usize| {
        hints.len() + errors < checks
            && risk(hints.len(), errors) <= risk(0, checks / 2).max(LOG2_HINT_RISK)
    };
    let is_solved = solver.solve_if(group, hints, &|errors| hints.is_empty() || is_safe(errors));
    if is_solved {
        shared.clear();
        shared.extend_from_slice(solver.ledger().support(group[0]));
    }
    is_solved
}
