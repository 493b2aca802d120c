//! Runs a sweep with a progress bar and checkpoints, until its end or a signal.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{HumanDuration, ProgressBar};
use weftcode_dynamic::{Progress, Sweep};

use crate::commands::results::save;
use crate::streams::{count, share_bar, tell};

const BAR_STEPS: u64 = 100_000;
const LONGEST_ESTIMATE: Duration = Duration::from_secs(1 << 40);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

fn all_trials(sweep: &Sweep) -> u64 {
    sweep.results().counts().iter().map(|counts| counts.trials).sum()
}

fn show(bar: &ProgressBar, progress: &Progress<'_>) {
    let left = progress.time_left.map_or(String::new(), |left| {
        format!(", {} left", HumanDuration(left.min(LONGEST_ESTIMATE)))
    });
    let counts = progress.counts;
    bar.set_prefix(progress.point.to_owned());
    bar.set_position((progress.done * BAR_STEPS as f64) as u64);
    bar.set_message(format!("{} lost of {}{left}", counts.word_errors(), counts.trials));
}

/// Keeps the counts in `file` as they grow. Returns whether a signal came.
pub(super) fn run(sweep: &mut Sweep, file: Option<&Path>) -> Result<bool> {
    // A trial can be long, so a second signal does not wait for it.
    ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130)
        }
    })
    .context("cannot catch Ctrl-C")?;
    // An unwritable file must show before the run, not after it.
    if let Some(path) = file {
        save(sweep.results(), path)?;
    }

    let bar = share_bar();
    bar.set_length(BAR_STEPS);
    let (start, trials_before) = (Instant::now(), all_trials(sweep));
    sweep.run(&mut |progress| {
        show(&bar, progress);
        if let (Some(results), Some(path)) = (progress.checkpoint, file)
            && let Err(error) = save(results, path)
        {
            bar.suspend(|| tell(format_args!("warning: {error:#}")));
        }
        if INTERRUPTED.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    if !bar.is_hidden() {
        bar.finish_and_clear();
        let trials = all_trials(sweep) - trials_before;
        let seconds = start.elapsed().as_secs_f64();
        let speed = trials as f64 / seconds;
        tell(format_args!("{} in {seconds:.1} s, {speed:.0} per second", count(trials, "trial")));
    }
    Ok(INTERRUPTED.load(Ordering::Relaxed))
}
