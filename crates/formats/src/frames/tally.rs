//! The last stage: counts the frames, and collects their payloads and what was lost between them.

use super::fit::{Content, Edge, Fit};
use super::window::{Place, bits};
use super::{Batch, Event, Frame, FrameCodec, Loss, Outcome, Summary, dvb};

/// A stretch with room for this many frames is a long gap.
const LONG_GAP_FRAMES: u64 = 4;

/// A stretch of the stream that was found to be a frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) place: Place,
    /// The bit after its last.
    pub(super) end: u64,
    pub(super) result: Result<Fit, Loss>,
}

#[derive(Debug)]
pub(super) struct Tally {
    codec: FrameCodec,
    pub(super) batch: Batch,
    pub(super) summary: Summary,
    /// The bit up to which the stream is accounted for.
    counted: u64,
}

impl Tally {
    pub(super) fn new(codec: &FrameCodec) -> Self {
        let mut summary = Summary::default();
        summary.sample.format = Some(codec.format());
        Self { codec: codec.clone(), batch: Batch::default(), summary, counted: 0 }
    }

    /// Counts what lies between the last frame and bit `at` as skipped.
    pub(super) fn skip_to(&mut self, at: u64) {
        let gap = at.saturating_sub(self.counted);
        if gap >= 8 {
            let bytes = gap / 8;
            self.batch.events.push(Event::Skipped { offset: self.counted / 8, bytes });
            self.summary.skipped_bytes += bytes;
            if gap >= LONG_GAP_FRAMES * bits(self.codec.frame_len()) {
                self.summary.long_gaps += 1;
                self.summary.long_gap_bytes += bytes;
            }
        }
        self.pass_over(at);
    }

    /// Counts what lies before bit `end` as part of the frames so far.
    pub(super) fn pass_over(&mut self, end: u64) {
        self.counted = self.counted.max(end);
    }

    /// Counts the rest of the stream, from bit `at` to bit `end`, as an incomplete frame.
    pub(super) fn partial(&mut self, at: u64, end: u64) {
        self.skip_to(at);
        let bytes = (end - at) / 8;
        self.summary.partial_bytes = bytes;
        self.batch.events.push(Event::Partial { offset: at / 8, bytes });
        self.pass_over(end);
    }

    /// Counts a frame. The payload of a failed one is as it was received.
    pub(super) fn record(&mut self, piece: &Piece, payload: &[u8]) {
        let Place { at, inverted } = piece.place;
        self.skip_to(at);
        self.pass_over(piece.end);
        let (outcome, corrections) = match &piece.result {
            Ok(fit) => {
                self.summary.inverted += u64::from(inverted);
                (self.count_decoded(fit, payload), fit.corrections)
            }
            &Err(loss) => {
                let (offset, bytes) = (at / 8, (piece.end - at) / 8);
                self.summary.failed += 1;
                self.batch.events.push(match loss {
                    Loss::TooManyErrors => Event::Failed { offset },
                    Loss::Slipped => Event::Slipped { offset, bytes },
                    _ => Event::Refused { offset, loss },
                });
                (Outcome::Failed(loss), 0)
            }
        };
        let start = self.batch.payloads.len();
        if piece.result.is_ok() {
            self.batch.payloads.extend_from_slice(payload);
        } else if self.codec.keep_failed {
            self.batch.payloads.extend_from_slice(payload);
            if self.codec.format().dispersed || self.codec.format().interleaved {
                dvb::mark_as_bad(&mut self.batch.payloads[start..]);
            }
        }
        let payload_len = self.batch.payloads.len() - start;
        self.batch.frames.push(Frame { offset: at, inverted, outcome, corrections, payload_len });
    }

    fn count_decoded(&mut self, fit: &Fit, payload: &[u8]) -> Outcome {
        let Summary { clean, corrected, corrected_bytes, beyond_rows, sample, .. } =
            &mut self.summary;
        if fit.content != Content::Data {
            sample.fill += 1;
        } else if sample.wants_payload(payload.len()) && payload.len() == self.codec.payload_len() {
            sample.payloads.push(payload.to_vec());
            sample.check_bits += self.codec.check_bits(fit) as u64;
        }
        if fit.corrections == 0 {
            *clean += 1;
            return Outcome::Clean;
        }
        *corrected += 1;
        *corrected_bytes += fit.corrections as u64;
        *beyond_rows += u64::from(fit.beyond_rows);
        sample.corrected_at_edge += u64::from(fit.at_edge);
        let is_piled = |edge: Edge| edge.is_hit_within(1) && 2 * edge.corrections() > Edge::LEN;
        sample.piled_at_edge += u64::from(is_piled(fit.head) || is_piled(fit.tail));
        Outcome::Corrected
    }
}
