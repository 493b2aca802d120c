//! The default decoder's choice between the joint answer and the one found row by row.
//!
//! A row is *heavy* in an answer if it has more errors there than it could correct alone. The two
//! answers agree in the other rows. Only answers within the subfield get this far, and they are
//! weighed by the subfield's alphabet and its n - k checks.

use alloc::vec::Vec;

use weftcode_core::Chance;
use weftcode_core::counting::log2_binomial;

use super::attempt::{Attempt, Fix};
use super::peel::Peeler;
use super::tally::Tally;

/// A joint answer without a rival is refused if noise in its heavy rows explains the word by this
/// many bits better. Refusing recovers nothing, so it takes strong evidence.
const REFUSAL_BITS: f64 = 24.0;

#[derive(Debug, Default)]
pub(super) struct Memory {
    peeler: Peeler,
    all: Tally,
    light: Tally,
    joint: Vec<Option<Fix>>,
    /// For each column that is wrong in heavy rows alone, the number of those; ascending.
    heavy_counts: Vec<usize>,
}

/// Leaves the likelier answer in place, and returns whether there is one.
pub(super) fn choose(attempt: &mut Attempt<'_>, memory: &mut Memory) -> bool {
    let rows = attempt.shape.rows;
    if !attempt.solve_all() {
        return rows > 1 && memory.peeler.peel(attempt);
    }
    if !(0..rows).any(|row| attempt.is_heavy(row)) {
        return true;
    }
    memory.all.count(attempt);
    memory.light.count_if(attempt, &|row| !attempt.is_heavy(row));
    if memory.chance_of_luck(attempt).is_negligible() {
        return true;
    }

    let joint_likelihood = memory.all.likelihood(attempt, rows);
    let is_refused = memory.noise_explains_better(attempt);
    memory.joint.clear();
    memory.joint.extend(attempt.fixes().iter_mut().map(Option::take));
    if !memory.peeler.peel(attempt) {
        attempt.fixes().swap_with_slice(&mut memory.joint);
        return !is_refused;
    }
    if !memory.all.count(attempt).likelihood(attempt, rows).beats(joint_likelihood) {
        attempt.fixes().swap_with_slice(&mut memory.joint);
    }
    true
}

impl Memory {
    /// The chance that some of the heavy rows fit the joint locator by luck. Any h of them are free
    /// to choose the columns in which no light row and at most h heavy ones are wrong, and must
    /// then meet their unused checks.
    fn chance_of_luck(&mut self, attempt: &Attempt<'_>) -> Chance {
        let light = self.light.columns();
        let is_free = |column: &usize| light.binary_search_by_key(column, |entry| entry.0).is_err();
        let free = self.all.columns().iter().filter(|(column, _)| is_free(column));
        self.heavy_counts.clear();
        self.heavy_counts.extend(free.map(|&(_, wrong)| wrong));
        self.heavy_counts.sort_unstable();

        let heavy = (0..attempt.shape.rows).filter(|&row| attempt.is_heavy(row));
        let unused = heavy.map(|row| attempt.unused_checks(row)).min().expect("a row is heavy");
        let bits_per_row = unused as f64 * attempt.shape.log2_order;
        let mut worst = -bits_per_row;
        for (index, &rows) in self.heavy_counts.iter().enumerate() {
            let choices = log2_binomial(attempt.shape.length, index + 1);
            worst = worst.max(choices - rows as f64 * bits_per_row);
        }
        Chance::from_log2(worst)
    }

    /// Whether the word is far likelier to have noise in its heavy rows than the joint answer's
    /// errors. Clean rows are left out, so that a burst in a few rows of many is not held against it.
    fn noise_explains_better(&self, attempt: &Attempt<'_>) -> bool {
        let rows = || 0..attempt.shape.rows;
        let damaged =
            rows().filter(|&row| attempt.erased(row) + attempt.errors(row).len() > 0).count();
        let heavy = || rows().filter(|&row| attempt.is_heavy(row));
        let noise_bits: f64 = heavy().map(|row| attempt.check_bits(row)).sum();
        let light_bits = self.light.likelihood(attempt, damaged).bits();
        let answer_bits = self.all.likelihood(attempt, damaged).bits();
        heavy().count() < damaged && light_bits + noise_bits + REFUSAL_BITS < answer_bits
    }
}
