//! Streams as real receivers and other programs wrote them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use weftcode::formats::frames::{Advice, Basis, FrameFormat, InputForm, Standard, detect};

use super::frames::{decode, encode};

fn read(folder: &Path, name: &str) -> Result<Vec<u8>> {
    std::fs::read(folder.join(name)).with_context(|| format!("cannot read {name}"))
}

fn cadu(depth: usize) -> FrameFormat {
    FrameFormat::standard(Standard::Ccsds).depth(depth).marker(true)
}

/// Checks that a stream gives these payloads without a warning, and that its format is detected.
/// Returns the number of frames.
fn check(stream: &[u8], format: FrameFormat, expected: &[u8]) -> Result<u64> {
    let (payloads, summary) = decode(&format.build()?, stream)?;
    ensure!(payloads == expected, "the payloads differ: {summary:?}");
    ensure!(summary.advice().is_none(), "the right settings get {:?}", summary.advice());
    let found = detect(stream)?;
    let is_right = found.as_ref().is_some_and(|found| found.format() == format);
    ensure!(is_right, "it is detected as {found:?}");
    Ok(summary.clean + summary.corrected)
}

pub(super) fn streams(folder: &Path) -> Result<String> {
    let folder = folder.join("receivers");
    let astrocast = cadu(5).randomized(true);
    let meteor = cadu(4).randomized(true).basis(Basis::Conventional);
    let streams = [
        ("astrocast_9k6.bits", astrocast, "astrocast_9k6"),
        ("astrocast_9k6.u8", astrocast.input(InputForm::Bits), "astrocast_9k6"),
        ("astrocast_9k6.s8", astrocast.input(InputForm::Int8), "astrocast_9k6"),
        ("meteor_m2_viterbi.bits", meteor, "meteor_m2_viterbi"),
        ("meteor_m22_nrzm.bits", meteor.nrzm(true), "meteor_m22"),
    ];
    let mut frames = 0;
    for (name, format, expected) in streams {
        let expected = read(&folder, &format!("{expected}.expected"))?;
        frames += check(&read(&folder, name)?, format, &expected).context(name)?;
    }
    Ok(format!(
        "{} formats detected; all {frames} frames equal libfec's after alignment",
        streams.len()
    ))
}

pub(super) fn hex_dumps(folder: &Path) -> Result<String> {
    let mut frames = 0;
    for (name, depth) in [("dumpFile_aos_1.hex", 4), ("dumpFile_tm_user_data.hex", 5)] {
        let text = String::from_utf8(read(&folder.join("receivers"), name)?)?;
        // The frames have no errors, so each payload stands in its line, behind the marker.
        let payload = |line| (4..4 + 223 * depth).map(move |at| (line, 2 * at..2 * at + 2));
        let digits = text.lines().flat_map(payload).map(|(line, digits): (&str, _)| &line[digits]);
        let expected: Vec<u8> =
            digits.map(|digits| u8::from_str_radix(digits, 16)).collect::<Result<_, _>>()?;
        frames +=
            check(text.as_bytes(), cadu(depth).input(InputForm::Hex), &expected).context(name)?;
    }
    Ok(format!("both formats detected; all {frames} frames read"))
}

pub(super) fn dvb(folder: &Path) -> Result<String> {
    let (folder, plain) = (folder.join("dvb"), FrameFormat::standard(Standard::Dvb));
    let packets = read(&folder, "packets.ts")?;
    let dispersed = plain.dispersed(true);
    // GNU Radio leaves the last 11 packets in its interleaver.
    for (name, format, incomplete) in
        [("dispersed.bin", dispersed, 0), ("interleaved.bin", dispersed.interleaved(true), 11)]
    {
        let (stream, whole) = (read(&folder, name)?, &packets[..packets.len() - 188 * incomplete]);
        let ours = encode(&format.build()?, &packets)?;
        ensure!(ours[..ours.len() - 204 * incomplete] == stream, "encoding does not give {name}");
        check(&stream, format, whole).context(name)?;
        let late = decode(&format.build()?, &stream[500..])?.0;
        ensure!(late == whole[3 * 188..], "{name} loses packets after a late start");
    }
    let advice = decode(&plain.build()?, &read(&folder, "dispersed.bin")?)?.1.advice();
    ensure!(advice == Some(Advice::Dispersed), "dispersed packets get {advice:?}");
    Ok(format!(
        "{} packets encode and decode alike, dispersed and interleaved",
        packets.len() / 188
    ))
}
