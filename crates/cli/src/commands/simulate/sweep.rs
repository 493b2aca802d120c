//! Runs the points of a simulation one after the other, with a progress bar and checkpoints.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use indicatif::HumanDuration;
use weftcode::sim::{Channel, Counts, Experiment, Simulation};

use crate::results::Results;
use crate::streams::{count, share_bar, tell};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(5);
const BAR_STEPS: u64 = 1000;

pub(super) struct Sweep<'a> {
    pub(super) simulation: Simulation,
    pub(super) time_limit: Option<Duration>,
    pub(super) file: Option<&'a Path>,
    /// What to run for each point of the results.
    pub(super) jobs: Vec<(&'a dyn Experiment, Channel)>,
}

impl Sweep<'_> {
    /// Takes over the counts in the file, if there is one. Nothing in it may get lost.
    pub(super) fn resume(&self, results: &mut Results) -> Result<()> {
        let is_filled = |path: &&Path| path.metadata().is_ok_and(|metadata| metadata.len() > 0);
        let Some(path) = self.file.filter(is_filled) else { return Ok(()) };
        let (stored, name) = (Results::load(path)?, path.display());
        let other_part = (stored.parts != results.parts).then(|| "the part differs".to_owned());
        if let Some(difference) = stored.difference(results).or(other_part) {
            bail!(
                "{name} holds another run, so it can be neither resumed nor replaced: {difference}"
            );
        }
        for old in &stored.points {
            let Some(point) = results.points.iter_mut().find(|point| point.is_same_point(old))
            else {
                bail!(
                    "{name} has a point at {} that this run lacks; include it, or use another file",
                    old.level()
                );
            };
            let counts = old.counts();
            let limit = self.simulation.own_trials().unwrap_or(u64::MAX);
            ensure!(
                counts.trials <= limit,
                "{name} already has {} at a point, more than this run asks for",
                count(counts.trials, "trial")
            );
            point.set_counts(&counts);
        }
        Ok(())
    }

    /// How near a point is to its first limit.
    fn share(&self, results: &Results, counts: &Counts, elapsed: Duration) -> f64 {
        let shares = [
            self.simulation.own_trials().map(|trials| counts.trials as f64 / trials as f64),
            results.max_failures.map(|failures| counts.word_errors() as f64 / failures as f64),
            self.time_limit.map(|limit| elapsed.div_duration_f64(limit)),
        ];
        shares.into_iter().flatten().fold(0.0, f64::max).min(1.0)
    }

    pub(super) fn run(&self, results: &mut Results) -> Result<()> {
        let save = |results: &Results| self.file.map_or(Ok(()), |path| results.save(path));
        let all_trials = |results: &Results| {
            results.points.iter().map(|point| point.counts().trials).sum::<u64>()
        };
        // An unwritable file must show before the run, not after it.
        save(results)?;
        let (bar, start, trials_before) = (share_bar(), Instant::now(), all_trials(results));
        bar.set_length(BAR_STEPS * self.jobs.len() as u64);
        let mut shares: Vec<f64> = results
            .points
            .iter()
            .map(|point| self.share(results, &point.counts(), Duration::ZERO))
            .collect();
        let (resumed, mut saved): (f64, _) = (shares.iter().sum(), start);
        for (index, &(experiment, channel)) in self.jobs.iter().enumerate() {
            let (point, point_start) = (&results.points[index], Instant::now());
            bar.set_prefix(format!("{} at {}", point.decoder, point.level()));
            let counts = self.simulation.resume(experiment, channel, point.counts(), |counts| {
                shares[index] = self.share(results, counts, point_start.elapsed());
                let done: f64 = shares.iter().sum();
                let left = Duration::try_from_secs_f64(
                    start.elapsed().as_secs_f64() * (shares.len() as f64 - done) / (done - resumed),
                );
                let left = left.map_or(String::new(), |left| {
                    format!(", {} left", HumanDuration(left.min(Duration::from_secs(1 << 40))))
                });
                bar.set_position((done * BAR_STEPS as f64) as u64);
                bar.set_message(format!(
                    "{} lost of {}{left}",
                    counts.word_errors(),
                    counts.trials
                ));
                if saved.elapsed() >= CHECKPOINT_EVERY {
                    results.points[index].set_counts(counts);
                    saved = Instant::now();
                    if let Err(error) = save(results) {
                        bar.suspend(|| tell(format_args!("warning: {error:#}")));
                    }
                }
            })?;
            results.points[index].set_counts(&counts);
        }
        results.complete =
            results.points.iter().all(|point| self.simulation.is_complete(&point.counts()));
        if !bar.is_hidden() {
            bar.finish_and_clear();
            let (trials, seconds) =
                (all_trials(results) - trials_before, start.elapsed().as_secs_f64());
            tell(format_args!(
                "{} in {seconds:.1} s, {:.0} per second",
                count(trials, "trial"),
                trials as f64 / seconds
            ));
        }
        Ok(())
    }
}
