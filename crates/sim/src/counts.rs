use crate::binomial_interval;

/// How a trial ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The decoder returned the word that was sent.
    Correct,
    /// The decoder said that it could not decode.
    Failure,
    /// The decoder returned another word.
    Miscorrection,
}

/// The results of the trials at one point. Its size does not grow with their number.
///
/// ```
/// use weftcode_sim::Counts;
///
/// let mut part = Counts::default();
/// (part.trials, part.failures, part.miscorrections) = (500, 4, 1);
/// let mut total = part.clone();
/// total.add(&part);
/// assert_eq!((total.word_errors(), total.rate()), (10, 0.01));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The trials that were run.
    pub trials: u64,
    /// The trials in which the decoder declared a failure.
    pub failures: u64,
    /// The trials in which the decoder returned a wrong word.
    pub miscorrections: u64,
    /// The numbers of the first ten failures, ascending.
    pub failed_trials: Vec<u64>,
    /// The numbers of the first ten miscorrections, ascending.
    pub miscorrected_trials: Vec<u64>,
}

const TRIALS_KEPT: usize = 10;

impl Counts {
    /// Failures and miscorrections together.
    pub fn word_errors(&self) -> u64 {
        self.failures.saturating_add(self.miscorrections)
    }

    /// The share of the trials that were failures or miscorrections; 0 before the first.
    pub fn rate(&self) -> f64 {
        self.word_errors() as f64 / self.trials.max(1) as f64
    }

    /// The exact interval that holds the true [`Self::rate`] with the chance `confidence`, such as
    /// 0.95.
    pub fn interval(&self, confidence: f64) -> (f64, f64) {
        binomial_interval(self.word_errors(), self.trials, confidence)
    }

    /// Adds the counts of other trials at the same point, such as another part's.
    pub fn add(&mut self, other: &Self) {
        self.trials = self.trials.saturating_add(other.trials);
        self.failures = self.failures.saturating_add(other.failures);
        self.miscorrections = self.miscorrections.saturating_add(other.miscorrections);
        for (kept, more) in [
            (&mut self.failed_trials, &other.failed_trials),
            (&mut self.miscorrected_trials, &other.miscorrected_trials),
        ] {
            kept.extend(more);
            kept.sort_unstable();
            kept.truncate(TRIALS_KEPT);
        }
    }

    pub(crate) fn record(&mut self, trial: u64, outcome: Outcome) {
        self.trials += 1;
        let (count, kept) = match outcome {
            Outcome::Correct => return,
            Outcome::Failure => (&mut self.failures, &mut self.failed_trials),
            Outcome::Miscorrection => (&mut self.miscorrections, &mut self.miscorrected_trials),
        };
        *count += 1;
        kept.extend((kept.len() < TRIALS_KEPT).then_some(trial));
    }
}
