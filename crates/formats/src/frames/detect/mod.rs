//! Finds the format of an unknown stream.
//!
//! Markers, sync bytes and periods suggest layouts; one codeword of a few frames screens each; and
//! what is left is decoded as a stream. So only what has been tried is ever named.

mod forms;
mod layouts;
mod periods;
mod screen;
mod trial;

use std::io::Read;

use super::decoder::read_some;
use super::sample::{EXCERPT_LEN, Excerpt};
use super::{FrameError, FrameFormat};
use forms::Unpacked;
use layouts::Search;

/// A setting that a stream does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The blocks are valid with and without the short randomizer, and the payloads look like
    /// noise both ways.
    Randomizer,
    /// The blocks are valid when inverted too, and neither a known marker nor a header shows which
    /// is right.
    Polarity,
}

/// A format that a stream decodes with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detection {
    format: FrameFormat,
    undetermined: Vec<Setting>,
}

impl Detection {
    /// The format.
    pub fn format(&self) -> FrameFormat {
        self.format
    }

    /// The settings for which another value fits as well, and gives other payloads.
    pub fn undetermined(&self) -> &[Setting] {
        &self.undetermined
    }
}

/// Finds the format of a stream, or `None` if none of those that it knows fits more than fill.
///
/// It knows the codes of every [`Standard`](super::Standard) and reedsolo's default, at depths 1 to
/// 5, 8 and 16, with any shortening, marker, randomizer and input form. It looks at the first 4 MiB,
/// then at ever fewer stretches of 256 KiB, and stops reading at the first that holds frames.
///
/// ```
/// use weftcode_formats::frames::{FrameFormat, Standard, detect};
///
/// let format = FrameFormat::standard(Standard::Ccsds).depth(2).marker(true).randomized(true);
/// let text: String = (0..300).map(|line| format!("line {line}\n")).collect();
/// let mut stream = Vec::new();
/// format.nrzm(true).build()?.pad_payload(true).encode_stream(text.as_bytes(), &mut stream)?;
///
/// let found = detect(&stream[50..])?.expect("a common format");
/// assert_eq!((found.format(), found.undetermined()), (format.nrzm(true), &[][..]));
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
///
/// # Errors
///
/// [`FrameError::Read`] if the reader fails.
pub fn detect(mut reader: impl Read) -> Result<Option<Detection>, FrameError> {
    let mut excerpt = Excerpt { offset: 0, bytes: Vec::new() };
    let (mut detector, mut next_searched) = (Detector::new(None, EXCERPT_LEN), 0);
    loop {
        excerpt.bytes.resize(EXCERPT_LEN, 0);
        let mut filled = 0;
        while filled < EXCERPT_LEN {
            let offset = excerpt.offset + filled as u64;
            match read_some(&mut reader, &mut excerpt.bytes[filled..], offset)? {
                0 => break,
                count => filled += count,
            }
        }
        excerpt.bytes.truncate(filled);
        let end = excerpt.offset + filled as u64;
        let is_last = filled < EXCERPT_LEN;
        if excerpt.offset >= next_searched {
            if let Some(found) = detector.search(&excerpt, is_last.then_some(end)) {
                return Ok(Some(found));
            }
            next_searched = excerpt.offset + excerpt.offset / 16;
        }
        if is_last {
            return Ok(None);
        }
        excerpt.offset = end;
    }
}

pub(super) struct Detector {
    search: Search,
    given: Option<FrameFormat>,
    most_len: usize,
}

impl Detector {
    /// Looks at `most_len` packed bytes of each excerpt. Where a stream leaves a choice, it follows
    /// the format `given`, whose code and marker are tried too.
    pub(super) fn new(given: Option<FrameFormat>, most_len: usize) -> Self {
        Self { search: Search::new(given), given, most_len }
    }

    /// The format of a stretch of an input of `input_len` bytes.
    pub(super) fn search(
        &mut self,
        excerpt: &Excerpt,
        input_len: Option<u64>,
    ) -> Option<Detection> {
        let mut streams = Unpacked::all(excerpt, input_len, self.most_len);
        streams.iter_mut().for_each(|stream| self.search.find_markers(stream));
        // Framing that is seen comes before framing that is assumed, and the quick before the slow.
        let stages = [
            Search::by_known_markers,
            Search::by_sync_bytes,
            Search::by_unknown_markers,
            Search::without_markers,
            Search::by_shortening,
        ];
        let mut attempts =
            stages.iter().flat_map(|stage| streams.iter().map(move |stream| (stage, stream)));
        attempts.find_map(|(stage, stream)| {
            trial::best(stream, &stage(&mut self.search, stream), self.given)
        })
    }
}
