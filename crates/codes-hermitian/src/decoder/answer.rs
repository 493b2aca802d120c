//! The answers for one word, and how far each can be trusted.

use weftcode_codes_rs as rs;
use weftcode_core::counting::log2_ball;
use weftcode_core::{
    Certainty, Chance, Code, Decoder, Erasures, ErrorPattern, InputError, Report, Word,
};
use weftcode_field::FiniteField;

use super::Bursts;
use crate::{Hermitian, scattered};

/// A checked word.
pub(super) struct Received<'a, F: FiniteField> {
    code: &'a Hermitian<F>,
    erasures: &'a Erasures,
    /// With zeros at the erasures.
    word: Word<F::Elem>,
    /// Its Reed-Solomon rows, which are wrong in the same columns.
    rows: Word<F::Elem>,
}

pub(super) struct Answer<E> {
    pub(super) codeword: Word<E>,
    pub(super) report: Report,
    /// Whether every other codeword is proven to differ from the word in more symbols.
    pub(super) is_nearest: bool,
    /// Like `false_accept`, but without credit for Reed-Solomon rows that had no error.
    pub(super) luck: Chance,
}

impl<E> Answer<E> {
    /// This answer, after another was found too.
    pub(super) fn contested(mut self) -> Self {
        self.report.certainty = self.report.certainty.min(Certainty::Probable);
        self
    }
}

/// The share of all words in which `rows` Reed-Solomon rows with `checks` in all lie within this
/// many columns of a codeword, beside erased columns.
pub(super) fn burst_share<F: FiniteField>(
    code: &Hermitian<F>,
    rows: usize,
    checks: usize,
    errors: usize,
    erasures: usize,
) -> Chance {
    let bits = code.symbol_bits();
    let free_checks = checks as f64 - (rows * erasures) as f64;
    let patterns = log2_ball(code.length() - erasures, rows as f64 * bits, errors);
    Chance::from_log2(patterns - free_checks * bits)
}

/// The bad columns that have no erasure.
fn whole_bad_columns(report: &Report) -> usize {
    let is_whole = |column: &&usize| report.erasure_positions.binary_search(column).is_err();
    report.error_positions.iter().filter(is_whole).count()
}

impl<'a, F: FiniteField> Received<'a, F> {
    pub(super) fn new(
        code: &'a Hermitian<F>,
        word: &Word<F::Elem>,
        erasures: &'a Erasures,
    ) -> Result<Self, InputError> {
        let word = code.cleaned(word, erasures)?;
        let mut rows = word.clone();
        code.curve.interpolate(code.field(), &mut rows);
        Ok(Self { code, erasures, word, rows })
    }

    pub(super) fn as_scattered(&self) -> Option<Answer<F::Elem>> {
        let (codeword, report) =
            scattered::decode(self.code, &self.word, &self.rows, self.erasures)?;
        Some(self.judge(codeword, report, true))
    }

    pub(super) fn as_burst(
        &self,
        bursts: &Bursts<F>,
        scratch: &mut rs::Scratch<F::Elem>,
    ) -> Option<Answer<F::Elem>> {
        let code = self.code;
        let columns = Erasures::from_columns(self.erasures.touched_columns());
        let mut word = self.rows.clone();
        let inner = match bursts {
            Bursts::Rows(decoder) | Bursts::Joint(decoder) => {
                decoder.correct(&mut word, &columns, scratch)
            }
            Bursts::Power(decoder) => decoder.correct(&mut word, &columns, scratch),
        };
        let inner = inner.ok()?;
        let luck = self.luck(&word, inner);
        code.curve.evaluate(code.field(), &mut word);

        let mut report = Report::from_changes(&self.word, &word, self.erasures);
        // The rows know nothing of the symbols that are left in a partly erased column.
        report.certainty = inner.certainty.min(Certainty::Probable);
        report.unused_checks = inner.unused_checks;
        if let Bursts::Rows(_) = bursts {
            report.false_accept = inner.false_accept;
        }
        let half_distance = code.half_distance(self.erasures.count(code.rows()));
        let is_nearest = Some(report.symbol_errors) <= half_distance;
        Some(Answer { luck, ..self.judge(word, report, is_nearest) })
    }

    /// The chance that noise in the rows that were `corrected` would fit as few columns.
    fn luck(&self, corrected: &Word<F::Elem>, inner: &Report) -> Chance {
        let (mut rows, mut checks) = (0, 0);
        for (row, dimension) in self.code.dimensions().enumerate() {
            let is_changed = |&column: &usize| corrected[(row, column)] != self.rows[(row, column)];
            if inner.error_positions.iter().any(is_changed) {
                rows += 1;
                checks += self.code.length() - dimension;
            }
        }
        let (errors, erasures) = (inner.error_positions.len(), inner.erasure_positions.len());
        burst_share(self.code, rows, checks, errors, erasures)
    }

    /// Completes a report.
    fn judge(
        &self,
        codeword: Word<F::Elem>,
        mut report: Report,
        is_nearest: bool,
    ) -> Answer<F::Elem> {
        let (code, q, bits) = (self.code, self.code.rows(), self.code.symbol_bits());
        let erased = self.erasures.count(q);
        let free_checks = code.checks() - erased;
        if is_nearest {
            report.unused_checks = free_checks - report.symbol_errors;
            report.certainty =
                if report.unused_checks == 0 { Certainty::Unverified } else { Certainty::Unique };
        }
        let patterns = log2_ball(q * code.length() - erased, bits, report.symbol_errors);
        let by_symbols = Chance::from_log2(patterns - free_checks as f64 * bits);
        let touched = report.erasure_positions.len();
        let by_columns = burst_share(code, q, code.checks(), whole_bad_columns(&report), touched);
        report.false_accept = report.false_accept.min(by_symbols).min(by_columns);
        Answer { codeword, luck: report.false_accept, report, is_nearest }
    }

    /// The likelier of two answers, or the first in a tie.
    pub(super) fn likelier(
        &self,
        first: Answer<F::Elem>,
        second: Answer<F::Elem>,
    ) -> Answer<F::Elem> {
        if first.codeword == second.codeword {
            return first;
        }
        let bits = self.code.symbol_bits();
        let [of_first, of_second] = [&first, &second].map(|answer| {
            ErrorPattern::from_changes(&self.word, &answer.codeword, self.erasures, &|_| bits)
                .likelihood()
        });
        if of_second.beats(of_first) { second.contested() } else { first.contested() }
    }
}
