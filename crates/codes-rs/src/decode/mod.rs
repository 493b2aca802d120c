mod attempt;
mod peel;
mod power;
mod summary;
mod weigh;
mod zero_point;

use alloc::vec::Vec;

use weftcode_core::{
    Code, DecodeError, Decoder, Erasures, FailureProbability, Radius, Report, Word,
};
use weftcode_field::Field;
use weftcode_keyeq::Solver;

use crate::{ReedSolomon, theory};
use attempt::{Attempt, Workspace};
pub use power::PowerDecoder;

/// How an [`RsDecoder`] treats the rows of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Recovers whatever [`Method::Joint`] or [`Method::Rows`] would, and more: the columns found
    /// in some rows serve as erasures for the others. Where the two differ it takes the answer with
    /// fewer bad columns, unless that one is millions of times less plausible.
    #[default]
    Auto,
    /// Each row alone, up to half its distance. Best for scattered errors.
    Rows,
    /// All rows with one error locator. Best for bursts. It succeeds only with the one codeword
    /// that differs from the word in the fewest columns.
    Joint,
}

/// The errors-and-erasures decoder of a [`ReedSolomon`] code. Radii count bad columns.
#[derive(Clone, Debug)]
pub struct RsDecoder<F: Field> {
    code: ReedSolomon<F>,
    method: Method,
    solver: Solver,
    cap: usize,
}

/// The working memory of the Reed-Solomon decoders.
#[derive(Debug)]
pub struct Scratch<E> {
    workspace: Workspace<E>,
    lists: peel::Lists,
    scales: weigh::Scales,
    tally: summary::Tally,
    pub(crate) report: Report,
    group: Vec<usize>,
}

impl<E> Default for Scratch<E> {
    fn default() -> Self {
        let (workspace, lists, scales, tally, report, group) = Default::default();
        Self { workspace, lists, scales, tally, report, group }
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
    /// (n - k_max + rank - 1) / 2, by Theorem 4 of Yu and Loeliger. [`Method::Auto`] makes one
    /// exception: words that scattered errors explain millions of times better.
    pub fn radius_for_rank(&self, rank: usize) -> usize {
        let checks = self.code.distance() - 1;
        let rank = if self.method == Method::Rows { 1 } else { rank.min(self.code.rows()) };
        // The rank is at most the number of columns, which is less than the number of checks.
        ((checks + rank.min(checks.saturating_sub(1)).max(1) - 1) / 2).min(self.cap)
    }

    fn radius_for(&self, checks: impl Iterator<Item = usize>) -> Radius {
        let joint = Radius::joint(checks);
        let probable = if self.method == Method::Rows { 0 } else { joint.probable() };
        Radius::new(joint.guaranteed(), probable).capped(self.cap)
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
        (erasures < self.code.distance()).then(|| self.radius_for((0..self.code.rows()).map(left)))
    }

    /// The chance of failing on this many uniform nonzero error columns, beside erased ones.
    ///
    /// For joint decoding with one dimension this is a bound (Theorem 5 of Yu and Loeliger). With
    /// unequal dimensions that theorem is false, and the result is an estimate. It is `None` past
    /// the guaranteed radius if the field does not give its order.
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
            // The default decoder may turn down a right but freakish joint answer, so nothing is proven.
            Method::Auto if errors <= radius.probable() => {
                Some(FailureProbability::estimate(rows.joint_failure(errors).log2()))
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
        let Scratch { workspace, lists, scales, tally, report, group } = scratch;
        let mut attempt = Attempt::start(&self.code, self.solver, word, erasures, workspace)?;
        group.clear();
        group.extend(0..attempt.pending().len());

        let solved = match self.method {
            Method::Rows => group.iter().all(|&row| attempt.solve(&[row], &[])),
            Method::Joint => attempt.solve(group, &[]) && attempt.fits_clean_rows(),
            Method::Auto => {
                (attempt.solve(group, &[]) && scales.settle(&mut attempt, self.cap))
                    || peel::peel(&mut attempt, lists)
            }
        };
        if solved {
            summary::summarize(&attempt, erasures, tally, report);
            if report.error_positions.len() <= self.cap {
                attempt.apply(word);
                return Ok(report);
            }
        }
        let left = |row| self.code.checks(row) - erasures.in_row(row).count();
        let radius = self.radius_for((0..self.code.rows()).map(left));
        Err(radius.exceeded())
    }
}
