//! Decides whether there is a frame at one place, with the markers on both sides as evidence.

use super::{Markers, is_clear};
use crate::frames::Loss;
use crate::frames::evidence::{NextMarker, Surroundings};
use crate::frames::fit::{Content, Fit};
use crate::frames::sync::finder::Mark;
use crate::frames::sync::link::Link;
use crate::frames::window::{Place, Stop, bits};

/// The bits of evidence, from markers and checks together, that tell a frame from noise.
const CONVINCING: f64 = 40.0;

/// The evidence for a frame that lies exactly where one was due.
const DUE_BITS: f64 = 16.0;

/// Without a marker, the checks must give this much of it.
const LEAST_CHECK_BITS: f64 = 8.0;

/// The strength of a mark that noise seldom has within a frame.
const TELLING: u32 = 22;

impl Markers {
    /// The place, with the polarity that was found, if a frame is accepted there.
    pub(super) fn examine(
        &self,
        link: &mut Link,
        place: Place,
        mark: Option<Mark>,
        is_due: bool,
    ) -> Result<Result<Place, Loss>, Stop> {
        let Some(loss) = self.objection(link, place, mark, is_due)? else { return Ok(Ok(place)) };
        // The polarity may have changed within the marker or just behind it. Only the checks or
        // the header can confirm that.
        let (other, end) =
            (Place { inverted: !place.inverted, ..place }, place.at + link.frame_bits());
        link.window.reaches(end + self.finder.len)?;
        let next = self.finder.at(&link.window, end);
        let has_flipped =
            loss == Loss::Flipped || next.is_some_and(|next| next.place.inverted == other.inverted);
        let is_confirmed = has_flipped
            && link.try_frame(other).is_some()
            && (!self.is_blind_to_polarity || link.judge.knows(link.trials.payload()))
            && self.objection(link, other, None, is_due)?.is_none();
        Ok(if is_confirmed { Ok(other) } else { Err(loss) })
    }

    fn objection(
        &self,
        link: &mut Link,
        place: Place,
        mark: Option<Mark>,
        is_due: bool,
    ) -> Result<Option<Loss>, Stop> {
        let Some(fit) = link.try_frame(place) else { return Ok(Some(Loss::TooManyErrors)) };
        if mark.is_none() && fit.content != Content::Data {
            return Ok(Some(Loss::Fill));
        }
        if mark.is_none() && self.has_marker_nearby(link, place) {
            return Ok(Some(Loss::Slipped));
        }
        let is_expected = mark.is_some() && (is_due || place.at == 0);
        if !is_expected && !self.is_convincing(link, place, &fit, mark, is_due)? {
            return Ok(Some(Loss::TooManyErrors));
        }
        if self.is_chance_fit_of_cut_frame(link, place, &fit)? {
            return Ok(Some(Loss::Slipped));
        }
        let ends_well = mark.is_some_and(|mark| mark.ends_well);
        if ends_well && link.is_evident(&fit) {
            return Ok(None);
        }
        // A place that only the next marker vouches for is no evidence against a slip before it.
        let next = match self.next_marker(link, place, &fit, is_due)? {
            Some(next) if next.drift == 0 && mark.is_none() && !is_due => None,
            next => next,
        };
        let is_bracketed = next.is_some_and(|next| next.drift == 0);
        let followers = if is_bracketed { 1 } else { link.codec.parity_len() };
        link.objection(place, &fit, Surroundings { starts_well: ends_well, next, followers })
    }

    /// Whether the next frame starts within one whose corrections used up nearly all its checks.
    fn is_chance_fit_of_cut_frame(
        &self,
        link: &Link,
        place: Place,
        fit: &Fit,
    ) -> Result<bool, Stop> {
        let (window, end) = (&link.window, place.at + link.frame_bits());
        if !link.codec.is_at_radius(fit)
            || self.finder.at(window, end).is_some()
            || link.codec.check_bits(fit) >= f64::from(TELLING)
        {
            return Ok(false);
        }
        window.reaches(end + self.finder.len)?;
        let mut within = self.finder.all(window, place.at + self.finder.len..end);
        Ok(within.any(|mark| mark.strength >= TELLING))
    }

    /// Whether a frame starts so near a place that the block there may be its shift. A short marker
    /// turns up anywhere.
    fn has_marker_nearby(&self, link: &Link, place: Place) -> bool {
        let reach = bits(link.codec.parity_len());
        let nearby = place.at.saturating_sub(reach)..place.at + reach;
        let is_other = |mark: Mark| mark.place.at != place.at && mark.strength >= TELLING;
        self.finder.all(&link.window, nearby).any(is_other)
    }

    /// Whether a block that decodes is too much of a coincidence for noise. A weak code alone is
    /// not.
    fn is_convincing(
        &self,
        link: &Link,
        place: Place,
        fit: &Fit,
        mark: Option<Mark>,
        is_due: bool,
    ) -> Result<bool, Stop> {
        let check_bits = link.codec.check_bits(fit);
        let beside_checks = match mark {
            Some(mark) if mark.is_exact && fit.content == Content::Fill => {
                // Fill proves nothing, so all depends on the marker.
                f64::from(mark.strength) + DUE_BITS
            }
            Some(mark) => f64::from(mark.strength),
            None if check_bits < LEAST_CHECK_BITS => return Ok(false),
            None => f64::from(u8::from(is_due)) * DUE_BITS,
        };
        let wanted = (CONVINCING - check_bits - beside_checks).ceil() as u32;
        Ok(self.grid_strength(link, place, wanted)? >= wanted)
    }

    /// The marker that follows the frame at `place`, if it is as near as a slip could put it.
    fn next_marker(
        &self,
        link: &Link,
        place: Place,
        fit: &Fit,
        is_due: bool,
    ) -> Result<Option<NextMarker>, Stop> {
        let (window, end) = (&link.window, place.at + link.frame_bits());
        window.reaches(end + self.finder.len)?;
        let describe = |mark: Mark| NextMarker {
            drift: (mark.place.at.cast_signed() - end.cast_signed()) as isize / 8,
            is_flipped: mark.place.inverted != place.inverted,
        };
        let is_last = self.finder.is_cut_off(window, Place { at: end, ..place });
        let on_grid = self.finder.at(window, end).map(describe);
        let on_grid = on_grid.or(is_last.then_some(NextMarker::DUE));
        // A short marker also turns up by chance; a true one among the corrections means that this
        // frame was cut at a look-alike in the payload.
        let is_beyond_doubt = is_due || self.finder.len < 32 || !fit.tail.is_hit_within(2);
        if on_grid.is_some() && is_beyond_doubt {
            return Ok(on_grid);
        }
        let reach = bits(link.codec.parity_len());
        let last = if on_grid.is_some() { end } else { end + reach };
        window.reaches(last + self.finder.len)?;
        let is_near = |mark: &Mark| mark.place.at >= end - reach && is_clear(mark);
        let marks = self.finder.all(window, place.at + self.finder.len..last);
        let mut marks = marks.filter(|mark| mark.strength >= TELLING || is_near(mark));
        Ok(marks.find(|mark| mark.place.at % 8 == end % 8).map(describe).or(on_grid))
    }
}
