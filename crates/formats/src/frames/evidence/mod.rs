//! Weighs a block that passed its checks against what the checks cannot see.
//!
//! The codes are cyclic and contain the constant words. So a block's complement, its shift by a few
//! bytes, its XOR with the short randomizer and a block of fill are valid, or nearly so. The markers
//! on both sides, corrections that pile up at the block's ends, and the header tell them apart.

mod headers;
mod rivals;

use super::fit::{Content, Edge, Fit};
use super::{FrameCodec, FrameScratch, Loss, ccsds};
use headers::FOLLOWS;
pub(super) use headers::{HEADER_LEN, Headers};
use rivals::Case;

/// The marker behind a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NextMarker {
    /// The bytes by which it comes late; negative if it is early.
    pub(super) drift: isize,
    /// Whether it has the other polarity.
    pub(super) is_flipped: bool,
}

impl NextMarker {
    /// A marker that is just as it should be.
    pub(super) const DUE: Self = Self { drift: 0, is_flipped: false };
}

/// What lies around a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surroundings {
    /// Whether the last byte of its own marker is flawless.
    pub(super) starts_well: bool,
    /// The next marker, if there is one nearby.
    pub(super) next: Option<NextMarker>,
    /// How many bytes behind the frame are to be looked at.
    pub(super) followers: usize,
}

/// By how many bytes two neighbouring blocks seem to be shifted, up to the length of an edge. In
/// blocks that are cut early, the wrong bytes at the start of one are the corrections of the block
/// before; in blocks that are cut late, those at the end of one are the corrections of the next.
pub(super) fn shift_bytes(first: &Fit, second: &Fit) -> usize {
    let shared = |wrong: Edge, corrected: Edge| {
        let byte = |word: u64, index: usize| word.to_le_bytes()[index];
        let is_shared = |&index: &usize| {
            byte(wrong.received, index) == byte(corrected.corrected, index)
                && [wrong, corrected]
                    .iter()
                    .all(|edge| byte(edge.received ^ edge.corrected, index) != 0)
        };
        (0..Edge::LEN).take_while(is_shared).count()
    };
    shared(second.head, first.head).max(shared(first.tail, second.tail))
}

/// Whether a pile of corrections at a block's start may be bytes of the block itself, inverted or
/// out of place. Lost bytes leave corrections at the end too; gained ones push the start back.
fn may_start_elsewhere(codec: &FrameCodec, fit: &Fit, payload: &[u8], received: &[u8]) -> bool {
    if fit.head.corrections() < 3 {
        return false;
    }
    let start = [0, 1].map(|offset| received[codec.front_len() + offset]);
    let line = |offset: usize| payload[offset] ^ codec.mask()[offset];
    let is_start = |offset: usize| {
        matches!([line(offset) ^ start[0], line(offset + 1) ^ start[1]], [0, 0] | [0xFF, 0xFF])
    };
    fit.tail.is_hit_within(2)
        || fit.tail.is_flat()
        || (0..=fit.corrections + 2).any(|offset| offset + 1 >= payload.len() || is_start(offset))
}

/// Remembers the frames that were accepted, and judges the next.
#[derive(Debug, Default)]
pub(super) struct Judge {
    headers: Headers,
    /// The first byte of the last payload, if that was fill.
    last_fill: Option<u8>,
    scratch: FrameScratch,
}

impl Judge {
    pub(super) fn remember(&mut self, fit: &Fit, payload: &[u8]) {
        self.headers.learn(payload);
        self.last_fill = (fit.content == Content::Fill).then_some(payload[0]);
    }

    /// Whether a payload starts like an earlier one.
    pub(super) fn knows(&self, payload: &[u8]) -> bool {
        self.headers.familiarity(payload) > 0
    }

    /// Whether a payload lacks the header that the stream's transfer frames have.
    pub(super) fn misses_header(&self, payload: &[u8]) -> bool {
        self.headers.are_established() && !self.knows(payload)
    }

    /// Whether a block behind a sound marker can be accepted whatever follows it.
    pub(super) fn is_evident(&self, codec: &FrameCodec, fit: &Fit, payload: &[u8]) -> bool {
        let has_clean_ends = !fit.head.is_hit_within(2) && !fit.tail.is_hit_within(2);
        match fit.content {
            Content::Sequence => false,
            Content::Fill => {
                has_clean_ends && (codec.format().randomized || self.last_fill == Some(payload[0]))
            }
            Content::Data => {
                let familiarity = self.headers.familiarity(payload);
                let may_hide_slip =
                    fit.may_be_a_bit_off || (fit.corrections > 0 && fit.tail.is_flat());
                let is_plain = has_clean_ends && !may_hide_slip;
                familiarity >= FOLLOWS
                    || (is_plain && (familiarity > 0 || !self.may_be_disguised(payload)))
            }
        }
    }

    /// Whether a payload with an unknown header may be another's complement or shift.
    fn may_be_disguised(&self, payload: &[u8]) -> bool {
        self.headers.are_established() || self.headers.know_complement(payload)
    }

    /// What speaks against a block. `received` is its frame as it arrived, with the followers.
    pub(super) fn objection(
        &mut self,
        codec: &FrameCodec,
        fit: &Fit,
        payload: &[u8],
        received: &[u8],
        surroundings: Surroundings,
    ) -> Option<Loss> {
        match fit.content {
            Content::Sequence => return Some(Loss::Fill),
            Content::Fill => {
                let is_sent = self.is_sent_fill(codec, fit, payload, received, surroundings);
                return (!is_sent).then_some(Loss::Fill);
            }
            Content::Data => {}
        }
        let is_stranger = !self.knows(payload) && self.may_be_disguised(payload);
        if self.misses_header(payload) {
            let mut other = [0; HEADER_LEN];
            let bytes =
                payload.iter().zip(ccsds::short_randomizer()).map(|(byte, mask)| byte ^ mask);
            other.iter_mut().zip(bytes).for_each(|(other, byte)| *other = byte);
            if self.headers.familiarity(&other) >= FOLLOWS {
                return Some(Loss::Header);
            }
        }
        // Between two sound markers a rival needs two events that cancel, so it must explain a
        // pile of corrections or a header.
        let is_bracketed = surroundings.starts_well && surroundings.next == Some(NextMarker::DUE);
        if is_bracketed && !is_stranger && !may_start_elsewhere(codec, fit, payload, received) {
            return None;
        }
        let frame = codec.frame_of(payload, &mut self.scratch);
        let case = Case::new(codec, &frame, received, surroundings.next, &self.headers);
        case.better_rival(is_bracketed, &mut self.scratch)
    }

    /// Whether a block that decodes to fill was sent so.
    fn is_sent_fill(
        &self,
        codec: &FrameCodec,
        fit: &Fit,
        payload: &[u8],
        received: &[u8],
        Surroundings { starts_well, next, .. }: Surroundings,
    ) -> bool {
        // Corrections at an end are what is left of the real frame, unless the stream is idle or
        // they are a run of fill themselves.
        let is_remains = |edge: &Edge| {
            let is_piled =
                edge.corrections() >= 2 || (codec.format().marker && edge.is_hit_within(2));
            is_piled && !(edge.is_overwritten_by_fill() && next == Some(NextMarker::DUE))
        };
        let has_remains = [fit.head, fit.tail].iter().any(is_remains);
        if has_remains && self.last_fill != Some(payload[0]) {
            return false;
        }
        // Randomized fill is no constant line, so no dropout makes it.
        if codec.format().randomized {
            return true;
        }
        let (front_len, marker) = (codec.front_len(), codec.format().sync);
        let fill = payload[0];
        let starts_in_marker = !starts_well && received[front_len - 1] == fill;
        let outlasts_block = received.get(codec.frame_len()) == Some(&fill)
            && (next.is_none() || marker.as_bytes()[0] != fill);
        !(self.headers.are_established() || starts_in_marker || outlasts_block)
    }
}
