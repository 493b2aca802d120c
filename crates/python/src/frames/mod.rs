//! Streams of frames.

mod report;
mod settings;

use std::sync::Mutex;

use pyo3::prelude::*;
use weftcode::formats::frames::{self, FrameError, FrameFormat};

use crate::error::{from_json, os_error, value_error};
use crate::file::File;
use crate::threads::{in_pool, threads_for};
use report::Frames;
use settings::Settings;

fn frame_error(error: FrameError) -> PyErr {
    let text = error.to_string();
    let remedy = match error {
        FrameError::Read { source, .. } | FrameError::Write(source) => {
            return os_error(&text, source);
        }
        FrameError::UnexpectedMarker => "; add marker=True",
        FrameError::PartialPayload { .. } => {
            "; pad=True fills it with zeros, and short_last=True shortens its block"
        }
        FrameError::NotABit { .. } | FrameError::NotHex { .. } => {
            "; Frames.detect finds the right `input`"
        }
        _ => "",
    };
    value_error(text + remedy)
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct FrameCodec(frames::FrameCodec);

#[pymethods]
impl FrameCodec {
    #[new]
    fn new(settings: &str) -> PyResult<Self> {
        from_json::<Settings>(settings)?.codec().map(Self)
    }

    #[getter]
    fn payload_length(&self) -> usize {
        self.0.payload_len()
    }

    #[getter]
    fn frame_length(&self) -> usize {
        self.0.frame_len()
    }

    /// Returns the number of frames. `size` is that of the source, if it is known.
    fn encode(
        &self,
        py: Python<'_>,
        source: Py<PyAny>,
        target: Py<PyAny>,
        pad: bool,
        size: Option<usize>,
    ) -> PyResult<u64> {
        let codec = self.0.clone().pad_payload(pad);
        let frames = in_pool(py, size.and_then(threads_for), |stop| {
            codec.encode_stream(File::new(&source, stop), File::new(&target, stop))
        });
        frames?.map_err(frame_error)
    }

    fn stream_decoder(&self, keep_failed: bool) -> StreamDecoder {
        let decoder = self.0.clone().keep_failed(keep_failed).stream_decoder();
        StreamDecoder { format: self.0.format(), decoder: Mutex::new(Some(decoder)) }
    }
}

#[pyclass(module = "weftcode._native")]
pub(crate) struct StreamDecoder {
    format: FrameFormat,
    /// The lock only makes it `Sync`; `None` once it is finished.
    decoder: Mutex<Option<frames::StreamDecoder>>,
}

const IS_OPEN: &str = "the package finishes a stream once, at its end";

impl StreamDecoder {
    fn decoder(&mut self) -> &mut Option<frames::StreamDecoder> {
        self.decoder.get_mut().expect("the lock is never taken")
    }
}

#[pymethods]
impl StreamDecoder {
    fn push<'py>(&mut self, py: Python<'py>, piece: &[u8]) -> PyResult<Frames<'py>> {
        let decoder = self.decoder().as_mut().expect(IS_OPEN);
        let batch = in_pool(py, threads_for(piece.len()), |_| decoder.push(piece))?;
        Ok(report::frames(py, batch.map_err(frame_error)?))
    }

    /// The frames that were still waiting, and the totals as JSON.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<(Frames<'py>, String)> {
        let (format, decoder) = (self.format, self.decoder().take().expect(IS_OPEN));
        let finished = in_pool(py, threads_for(0), |_| {
            decoder.finish().map(|(batch, summary)| (batch, report::totals(&summary, format)))
        });
        let (batch, totals) = finished?.map_err(frame_error)?;
        Ok((report::frames(py, &batch), totals.to_string()))
    }
}

/// The settings that decode a stream and those that it does not show, as JSON.
#[pyfunction]
pub(crate) fn detect_frames(py: Python<'_>, source: Py<PyAny>) -> PyResult<Option<String>> {
    let found = in_pool(py, None, |stop| frames::detect(File::new(&source, stop)))?;
    Ok(found.map_err(frame_error)?.map(|found| report::detection(&found).to_string()))
}
