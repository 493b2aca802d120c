//! The chance that noise passes for an answer.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;

use weftcode_core::{Chance, Code, Erasures};

use super::attempt::Found;
use crate::Crt;
use crate::code::Bound;
use crate::counting::log2_errors;

/// Covers the rounding in sums of logarithms.
const SLACK_BITS: f64 = 1e-6;

/// The counts of errors for one code beside one set of erased columns. Most words of a stream ask
/// for the same few.
#[derive(Debug, Default)]
pub(super) struct Counts {
    code: Option<Crt>,
    erased: Vec<usize>,
    /// log2 of each other modulus, ascending, and their sum.
    bits: Vec<f64>,
    total_bits: f64,
    /// By the rows, the most bad columns and the limit on the locator.
    known: BTreeMap<(usize, usize, u64), f64>,
}

impl Counts {
    fn select(&mut self, code: &Crt, erased: &[usize]) {
        let is_same_code =
            self.code.as_ref().is_some_and(|own| Arc::ptr_eq(&own.parts, &code.parts));
        if is_same_code && self.erased == erased {
            return;
        }
        let kept = code.parts.by_size.iter().filter(|column| erased.binary_search(column).is_err());
        let bits: Vec<f64> = kept.map(|&column| code.parts.bits[column]).collect();
        *self = Self {
            code: Some(code.clone()),
            erased: erased.to_vec(),
            total_bits: bits.iter().sum(),
            bits,
            known: BTreeMap::new(),
        };
    }

    /// log2 of the share of the errors that have at most as many columns as `bad`, among all. A
    /// decoder accepts no locator past `limit` bits, unless `bad` shows that it has other ways.
    fn log2_share(&mut self, code: &Crt, rows: usize, bad: &[usize], limit: f64) -> f64 {
        let own: f64 = bad.iter().map(|&column| code.parts.bits[column]).sum();
        let limit = if own <= limit + SLACK_BITS { limit + SLACK_BITS } else { f64::INFINITY };
        let count = self.known.entry((rows, bad.len(), limit.to_bits()));
        let count = count.or_insert_with(|| log2_errors(&self.bits, rows, bad.len(), limit));
        *count - rows as f64 * self.total_bits
    }

    /// log2 of the largest locator that a row with this bound corrects alone.
    fn unique_limit(&self, bound: &Bound) -> f64 {
        (self.total_bits - bound.log2_largest_message) / 2.0
    }

    /// The chance that one row of noise is accepted with as many bad columns as `bad`, by a decoder
    /// whose lattice, if any, finds locators of up to `lattice_limit` bits.
    pub(super) fn row_chance(
        &mut self,
        code: &Crt,
        row: usize,
        erased: &[usize],
        bad: &[usize],
        lattice_limit: Option<f64>,
    ) -> Chance {
        self.select(code, erased);
        let limit = self.unique_limit(code.bound(row)).max(lattice_limit.unwrap_or(0.0));
        Chance::from_log2(code.bound(row).log2_value + self.log2_share(code, 1, bad, limit))
    }

    /// The chance that noise is accepted with no more errors than this answer has in any row, and
    /// no more bad columns among those without an erasure.
    pub(super) fn false_accept(
        &mut self,
        code: &Crt,
        erasures: &Erasures,
        found: &Found,
        lattice_limit: Option<f64>,
    ) -> Chance {
        let (mut log2_by_rows, mut log2_codewords) = (0.0, 0.0);
        for (row, bad) in found.bad_by_row.iter().enumerate() {
            let erased: Vec<usize> = erasures.in_row(row).collect();
            log2_by_rows += self.row_chance(code, row, &erased, bad, lattice_limit).log2();
            log2_codewords += code.bound(row).log2_value;
        }
        let by_rows = Chance::from_log2(log2_by_rows);
        if code.rows() == 1 {
            return by_rows;
        }
        let touched = &found.report.erasure_positions;
        let mut bad = found.report.error_positions.clone();
        bad.retain(|column| touched.binary_search(column).is_err());
        self.select(code, touched);
        // Row by row, nothing limits the locator of the whole word.
        let limit =
            self.unique_limit(code.largest_bound()).max(lattice_limit.unwrap_or(f64::INFINITY));
        let log2_share = self.log2_share(code, code.rows(), &bad, limit);
        by_rows.min(Chance::from_log2(log2_codewords + log2_share))
    }
}
