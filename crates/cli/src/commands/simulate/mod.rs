mod channel;
mod sweep;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::Args;
use weftcode::sim::{Channel, Counts, Simulation};

use super::Outcome;
use crate::args::{DecoderArgs, DecoderKind, Global};
use crate::families::{Candidate, CodeCommand, Family, Replay};
use crate::results::{CodeSpec, DecoderSpec, OutputArgs, Parts, Results, Theory};
use crate::streams::{join, print, print_json, tell};
use channel::ChannelArgs;
use sweep::Sweep;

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
    decoder: Vec<DecoderKind>,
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

fn print_replay(replay: &Replay, global: Global) -> Result<Outcome> {
    let cell = |symbol: &Option<u128>| symbol.map_or("?".to_owned(), |symbol| symbol.to_string());
    let sent = replay.sent.iter().map(|row| format!("# sent: {}", join(row, " ")));
    let lines = sent.chain(replay.received.iter().map(|row| join(row.iter().map(cell), " ")));
    // Erasures in the rank metric have no form as text.
    if global.json || !replay.rank_erasures.is_empty() {
        print_json(replay)?
    } else {
        print(|out| writeln!(out, "{}", join(lines, "\n")))?
    }
    Ok(Outcome::Done)
}

impl Options {
    fn replayed_channel(&self) -> Result<Channel> {
        let [(_, channel)] = self.channel.points()?[..] else {
            bail!("--replay needs exactly one point")
        };
        Ok(channel)
    }

    fn decoders(&self) -> impl Iterator<Item = DecoderKind> {
        let is_first =
            |(index, kind): &(usize, &DecoderKind)| !self.decoder[..*index].contains(kind);
        self.decoder.iter().enumerate().filter(is_first).map(|(_, kind)| *kind)
    }

    fn simulation(&self) -> Result<Simulation> {
        let (index, count) = self.part.unwrap_or((0, 1));
        let simulation =
            Simulation::new(self.seed).part(index, count).threads(self.threads.unwrap_or(0));
        let simulation = self.trials.into_iter().fold(simulation, Simulation::trials);
        let simulation = self.max_failures.into_iter().fold(simulation, Simulation::max_failures);
        let simulation = self.time_limit.into_iter().fold(simulation, Simulation::time_limit);
        simulation
            .check()
            .context("check --trials, --max-failures, --time-limit, --part and --threads")?;
        Ok(simulation)
    }

    fn simulate(
        &self,
        code: CodeSpec,
        candidates: &[Candidate],
        global: Global,
    ) -> Result<Outcome> {
        self.forms.check(global)?;
        let describe = |candidate: &Candidate| DecoderSpec {
            name: candidate.kind.to_string(),
            multiplicity: candidate.multiplicity,
            powers: candidate.powers,
            radius_cap: self.tuning.radius,
            guaranteed_radius: candidate.radius.guaranteed(),
            probable_radius: candidate.radius.probable(),
        };
        let mut results = Results::new(
            code,
            candidates.iter().map(describe).collect(),
            self.channel.spec(),
            self.seed,
        );
        (results.trials, results.max_failures) = (self.trials, self.max_failures);
        results.parts = self
            .part
            .filter(|(_, count)| *count > 1)
            .map(|(index, count)| Parts { count, indices: vec![index] });

        let stop = Arc::new(AtomicBool::new(false));
        let simulation = self.simulation()?.stop_on(stop.clone());
        let mut sweep = Sweep {
            simulation,
            time_limit: self.time_limit,
            file: self.output.as_deref(),
            jobs: Vec::new(),
        };
        for candidate in candidates {
            for (mut point, channel) in self.channel.points()? {
                candidate.experiment.check(channel)?;
                point.decoder = candidate.kind.to_string();
                point.theory = (candidate.theory)(channel).map(|chance| Theory {
                    probability: chance.value(),
                    is_bound: chance.is_bound(),
                });
                point.set_counts(&Counts::default());
                results.points.push(point);
                sweep.jobs.push((&*candidate.experiment, channel));
            }
        }
        sweep.resume(&mut results)?;
        let flag = stop.clone();
        // A trial can be long, so a second signal does not wait for it.
        ctrlc::set_handler(move || {
            if flag.swap(true, Ordering::Relaxed) {
                std::process::exit(130)
            }
        })
        .context("cannot catch Ctrl-C")?;
        sweep.run(&mut results)?;

        // Each output is tried even if another fails, so that the counts survive somewhere.
        let saved = self.output.as_ref().map_or(Ok(()), |path| results.save(path));
        self.forms.emit(&results, global).and(saved)?;
        if results.complete || !stop.load(Ordering::Relaxed) {
            return Ok(Outcome::Done);
        }
        tell(match &self.output {
            Some(path) => format!("interrupted; the same command goes on from {}", path.display()),
            None => "interrupted; these are the counts so far (with -o FILE a run can be resumed)"
                .to_owned(),
        });
        Ok(Outcome::Interrupted)
    }
}

impl CodeCommand for Options {
    fn run(mut self, code: &dyn Family, global: Global) -> Result<Outcome> {
        self.channel.choose(code.metric());
        self.tuning.check(&self.decoder)?;
        if let Some(trial) = self.replay {
            return print_replay(&code.replay(self.seed, self.replayed_channel()?, trial)?, global);
        }
        let candidate = |kind| code.candidate(kind, &self.tuning, self.channel.erased_columns());
        let candidates = self.decoders().map(candidate).collect::<Result<Vec<_>>>()?;
        self.simulate(code.spec(), &candidates, global)
    }
}
