//! The decoding of one word.

use alloc::vec::Vec;

use weftcode_core::{Certainty, Chance, Code, DecodeError, Erasures, ErrorPattern, Report, Word};

use super::joint::{self, Plan};
use super::noise::Counts;
use super::single::Row;
use crate::Crt;
use crate::code::unique_locator;
use crate::int::Int;

/// Columns found in other rows serve as erasures only while this many bits are left to check them.
const HINT_MARGIN_BITS: u64 = 14;

pub(super) struct Attempt<'a> {
    code: &'a Crt,
    received: Word<u64>,
    erasures: &'a Erasures,
    /// The integer of each row, with zeros at its erasures.
    values: Vec<Int>,
}

/// An answer.
pub(super) struct Found {
    pub(super) codeword: Word<u64>,
    pub(super) report: Report,
    /// The columns in which each row was wrong.
    pub(super) bad_by_row: Vec<Vec<usize>>,
    /// Whether the product of its bad moduli is too small for any other codeword to be as near.
    pub(super) is_nearest: bool,
}

impl<'a> Attempt<'a> {
    pub(super) fn start(
        code: &'a Crt,
        word: &Word<u64>,
        erasures: &'a Erasures,
    ) -> Result<Self, DecodeError> {
        let received = code.cleaned(word, erasures)?;
        let values = received.iter_rows().map(|row| code.tree().reconstruct(row)).collect();
        let attempt = Self { code, received, erasures, values };
        let is_short =
            |&row: &usize| attempt.product_without(&attempt.erased(row)) < code.bound(row).value;
        match (0..code.rows()).find(is_short) {
            Some(row) => Err(DecodeError::TooFewResidues { row }),
            None => Ok(attempt),
        }
    }

    fn erased(&self, row: usize) -> Vec<usize> {
        self.erasures.in_row(row).collect()
    }

    pub(super) fn product_without(&self, columns: &[usize]) -> Int {
        if columns.is_empty() {
            return self.code.tree().product().clone();
        }
        self.code.tree().product().div(&self.code.tree().product_at(columns))
    }

    fn row(&self, row: usize, product: Int) -> Row<'a> {
        Row { value: self.values[row].rem(&product), product, bound: &self.code.bound(row).value }
    }

    /// All rows, without any column that has an erasure.
    fn shared_rows(&self) -> Vec<Row<'a>> {
        let product = self.product_without(&self.erasures.touched_columns());
        (0..self.code.rows()).map(|row| self.row(row, product.clone())).collect()
    }

    fn solve_row(&self, index: usize, by_syndrome: bool) -> Option<Int> {
        let erased = self.erased(index);
        let row = self.row(index, self.product_without(&erased));
        match by_syndrome.then(|| row.good_part(row.bound)).flatten() {
            Some(modulus) => row.by_syndrome(modulus),
            None if erased.is_empty() => {
                row.by_centred_euclid(&self.code.bound(index).unique_locator)
            }
            None => row.by_centred_euclid(&unique_locator(&row.product, row.bound)),
        }
    }

    pub(super) fn each_row(&self, by_syndrome: bool) -> Option<Found> {
        let messages = (0..self.code.rows()).map(|row| self.solve_row(row, by_syndrome));
        Some(self.finish(&messages.collect::<Option<Vec<_>>>()?))
    }

    /// Like [`Self::each_row`], but a row that fails alone may still agree outside the bad columns
    /// of the others. It also gives the greatest chance that any one row was corrected by luck.
    pub(super) fn each_row_with_hints(&self, counts: &mut Counts) -> Option<(Found, Chance)> {
        let alone: Vec<_> = (0..self.code.rows()).map(|row| self.solve_row(row, false)).collect();
        let mut hints = Vec::new();
        if alone.contains(&None) {
            for (row, message) in alone.iter().enumerate() {
                if let Some(message) = message {
                    let residues = self.code.tree().residues(message);
                    let columns = 0..residues.len();
                    hints.extend(columns.filter(|&i| residues[i] != self.received[(row, i)]));
                }
            }
        }
        let mut luck = Chance::from_log2(f64::NEG_INFINITY);
        let (mut messages, mut solved_alone) = (Vec::new(), Vec::new());
        for (index, message) in alone.into_iter().enumerate() {
            if let Some(message) = message {
                messages.push(message);
                solved_alone.push(index);
                continue;
            }
            let mut unknown = [&hints[..], &self.erased(index)].concat();
            unknown.sort_unstable();
            unknown.dedup();
            let row = self.row(index, self.product_without(&unknown));
            if row.product < row.bound.shl(HINT_MARGIN_BITS) {
                return None;
            }
            messages.push(row.message_from(&row.product)?);
            luck = luck.max(Chance::from_log2(row.bound.log2() - row.product.log2()));
        }
        let found = self.finish(&messages);
        // No decoder changes a row that is a codeword, so luck plays no part there.
        for row in solved_alone.into_iter().filter(|&row| !found.bad_by_row[row].is_empty()) {
            let bad = &found.bad_by_row[row];
            luck = luck.max(counts.row_chance(self.code, row, &self.erased(row), bad, None));
        }
        Some((found, luck))
    }

    pub(super) fn jointly(&self, powers: usize) -> Option<Found> {
        let rows = self.shared_rows();
        // Without products, a row that is a codeword says nothing of the locator.
        let telling =
            rows.iter().enumerate().filter(|(_, row)| powers > 1 || row.value >= *row.bound);
        let plan =
            Plan::new(&rows[0].product, telling.map(|(index, row)| (index, row.bound)), powers);
        let as_received =
            rows.iter().map(|row| row.message_from(&row.product)).collect::<Option<Vec<_>>>();
        Some(self.finish(&as_received.or_else(|| plan.solve(&rows))?))
    }

    pub(super) fn by_first_vector(&self) -> Option<Found> {
        Some(self.finish(&joint::by_first_vector(&self.shared_rows())?))
    }

    /// The likelier of two answers, or the first in a tie.
    pub(super) fn likelier(&self, first: Found, second: Found) -> Found {
        if first.codeword == second.codeword {
            return first;
        }
        let bits = |column: usize| self.code.parts.bits[column];
        let [of_first, of_second] = [&first, &second].map(|found| {
            ErrorPattern::from_changes(&self.received, &found.codeword, self.erasures, &bits)
                .likelihood()
        });
        let mut winner = if of_second.beats(of_first) { second } else { first };
        winner.report.certainty = winner.report.certainty.min(Certainty::Probable);
        winner
    }

    /// How many of a row's least good residues could go, so that the others would still do.
    fn spare_residues(&self, row: usize, bad: &[usize]) -> usize {
        let parts = &self.code.parts;
        let mut is_good = alloc::vec![true; parts.bits.len()];
        for column in bad.iter().copied().chain(self.erasures.in_row(row)) {
            is_good[column] = false;
        }
        let good = parts.by_size.iter().filter(|&&i| is_good[i]).map(|&i| parts.bits[i]);
        let mut left = good.clone().sum::<f64>() - self.code.bound(row).log2_value + 1e-6;
        let is_spare = |bits: &f64| {
            left -= bits;
            left >= 0.0
        };
        good.take_while(is_spare).count()
    }

    /// Encodes the messages anew. With composite moduli a locator does not tell the positions.
    fn finish(&self, messages: &[Int]) -> Found {
        let code = self.code;
        let codeword =
            Word::from_rows(messages.iter().map(|message| code.tree().residues(message)));
        let codeword = codeword.expect("each message has a residue for each modulus");
        let mut report = Report::from_changes(&self.received, &codeword, self.erasures);
        let mut bad_by_row = Vec::with_capacity(code.rows());
        report.unused_checks = usize::MAX;
        for row in 0..code.rows() {
            let mut bad = report.error_positions.clone();
            bad.retain(|&column| {
                codeword[(row, column)] != self.received[(row, column)]
                    && !self.erasures.contains(row, column)
            });
            report.unused_checks = report.unused_checks.min(self.spare_residues(row, &bad));
            bad_by_row.push(bad);
        }
        let (locator, erased) =
            (code.tree().product_at(&report.error_positions), &report.erasure_positions);
        let is_nearest = match erased.is_empty() {
            true => locator <= code.largest_bound().unique_locator,
            false => {
                locator
                    <= unique_locator(&self.product_without(erased), &code.largest_bound().value)
            }
        };
        report.certainty = match report.unused_checks {
            0 => Certainty::Unverified,
            _ if is_nearest
                && 2 * report.error_positions.len() + erased.len() < code.distance() =>
            {
                Certainty::Unique
            }
            _ => Certainty::Probable,
        };
        Found { codeword, report, bad_by_row, is_nearest }
    }
}
