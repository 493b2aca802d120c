//! Frames against libfec, and real satellite frames.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use weftcode::formats::frames::{Basis, FrameCodec, FrameFormat, Generator, Standard, Summary};

use crate::inputs::{garble, noise, scatter, seeded};
use crate::peers::libfec::Libfec;

/// libfec on whole blocks, one codeword at a time.
struct Rows {
    libfec: Libfec,
    depth: usize,
    parity: usize,
}

impl Rows {
    fn new(format: FrameFormat) -> Self {
        let libfec = match format.basis {
            Basis::Dual => Libfec::ccsds_dual(format.shorten),
            _ => Libfec::new(format.generator, format.shorten),
        };
        Self { libfec, depth: format.depth, parity: format.generator.nroots * format.depth }
    }

    /// Makes `len` interleaved bytes by sending each row of `input` through `transform`.
    fn map(
        &self,
        input: &[u8],
        len: usize,
        transform: impl Fn(Vec<u8>) -> Option<Vec<u8>>,
    ) -> Option<Vec<u8>> {
        let row =
            |row: usize| transform(input.iter().copied().skip(row).step_by(self.depth).collect());
        let rows: Vec<_> = (0..self.depth).map(row).collect::<Option<_>>()?;
        Some((0..len).map(|offset| rows[offset % self.depth][offset / self.depth]).collect())
    }

    fn encode(&self, payload: &[u8]) -> Option<Vec<u8>> {
        let len = payload.len() + self.parity;
        self.map(payload, len, |message| {
            let mut word = vec![0; len / self.depth];
            self.libfec.encode(&message, &mut word);
            Some(word)
        })
    }

    fn decode(&self, block: &[u8]) -> Option<Vec<u8>> {
        self.map(block, block.len() - self.parity, |mut word| {
            self.libfec.decode(&mut word).then_some(word)
        })
    }
}

pub(super) fn encode(codec: &FrameCodec, payloads: &[u8]) -> Result<Vec<u8>> {
    let mut frames = Vec::new();
    codec.encode_stream(payloads, &mut frames)?;
    Ok(frames)
}

pub(super) fn decode(codec: &FrameCodec, stream: &[u8]) -> Result<(Vec<u8>, Summary)> {
    let mut payloads = Vec::new();
    let summary = codec.decode_stream(stream, &mut payloads, |_| {})?;
    Ok((payloads, summary))
}

/// The standards at every CCSDS depth. libfec has the dual basis for E = 16 only.
fn standard_formats() -> Vec<FrameFormat> {
    let [ccsds, e8] = [Standard::Ccsds, Standard::CcsdsE8].map(FrameFormat::standard);
    let mut formats =
        vec![FrameFormat::standard(Standard::G709), FrameFormat::standard(Standard::Dvb)];
    for format in [ccsds, ccsds.basis(Basis::Conventional), e8.basis(Basis::Conventional)] {
        for depth in [1, 2, 3, 4, 5, 8] {
            formats.extend([0, 95].map(|shorten| format.depth(depth).shorten(shorten)));
        }
    }
    formats
}

pub(super) fn encoders() -> Result<String> {
    let (mut rng, mut formats) = (seeded(), standard_formats());
    while formats.len() < 300 {
        let gfpoly: u32 =
            [0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x12D, 0x187][rng.random_range(0..8)];
        let period = (1u32 << gfpoly.ilog2()) - 1;
        let (fcr, prim) = (rng.random_range(0..period), rng.random_range(1..period));
        let nroots = rng.random_range(1..period) as usize;
        let format =
            FrameFormat::new(Generator { gfpoly, fcr, prim, nroots }).depth(rng.random_range(1..4));
        let format = format.shorten(rng.random_range(0..period as usize - nroots));
        formats.extend(format.build().ok().map(|_| format));
    }
    for &format in &formats {
        for codec in [format.build()?, format.build()?.portable()] {
            let mut payload = noise(&mut rng, codec.payload_len());
            payload.iter_mut().for_each(|byte| *byte >>= 8 - format.generator.gfpoly.ilog2());
            ensure!(
                Some(encode(&codec, &payload)?) == Rows::new(format).encode(&payload),
                "they differ on {format:?}"
            );
        }
    }
    Ok(format!("{} formats, vector and portable", formats.len()))
}

pub(super) fn scattered_errors() -> Result<String> {
    let mut rng = seeded();
    let (mut sent, mut theirs, mut ours, mut their_wrong, mut our_wrong) = (0, 0, 0, 0, 0);
    for format in standard_formats() {
        let (codec, libfec) = (format.build()?, Rows::new(format));
        for _ in 0..500 {
            let payload = noise(&mut rng, codec.payload_len());
            let mut block = encode(&codec, &payload)?;
            let errors = rng.random_range(0..=libfec.parity * 6 / 10);
            scatter(&mut rng, &mut block, errors, 1);
            let (their_result, (our_result, summary)) =
                (libfec.decode(&block), decode(&codec, &block)?);
            let (they_recover, we_recover) =
                (their_result.as_ref() == Some(&payload), our_result == payload);
            ensure!(
                we_recover || !they_recover,
                "only libfec recovers {errors} errors in {format:?}"
            );
            (sent, theirs, ours) =
                (sent + 1, theirs + u32::from(they_recover), ours + u32::from(we_recover));
            their_wrong += u32::from(their_result.is_some() && !they_recover);
            our_wrong += u32::from(summary.failed == 0 && !we_recover);
        }
    }
    ensure!(theirs < sent, "the errors were too light to tell the decoders apart");
    ensure!(our_wrong <= their_wrong, "{our_wrong} wrong frames against libfec's {their_wrong}");
    Ok(format!(
        "of {sent} frames libfec recovers {theirs} ({their_wrong} wrong), weftcode those and {} more ({our_wrong} wrong)",
        ours - theirs
    ))
}

/// The randomizer, bit by bit from its recurrence.
fn derandomize(block: &[u8]) -> Vec<u8> {
    let mut bits = vec![1u8; 8];
    (0..8 * block.len()).for_each(|t| bits.push(bits[t] ^ bits[t + 3] ^ bits[t + 5] ^ bits[t + 7]));
    let mask = bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit));
    block.iter().zip(mask).map(|(byte, mask)| byte ^ mask).collect()
}

fn satellite(path: &Path, format: FrameFormat, columns: usize) -> Result<usize> {
    let original = std::fs::read(path)?;
    let (codec, libfec, mut rng) = (format.build()?, Rows::new(format), seeded());
    ensure!(codec.radius().probable() == columns, "the joint radius is not {columns}");
    let block = |frame: &[u8]| derandomize(&frame[if format.marker { 4 } else { 0 }..]);
    let frames = original.chunks(codec.frame_len());
    let payloads: Option<Vec<_>> = frames.map(|frame| libfec.decode(&block(frame))).collect();
    let payloads = payloads.context("libfec cannot read the undamaged file")?;
    ensure!(encode(&codec, &payloads.concat())? == original, "re-encoding does not give the file");

    let mut damaged = original;
    for frame in damaged.chunks_mut(codec.frame_len()) {
        let all_columns = (255 - format.shorten) * format.depth;
        let start = frame.len() - all_columns
            + format.depth * rng.random_range(0..=all_columns / format.depth - columns);
        garble(&mut rng, &mut frame[start..][..columns * format.depth]);
        ensure!(libfec.decode(&block(frame)).is_none(), "libfec decodes a damaged frame");
    }
    let (decoded, summary) = decode(&codec, &damaged)?;
    ensure!(
        decoded == payloads.concat(),
        "the damaged file does not decode to the original: {summary:?}"
    );
    Ok(payloads.len())
}

pub(super) fn satellites(folder: &Path) -> Result<String> {
    let cadu = FrameFormat::standard(Standard::Ccsds).marker(true).randomized(true);
    let conventional = cadu.basis(Basis::Conventional);
    let mut frames = 0;
    for (name, format, columns) in [
        ("snpp_synchronized_cadus.dat", cadu.depth(4), 25),
        ("jpss2_block.dat", cadu.depth(5), 26),
        ("astrocast_3_cadus.dat", cadu.depth(5), 26),
        ("meteor_1_cadu.dat", conventional.depth(4), 25),
        ("ao40_1_block.dat", conventional.depth(2).shorten(95).marker(false), 21),
    ] {
        frames += satellite(&folder.join(name), format, columns).context(name)?;
    }
    Ok(format!("all {frames} frames recovered from a burst at the joint radius; libfec loses each"))
}
