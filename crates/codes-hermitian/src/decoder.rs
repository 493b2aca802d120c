use alloc::vec::Vec;

use weftcode_codes_rs::{
    self as rs, Parameters, PowerDecoder, Reach, ReachError, RsDecoder, Solver,
};
use weftcode_core::{
    Certainty, Code, DecodeError, Decoder, Erasures, FailureProbability, Radius, Report, Word,
};
use weftcode_field::{Field, FiniteField};

use crate::{Hermitian, scattered};

/// Which errors a [`HermitianDecoder`] looks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Both [`Method::Joint`] and [`Method::Scattered`]. A codeword within half the designed
    /// distance wins, since no other can differ in as few symbols.
    #[default]
    Auto,
    /// Bad columns, with each Reed-Solomon row alone.
    Rows,
    /// Bad columns, up to min((N - K) / (q + 1), q^2 - k_max). Much the fastest for large q.
    Joint,
    /// Single symbols, up to half the designed distance.
    Scattered,
}

#[derive(Clone, Debug)]
enum Bursts<F: Field> {
    Plain(RsDecoder<F>),
    Power(PowerDecoder<F>),
}

/// The errors-and-erasures decoder of a [`Hermitian`] code.
///
/// As a [`Decoder`], its radius counts bad columns, or symbols for [`Method::Scattered`]. Where
/// it looks for bursts, a column with any erased symbol counts as erased.
#[derive(Clone, Debug)]
pub struct HermitianDecoder<F: Field> {
    code: Hermitian<F>,
    bursts: Option<Bursts<F>>,
    scattered: bool,
    solver: Solver,
    cap: usize,
}

/// The working memory of a [`HermitianDecoder`].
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
    /// The same decoder with another method, in place of power decoding too.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        let rows = if method == Method::Rows { rs::Method::Rows } else { rs::Method::Joint };
        let plain = self.code.inner.decoder().with_method(rows).with_solver(self.solver);
        let bursts = (method != Method::Scattered).then_some(Bursts::Plain(plain));
        Self { bursts, scattered: matches!(method, Method::Auto | Method::Scattered), ..self }
    }

    /// The same decoder with another shift-register solver. The results do not depend on it.
    #[must_use]
    pub fn with_solver(self, solver: Solver) -> Self {
        let bursts = self.bursts.map(|bursts| match bursts {
            Bursts::Plain(decoder) => Bursts::Plain(decoder.with_solver(solver)),
            Bursts::Power(decoder) => Bursts::Power(decoder.with_solver(solver)),
        });
        Self { bursts, solver, ..self }
    }

    /// The same decoder, but refusing any answer with more than this many bad columns, or wrong
    /// symbols for [`Method::Scattered`].
    #[must_use]
    pub fn with_radius_cap(self, cap: usize) -> Self {
        Self { cap, ..self }
    }

    /// The multiplicity and the powers of a power decoder.
    pub fn parameters(&self) -> Option<Parameters> {
        match &self.bursts {
            Some(Bursts::Power(decoder)) => Some(decoder.parameters()),
            _ => None,
        }
    }

    /// The radius in bad columns beside this many erased ones. `None` if they are too many, or if
    /// the decoder does not look for bursts.
    fn burst_radius(&self, erasures: usize) -> Option<Radius> {
        let radius = match self.bursts.as_ref()? {
            Bursts::Plain(decoder) => decoder.radius_with_erasures(erasures),
            Bursts::Power(decoder) => decoder.radius_with_erasures(erasures),
        };
        Some(radius?.capped(self.cap))
    }

    /// The radius in wrong symbols beside e erased ones: (d - 1 - e - g) / 2 always, and
    /// (d - 1 - e) / 2 usually. `None` if they are too many, or if the decoder looks only for bursts.
    pub fn symbol_radius(&self, erasures: usize) -> Option<Radius> {
        let left =
            (self.code.designed_distance() - 1).checked_sub(erasures).filter(|_| self.scattered)?;
        Some(Radius::new(left.saturating_sub(self.code.genus()) / 2, left / 2).capped(self.cap))
    }

    /// The chance of failing on this many uniform nonzero columns, beside erased ones.
    fn burst_failure_probability(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        match &self.bursts {
            Some(_) if errors > self.cap => Some(FailureProbability::bound(0.0)),
            Some(Bursts::Plain(decoder)) => {
                decoder.failure_probability_with_erasures(errors, erasures)
            }
            Some(Bursts::Power(decoder)) => {
                decoder.failure_probability_with_erasures(errors, erasures)
            }
            None => None,
        }
    }

    /// The chance of failing on this many scattered errors, beside erased symbols. Past the
    /// guarantee it is an estimate: that of two further solutions of the key equation.
    pub fn scattered_failure_probability(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        let radius = self.symbol_radius(erasures)?;
        let spare = self.code.designed_distance() as f64 - erasures as f64 - 2.0 * errors as f64;
        match () {
            () if errors <= radius.guaranteed() => Some(FailureProbability::NEVER),
            () if errors <= radius.probable() => Some(FailureProbability::estimate(
                -spare.max(2.0) * self.code.field().log2_order()?,
            )),
            () => self.bursts.is_none().then_some(FailureProbability::bound(0.0)),
        }
    }

    /// Decodes the Reed-Solomon rows, which are wrong in the same columns as the word.
    fn find_bursts(
        &self,
        bursts: &Bursts<F>,
        received: &Word<F::Elem>,
        erasures: &Erasures,
        scratch: &mut rs::Scratch<F::Elem>,
    ) -> Result<(Word<F::Elem>, Report), DecodeError> {
        let (f, mut word) = (self.code.field(), received.clone());
        let columns = Erasures::from_columns(erasures.touched_columns());
        self.code.curve.interpolate(f, &mut word);
        let inner = match bursts {
            Bursts::Plain(decoder) => decoder.correct(&mut word, &columns, scratch)?,
            Bursts::Power(decoder) => decoder.correct(&mut word, &columns, scratch)?,
        };
        self.code.curve.evaluate(f, &mut word);
        let mut report = Report::from_changes(received, &word, erasures);
        (report.certainty, report.unused_checks) = (inner.certainty, inner.unused_checks);
        Ok((word, report))
    }

    fn failure(&self, erasures: &Erasures) -> DecodeError {
        let (code, erased) = (&self.code, erasures.count(self.code.rows()));
        let too_many = DecodeError::TooManyErasuresInAll {
            erasures: erased,
            most: code.designed_distance() - 1,
        };
        match (self.burst_radius(erasures.touched_columns().len()), self.symbol_radius(erased)) {
            (Some(radius), _) | (None, Some(radius)) => radius.exceeded(),
            (None, None) if self.scattered => too_many,
            (None, None) => DecodeError::TooManyErasuresInAll {
                erasures: erasures.touched_columns().len(),
                most: code.distance() - 1,
            },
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
        match self.bursts {
            Some(_) => self.burst_failure_probability(errors, erasures),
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
        let (code, received) = (&self.code, self.code.cleaned(word, erasures)?);
        let erased = erasures.count(code.rows());
        let is_within_half =
            |report: &Report| 2 * report.symbol_errors + erased < code.designed_distance();
        let bursts = self.bursts.as_ref();
        let mut found = bursts.and_then(|bursts| {
            self.find_bursts(bursts, &received, erasures, &mut scratch.rows).ok()
        });
        let mut is_nearest = found.as_ref().is_some_and(|(_, report)| is_within_half(report));
        if let Some(codeword) = (self.scattered && !is_nearest)
            .then(|| scattered::decode(code, &received, erasures))
            .flatten()
        {
            let report = Report::from_changes(&received, &codeword, erasures);
            (found, is_nearest) = (Some((codeword, report)), true);
        }
        let weight = |report: &Report| {
            if bursts.is_some() { report.error_positions.len() } else { report.symbol_errors }
        };
        let Some((codeword, mut report)) = found.filter(|(_, report)| weight(report) <= self.cap)
        else {
            return Err(self.failure(erasures));
        };
        if is_nearest {
            report.unused_checks = code.checks().saturating_sub(erased + report.symbol_errors);
            report.certainty =
                if report.unused_checks == 0 { Certainty::Unverified } else { Certainty::Unique };
        }
        (*word, scratch.report) = (codeword, report);
        Ok(&scratch.report)
    }
}
