//! Decodes the frames at given places. The likely places are decoded ahead, on all cores, so that
//! the steps, which must run in order, find their results waiting.

use std::ops::Range;

use crate::frames::fit::Fit;
use crate::frames::parallel::{Workers, Workspace, batch_len};
use crate::frames::window::{Place, Window};
use crate::frames::{FrameCodec, dvb};

#[derive(Debug, Default)]
pub(super) struct Trials {
    /// The places that were decoded ahead, ascending, with their fits and payloads.
    places: Vec<Place>,
    fits: Vec<Option<Fit>>,
    payloads: Vec<u8>,
    /// The index of the place that was last asked for.
    cursor: usize,
    /// The last frame that was decoded on demand, and its payload.
    single: Option<(Place, Option<Fit>)>,
    single_payload: Vec<u8>,
    /// Where in `payloads` the payload of the last trial is; `None` for `single_payload`.
    current: Option<Range<usize>>,
    workers: Workers,
}

/// Runs `work` on the `len` bytes of the frame at a place, aligned, upright and deinterleaved.
fn with_frame<T>(
    codec: &FrameCodec,
    window: &Window,
    place: Place,
    len: usize,
    buffer: &mut Vec<u8>,
    work: impl FnOnce(&[u8]) -> T,
) -> T {
    if codec.format().interleaved {
        work(&dvb::deinterleave(window.read(place, dvb::SPAN, buffer)))
    } else {
        work(window.read(place, len, buffer))
    }
}

impl Trials {
    /// Whether nothing from bit `at` on has been decoded ahead.
    pub(super) fn end_before(&self, at: u64) -> bool {
        self.places.last().is_none_or(|last| last.at < at)
    }

    /// Drops what was decoded ahead, when the frames turn out to lie elsewhere.
    pub(super) fn forget(&mut self) {
        self.places.clear();
    }

    /// Decodes a batch of whole frames. The places must ascend.
    pub(super) fn decode_ahead(
        &mut self,
        codec: &FrameCodec,
        window: &Window,
        places: &mut dyn Iterator<Item = Place>,
    ) {
        self.places.clear();
        self.places.extend(places.take(2 * batch_len() / codec.frame_len() + 1));
        let (places, len) = (&self.places, codec.payload_len());
        if self.payloads.len() < places.len() * len {
            self.payloads.resize(places.len() * len, 0);
        }
        self.fits.resize(places.len(), None);
        let group = codec.group_frames();
        let results = self.fits.chunks_mut(group).zip(self.payloads.chunks_mut(group * len));
        self.workers.run(places.chunks(group).zip(results), |workspace, (places, results)| {
            let (Workspace { scratch, frame: buffer }, (fits, payloads)) = (workspace, results);
            scratch.blocks.resize(codec, places.len());
            for (index, &place) in places.iter().enumerate() {
                with_frame(codec, window, place, codec.frame_len(), buffer, |frame| {
                    scratch.blocks.receive(codec, index, frame);
                });
            }
            codec.fit_all(fits, payloads, scratch);
        });
        self.cursor = 0;
    }

    fn index_of(&self, place: Place) -> Option<usize> {
        let is_at = |&index: &usize| self.places.get(index) == Some(&place);
        let search =
            || Some(self.places.partition_point(|other| other.at < place.at)).filter(is_at);
        (self.cursor..self.cursor + 2).find(is_at).or_else(search)
    }

    /// The frame after the last that was asked for, if it was decoded ahead, lies at this place and
    /// decodes.
    pub(super) fn next_if_decoded(
        &mut self,
        place: Place,
        payload_len: usize,
    ) -> Option<(&Fit, &[u8])> {
        let index = self.cursor + 1;
        if self.places.get(index) != Some(&place) {
            return None;
        }
        self.cursor = index;
        let fit = self.fits[index].as_ref()?;
        Some((fit, &self.payloads[index * payload_len..][..payload_len]))
    }

    /// The fit of the whole frame at a place; `None` means too many errors.
    pub(super) fn try_frame(
        &mut self,
        codec: &FrameCodec,
        window: &Window,
        place: Place,
    ) -> Option<Fit> {
        if let Some(index) = self.index_of(place) {
            let len = codec.payload_len();
            (self.cursor, self.current) = (index, Some(index * len..(index + 1) * len));
            return self.fits[index];
        }
        let fit = match self.single {
            Some((known, fit)) if known == place => fit,
            _ => self.try_bytes(codec, window, place, codec.frame_len()),
        };
        (self.single, self.current) = (Some((place, fit)), None);
        fit
    }

    /// The fit of a frame of `len` bytes, which may be a shortened one.
    pub(super) fn try_bytes(
        &mut self,
        codec: &FrameCodec,
        window: &Window,
        place: Place,
        len: usize,
    ) -> Option<Fit> {
        (self.single, self.current) = (None, None);
        self.single_payload.resize(len - codec.overhead(), 0);
        let Workspace { scratch, frame: buffer } = &mut self.workers.own;
        with_frame(codec, window, place, len, buffer, |frame| {
            codec.fit(frame, &mut self.single_payload, scratch)
        })
    }

    /// Makes the uncorrected data between a place and bit `end` the current payload.
    pub(super) fn take_as_received(
        &mut self,
        codec: &FrameCodec,
        window: &Window,
        place: Place,
        end: u64,
    ) {
        (self.single, self.current) = (None, None);
        self.single_payload.resize(codec.payload_len(), 0);
        let len = codec.frame_len().min(((end - place.at) / 8) as usize);
        with_frame(codec, window, place, len, &mut self.workers.own.frame, |frame| {
            codec.payload_as_received(frame, &mut self.single_payload);
        });
    }

    /// The payload of the last trial.
    pub(super) fn payload(&self) -> &[u8] {
        self.current.clone().map_or(&self.single_payload, |range| &self.payloads[range])
    }
}
