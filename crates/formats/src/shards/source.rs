//! Where shards are read from, and how their lengths divide a set into zones.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::ShardError;

/// The rows that are in memory at a time: a multiple of zfec's stripe.
pub(super) const BLOCK: usize = 1 << 16;

pub(super) trait Source {
    /// The length of each shard; `None` if it is missing.
    fn lengths(&self) -> Vec<Option<u64>>;

    /// These rows of every shard, as far as the shard reaches.
    fn read(&mut self, rows: Range<u64>) -> Result<Vec<&[u8]>, ShardError>;

    /// The same for one shard.
    fn read_one(&mut self, shard: usize, rows: Range<u64>) -> Result<&[u8], ShardError> {
        Ok(self.read(rows)?[shard])
    }
}

pub(super) struct Slices<'a>(pub(super) Vec<Option<&'a [u8]>>);

impl Source for Slices<'_> {
    fn lengths(&self) -> Vec<Option<u64>> {
        self.0.iter().map(|shard| shard.map(|bytes| bytes.len() as u64)).collect()
    }

    fn read(&mut self, rows: Range<u64>) -> Result<Vec<&[u8]>, ShardError> {
        let shards = self.0.iter().map(|shard| shard.unwrap_or_default());
        Ok(shards
            .map(|bytes| {
                &bytes[bytes.len().min(rows.start as usize)..bytes.len().min(rows.end as usize)]
            })
            .collect())
    }
}

pub(super) struct Readers<'a, R> {
    readers: &'a mut [Option<R>],
    /// The bytes before each shard's first row.
    header_len: u64,
    lengths: Vec<Option<u64>>,
    buffers: Vec<Vec<u8>>,
    /// Hears how far each read has come.
    on_read: &'a mut dyn FnMut(u64),
}

impl<'a, R: Read + Seek> Readers<'a, R> {
    pub(super) fn new(
        readers: &'a mut [Option<R>],
        header_len: u64,
        on_read: &'a mut dyn FnMut(u64),
    ) -> Result<Self, ShardError> {
        let length = |(shard, reader): (usize, &mut Option<R>)| {
            let end = reader.as_mut().map(|reader| reader.seek(SeekFrom::End(0))).transpose();
            Ok(end.map_err(read_error(shard))?.map(|end| end.saturating_sub(header_len)))
        };
        let lengths = readers.iter_mut().enumerate().map(length).collect::<Result<_, _>>()?;
        Ok(Self { buffers: vec![Vec::new(); readers.len()], readers, header_len, lengths, on_read })
    }
}

fn read_error(shard: usize) -> impl FnOnce(io::Error) -> ShardError {
    move |source| ShardError::Stream { action: "read", shard, source }
}

impl<R: Read + Seek> Source for Readers<'_, R> {
    fn lengths(&self) -> Vec<Option<u64>> {
        self.lengths.clone()
    }

    fn read(&mut self, rows: Range<u64>) -> Result<Vec<&[u8]>, ShardError> {
        for shard in 0..self.readers.len() {
            self.read_one(shard, rows.clone())?;
        }
        Ok(self.buffers.iter().map(Vec::as_slice).collect())
    }

    fn read_one(&mut self, shard: usize, rows: Range<u64>) -> Result<&[u8], ShardError> {
        let buffer = &mut self.buffers[shard];
        if let (Some(reader), Some(length)) = (&mut self.readers[shard], self.lengths[shard]) {
            buffer.resize(length.min(rows.end).saturating_sub(rows.start) as usize, 0);
            let start = SeekFrom::Start(self.header_len + rows.start.min(length));
            reader
                .seek(start)
                .and_then(|_| reader.read_exact(buffer))
                .map_err(read_error(shard))?;
        }
        (self.on_read)(rows.end);
        Ok(buffer)
    }
}

/// Rows that the same shards lack.
#[derive(Clone, Debug)]
pub(super) struct Zone {
    pub(super) rows: Range<u64>,
    pub(super) erased: Vec<usize>,
}

/// The length that the shards should have. A shard that is too long is an error and one that is
/// too short an erasure, which costs half as much; so a tie keeps more bytes.
pub(super) fn shard_len(lengths: &[Option<u64>]) -> u64 {
    let cost = |candidate: u64| -> usize {
        lengths
            .iter()
            .flatten()
            .map(|&length| if length > candidate { 2 } else { usize::from(length < candidate) })
            .sum()
    };
    lengths
        .iter()
        .flatten()
        .copied()
        .min_by_key(|&length| (cost(length), std::cmp::Reverse(length)))
        .unwrap_or(0)
}

/// At least one zone, which is empty if the shards are.
pub(super) fn zones(lengths: &[Option<u64>], shard_len: u64) -> Vec<Zone> {
    let mut ends: Vec<u64> =
        lengths.iter().flatten().copied().filter(|&end| end > 0 && end < shard_len).collect();
    ends.push(shard_len);
    ends.sort_unstable();
    ends.dedup();
    let starts = [0].into_iter().chain(ends.iter().copied());
    let lacking =
        |end: u64| (0..lengths.len()).filter(|&shard| lengths[shard] < Some(end)).collect();
    starts.zip(&ends).map(|(start, &end)| Zone { rows: start..end, erased: lacking(end) }).collect()
}

/// These rows, a block at a time.
pub(super) fn blocks(rows: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    rows.clone().step_by(BLOCK).map(move |start| start..rows.end.min(start + BLOCK as u64))
}
