//! The default decoder's choice between the joint answer and the one found row by row.
//!
//! A row is *heavy* in an answer if it has more errors there than it could correct alone. Only
//! heavy rows can differ between the two answers, and they may fit the joint locator by luck:
//! lightly hit rows fix some of its roots, so that a heavy row has to supply only the last few. At
//! depth 16 of RS(255,239), fourteen rows with one error each make most fifteenth rows "decode".

use alloc::vec::Vec;
use core::f64::consts::E;

use libm::log2;
use weftcode_core::Chance;

use super::ledger::{Fix, Ledger, RowSolver};
use super::peel;
use super::tally::Tally;

/// A joint answer without a rival is refused if noise in its heavy rows explains the word by this
/// many bits better. Refusing recovers nothing, so it takes strong evidence.
const REFUSAL_BITS: f64 = 24.0;

#[derive(Debug, Default)]
pub(super) struct Memory {
    peel: peel::Lists,
    tally: Tally,
    joint: Vec<Option<Fix>>,
    heavy: Vec<usize>,
    /// For each column, the number of heavy rows that are wrong there. All zero between words.
    heavy_by_column: Vec<u32>,
    /// For each number of heavy rows, the located columns in which that many are wrong.
    columns_by_heavy: Vec<usize>,
}

/// Leaves the likelier answer in place, and returns whether there is one. `is_joint` says whether
/// the pending rows, two or more, come with the joint answer.
pub(super) fn choose(solver: &mut dyn RowSolver, is_joint: bool, memory: &mut Memory) -> bool {
    if !is_joint {
        return peel::peel(solver, &mut memory.peel, &mut memory.tally);
    }
    let ledger = solver.ledger();
    let rows = ledger.pending.len();
    memory.heavy.clear();
    memory.heavy.extend((0..rows).filter(|&row| ledger.pending[row].is_heavy()));
    if memory.heavy.is_empty() || chance_of_luck(ledger, memory).is_negligible() {
        return true;
    }

    let Memory { peel: lists, tally, joint, heavy, .. } = memory;
    tally.count(ledger);
    let joint_likelihood = tally.likelihood(ledger);
    let is_refused = heavy.len() < rows && noise_explains_better(ledger, heavy, tally);
    joint.clear();
    joint.extend(ledger.pending.iter().map(|pending| pending.fix.clone()));

    // A rival starts from a heavy row that decodes alone.
    if is_refused || heavy.iter().any(|&row| solver.solve(&[row])) {
        (0..rows).for_each(|row| solver.set_fix(row, None));
        if peel::peel(solver, lists, tally) {
            tally.count(solver.ledger());
            if tally.likelihood(solver.ledger()).beats(joint_likelihood) {
                return true;
            }
        } else if is_refused {
            return false;
        }
        joint.drain(..).enumerate().for_each(|(row, fix)| solver.set_fix(row, fix));
    }
    true
}

/// The chance that some of the heavy rows fit the joint locator by luck.
///
/// Any h of them are free to choose the columns in which at most h heavy rows are wrong, and must
/// then meet their unused checks. With all rows heavy and h their number, this is about the
/// answer's `false_accept`. That figure alone would count the checks of clean and light rows,
/// which a wrong answer shares with the right one.
fn chance_of_luck(ledger: &Ledger, memory: &mut Memory) -> Chance {
    let Memory { heavy, heavy_by_column, columns_by_heavy, .. } = memory;
    let length = ledger.shape.length;
    heavy_by_column.resize(length, 0);
    let mut unused = usize::MAX;
    for &row in heavy.iter() {
        unused = unused.min(ledger.pending[row].unused_checks());
        ledger.errors(row).iter().for_each(|&column| heavy_by_column[column] += 1);
    }
    columns_by_heavy.clear();
    columns_by_heavy.resize(heavy.len() + 1, 0);
    // Every row's support holds all the located columns.
    for &column in ledger.support(heavy[0]) {
        columns_by_heavy[core::mem::take(&mut heavy_by_column[column]) as usize] += 1;
    }

    let (mut free_columns, mut worst) = (0, f64::NEG_INFINITY);
    for (rows, &columns) in columns_by_heavy.iter().enumerate().skip(1) {
        if columns > 0 {
            free_columns += columns;
            // C(n, t) is at most (e n / t)^t, which is much quicker to compute.
            let choices = free_columns as f64 * log2(E * length as f64 / free_columns as f64);
            worst = worst.max(choices - rows as f64 * unused as f64 * ledger.shape.log2_order);
        }
    }
    Chance::from_log2(worst)
}

/// Whether the word is far likelier to have noise in its heavy rows than the errors in `tally`.
/// Clean rows are left out, so that a burst in a few rows of a deep word is not held against it.
fn noise_explains_better(ledger: &Ledger, heavy: &[usize], tally: &mut Tally) -> bool {
    let answer_bits = tally.likelihood_in_pending_rows(ledger).bits();
    heavy.iter().for_each(|&row| tally.remove(ledger.errors(row)));
    let light_bits = tally.likelihood_in_pending_rows(ledger).bits();
    let checks: usize = heavy.iter().map(|&row| ledger.pending[row].free_checks()).sum();
    light_bits + checks as f64 * ledger.shape.log2_order + REFUSAL_BITS < answer_bits
}
