//! `frames decode`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use weftcode::formats::Method;
use weftcode::formats::frames::{FrameCodec, FrameError};

use super::format::{self, InputName, StreamArgs};
use super::log::Log;
use super::report::{Totals, event_text};
use super::{Outcome, explain};
use crate::args::Global;
use crate::streams::{Input, byte_bar, report_json, tell};

/// Events beyond this many are only counted.
const MOST_EVENTS_SHOWN: u64 = 20;

#[derive(Clone, Copy, ValueEnum)]
enum FrameDecoder {
    /// Bursts and scattered errors together
    Auto,
    /// Each codeword alone, up to half its distance
    Rows,
    /// All codewords of a frame with one error locator
    Joint,
}

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    stream: StreamArgs,
    /// How the receiver wrote the stream
    #[arg(long, value_enum, default_value = "bytes", help_heading = "Format")]
    input: InputName,
    /// N uncoded bytes stand before each block, after any marker
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Format")]
    skip: usize,
    /// Also write the payloads of failed frames, uncorrected
    #[arg(long, help_heading = "General")]
    keep_failed: bool,
    /// Write a JSON line per frame: offset in bits, polarity, outcome, corrections
    #[arg(long, value_name = "FILE", help_heading = "General")]
    log: Option<PathBuf>,
    /// The decoder
    #[arg(long, value_enum, default_value = "auto", help_heading = "Decoder")]
    decoder: FrameDecoder,
    /// Refuse frames with more than T bad columns
    #[arg(long, value_name = "T", help_heading = "Decoder")]
    radius: Option<usize>,
}

impl Options {
    fn codec(&self, global: Global) -> Result<FrameCodec> {
        let method = match self.decoder {
            FrameDecoder::Auto => Method::Auto,
            FrameDecoder::Rows => Method::Rows,
            FrameDecoder::Joint => Method::Joint,
        };
        let format = self.stream.format()?.input(self.input.form()).skip(self.skip);
        let codec = format::build(format, global)?.keep_failed(self.keep_failed);
        Ok(codec.with_method(method).with_radius_cap(self.radius.unwrap_or(usize::MAX)))
    }

    pub(super) fn run(self, global: Global) -> Result<Outcome> {
        let codec = self.codec(global)?;
        let input = Input::open(&self.stream.file)?;
        let (mut output, bar) = (input.output(&self.stream.output)?, byte_bar(input.len));
        let mut log = Log::open(&input, &self.log, &self.stream.output)?;
        let mut events = 0;
        let summary = codec.stream_decoder().read_from(bar.wrap_read(input.reader), |batch| {
            let written = output.write_all(batch.payloads()).and_then(|()| output.flush());
            written.and_then(|()| log.record(batch.frames())).map_err(FrameError::Write)?;
            for &event in batch.events() {
                events += 1;
                if !global.json && events <= MOST_EVENTS_SHOWN {
                    bar.suspend(|| tell(event_text(event)));
                }
            }
            Ok(())
        });
        bar.finish_and_clear();
        let summary = summary.map_err(|error| explain(error, &input.name))?;
        let totals = Totals::new(&summary, codec.format());
        output.finish(totals.is_success())?;
        log.finish()?;
        if global.json {
            report_json(&totals, &self.stream.output)?;
        } else {
            if events > MOST_EVENTS_SHOWN {
                tell(format_args!("and {} more", events - MOST_EVENTS_SHOWN));
            }
            totals.tell();
        }
        Ok(if totals.is_success() { Outcome::Done } else { Outcome::Damaged })
    }
}
