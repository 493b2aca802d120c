//! What `frames decode` says about a stream.

use serde::Serialize;
use weftcode::formats::frames::{Advice, Event, FrameFormat, Loss, Summary};

use super::detect::undetermined_text;
use super::format::flags;
use crate::streams::{count, join, tell};

fn advice_text(advice: Advice, format: FrameFormat) -> String {
    let toggle = if format.randomized { "without" } else { "with" };
    match advice {
        Advice::OtherFormat(other) => format!("a setting seems wrong: the input decodes with {}", flags(other)),
        Advice::Randomizer => format!("the payloads look like noise, but would not {toggle} --randomized"),
        Advice::Misaligned => "the blocks seem to be cut a few bytes off; if the input does not start exactly at a block, or loses bytes, the payloads are wrong".to_owned(),
        Advice::Inverted if format.marker => "the payloads would be transfer frames if they were inverted; --sync seems to name the marker's complement".to_owned(),
        Advice::Inverted => "the payloads would be transfer frames if they were inverted; without a marker the polarity is not corrected".to_owned(),
        Advice::MoreParity(generator) => {
            let mut stronger = format;
            stronger.generator = generator;
            format!("the payloads end in parity, since the blocks also belong to a stronger code: {}", flags(stronger))
        }
        Advice::Dispersed => "the packets are still dispersed; add --dispersed".to_owned(),
        Advice::OnlyFill => "nearly every block is constant, which is valid with most settings; a dead signal looks the same".to_owned(),
        _ => "nearly every frame failed, and no common format fits; check --standard, --depth, --basis, --shorten, --marker, --randomized and --input".to_owned(),
    }
}

fn refusal_text(loss: Loss) -> &'static str {
    match loss {
        Loss::Flipped => "the polarity seems to change within it",
        Loss::Fill => "it decodes to fill, as a dropout does",
        Loss::Dispersal => "its place in the group of dispersed packets is unknown",
        _ => "its header does not fit the stream",
    }
}

pub(super) fn event_text(event: Event) -> String {
    match event {
        Event::Failed { offset } => format!("offset {offset}: frame failed, too many errors"),
        Event::Slipped { offset, .. } => {
            format!("offset {offset}: frame failed, it lost or gained bytes or its marker")
        }
        Event::Refused { offset, loss } => {
            format!("offset {offset}: frame failed, {}", refusal_text(loss))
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

/// The warnings that go with the advice, or stand alone.
fn other_warnings(summary: &Summary, advice: Option<Advice>) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(Advice::OtherFormat(_)) = advice {
        let found = summary.detection().expect("the advice came from a detection");
        warnings
            .extend(found.undetermined().iter().map(|&open| undetermined_text(open).to_owned()));
    }
    if summary.long_gaps > 0 && summary.clean + summary.corrected > 0 {
        warnings.push(format!(
            "no frame was found in {} of {} in all; frames that were lost there are not counted",
            count(summary.long_gaps, "long gap"),
            count(summary.long_gap_bytes, "byte")
        ));
    }
    warnings
}

#[derive(Serialize)]
pub(super) struct Totals {
    frames: u64,
    clean: u64,
    corrected: u64,
    failed: u64,
    beyond_rows: u64,
    inverted: u64,
    corrected_bytes: u64,
    skipped_bytes: u64,
    long_gap_bytes: u64,
    partial_bytes: u64,
    ignored_lines: u64,
    advice: Option<String>,
    /// The advice, and all else that needs attention.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

impl Totals {
    pub(super) fn new(summary: &Summary, format: FrameFormat) -> Self {
        let advice = summary.advice();
        let text = advice.map(|advice| advice_text(advice, format));
        Self {
            frames: summary.clean + summary.corrected + summary.failed,
            clean: summary.clean,
            corrected: summary.corrected,
            failed: summary.failed,
            beyond_rows: summary.beyond_rows,
            inverted: summary.inverted,
            corrected_bytes: summary.corrected_bytes,
            skipped_bytes: summary.skipped_bytes,
            long_gap_bytes: summary.long_gap_bytes,
            partial_bytes: summary.partial_bytes,
            ignored_lines: summary.ignored_lines,
            warnings: text.iter().cloned().chain(other_warnings(summary, advice)).collect(),
            advice: text,
        }
    }

    pub(super) fn is_success(&self) -> bool {
        let found_nothing = self.frames == 0 && self.skipped_bytes > 0;
        self.failed == 0 && self.partial_bytes == 0 && !found_nothing
    }

    pub(super) fn tell(&self) {
        let Self { clean, corrected, failed, .. } = self;
        let extras = [
            (self.inverted, "frame", "inverted"),
            (self.corrected_bytes, "byte", "corrected"),
            (self.skipped_bytes, "byte", "skipped"),
            (self.partial_bytes, "byte", "in a partial frame"),
            (self.ignored_lines, "line", "of other text ignored"),
        ];
        let extras = extras.into_iter().filter(|(number, ..)| *number > 0);
        let extras = extras.map(|(number, unit, what)| format!("; {} {what}", count(number, unit)));
        tell(format_args!(
            "{}: {clean} clean, {corrected} corrected, {failed} failed{}",
            count(self.frames, "frame"),
            join(extras, "")
        ));
        if self.beyond_rows > 0 {
            tell(format_args!(
                "row-by-row decoding would have lost {} of the corrected frames",
                self.beyond_rows
            ));
        }
        for warning in &self.warnings {
            tell(format_args!("warning: {warning}"));
        }
    }
}
