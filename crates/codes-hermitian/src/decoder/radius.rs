//! What a decoder promises, in columns and in symbols.

use core::fmt;

use weftcode_core::{Chance, Code, DecodeError, Decoder, Erasures, FailureProbability, Radius};
use weftcode_field::FiniteField;

use super::answer::burst_share;
use super::{Bursts, HermitianDecoder};

/// What a number of errors or erasures counts in a Hermitian word.
///
/// ```
/// use weftcode_codes_hermitian::{Hermitian, Radius, Unit, field::Binary8};
///
/// let decoder = Hermitian::new(Binary8::new(4)?, 37)?.decoder();
/// assert_eq!(decoder.radius_in(Unit::Columns, 0), Some(Radius::new(3, 6)));
/// assert_eq!(decoder.radius_in(Unit::Symbols, 0), Some(Radius::new(13, 13)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Columns of q symbols, which share their x.
    Columns,
    /// Single symbols.
    Symbols,
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Columns => "columns",
            Self::Symbols => "symbols",
        })
    }
}

impl<F: FiniteField> HermitianDecoder<F> {
    /// The radius beside any `erasures` erased ones, both counted in `unit`, for every method.
    /// `None` if the erasures are too many.
    pub fn radius_in(&self, unit: Unit, erasures: usize) -> Option<Radius> {
        match unit {
            Unit::Symbols if self.scattered => self.symbol_radius(erasures),
            Unit::Columns if self.bursts.is_none() => {
                let q = self.code.rows();
                let columns = self.symbol_radius(erasures.saturating_mul(q))?.guaranteed() / q;
                Some(Radius::new(columns, columns))
            }
            // At worst each symbol lies in a column of its own.
            Unit::Symbols | Unit::Columns => self.burst_radius(erasures),
        }
    }

    /// The radius in wrong symbols beside e erased ones: (d - 1 - e) / 2, for the designed distance
    /// d. `None` if they are too many, or if the decoder looks only for bursts.
    pub fn symbol_radius(&self, erasures: usize) -> Option<Radius> {
        let errors = self.code.half_distance(erasures).filter(|_| self.scattered)?;
        Some(Radius::new(errors, errors).capped(self.cap))
    }

    /// The radius in bad columns beside this many erased ones. `None` if they are too many, or if
    /// the decoder does not look for bursts.
    pub(super) fn burst_radius(&self, erasures: usize) -> Option<Radius> {
        let radius = match self.bursts.as_ref()? {
            Bursts::Rows(decoder) | Bursts::Joint(decoder) => {
                decoder.radius_with_erasures(erasures)
            }
            Bursts::Power(decoder) => decoder.radius_with_erasures(erasures),
        };
        Some(radius?.capped(self.cap))
    }

    /// The chance of failing on this many scattered errors, beside erased symbols, where theory
    /// gives one.
    ///
    /// Within [`Self::symbol_radius`] it is zero, but for [`Method::Auto`](super::Method::Auto)
    /// with q above 8: there it is an estimate, that of the errors passing for another burst.
    pub fn scattered_failure_probability(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        if errors > self.symbol_radius(erasures)?.guaranteed() {
            return self.bursts.is_none().then_some(FailureProbability::bound(0.0));
        }
        let code = &self.code;
        let touched = erasures.min(code.distance() - 1);
        match self.burst_radius(touched) {
            Some(columns) if self.may_stop_at_burst() && errors > columns.guaranteed() => {
                let share =
                    burst_share(code, code.rows(), code.checks(), columns.probable(), touched);
                Some(FailureProbability::estimate(share.min(Chance::NEGLIGIBLE).log2()))
            }
            _ => Some(FailureProbability::NEVER),
        }
    }

    /// What the numbers count in the [`DecodeError`] for a hopeless word with these erasures.
    pub fn failure_unit(&self, erasures: &Erasures) -> Unit {
        if self.scattered && self.burst_radius(erasures.touched_columns().len()).is_none() {
            Unit::Symbols
        } else {
            Unit::Columns
        }
    }

    pub(super) fn failure(&self, erasures: &Erasures) -> DecodeError {
        let unit = self.failure_unit(erasures);
        let (erasures, distance) = match unit {
            Unit::Columns => (erasures.touched_columns().len(), self.code.distance()),
            Unit::Symbols => (erasures.count(self.code.rows()), self.code.designed_distance()),
        };
        match self.radius_in(unit, erasures) {
            Some(radius) => radius.exceeded(),
            None => DecodeError::TooManyErasuresInAll { erasures, most: distance - 1 },
        }
    }
}
