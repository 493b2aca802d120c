//! Each family's flags, and one interface through which the commands use its code.

mod answer;
mod candidate;
mod crt;
mod gabidulin;
mod hermitian;
mod rs;
mod shape;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use weftcode::sim::Channel;

use crate::args::{DecoderArgs, DecoderKind, Global};
use crate::commands::Outcome;
use crate::results::CodeSpec;
pub(crate) use answer::{Answer, Replay, Success};
pub(crate) use candidate::{Candidate, Metric, Offer};

/// The code that the flags describe.
pub(crate) trait Family {
    /// What identifies it in stored results.
    fn spec(&self) -> CodeSpec;

    /// Its distance and the like, by their JSON names.
    fn facts(&self) -> Vec<(&'static str, usize)>;

    /// Those of one metric stand together.
    fn decoders(&self) -> &[DecoderKind];

    /// What the errors of the default channel count.
    fn metric(&self) -> Metric {
        Metric::Columns
    }

    fn offers(&self) -> Vec<Offer> {
        Vec::new()
    }

    fn encode(&self, file: &Option<PathBuf>) -> Result<Vec<Vec<u128>>>;

    fn decode(
        &self,
        file: &Option<PathBuf>,
        kind: DecoderKind,
        tuning: &DecoderArgs,
    ) -> Result<Answer>;

    /// A decoder that is ready to simulate, with its radius beside `erased` columns.
    fn candidate(
        &self,
        kind: DecoderKind,
        tuning: &DecoderArgs,
        erased: usize,
    ) -> Result<Candidate>;

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay>;
}

/// A command that works on a code of any family.
pub(crate) trait CodeCommand: Args {
    fn run(self, code: &dyn Family, global: Global) -> Result<Outcome>;
}

#[derive(Args)]
pub(crate) struct WithCommand<A: Args, C: Args> {
    #[command(flatten)]
    code: A,
    #[command(flatten)]
    command: C,
}

#[derive(Subcommand)]
pub(crate) enum CodeArgs<C: CodeCommand> {
    /// Interleaved generalized Reed-Solomon codes
    #[command(after_help = rs::EXAMPLES)]
    Rs(WithCommand<rs::RsArgs, C>),
    /// One-point Hermitian codes, as q rows of q^2 symbols
    #[command(after_help = hermitian::EXAMPLES)]
    Hermitian(WithCommand<hermitian::HermitianArgs, C>),
    /// Interleaved Gabidulin codes, in the rank metric
    #[command(after_help = gabidulin::EXAMPLES)]
    Gabidulin(WithCommand<gabidulin::GabidulinArgs, C>),
    /// Interleaved Chinese remainder codes
    #[command(after_help = crt::EXAMPLES)]
    Crt(WithCommand<crt::CrtArgs, C>),
}

impl<C: CodeCommand> CodeArgs<C> {
    pub(crate) fn run(self, global: Global) -> Result<Outcome> {
        let (code, command) = match self {
            Self::Rs(args) => (args.code.open(global), args.command),
            Self::Hermitian(args) => (args.code.open(global), args.command),
            Self::Gabidulin(args) => (args.code.open(global), args.command),
            Self::Crt(args) => (args.code.open(), args.command),
        };
        command.run(&*code?, global)
    }
}

/// Checks an input's rows against `--rows`, and against a flag that lists a value for each row.
fn check_rows(found: usize, rows: Option<usize>, (list, len): (&str, usize)) -> Result<()> {
    if let Some((expected, flag)) =
        rows.map(|rows| (rows, "--rows")).or((len > 1).then_some((len, list)))
    {
        ensure!(found == expected, "{flag} gives {expected} rows, but the input has {found}");
    }
    Ok(())
}
