//! The `weftcode` program: arguments, files and printing. [`run`] lets another package ship it.

mod args;
mod commands;
mod families;
mod streams;
mod words;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

use commands::{Outcome, decode, encode, frames, info, merge, shards, simulate};
use families::OnCode;

const AFTER_HELP: &str = "Example:
  echo '6 ? 2 0 0 2 9 8 1 7' | weftcode decode rs --q 11 --n 10 --k 3

In place of any list, @FILE reads its values from a file.

Exit codes: 0 done; 1 not decodable, or verify found damage; 2 bad arguments, bad input or an I/O error; 130 a simulation was interrupted.";

/// Algebraic decoders for interleaved codes, beyond half the minimum distance.
#[derive(Parser)]
#[command(
    name = "weftcode",
    version,
    after_help = AFTER_HELP
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: args::Global,
}

#[derive(Subcommand)]
enum Command {
    /// Encode messages, one per line
    #[command(
        subcommand,
        after_help = "Example:\n  echo 1 2 3 | weftcode encode rs --q 11 --n 10 --k 3"
    )]
    Encode(OnCode<encode::Options>),
    /// Decode one word
    #[command(
        subcommand,
        after_help = "Example:\n  echo 1 4 0 3 1 | weftcode decode crt --moduli 3,5,7,11,13 --k 2"
    )]
    Decode(OnCode<decode::Options>),
    /// Show a code's distance, radii and failure probabilities
    #[command(
        subcommand,
        after_help = "Example:\n  weftcode info rs --q 256 --n 255 --k 223 --rows 5"
    )]
    Info(OnCode<info::Options>),
    /// Measure failure rates with random messages and errors
    #[command(
        subcommand,
        after_help = "Example:\n  weftcode simulate rs --q 17 --n 16 --k 7 --rows 2 --errors 4..7 --trials 1000"
    )]
    Simulate(Box<OnCode<simulate::Options>>),
    /// Join the JSON results of --part runs
    Merge(merge::Options),
    /// Draw the JSON results of several runs in one plot
    Plot(merge::PlotOptions),
    /// Encode or decode streams of CCSDS, G.709, DVB or libfec frames
    #[command(
        subcommand,
        after_help = "Example:\n  weftcode frames decode --standard ccsds --depth 4 --marker --randomized pass.cadu -o pass.bin"
    )]
    Frames(frames::Command),
    /// Find and repair corrupted shards of an erasure-coded set
    #[command(
        subcommand,
        after_help = "Example:\n  weftcode shards repair --layout cauchy --data 10 --parity 4 shard.*"
    )]
    Shards(shards::Command),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  weftcode completions bash > weftcode.bash")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

fn execute(arguments: Vec<OsString>) -> anyhow::Result<Outcome> {
    let parser = Cli::command();
    let arguments = args::list_files::expand(&parser, arguments)?;
    let Cli { command, global } = Cli::from_arg_matches(&parser.get_matches_from(arguments))?;
    match command {
        Command::Encode(family) => family.run(global),
        Command::Decode(family) => family.run(global),
        Command::Info(family) => family.run(global),
        Command::Simulate(family) => family.run(global),
        Command::Merge(options) => options.run(global),
        Command::Plot(options) => options.run(),
        Command::Frames(command) => command.run(global),
        Command::Shards(command) => command.run(global),
        Command::Completions { shell } => print_completions(shell),
    }
}

/// Runs the program, and returns its exit code. The first argument is the program's own name.
///
/// Call it once, as the whole work of a process: it uses the standard streams, a simulation takes
/// over Ctrl-C, and `--help` or a malformed flag ends the process.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let code = match execute(arguments) {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Damaged) => 1,
        Ok(Outcome::Interrupted) => 130,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            streams::tell(format_args!("error: {}", in_words(&error)));
            2
        }
    };
    // Only a Rust `main` would do this at its end, and it too ignores a failure.
    let _ = io::stdout().flush();
    code
}

/// An error and its causes, with the library's settings spelled as flags.
fn in_words(error: &anyhow::Error) -> String {
    let causes = error.chain().map(|cause| match cause.downcast_ref::<weftcode_dynamic::Error>() {
        Some(refusal) => args::with_flags(&refusal.to_string()),
        None => cause.to_string(),
    });
    streams::join(causes, ": ")
}

fn print_completions(shell: Shell) -> anyhow::Result<Outcome> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "weftcode", &mut script);
    streams::print(|out| out.write_all(&script)).map(|()| Outcome::Done)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
