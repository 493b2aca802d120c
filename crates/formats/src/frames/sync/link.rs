//! What every way of cutting works with: the stream, the decoder, the evidence and the output.

use super::trials::Trials;
use crate::frames::dvb::Undisperser;
use crate::frames::evidence::{Judge, Surroundings};
use crate::frames::fit::{Content, Fit};
use crate::frames::tally::{Piece, Tally};
use crate::frames::window::{Place, Stop, Window, bits};
use crate::frames::{FrameCodec, Loss};

#[derive(Debug)]
pub(super) struct Link {
    pub(super) codec: FrameCodec,
    pub(super) window: Window,
    /// The bit at which the next step starts.
    pub(super) at: u64,
    pub(super) trials: Trials,
    pub(super) judge: Judge,
    undisperser: Option<Undisperser>,
    pub(super) tally: Tally,
}

impl Link {
    pub(super) fn new(codec: &FrameCodec) -> Self {
        Self {
            codec: codec.clone(),
            window: Window::default(),
            at: 0,
            trials: Trials::default(),
            judge: Judge::default(),
            undisperser: codec.format().dispersed.then(Undisperser::default),
            tally: Tally::new(codec),
        }
    }

    pub(super) fn frame_bits(&self) -> u64 {
        bits(self.codec.frame_len())
    }

    /// Decodes the frame at a place; `None` means too many errors.
    pub(super) fn try_frame(&mut self, place: Place) -> Option<Fit> {
        self.trials.try_frame(&self.codec, &self.window, place)
    }

    /// Whether anything but its surroundings could speak against the frame that was tried last.
    pub(super) fn is_evident(&self, fit: &Fit) -> bool {
        self.judge.is_evident(&self.codec, fit, self.trials.payload())
    }

    /// What speaks against the frame at a place, which has this fit.
    pub(super) fn objection(
        &mut self,
        place: Place,
        fit: &Fit,
        surroundings: Surroundings,
    ) -> Result<Option<Loss>, Stop> {
        if fit.may_be_a_bit_off && self.fits_better_nearby(place, fit)? {
            return Ok(Some(Loss::Slipped));
        }
        let len = self.codec.frame_len() + surroundings.followers;
        self.window.reaches(place.at + bits(len))?;
        self.try_frame(place);
        let (payload, mut buffer) = (self.trials.payload(), Vec::new());
        let received = self.window.read(place, len, &mut buffer);
        Ok(self.judge.objection(&self.codec, fit, payload, received, surroundings))
    }

    /// Whether the frame needs fewer corrections when it is read a bit or two earlier or later.
    fn fits_better_nearby(&mut self, place: Place, fit: &Fit) -> Result<bool, Stop> {
        for at in (place.at.saturating_sub(2)..=place.at + 2).filter(|&at| at != place.at) {
            let is_whole = self.window.reaches(at + self.frame_bits())?;
            let other = if is_whole { self.try_frame(Place { at, ..place }) } else { None };
            if other.is_some_and(|other| other.corrections < fit.corrections) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Passes on the frame at a place, which is known to decode, and moves behind it.
    pub(super) fn pass(&mut self, place: Place) {
        let fit = self.try_frame(place).expect("the frame has been decoded before");
        self.judge.remember(&fit, self.trials.payload());
        self.pass_unjudged(place, fit);
    }

    /// Passes on the frame that was tried last, in a stream whose headers are no evidence.
    pub(super) fn pass_unjudged(&mut self, place: Place, fit: Fit) {
        self.emit(Piece { place, end: place.at + self.frame_bits(), result: Ok(fit) });
    }

    /// Passes on the evident frames that follow, while their markers are flawless. Steps would do
    /// the same, more slowly.
    pub(super) fn pass_evident_run(&mut self, inverted: bool) {
        let format = self.codec.format();
        let (len, payload_len) = (self.frame_bits(), self.codec.payload_len());
        let marker = if inverted { format.sync.complement() } else { format.sync }.word();
        let marker_bits = bits(format.marker_bytes().len());
        let is_marked = |at: u64| {
            !format.marker
                || (at + marker_bits <= self.window.end()
                    && (self.window.word(at) ^ marker) >> (64 - marker_bits) == 0)
        };
        let mut place = Place { at: self.at, inverted };
        while let Some((fit, payload)) = self.trials.next_if_decoded(place, payload_len)
            && is_marked(place.at)
            && (!self.codec.is_at_radius(fit) || is_marked(place.at + len))
            && fit.content == Content::Data
            && self.judge.is_evident(&self.codec, fit, payload)
        {
            self.judge.remember(fit, payload);
            self.tally.record(&Piece { place, end: place.at + len, result: Ok(*fit) }, payload);
            place.at += len;
        }
        self.at = place.at;
    }

    /// Passes on a failed frame that ends at bit `end`, and moves there.
    pub(super) fn fail(&mut self, place: Place, end: u64, loss: Loss) {
        self.trials.take_as_received(&self.codec, &self.window, place, end);
        self.emit(Piece { place, end, result: Err(loss) });
    }

    /// Decodes and passes on the shortened frame from a place to bit `end`. Returns false, with
    /// nothing done, if the format has none or there is no room for one.
    pub(super) fn pass_short(&mut self, place: Place, end: u64) -> bool {
        let len = ((end - place.at) / 8) as usize;
        if !self.codec.format().short_last || len <= self.codec.overhead() {
            return false;
        }
        let fit = self.trials.try_bytes(&self.codec, &self.window, place, len);
        self.emit(Piece { place, end, result: fit.ok_or(Loss::TooManyErrors) });
        true
    }

    fn emit(&mut self, piece: Piece) {
        match &mut self.undisperser {
            Some(undisperser) => undisperser.push(piece, self.trials.payload(), &mut self.tally),
            None => self.tally.record(&piece, self.trials.payload()),
        }
        self.at = piece.end;
    }

    fn flush(&mut self) {
        if let Some(undisperser) = &mut self.undisperser {
            undisperser.flush(&mut self.tally);
        }
    }

    /// Ends the stream with an incomplete frame, if a byte or more is left.
    pub(super) fn end_with_partial(&mut self) -> Stop {
        self.flush();
        if self.at + 8 <= self.window.end() {
            self.tally.partial(self.at, self.window.end());
        }
        Stop::End
    }

    /// Ends the stream with bytes that belong to the frames before them.
    pub(super) fn end_with_tail(&mut self) -> Stop {
        self.flush();
        self.tally.skip_to(self.at);
        self.tally.pass_over(self.window.end());
        Stop::End
    }

    pub(super) fn finish(mut self) -> Tally {
        self.flush();
        self.tally.skip_to(self.window.end());
        self.tally
    }
}
