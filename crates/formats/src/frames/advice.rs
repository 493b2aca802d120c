//! Finds the setting that is likely to be wrong, from the start of a stream.

use std::fmt;

use super::ccsds::{self, MARKER};
use super::sync::{exact_markers, is_constant};
use super::{Basis, FrameCodec, FrameError, FrameFormat, FrameScratch, Standard, Summary};

/// How much of a stream's start is kept for the diagnosis.
pub(super) const SAMPLE_LEN: usize = 1 << 16;

/// A sign that a stream was decoded with a wrong setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Nearly every frame failed, but the start of the stream decodes with this format.
    OtherFormat(FrameFormat),
    /// Nearly every frame failed, and no common format does better.
    NothingFits,
    /// The payloads look like noise, but would not with the other randomizer setting. Decoding
    /// cannot tell, because at some depths the randomizer's sequence is itself a valid block.
    Randomizer,
    /// Every frame was corrected at its very start or end, as happens when blocks are cut a few
    /// bytes off. Their payloads are then wrong.
    Misaligned,
}

/// The bytes that [`refuse_unexpected_marker`] needs to see.
pub(super) fn marker_check_len(codec: &FrameCodec) -> usize {
    if codec.format().marker { 0 } else { 2 * (codec.frame_len() + MARKER.len()) + MARKER.len() }
}

/// Blocks that drift by four bytes per frame would decode to wrong data, so this is an error.
pub(super) fn refuse_unexpected_marker(
    codec: &FrameCodec,
    start: &[u8],
    is_whole: bool,
) -> Result<(), FrameError> {
    let period = codec.frame_len() + MARKER.len();
    let repeats = |offset: usize| match start.get(offset + period..) {
        Some([]) => is_whole,
        rest => rest.is_some_and(|rest| rest.starts_with(&MARKER)),
    };
    let head = &start[..start.len().min(marker_check_len(codec))];
    if exact_markers(head).any(repeats) { Err(FrameError::UnexpectedMarker) } else { Ok(()) }
}

/// What a summary keeps for the diagnosis.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Evidence {
    /// The format that was used, and the start of the stream.
    pub(super) start: Option<(FrameFormat, Vec<u8>)>,
    /// The frames that were corrected in their first or last column.
    pub(super) corrected_at_edge: u64,
}

impl fmt::Debug for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evidence").finish_non_exhaustive()
    }
}

pub(super) fn advise(summary: &Summary) -> Option<Advice> {
    let (format, sample) = summary.evidence.start.as_ref()?;
    let codec = &format.build().ok()?;
    let decoded = summary.clean + summary.corrected;
    if !sample.is_empty() && 4 * decoded <= summary.failed {
        let other =
            candidates(codec.format(), sample).into_iter().find(|format| fits(*format, sample));
        let nothing_to_explain = summary.failed + summary.skipped_bytes == 0;
        return other
            .map(Advice::OtherFormat)
            .or((!nothing_to_explain).then_some(Advice::NothingFits));
    }
    if !codec.format().marker && decoded >= 2 && summary.evidence.corrected_at_edge == decoded {
        return Some(Advice::Misaligned);
    }
    let other = codec.format().randomized(!codec.format().randomized).build().ok()?;
    (repetition(&other, sample) > 2 * repetition(codec, sample) && fits(other.format(), sample))
        .then_some(Advice::Randomizer)
}

/// The first frames of the sample.
fn frames<'a>(codec: &FrameCodec, sample: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let start = if codec.format().marker {
        exact_markers(sample).next().unwrap_or(sample.len())
    } else {
        0
    };
    sample[start..].chunks_exact(codec.frame_len()).take(8)
}

/// The sum of the squared byte counts in the first payloads: least for uniform noise.
fn repetition(codec: &FrameCodec, sample: &[u8]) -> usize {
    let (mut counts, mut payload) = ([0usize; 256], vec![0; codec.payload_len()]);
    for frame in frames(codec, sample) {
        codec.payload_as_received(frame, &mut payload);
        payload.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    }
    counts.iter().map(|count| count * count).sum()
}

/// Whether half of the first frames decode. Constant blocks fit every format, so they do not count.
fn fits(format: FrameFormat, sample: &[u8]) -> bool {
    let Ok(codec) = format.build() else { return false };
    let (mut scratch, mut payload) = (FrameScratch::default(), vec![0; codec.payload_len()]);
    let (mut tried, mut decoded) = (0, 0);
    for frame in frames(&codec, sample) {
        tried += 1;
        let is_decoded = codec.decode_frame(frame, &mut payload, &mut scratch).is_ok();
        decoded += usize::from(is_decoded && !is_constant(&payload));
    }
    decoded > 0 && 2 * decoded >= tried
}

/// The common formats other than `given`, those with the fewest changes first.
fn candidates(given: FrameFormat, sample: &[u8]) -> Vec<FrameFormat> {
    let mut markers = exact_markers(sample);
    let block_len =
        markers.next().map(|first| markers.next().unwrap_or(sample.len()) - first - MARKER.len());
    let mut formats = Vec::new();
    for base in [given]
        .into_iter()
        .chain(Standard::ALL.iter().map(|&standard| FrameFormat::standard(standard)))
    {
        for depth in [given.depth, 1, 2, 3, 4, 5, 8, 16] {
            // The distance between markers, or a stream of one block, gives the shortening away.
            let implied = 255usize.saturating_sub(block_len.unwrap_or(sample.len()) / depth);
            for shorten in [given.shorten, base.shorten, 0, implied] {
                for basis in [Basis::Dual, Basis::Conventional] {
                    let format =
                        base.depth(depth).shorten(shorten).basis(basis).marker(block_len.is_some());
                    if basis == Basis::Conventional || base.generator.gfpoly == ccsds::GFPOLY {
                        formats.extend([format.randomized(false), format.randomized(true)]);
                    }
                }
            }
        }
    }
    let changes = |format: &FrameFormat| {
        usize::from(format.generator != given.generator)
            + usize::from(format.depth != given.depth)
            + usize::from(format.shorten != given.shorten)
            + usize::from(format.basis != given.basis)
            + usize::from(format.randomized != given.randomized)
    };
    formats.sort_by_key(changes);
    let mut distinct = vec![given];
    for format in formats {
        if !distinct.contains(&format) {
            distinct.push(format);
        }
    }
    distinct.split_off(1)
}
