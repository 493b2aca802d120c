use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{
    Certainty, Code, DecodeError, Decoder, FailureProbability, Interleaving, Radius, RankErasures,
    Report, Word,
};
use weftcode_field::FiniteField;

use crate::known::{self, Known};
use crate::{Gabidulin, key_equation, theory};

/// How a [`GabidulinDecoder`] treats the rows of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Method::Joint`], and if that fails, [`Method::Rows`].
    #[default]
    Auto,
    /// Each row alone, up to half its distance. For errors that have nothing in common.
    Rows,
    /// All rows together, for errors of low rank in the code's interleaving. It succeeds only with
    /// the one nearest codeword.
    Joint,
}

/// The decoder of a [`Gabidulin`] code, for errors with row and column erasures. Radii count the
/// rank that the erasures do not explain.
#[derive(Clone, Debug)]
pub struct GabidulinDecoder<F: FiniteField> {
    code: Gabidulin<F>,
    method: Method,
    cap: usize,
}

/// The working memory of a [`GabidulinDecoder`].
#[derive(Debug, Default)]
pub struct Scratch(Report);

/// A checked error.
struct Found<E> {
    error: Vec<E>,
    rank: usize,
    unused_checks: usize,
}

impl<F: FiniteField> Gabidulin<F> {
    /// The default decoder, which combines joint and row-by-row decoding.
    pub fn decoder(&self) -> GabidulinDecoder<F> {
        GabidulinDecoder { code: self.clone(), method: Method::Auto, cap: usize::MAX }
    }
}

impl<F: FiniteField> GabidulinDecoder<F> {
    /// The same decoder with another method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The same decoder, but refusing any answer whose error has a higher rank.
    #[must_use]
    pub fn with_radius_cap(self, rank: usize) -> Self {
        Self { cap: rank, ..self }
    }

    /// The chance of failing on a uniform error of this rank, beside these erasures in each row.
    /// It is a bound for n = m, one dimension and no erasures, and else an estimate.
    pub fn failure_probability_with_rank_erasures(
        &self,
        errors: usize,
        row_erasures: usize,
        column_erasures: usize,
    ) -> Option<FailureProbability> {
        match self.radius_with_erasures(row_erasures.saturating_add(column_erasures)) {
            Some(radius) if errors <= radius.guaranteed() => Some(FailureProbability::NEVER),
            Some(radius) if errors <= radius.probable() => {
                Some(theory::joint_failure(&self.code, errors, [row_erasures, column_erasures]))
            }
            // Row by row, an error decodes if it happens to have a low rank in every row.
            Some(_)
                if self.method != Method::Joint && self.code.rows() > 1 && errors <= self.cap =>
            {
                Some(FailureProbability::estimate(0.0))
            }
            _ => Some(FailureProbability::bound(0.0)),
        }
    }

    fn radius_for(&self, free: &[usize]) -> Radius {
        let joint = Radius::joint(free.iter().copied());
        let probable = if self.method == Method::Rows { 0 } else { joint.probable() };
        Radius::new(joint.guaranteed(), probable).capped(self.cap)
    }

    fn free_checks(&self, known: &[Known<F::Elem>]) -> Result<Vec<usize>, DecodeError> {
        let free = |(row, known): (usize, &Known<F::Elem>)| {
            let (erasures, checks) = (known.count(), self.code.component(row).checks());
            checks.checked_sub(erasures).ok_or(DecodeError::TooManyErasures {
                row,
                erasures,
                checks,
            })
        };
        known.iter().enumerate().map(free).collect()
    }

    /// The rank of an error beside the erasures.
    fn rank(&self, error: &[F::Elem], known: &[Known<F::Elem>]) -> Option<usize> {
        let rows = error.chunks_exact(self.code.length()).zip(known);
        Some(
            self.code.rank(
                &Word::from_rows(rows.map(|(row, known)| known.remove(&self.code, row))).ok()?,
            ),
        )
    }

    /// Solves some rows, from `first` on, together.
    fn solve(
        &self,
        word: &Word<F::Elem>,
        first: usize,
        known: &[Known<F::Elem>],
    ) -> Option<Found<F::Elem>> {
        let rows = || (first..).zip(known).map(|(row, known)| (row, word.row(row), known));
        let interleaving =
            if known.len() == 1 { Interleaving::Horizontal } else { self.code.interleaving() };
        let (rank, error) = key_equation::solve(&self.code, interleaving, rows())?;
        let unused =
            rows().map(|(row, _, known)| self.code.component(row).checks() - known.count() - rank);
        // The series always lead to a codeword, but often to a distant one.
        (self.rank(&error, known)? == rank).then_some(Found {
            error,
            rank,
            unused_checks: unused.min()?,
        })
    }

    fn solve_each_row(
        &self,
        word: &Word<F::Elem>,
        erasures: &RankErasures<F::Elem>,
        shared: &[Known<F::Elem>],
    ) -> Option<Found<F::Elem>> {
        let (mut error, mut unused_checks) = (Vec::new(), usize::MAX);
        for row in 0..self.code.rows() {
            let found =
                self.solve(word, row, &[Known::new(&self.code, erasures, [Some(row); 2])])?;
            error.extend(found.error);
            unused_checks = unused_checks.min(found.unused_checks);
        }
        Some(Found { rank: self.rank(&error, shared)?, error, unused_checks })
    }
}

impl<F: FiniteField> Decoder for GabidulinDecoder<F> {
    type Code = Gabidulin<F>;
    type Erasures = RankErasures<F::Elem>;
    type Scratch = Scratch;

    fn code(&self) -> &Gabidulin<F> {
        &self.code
    }

    /// The radius that is left beside this many row and column erasures together, in each row of
    /// the word; `None` if they are too many.
    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        let free = self.code.dimensions().map(|k| (self.code.length() - k).checked_sub(erasures));
        Some(self.radius_for(&free.collect::<Option<Vec<_>>>()?))
    }

    fn failure_probability_with_erasures(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        self.failure_probability_with_rank_erasures(errors, 0, erasures)
    }

    fn correct<'s>(
        &self,
        word: &mut Word<F::Elem>,
        erasures: &RankErasures<F::Elem>,
        scratch: &'s mut Scratch,
    ) -> Result<&'s Report, DecodeError> {
        let (code, f) = (&self.code, self.code.field());
        let received = code.cleaned(word, erasures.symbols())?;
        known::check(code, erasures)?;
        // On the side that the rows share, an erasure in one row counts for all.
        let for_row = |row| match code.interleaving() {
            Interleaving::Horizontal => Known::new(code, erasures, [None, Some(row)]),
            Interleaving::Vertical => Known::new(code, erasures, [Some(row), None]),
        };
        let known: Vec<_> = (0..code.rows()).map(for_row).collect();
        let (is_joint, is_separate) = (
            self.method != Method::Rows || code.rows() == 1,
            self.method != Method::Joint && code.rows() > 1,
        );
        let found = is_joint.then(|| self.solve(&received, 0, &known)).flatten();
        let found = found
            .or_else(|| is_separate.then(|| self.solve_each_row(&received, erasures, &known))?);
        let free = self.free_checks(&known);
        let Some(Found { error, rank, unused_checks }) =
            found.filter(|found| found.rank <= self.cap)
        else {
            return Err(self.radius_for(&free?).exceeded());
        };

        let mut codeword = received.clone();
        codeword
            .as_mut_slice()
            .iter_mut()
            .zip(error)
            .for_each(|(symbol, error)| *symbol = f.sub(*symbol, error));
        let report = &mut scratch.0;
        *report = Report::from_changes(&received, &codeword, erasures.symbols());
        (report.error_rank, report.unused_checks) = (Some(rank), unused_checks);
        report.certainty = match free.unwrap_or(vec![0]).into_iter().min() {
            _ if unused_checks == 0 => Certainty::Unverified,
            Some(fewest) if 2 * rank <= fewest && fewest > 0 => Certainty::Unique,
            _ => Certainty::Probable,
        };
        *word = codeword;
        Ok(report)
    }
}
