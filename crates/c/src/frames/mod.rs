//! Frames, one at a time.

mod format;
mod stream;

use std::ffi::c_int;

use weftcode_formats::frames::{FrameCodec, FrameError, FrameFormat};

use crate::arguments::{
    check_symbols, checked, construct, destroy, positions, reference, slice, struct_size,
};
use crate::certainty::certainty_code;
use crate::error::{
    Error, Result, WEFTCODE_ERROR_ARGUMENT, WEFTCODE_ERROR_STREAM, WEFTCODE_ERROR_UNDECODABLE,
    WEFTCODE_OK, guard,
};
use crate::workspace::with_workspace;
pub use format::*;
pub use stream::*;

impl From<FrameError> for Error {
    fn from(error: FrameError) -> Self {
        let status = match &error {
            FrameError::Undecodable(cause) if !cause.is_malformed() => WEFTCODE_ERROR_UNDECODABLE,
            FrameError::UnexpectedMarker
            | FrameError::NotABit { .. }
            | FrameError::NotHex { .. } => WEFTCODE_ERROR_STREAM,
            _ => WEFTCODE_ERROR_ARGUMENT,
        };
        Self::new(status, error)
    }
}

/// The encoder and joint decoder of one frame format.
pub struct Frames {
    codec: FrameCodec,
    radius_cap: usize,
}

impl Frames {
    fn new(format: FrameFormat, radius_cap: usize) -> Result<Self> {
        Ok(Self { codec: format.build()?.with_radius_cap(radius_cap), radius_cap })
    }

    /// Refuses a length that no frame has, before memory of that length is read or reserved.
    fn check_lengths(&self, frame_len: usize, payload_len: usize) -> Result<()> {
        let lengths = [
            ("frame", frame_len, self.codec.frame_len()),
            ("payload", payload_len, self.codec.payload_len()),
        ];
        let least = |whole| if self.codec.format().short_last { 1 } else { whole };
        match lengths.into_iter().find(|&(_, len, whole)| !(least(whole)..=whole).contains(&len)) {
            Some((what, found, expected)) => {
                Err(FrameError::Length { what, expected, found }.into())
            }
            None => Ok(()),
        }
    }

    /// The bytes of a frame from its block on.
    fn block<'a>(&self, frame: &'a [u8]) -> &'a [u8] {
        let format = self.codec.format();
        let marker_len = if format.marker { format.sync.as_bytes().len() } else { 0 };
        &frame[frame.len().min(marker_len + format.skip)..]
    }
}

/// What weftcode_frames_decode found.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct FrameReport {
    /// The sizeof of this struct, set by the caller.
    pub size: usize,
    /// The wrong bytes of the block, beside the erased ones.
    pub errors: usize,
    /// The chance that pure noise would be accepted with no more errors than this frame had.
    pub false_accept: f64,
    /// The columns with a wrong byte. A column is `depth` adjacent bytes.
    pub bad_columns: u32,
    /// A WEFTCODE_CERTAINTY_ constant.
    pub certainty: c_int,
}

/// Checks a format, and prepares its encoder and decoder. `*out` is NULL after a failure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_frames_new(
    format: *const Format,
    out: *mut *mut Frames,
) -> c_int {
    // SAFETY: by the crate's contract.
    unsafe {
        construct(out, || {
            let format = Format::read(format)?;
            let cap = if format.radius_cap == 0 { usize::MAX } else { format.radius_cap as usize };
            Frames::new(format.convert()?, cap)
        })
    }
}

/// Frees a handle. NULL is allowed, and its streams stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_frames_free(frames: *mut Frames) {
    // SAFETY: by the crate's contract.
    unsafe { destroy(frames) }
}

/// The bytes of a whole frame, with its marker; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_frames_frame_len(frames: *const Frames) -> usize {
    // SAFETY: by the crate's contract.
    unsafe { frames.as_ref() }.map_or(0, |frames| frames.codec.frame_len())
}

/// The bytes of a whole payload; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_frames_payload_len(frames: *const Frames) -> usize {
    // SAFETY: by the crate's contract.
    unsafe { frames.as_ref() }.map_or(0, |frames| frames.codec.payload_len())
}

/// Encodes one payload into one frame. The two buffers may overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_frames_encode(
    frames: *const Frames,
    payload: *const u8,
    payload_len: usize,
    frame: *mut u8,
    frame_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: by the crate's contract.
        let frames = unsafe { reference("frames", frames) }?;
        frames.check_lengths(frame_len, payload_len)?;
        let frame = checked("frame", frame, frame_len)?;
        with_workspace(|work| {
            // SAFETY: by the crate's contract.
            let payload = unsafe { slice("payload", payload, payload_len) }?;
            work.bytes.resize(frame_len, 0);
            frames.codec.encode_frame(payload, &mut work.bytes, &mut work.frames)?;
            // SAFETY: by the crate's contract, and `payload` is not used again.
            unsafe { frame.as_ptr().copy_from(work.bytes.as_ptr(), frame_len) };
            Ok(WEFTCODE_OK)
        })
    })
}

/// Decodes the codewords of one frame jointly, and writes its payload. The two buffers may overlap.
///
/// The marker is not looked at, and the frame is judged by its checks alone: one that is inverted
/// or cut a few bytes off can pass them. A stream weighs such evidence too.
///
/// `erasures` lists the offsets in `frame` of bytes that are known to be unreliable. `report` may
/// be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_frames_decode(
    frames: *const Frames,
    frame: *const u8,
    frame_len: usize,
    erasures: *const usize,
    erasure_count: usize,
    payload: *mut u8,
    payload_len: usize,
    report: *mut FrameReport,
) -> c_int {
    guard(|| {
        // SAFETY: by the crate's contract.
        let frames = unsafe { reference("frames", frames) }?;
        frames.check_lengths(frame_len, payload_len)?;
        let payload = checked("payload", payload, payload_len)?;
        // SAFETY: by the crate's contract.
        let (frame, erased, report_size) = unsafe {
            (
                slice("frame", frame, frame_len)?,
                positions("erasures", erasures, erasure_count, frame_len)?,
                (!report.is_null()).then(|| struct_size("report", report)).transpose()?,
            )
        };
        check_symbols(frames.block(frame), frames.codec.format().generator.gfpoly.ilog2())?;
        with_workspace(|work| {
            // The codec writes the payload of a frame that fails too, so it gets a copy.
            let (codec, copy) = (&frames.codec, &mut work.bytes);
            copy.resize(payload_len, 0);
            let found = codec.decode_frame_with_erasures(frame, &erased, copy, &mut work.frames)?;
            // SAFETY: by the crate's contract, and `frame` is not used again.
            unsafe { payload.as_ptr().copy_from(copy.as_ptr(), payload_len) };
            if let Some(size) = report_size {
                let filled = FrameReport {
                    size,
                    errors: found.symbol_errors,
                    false_accept: found.false_accept.value(),
                    bad_columns: found.error_positions.len() as u32,
                    certainty: certainty_code(found.certainty),
                };
                // SAFETY: its size has been checked.
                unsafe { report.write(filled) };
            }
            Ok(WEFTCODE_OK)
        })
    })
}
