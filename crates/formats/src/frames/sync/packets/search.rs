//! Looks for DVB packets at every bit, in either polarity.

use std::ops::Range;

use super::{DROPOUT, PACKET, Packets, TELLING_RUN};
use crate::frames::dvb::{GROUP_SYNC, is_sync};
use crate::frames::fit::Content;
use crate::frames::sync::link::Link;
use crate::frames::window::{Place, Stop, Window};

/// The evidence that a sync byte gives, in bits: two of 256 values pass.
const SYNC_BITS: f64 = 7.0;

/// The evidence, from the checks and the following sync bytes, that a found packet needs.
const CONVINCING: f64 = 30.0;

/// How many packets ahead a stream of unknown kind is searched for sync bytes.
const SURVEY: u64 = 64;

/// The positions that one call of [`sync_mask`] covers.
const MASK_BITS: u64 = 56;

/// The bits from `at` on, the earliest on top, at which a sync byte starts.
fn sync_mask(window: &Window, at: u64) -> u64 {
    // 47 and its complement B8 change between neighbouring bits in the pattern 1100100.
    let word = window.word(at);
    let changes = word ^ word << 1;
    let present = changes & changes << 1 & changes << 4;
    let absent = changes << 2 | changes << 3 | changes << 5 | changes << 6;
    present & !absent & u64::MAX << (64 - MASK_BITS)
}

/// The first bit in a range at which `count` packets in a row start with sync bytes. Those past the
/// stream's end are taken on trust.
pub(in crate::frames) fn find_sync_bytes(
    window: &Window,
    range: Range<u64>,
    count: u64,
) -> Option<u64> {
    range.clone().step_by(MASK_BITS as usize).find_map(|start| {
        let mut mask = sync_mask(window, start);
        for at in (1..count).map(|packet| start + packet * PACKET) {
            let present = (window.end() + 1).saturating_sub(at + 8).min(MASK_BITS);
            mask &= sync_mask(window, at) | u64::MAX >> present;
        }
        Some(start + u64::from(mask.leading_zeros())).filter(|&at| mask != 0 && at < range.end)
    })
}

impl Packets {
    /// Whether a sync byte stands this many packets after bit `at`.
    pub(super) fn has_sync(window: &Window, at: u64, packets: u64) -> Result<bool, Stop> {
        let at = at + packets * PACKET;
        Ok(window.reaches(at + 8)? && is_sync(window.byte(Place { at, inverted: false })))
    }

    /// The place of a packet that starts at bit `at` with a sync byte, in either polarity.
    pub(super) fn packet_at(&self, link: &mut Link, at: u64) -> Result<Option<Place>, Stop> {
        if !link.window.reaches(at + self.span)? {
            return Ok(None);
        }
        let looks_inverted = link.window.byte(Place { at, inverted: false }) == GROUP_SYNC;
        for place in [looks_inverted, !looks_inverted].map(|inverted| Place { at, inverted }) {
            let Some(fit) = link.try_frame(place) else { continue };
            if !is_sync(link.trials.payload()[0]) {
                continue;
            }
            let mut evidence = link.codec.check_bits(&fit);
            for packets in 1..=3 {
                if evidence < CONVINCING && Self::has_sync(&link.window, at, packets)? {
                    evidence += SYNC_BITS;
                }
            }
            return Ok((evidence >= CONVINCING).then_some(place));
        }
        Ok(None)
    }

    /// The first packet that starts in a range. Near the last one a lone sync byte is tried.
    pub(super) fn find_packet(
        &self,
        link: &mut Link,
        range: Range<u64>,
    ) -> Result<Option<Place>, Stop> {
        let is_near = range.start < self.last_decoded.unwrap_or(0) + DROPOUT * PACKET;
        let count = if is_near { 1 } else { 2 };
        link.window.reaches(range.end + (count - 1) * PACKET + 8)?;
        let mut from = range.start;
        while let Some(at) = find_sync_bytes(&link.window, from..range.end, count) {
            if let Some(place) = self.packet_at(link, at)? {
                return Ok(Some(place));
            }
            from = at + 1;
        }
        Ok(None)
    }

    /// Looks ahead from the packet at bit `from` for one with a sync byte, which shows what kind of
    /// stream this is.
    pub(super) fn survey(&mut self, link: &mut Link, from: u64) -> Result<(), Stop> {
        let inverted = self.inverted;
        let is_plain_data = |link: &mut Link, at: u64| {
            let is_data = link
                .try_frame(Place { at, inverted })
                .is_some_and(|fit| fit.content == Content::Data);
            is_data && !is_sync(link.trials.payload()[0])
        };
        self.surveyed = self.surveyed.max(from);
        while self.surveyed < from + SURVEY * PACKET
            && link.window.reaches(self.surveyed + PACKET)?
        {
            let at = self.surveyed;
            // Data without sync bytes need not wait for the whole survey.
            if at > from && at <= from + 2 * PACKET && is_plain_data(link, at) {
                break;
            }
            if self.find_packet(link, at..at + PACKET)?.is_some() {
                // Such data starts with a sync byte now and then.
                let mut before = (from..at).step_by(PACKET as usize);
                let is_chance = before.any(|at| is_plain_data(link, at));
                self.sync_run = if is_chance { -TELLING_RUN } else { TELLING_RUN };
                break;
            }
            self.surveyed += PACKET;
        }
        Ok(())
    }

    /// Whether two sync bytes in a row, or the stream's end, lie on the grid soon after bit `at`.
    pub(super) fn grid_resumes(&self, link: &Link, at: u64) -> Result<bool, Stop> {
        let window = &link.window;
        for packets in 1..=DROPOUT {
            let next = at + packets * PACKET;
            if !window.reaches(next + PACKET + 8)? {
                return Ok((window.end() - at) % PACKET < 8);
            }
            if Self::has_sync(window, next, 0)? && Self::has_sync(window, next, 1)? {
                return Ok(true);
            }
            window.reaches(next + 3 * PACKET + 8)?;
            if find_sync_bytes(window, next - PACKET..next, 4).is_some() {
                return Ok(false);
            }
        }
        Ok(false)
    }
}
