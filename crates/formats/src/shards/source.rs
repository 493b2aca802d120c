//! Where shards are read from, and which of them lack which rows.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use super::ShardError;
use super::set::ShardSet;
use crate::sorting::sort_by_key;

/// The rows that are in memory at a time: a multiple of zfec's stripe.
pub(super) const BLOCK: usize = 1 << 16;

/// So many rows of a set stay in the processor's cache. It divides [`BLOCK`].
pub(super) const CACHED_BLOCK: usize = 1 << 14;

/// A read error costs the bytes of one such piece of a file.
const SECTOR: u64 = 4096;

pub(super) trait Source {
    /// The length of each shard; `None` if it is missing.
    fn lengths(&self) -> Vec<Option<u64>>;

    /// These rows of every shard.
    fn read(&mut self, rows: Range<u64>) -> Result<Window<'_>, ShardError>;

    /// These rows of one shard, as far as it reaches; `None` if some could not be read.
    fn read_one(&mut self, shard: usize, rows: Range<u64>) -> Result<Option<&[u8]>, ShardError>;

    /// Whether a short read costs no more for each byte than a long one.
    fn is_in_memory(&self) -> bool {
        false
    }

    /// The rows of a shard that have given read errors so far, ascending.
    fn unreadable(&self, _shard: usize) -> &[Range<u64>] {
        &[]
    }
}

/// Some rows of every shard, counted from the first of them.
pub(super) struct Window<'a> {
    pub(super) len: usize,
    /// As far as each shard reaches, with zeros for what could not be read.
    pub(super) shards: Vec<&'a [u8]>,
    /// Shards, and rows of them that could not be read.
    pub(super) unreadable: Vec<(usize, Range<usize>)>,
}

/// Rows of a window that the same shards lack.
pub(super) struct Zone {
    pub(super) rows: Range<usize>,
    pub(super) erased: ShardSet,
}

impl Window<'_> {
    /// Cuts the rows into zones. The `distrusted` shards are erased in all of them.
    pub(super) fn zones(&self, distrusted: ShardSet) -> Vec<Zone> {
        let short = self.shards.iter().enumerate().filter(|(_, bytes)| bytes.len() < self.len);
        let mut gaps = self.unreadable.clone();
        gaps.extend(short.map(|(shard, bytes)| (shard, bytes.len()..self.len)));
        let mut edges = vec![0, self.len];
        edges.extend(gaps.iter().flat_map(|(_, rows)| [rows.start, rows.end]));
        sort_by_key(&mut edges, |&edge| edge);
        edges.dedup();
        let zone = |edges: &[usize]| {
            let lacking = gaps.iter().filter(|(_, rows)| rows.contains(&edges[0]));
            let lacking: ShardSet = lacking.map(|(shard, _)| *shard).collect();
            Zone { rows: edges[0]..edges[1], erased: lacking | distrusted }
        };
        edges.windows(2).map(zone).collect()
    }
}

pub(super) struct Slices<'a>(pub(super) Vec<Option<&'a [u8]>>);

impl<'a> Slices<'a> {
    fn rows_of(&self, shard: usize, rows: &Range<u64>) -> &'a [u8] {
        let bytes = self.0[shard].unwrap_or_default();
        &bytes[bytes.len().min(rows.start as usize)..bytes.len().min(rows.end as usize)]
    }
}

impl Source for Slices<'_> {
    fn is_in_memory(&self) -> bool {
        true
    }

    fn lengths(&self) -> Vec<Option<u64>> {
        self.0.iter().map(|shard| shard.map(|bytes| bytes.len() as u64)).collect()
    }

    fn read(&mut self, rows: Range<u64>) -> Result<Window<'_>, ShardError> {
        let shards = (0..self.0.len()).map(|shard| self.rows_of(shard, &rows)).collect();
        Ok(Window { len: (rows.end - rows.start) as usize, shards, unreadable: Vec::new() })
    }

    fn read_one(&mut self, shard: usize, rows: Range<u64>) -> Result<Option<&[u8]>, ShardError> {
        Ok(Some(self.rows_of(shard, &rows)))
    }
}

pub(super) trait ReadSeek: Read + Seek {}

impl<R: Read + Seek> ReadSeek for R {}

/// One shard on a reader. A sector that failed once is not asked for again.
struct Reader<'a> {
    reader: &'a mut dyn ReadSeek,
    /// The bytes before the first row.
    header_len: u64,
    len: u64,
    buffer: Vec<u8>,
    unreadable: Vec<Range<u64>>,
}

impl Reader<'_> {
    fn unreadable_within(&self, rows: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let first = self.unreadable.partition_point(|bad| bad.end <= rows.start);
        let overlapping =
            self.unreadable[first..].iter().take_while(move |bad| bad.start < rows.end);
        overlapping.map(move |bad| bad.start.max(rows.start)..bad.end.min(rows.end))
    }

    fn is_readable(&self, rows: Range<u64>) -> bool {
        self.unreadable_within(rows).next().is_none()
    }

    fn note_unreadable(&mut self, sector: Range<u64>) {
        let index = self.unreadable.partition_point(|bad| bad.end < sector.start);
        match self.unreadable.get_mut(index) {
            Some(before) if before.start <= sector.start => before.end = before.end.max(sector.end),
            _ => self.unreadable.insert(index, sector),
        }
    }

    /// Reads `rows` into a buffer that starts at `origin`, and returns whether that worked.
    fn try_read(&mut self, origin: u64, rows: Range<u64>) -> io::Result<bool> {
        let is_readable = self.is_readable(rows.clone());
        let part = &mut self.buffer[(rows.start - origin) as usize..(rows.end - origin) as usize];
        if is_readable {
            let sought = self.reader.seek(SeekFrom::Start(self.header_len + rows.start));
            match sought.and_then(|_| self.reader.read_exact(part)) {
                Ok(()) => return Ok(true),
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Err(error),
                Err(_) => {}
            }
        }
        part.fill(0);
        Ok(false)
    }

    /// Fills the buffer with these rows. It fails only if the shard has become shorter.
    fn load(&mut self, rows: Range<u64>) -> io::Result<()> {
        let rows = rows.start.min(self.len)..rows.end.min(self.len);
        self.buffer.resize((rows.end - rows.start) as usize, 0);
        if rows.is_empty() || self.try_read(rows.start, rows.clone())? {
            return Ok(());
        }
        let mut row = rows.start;
        while row < rows.end {
            let sector_end = (self.header_len + row + 1).next_multiple_of(SECTOR) - self.header_len;
            if !self.try_read(rows.start, row..sector_end.min(rows.end))? {
                self.note_unreadable(sector_end.saturating_sub(SECTOR)..sector_end.min(self.len));
            }
            row = sector_end;
        }
        Ok(())
    }
}

pub(super) struct Readers<'a> {
    readers: Vec<Option<Reader<'a>>>,
    /// Hears how far each read has come.
    on_read: Option<&'a mut dyn FnMut(u64)>,
}

impl<'a> Readers<'a> {
    /// Each shard's rows start `header_len` bytes into its reader.
    pub(super) fn new(
        readers: &'a mut [Option<impl Read + Seek>],
        header_len: u64,
    ) -> Result<Self, ShardError> {
        let open = |shard: usize, reader: &'a mut dyn ReadSeek| {
            let end = reader.seek(SeekFrom::End(0));
            let end = end.map_err(|source| ShardError::Stream { action: "read", shard, source })?;
            let len = end.saturating_sub(header_len);
            Ok(Reader { reader, header_len, len, buffer: Vec::new(), unreadable: Vec::new() })
        };
        let readers = readers
            .iter_mut()
            .enumerate()
            .map(|(shard, reader)| reader.as_mut().map(|reader| open(shard, reader)).transpose());
        Ok(Self { readers: readers.collect::<Result<_, ShardError>>()?, on_read: None })
    }

    pub(super) fn reporting_to(self, on_read: &'a mut dyn FnMut(u64)) -> Self {
        Self { on_read: Some(on_read), ..self }
    }

    fn load(&mut self, shard: usize, rows: Range<u64>) -> Result<(), ShardError> {
        if let Some(reader) = &mut self.readers[shard] {
            reader.load(rows.clone()).map_err(|_| ShardError::Changed { shard })?;
        }
        if let Some(on_read) = &mut self.on_read {
            on_read(rows.end);
        }
        Ok(())
    }
}

impl Source for Readers<'_> {
    fn lengths(&self) -> Vec<Option<u64>> {
        self.readers.iter().map(|reader| reader.as_ref().map(|reader| reader.len)).collect()
    }

    fn read(&mut self, rows: Range<u64>) -> Result<Window<'_>, ShardError> {
        for shard in 0..self.readers.len() {
            self.load(shard, rows.clone())?;
        }
        let relative = |row: u64| (row - rows.start) as usize;
        let (mut shards, mut unreadable) = (Vec::new(), Vec::new());
        for (shard, reader) in self.readers.iter().enumerate() {
            shards.push(reader.as_ref().map_or(&[][..], |reader| &reader.buffer));
            for bad in reader.iter().flat_map(|reader| reader.unreadable_within(rows.clone())) {
                unreadable.push((shard, relative(bad.start)..relative(bad.end)));
            }
        }
        Ok(Window { len: relative(rows.end), shards, unreadable })
    }

    fn read_one(&mut self, shard: usize, rows: Range<u64>) -> Result<Option<&[u8]>, ShardError> {
        self.load(shard, rows.clone())?;
        Ok(match &self.readers[shard] {
            Some(reader) => reader.is_readable(rows).then_some(&reader.buffer),
            None => Some(&[]),
        })
    }

    fn unreadable(&self, shard: usize) -> &[Range<u64>] {
        self.readers[shard].as_ref().map_or(&[], |reader| &reader.unreadable)
    }
}

/// These rows, a block at a time.
pub(super) fn blocks(rows: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    blocks_of(BLOCK, rows)
}

/// These rows, `len` at a time.
pub(super) fn blocks_of(len: usize, rows: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    rows.clone().step_by(len).map(move |start| start..rows.end.min(start + len as u64))
}
