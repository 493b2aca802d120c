//! The file of `--log`: a JSON line per frame.

use std::io::{self, Write};
use std::path::{self, PathBuf};

use anyhow::{Result, ensure};
use weftcode::formats::frames::{Frame, Loss};

use crate::streams::{Input, Output, named};

/// Its strings need no escaping, and `write!` is several times quicker here than serde.
fn write_line(out: &mut Vec<u8>, frame: &Frame) -> io::Result<()> {
    let (outcome, reason) = (frame.outcome.name(), frame.outcome.loss().map(Loss::name));
    let polarity = if frame.inverted { "inverted" } else { "normal" };
    let Frame { offset, corrections, .. } = *frame;
    write!(out, r#"{{"version":1,"offset":{offset},"polarity":"{polarity}","#)?;
    write!(out, r#""outcome":"{outcome}","corrections":{corrections}"#)?;
    match reason {
        Some(reason) => writeln!(out, r#","reason":"{reason}"}}"#),
        None => writeln!(out, "}}"),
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
            write_line(&mut text, frame)?;
        }
        output.write_all(&text).and_then(|()| output.flush())
    }

    /// An empty log is a result too: the stream had no frame.
    pub(super) fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), |output| output.finish(true))
    }
}
