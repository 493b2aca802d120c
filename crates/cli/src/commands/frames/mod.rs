mod format;
mod report;

use anyhow::{Result, anyhow};
use clap::{Subcommand, ValueEnum};
use weftcode::formats::frames::{FrameCodec, FrameError};
use weftcode::rs::Method;

use super::Outcome;
use crate::args::Global;
use crate::streams::{Input, byte_bar, report_json, tell};
use format::StreamArgs;
use report::{Totals, event_text};

/// Events beyond this many are only counted.
const MOST_EVENTS_SHOWN: u64 = 20;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum FrameDecoder {
    /// Bursts and scattered errors together
    Auto,
    /// Each codeword alone, up to half its distance
    Rows,
    /// All codewords of a frame with one error locator
    Joint,
}

impl FrameDecoder {
    fn method(self) -> Method {
        match self {
            Self::Auto => Method::Auto,
            Self::Rows => Method::Rows,
            Self::Joint => Method::Joint,
        }
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Turn payloads into frames
    #[command(
        after_help = "Example:\n  weftcode frames encode --standard ccsds --depth 5 --marker data.bin -o data.cadu"
    )]
    Encode {
        #[command(flatten)]
        stream: StreamArgs,
        /// Fill a short last payload with zeros
        #[arg(long, help_heading = "General")]
        pad: bool,
    },
    /// Correct frames and write their payloads
    #[command(
        after_help = "Example:\n  weftcode frames decode --standard ccsds --depth 4 --marker --randomized pass.cadu -o pass.bin"
    )]
    Decode {
        #[command(flatten)]
        stream: StreamArgs,
        /// Also write the payloads of failed frames, uncorrected
        #[arg(long, help_heading = "General")]
        keep_failed: bool,
        /// The decoder
        #[arg(long, value_enum, default_value = "auto", help_heading = "Decoder")]
        decoder: FrameDecoder,
        /// Refuse frames with more than T bad columns
        #[arg(long, value_name = "T", help_heading = "Decoder")]
        radius: Option<usize>,
    },
}

fn explain(error: FrameError, input: &str) -> anyhow::Error {
    match error {
        FrameError::UnexpectedMarker => anyhow!("{input}: {error}; add --marker"),
        FrameError::PartialPayload { .. } => anyhow!("{input}: {error}; --pad fills it with zeros"),
        FrameError::Write(_) => error.into(),
        _ => anyhow::Error::new(error).context(input.to_owned()),
    }
}

fn decode(stream: &StreamArgs, codec: &FrameCodec, global: Global) -> Result<Outcome> {
    let input = Input::open(&stream.file)?;
    let (output, bar) = (input.output(&stream.output)?, byte_bar(input.len));
    let mut events = 0;
    let summary = codec.decode_stream(bar.wrap_read(input.reader), output, |event| {
        events += 1;
        if !global.json && events <= MOST_EVENTS_SHOWN {
            bar.suspend(|| tell(event_text(event)));
        }
    });
    bar.finish_and_clear();
    let totals = Totals::new(summary.map_err(|error| explain(error, &input.name))?, codec.format());
    if global.json {
        report_json(&totals, &stream.output)?;
    } else {
        if events > MOST_EVENTS_SHOWN {
            tell(format_args!("and {} more", events - MOST_EVENTS_SHOWN));
        }
        totals.tell();
    }
    let found_nothing = totals.frames == 0 && totals.skipped_bytes > 0;
    Ok(if totals.failed > 0 || totals.partial_bytes > 0 || found_nothing {
        Outcome::Damaged
    } else {
        Outcome::Done
    })
}

impl Command {
    pub(crate) fn run(self, global: Global) -> Result<Outcome> {
        match self {
            Self::Encode { stream, pad } => {
                let codec = stream.codec(global)?.pad_payload(pad);
                let input = Input::open(&stream.file)?;
                let (output, bar) = (input.output(&stream.output)?, byte_bar(input.len));
                let frames = codec.encode_stream(bar.wrap_read(input.reader), output);
                bar.finish_and_clear();
                let frames = frames.map_err(|error| explain(error, &input.name))?;
                if global.json {
                    report_json(&serde_json::json!({ "frames": frames }), &stream.output)?;
                }
                Ok(Outcome::Done)
            }
            Self::Decode { stream, keep_failed, decoder, radius } => {
                let codec =
                    stream.codec(global)?.keep_failed(keep_failed).with_method(decoder.method());
                decode(&stream, &codec.with_radius_cap(radius.unwrap_or(usize::MAX)), global)
            }
        }
    }
}
