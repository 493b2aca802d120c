//! What a decoded stream yields.

use super::sample::Sample;

/// Something that was lost in a stream. Offsets and lengths count whole bytes of the stream, once
/// bits, soft bits or hex have been packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A frame with too many errors.
    Failed {
        /// The place in the stream, in bytes.
        offset: u64,
    },
    /// A frame that lost or gained bytes, or its marker with its content. It counts as failed.
    Slipped {
        /// The place in the stream, in bytes.
        offset: u64,
        /// The length in bytes.
        bytes: u64,
    },
    /// Bytes outside any frame.
    Skipped {
        /// The place in the stream, in bytes.
        offset: u64,
        /// The length in bytes.
        bytes: u64,
    },
    /// The input ends within a frame.
    Partial {
        /// The place in the stream, in bytes.
        offset: u64,
        /// The length in bytes.
        bytes: u64,
    },
    /// A frame that passed its checks, but not the other evidence. It counts as failed.
    Refused {
        /// The place in the stream, in bytes.
        offset: u64,
        /// What speaks against it.
        loss: Loss,
    },
}

/// Why a frame failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// No block is near enough.
    TooManyErrors,
    /// It lost or gained bits, lost its marker with its content, or was cut at the wrong place.
    Slipped,
    /// The polarity seems to change within it, so that the block may be a complement.
    Flipped,
    /// It decodes to fill, and a dropout or an idle frame without parity explains that better.
    Fill,
    /// Its header does not fit the stream: it would with the other randomizer setting, or it is a
    /// DVB packet without its sync byte.
    Header,
    /// It is a dispersed DVB packet whose place in its group of eight is unknown.
    Dispersal,
}

impl Loss {
    /// Its `reason` in a log of frames.
    ///
    /// ```
    /// use weftcode_formats::frames::Loss::*;
    ///
    /// let names = [TooManyErrors, Slipped, Flipped, Fill, Header, Dispersal].map(|loss| loss.name());
    /// assert_eq!(names, ["errors", "slipped", "flipped", "fill", "header", "dispersal"]);
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::TooManyErrors => "errors",
            Self::Slipped => "slipped",
            Self::Flipped => "flipped",
            Self::Fill => "fill",
            Self::Header => "header",
            Self::Dispersal => "dispersal",
        }
    }
}

/// What became of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It had no error.
    Clean,
    /// Its errors were corrected.
    Corrected,
    /// Its payload was not recovered.
    Failed(Loss),
}

impl Outcome {
    /// Its `outcome` in a log of frames: `"clean"`, `"corrected"` or `"failed"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clean => "clean",
            Self::Corrected => "corrected",
            Self::Failed(_) => "failed",
        }
    }

    /// Why the frame failed, if it did.
    pub fn loss(self) -> Option<Loss> {
        match self {
            Self::Failed(loss) => Some(loss),
            Self::Clean | Self::Corrected => None,
        }
    }
}

/// One frame of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Where it starts, in bits of the stream.
    pub offset: u64,
    /// Whether it arrived with every bit inverted.
    pub inverted: bool,
    /// What became of it.
    pub outcome: Outcome,
    /// The number of bytes that were corrected.
    pub corrections: usize,
    /// The number of bytes that it has in [`Batch::payloads`]; 0 if it was left out.
    pub payload_len: usize,
}

/// What one piece of input has completed, in the order of the stream.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub(super) payloads: Vec<u8>,
    pub(super) frames: Vec<Frame>,
    pub(super) events: Vec<Event>,
}

impl Batch {
    /// The payloads, one after the other.
    pub fn payloads(&self) -> &[u8] {
        &self.payloads
    }

    /// Every frame, failed ones included.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Everything that was lost.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub(super) fn clear(&mut self) {
        self.payloads.clear();
        self.frames.clear();
        self.events.clear();
    }
}

/// The totals of a decoded stream.
///
/// ```
/// use weftcode_formats::frames::{Advice, FrameFormat, Standard};
///
/// let sent = FrameFormat::standard(Standard::Ccsds).depth(2).marker(true);
/// let text: String = (0..600).map(|line| format!("line {line}\n")).collect();
/// let mut stream = Vec::new();
/// sent.build()?.pad_payload(true).encode_stream(text.as_bytes(), &mut stream)?;
///
/// let summary = sent.depth(3).build()?.decode_stream(&stream[..], Vec::new(), |_| {})?;
/// assert_eq!(summary.clean + summary.corrected, 0);
/// assert_eq!(summary.advice(), Some(Advice::OtherFormat(sent)));
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Frames without an error.
    pub clean: u64,
    /// Frames that were corrected.
    pub corrected: u64,
    /// Frames that could not be decoded.
    pub failed: u64,
    /// The corrected frames in which some codeword had more errors than it can correct alone.
    pub beyond_rows: u64,
    /// The bytes that were corrected.
    pub corrected_bytes: u64,
    /// The bytes outside any frame.
    pub skipped_bytes: u64,
    /// The length of a last, incomplete frame.
    pub partial_bytes: u64,
    /// The clean and corrected frames that arrived inverted.
    pub inverted: u64,
    /// The stretches without a frame that have room for four or more. Frames that were lost there
    /// do not count as failed.
    pub long_gaps: u64,
    /// The skipped bytes in those stretches.
    pub long_gap_bytes: u64,
    /// The lines of a hex input that hold text and no frame.
    pub ignored_lines: u64,
    pub(super) sample: Sample,
}
