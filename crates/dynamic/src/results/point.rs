//! The counts of one decoder at one level of noise.

use std::fmt;

use serde::{Deserialize, Serialize};
use weftcode_core::FailureProbability;
use weftcode_sim::{Counts, binomial_interval};

use crate::DecoderKind;
use crate::text::count;

pub(super) const CONFIDENCE: f64 = 0.95;

/// The noise at a point. It has a number of errors or their probability, as the channel needs, and
/// those of the erasures that vary within the run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Level {
    pub(crate) errors: Option<usize>,
    pub(crate) error_probability: Option<f64>,
    pub(crate) erasures: Option<usize>,
    pub(crate) row_erasures: Option<usize>,
    pub(crate) erasure_probability: Option<f64>,
}

/// One quantity of a [`Level`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axis {
    Errors,
    ErrorProbability,
    Erasures,
    RowErasures,
    ErasureProbability,
}

impl Axis {
    pub(super) const OF_ERASURES: [Self; 3] =
        [Self::Erasures, Self::RowErasures, Self::ErasureProbability];

    /// Its key in JSON and CSV.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Errors => "errors",
            Self::ErrorProbability => "error_probability",
            Self::Erasures => "erasures",
            Self::RowErasures => "row_erasures",
            Self::ErasureProbability => "erasure_probability",
        }
    }

    pub(super) fn name(self) -> String {
        self.key().replace('_', " ")
    }

    pub(super) fn is_probability(self) -> bool {
        matches!(self, Self::ErrorProbability | Self::ErasureProbability)
    }

    pub(super) fn of(self, level: &Level) -> Option<f64> {
        let counted = |number: Option<usize>| number.map(|number| number as f64);
        match self {
            Self::Errors => counted(level.errors),
            Self::ErrorProbability => level.error_probability,
            Self::Erasures => counted(level.erasures),
            Self::RowErasures => counted(level.row_erasures),
            Self::ErasureProbability => level.erasure_probability,
        }
    }

    /// "1 erasure" or "erasure probability 0.1".
    pub(super) fn amount(self, value: f64) -> String {
        match self.name().strip_suffix('s') {
            Some(noun) => count(value, noun),
            None => format!("{} {value}", self.name()),
        }
    }
}

impl Level {
    /// The number of errors, or their probability.
    pub(super) fn of_errors(&self) -> f64 {
        let value = Axis::ErrorProbability.of(self).or(Axis::Errors.of(self));
        value.expect("every point has errors or their probability")
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.of_errors())?;
        for axis in Axis::OF_ERASURES {
            if let Some(value) = axis.of(self) {
                write!(f, " with {}", axis.amount(value))?;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Theory {
    pub(super) probability: f64,
    pub(super) is_bound: bool,
}

/// The rate and the intervals are derived from the counts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Point {
    pub(crate) decoder: String,
    errors: Option<usize>,
    error_probability: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    erasures: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    row_erasures: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    erasure_probability: Option<f64>,
    pub(super) trials: u64,
    pub(super) failures: u64,
    pub(super) miscorrections: u64,
    pub(super) rate: f64,
    pub(super) interval: (f64, f64),
    failure_interval: (f64, f64),
    miscorrection_interval: (f64, f64),
    pub(super) theory: Option<Theory>,
    failed_trials: Vec<u64>,
    miscorrected_trials: Vec<u64>,
}

impl Point {
    /// A point without trials.
    pub(crate) fn new(kind: DecoderKind, level: Level, theory: Option<FailureProbability>) -> Self {
        let Level { errors, error_probability, erasures, row_erasures, erasure_probability } =
            level;
        let mut point = Self {
            decoder: kind.to_string(),
            errors,
            error_probability,
            erasures,
            row_erasures,
            erasure_probability,
            theory: theory
                .map(|chance| Theory { probability: chance.value(), is_bound: chance.is_bound() }),
            ..Self::default()
        };
        point.set_counts(&Counts::default());
        point
    }

    pub(crate) fn level(&self) -> Level {
        let Self { errors, error_probability, erasures, row_erasures, erasure_probability, .. } =
            *self;
        Level { errors, error_probability, erasures, row_erasures, erasure_probability }
    }

    /// Whether a point that was read could have come from a sweep.
    pub(super) fn is_sound(&self) -> bool {
        let are_chances = [self.error_probability, self.erasure_probability]
            .iter()
            .flatten()
            .all(|chance| (0.0..=1.0).contains(chance));
        are_chances
            && self.errors.is_some() != self.error_probability.is_some()
            && self.counts().word_errors() <= self.trials
            && self.trials < 1 << 53
    }

    pub(crate) fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        counts.trials = self.trials;
        counts.failures = self.failures;
        counts.miscorrections = self.miscorrections;
        counts.failed_trials.clone_from(&self.failed_trials);
        counts.miscorrected_trials.clone_from(&self.miscorrected_trials);
        counts
    }

    pub(crate) fn set_counts(&mut self, counts: &Counts) {
        self.trials = counts.trials;
        self.failures = counts.failures;
        self.miscorrections = counts.miscorrections;
        self.rate = counts.rate();
        self.interval = counts.interval(CONFIDENCE);
        self.failure_interval = binomial_interval(counts.failures, counts.trials, CONFIDENCE);
        self.miscorrection_interval =
            binomial_interval(counts.miscorrections, counts.trials, CONFIDENCE);
        self.failed_trials.clone_from(&counts.failed_trials);
        self.miscorrected_trials.clone_from(&counts.miscorrected_trials);
    }
}
