//! What a decoded stream yields, by name. The package puts it into words.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::{Value, json};
use weftcode::formats::frames::{
    Advice, Batch, Detection, Frame, FrameFormat, Loss, Setting, Summary,
};

use super::settings::keywords;

/// The fields of the package's `Frame`, and then the length of its payload.
type Record = (u64, &'static str, &'static str, usize, Option<&'static str>, usize);

/// The payloads one after the other, and a record of each frame.
pub(super) type Frames<'py> = (Bound<'py, PyBytes>, Vec<Record>);

fn record(frame: &Frame) -> Record {
    let (outcome, reason) = (frame.outcome.name(), frame.outcome.loss().map(Loss::name));
    let polarity = if frame.inverted { "inverted" } else { "normal" };
    (frame.offset, polarity, outcome, frame.corrections, reason, frame.payload_len)
}

pub(super) fn frames<'py>(py: Python<'py>, batch: &Batch) -> Frames<'py> {
    (PyBytes::new(py, batch.payloads()), batch.frames().iter().map(record).collect())
}

fn undetermined(found: &Detection) -> Vec<&'static str> {
    let name = |setting: &Setting| match setting {
        Setting::Randomizer => "randomizer",
        _ => "polarity",
    };
    found.undetermined().iter().map(name).collect()
}

pub(super) fn detection(found: &Detection) -> Value {
    json!({ "settings": keywords(found.format()), "undetermined": undetermined(found) })
}

fn advice(summary: &Summary, mut format: FrameFormat) -> Option<Value> {
    let kind = match summary.advice()? {
        Advice::OtherFormat(_) => {
            let mut found = detection(&summary.detection().expect("the advice came from one"));
            found["kind"] = json!("other_format");
            return Some(found);
        }
        Advice::MoreParity(generator) => {
            format.generator = generator;
            return Some(json!({ "kind": "more_parity", "settings": keywords(format) }));
        }
        Advice::Randomizer => "randomizer",
        Advice::Misaligned => "misaligned",
        Advice::Inverted if format.marker => "inverted_marker",
        Advice::Inverted => "inverted",
        Advice::Dispersed => "dispersed",
        Advice::OnlyFill => "only_fill",
        _ => "nothing_fits",
    };
    Some(json!({ "kind": kind }))
}

pub(super) fn totals(summary: &Summary, format: FrameFormat) -> Value {
    json!({
        "clean": summary.clean,
        "corrected": summary.corrected,
        "failed": summary.failed,
        "beyond_rows": summary.beyond_rows,
        "inverted": summary.inverted,
        "corrected_bytes": summary.corrected_bytes,
        "skipped_bytes": summary.skipped_bytes,
        "long_gap_bytes": summary.long_gap_bytes,
        "partial_bytes": summary.partial_bytes,
        "ignored_lines": summary.ignored_lines,
        "advice": advice(summary, format),
    })
}
