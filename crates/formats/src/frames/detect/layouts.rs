//! The formats that are worth a trial on a stream.

use super::forms::Unpacked;
use super::periods::{self, commonest};
use super::screen::{DEPTHS, Screen};
use crate::frames::sync::{Finder, find_sync_bytes};
use crate::frames::window::{Place, bits};
use crate::frames::{FrameFormat, InputForm, Marker, Standard};

/// The markers of CCSDS: for Reed-Solomon frames, for embedded data, and for turbo and LDPC codes.
const KNOWN_MARKERS: [&str; 3] = ["1ACFFC1D", "352EF853", "034776C7272895B0"];

/// The most uncoded bytes that are tried before a block.
pub(super) const MOST_SKIP: usize = 8;

/// The strength of a mark that an excerpt of noise seldom has twice.
const CLEAR: u32 = 25;

/// On how many frames a layout is screened.
const SCREENED: usize = 6;

/// A format, and the byte of the stream at which its trial starts.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Candidate {
    pub(super) format: FrameFormat,
    pub(super) start: usize,
    /// Whether the marker is one that may as well be its own complement.
    pub(super) is_marker_guessed: bool,
}

fn candidates(formats: Vec<FrameFormat>, at: u64) -> impl Iterator<Item = Candidate> {
    let start = (at / 8) as usize;
    formats.into_iter().map(move |format| Candidate { format, start, is_marker_guessed: false })
}

pub(super) struct Search {
    screen: Screen,
    depths: Vec<usize>,
    markers: Vec<(Marker, Finder)>,
    given: Option<FrameFormat>,
}

/// A format with nothing but its framing; the screen fills in the code.
fn framing() -> FrameFormat {
    FrameFormat::standard(Standard::Ccsds)
}

impl Search {
    pub(super) fn new(given: Option<FrameFormat>) -> Self {
        let mut depths = DEPTHS.to_vec();
        depths.extend(given.map(|given| given.depth).filter(|depth| !DEPTHS.contains(depth)));
        let mut markers = KNOWN_MARKERS.map(|text| text.parse().expect("a valid marker")).to_vec();
        let own = given.filter(|given| given.marker).map(|given| given.sync);
        markers.extend(own.filter(|own| !markers.contains(own)));
        let markers = markers.into_iter().map(|marker| (marker, Finder::new(marker))).collect();
        Self { screen: Screen::new(given), depths, markers, given }
    }

    /// The depths and numbers of columns of a block of `len` bytes.
    fn shapes(&self, len: usize) -> Vec<(usize, usize)> {
        let fitting =
            self.depths.iter().filter(|&&depth| len.is_multiple_of(depth) && len / depth <= 255);
        fitting.map(|&depth| (depth, len / depth)).collect()
    }

    /// The shapes that need no hint from the stream: whole codewords, and what the user named.
    fn common_shapes(&self) -> Vec<(usize, usize)> {
        let mut shapes: Vec<_> = self.depths.iter().map(|&depth| (depth, 255)).collect();
        if let Some(given) = self.given {
            let columns = (1 << given.generator.gfpoly.ilog2()) - 1 - given.shorten;
            shapes.extend(
                self.depths.iter().map(|&depth| (depth, columns)).filter(|_| columns < 255),
            );
        }
        shapes
    }

    /// Notes the known markers in a stream.
    pub(super) fn find_markers(&self, stream: &mut Unpacked) {
        for (marker, finder) in &self.markers {
            let marks = finder.all(&stream.window, 0..stream.window.end());
            let clear = marks.filter(|mark| mark.is_exact || mark.strength >= CLEAR);
            let clear: Vec<_> = clear.take(64).collect();
            if clear.len() > 1 || clear.iter().any(|mark| mark.is_exact) {
                stream.markers.push((*marker, clear.iter().map(|mark| mark.place).collect()));
            }
        }
    }

    pub(super) fn by_known_markers(&mut self, stream: &Unpacked) -> Vec<Candidate> {
        let mut found = Vec::new();
        for &(marker, ref places) in &stream.markers {
            // The distance between markers, or a stream of one frame, gives the shortening away.
            let ends = places[1..].iter().map(|place| place.at).chain([stream.window.end()]);
            let distances = commonest(
                places.iter().zip(ends).map(|(place, end)| ((end - place.at) / 8) as usize),
            );
            let mut layouts: Vec<_> =
                self.common_shapes().into_iter().map(|shape| (0, shape)).collect();
            for skip in (0..=MOST_SKIP).chain(self.given.map(|given| given.skip)) {
                for distance in distances.iter().take(2) {
                    let len = distance.saturating_sub(marker.as_bytes().len() + skip);
                    layouts.extend(self.shapes(len).into_iter().map(|shape| (skip, shape)));
                }
            }
            let (mut passing, mut unscreened) = (Vec::new(), Vec::new());
            let screened = &places[..places.len().min(2 * SCREENED)];
            for (skip, (depth, columns)) in layouts {
                let framing = framing().sync(marker).skip(skip);
                passing.extend(self.screen.passing(
                    &stream.window,
                    screened,
                    framing,
                    depth,
                    columns,
                ));
                if skip == 0 && depth > 1 && depth * columns < distances[0] {
                    unscreened.extend(self.screen.all(framing, depth, columns));
                }
            }
            // Bursts may have hit every frame so hard that only joint decoding shows the layout.
            found.extend(candidates(
                if passing.is_empty() { unscreened } else { passing },
                places[0].at,
            ));
        }
        found
    }

    /// Every shortening, for frames with gaps between them or without markers.
    pub(super) fn by_shortening(&mut self, stream: &Unpacked) -> Vec<Candidate> {
        let mut starts: Vec<_> = stream
            .markers
            .iter()
            .map(|(marker, places)| (framing().sync(*marker), places.clone()))
            .collect();
        if starts.is_empty() && stream.is_start && stream.form == InputForm::Bytes && !stream.nrzm {
            starts.push((framing(), vec![Place { at: 0, inverted: false }]));
        }
        let mut found = Vec::new();
        for (framing, places) in starts {
            let screened = &places[..places.len().min(2)];
            for depth in self.depths.clone() {
                for columns in 1..255 {
                    let is_cut_evenly = |len: u64| len.is_multiple_of((depth * columns) as u64);
                    if framing.marker || stream.input_len.is_none_or(is_cut_evenly) {
                        let passing =
                            self.screen.passing(&stream.window, screened, framing, depth, columns);
                        found.extend(candidates(passing, places[0].at));
                    }
                }
            }
        }
        found
    }

    pub(super) fn by_sync_bytes(&mut self, stream: &Unpacked) -> Vec<Candidate> {
        let (window, dvb) = (&stream.window, FrameFormat::standard(Standard::Dvb));
        let last = window.end().saturating_sub(bits(3 * 204));
        let Some(at) = find_sync_bytes(window, 0..last, 6) else { return Vec::new() };
        let formats =
            [dvb, dvb.interleaved(true)].into_iter().flat_map(|dvb| [dvb, dvb.dispersed(true)]);
        candidates(formats.collect(), at).collect()
    }

    pub(super) fn by_unknown_markers(&mut self, stream: &Unpacked) -> Vec<Candidate> {
        let (mut found, mut buffer) = (Vec::new(), Vec::new());
        for repeat in periods::repeats(&stream.window) {
            // In a few frames, the last bits of the parity may agree by chance.
            for at in (repeat.at..repeat.at + 4).chain([repeat.at.next_multiple_of(8)]) {
                let constant = (repeat.bits - (at - repeat.at) as usize) / 8;
                for inverted in [false, true] {
                    let place = |frame| Place { at: at + bits(frame * repeat.period), inverted };
                    let places: Vec<Place> = (0..2).map(place).collect();
                    for front_len in 1..=Marker::MOST_LEN + MOST_SKIP {
                        let len = front_len.min(constant).min(Marker::MOST_LEN);
                        let Ok(marker) =
                            Marker::new(stream.window.read(places[0], len, &mut buffer))
                        else {
                            continue;
                        };
                        let framing = framing().sync(marker).skip(front_len - len);
                        for (depth, columns) in self.shapes(repeat.period - front_len) {
                            let passing = self.screen.passing(
                                &stream.window,
                                &places,
                                framing,
                                depth,
                                columns,
                            );
                            let guessed =
                                |candidate| Candidate { is_marker_guessed: true, ..candidate };
                            found.extend(candidates(passing, at).map(guessed));
                        }
                    }
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    pub(super) fn without_markers(&mut self, stream: &Unpacked) -> Vec<Candidate> {
        let lines = stream.common_lines();
        // What is aligned without any marker has seldom been through a demodulator.
        let is_raw = stream.nrzm || stream.form == InputForm::Int8;
        let mut layouts = Vec::new();
        for skip in (0..=if is_raw { 0 } else { MOST_SKIP })
            .chain(self.given.map(|given| given.skip).filter(|&skip| skip > MOST_SKIP))
        {
            let shapes = match lines.first() {
                Some(&(_, len)) => self.shapes(len.saturating_sub(skip)),
                None if stream.is_start => [self.common_shapes(), vec![(1, 204)]].concat(),
                None => Vec::new(),
            };
            layouts.extend(shapes.into_iter().map(|shape| (skip, shape)));
        }
        let mut found = Vec::new();
        for (skip, (depth, columns)) in layouts {
            let len = skip + depth * columns;
            let start = |frame| lines.get(frame).map_or(frame * len, |&(start, _)| start);
            let place = |frame| Place { at: bits(start(frame)), inverted: false };
            let places: Vec<Place> = (0..SCREENED / 2).map(place).collect();
            let passing =
                self.screen.passing(&stream.window, &places, framing().skip(skip), depth, columns);
            found.extend(candidates(passing, places[0].at));
        }
        found
    }
}
