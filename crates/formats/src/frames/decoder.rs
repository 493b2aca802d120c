//! Decodes a stream: in constant memory, in order, on all cores.

use std::io::{ErrorKind, Read, Write};

use super::input::Unpacker;
use super::sync::Synchronizer;
use super::{Batch, Event, FrameCodec, FrameError, Summary};

/// Decodes a stream that is handed over piece by piece. The results do not depend on the pieces.
///
/// A frame comes out with the piece that completes it, unless the evidence for it includes what
/// follows: the next marker, or for dispersed DVB the next group of packets.
///
/// ```
/// use weftcode_formats::frames::{FrameFormat, Outcome, Standard};
///
/// let codec = FrameFormat::standard(Standard::Ccsds).marker(true).build()?;
/// let sent: Vec<u8> = (0..2 * 223).map(|i| (i * i / 7) as u8).collect();
/// let mut stream = b"noise".to_vec();
/// codec.encode_stream(&sent[..], &mut stream)?;
/// stream.iter_mut().for_each(|byte| *byte = !*byte);
///
/// let mut decoder = codec.stream_decoder();
/// assert!(decoder.push(&stream[..100])?.frames().is_empty());
/// let batch = decoder.push(&stream[100..])?;
/// assert_eq!(batch.payloads(), sent);
/// let first = batch.frames()[0];
/// assert_eq!((first.offset, first.inverted, first.outcome), (40, true, Outcome::Clean));
/// let (_last_batch, summary) = decoder.finish()?;
/// assert_eq!((summary.clean, summary.skipped_bytes), (2, 5));
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
#[derive(Debug)]
pub struct StreamDecoder {
    unpacker: Unpacker,
    synchronizer: Synchronizer,
    /// The bytes of input that are dealt with at a time.
    batch_len: usize,
    /// An error in the input, which waits until the frames before it have been handed out.
    error: Option<FrameError>,
}

impl StreamDecoder {
    /// Takes the next bytes of the input, and returns what they complete.
    ///
    /// # Errors
    ///
    /// [`FrameError::UnexpectedMarker`] if the stream has markers that the format lacks.
    /// [`FrameError::NotABit`] or [`FrameError::NotHex`] if it is not in the format's input form;
    /// the call that meets such a byte returns the frames before it, if there are any, and leaves
    /// the error to the next. After an error the decoder is of no further use.
    pub fn push(&mut self, input: &[u8]) -> Result<&Batch, FrameError> {
        self.error.take().map_or(Ok(()), Err)?;
        self.synchronizer.tally().batch.clear();
        self.synchronizer.tally().summary.sample.see_input(input);
        for part in input.chunks(self.batch_len) {
            self.error = self.unpacker.push(part, self.synchronizer.window()).err();
            self.synchronizer.advance()?;
            if self.error.is_some() {
                break;
            }
        }
        let batch = &self.synchronizer.tally().batch;
        self.error.take_if(|_| batch.frames.is_empty()).map_or(Ok(batch), Err)
    }

    /// Ends the stream. Returns the frames that were still waiting, and the totals.
    ///
    /// # Errors
    ///
    /// Those of [`Self::push`].
    pub fn finish(mut self) -> Result<(Batch, Summary), FrameError> {
        self.error.take().map_or(Ok(()), Err)?;
        self.synchronizer.tally().batch.clear();
        self.unpacker.finish(self.synchronizer.window())?;
        self.synchronizer.advance()?;
        let mut tally = self.synchronizer.finish();
        tally.summary.ignored_lines = self.unpacker.ignored_lines();
        Ok((tally.batch, tally.summary))
    }

    /// Pushes all that a reader holds, and finishes. `on_batch` is called after every read, so a
    /// live stream is never held back.
    ///
    /// # Errors
    ///
    /// Those of [`Self::push`], [`FrameError::Read`], and whatever `on_batch` returns.
    pub fn read_from(
        mut self,
        mut reader: impl Read,
        mut on_batch: impl FnMut(&Batch) -> Result<(), FrameError>,
    ) -> Result<Summary, FrameError> {
        let (mut buffer, mut offset, most) = (Vec::new(), 0, self.batch_len);
        loop {
            let mut read = |buffer: &mut [u8]| read_some(&mut reader, buffer, offset);
            let count = if self.unpacker.changes_nothing() {
                self.synchronizer.advance_by(most, &mut read)?
            } else {
                buffer.resize(most, 0);
                let count = read(&mut buffer)?;
                self.push(&buffer[..count])?;
                count
            };
            if count == 0 {
                break;
            }
            on_batch(&self.synchronizer.tally().batch)?;
            offset += count as u64;
        }
        let (batch, summary) = self.finish()?;
        on_batch(&batch)?;
        Ok(summary)
    }
}

/// Reads once; 0 means the end. `offset` is the number of bytes read before.
pub(super) fn read_some(
    reader: &mut dyn Read,
    buffer: &mut [u8],
    offset: u64,
) -> Result<usize, FrameError> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.map_err(|source| FrameError::Read { offset, source }),
        }
    }
}

/// Passes bytes on at once. Without any, the writer is left alone.
pub(super) fn write_now(writer: &mut dyn Write, bytes: &[u8]) -> Result<(), FrameError> {
    if bytes.is_empty() {
        return Ok(());
    }
    writer.write_all(bytes).and_then(|()| writer.flush()).map_err(FrameError::Write)
}

impl FrameCodec {
    /// A decoder for one stream that is handed over piece by piece.
    pub fn stream_decoder(&self) -> StreamDecoder {
        StreamDecoder {
            unpacker: Unpacker::new(self.format().input, self.format().nrzm),
            synchronizer: Synchronizer::new(self),
            batch_len: self.batch_frames() * self.frame_len(),
            error: None,
        }
    }

    /// Decodes frames and writes their payloads, leaving out those that fail; see
    /// [`Self::keep_failed`]. `on_event` hears of everything that is lost, in order.
    ///
    /// With a marker or DVB's sync bytes, the stream may start at any bit, be inverted, and lose or
    /// gain bits.
    ///
    /// # Errors
    ///
    /// Those of [`StreamDecoder::push`], [`FrameError::Read`] and [`FrameError::Write`]. A frame
    /// that fails is no error.
    pub fn decode_stream(
        &self,
        reader: impl Read,
        mut writer: impl Write,
        mut on_event: impl FnMut(Event),
    ) -> Result<Summary, FrameError> {
        let summary = self.stream_decoder().read_from(reader, |batch| {
            batch.events().iter().copied().for_each(&mut on_event);
            write_now(&mut writer, batch.payloads())
        })?;
        writer.flush().map_err(FrameError::Write)?;
        Ok(summary)
    }
}
