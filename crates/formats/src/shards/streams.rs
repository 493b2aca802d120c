//! Shard sets on readers and writers, in constant memory.

use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

use super::mend::{Block, mend};
use super::plan::Plan;
use super::source::{Readers, Source, blocks};
use super::{Findings, ShardCode, ShardError};

/// How the original is dealt to the data shards.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Striping {
    /// Each shard is one piece of it.
    Contiguous,
    /// Each shard gets 4096 bytes in turn, and an equal share of the last stripe.
    Zfec,
}

const ZFEC_PIECE: usize = 4096;

fn write_error(shard: usize) -> impl FnOnce(io::Error) -> ShardError {
    move |source| ShardError::Stream { action: "write", shard, source }
}

fn original_error(action: &'static str) -> impl FnOnce(io::Error) -> ShardError {
    move |source| ShardError::Original { action, source }
}

/// Encodes the first `length` bytes of `input`. `on_progress` hears the rows written so far.
pub(super) fn split(
    code: &ShardCode,
    input: impl Read + Seek,
    length: u64,
    striping: Striping,
    outputs: &mut [impl Write],
    on_progress: &mut dyn FnMut(u64),
) -> Result<(), ShardError> {
    code.check_total("writers", outputs.len())?;
    let data = code.data_shards() as u64;
    let shard_len = length.div_ceil(data);
    let piece = if striping == Striping::Zfec { ZFEC_PIECE as u64 } else { shard_len };
    let (mut input, mut position) = (BufReader::with_capacity(1 << 16, input), None);
    let mut shards = vec![Vec::new(); outputs.len()];
    for rows in blocks(0..shard_len) {
        shards.iter_mut().for_each(|shard| shard.resize((rows.end - rows.start) as usize, 0));
        for row in rows.clone().step_by(piece as usize) {
            let stripe = row / piece * piece;
            let (width, count) =
                (piece.min(shard_len - stripe), piece.min(rows.end - row) as usize);
            for (shard, bytes) in (0..data).zip(&mut shards) {
                let start = length.min(stripe * data + shard * width + row - stripe);
                let bytes = &mut bytes[(row - rows.start) as usize..][..count];
                let (present, padding) =
                    bytes.split_at_mut((length - start).min(count as u64) as usize);
                if position.replace(start + present.len() as u64) != Some(start) {
                    input.seek(SeekFrom::Start(start)).map_err(original_error("read"))?;
                }
                input.read_exact(present).map_err(original_error("read"))?;
                padding.fill(0);
            }
        }
        code.encode(&mut shards)?;
        for (shard, (output, bytes)) in outputs.iter_mut().zip(&shards).enumerate() {
            output.write_all(bytes).map_err(write_error(shard))?;
        }
        on_progress(rows.end);
    }
    outputs
        .iter_mut()
        .enumerate()
        .try_for_each(|(shard, output)| output.flush().map_err(write_error(shard)))
}

pub(super) fn locate(
    code: &ShardCode,
    source: &mut dyn Source,
    plan: &Plan,
) -> Result<Findings, ShardError> {
    if plan.known_bad_shards(code).is_some_and(|bad| bad.is_empty()) {
        return Ok(Findings::clean(plan.shard_len));
    }
    Ok(mend(code, source, plan, &mut |_| Ok(()))?.findings)
}

/// The shards that a repair changes. It is an error if any part is undecodable.
pub(super) fn bad_shards(
    code: &ShardCode,
    source: &mut dyn Source,
    plan: &Plan,
) -> Result<Vec<usize>, ShardError> {
    match plan.known_bad_shards(code) {
        Some(bad) => Ok(bad),
        None => Ok(locate(code, source, plan)?.repairable()?.bad_shards()),
    }
}

/// Writes the corrected shards for which there is a writer.
pub(super) fn write_shards(
    code: &ShardCode,
    source: &mut dyn Source,
    plan: &Plan,
    outputs: &mut [Option<impl Write>],
) -> Result<Findings, ShardError> {
    let mut outputs: Vec<_> = outputs
        .iter_mut()
        .enumerate()
        .filter_map(|(shard, output)| Some((shard, output.as_mut()?)))
        .collect();
    if outputs.is_empty() {
        return locate(code, source, plan)?.repairable();
    }
    let mut write = |block: Block<'_>| {
        outputs.iter_mut().try_for_each(|(shard, output)| {
            output.write_all(block.shards[*shard]).map_err(write_error(*shard))
        })
    };
    let findings = mend(code, source, plan, &mut write)?.findings.repairable()?;
    outputs
        .iter_mut()
        .try_for_each(|(shard, output)| output.flush().map_err(write_error(*shard)))?;
    Ok(findings)
}

/// Writes the corrected original, or nothing. `length` is told how much the data shards hold.
pub(super) fn join(
    code: &ShardCode,
    source: &mut dyn Source,
    striping: Striping,
    length: impl FnOnce(u64) -> Option<u64>,
    output: impl Write,
) -> Result<Findings, ShardError> {
    let plan = Plan::new(code, source)?;
    let findings = locate(code, source, &plan)?.repairable()?;
    let (data, bad) = (code.data_shards(), findings.bad_shards());
    let capacity = plan.shard_len * data as u64;
    let mut left = length(capacity).unwrap_or(capacity);
    if left > capacity {
        return Err(ShardError::Length { length: left, capacity });
    }
    let mut output = BufWriter::with_capacity(1 << 16, output);
    let mut write = |bytes: &[u8]| {
        let count = left.min(bytes.len() as u64);
        left -= count;
        output.write_all(&bytes[..count as usize]).map_err(original_error("write"))
    };
    if striping == Striping::Zfec {
        let mut write_stripes = |block: Block<'_>| {
            let starts = (0..block.shards[0].len()).step_by(ZFEC_PIECE);
            let mut pieces = starts
                .flat_map(|start| block.shards[..data].iter().map(move |shard| &shard[start..]));
            pieces.try_for_each(|rest| write(&rest[..rest.len().min(ZFEC_PIECE)]))
        };
        mend(code, source, &plan, &mut write_stripes)?.findings.repairable()?;
    } else {
        for shard in 0..data {
            if bad.contains(&shard) {
                mend(code, source, &plan, &mut |block| write(block.shards[shard]))?
                    .findings
                    .repairable()?;
            } else {
                blocks(0..plan.shard_len)
                    .try_for_each(|rows| write(source.read_one(shard, rows)?))?;
            }
        }
    }
    output.flush().map_err(original_error("write"))?;
    Ok(findings)
}

impl ShardCode {
    fn with_readers<R: Read + Seek, T>(
        &self,
        readers: &mut [Option<R>],
        work: impl FnOnce(&mut dyn Source) -> Result<T, ShardError>,
    ) -> Result<T, ShardError> {
        self.check_total("readers", readers.len())?;
        work(&mut Readers::new(readers, 0, &mut |_| {})?)
    }

    /// [`Self::split`] from a reader to one writer per shard. Returns the length of the input.
    pub fn split_stream(
        &self,
        mut input: impl Read + Seek,
        shards: &mut [impl Write],
    ) -> Result<u64, ShardError> {
        let length = input.seek(SeekFrom::End(0)).map_err(original_error("read"))?;
        split(self, input, length, Striping::Contiguous, shards, &mut |_| {}).map(|()| length)
    }

    /// [`Self::locate`] on readers. The set verifies if the findings are clean.
    pub fn locate_streams(
        &self,
        shards: &mut [Option<impl Read + Seek>],
    ) -> Result<Findings, ShardError> {
        self.with_readers(shards, |source| {
            let plan = Plan::new(self, source)?;
            locate(self, source, &plan)
        })
    }

    /// [`Self::repair`] on readers. For each damaged or missing shard it asks `create` for a
    /// writer and writes the whole shard. If any part is undecodable, it asks for none.
    pub fn repair_streams<W: Write>(
        &self,
        shards: &mut [Option<impl Read + Seek>],
        mut create: impl FnMut(usize) -> io::Result<W>,
    ) -> Result<Findings, ShardError> {
        self.with_readers(shards, |source| {
            let plan = Plan::new(self, source)?;
            let bad = bad_shards(self, source, &plan)?;
            let output = |shard| {
                bad.contains(&shard).then(|| create(shard).map_err(write_error(shard))).transpose()
            };
            let mut outputs =
                (0..self.total_shards()).map(output).collect::<Result<Vec<_>, _>>()?;
            write_shards(self, source, &plan, &mut outputs)
        })
    }

    /// [`Self::join`] from readers to a writer. If any part is undecodable, nothing is written.
    pub fn join_streams(
        &self,
        shards: &mut [Option<impl Read + Seek>],
        length: Option<u64>,
        output: impl Write,
    ) -> Result<Findings, ShardError> {
        self.with_readers(shards, |source| {
            join(self, source, Striping::Contiguous, |_| length, output)
        })
    }
}
