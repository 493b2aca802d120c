//! Cuts a stream at its markers.
//!
//! After a frame the next is *due*, even if its marker is destroyed. Otherwise every bit is
//! searched. Noise imitates markers, so a frame that does not decode counts as failed only if the
//! *grid*, the places a whole number of frames away, or other frames nearby vouch for it.

mod examine;

use std::iter::successors;

use super::finder::{Finder, Mark};
use super::link::Link;
use crate::frames::window::{Place, Stop, bits};
use crate::frames::{FrameCodec, Loss};

/// Over how many frames one marker may vouch for another.
pub(super) const REACH: u64 = 3;

/// Noise matches this well once in 50 kB, so decoding every such mark costs less than the search.
const ALWAYS_TRIED: u32 = 18;

/// Weaker marks are decoded within this many frames of the last one, or of the stream's start.
const NEAR_FRAMES: u64 = 16;

/// Noise matches this well once in 256 MB.
const UNMISTAKABLE: u32 = 31;

/// Within this many bits of a frame, an unmistakable mark is a frame too.
const NEAR_BITS: u64 = 1 << 20;

/// The strength, summed over the grid, that makes a mark a frame.
const CREDIBLE: u32 = 44;

/// Whether a mark is seldom an accident, or as good as its marker allows.
fn is_clear(mark: &Mark) -> bool {
    mark.is_exact || mark.strength >= ALWAYS_TRIED
}

#[derive(Debug)]
pub(super) struct Markers {
    finder: Finder,
    is_blind_to_polarity: bool,
    /// The polarity of the frame that is due at the link's position, if one is.
    due: Option<bool>,
    /// Where the last frame ended.
    last_end: Option<u64>,
    /// The bits at the end of the last frame in which the next may start. A frame that lost its
    /// last bytes can still decode.
    overlap: u64,
}

impl Markers {
    pub(super) fn new(codec: &FrameCodec) -> Self {
        Self {
            finder: Finder::new(codec.format().sync),
            is_blind_to_polarity: codec.is_blind_to_polarity(),
            due: None,
            last_end: None,
            overlap: 0,
        }
    }

    pub(super) fn step(&mut self, link: &mut Link) -> Result<(), Stop> {
        let (place, mark) = match self.due {
            Some(inverted) => {
                let mark = self.finder.at(&link.window, link.at);
                (mark.map_or(Place { at: link.at, inverted }, |mark| mark.place), mark)
            }
            None => self.search(link).map(|mark| (mark.place, Some(mark)))?,
        };
        if !link.window.reaches(place.at + link.frame_bits())? {
            return self.last_piece(link, place, mark);
        }
        if mark.is_some() && link.trials.end_before(place.at) {
            self.decode_ahead(link, place);
        }
        match (self.examine(link, place, mark, self.due.is_some())?, mark) {
            (Ok(place), _) => {
                let earlier = if self.due.is_none() { self.look_back(link, place)? } else { None };
                let place = earlier.unwrap_or(place);
                link.pass(place);
                link.pass_evident_run(place.inverted);
                self.follow(link, place, bits(link.codec.parity_len()));
                Ok(())
            }
            (Err(loss), Some(mark)) => self.give_up_marked(link, mark, loss),
            (Err(_), None) => self.give_up_unmarked(link, place),
        }
    }

    /// Expects a frame behind the one at `place`, which has just been passed on.
    fn follow(&mut self, link: &Link, place: Place, overlap: u64) {
        (self.due, self.last_end, self.overlap) = (Some(place.inverted), Some(link.at), overlap);
    }

    /// Goes back to searching, from bit `at`.
    fn search_from(&mut self, link: &mut Link, at: u64) {
        (link.at, self.due, self.overlap) = (at, None, 0);
    }

    /// Moves to the next mark that is worth decoding.
    fn search(&self, link: &mut Link) -> Result<Mark, Stop> {
        let end = (link.window.end() + 1).saturating_sub(self.finder.len);
        while let Some(mark) = self.finder.find(&link.window, link.at..end) {
            link.at = mark.place.at;
            if self.is_worth_decoding(link, mark)? {
                return Ok(mark);
            }
            link.at += 1;
        }
        link.at = link.at.max(end);
        link.window.reaches(link.at + self.finder.len)?;
        Err(Stop::End)
    }

    fn is_worth_decoding(&self, link: &Link, mark: Mark) -> Result<bool, Stop> {
        let Place { at, inverted } = mark.place;
        let is_near = at < self.last_end.unwrap_or(0) + NEAR_FRAMES * link.frame_bits();
        let is_flawed_but_aligned = !mark.is_exact && at % 8 == 0 && !inverted;
        if mark.strength >= ALWAYS_TRIED || is_near || is_flawed_but_aligned {
            return Ok(true);
        }
        let wanted = ALWAYS_TRIED - mark.strength;
        Ok(self.grid_strength(link, mark.place, wanted)? >= wanted)
    }

    /// The summed strength of the marks on the grid after a place, until it is `wanted`.
    fn grid_strength(&self, link: &Link, place: Place, wanted: u32) -> Result<u32, Stop> {
        let mut strength = 0;
        for frames in 1..=REACH {
            let at = place.at + frames * link.frame_bits();
            if strength >= wanted || !link.window.reaches(at + self.finder.len)? {
                break;
            }
            strength += self.finder.at(&link.window, at).map_or(0, |mark| mark.strength);
        }
        Ok(strength)
    }

    /// Decodes the frames at the marks that follow, across short gaps.
    fn decode_ahead(&self, link: &mut Link, first: Place) {
        let (window, len) = (&link.window, link.frame_bits());
        let next = |last: &Place| {
            let due = last.at + len;
            let later = || self.finder.all(window, due..due + len).find(|mark| mark.is_exact);
            let place = self.finder.at(window, due).or_else(later)?.place;
            (place.at + len <= window.end()).then_some(place)
        };
        link.trials.decode_ahead(&link.codec, window, &mut successors(Some(first), next));
    }

    /// The earliest frame that lost its marker, on the grid before the frame at `place`.
    fn look_back(&self, link: &mut Link, place: Place) -> Result<Option<Place>, Stop> {
        let room = place.at.saturating_sub(self.last_end.unwrap_or(0)) / link.frame_bits();
        for frames in (1..=room.min(REACH)).rev() {
            let earlier = Place { at: place.at - frames * link.frame_bits(), ..place };
            let mark = self.finder.at(&link.window, earlier.at);
            if let Ok(earlier) = self.examine(link, earlier, mark, false)? {
                return Ok(Some(earlier));
            }
        }
        Ok(None)
    }

    /// Deals with a frame that was due, but has neither marker nor content.
    fn give_up_unmarked(&mut self, link: &mut Link, place: Place) -> Result<(), Stop> {
        let mut searched = place.at - self.overlap;
        for frames in 1..=REACH {
            let next = Place { at: place.at + frames * link.frame_bits(), ..place };
            link.window.reaches(next.at + self.finder.len)?;
            if self.finder.all(&link.window, searched..next.at).any(|mark| is_clear(&mark)) {
                break;
            }
            let has_mark = self.finder.at(&link.window, next.at).is_some();
            if has_mark || self.finder.is_cut_off(&link.window, next) {
                if self.frame_within(link, place, false)?.is_some() {
                    break;
                }
                link.fail(place, place.at + link.frame_bits(), Loss::Slipped);
                self.follow(link, place, 0);
                return Ok(());
            }
            searched = next.at;
        }
        self.search_from(link, place.at - self.overlap);
        Ok(())
    }

    /// Deals with a mark whose frame is not accepted.
    fn give_up_marked(&mut self, link: &mut Link, mark: Mark, loss: Loss) -> Result<(), Stop> {
        let (place, end) = (mark.place, mark.place.at + link.frame_bits());
        link.window.reaches(end + self.finder.len)?;
        let is_whole = self.finder.at(&link.window, end).is_some()
            || self.finder.is_cut_off(&link.window, Place { at: end, ..place });
        let is_due = self.due.is_some() || place.at == 0;
        if !is_due && !self.is_credible(link, mark)? {
            self.search_from(link, place.at + 1);
            return Ok(());
        }
        match self.frame_within(link, place, !is_whole)? {
            // A payload may hold the marker's bytes at the same place in every frame.
            Some(inner) if is_whole || inner < place.at + self.finder.len => {
                self.search_from(link, inner);
            }
            Some(inner) => {
                link.fail(place, inner, Loss::Slipped);
                self.last_end = Some(inner);
                self.search_from(link, inner);
            }
            None => {
                link.fail(place, end, loss);
                self.follow(link, place, 0);
            }
        }
        Ok(())
    }

    /// Whether a mark that was not due is no accident.
    fn is_credible(&self, link: &Link, mark: Mark) -> Result<bool, Stop> {
        let at = mark.place.at;
        if mark.strength >= UNMISTAKABLE {
            if self.last_end.is_some_and(|end| at < end + NEAR_BITS) {
                return Ok(true);
            }
            let horizon = at + (REACH + 1) * link.frame_bits();
            link.window.reaches(horizon + self.finder.len)?;
            let mut others = self.finder.all(&link.window, at + self.finder.len..horizon);
            if others.any(|other| other.strength >= UNMISTAKABLE) {
                return Ok(true);
            }
        }
        let wanted = CREDIBLE.saturating_sub(mark.strength);
        Ok(self.grid_strength(link, mark.place, wanted)? >= wanted)
    }

    /// The start of another frame before the end of the one at `place`: one that is accepted or,
    /// if `or_failed`, one that the grid vouches for.
    fn frame_within(
        &self,
        link: &mut Link,
        place: Place,
        or_failed: bool,
    ) -> Result<Option<u64>, Stop> {
        let (mut from, end) = (place.at - self.overlap, place.at + link.frame_bits());
        while let Some(mark) = self.finder.find(&link.window, from..end) {
            let at = mark.place.at;
            from = at + 1;
            if at == place.at {
                continue;
            }
            let is_frame = link.window.reaches(at + link.frame_bits())?
                && self.examine(link, mark.place, Some(mark), false)?.is_ok();
            let wanted = CREDIBLE.saturating_sub(mark.strength);
            if is_frame || (or_failed && self.grid_strength(link, mark.place, wanted)? >= wanted) {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Deals with a place too near the stream's end for a whole frame.
    fn last_piece(
        &mut self,
        link: &mut Link,
        place: Place,
        mark: Option<Mark>,
    ) -> Result<(), Stop> {
        let is_expected = self.due.is_some() || place.at == 0;
        let starts_frame = match mark {
            Some(mark) => is_expected || mark.strength >= UNMISTAKABLE,
            None => self.finder.is_cut_off(&link.window, place),
        };
        if starts_frame {
            let is_passed = link.pass_short(place, link.window.end());
            return Err(if is_passed { Stop::End } else { link.end_with_partial() });
        }
        self.search_from(link, if mark.is_some() { place.at + 1 } else { place.at - self.overlap });
        Ok(())
    }
}
