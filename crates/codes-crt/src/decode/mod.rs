mod attempt;
mod joint;
mod noise;
mod radius;
mod sieve;
mod single;

use num_bigint::BigUint;
use weftcode_core::{
    Code, DecodeError, Decoder, Erasures, FailureProbability, Radius, Report, Word,
};

use crate::Crt;
use crate::int::Int;
use attempt::{Attempt, Found};
use joint::Plan;
use noise::Counts;

/// How a [`CrtDecoder`] works. N is the product of the moduli that are not erased, K the bound on
/// a message, and the *locator* Lambda the product of the bad moduli.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Method::Joint`] and [`Method::Rows`], with the columns found in some rows as erasures for
    /// the others. Where they differ it takes the likelier answer, and does not call it unique.
    /// It builds no lattice if luck explains the correction of each row with a negligible chance.
    #[default]
    Auto,
    /// Each row alone, by Goldreich, Ron and Sudan's decoder: every locator with
    /// Lambda^2 (K - 1) < N.
    Rows,
    /// Each row alone, from its syndrome: every locator with 2 Lambda^2 K <= N. Where K does not
    /// divide N, as after an erasure among the least moduli, it is [`Method::Rows`].
    Syndrome,
    /// All rows with one locator, by lattice reduction and a search of short vectors.
    Joint,
    /// [`Method::Joint`] with powers and products of the rows, for low rates; one row gains if K^3 < N.
    Power,
    /// Lattice reduction as published: only the first reduced vector is tried. For comparison.
    FirstVector,
}

/// The errors-and-erasures decoder of a [`Crt`] code.
///
/// Its radius in columns holds for those with the largest moduli. The true limit is on the
/// locator, so an answer may have more bad columns. In a lattice, a column with any erased residue
/// counts as erased.
///
/// *Unique* means that each other codeword differs from the word, outside the erasures, in more
/// columns and with a larger locator. [`Report::false_accept`] counts the errors within the
/// decoder's reach that have no more bad columns than the answer, in the whole word and in each
/// row. That count is an estimate, typically within a fifth.
///
/// ```
/// use weftcode_codes_crt::{BigUint, Crt, Decoder, Method, Word};
///
/// let code = Crt::on_moduli(vec![3, 5, 7, 11, 13]).dimension(2).build()?;
/// let word = Word::from_rows([[1, 4, 0, 3, 1]])?; // 14, but wrong modulo 3
/// let decoded = code.decoder().with_method(Method::Rows).decode(&word)?;
/// assert_eq!(decoded.messages, [BigUint::from(14u8)]);
/// assert!(decoded.report.false_accept.value() > 0.03); // so short a code proves little
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CrtDecoder {
    code: Crt,
    method: Method,
    powers: usize,
    cap: usize,
}

/// The working memory of a [`CrtDecoder`], for [`Decoder::correct`].
#[derive(Debug, Default)]
pub struct Scratch {
    report: Report,
    counts: Counts,
}

impl Crt {
    /// The default decoder, which combines joint and row-by-row decoding.
    pub fn decoder(&self) -> CrtDecoder {
        CrtDecoder { code: self.clone(), method: Method::Auto, powers: usize::MAX, cap: usize::MAX }
    }
}

impl CrtDecoder {
    /// Chooses the method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Lets [`Method::Power`] multiply at most this many rows. By default it
    /// takes all products that help.
    #[must_use]
    pub fn with_most_powers(self, powers: usize) -> Self {
        Self { powers, ..self }
    }

    /// Refuses any answer with more than `columns` bad columns. A lower cap leaves more checks to
    /// catch hopeless words.
    #[must_use]
    pub fn with_radius_cap(self, columns: usize) -> Self {
        Self { cap: columns, ..self }
    }

    /// The most rows in any product that the decoder uses: 1 but for [`Method::Power`].
    pub fn powers(&self) -> usize {
        self.plan(self.code.tree().product()).map_or(1, |plan| plan.powers())
    }

    /// The radii in the weighted metric: the locators up to which it always succeeds, and usually.
    /// The search goes a few bits beyond the second.
    pub fn locator_radii(&self) -> [BigUint; 2] {
        [Self::guaranteed, Self::probable]
            .map(|radius| radius(self, self.code.tree().product()).to_unsigned())
    }

    fn most_powers(&self) -> usize {
        if self.method == Method::Power { self.powers } else { 1 }
    }

    /// The lattice of a word whose rows are all wrong, if the method has one.
    fn plan(&self, product: &Int) -> Option<Plan> {
        let bounds = (0..self.code.rows()).map(|row| (row, &self.code.bound(row).value));
        let plan = Plan::new(product, bounds, self.most_powers());
        let is_separate = matches!(self.method, Method::Rows | Method::Syndrome);
        (!is_separate && self.code.rows() * plan.powers() > 1).then_some(plan)
    }

    fn find(&self, attempt: &Attempt<'_>, counts: &mut Counts) -> Option<Found> {
        match self.method {
            Method::FirstVector => attempt.by_first_vector(),
            Method::Rows | Method::Syndrome => attempt.each_row(self.method == Method::Syndrome),
            _ if self.code.rows() == 1 && self.powers() == 1 => attempt.each_row(false),
            Method::Auto => Self::likeliest(attempt, counts),
            // The rows are far cheaper than a lattice, which can miss even within half the distance
            // if their errors are alike.
            Method::Joint | Method::Power => (attempt.each_row(false))
                .filter(|found| found.is_nearest)
                .or_else(|| attempt.jointly(self.most_powers())),
        }
    }

    fn likeliest(attempt: &Attempt<'_>, counts: &mut Counts) -> Option<Found> {
        let Some((separate, luck)) = attempt.each_row_with_hints(counts) else {
            return attempt.jointly(1);
        };
        if separate.is_nearest || luck.is_negligible() {
            return Some(separate);
        }
        Some(match attempt.jointly(1) {
            Some(joint) => attempt.likelier(joint, separate),
            None => separate,
        })
    }
}

impl Decoder for CrtDecoder {
    type Code = Crt;
    type Erasures = Erasures;
    type Scratch = Scratch;

    fn code(&self) -> &Crt {
        &self.code
    }

    /// The radius in columns beside any `erasures` erased ones; `None` if they are too many.
    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        Some(Radius::new(
            self.columns_within(Self::guaranteed, erasures)?,
            self.columns_within(Self::probable, erasures)?,
        ))
    }

    /// The chance of failing on this many uniform nonzero columns, beside erased ones. Past the
    /// guarantee it is an estimate: that of too large a locator, or of a second codeword.
    fn failure_probability_with_erasures(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        self.estimate_failure(errors, erasures)
    }

    fn correct<'s>(
        &self,
        word: &mut Word<u64>,
        erasures: &Erasures,
        scratch: &'s mut Scratch,
    ) -> Result<&'s Report, DecodeError> {
        let attempt = Attempt::start(&self.code, word, erasures)?;
        let found = self.find(&attempt, &mut scratch.counts);
        let Some(found) = found.filter(|found| found.report.error_positions.len() <= self.cap)
        else {
            return Err(self.failure(erasures));
        };
        let product = attempt.product_without(&found.report.erasure_positions);
        let lattice_limit = self.plan(&product).map(|plan| plan.log2_limit(&product));
        let false_accept = scratch.counts.false_accept(&self.code, erasures, &found, lattice_limit);
        *word = found.codeword;
        scratch.report = found.report;
        scratch.report.false_accept = false_accept;
        Ok(&scratch.report)
    }
}
