//! Cuts a DVB stream at its sync bytes.
//!
//! The code is also used for data without sync bytes. So a stream that is neither dispersed nor
//! interleaved is cut block after block, until a failure makes it worth looking for them.

mod search;

use std::iter::successors;

use super::blocks::pass_odd_line;
use super::link::Link;
use crate::frames::dvb::{self, GROUP_SYNC, SYNC, is_sync};
use crate::frames::fit::{Content, Fit};
use crate::frames::window::{Place, Stop, bits};
use crate::frames::{FrameCodec, Loss};
pub(in crate::frames) use search::find_sync_bytes;

const PACKET: u64 = bits(dvb::CODED_LEN);

/// The evidence from the checks that a packet needs to pass without its sync byte.
const CONVINCING_ALONE: f64 = 48.0;

/// So many packets with or without sync bytes show which kind of stream it is.
const TELLING_RUN: i32 = 3;

/// Over how many packets a dropout counts as failed packets, and lone sync bytes are tried.
const DROPOUT: u64 = 16;

/// A packet that lost this many of its last bits can still decode.
const OVERLAP: u64 = bits(16);

#[derive(Debug)]
pub(super) struct Packets {
    /// The bits that one packet is spread over.
    span: u64,
    /// Whether the format says that there are sync bytes.
    is_strict: bool,
    /// How many packets in a row had a sync byte, or if negative lacked it.
    sync_run: i32,
    inverted: bool,
    /// Whether a packet is due at the link's position.
    is_due: bool,
    /// Where the last decoded packet ended, and the last packet of any kind.
    last_decoded: Option<u64>,
    last_end: u64,
    /// The bit before which a survey has found no packet.
    surveyed: u64,
}

impl Packets {
    pub(super) fn new(codec: &FrameCodec) -> Self {
        let format = codec.format();
        Self {
            span: if format.interleaved { bits(dvb::SPAN) } else { PACKET },
            is_strict: format.dispersed || format.interleaved,
            sync_run: 0,
            inverted: false,
            is_due: true,
            last_decoded: None,
            last_end: 0,
            surveyed: 0,
        }
    }

    fn has_sync_bytes(&self) -> bool {
        self.is_strict || self.sync_run >= TELLING_RUN
    }

    pub(super) fn step(&mut self, link: &mut Link) -> Result<(), Stop> {
        let place = Place { at: link.at, inverted: self.inverted };
        if self.span == PACKET && self.is_due && pass_odd_line(link, place)? {
            link.trials.forget();
            self.last_end = link.at;
            return Ok(());
        }
        if !link.window.reaches(place.at + self.span)? {
            return self.last_piece(link, place);
        }
        if !self.is_due {
            return self.search(link);
        }
        if link.trials.end_before(place.at) {
            self.decode_ahead(link, place);
        }
        let fit = link.try_frame(place);
        let first = link.trials.payload()[0];
        let may_lack_sync = |fit: Fit| match fit.content {
            _ if self.has_sync_bytes() => false,
            // A receiver writes zeros before it locks, so the stream's kind must be known.
            Content::Fill => self.sync_run <= 0 && self.last_decoded.is_some(),
            _ => self.sync_run < 0 || (fit.corrections == 0 && first != 0),
        };
        if let Some(fit) = fit.filter(|&fit| is_sync(first) || may_lack_sync(fit)) {
            self.pass_tried(link, place, fit);
            return Ok(());
        }
        self.give_up(link, place, fit)
    }

    fn pass(&mut self, link: &mut Link, place: Place) {
        if place.at != link.at || place.inverted != self.inverted {
            link.trials.forget();
        }
        let fit = link.try_frame(place).expect("the packet has been decoded before");
        self.pass_tried(link, place, fit);
    }

    /// Passes on the packet that was tried last.
    fn pass_tried(&mut self, link: &mut Link, place: Place, fit: Fit) {
        if is_sync(link.trials.payload()[0]) {
            self.sync_run = (self.sync_run + 1).min(TELLING_RUN);
        } else if fit.content != Content::Fill {
            self.sync_run = (self.sync_run.min(0) - 1).max(-TELLING_RUN);
        }
        link.pass_unjudged(place, fit);
        (self.inverted, self.is_due) = (place.inverted, true);
        (self.last_decoded, self.last_end) = (Some(link.at), link.at);
    }

    fn fail(&mut self, link: &mut Link, place: Place, end: u64, loss: Loss) {
        link.fail(place, end, loss);
        self.last_end = end;
    }

    /// Decodes the packets that follow, as far as their sync bytes go on.
    fn decode_ahead(&self, link: &mut Link, first: Place) {
        let window = &link.window;
        let byte =
            |place: Place, packets| window.byte(Place { at: place.at + packets * PACKET, ..place });
        let goes_on = |&place: &Place| {
            let is_fill = !self.has_sync_bytes() && byte(place, 0) == 0;
            let is_synced = byte(place, 0) == SYNC || byte(place, 1) == SYNC;
            place.at + self.span <= window.end()
                && (self.sync_run <= -TELLING_RUN || is_synced || is_fill)
        };
        let next = |last: &Place| Some(Place { at: last.at + PACKET, ..first }).filter(goes_on);
        link.trials.decode_ahead(&link.codec, window, &mut successors(Some(first), next));
    }

    /// Passes on a packet that was found, or the one before it if only its sync byte is damaged.
    fn resume(&mut self, link: &mut Link, found: Place) -> Result<(), Stop> {
        let earlier = found.at.checked_sub(PACKET).filter(|&at| at + OVERLAP >= self.last_end);
        let earlier = earlier.map(|at| self.packet_at(link, at)).transpose()?.flatten();
        self.sync_run = TELLING_RUN;
        self.pass(link, earlier.unwrap_or(found));
        Ok(())
    }

    fn search(&mut self, link: &mut Link) -> Result<(), Stop> {
        match self.find_packet(link, link.at..link.at + PACKET)? {
            Some(found) => return self.resume(link, found),
            None => link.at += PACKET,
        }
        Ok(())
    }

    /// Deals with a packet that was due, but has too many errors or, with a fit, no sync byte.
    fn give_up(&mut self, link: &mut Link, place: Place, fit: Option<Fit>) -> Result<(), Stop> {
        let (at, end) = (place.at, place.at + PACKET);
        if self.sync_run > -TELLING_RUN {
            if let Some(flipped) = self.flipped_packet(link, place)? {
                return self.resume(link, flipped);
            }
            let is_data = fit.is_some_and(|fit| fit.content == Content::Data);
            if !self.has_sync_bytes() && !is_data {
                self.survey(link, at)?;
            }
            let is_on_grid =
                Self::has_sync(&link.window, at, 1)? && Self::has_sync(&link.window, at, 2)?;
            if !is_on_grid && self.leave_grid(link, place, is_data)? {
                return Ok(());
            }
        }
        let may_pass = |fit: &Fit| {
            !self.has_sync_bytes()
                || (!self.is_strict && link.codec.check_bits(fit) >= CONVINCING_ALONE)
        };
        match fit {
            Some(fit) if may_pass(&fit) => self.pass(link, place),
            Some(fit) if fit.content == Content::Fill => self.fail(link, place, end, Loss::Fill),
            Some(_) => self.fail(link, place, end, Loss::Header),
            None => self.fail(link, place, end, Loss::TooManyErrors),
        }
        Ok(())
    }

    /// The packet at this bit in the other polarity, if a sync byte hints at that.
    fn flipped_packet(&self, link: &mut Link, place: Place) -> Result<Option<Place>, Stop> {
        link.window.reaches(place.at + PACKET + 8)?;
        let bytes =
            [0, PACKET].map(|later| link.window.byte(Place { at: place.at + later, ..place }));
        let found =
            if bytes.contains(&GROUP_SYNC) { self.packet_at(link, place.at)? } else { None };
        Ok(found.filter(|&found| found != place))
    }

    /// Moves on to packets that lie off the grid, or to the search for them. Returns false, with
    /// nothing done, if the packet at `place` is to be counted where it is.
    fn leave_grid(&mut self, link: &mut Link, place: Place, decodes: bool) -> Result<bool, Stop> {
        let (at, end) = (place.at, place.at + PACKET);
        let starts_packet = Self::has_sync(&link.window, at, 0)?
            && (self.last_decoded.is_some() || Self::has_sync(&link.window, at, 1)?);
        if end > self.surveyed {
            let from = if self.last_decoded == Some(at) { at - OVERLAP } else { at };
            if let Some(found) = self.find_packet(link, from..end)? {
                if starts_packet && found.at > at + 8 {
                    self.fail(link, place, found.at, Loss::Slipped);
                }
                self.resume(link, found)?;
                return Ok(true);
            }
        }

        if !self.has_sync_bytes() || starts_packet || decodes || self.grid_resumes(link, at)? {
            return Ok(false);
        }
        (self.is_due, link.at) = (false, end);
        Ok(true)
    }

    /// Deals with a place too near the stream's end for a whole packet.
    fn last_piece(&mut self, link: &mut Link, place: Place) -> Result<(), Stop> {
        if self.last_decoded == Some(place.at)
            && self.has_sync_bytes()
            && let Some(found) = self.find_packet(link, place.at - OVERLAP..place.at)?
        {
            return self.resume(link, found);
        }
        let is_interleaved = self.span > PACKET;
        let starts_packet = !self.has_sync_bytes() || Self::has_sync(&link.window, place.at, 0)?;
        Err(match (self.is_due, is_interleaved) {
            // The interleaver always leaves its last packets incomplete.
            (true, true) if self.last_end > 0 => link.end_with_tail(),
            (true, _) if starts_packet => link.end_with_partial(),
            _ => Stop::End,
        })
    }
}
