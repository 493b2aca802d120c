//! Encodes a stream: in constant memory, in order, on all cores.

use std::io::{Read, Write};

use super::decoder::{read_some, write_now};
use super::dvb::{self, Interleaver};
use super::nrzm::Nrzm;
use super::parallel::Workers;
use super::{FrameCodec, FrameError};

/// The stages from payloads to the line.
struct Encoder<'a> {
    codec: &'a FrameCodec,
    writer: &'a mut dyn Write,
    interleaver: Option<Interleaver>,
    nrzm: Option<Nrzm>,
    workers: Workers,
    output: Vec<u8>,
    /// The frames written so far.
    frames: u64,
}

impl Encoder<'_> {
    /// The place of the next payload in the input.
    fn offset(&self) -> u64 {
        self.frames * self.codec.payload_len() as u64
    }

    /// Writes the frames of these payloads, up to the first that is refused. A short payload must
    /// come alone.
    fn send(&mut self, payloads: &mut [u8]) -> Result<(), FrameError> {
        let (codec, format) = (self.codec, self.codec.format());
        let (payload_len, frame_len) = (codec.payload_len(), codec.frame_len());
        if format.dispersed || format.interleaved {
            if let Some(bad) = payloads.chunks(payload_len).position(|p| p[0] != dvb::SYNC) {
                let (good, rest) = payloads.split_at_mut(bad * payload_len);
                self.send(good)?;
                return Err(FrameError::SyncByte { offset: self.offset(), value: rest[0] });
            }
            if format.dispersed {
                for (number, packet) in (self.frames..).zip(payloads.chunks_mut(payload_len)) {
                    dvb::disperse(packet, (number % dvb::GROUP as u64) as usize);
                }
            }
        }
        if let Err(FrameError::Symbol { offset, value, bits }) = codec.check_symbols(payloads) {
            let error = FrameError::Symbol { offset: self.offset() + offset, value, bits };
            self.send(&mut payloads[..offset as usize / payload_len * payload_len])?;
            return Err(error);
        }
        let (count, group) = (payloads.len().div_ceil(payload_len), codec.group_frames());
        self.output.resize(payloads.len() + count * codec.overhead(), 0);
        let groups =
            payloads.chunks(group * payload_len).zip(self.output.chunks_mut(group * frame_len));
        self.workers.run(groups, |workspace, (payloads, frames)| {
            let encoded = if payloads.len() <= payload_len {
                codec.encode_frame(payloads, frames, &mut workspace.scratch)
            } else {
                codec.encode_frames(payloads, frames, &mut workspace.scratch)
            };
            encoded.expect("the payloads have been checked");
        });
        if let Some(interleaver) = &mut self.interleaver {
            interleaver.interleave(&mut self.output);
        }
        if let Some(nrzm) = &mut self.nrzm {
            nrzm.encode(&mut self.output);
        }
        write_now(self.writer, &self.output)?;
        self.frames += count as u64;
        Ok(())
    }

    fn send_all(&mut self, reader: &mut dyn Read) -> Result<(), FrameError> {
        let (codec, payload_len) = (self.codec, self.codec.payload_len());
        let mut buffer = vec![0; codec.batch_frames() * payload_len];
        let mut filled = 0;
        while let count @ 1.. =
            read_some(reader, &mut buffer[filled..], self.offset() + filled as u64)?
        {
            filled += count;
            let whole = filled - filled % payload_len;
            self.send(&mut buffer[..whole])?;
            buffer.copy_within(whole..filled, 0);
            filled -= whole;
        }
        if filled > 0 && codec.pad_payload {
            buffer[filled..payload_len].fill(0);
            filled = payload_len;
        } else if filled > 0 && !codec.format().short_last {
            let offset = self.offset();
            return Err(FrameError::PartialPayload { offset, bytes: filled, payload: payload_len });
        }
        self.send(&mut buffer[..filled])
    }
}

impl FrameCodec {
    /// Encodes payloads into frames, as packed bytes, and returns their number.
    ///
    /// An interleaved DVB stream ends with the starts of 11 null packets, which push the last real
    /// packet out of the interleaver. They are not counted, and decoding does not return them.
    ///
    /// # Errors
    ///
    /// [`FrameError::PartialPayload`] if the input ends within a payload, unless
    /// [`Self::pad_payload`] or [`FrameFormat::short_last`](super::FrameFormat::short_last) is
    /// set; [`FrameError::Symbol`] or [`FrameError::SyncByte`] for a payload that the format cannot
    /// carry; [`FrameError::Read`] and [`FrameError::Write`]. The frames before the error have
    /// been written.
    pub fn encode_stream(
        &self,
        mut reader: impl Read,
        mut writer: impl Write,
    ) -> Result<u64, FrameError> {
        let mut encoder = Encoder {
            codec: self,
            writer: &mut writer,
            interleaver: self.format().interleaved.then(Interleaver::default),
            nrzm: self.format().nrzm.then(Nrzm::default),
            workers: Workers::default(),
            output: Vec::new(),
            frames: 0,
        };
        let result = encoder.send_all(&mut reader);
        let frames = encoder.frames;
        if self.format().interleaved && frames > 0 && !matches!(result, Err(FrameError::Write(_))) {
            encoder.send(&mut dvb::null_packet().repeat(dvb::DELAY))?;
        }
        result?;
        writer.flush().map_err(FrameError::Write)?;
        Ok(frames)
    }
}
