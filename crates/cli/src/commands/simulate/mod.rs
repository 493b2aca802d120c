mod channel;
mod replay;
mod watch;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use weftcode_dynamic::{Plan, Sweep};

use super::Outcome;
use super::results::{OutputArgs, load, save};
use crate::args::{DecoderArgs, DecoderName, Global};
use crate::families::{Chosen, CodeCommand};
use crate::streams::tell;
use channel::ChannelArgs;

#[derive(Args)]
pub(crate) struct Options {
    /// The decoders, which all see the same words
    #[arg(
        long,
        value_enum,
        value_delimiter = ',',
        default_value = "auto",
        value_name = "D[,D...]",
        help_heading = "Decoder"
    )]
    decoder: Vec<DecoderName>,
    #[command(flatten)]
    tuning: DecoderArgs,
    #[command(flatten)]
    channel: ChannelArgs,
    /// Stop each point after this many trials, counted over all parts
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Run")]
    trials: Option<u64>,
    /// Stop each point at this many failures and miscorrections
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Run")]
    max_failures: Option<u64>,
    /// Stop each point after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Run")]
    time_limit: Option<Duration>,
    /// Equal seeds give equal counts, on any machine
    #[arg(long, value_name = "S", default_value = "0", help_heading = "Run")]
    seed: u64,
    /// [default: one per core]
    #[arg(long, value_name = "T", help_heading = "Run")]
    threads: Option<usize>,
    /// Run only part I of N, for `merge`; I counts from 0
    #[arg(long, value_name = "I/N", value_parser = parse_part, help_heading = "Run")]
    part: Option<(u64, u64)>,
    /// Run nothing, but print this trial's received word for `decode`
    #[arg(long, value_name = "TRIAL", help_heading = "Run")]
    replay: Option<u64>,
    /// Keep the JSON results in this file as they grow, and go on from it if it exists
    #[arg(short, long, visible_alias = "resume", value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    forms: OutputArgs,
}

/// Reads 1000000, 1_000_000 or 1e6.
fn parse_count(text: &str) -> Result<u64, String> {
    let count = text.replace('_', "").parse::<f64>().ok();
    let count = count.filter(|count| count.fract() == 0.0 && (1.0..=1e15).contains(count));
    count
        .map(|count| count as u64)
        .ok_or_else(|| "expected a whole number from 1 to 1e15".to_owned())
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|limit| !limit.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".to_owned())
}

fn parse_part(text: &str) -> Result<(u64, u64), String> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    parts.ok_or_else(|| "expected I/N, such as 0/8".to_owned())
}

impl Options {
    fn plan(&self) -> Result<Plan> {
        let mut plan = Plan::default();
        plan.decoders = self.decoder.iter().map(|name| name.kind()).collect();
        plan.tuning = self.tuning.tuning();
        plan.noise = self.channel.noise()?;
        plan.seed = self.seed;
        plan.trials = self.trials;
        plan.max_failures = self.max_failures;
        plan.time_limit = self.time_limit;
        plan.threads = self.threads;
        plan.part = self.part;
        Ok(plan)
    }

    fn simulate(&self, mut sweep: Sweep, global: Global) -> Result<Outcome> {
        let file = self.output.as_deref();
        if let Some(path) = file.filter(|path| path.metadata().is_ok_and(|file| file.len() > 0)) {
            sweep.resume(&path.display().to_string(), &load(path)?)?;
        }
        let was_interrupted = watch::run(&mut sweep, file)?;
        let results = sweep.results();

        // Each output is tried even if another fails, so that the counts survive somewhere.
        let saved = file.map_or(Ok(()), |path| save(results, path));
        self.forms.emit(results, global).and(saved)?;
        if results.is_complete() || !was_interrupted {
            return Ok(Outcome::Done);
        }
        tell(match file {
            Some(path) => format!("interrupted; the same command goes on from {}", path.display()),
            None => "interrupted; these are the counts so far (with -o FILE a run can be resumed)"
                .to_owned(),
        });
        Ok(Outcome::Interrupted)
    }
}

impl CodeCommand for Options {
    fn run(self, chosen: &Chosen, global: Global) -> Result<Outcome> {
        let plan = self.plan()?;
        if let Some(trial) = self.replay {
            replay::show(&chosen.code.replay(&plan.noise, plan.seed, trial)?, global)?;
            return Ok(Outcome::Done);
        }
        self.forms.check(global)?;
        self.simulate(Sweep::new(&chosen.code, &plan)?, global)
    }
}
