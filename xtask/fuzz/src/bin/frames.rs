//! Frame streams of any small format, with bytes changed, lost and gained.

#![no_main]

use weftcode::formats::frames::{FrameFormat, Generator};

type Edit = (u16, u8, u8);

libfuzzer_sys::fuzz_target!(|input: ([u8; 7], Vec<Edit>, &[u8])| {
    let ([field, fcr, prim, nroots, depth, shorten, flags], edits, payload) = input;
    let gfpoly =
        [0x7, 0xB, 0x13, 0x43, 0x11D, 0x187].get(usize::from(field)).map_or(field.into(), |&p| p);
    let generator =
        Generator { gfpoly, fcr: fcr.into(), prim: prim.into(), nroots: (nroots % 40).into() };
    let format = FrameFormat::new(generator).depth((depth % 6).into()).shorten(shorten.into());
    let Ok(codec) = format.marker(flags & 1 > 0).randomized(flags & 2 > 0).build() else { return };
    let (codec, mut stream) = (codec.pad_payload(true).keep_failed(flags & 4 > 0), Vec::new());
    let frames = codec.encode_stream(payload, &mut stream).ok();
    if frames.is_none() {
        stream = payload.to_vec();
    }
    for &(place, kind, byte) in &edits {
        let place = usize::from(place) % (stream.len() + 1);
        match (kind % 4, place < stream.len()) {
            (0, true) => drop(stream.remove(place)),
            (1, _) | (_, false) => stream.insert(place, byte),
            _ => stream[place] ^= byte,
        }
    }
    let mut output = Vec::new();
    let Ok(summary) = codec.decode_stream(&stream[..], &mut output, drop) else { return };
    summary.advice();
    let written = summary.clean + summary.corrected + u64::from(flags & 4 > 0) * summary.failed;
    assert_eq!(output.len() as u64, written * codec.payload_len() as u64);
    if frames.is_some() && edits.is_empty() {
        assert!(output.starts_with(payload) && Some(summary.clean) == frames);
    }
});
