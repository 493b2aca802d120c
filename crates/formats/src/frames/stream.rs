//! Streams of frames: in constant memory, in order, on all cores.

use std::io::{ErrorKind, Read, Write};

#[cfg(feature = "rayon")]
use rayon::prelude::*;

use super::advice::{self, Advice, Evidence};
use super::sync::{Piece, Synchronizer};
use super::{FrameCodec, FrameError, FrameScratch};

/// The bytes read at a time, unless frames are longer.
const BATCH: usize = 1 << 20;

/// Something that [`FrameCodec::decode_stream`] met. Offsets count bytes of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A frame with too many errors.
    Failed {
        /// The place in the input, in bytes.
        offset: u64,
    },
    /// A frame that lost or gained bytes, or its marker with its content. It counts as failed.
    Slipped {
        /// The place in the input, in bytes.
        offset: u64,
        /// The length in bytes.
        bytes: u64,
    },
    /// Bytes outside any frame.
    Skipped {
        /// The place in the input, in bytes.
        offset: u64,
        /// The length in bytes.
        bytes: u64,
    },
    /// The input ends within a frame.
    Partial {
        /// The place in the input, in bytes.
        offset: u64,
        /// The length in bytes.
        bytes: u64,
    },
}

/// The totals of a decoded stream.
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
    pub(super) evidence: Evidence,
}

impl Summary {
    /// A setting that seems to be wrong. After a failed stream this tries some hundred other
    /// formats on its start, which takes tens of milliseconds.
    pub fn advice(&self) -> Option<Advice> {
        advice::advise(self)
    }
}

/// The unprocessed bytes of a reader.
struct Input<R> {
    reader: R,
    buffer: Vec<u8>,
    filled: usize,
    /// The offset in the stream of the buffer's start.
    offset: u64,
    at_end: bool,
}

impl<R: Read> Input<R> {
    fn new(reader: R, capacity: usize) -> Self {
        Self { reader, buffer: vec![0; capacity], filled: 0, offset: 0, at_end: false }
    }

    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    /// Drops `used` bytes and reads once, so that a live stream is never held back.
    fn advance(&mut self, used: usize) -> Result<(), FrameError> {
        if used > 0 {
            self.buffer.copy_within(used..self.filled, 0);
            (self.filled, self.offset) = (self.filled - used, self.offset + used as u64);
        }
        loop {
            match self.reader.read(&mut self.buffer[self.filled..]) {
                Ok(count) => {
                    (self.filled, self.at_end) = (self.filled + count, count == 0);
                    return Ok(());
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(source) => {
                    return Err(FrameError::Read {
                        offset: self.offset + self.filled as u64,
                        source,
                    });
                }
            }
        }
    }
}

/// Runs `work` on each chunk of `output` with its index, and returns the results in order.
fn map_chunks<T: Send>(
    output: &mut [u8],
    chunk_len: usize,
    work: impl Fn(&mut FrameScratch, usize, &mut [u8]) -> T + Sync,
) -> Vec<T> {
    #[cfg(feature = "rayon")]
    {
        /// Fewer frames than this are not worth waking another thread for.
        const LEAST_PER_TASK: usize = 16;
        let chunks = output.par_chunks_mut(chunk_len).enumerate().with_min_len(LEAST_PER_TASK);
        chunks
            .map_init(FrameScratch::default, |scratch, (index, chunk)| work(scratch, index, chunk))
            .collect()
    }
    #[cfg(not(feature = "rayon"))]
    {
        let mut scratch = FrameScratch::default();
        output
            .chunks_mut(chunk_len)
            .enumerate()
            .map(|(index, chunk)| work(&mut scratch, index, chunk))
            .collect()
    }
}

fn write(writer: &mut impl Write, bytes: &[u8]) -> Result<(), FrameError> {
    writer.write_all(bytes).and_then(|()| writer.flush()).map_err(FrameError::Write)
}

/// What decoding did to one frame.
struct Corrections {
    bytes: usize,
    beyond_rows: bool,
    at_edge: bool,
}

/// Counts what happens, and passes events on with adjacent skips joined.
struct Tally<H> {
    summary: Summary,
    skipped: Option<(u64, u64)>,
    on_event: H,
}

impl<H: FnMut(Event)> Tally<H> {
    fn end_skip(&mut self) {
        if let Some((offset, bytes)) = self.skipped.take() {
            self.summary.skipped_bytes += bytes;
            (self.on_event)(Event::Skipped { offset, bytes });
        }
    }

    fn record(&mut self, offset: u64, piece: Piece, corrections: Option<&Corrections>) {
        if let Piece::Skipped(bytes) = piece {
            self.skipped.get_or_insert((offset, 0)).1 += bytes as u64;
            return;
        }
        self.end_skip();
        let summary = &mut self.summary;
        match (piece, corrections) {
            (Piece::Partial(bytes), _) => {
                summary.partial_bytes = bytes as u64;
                (self.on_event)(Event::Partial { offset, bytes: bytes as u64 });
            }
            (Piece::Slipped(bytes), _) => {
                summary.failed += 1;
                (self.on_event)(Event::Slipped { offset, bytes: bytes as u64 });
            }
            (_, None) => {
                summary.failed += 1;
                (self.on_event)(Event::Failed { offset });
            }
            (_, Some(Corrections { bytes: 0, .. })) => summary.clean += 1,
            (_, Some(corrections)) => {
                summary.corrected += 1;
                summary.corrected_bytes += corrections.bytes as u64;
                summary.beyond_rows += u64::from(corrections.beyond_rows);
                summary.evidence.corrected_at_edge += u64::from(corrections.at_edge);
            }
        }
    }
}

impl FrameCodec {
    /// Encodes payloads into frames and returns their number. If the input ends within a payload,
    /// the whole ones are written before the error is returned; see [`Self::pad_payload`].
    pub fn encode_stream(
        &self,
        reader: impl Read,
        mut writer: impl Write,
    ) -> Result<u64, FrameError> {
        let (payload_len, frame_len) = (self.payload_len(), self.frame_len());
        let mut input = Input::new(reader, (BATCH / frame_len).max(2) * payload_len);
        let (mut output, mut frames, mut used) = (Vec::new(), 0, 0);
        while !input.at_end {
            input.advance(used)?;
            if input.at_end && self.pad_payload {
                let whole = input.filled.next_multiple_of(payload_len);
                input.buffer[input.filled..whole].fill(0);
                input.filled = whole;
            }
            let (bytes, count) = (input.bytes(), input.filled / payload_len);
            output.resize(count * frame_len, 0);
            let results = map_chunks(&mut output, frame_len, |scratch, index, frame| {
                self.encode_frame(&bytes[index * payload_len..][..payload_len], frame, scratch)
            });
            let good = results.iter().take_while(|result| result.is_ok()).count();
            write(&mut writer, &output[..good * frame_len])?;
            (frames, used) = (frames + good as u64, good * payload_len);
            if let Some(mut error) = results.into_iter().find_map(Result::err) {
                if let FrameError::Symbol { offset, .. } = &mut error {
                    *offset += input.offset + used as u64;
                }
                return Err(error);
            }
        }
        match input.filled - used {
            0 => Ok(frames),
            bytes => Err(FrameError::PartialPayload {
                offset: input.offset + used as u64,
                bytes,
                payload: payload_len,
            }),
        }
    }

    /// Decodes frames and writes their payloads, leaving out those that fail; see
    /// [`Self::keep_failed`]. `on_event` hears of everything that is lost, in order.
    ///
    /// With a marker, the stream may start anywhere and lose or gain bytes.
    pub fn decode_stream(
        &self,
        reader: impl Read,
        mut writer: impl Write,
        on_event: impl FnMut(Event),
    ) -> Result<Summary, FrameError> {
        let mut synchronizer = Synchronizer::new(self);
        let mut input = Input::new(reader, BATCH.max(2 * synchronizer.horizon()));
        while !input.at_end && input.filled < advice::marker_check_len(self) {
            input.advance(0)?;
        }
        advice::refuse_unexpected_marker(self, input.bytes(), input.at_end)?;

        let mut tally = Tally { summary: Summary::default(), skipped: None, on_event };
        let (mut sample, mut pieces, mut payloads) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let unsampled =
                input.bytes().iter().skip(sample.len().saturating_sub(input.offset as usize));
            sample.extend(unsampled.take(advice::SAMPLE_LEN - sample.len()));
            let mut used = 0;
            pieces.clear();
            while let Some(piece) = synchronizer.next(&input.bytes()[used..], input.at_end) {
                pieces.push((used, piece));
                used += match piece {
                    Piece::Frame => self.frame_len(),
                    Piece::Slipped(bytes) | Piece::Skipped(bytes) | Piece::Partial(bytes) => bytes,
                };
            }
            // Stray markers can make many short pieces, and each may need a whole payload.
            for pieces in pieces.chunks((BATCH / self.frame_len()).max(2)) {
                self.decode_pieces(&input, pieces, &mut payloads, &mut tally);
                write(&mut writer, &payloads)?;
            }
            if input.at_end {
                break;
            }
            input.advance(used)?;
        }
        writer.flush().map_err(FrameError::Write)?;
        tally.end_skip();
        tally.summary.evidence.start = Some((self.format(), sample));
        Ok(tally.summary)
    }

    /// Leaves the payloads that are to be written in `payloads`.
    fn decode_pieces<R: Read>(
        &self,
        input: &Input<R>,
        pieces: &[(usize, Piece)],
        payloads: &mut Vec<u8>,
        tally: &mut Tally<impl FnMut(Event)>,
    ) {
        let (bytes, payload_len, frame_len) = (input.bytes(), self.payload_len(), self.frame_len());
        payloads.resize(pieces.len() * payload_len, 0);
        let results =
            map_chunks(payloads, payload_len, |scratch, index, payload| match pieces[index] {
                (start, Piece::Frame) => {
                    let report =
                        self.decode_frame(&bytes[start..][..frame_len], payload, scratch).ok()?;
                    let columns = &report.error_positions;
                    Some(Corrections {
                        bytes: report.symbol_errors + report.erasure_positions.len(),
                        beyond_rows: 2 * report.most_row_errors > self.format().generator.nroots,
                        at_edge: columns.first() == Some(&0)
                            || columns.last() == Some(&(self.columns() - 1)),
                    })
                }
                (start, Piece::Slipped(len)) => {
                    self.payload_as_received(&bytes[start..][..len], payload);
                    None
                }
                _ => None,
            });
        let mut kept = 0;
        for (index, (&(start, piece), result)) in pieces.iter().zip(results).enumerate() {
            tally.record(input.offset + start as u64, piece, result.as_ref());
            if result.is_some()
                || (self.keep_failed && matches!(piece, Piece::Frame | Piece::Slipped(_)))
            {
                if kept < index {
                    payloads.copy_within(
                        index * payload_len..(index + 1) * payload_len,
                        kept * payload_len,
                    );
                }
                kept += 1;
            }
        }
        payloads.truncate(kept * payload_len);
    }
}
