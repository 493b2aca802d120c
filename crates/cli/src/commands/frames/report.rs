//! What `frames decode` says about a stream.

use serde::Serialize;
use weftcode::formats::frames::{Advice, Event, FrameFormat, Summary};

use super::format::flags;
use crate::streams::{count, join, tell};

fn advice_text(advice: Advice, format: FrameFormat) -> String {
    let toggle = |is_set: bool| if is_set { "without" } else { "with" };
    match advice {
        Advice::OtherFormat(other) => format!("a setting seems wrong: the input decodes with {}", flags(other)),
        Advice::Randomizer => format!("the payloads look like noise, but would not {} --randomized", toggle(format.randomized)),
        Advice::Misaligned => "every frame was corrected at its first or last bytes; if the input does not start exactly at a block, the payloads are wrong".to_owned(),
        _ => "nearly every frame failed, and no common format fits; check --standard, --depth, --basis, --shorten, --marker and --randomized".to_owned(),
    }
}

pub(super) fn event_text(event: Event) -> String {
    match event {
        Event::Failed { offset } => format!("offset {offset}: frame failed, too many errors"),
        Event::Slipped { offset, .. } => {
            format!("offset {offset}: frame failed, it lost or gained bytes or its marker")
        }
        Event::Skipped { offset, bytes } => {
            format!("offset {offset}: skipped {}", count(bytes, "byte"))
        }
        Event::Partial { offset, bytes } => format!(
            "offset {offset}: the input ends with a partial frame of {}",
            count(bytes, "byte")
        ),
        other => format!("{other:?}"),
    }
}

#[derive(Serialize)]
pub(super) struct Totals {
    pub(super) frames: u64,
    clean: u64,
    corrected: u64,
    pub(super) failed: u64,
    beyond_rows: u64,
    corrected_bytes: u64,
    pub(super) skipped_bytes: u64,
    pub(super) partial_bytes: u64,
    advice: Option<String>,
}

impl Totals {
    pub(super) fn new(summary: Summary, format: FrameFormat) -> Self {
        let Summary {
            clean,
            corrected,
            failed,
            beyond_rows,
            corrected_bytes,
            skipped_bytes,
            partial_bytes,
            ..
        } = summary;
        let (frames, advice) = (
            clean + corrected + failed,
            summary.advice().map(|advice| advice_text(advice, format)),
        );
        Self {
            frames,
            clean,
            corrected,
            failed,
            beyond_rows,
            corrected_bytes,
            skipped_bytes,
            partial_bytes,
            advice,
        }
    }

    pub(super) fn tell(&self) {
        let Self { clean, corrected, failed, .. } = self;
        let extras = [
            (self.corrected_bytes, "corrected"),
            (self.skipped_bytes, "skipped"),
            (self.partial_bytes, "in a partial frame"),
        ];
        let extras = extras.into_iter().filter(|(bytes, _)| *bytes > 0);
        let extras =
            join(extras.map(|(bytes, what)| format!("; {} {what}", count(bytes, "byte"))), "");
        tell(format_args!(
            "{}: {clean} clean, {corrected} corrected, {failed} failed{extras}",
            count(self.frames, "frame")
        ));
        if self.beyond_rows > 0 {
            tell(format_args!(
                "row-by-row decoding would have lost {} of the corrected frames",
                self.beyond_rows
            ));
        }
        if let Some(advice) = &self.advice {
            tell(format_args!("warning: {advice}"));
        }
    }
}
