mod attempt;
mod auto;
mod batch;
mod ledger;
mod lone_row;
mod peel;
mod power;
mod summary;
mod tally;
mod zero_point;

use alloc::vec::Vec;

use weftcode_core::{
    Code, DecodeError, DecodedBy, Decoder, Erasures, FailureProbability, InputError, Radius,
    Report, Word,
};
use weftcode_field::Field;
use weftcode_keyeq::Solver;

use crate::lanes::Survey;
use crate::{ReedSolomon, theory};
use attempt::{Attempt, Workspace};
use ledger::RowSolver;
pub(crate) use ledger::{CleanRows, Shape};
pub use power::PowerDecoder;

/// How an [`RsDecoder`] treats the rows of a word.
///
/// ```
/// use weftcode_codes_rs::{Decoder, Method, ReedSolomon, Word, field::Binary8};
///
/// let code = ReedSolomon::of_length(Binary8::new(8)?, 255).dimension(251).rows(3).build()?;
/// let sent = Word::new(3, 255, vec![0; 3 * 255])?;
/// let mut word = sent.clone();
/// (word[(0, 10)], word[(0, 20)], word[(1, 30)], word[(2, 40)]) = (1, 2, 3, 4);
///
/// // Another codeword differs from the word in only three columns, but in five symbols.
/// let decode = |method| code.decoder().with_method(method).decode(&word);
/// assert_eq!(decode(Method::Joint)?.report.error_positions.len(), 3);
/// assert_eq!(decode(Method::Auto)?.codeword, sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Decodes jointly and row by row, and uses the columns found in some rows as erasures for the
    /// others. Of two different answers it takes the one with the higher
    /// [`Likelihood`](weftcode_core::Likelihood), and does not call it unique. It refuses a joint
    /// answer that noise in some rows explains millions of times better.
    #[default]
    Auto,
    /// Each row alone, up to half its distance. Best for scattered errors.
    Rows,
    /// All rows with one error locator. Best for bursts. It succeeds only with the one codeword
    /// that differs from the word in the fewest columns.
    Joint,
}

/// The errors-and-erasures decoder of a [`ReedSolomon`] code. Radii count bad columns: those with
/// a wrong symbol that is not erased.
///
/// An answer is [unique](crate::Certainty::Unique) if the distance proves that every other codeword
/// has more bad columns; it then has more wrong symbols too. [`Report::false_accept`] is about
/// answers with no more bad columns than this one, and no more wrong symbols in any row.
///
/// ```
/// use weftcode_codes_rs::{Certainty, Code, Decoder, Erasures, ReedSolomon, field::Binary8};
///
/// let code = ReedSolomon::of_length(Binary8::new(8)?, 12).dimension(5).build()?;
/// let mut word = code.encode(&[b"hello".to_vec()])?;
/// word.row_mut(0)[..4].fill(0);
///
/// // Three of the four are known to be lost, and the decoder finds the other.
/// let decoded = code.decoder().decode_with_erasures(&word, &Erasures::from_columns(0..3))?;
/// assert_eq!(decoded.messages, [b"hello"]);
/// assert_eq!(decoded.report.error_positions, [3]);
/// assert_eq!(decoded.report.certainty, Certainty::Unique);
/// assert!(decoded.report.false_accept.value() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RsDecoder<F: Field> {
    code: ReedSolomon<F>,
    method: Method,
    solver: Solver,
    cap: usize,
}

/// The working memory of the Reed-Solomon decoders, for symbols of type `E`.
///
/// Keep one for a stream of words. Once it has grown to their damage, an [`RsDecoder`] of a short
/// code such as RS(255,223) over GF(256) corrects without allocating. Codes with more than about a
/// hundred checks or 65,536 columns, some words of a code with the point 0, and the power and list
/// decoders do allocate.
///
/// ```
/// use weftcode_codes_rs::{Decoder, Erasures, ReedSolomon, Scratch, field::Binary8};
///
/// let decoder = ReedSolomon::of_length(Binary8::new(8)?, 6).dimension(1).build()?.decoder();
/// let (mut stream, mut scratch) = (*b"aa?aaabbbb!?", Scratch::default());
/// for block in stream.chunks_mut(6) {
///     decoder.correct_slice(block, &Erasures::none(), &mut scratch)?;
/// }
/// assert_eq!(&stream, b"aaaaaabbbbbb");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Scratch<E> {
    workspace: Workspace<E>,
    survey: Survey<E>,
    lone_row: lone_row::Reports,
    verdict: VerdictMemory,
    pub(crate) report: Report,
}

/// What choosing and reporting an answer needs, whatever the field.
#[derive(Debug, Default)]
struct VerdictMemory {
    group: Vec<usize>,
    auto: auto::Memory,
    reporter: summary::Reporter,
}

impl<E> Default for Scratch<E> {
    fn default() -> Self {
        let (workspace, survey, lone_row, verdict, report) = Default::default();
        Self { workspace, survey, lone_row, verdict, report }
    }
}

impl<F: Field> RsDecoder<F> {
    pub(crate) fn new(code: ReedSolomon<F>) -> Self {
        Self { code, method: Method::Auto, solver: Solver::Auto, cap: usize::MAX }
    }

    /// The same decoder with another method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The same decoder with another key-equation solver. The results do not depend on it.
    #[must_use]
    pub fn with_solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// The same decoder, but refusing any answer with more than `columns` bad columns. A lower cap
    /// leaves more checks to catch words that are damaged beyond repair.
    #[must_use]
    pub fn with_radius_cap(self, columns: usize) -> Self {
        Self { cap: columns, ..self }
    }

    /// Every error whose matrix has this rank is corrected up to the returned number of columns:
    /// (n - k_max + rank - 1) / 2 for length n and greatest dimension k_max, by Theorem 4 of Yu and
    /// Loeliger. Only [`Method::Joint`] guarantees it: past half the distance, [`Method::Auto`]
    /// prefers a likelier explanation of the word.
    pub fn radius_for_rank(&self, rank: usize) -> usize {
        let checks = self.code.distance() - 1;
        let rank = if self.method == Method::Rows { 1 } else { rank.min(self.code.rows()) };
        // The rank is at most the number of columns, which is less than the number of checks.
        ((checks + rank.min(checks.saturating_sub(1)).max(1) - 1) / 2).min(self.cap)
    }

    fn radius_for(&self, checks: &mut dyn Iterator<Item = usize>) -> Radius {
        let joint = Radius::joint(checks);
        let probable = if self.method == Method::Rows { 0 } else { joint.probable() };
        Radius::new(joint.guaranteed(), probable).capped(self.cap)
    }

    /// Returns whether every pending row was solved.
    fn solve(
        &self,
        attempt: &mut Attempt<'_, F>,
        group: &mut Vec<usize>,
        auto: &mut auto::Memory,
    ) -> bool {
        group.clear();
        group.extend(0..attempt.ledger().pending.len());
        match self.method {
            Method::Rows => group.iter().all(|&row| attempt.solve(&[row])),
            Method::Joint => attempt.solve(group) && attempt.fits_clean_rows(),
            Method::Auto if group.len() == 1 => attempt.solve(group),
            Method::Auto => {
                let is_joint = attempt.solve(group);
                auto::choose(attempt, is_joint, auto)
            }
        }
    }

    /// Solves, reports and corrects the word of an attempt.
    #[inline]
    fn finish<'s>(
        &self,
        mut attempt: Attempt<'_, F>,
        word: &mut [F::Elem],
        erasures: &Erasures,
        VerdictMemory { group, auto, reporter }: &mut VerdictMemory,
        report: &'s mut Report,
    ) -> Result<&'s Report, DecodeError> {
        if attempt.ledger().pending.is_empty() || self.solve(&mut attempt, group, auto) {
            reporter.summarize(attempt.ledger(), erasures, report);
            if report.error_positions.len() <= self.cap {
                attempt.apply(word);
                return Ok(report);
            }
        }
        Err(self.radius_beside(erasures).exceeded())
    }

    /// The radius that each row's own erasures leave. They must not outnumber its checks.
    fn radius_beside(&self, erasures: &Erasures) -> Radius {
        let left = |row| self.code.checks(row) - erasures.in_row(row).count();
        self.radius_for(&mut (0..self.code.rows()).map(left))
    }
}

impl<F: Field> Decoder for RsDecoder<F> {
    type Code = ReedSolomon<F>;
    type Erasures = Erasures;
    type Scratch = Scratch<F::Elem>;

    fn code(&self) -> &ReedSolomon<F> {
        &self.code
    }

    /// The radius that is left beside this many erased columns; `None` if they are too many.
    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        let left = |row| self.code.checks(row).saturating_sub(erasures);
        (erasures < self.code.distance())
            .then(|| self.radius_for(&mut (0..self.code.rows()).map(left)))
    }

    /// The chance of failing on this many uniform nonzero error columns, beside erased ones.
    ///
    /// For joint decoding with one dimension this is a bound (Theorem 5 of Yu and Loeliger). With
    /// unequal dimensions that theorem is false, and the result is an estimate, as it is for the
    /// other methods. It is `None` past the guaranteed radius if the field does not give its order.
    fn failure_probability_with_erasures(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        let certain = Some(FailureProbability::bound(0.0));
        let Some(radius) = self.radius_with_erasures(erasures).filter(|_| errors <= self.cap)
        else {
            return certain;
        };
        if errors <= radius.guaranteed() {
            return Some(FailureProbability::NEVER);
        }
        let rows = theory::Rows::new(&self.code, erasures)?;
        match self.method {
            // The default decoder may prefer a rival to the right answer, so nothing is proven.
            Method::Auto if errors <= radius.probable() => {
                Some(FailureProbability::estimate(rows.auto_failure(errors)))
            }
            Method::Joint if errors <= radius.probable() => Some(rows.joint_failure(errors)),
            Method::Joint => certain,
            _ => Some(rows.separate_failure(errors)),
        }
    }

    fn correct<'s>(
        &self,
        word: &mut Word<F::Elem>,
        erasures: &Erasures,
        scratch: &'s mut Scratch<F::Elem>,
    ) -> Result<&'s Report, DecodeError> {
        word.check_shape(self.code().rows(), self.code().length())?;
        self.correct_slice(word.as_mut_slice(), erasures, scratch)
    }

    fn correct_slice<'s>(
        &self,
        word: &mut [F::Elem],
        erasures: &Erasures,
        scratch: &'s mut Scratch<F::Elem>,
    ) -> Result<&'s Report, DecodeError> {
        let Scratch { workspace, verdict, report, .. } = scratch;
        let attempt = Attempt::start(&self.code, self.solver, word, erasures, workspace)?;
        self.finish(attempt, word, erasures, verdict, report)
    }

    /// Over a binary field of up to 16 bits, it decodes 64 words at a time, one in each vector lane,
    /// with the results of single words. That takes a batch of some dozen words without erasures, and
    /// a code with one dimension, at most 255 checks and at most 16,384 columns.
    fn correct_batch(
        &self,
        symbols: &mut [F::Elem],
        erasures: &Erasures,
        scratch: &mut Scratch<F::Elem>,
        on_word: &mut dyn FnMut(usize, Result<&Report, DecodeError>),
    ) -> Result<(), InputError> {
        self.code.count_words(symbols.len())?;
        self.correct_words(symbols, erasures, scratch, on_word);
        Ok(())
    }

    fn decode_batch(
        &self,
        received: &[Word<F::Elem>],
        erasures: &Erasures,
    ) -> Vec<Result<DecodedBy<Self>, DecodeError>> {
        self.decode_words(received, erasures)
    }
}
