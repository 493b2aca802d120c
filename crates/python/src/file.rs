//! Python's binary files, as readers and writers for work in a pool.

use std::io::{self, Read, Seek, SeekFrom, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::threads::Stop;

pub(crate) struct File<'a> {
    file: &'a Py<PyAny>,
    stop: &'a Stop,
}

impl<'a> File<'a> {
    pub(crate) fn new(file: &'a Py<PyAny>, stop: &'a Stop) -> Self {
        Self { file, stop }
    }

    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        if self.stop.is_asked() {
            return Err(io::Error::other("interrupted"));
        }
        Python::attach(|py| call(self.file.bind(py))).map_err(io::Error::other)
    }
}

impl Read for File<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(|file| {
            let piece = file.call_method1("read", (buffer.len(),))?;
            let bytes = piece.cast::<PyBytes>()?.as_bytes();
            let room = buffer.get_mut(..bytes.len());
            room.ok_or_else(|| io::Error::other("read() gave more bytes than it was asked for"))?
                .copy_from_slice(bytes);
            Ok(bytes.len())
        })
    }
}

impl Write for File<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written: Option<usize> = self.call(|file| {
            file.call_method1("write", (PyBytes::new(file.py(), bytes),))?.extract()
        })?;
        // Many hand-written files take everything and return nothing.
        Ok(written.unwrap_or(bytes.len()))
    }

    /// The file's owner flushes it.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        let (offset, whence): (i128, u8) = match place {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        self.call(|file| file.call_method1("seek", (offset, whence))?.extract())
    }
}
