//! The decoding of one word.

use alloc::vec::Vec;

use weftcode_core::{Certainty, Code, DecodeError, Erasures, Report, Word};

use super::joint::{self, Plan};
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

/// A codeword, with the product of its bad moduli.
pub(super) struct Found {
    pub(super) codeword: Word<u64>,
    pub(super) report: Report,
    pub(super) locator: Int,
    /// Whether that locator is too small for any other codeword to be as near.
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
        (0..code.rows())
            .find(is_short)
            .map_or(Ok(()), |row| Err(DecodeError::TooFewResidues { row }))?;
        Ok(attempt)
    }

    fn erased(&self, row: usize) -> Vec<usize> {
        self.erasures.in_row(row).collect()
    }

    fn product_without(&self, columns: &[usize]) -> Int {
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
        self.finish(
            &(0..self.code.rows())
                .map(|row| self.solve_row(row, by_syndrome))
                .collect::<Option<Vec<_>>>()?,
        )
    }

    /// The same, but a row that fails alone may still agree outside the others' bad columns.
    pub(super) fn each_row_with_hints(&self) -> Option<Found> {
        let alone: Vec<_> = (0..self.code.rows()).map(|row| self.solve_row(row, false)).collect();
        let mut hints = Vec::new();
        if alone.contains(&None) {
            for (row, message) in
                alone.iter().enumerate().filter_map(|(row, message)| Some((row, message.as_ref()?)))
            {
                let residues = self.code.tree().residues(message);
                hints.extend(
                    (0..residues.len())
                        .filter(|&column| residues[column] != self.received[(row, column)]),
                );
            }
        }
        let with_hints = |index: usize| {
            let mut unknown = [&hints[..], &self.erased(index)].concat();
            unknown.sort_unstable();
            unknown.dedup();
            let row = self.row(index, self.product_without(&unknown));
            row.message_from(&row.product)
                .filter(|_| row.product >= row.bound.shl(HINT_MARGIN_BITS))
        };
        let messages =
            alone.into_iter().enumerate().map(|(row, message)| message.or_else(|| with_hints(row)));
        self.finish(&messages.collect::<Option<Vec<_>>>()?)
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
        self.finish(&as_received.or_else(|| plan.solve(&rows))?)
    }

    pub(super) fn by_first_vector(&self) -> Option<Found> {
        self.finish(&joint::by_first_vector(&self.shared_rows())?)
    }

    /// Encodes the messages anew. With composite moduli a locator does not tell the positions.
    fn finish(&self, messages: &[Int]) -> Option<Found> {
        let (code, moduli) = (self.code, self.code.moduli());
        let codeword =
            Word::from_rows(messages.iter().map(|message| code.tree().residues(message))).ok()?;
        let mut report = Report::from_changes(&self.received, &codeword, self.erasures);
        let spare = |row: usize| {
            let is_good = |&column: &usize| {
                codeword[(row, column)] == self.received[(row, column)]
                    && !self.erasures.contains(row, column)
            };
            let mut logs: Vec<f64> = (0..moduli.len())
                .filter(is_good)
                .map(|column| libm::log2(moduli[column] as f64))
                .collect();
            logs.sort_unstable_by(f64::total_cmp);
            // So many of the least good residues could go, and the others would still do.
            let mut left = logs.iter().sum::<f64>() - code.bound(row).value.log2() + 1e-6;
            logs.iter().take_while(|&log| (left -= log, left >= 0.0).1).count()
        };
        report.unused_checks = (0..code.rows()).map(spare).min()?;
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
        Some(Found { codeword, report, locator, is_nearest })
    }
}
