mod answer;
mod radius;

use alloc::vec::Vec;

use weftcode_codes_rs::{
    self as rs, Parameters, PowerDecoder, Reach, ReachError, RsDecoder, Solver,
};
use weftcode_core::{
    Code, DecodeError, Decoder, Erasures, FailureProbability, Radius, Report, Word,
};
use weftcode_field::{Field, FiniteField};

use crate::Hermitian;
use answer::{Answer, Received};
pub use radius::Unit;

/// Up to this q, the default decoder always searches for scattered errors. On larger curves that
/// search takes tens to hundreds of times as long as a burst.
const MOST_THOROUGH_Q: usize = 8;

/// Which errors a [`HermitianDecoder`] looks for. The code has N = q^3 symbols, the dimension K and
/// the designed distance d, and k_max is the length of its longest message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Method::Scattered`], [`Method::Joint`] and [`Method::Rows`]. A codeword with
    /// 2 errors + erasures < d wins, since no other is as near. Of two other answers it takes the
    /// likelier. An answer that had a rival is never called unique.
    ///
    /// For q above 8, it stops at a burst that luck would explain with a negligible chance. A word
    /// can be built to be both such a burst and within half the distance of another codeword, so
    /// use [`Method::Scattered`] against an adversary.
    #[default]
    Auto,
    /// Bad columns, with each Reed-Solomon row alone.
    Rows,
    /// Bad columns, up to min((N - K) / (q + 1), q^2 - k_max). Much the fastest for large q.
    Joint,
    /// Single symbols: every word with 2 errors + erasures < d, by majority voting. Past d - 1
    /// erasures it still fills a word without errors, if only one codeword fits.
    Scattered,
}

#[derive(Clone, Debug)]
enum Bursts<F: Field> {
    Rows(RsDecoder<F>),
    Joint(RsDecoder<F>),
    Power(PowerDecoder<F>),
}

/// The errors-and-erasures decoder of a [`Hermitian`] code.
///
/// As a [`Decoder`], its radius counts bad columns, or symbols for [`Method::Scattered`];
/// [`Self::radius_in`] gives either. Where it looks for bursts, a column with any erased symbol
/// counts as erased.
///
/// With every method, *unique* means that each other codeword differs from the word in more symbols
/// outside the erasures. [`Report::false_accept`] counts the errors that have no more wrong symbols
/// than the answer, and no more bad columns among those without an erasure.
///
/// ```
/// use weftcode_codes_hermitian::field::Binary8;
/// use weftcode_codes_hermitian::{Certainty, Decoder, Erasures, Hermitian, Method, Word};
///
/// let code = Hermitian::new(Binary8::new(4)?, 37)?; // d = 27
/// let decoder = code.decoder().with_method(Method::Scattered);
/// let zeros = Word::from_rows([[0; 16]; 4])?;
/// let mut word = zeros.clone();
/// word.row_mut(2)[..11].fill(9);
/// let decoded = decoder.decode_with_erasures(&word, &Erasures::from_columns([15]))?;
/// assert_eq!(decoded.codeword, zeros); // 2 * 11 errors + 4 erasures < 27
/// assert_eq!(decoded.report.certainty, Certainty::Unique);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct HermitianDecoder<F: Field> {
    code: Hermitian<F>,
    bursts: Option<Bursts<F>>,
    scattered: bool,
    solver: Solver,
    cap: usize,
}

/// The working memory of a [`HermitianDecoder`], for [`Decoder::correct`].
#[derive(Debug)]
pub struct Scratch<E> {
    rows: rs::Scratch<E>,
    report: Report,
}

impl<E> Default for Scratch<E> {
    fn default() -> Self {
        Self { rows: rs::Scratch::default(), report: Report::default() }
    }
}

impl<F: FiniteField> Hermitian<F> {
    /// The default decoder, for bursts and for scattered errors.
    pub fn decoder(&self) -> HermitianDecoder<F> {
        let (code, solver) = (self.clone(), Solver::Auto);
        HermitianDecoder { code, bursts: None, scattered: false, solver, cap: usize::MAX }
            .with_method(Method::Auto)
    }

    /// A burst decoder that reaches further at low rates, with powers and products of the rows.
    ///
    /// # Errors
    ///
    /// A [`ReachError`] if no parameters within the limits give what `reach` asks for.
    pub fn power_decoder(&self, reach: Reach) -> Result<HermitianDecoder<F>, ReachError> {
        let bursts = Some(Bursts::Power(self.inner.power_decoder(reach)?));
        Ok(HermitianDecoder { bursts, scattered: false, ..self.decoder() })
    }

    /// Each radius that power decoding can reach, ascending, with its cheapest parameters.
    pub fn power_offers(&self) -> Vec<Parameters> {
        self.inner.power_offers()
    }
}

impl<F: FiniteField> HermitianDecoder<F> {
    /// Chooses the method. This also ends power decoding.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        let bursts = match method {
            Method::Auto | Method::Joint => Some(Bursts::Joint(self.inner(rs::Method::Joint))),
            Method::Rows => Some(Bursts::Rows(self.inner(rs::Method::Rows))),
            Method::Scattered => None,
        };
        Self { bursts, scattered: matches!(method, Method::Auto | Method::Scattered), ..self }
    }

    /// Chooses the shift-register solver for bursts. The results do not depend on it.
    #[must_use]
    pub fn with_solver(self, solver: Solver) -> Self {
        let bursts = self.bursts.map(|bursts| match bursts {
            Bursts::Rows(decoder) => Bursts::Rows(decoder.with_solver(solver)),
            Bursts::Joint(decoder) => Bursts::Joint(decoder.with_solver(solver)),
            Bursts::Power(decoder) => Bursts::Power(decoder.with_solver(solver)),
        });
        Self { bursts, solver, ..self }
    }

    /// Refuses any answer with more than `cap` bad columns, or wrong symbols for
    /// [`Method::Scattered`]. A lower cap leaves more checks to catch hopeless words.
    #[must_use]
    pub fn with_radius_cap(self, cap: usize) -> Self {
        Self { cap, ..self }
    }

    /// The multiplicity and the powers of a power decoder; `None` for any other.
    pub fn parameters(&self) -> Option<Parameters> {
        match &self.bursts {
            Some(Bursts::Power(decoder)) => Some(decoder.parameters()),
            _ => None,
        }
    }

    fn inner(&self, method: rs::Method) -> RsDecoder<F> {
        self.code.inner.decoder().with_method(method).with_solver(self.solver)
    }

    /// Whether a burst can be accepted without a search for scattered errors.
    fn may_stop_at_burst(&self) -> bool {
        self.bursts.is_some() && self.code.rows() > MOST_THOROUGH_Q
    }

    fn find(
        &self,
        received: &Received<'_, F>,
        scratch: &mut rs::Scratch<F::Elem>,
    ) -> Option<Answer<F::Elem>> {
        let Some(bursts) = &self.bursts else { return received.as_scattered() };
        let burst = received.as_burst(bursts, scratch);
        if !self.scattered {
            return burst;
        }
        let is_safe = burst.as_ref().is_some_and(|burst| burst.luck.is_negligible());
        let is_nearest = burst.as_ref().is_some_and(|burst| burst.is_nearest);
        if is_nearest || (is_safe && self.may_stop_at_burst()) {
            return burst;
        }
        if let Some(nearest) = received.as_scattered() {
            return Some(if burst.is_some() { nearest.contested() } else { nearest });
        }
        if is_safe {
            return burst;
        }
        let by_rows = received.as_burst(&Bursts::Rows(self.inner(rs::Method::Rows)), scratch);
        match (burst, by_rows) {
            (Some(burst), Some(by_rows)) => Some(received.likelier(burst, by_rows)),
            (burst, by_rows) => burst.or(by_rows),
        }
    }
}

impl<F: FiniteField> Decoder for HermitianDecoder<F> {
    type Code = Hermitian<F>;
    type Erasures = Erasures;
    type Scratch = Scratch<F::Elem>;

    fn code(&self) -> &Hermitian<F> {
        &self.code
    }

    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        match self.bursts {
            Some(_) => self.burst_radius(erasures),
            None => self.symbol_radius(erasures.saturating_mul(self.code.rows())),
        }
    }

    fn failure_probability_with_erasures(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        match &self.bursts {
            Some(_) if errors > self.cap => Some(FailureProbability::bound(0.0)),
            Some(Bursts::Rows(decoder) | Bursts::Joint(decoder)) => {
                decoder.failure_probability_with_erasures(errors, erasures)
            }
            Some(Bursts::Power(decoder)) => {
                decoder.failure_probability_with_erasures(errors, erasures)
            }
            None => self
                .scattered_failure_probability(errors, erasures.saturating_mul(self.code.rows())),
        }
    }

    fn correct<'s>(
        &self,
        word: &mut Word<F::Elem>,
        erasures: &Erasures,
        scratch: &'s mut Scratch<F::Elem>,
    ) -> Result<&'s Report, DecodeError> {
        let received = Received::new(&self.code, word, erasures)?;
        let weight = |report: &Report| match self.bursts {
            Some(_) => report.error_positions.len(),
            None => report.symbol_errors,
        };
        match self.find(&received, &mut scratch.rows) {
            Some(answer) if weight(&answer.report) <= self.cap => {
                *word = answer.codeword;
                scratch.report = answer.report;
                Ok(&scratch.report)
            }
            _ => Err(self.failure(erasures)),
        }
    }
}
