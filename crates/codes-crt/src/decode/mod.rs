mod attempt;
mod joint;
mod single;

use alloc::vec::Vec;

use num_bigint::BigUint;
use weftcode_core::{
    Code, DecodeError, Decoder, Erasures, FailureProbability, Radius, Report, Word,
};

use crate::Crt;
use crate::code::{count_within, unique_locator};
use crate::int::Int;
use crate::theory::{log2_factorial, mean_over_locators};
use attempt::{Attempt, Found};
use joint::Plan;

/// How a [`CrtDecoder`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Method::Joint`] and [`Method::Rows`], with the columns found in some rows as erasures for
    /// the others. Where they differ, the smaller locator wins.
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
    /// The same with powers and products of the rows, for low rates; one row gains if K^3 < N.
    Power,
    /// Lattice reduction as published: only the first reduced vector is tried. For comparison.
    FirstVector,
}

/// The errors-and-erasures decoder of a [`Crt`] code.
///
/// Its radius in columns holds for those with the largest moduli. The true limit is on the
/// locator, so an answer may have more bad columns. In a lattice, a column with any erased residue
/// counts as erased.
#[derive(Clone, Debug)]
pub struct CrtDecoder {
    code: Crt,
    method: Method,
    powers: usize,
    cap: usize,
}

/// A radius in the weighted metric, for the product of the moduli that are not erased.
type Locator = fn(&CrtDecoder, &Int) -> Int;

/// The working memory of a [`CrtDecoder`].
#[derive(Debug, Default)]
pub struct Scratch(Report);

impl Crt {
    /// The default decoder, which combines joint and row-by-row decoding.
    pub fn decoder(&self) -> CrtDecoder {
        CrtDecoder { code: self.clone(), method: Method::Auto, powers: usize::MAX, cap: usize::MAX }
    }
}

impl CrtDecoder {
    /// The same decoder with another method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The same decoder, but [`Method::Power`] multiplies at most this many rows. By default it
    /// takes all products that help.
    #[must_use]
    pub fn with_most_powers(self, powers: usize) -> Self {
        Self { powers, ..self }
    }

    /// The same decoder, but refusing any answer with more than `columns` bad columns.
    #[must_use]
    pub fn with_radius_cap(self, columns: usize) -> Self {
        Self { cap: columns, ..self }
    }

    /// The most rows in any product that it uses.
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

    fn guaranteed(&self, product: &Int) -> Int {
        let largest = &self.code.largest_bound().value;
        match self.method {
            Method::Syndrome => product.div(&largest.shl(1)).root(2),
            Method::FirstVector => Int::default(),
            _ if product == self.code.tree().product() => {
                self.code.largest_bound().unique_locator.clone()
            }
            _ => unique_locator(product, largest),
        }
        .max(Int::new(1))
    }

    fn probable(&self, product: &Int) -> Int {
        let most = product.div(&self.code.largest_bound().value);
        let joint =
            self.plan(product).map_or(Int::default(), |plan| plan.radius(product).min(most));
        joint.max(self.guaranteed(product))
    }

    /// How many of the heaviest of these moduli stay within a radius.
    fn heaviest_within(&self, radius: Locator, moduli: &[u64]) -> usize {
        let mut falling = moduli.to_vec();
        falling.sort_unstable_by_key(|&modulus| core::cmp::Reverse(modulus));
        count_within(&falling, &radius(self, &Int::product(moduli))).min(self.cap)
    }

    /// The same beside the worst `erasures` erased columns; `None` if they are too many.
    fn columns_within(&self, radius: Locator, erasures: usize) -> Option<usize> {
        let kept = (erasures < self.code.distance()).then(|| self.code.length() - erasures)?;
        let ascending = &self.code.parts.ascending;
        // An error costs more than an erasure, so at worst the errors take the largest moduli.
        let holds = |&errors: &usize| {
            let heaviest = Int::product(&ascending[ascending.len() - errors..]);
            heaviest <= radius(self, &heaviest.mul(&Int::product(&ascending[..kept - errors])))
        };
        let most = self.heaviest_within(radius, &ascending[..kept]);
        Some(if erasures == 0 {
            most
        } else {
            (1..=most).collect::<Vec<_>>().partition_point(holds)
        })
    }

    fn find(&self, attempt: &Attempt<'_>) -> Option<Found> {
        match self.method {
            Method::FirstVector => return attempt.by_first_vector(),
            Method::Rows | Method::Syndrome => {
                return attempt.each_row(self.method == Method::Syndrome);
            }
            _ if self.code.rows() == 1 && self.powers() == 1 => return attempt.each_row(false),
            _ => {}
        }
        let joint = attempt.jointly(self.most_powers());
        if joint.as_ref().is_some_and(|found| found.is_nearest) {
            return joint;
        }
        // A lattice alone can miss even within half the distance, if the rows' errors are alike.
        let separate = match self.method {
            Method::Auto => attempt.each_row_with_hints(),
            _ => attempt.each_row(false).filter(|found| found.is_nearest),
        };
        joint.into_iter().chain(separate).min_by(|a, b| a.locator.cmp(&b.locator))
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
        let (code, kept) = (&self.code, self.code.length().saturating_sub(erasures));
        if errors > self.cap.min(kept) {
            return Some(FailureProbability::bound(0.0));
        }
        if self.method == Method::FirstVector {
            return (erasures == 0).then(|| {
                FailureProbability::estimate(libm::log2(
                    code.mean_first_vector_failure(errors, 1.0),
                ))
            });
        }
        if self.columns_within(Self::guaranteed, erasures).is_some_and(|most| errors <= most) {
            return Some(FailureProbability::NEVER);
        }
        // Erased moduli are taken to be of average size.
        let whole = code.tree().product();
        let product = whole
            .shr((whole.log2() * erasures as f64 / code.length() as f64) as u64)
            .max(Int::new(2));
        let (plan, largest) = (self.plan(&product), &code.largest_bound().value);
        let reach = plan
            .as_ref()
            .map_or(0.0, |plan| plan.log2_reach(&product))
            .max(self.guaranteed(&product).log2());
        let reach = reach.min(product.log2() - largest.log2());
        let sets = log2_factorial(kept) - log2_factorial(errors) - log2_factorial(kept - errors);
        let room: f64 =
            (0..code.rows()).map(|row| product.log2() - code.bound(row).value.log2()).sum();
        let chance = |log2_locator: f64| match log2_locator <= reach {
            true => {
                libm::exp2((sets - room + code.rows() as f64 * log2_locator).clamp(-1000.0, 0.0))
            }
            false => 1.0,
        };
        Some(FailureProbability::estimate(libm::log2(mean_over_locators(
            code.moduli(),
            errors,
            chance,
        ))))
    }

    fn correct<'s>(
        &self,
        word: &mut Word<u64>,
        erasures: &Erasures,
        scratch: &'s mut Scratch,
    ) -> Result<&'s Report, DecodeError> {
        let found = self.find(&Attempt::start(&self.code, word, erasures)?);
        let Some(found) = found.filter(|found| found.report.error_positions.len() <= self.cap)
        else {
            let erased = erasures.touched_columns();
            let kept =
                (0..self.code.length()).filter(|column| erased.binary_search(column).is_err());
            let kept: Vec<u64> = kept.map(|column| self.code.moduli()[column]).collect();
            let within = |radius| self.heaviest_within(radius, &kept);
            return Err(Radius::new(within(Self::guaranteed), within(Self::probable)).exceeded());
        };
        (*word, scratch.0) = (found.codeword, found.report);
        Ok(&scratch.0)
    }
}
