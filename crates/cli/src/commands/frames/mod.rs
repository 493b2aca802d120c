mod decode;
mod detect;
mod format;
mod log;
mod report;

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Subcommand;
use weftcode::formats::frames::FrameError;

use super::Outcome;
use crate::args::Global;
use crate::streams::{Input, byte_bar, report_json};
use format::StreamArgs;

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
        #[arg(long, conflicts_with = "short_last", help_heading = "General")]
        pad: bool,
    },
    /// Correct frames and write their payloads
    #[command(
        after_help = "Example:\n  weftcode frames decode --standard ccsds --depth 4 --marker --randomized pass.cadu -o pass.bin"
    )]
    Decode(decode::Options),
    /// Print the flags that decode an unknown file
    #[command(after_help = "Example:\n  weftcode frames detect pass.cadu")]
    Detect {
        /// The input [default: standard input]
        file: Option<PathBuf>,
    },
}

fn explain(error: FrameError, input: &str) -> anyhow::Error {
    match error {
        FrameError::UnexpectedMarker => anyhow!("{input}: {error}; add --marker"),
        FrameError::PartialPayload { .. } => anyhow!(
            "{input}: {error}; --pad fills it with zeros, and --short-last shortens its block"
        ),
        FrameError::NotABit { .. } | FrameError::NotHex { .. } => {
            anyhow!("{input}: {error}; `weftcode frames detect` finds the right --input")
        }
        FrameError::Write(_) => error.into(),
        _ => anyhow::Error::new(error).context(input.to_owned()),
    }
}

fn encode(stream: &StreamArgs, pad: bool, global: Global) -> Result<Outcome> {
    let codec = format::build(stream.format()?, global)?.pad_payload(pad);
    let input = Input::open(&stream.file)?;
    let (mut output, bar) = (input.output(&stream.output)?, byte_bar(input.len));
    let frames = codec.encode_stream(bar.wrap_read(input.reader), &mut output);
    bar.finish_and_clear();
    let frames = frames.map_err(|error| explain(error, &input.name))?;
    output.finish(true)?;
    if global.json {
        report_json(&serde_json::json!({ "frames": frames }), &stream.output)?;
    }
    Ok(Outcome::Done)
}

impl Command {
    pub(crate) fn run(self, global: Global) -> Result<Outcome> {
        match self {
            Self::Encode { stream, pad } => encode(&stream, pad, global),
            Self::Decode(options) => options.run(global),
            Self::Detect { file } => detect::run(&file, global),
        }
    }
}
