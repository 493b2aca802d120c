//! Simulations over many points, one after the other, with checkpoints.

mod noise;
mod plan;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use weftcode_sim::{Channel, Counts, Simulation};

use crate::error::{Error, Result, refuse};
use crate::results::{DecoderRecord, Parts, Point, Run};
use crate::text::count;
use crate::{Code, Decoder, DecoderKind, Metric, Replay, Results, Tuning};
pub use noise::{ChannelKind, Noise};
pub use plan::Plan;

const CHECKPOINT_EVERY: Duration = Duration::from_secs(5);

/// Measures the failure rates of some decoders at several levels of noise.
///
/// A trial depends only on the seed, the point and its number. So the counts are the same for any
/// threads and parts, and however often the sweep is cancelled and resumed.
///
/// ```
/// use std::ops::ControlFlow;
/// use weftcode_dynamic::{Code, Plan, RsDescription, Sweep};
///
/// let code = Code::new(&RsDescription::new("17".parse()?, 16, vec![7, 7]).into())?;
/// let mut plan = Plan::default();
/// plan.noise.errors = vec![4, 9];
/// plan.trials = Some(100);
///
/// let mut sweep = Sweep::new(&code, &plan)?;
/// sweep.run(&mut |_progress| ControlFlow::Continue(()))?;
/// let lost: Vec<u64> = sweep.results().counts().iter().map(|point| point.word_errors()).collect();
/// assert_eq!(lost, [0, 100]);
/// # Ok::<(), weftcode_dynamic::Error>(())
/// ```
#[derive(Debug)]
pub struct Sweep {
    simulation: Simulation,
    time_limit: Option<Duration>,
    decoders: Vec<Decoder>,
    /// For each point of the results, the index of its decoder, and its channel.
    jobs: Vec<(usize, Channel)>,
    results: Results,
}

/// How far a [`Sweep`] has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The decoder and the noise of the point that is running, in words.
    pub point: &'a str,
    /// That point's counts so far.
    pub counts: &'a Counts,
    /// The share of the whole sweep that is done, from 0 to 1.
    pub done: f64,
    /// An estimate of the time that the rest will take.
    pub time_left: Option<Duration>,
    /// Every few seconds: all counts so far, to be stored for [`Sweep::resume`].
    pub checkpoint: Option<&'a Results>,
}

impl Sweep {
    /// Builds the decoders and checks every point. No trial is counted yet.
    ///
    /// The parameters of power and list decoding, and the radii in the results, are those for the
    /// fewest erasures of any point.
    ///
    /// # Errors
    ///
    /// If the plan has no end, is past a limit, or has a decoder or channel that does not fit.
    pub fn new(code: &Code, plan: &Plan) -> Result<Self> {
        let kinds = plan.distinct_decoders();
        plan.tuning.check(&kinds)?;
        let grid = plan.noise.grid(code.metric())?;
        let simulation = plan.simulation()?;
        let erased = grid.record.erasures.saturating_add(grid.record.row_erasures);
        let erased_columns = if grid.kind.metric() == Metric::Symbols { 0 } else { erased };

        let mut run = Run::new(code.summary(), grid.record, plan.seed);
        run.trials = plan.trials;
        run.max_failures = plan.max_failures;
        run.parts = match plan.part {
            Some((index, count @ 2..)) => Some(Parts { count, indices: vec![index] }),
            _ => None,
        };
        let simulated = code.for_simulation();
        let mut decoders = Vec::new();
        let mut jobs = Vec::new();
        for (index, &kind) in kinds.iter().enumerate() {
            let decoder = simulated.decoder_beside(kind, &plan.tuning, erased_columns)?;
            for &(level, channel) in &grid.points {
                decoder.engine().experiment().check(channel).map_err(Error::of_simulation)?;
                run.points.push(Point::new(kind, level, decoder.failure_probability(channel)));
                jobs.push((index, channel));
            }
            run.decoders.push(DecoderRecord::new(&decoder, plan.tuning.radius, grid.kind, erased));
            decoders.push(decoder);
        }
        let results = Results::new(run);
        Ok(Self { simulation, time_limit: plan.time_limit, decoders, jobs, results })
    }

    /// The counts so far.
    pub fn results(&self) -> &Results {
        &self.results
    }

    /// Takes over the counts of an earlier run, which may have had fewer trials or points. `name`
    /// stands for it in errors.
    ///
    /// # Errors
    ///
    /// If it is of another experiment, or of a decoder whose counts have changed since, or if any
    /// of its counts would be lost. The sweep is then unchanged.
    pub fn resume(&mut self, name: &str, stored: &Results) -> Result<()> {
        let (old, mut run) = (stored.run(), self.results.run().clone());
        let other_part = || (old.parts != run.parts).then(|| "the part differs".to_owned());
        if let Some(difference) = old.difference(&run).or_else(other_part) {
            refuse!(
                Results,
                "{name} holds another run, so it can be neither resumed nor replaced: {difference}"
            );
        }
        for point in &old.points {
            let is_same = |own: &Point| run.key(own) == old.key(point);
            let Some(index) = run.points.iter().position(is_same) else {
                let level = point.level();
                refuse!(
                    Results,
                    "{name} has a point at {level} that this run lacks; include it, or use another file"
                );
            };
            let counts = point.counts();
            if self.simulation.own_trials().is_some_and(|limit| counts.trials > limit) {
                let trials = count(counts.trials, "trial");
                refuse!(
                    Results,
                    "{name} already has {trials} at a point, more than this run asks for"
                );
            }
            run.points[index].set_counts(&counts);
        }
        self.results = Results::new(run);
        Ok(())
    }

    /// Runs each point to its first limit.
    ///
    /// `on_progress` runs on the calling thread, several times a second. If it cancels, the sweep
    /// keeps its counts and can be run again; [`Results::is_complete`] tells.
    ///
    /// # Errors
    ///
    /// If the system refuses the threads, or a trial is past a limit of its decoder.
    pub fn run(
        &mut self,
        on_progress: &mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let stop = Arc::new(AtomicBool::new(false));
        let simulation = self.simulation.clone().stop_on(stop.clone());
        let limits = Limits {
            trials: simulation.own_trials(),
            failures: self.results.run().max_failures,
            time: self.time_limit,
        };
        let results = &mut self.results;
        let mut clock = Clock::start(&limits, &results.counts());
        for (index, &(decoder, channel)) in self.jobs.iter().enumerate() {
            if stop.load(Ordering::Relaxed) {
                break;
            }
            let point = &results.run().points[index];
            let (label, before) =
                (format!("{} at {}", point.decoder, point.level()), point.counts());
            let point_start = Instant::now();
            let report = |counts: &Counts| {
                clock.shares[index] = limits.share(counts, point_start.elapsed());
                let is_due = clock.checkpoint.elapsed() >= CHECKPOINT_EVERY;
                if is_due {
                    results.run_mut().points[index].set_counts(counts);
                    clock.checkpoint = Instant::now();
                }
                let (done, time_left) = clock.estimate();
                let checkpoint = is_due.then_some(&*results);
                let progress = Progress { point: &label, counts, done, time_left, checkpoint };
                if on_progress(&progress).is_break() {
                    stop.store(true, Ordering::Relaxed);
                }
            };
            let experiment = self.decoders[decoder].engine().experiment();
            let counts = simulation.resume(experiment, channel, before, report);
            results.run_mut().points[index].set_counts(&counts.map_err(Error::of_simulation)?);
        }
        results.run_mut().complete = results.counts().iter().all(|c| simulation.is_complete(c));
        Ok(())
    }
}

/// What ends a point.
struct Limits {
    trials: Option<u64>,
    failures: Option<u64>,
    time: Option<Duration>,
}

impl Limits {
    /// How near a point is to its first limit, from 0 to 1.
    fn share(&self, counts: &Counts, elapsed: Duration) -> f64 {
        let shares = [
            self.trials.map(|trials| counts.trials as f64 / trials as f64),
            self.failures.map(|failures| counts.word_errors() as f64 / failures as f64),
            self.time.map(|limit| elapsed.div_duration_f64(limit)),
        ];
        shares.into_iter().flatten().fold(0.0, f64::max).min(1.0)
    }
}

struct Clock {
    start: Instant,
    checkpoint: Instant,
    /// How much of each point is done.
    shares: Vec<f64>,
    /// Their sum at the start.
    resumed: f64,
}

impl Clock {
    fn start(limits: &Limits, counts: &[Counts]) -> Self {
        let shares: Vec<f64> = counts.iter().map(|c| limits.share(c, Duration::ZERO)).collect();
        let start = Instant::now();
        Self { start, checkpoint: start, resumed: shares.iter().sum(), shares }
    }

    /// The share of the sweep that is done, and the time that the rest will take.
    fn estimate(&self) -> (f64, Option<Duration>) {
        let done: f64 = self.shares.iter().sum();
        let all = self.shares.len() as f64;
        let seconds = self.start.elapsed().as_secs_f64() * (all - done) / (done - self.resumed);
        (done / all, Duration::try_from_secs_f64(seconds).ok())
    }
}

impl Code {
    /// The words of one trial of a sweep with this seed, for a closer look at a failure.
    ///
    /// # Errors
    ///
    /// If the noise has several points, or does not fit the code.
    pub fn replay(&self, noise: &Noise, seed: u64, trial: u64) -> Result<Replay> {
        let [(_, channel)] = noise.grid(self.metric())?.points[..] else {
            refuse!(Setting, "`replay` needs exactly one point")
        };
        let decoder = self.for_simulation().decoder(DecoderKind::Auto, &Tuning::default())?;
        decoder.engine().replay(seed, channel, trial).map_err(Error::of_simulation)
    }
}
