use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::Outcome;
use crate::args::{DecoderArgs, DecoderKind, Global};
use crate::families::{Answer, CodeCommand, Family, Success};
use crate::streams::{count, join, print, print_json, tell};
use crate::words::write_rows;

#[derive(Args)]
pub(crate) struct Options {
    /// The received word: one row per line, ? for an erasure; or JSON [default: standard input]
    #[arg(help_heading = "Arguments")]
    file: Option<PathBuf>,
    /// Print the corrected word, not its messages
    #[arg(long, help_heading = "General")]
    codeword: bool,
    /// The decoder
    #[arg(long, value_enum, default_value = "auto", help_heading = "Decoder")]
    decoder: DecoderKind,
    #[command(flatten)]
    tuning: DecoderArgs,
}

#[derive(Serialize)]
struct Failure {
    status: &'static str,
    reason: String,
    /// Empty, for a list decoder.
    #[serde(skip_serializing_if = "Option::is_none")]
    list: Option<[(); 0]>,
}

#[derive(Serialize)]
struct Listing {
    status: &'static str,
    radius: usize,
    list: Vec<Success>,
}

impl Options {
    /// The findings go into comments, so that the output is itself a word or message file.
    fn write(&self, out: &mut dyn Write, found: &Success) -> io::Result<()> {
        writeln!(
            out,
            "# {}: {}, {} unused",
            found.status,
            found.certainty,
            count(found.unused_checks, "check")
        )?;
        if let Some(rank) = found.error_rank.filter(|&rank| rank > 0) {
            writeln!(out, "# an error of rank {rank}")?;
        }
        for (what, positions) in
            [("errors", &found.error_positions), ("erasures", &found.erasure_positions)]
        {
            if !positions.is_empty() {
                writeln!(
                    out,
                    "# {what} in {}: {}",
                    count(positions.len(), "column"),
                    join(positions, " ")
                )?;
            }
        }
        match self.codeword {
            true => write_rows(out, &found.codeword),
            false => found.message.iter().try_for_each(|message| writeln!(out, "{message}")),
        }
    }

    fn fail(&self, reason: String, global: Global) -> Result<Outcome> {
        tell(format_args!("not decodable: {reason}"));
        if global.json {
            let list = (self.decoder == DecoderKind::List).then_some([]);
            print_json(&Failure { status: "failed", reason, list })?;
        }
        Ok(Outcome::Damaged)
    }
}

impl CodeCommand for Options {
    fn run(self, code: &dyn Family, global: Global) -> Result<Outcome> {
        self.tuning.check(&[self.decoder])?;
        match code.decode(&self.file, self.decoder, &self.tuning)? {
            Answer::Word(found) if global.json => print_json(&found)?,
            Answer::Word(found) => print(|out| self.write(out, &found))?,
            Answer::List { radius, list } if list.is_empty() => {
                return self
                    .fail(format!("no codeword lies within {}", count(radius, "column")), global);
            }
            Answer::List { radius, list } if global.json => {
                print_json(&Listing { status: list[0].status, radius, list })?
            }
            Answer::List { radius, list } => print(|out| {
                writeln!(
                    out,
                    "# {} within {}, nearest first",
                    count(list.len(), "codeword"),
                    count(radius, "column")
                )?;
                list.iter()
                    .try_for_each(|found| writeln!(out).and_then(|()| self.write(out, found)))
            })?,
            Answer::Failed { error, .. } if error.is_malformed() => return Err(error.into()),
            Answer::Failed { error, advice } => {
                return self
                    .fail(join([error.to_string()].into_iter().chain(advice), "; "), global);
            }
        }
        Ok(Outcome::Done)
    }
}
