//! Frames in a stream that is pushed piece by piece.

use std::collections::VecDeque;
use std::ffi::{c_int, c_void};
use std::sync::{Mutex, MutexGuard};

use weftcode_formats::frames::{Batch, Frame, InputForm, Loss, Outcome, StreamDecoder};

use super::Frames;
use crate::arguments::{checked, choose, construct, destroy, reference, slice, struct_size};
use crate::error::{
    Error, Result, WEFTCODE_ERROR_INTERNAL, WEFTCODE_ERROR_REFUSED, WEFTCODE_ERROR_UNDECODABLE,
    WEFTCODE_OK, guard,
};

/// Eight bits in a byte, the earliest on top.
pub const WEFTCODE_INPUT_BYTES: c_int = 0;
/// One bit in a byte.
pub const WEFTCODE_INPUT_BITS: c_int = 1;
/// One soft bit in a signed byte; positive is 1.
pub const WEFTCODE_INPUT_INT8: c_int = 2;
/// One soft bit in a little-endian float; positive is 1.
pub const WEFTCODE_INPUT_FLOAT32: c_int = 3;

/// The stream is differentially coded: a 1 is a change of level.
pub const WEFTCODE_STREAM_NRZM: u32 = 1;
/// The packets have passed DVB's energy dispersal.
pub const WEFTCODE_STREAM_DISPERSED: u32 = 2;
/// The packets have passed DVB's convolutional interleaver.
pub const WEFTCODE_STREAM_INTERLEAVED: u32 = 4;
/// A frame that fails comes with its payload too, uncorrected.
pub const WEFTCODE_STREAM_KEEP_FAILED: u32 = 8;

const KNOWN_FLAGS: u32 = 2 * WEFTCODE_STREAM_KEEP_FAILED - 1;

/// The frames that have been decoded and not yet taken.
#[derive(Default)]
struct Queue {
    frames: VecDeque<Frame>,
    payloads: VecDeque<u8>,
}

impl Queue {
    fn append(&mut self, batch: &Batch) {
        self.frames.extend(batch.frames());
        self.payloads.extend(batch.payloads());
    }

    /// Moves the first `len` bytes of the payloads to `out`.
    ///
    /// # Safety
    ///
    /// `out` has room for them.
    unsafe fn take_payload(&mut self, len: usize, out: *mut u8) {
        let (front, back) = self.payloads.as_slices();
        let front = &front[..len.min(front.len())];
        let back = &back[..len - front.len()];
        // SAFETY: the two parts have `len` bytes together.
        unsafe {
            out.copy_from(front.as_ptr(), front.len());
            out.add(front.len()).copy_from(back.as_ptr(), back.len());
        }
        self.payloads.drain(..len);
    }
}

struct State {
    /// Once the stream has ended, the error that further input gets.
    decoder: Result<StreamDecoder>,
    queue: Queue,
}

/// Finds and decodes the frames of one stream. Calls from several threads take turns.
pub struct Stream(Mutex<State>);

impl Stream {
    fn lock(&self) -> Result<MutexGuard<'_, State>> {
        let message = "an earlier call on this stream met a bug in weftcode";
        self.0.lock().map_err(|_| Error::new(WEFTCODE_ERROR_INTERNAL, message))
    }
}

/// One frame of a stream.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct StreamFrame {
    /// The sizeof of this struct, set by the caller.
    pub size: usize,
    /// The bytes that were written to `payload`; 0 if the frame failed and is not kept.
    pub payload_len: usize,
    /// Where the frame starts, in bits of the stream.
    pub offset: u64,
    /// The bytes that were corrected.
    pub corrections: u64,
    /// WEFTCODE_OK; WEFTCODE_ERROR_UNDECODABLE for too many errors; or WEFTCODE_ERROR_REFUSED if
    /// the frame has slipped, or a flip, a dropout or its header speaks against it.
    pub status: c_int,
    /// 1 if the frame arrived with every bit inverted, else 0.
    pub inverted: c_int,
}

impl StreamFrame {
    fn new(size: usize, frame: Frame) -> Self {
        let status = match frame.outcome {
            Outcome::Clean | Outcome::Corrected => WEFTCODE_OK,
            Outcome::Failed(Loss::TooManyErrors) => WEFTCODE_ERROR_UNDECODABLE,
            _ => WEFTCODE_ERROR_REFUSED,
        };
        Self {
            size,
            payload_len: frame.payload_len,
            offset: frame.offset,
            corrections: frame.corrections as u64,
            status,
            inverted: frame.inverted.into(),
        }
    }
}

fn open(frames: &Frames, input: c_int, flags: u32) -> Result<Stream> {
    let forms = [
        (WEFTCODE_INPUT_BYTES, InputForm::Bytes),
        (WEFTCODE_INPUT_BITS, InputForm::Bits),
        (WEFTCODE_INPUT_INT8, InputForm::Int8),
        (WEFTCODE_INPUT_FLOAT32, InputForm::Float32),
    ];
    if let unknown @ 1.. = flags & !KNOWN_FLAGS {
        return Err(Error::argument(format_args!("`flags` has the unknown bits {unknown:#x}")));
    }
    let has = |flag| flags & flag != 0;
    let format = (frames.codec.format().input(choose("input", input, &forms)?))
        .nrzm(has(WEFTCODE_STREAM_NRZM))
        .dispersed(has(WEFTCODE_STREAM_DISPERSED))
        .interleaved(has(WEFTCODE_STREAM_INTERLEAVED));
    let codec = Frames::new(format, frames.radius_cap)?.codec;
    let decoder = codec.keep_failed(has(WEFTCODE_STREAM_KEEP_FAILED)).stream_decoder();
    Ok(Stream(Mutex::new(State { decoder: Ok(decoder), queue: Queue::default() })))
}

/// Starts a stream of frames. `*out` is NULL after a failure.
///
/// `input` is a WEFTCODE_INPUT_ constant, and `flags` any WEFTCODE_STREAM_ constants joined by |.
/// With a marker or DVB's sync bytes, the stream may start at any bit, be inverted, and lose or
/// gain bits. Any other stream must start with a block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_stream_new(
    frames: *const Frames,
    input: c_int,
    flags: u32,
    out: *mut *mut Stream,
) -> c_int {
    // SAFETY: by the crate's contract.
    unsafe { construct(out, || open(reference("frames", frames)?, input, flags)) }
}

/// Frees a stream, with the frames that were not taken. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_stream_free(stream: *mut Stream) {
    // SAFETY: by the crate's contract.
    unsafe { destroy(stream) }
}

/// Takes the next `len` bytes of input, in pieces of any size. The frames that they complete wait
/// in memory for weftcode_stream_next.
///
/// After WEFTCODE_ERROR_STREAM the stream takes no more input, but still has its earlier frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_stream_push(
    stream: *mut Stream,
    input: *const c_void,
    len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: by the crate's contract.
        let (stream, input) =
            unsafe { (reference("stream", stream)?, slice("input", input.cast::<u8>(), len)?) };
        let State { decoder, queue } = &mut *stream.lock()?;
        match decoder.as_mut().map_err(|error| error.clone())?.push(input) {
            Ok(batch) => queue.append(batch),
            Err(error) => {
                let error = Error::from(error);
                *decoder = Err(error.clone());
                return Err(error);
            }
        }
        Ok(WEFTCODE_OK)
    })
}

/// Ends the input. The frames that were held back for more evidence become ready, and an incomplete
/// last frame is dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_stream_finish(stream: *mut Stream) -> c_int {
    guard(|| {
        // SAFETY: by the crate's contract.
        let State { decoder, queue } = &mut *unsafe { reference("stream", stream) }?.lock()?;
        let finished = Err(Error::argument("the stream has been finished"));
        let (batch, _) = std::mem::replace(decoder, finished)?.finish()?;
        queue.append(&batch);
        Ok(WEFTCODE_OK)
    })
}

/// Takes the next frame, recovered or failed. Returns 1 if there was one, and 0 if none is ready.
///
/// `payload` has room for `capacity` bytes, of which weftcode_frames_payload_len always suffice.
/// If they are too few, the call fails and the frame stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_stream_next(
    stream: *mut Stream,
    payload: *mut u8,
    capacity: usize,
    frame: *mut StreamFrame,
) -> c_int {
    guard(|| {
        // SAFETY: by the crate's contract.
        let (stream, size) =
            unsafe { (reference("stream", stream)?, struct_size("frame", frame)?) };
        let payload = checked("payload", payload, capacity)?;
        let queue = &mut stream.lock()?.queue;
        let Some(&next) = queue.frames.front() else { return Ok(0) };
        if next.payload_len > capacity {
            return Err(Error::argument(format_args!(
                "the payload has {} bytes, but `capacity` is {capacity}",
                next.payload_len
            )));
        }
        queue.frames.pop_front();
        // SAFETY: both sizes have been checked.
        unsafe {
            queue.take_payload(next.payload_len, payload.as_ptr());
            frame.write(StreamFrame::new(size, next));
        }
        Ok(1)
    })
}
