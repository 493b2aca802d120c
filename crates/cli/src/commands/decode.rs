use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use serde::Serialize;
use weftcode_dynamic::{Certainty, DecodeError, Decoded, List, Message, Report};

use super::Outcome;
use crate::args::{DecoderArgs, DecoderName, Global, with_flags};
use crate::families::{Chosen, CodeCommand};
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
    decoder: DecoderName,
    #[command(flatten)]
    tuning: DecoderArgs,
}

#[derive(Serialize)]
struct Success<'a> {
    status: &'static str,
    codeword: Vec<&'a [u128]>,
    message: &'a [Message],
    error_positions: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    error_rank: Option<usize>,
    erasure_positions: &'a [usize],
    symbol_errors: usize,
    unique: bool,
    certainty: String,
    unused_checks: usize,
    /// 0 where it underflows.
    false_accept: f64,
    false_accept_log10: f64,
}

#[derive(Serialize)]
struct Failure<'a> {
    status: &'static str,
    reason: &'a str,
}

#[derive(Serialize)]
struct Listing<'a> {
    status: &'static str,
    /// Why the list is empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    /// `None` if the erasures left none.
    radius: Option<usize>,
    list: Vec<Success<'a>>,
}

fn status(report: &Report) -> &'static str {
    if report.is_clean() { "clean" } else { "corrected" }
}

fn false_accept_log10(report: &Report) -> f64 {
    report.false_accept.log2() * std::f64::consts::LOG10_2
}

impl<'a> Success<'a> {
    fn new(found: &'a Decoded) -> Self {
        let report = &found.report;
        Self {
            status: status(report),
            codeword: found.codeword.iter_rows().collect(),
            message: &found.messages,
            error_positions: &report.error_positions,
            error_rank: report.error_rank,
            erasure_positions: &report.erasure_positions,
            symbol_errors: report.symbol_errors,
            unique: report.certainty == Certainty::Unique,
            certainty: report.certainty.to_string(),
            unused_checks: report.unused_checks,
            false_accept: report.false_accept.value(),
            false_accept_log10: false_accept_log10(report),
        }
    }
}

impl Options {
    /// The findings go into comments, so that the output is itself a word or message file.
    fn write(&self, out: &mut dyn Write, found: &Decoded) -> io::Result<()> {
        let report = &found.report;
        let unused = count(report.unused_checks, "check");
        writeln!(out, "# {}: {}, {unused} unused", status(report), report.certainty)?;
        let chance = report.false_accept;
        writeln!(out, "# false accept: noise would fit as well with a chance of {chance}")?;
        if let Some(rank) = report.error_rank.filter(|&rank| rank > 0) {
            writeln!(out, "# an error of rank {rank}")?;
        }
        for (what, positions) in
            [("errors", &report.error_positions), ("erasures", &report.erasure_positions)]
        {
            if !positions.is_empty() {
                let columns = count(positions.len(), "column");
                writeln!(out, "# {what} in {columns}: {}", join(positions, " "))?;
            }
        }
        if self.codeword {
            write_rows(out, &found.codeword)
        } else {
            found.messages.iter().try_for_each(|message| writeln!(out, "{message}"))
        }
    }

    fn is_list(&self) -> bool {
        self.decoder == DecoderName::List
    }

    fn succeed(&self, found: &List, global: Global) -> Result<Outcome> {
        let List { radius, entries, .. } = found;
        match (self.is_list(), global.json) {
            (false, false) => print(|out| self.write(out, &entries[0])),
            (false, true) => print_json(&Success::new(&entries[0])),
            (true, false) => print(|out| {
                let codewords = count(entries.len(), "codeword");
                writeln!(out, "# {codewords} within {}, nearest first", count(radius, "column"))?;
                entries
                    .iter()
                    .try_for_each(|entry| writeln!(out).and_then(|()| self.write(out, entry)))
            }),
            (true, true) => print_json(&Listing {
                status: status(&entries[0].report),
                reason: None,
                radius: Some(*radius),
                list: entries.iter().map(Success::new).collect(),
            }),
        }
        .map(|()| Outcome::Done)
    }

    /// `radius` is the one that a list decoder searched.
    fn fail(&self, reason: &str, radius: Option<usize>, global: Global) -> Result<Outcome> {
        tell(format_args!("not decodable: {reason}"));
        let status = "failed";
        if global.json && self.is_list() {
            print_json(&Listing { status, reason: Some(reason), radius, list: Vec::new() })?;
        } else if global.json {
            print_json(&Failure { status, reason })?;
        }
        Ok(Outcome::Damaged)
    }
}

impl CodeCommand for Options {
    fn run(self, chosen: &Chosen, global: Global) -> Result<Outcome> {
        let (code, received) = chosen.read_word(&self.file)?;
        let decoder = code.decoder_for(self.decoder.kind(), &self.tuning.tuning(), &received)?;
        let found = decoder.list(&received);
        let nearest = found.as_ref().ok().and_then(|list| list.entries.first());
        for warning in code.warnings(&received, nearest.map(|entry| &entry.report)) {
            tell(format_args!("warning: {}", with_flags(&warning)));
        }
        match &found {
            Ok(list) if nearest.is_some() => self.succeed(list, global),
            Ok(List { radius, .. }) => {
                let reason = format!("no codeword lies within {}", count(radius, "column"));
                self.fail(&reason, Some(*radius), global)
            }
            Err(error) => {
                let reason = with_flags(&decoder.explain(&received, error));
                if error.is_malformed() || matches!(error, DecodeError::ProblemTooLarge { .. }) {
                    bail!(reason);
                }
                self.fail(&reason, None, global)
            }
        }
    }
}
