//! The file of `--log`: a JSON line per frame.

use std::io::{self, Write};
use std::path::{self, PathBuf};

use anyhow::{Result, ensure};
use serde::Serialize;
use weftcode::formats::frames::{Frame, Loss, Outcome};

use crate::streams::{Input, Output, named};

#[derive(Serialize)]
struct Line {
    version: u32,
    offset: u64,
    polarity: &'static str,
    outcome: &'static str,
    corrections: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
}

impl Line {
    fn new(frame: &Frame) -> Self {
        let (outcome, reason) = match frame.outcome {
            Outcome::Clean => ("clean", None),
            Outcome::Corrected => ("corrected", None),
            Outcome::Failed(Loss::Slipped) => ("failed", Some("slipped")),
            Outcome::Failed(Loss::Flipped) => ("failed", Some("flipped")),
            Outcome::Failed(Loss::Fill) => ("failed", Some("fill")),
            Outcome::Failed(Loss::Header) => ("failed", Some("header")),
            Outcome::Failed(Loss::Dispersal) => ("failed", Some("dispersal")),
            _ => ("failed", Some("errors")),
        };
        let polarity = if frame.inverted { "inverted" } else { "normal" };
        let Frame { offset, corrections, .. } = *frame;
        Self { version: 1, offset, polarity, outcome, corrections, reason }
    }
}

/// The log, if one was asked for.
pub(super) struct Log(Option<Output>);

impl Log {
    pub(super) fn open(
        input: &Input,
        path: &Option<PathBuf>,
        payloads: &Option<PathBuf>,
    ) -> Result<Self> {
        if path.is_none() {
            return Ok(Self(None));
        }
        let is_shared = match (named(path), named(payloads)) {
            (Some(log), Some(payloads)) => {
                path::absolute(log)? == path::absolute(payloads)?
                    || same_file::is_same_file(log, payloads).unwrap_or(false)
            }
            (log, payloads) => log == payloads,
        };
        ensure!(!is_shared, "--log names the output of the payloads; it needs a file of its own");
        Ok(Self(Some(input.output(path)?)))
    }

    pub(super) fn record(&mut self, frames: &[Frame]) -> io::Result<()> {
        let Some(output) = &mut self.0 else { return Ok(()) };
        let mut text = Vec::new();
        for frame in frames {
            serde_json::to_writer(&mut text, &Line::new(frame))?;
            text.push(b'\n');
        }
        output.write_all(&text).and_then(|()| output.flush())
    }

    /// An empty log is a result too: the stream had no frame.
    pub(super) fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), |output| output.finish(true))
    }
}
