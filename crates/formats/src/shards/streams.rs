//! Shard sets on readers and writers, in constant memory.

use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

use super::decision::Decision;
use super::mend::Block;
use super::set::ShardSet;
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

/// Writes each bad shard, and each of `also`, to a writer from `create`. Returns the writers with
/// their shards.
pub(super) fn write_shards<W: Write>(
    code: &ShardCode,
    source: &mut dyn Source,
    decision: &Decision,
    also: ShardSet,
    create: &mut dyn FnMut(usize) -> Result<W, ShardError>,
) -> Result<(Findings, Vec<(usize, W)>), ShardError> {
    let mut pending = decision.bad_shards(code, source)? | also;
    if pending.is_empty() {
        return Ok((decision.findings(code, source)?, Vec::new()));
    }
    let mut outputs: Vec<(usize, W)> = Vec::new();
    loop {
        let written = outputs.len();
        for shard in pending.iter() {
            outputs.push((shard, create(shard)?));
        }
        let mut write = |block: Block<'_>| {
            outputs[written..].iter_mut().try_for_each(|(shard, output)| {
                output.write_all(block.shards[*shard]).map_err(write_error(*shard))
            })
        };
        let findings = decision.carry_out(code, source, &mut write)?.repairable()?;
        // A shard that began to give read errors in this pass needs another.
        pending = findings.bad_shards() - outputs.iter().map(|(shard, _)| *shard).collect();
        if pending.is_empty() {
            for (shard, output) in &mut outputs {
                output.flush().map_err(write_error(*shard))?;
            }
            return Ok((findings, outputs));
        }
    }
}

/// Writes the corrected original, or nothing if the decision is a refusal.
pub(super) fn join(
    code: &ShardCode,
    source: &mut dyn Source,
    decision: &Decision,
    striping: Striping,
    length: Option<u64>,
    output: &mut dyn Write,
) -> Result<Findings, ShardError> {
    let mut findings = decision.findings(code, source)?.repairable()?;
    let (data, shard_len) = (code.data_shards(), findings.shard_len);
    let capacity = shard_len * data as u64;
    let mut left = length.unwrap_or(capacity);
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
        findings = decision.carry_out(code, source, &mut write_stripes)?.repairable()?;
    } else {
        for shard in 0..data {
            let mut written = 0;
            for rows in blocks(0..shard_len).take_while(|_| !findings.bad_shards().contains(shard))
            {
                let Some(bytes) = source.read_one(shard, rows.clone())? else { break };
                write(bytes)?;
                written = rows.end;
            }
            if written < shard_len {
                let mut write_rest = |block: Block<'_>| match block.offset < written {
                    true => Ok(()),
                    false => write(block.shards[shard]),
                };
                findings = decision.carry_out(code, source, &mut write_rest)?.repairable()?;
            }
        }
    }
    output.flush().map_err(original_error("write"))?;
    Ok(findings)
}

impl ShardCode {
    /// Decides about the set on these readers, and hands the decision to `act`.
    fn with_readers<T>(
        &self,
        readers: &mut [Option<impl Read + Seek>],
        act: impl FnOnce(&mut dyn Source, &Decision) -> Result<T, ShardError>,
    ) -> Result<T, ShardError> {
        self.check_total("readers", readers.len())?;
        let source = &mut Readers::new(readers, 0)?;
        let decision = Decision::new(self, &self.hints, source)?;
        act(source, &decision)
    }

    /// [`Self::split`] from a reader to one writer per shard. Returns the length of the input.
    ///
    /// # Errors
    /// If there is not one writer for every shard, or reading or writing fails.
    pub fn split_stream(
        &self,
        mut input: impl Read + Seek,
        shards: &mut [impl Write],
    ) -> Result<u64, ShardError> {
        let length = input.seek(SeekFrom::End(0)).map_err(original_error("read"))?;
        split(self, input, length, Striping::Contiguous, shards, &mut |_| {}).map(|()| length)
    }

    /// [`Self::locate`] on readers. The set verifies if the findings are clean. A read error erases
    /// the 4096 bytes around it, and stops nothing else.
    ///
    /// # Errors
    /// If there is not an entry for every shard, a reader cannot seek, or a shard changes meanwhile.
    pub fn locate_streams(
        &self,
        shards: &mut [Option<impl Read + Seek>],
    ) -> Result<Findings, ShardError> {
        self.with_readers(shards, |source, decision| decision.findings(self, source))
    }

    /// [`Self::repair`] on readers. For each damaged or missing shard it asks `create` for a
    /// writer and writes the whole shard.
    ///
    /// # Errors
    /// As for [`Self::locate_streams`], if a writer fails, and [`ShardError::Undecodable`]. That comes
    /// before any writer is asked for, unless read errors first show in the last pass.
    pub fn repair_streams<W: Write>(
        &self,
        shards: &mut [Option<impl Read + Seek>],
        mut create: impl FnMut(usize) -> io::Result<W>,
    ) -> Result<Findings, ShardError> {
        let mut create = |shard| create(shard).map_err(write_error(shard));
        self.with_readers(shards, |source, decision| {
            Ok(write_shards(self, source, decision, ShardSet::EMPTY, &mut create)?.0)
        })
    }

    /// [`Self::join`] from readers to a writer.
    ///
    /// # Errors
    /// As for [`Self::repair_streams`], and if `length` is more than the data shards hold. A set that
    /// is undecodable gets nothing written.
    pub fn join_streams(
        &self,
        shards: &mut [Option<impl Read + Seek>],
        length: Option<u64>,
        mut output: impl Write,
    ) -> Result<Findings, ShardError> {
        self.with_readers(shards, |source, decision| {
            join(self, source, decision, Striping::Contiguous, length, &mut output)
        })
    }
}
