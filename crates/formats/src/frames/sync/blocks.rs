//! Cuts a stream that has no markers: block after block, or line by line.

use std::sync::LazyLock;

use super::finder::Finder;
use super::link::Link;
use crate::frames::evidence::{NextMarker, Surroundings, shift_bytes};
use crate::frames::fit::Fit;
use crate::frames::window::{Place, Stop};
use crate::frames::{InputForm, Loss, Marker};

/// The corrections that neighbouring blocks must share before they count as shifted.
const SHARED_BYTES: usize = 2;

/// For how many blocks after a shifted one the stream stays under suspicion.
const SUSPECT_BLOCKS: u32 = 3;

/// Whether a stream that is said to have no markers starts with those of CCSDS. Its blocks would
/// drift by four bytes a frame, and decode to wrong data.
pub(super) fn has_unexpected_marker(link: &Link) -> Result<bool, Stop> {
    let marker = Marker::CCSDS;
    let (window, marker_bits) = (&link.window, 8 * marker.as_bytes().len() as u64);
    let period = link.frame_bits() + marker_bits;
    let is_at_start = link.at < 2 * link.frame_bits() && window.end() >= link.frame_bits();
    if link.codec.format().marker || !is_at_start {
        return Ok(false);
    }
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(Marker::CCSDS));
    let finder = &*FINDER;
    for mark in finder.all(window, 0..2 * period).filter(|mark| mark.is_exact) {
        let next = mark.place.at + period;
        window.reaches(next + marker_bits)?;
        let is_last = window.is_complete && window.end() / 8 == next.div_ceil(8);
        if is_last || finder.at(window, next).is_some_and(|next| next.is_exact) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Deals with a line of hex that does not hold whole frames, and returns whether there was one.
pub(super) fn pass_odd_line(link: &mut Link, place: Place) -> Result<bool, Stop> {
    if link.codec.format().input != InputForm::Hex {
        return Ok(false);
    }
    let (line_ends, len) = (&link.window.line_ends, link.frame_bits());
    let Some(&end) = line_ends.get(line_ends.partition_point(|&end| end <= place.at)) else {
        link.window.reaches(link.window.end().min(place.at + 2 * len - 1) + 1)?;
        return Ok(false);
    };
    if end == place.at + len || end >= place.at + 2 * len {
        return Ok(false);
    }
    if end > place.at + len && link.codec.format().short_last {
        return Ok(false);
    }
    if end > place.at + len || !link.pass_short(place, end) {
        link.fail(place, end, Loss::Slipped);
    }
    Ok(true)
}

#[derive(Debug, Default)]
pub(super) struct Blocks {
    /// For how many more decoded blocks a correction at an end counts as a shift.
    suspect: u32,
}

impl Blocks {
    pub(super) fn step(&mut self, link: &mut Link) -> Result<(), Stop> {
        let (place, len) = (Place { at: link.at, inverted: false }, link.frame_bits());
        if pass_odd_line(link, place)? {
            link.trials.forget();
            return Ok(());
        }
        if !link.window.reaches(place.at + len)? {
            let is_passed = link.pass_short(place, link.window.end());
            return Err(if is_passed { Stop::End } else { link.end_with_partial() });
        }
        if link.trials.end_before(place.at) {
            decode_ahead(link, place);
        }
        let loss = match link.try_frame(place) {
            None => Some(Loss::TooManyErrors),
            Some(fit) if self.suspect == 0 && link.is_evident(&fit) => None,
            Some(fit) => self.objection(link, place, fit)?,
        };
        match loss {
            None => link.pass(place),
            Some(loss) => link.fail(place, place.at + len, loss),
        }
        if self.suspect == 0 && link.codec.format().input != InputForm::Hex {
            link.pass_evident_run(false);
        }
        Ok(())
    }

    fn objection(&mut self, link: &mut Link, place: Place, fit: Fit) -> Result<Option<Loss>, Stop> {
        let is_suspect = self.suspect > 0;
        let misses_header = is_suspect && link.judge.misses_header(link.trials.payload());
        let wanted = if is_suspect { 1 } else { SHARED_BYTES };
        let mut loss = Some(Loss::Slipped);
        if !misses_header && !shares_corrections(link, place, fit, wanted)? {
            let next = Some(NextMarker::DUE);
            loss = link.objection(
                place,
                &fit,
                Surroundings { starts_well: true, next, followers: 0 },
            )?;
        }
        // One shifted block in 256 needs no correction, so the next is asked too.
        let is_still_adrift = is_suspect
            && (is_hit(&fit) || next_fit(link, place)?.is_some_and(|next| is_hit(&next)));
        let is_shifted = loss == Some(Loss::Slipped);
        self.suspect = if is_shifted { SUSPECT_BLOCKS } else { self.suspect.saturating_sub(1) };
        link.tally.summary.sample.shifted += u64::from(is_shifted);
        Ok(loss.or(is_still_adrift.then_some(Loss::Slipped)))
    }
}

fn is_hit(fit: &Fit) -> bool {
    fit.head.is_hit_within(1) || fit.tail.is_hit_within(1)
}

/// The fit of the block after the one at a place.
fn next_fit(link: &mut Link, place: Place) -> Result<Option<Fit>, Stop> {
    let next = Place { at: place.at + link.frame_bits(), ..place };
    Ok(if link.window.reaches(next.at + link.frame_bits())? { link.try_frame(next) } else { None })
}

/// Whether the block at a place and the next ones share `wanted` corrected bytes, as blocks do that
/// are all cut a few bytes off.
fn shares_corrections(
    link: &mut Link,
    mut place: Place,
    mut fit: Fit,
    wanted: usize,
) -> Result<bool, Stop> {
    let mut shared = 0;
    while shared < wanted && is_hit(&fit) {
        let Some(next) = next_fit(link, place)?.filter(|next| shift_bytes(&fit, next) > 0) else {
            break;
        };
        shared += shift_bytes(&fit, &next);
        (place.at, fit) = (place.at + link.frame_bits(), next);
    }
    Ok(shared >= wanted)
}

/// Decodes the blocks on the grid, up to the first line that leaves it.
fn decode_ahead(link: &mut Link, first: Place) {
    let (window, len) = (&link.window, link.frame_bits());
    let is_odd = |&&end: &&u64| end > first.at && !(end - first.at).is_multiple_of(len);
    let end = window.line_ends.iter().find(is_odd).map_or(window.end(), |&end| end);
    let count = (end - first.at) / len;
    let mut places = (0..count).map(|index| Place { at: first.at + index * len, ..first });
    link.trials.decode_ahead(&link.codec, window, &mut places);
}
