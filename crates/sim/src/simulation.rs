use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use weftcode_field::LANES;

use crate::{Channel, Counts, Experiment, Outcome, SimError, Stream};

/// Trials run in rounds of about this length, between which the counts are whole.
const ROUND_TIME: Duration = Duration::from_millis(100);
const MOST_PER_ROUND: u64 = 1 << 20;
const MOST_THREADS: usize = 1024;

/// How many trials a thread claims at a time, if it is to run about `per_thread` in a round. Small
/// batches keep all threads busy to the end, but a batch should fill the lanes of a decoder.
fn batch_size(per_thread: usize) -> usize {
    let small = (per_thread / 128).max(1);
    if per_thread >= 4 * LANES { small.next_multiple_of(LANES) } else { small }
}

/// Which trials to run at a point, and when to stop.
///
/// Trials are counted in the order of their numbers, however many threads run them. So a run
/// that ends on trials or on failures always gives the same counts, and any other can be resumed.
///
/// ```
/// use weftcode_sim::{Channel, Experiment, Outcome, SimError, Simulation, Worker};
///
/// /// Loses every other word, on average.
/// struct Coin;
///
/// impl Experiment for Coin {
///     fn check(&self, _: Channel) -> Result<(), SimError> {
///         Ok(())
///     }
///
///     fn worker(&self, _: Channel) -> Worker<'_> {
///         Box::new(|stream| [Outcome::Correct, Outcome::Failure][stream.below(2) as usize])
///     }
/// }
///
/// let channel = Channel::Columns { errors: 0, erasures: 0 };
/// let simulation = Simulation::new(7).trials(1000).max_failures(100);
/// let counts = simulation.run(&Coin, channel)?;
/// assert!(counts.failures == 100 && counts.trials < 300);
/// assert_eq!(simulation.threads(1).run(&Coin, channel)?, counts);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Simulation {
    seed: u64,
    trials: Option<u64>,
    max_failures: Option<u64>,
    time_limit: Option<Duration>,
    part: (u64, u64),
    threads: usize,
    stop: Option<Arc<AtomicBool>>,
}

impl Simulation {
    /// A run on all cores that has no limit yet.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            trials: None,
            max_failures: None,
            time_limit: None,
            part: (0, 1),
            threads: 0,
            stop: None,
        }
    }

    /// Stops after this many trials, counted over all parts.
    pub fn trials(self, trials: u64) -> Self {
        Self { trials: Some(trials), ..self }
    }

    /// Stops at the trial that brings failures and miscorrections together to this number.
    pub fn max_failures(self, failures: u64) -> Self {
        Self { max_failures: Some(failures), ..self }
    }

    /// Stops after this time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Runs only the trials whose number is `index` modulo `count`.
    pub fn part(self, index: u64, count: u64) -> Self {
        Self { part: (index, count), ..self }
    }

    /// The number of threads; 0 is one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Stops soon after this flag is set, as a signal handler might.
    pub fn stop_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// The trials that fall to this part, if their number is limited.
    pub fn own_trials(&self) -> Option<u64> {
        let (index, count) = self.part;
        self.trials.map(|trials| trials.saturating_sub(index).div_ceil(count.max(1)))
    }

    /// Whether these counts have reached the limit on trials or on failures.
    pub fn is_complete(&self, counts: &Counts) -> bool {
        self.own_trials().is_some_and(|trials| counts.trials >= trials)
            || self.max_failures.is_some_and(|failures| counts.word_errors() >= failures)
    }

    /// Checks that the settings fit each other.
    ///
    /// # Errors
    ///
    /// [`SimError::Part`] for a part that does not exist, [`SimError::FailureLimitInParts`],
    /// [`SimError::Endless`] without any limit, and [`SimError::Threads`] past 1024 threads.
    pub fn check(&self) -> Result<(), SimError> {
        match (self.part, self.max_failures) {
            ((index, count), _) if index >= count => Err(SimError::Part { index, count }),
            ((_, 2..), Some(_)) => Err(SimError::FailureLimitInParts),
            (_, None) if self.trials.is_none() && self.time_limit.is_none() => {
                Err(SimError::Endless)
            }
            _ if self.threads > MOST_THREADS => Err(SimError::Threads { threads: self.threads }),
            _ => Ok(()),
        }
    }

    /// Runs the trials of one point, and counts their outcomes.
    ///
    /// # Errors
    ///
    /// Those of [`Self::check`] and [`Experiment::check`], [`SimError::Threads`] if the system
    /// refuses them, and the error of the first invalid trial. For a [`Link`](crate::Link) that is
    /// [`SimError::Model`] or [`SimError::Received`] if the model does not fit the code, and
    /// [`SimError::Limit`] if a word is past a limit of the decoder.
    pub fn run(&self, experiment: &dyn Experiment, channel: Channel) -> Result<Counts, SimError> {
        self.resume(experiment, channel, Counts::default(), |_| {})
    }

    /// Goes on from earlier counts of the same point, seed and part. `on_progress` sees the
    /// counts several times a second.
    ///
    /// # Errors
    ///
    /// Those of [`Self::run`].
    pub fn resume(
        &self,
        experiment: &dyn Experiment,
        channel: Channel,
        counts: Counts,
        mut on_progress: impl FnMut(&Counts),
    ) -> Result<Counts, SimError> {
        self.run_from(experiment, channel, counts, &mut on_progress)
    }

    fn run_from(
        &self,
        experiment: &dyn Experiment,
        channel: Channel,
        mut counts: Counts,
        on_progress: &mut dyn FnMut(&Counts),
    ) -> Result<Counts, SimError> {
        self.check()?;
        experiment.check(channel)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(|_| SimError::Threads { threads: self.threads })?;
        let (start, threads) = (Instant::now(), pool.current_num_threads() as u64);
        let time_left =
            || self.time_limit.map_or(Duration::MAX, |limit| limit.saturating_sub(start.elapsed()));
        let mut size = threads;
        while !self.is_complete(&counts) && !self.is_stopped() && !time_left().is_zero() {
            let round = Instant::now();
            size = size.min(self.own_trials().map_or(u64::MAX, |trials| trials - counts.trials));
            let (outcomes, invalid) =
                self.run_round(&pool, experiment, channel, counts.trials, size);
            for outcome in outcomes {
                counts.record(self.number(counts.trials), outcome);
                if outcome != Outcome::Correct && self.is_complete(&counts) {
                    break;
                }
            }
            on_progress(&counts);
            // A trial after the last one that counts must not matter, or the threads would.
            if let Some(error) = invalid.filter(|_| !self.is_complete(&counts)) {
                return Err(error);
            }
            let growth = ROUND_TIME.min(time_left()).div_duration_f64(round.elapsed()).min(16.0);
            size = ((size as f64 * growth) as u64)
                .next_multiple_of(threads)
                .clamp(threads, MOST_PER_ROUND);
        }
        Ok(counts)
    }

    fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The number of this part's `index`th trial.
    fn number(&self, index: u64) -> u64 {
        index.wrapping_mul(self.part.1).wrapping_add(self.part.0)
    }

    /// The outcomes of `size` trials from the `first`, in order. If one is invalid, they end
    /// before it, and its error follows.
    fn run_round(
        &self,
        pool: &rayon::ThreadPool,
        experiment: &dyn Experiment,
        channel: Channel,
        first: u64,
        size: u64,
    ) -> (Vec<Outcome>, Option<SimError>) {
        let (size, batch) = (size as usize, batch_size(size as usize / pool.current_num_threads()));
        let next = AtomicUsize::new(0);
        let by_thread = pool.broadcast(|_| {
            let mut worker = experiment.batch_worker(channel);
            let (mut streams, mut outcomes, mut misses) = (Vec::new(), Vec::new(), Vec::new());
            let starts = std::iter::repeat_with(|| next.fetch_add(batch, Ordering::Relaxed));
            for start in starts.take_while(|&start| start < size) {
                let trials =
                    (start..size.min(start + batch)).map(|index| self.number(first + index as u64));
                streams.clear();
                streams.extend(trials.map(|trial| Stream::new(self.seed, channel, trial)));
                outcomes.clear();
                let result = worker(&mut streams, &mut outcomes);
                let indexed = (start as u32..).zip(outcomes.iter().copied());
                misses.extend(indexed.filter(|&(_, outcome)| outcome != Outcome::Correct));
                if let Err(error) = result {
                    return (misses, Some((start + outcomes.len(), error)));
                }
            }
            (misses, None)
        });
        let mut outcomes = vec![Outcome::Correct; size];
        let (mut valid, mut first_error) = (outcomes.len(), None);
        for (misses, invalid) in by_thread {
            misses.into_iter().for_each(|(index, outcome)| outcomes[index as usize] = outcome);
            if let Some((index, error)) = invalid.filter(|(index, _)| *index < valid) {
                (valid, first_error) = (index, Some(error));
            }
        }
        outcomes.truncate(valid);
        (outcomes, first_error)
    }
}
