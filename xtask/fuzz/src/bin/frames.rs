//! Frame streams of small formats, through every stage, with bits changed, lost, gained and flipped.

#![no_main]

use weftcode::formats::frames::{
    Event, FrameCodec, FrameFormat, FrameScratch, Generator, InputForm, Marker, Randomizer,
    Standard, Summary, detect,
};

/// Longer payloads only make runs slower.
const MOST_PAYLOAD: usize = 1500;
const MOST_EDITS: usize = 12;

/// A bit's place, what happens there, and to how many bits.
type Edit = (u16, u8, u8);

fn format(
    [field, fcr, prim, nroots, depth, shorten, flags, framing]: [u8; 8],
    marker: u64,
) -> FrameFormat {
    let is_set = |bit: u8| flags >> bit & 1 == 1;
    if field >= 224 {
        let dvb = FrameFormat::standard(Standard::Dvb);
        return dvb.dispersed(is_set(0)).interleaved(is_set(1)).nrzm(is_set(2));
    }
    let gfpoly = [0x7, 0xB, 0x13, 0x43, 0x11D, 0x187, field.into()][usize::from(field % 7)];
    let generator =
        Generator { gfpoly, fcr: fcr.into(), prim: prim.into(), nroots: (nroots % 20).into() };
    let format = FrameFormat::new(generator).depth((depth % 4).into()).shorten(shorten.into());
    let own_marker = Marker::new(&marker.to_be_bytes()[..usize::from(framing % 16).min(8)]);
    let randomizer = if is_set(3) { Randomizer::Long } else { Randomizer::Short };
    let format = format.sync(own_marker.unwrap_or(Marker::CCSDS)).randomizer(randomizer);
    let format = format.marker(is_set(0)).randomized(is_set(1)).nrzm(is_set(2));
    format.short_last(is_set(4)).skip(usize::from(framing >> 6))
}

fn edit(bits: &mut Vec<bool>, (place, kind, count): Edit) {
    let start = usize::from(place) % (bits.len() + 1);
    let end = bits.len().min(start + usize::from(count));
    match kind % 5 {
        0 => drop(bits.drain(start..end)),
        1 => drop(bits.splice(start..start, (0..count).map(|bit| kind >> (bit % 8) & 1 == 1))),
        2 => bits[start..].iter_mut().for_each(|bit| *bit ^= true),
        3 => bits[start..end].iter_mut().for_each(|bit| *bit ^= true),
        _ => bits[start..end].fill(kind > 127),
    }
}

/// The bits as a receiver would write them.
fn write(bits: &[bool], form: InputForm, line_len: usize) -> Vec<u8> {
    let pack =
        |bits: &[bool]| bits.iter().zip((0..8).rev()).map(|(&bit, at)| u8::from(bit) << at).sum();
    let bytes: Vec<u8> = bits.chunks(8).map(pack).collect();
    let line =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>() + "\n";
    match form {
        InputForm::Bits | InputForm::Int8 => bits.iter().map(|&bit| bit.into()).collect(),
        InputForm::Float32 => bits.iter().flat_map(|&bit| f32::from(bit).to_le_bytes()).collect(),
        InputForm::Hex => bytes.chunks(line_len).map(line).collect::<String>().into(),
        _ => bytes,
    }
}

fn decode(
    codec: &FrameCodec,
    stream: &[u8],
    piece_len: usize,
) -> Option<(Vec<u8>, Vec<Event>, Summary)> {
    let (mut decoder, mut payloads, mut events) = (codec.stream_decoder(), Vec::new(), Vec::new());
    for piece in stream.chunks(piece_len) {
        let batch = decoder.push(piece).ok()?;
        assert_eq!(
            batch.payloads().len(),
            batch.frames().iter().map(|frame| frame.payload_len).sum()
        );
        payloads.extend(batch.payloads());
        events.extend(batch.events());
    }
    let (batch, summary) = decoder.finish().ok()?;
    payloads.extend(batch.payloads());
    events.extend(batch.events());
    Some((payloads, events, summary))
}

libfuzzer_sys::fuzz_target!(|input: ([u8; 8], u64, [u8; 3], Vec<Edit>, &[u8])| {
    let (settings, marker, [form, piece_len, extras], edits, data) = input;
    let forms = [InputForm::Bits, InputForm::Int8, InputForm::Float32, InputForm::Hex];
    let form = forms.get(usize::from(form % 8)).copied().unwrap_or_default();
    let Ok(codec) = format(settings, marker).input(form).build() else { return };
    let codec = codec.pad_payload(extras & 1 == 1).keep_failed(extras & 2 == 2);
    let (format, data) = (codec.format(), &data[..data.len().min(MOST_PAYLOAD)]);

    let mut payloads = data.to_vec();
    if format.dispersed || format.interleaved {
        payloads.iter_mut().step_by(codec.payload_len()).for_each(|sync| *sync = 0x47);
    }
    let mut line = Vec::new();
    let is_encoded = codec.encode_stream(&payloads[..], &mut line).is_ok();
    let bits = line.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
    let mut bits: Vec<bool> = bits.collect();
    edits.iter().take(MOST_EDITS).for_each(|&one| edit(&mut bits, one));
    // What cannot be encoded is itself the input, so that any text and any bytes are read.
    let stream = if is_encoded { write(&bits, form, codec.frame_len()) } else { data.to_vec() };

    if let Some(frame) = line.get(..codec.frame_len()) {
        let erased: Vec<usize> = edits.iter().map(|edit| edit.0.into()).collect();
        let (mut payload, mut scratch) = (vec![0; codec.payload_len()], FrameScratch::default());
        let result = codec.decode_frame_with_erasures(frame, &erased, &mut payload, &mut scratch);
        let is_plain = !(format.nrzm || format.dispersed || format.interleaved);
        assert!(
            result.is_err()
                || !is_plain
                || payload.starts_with(&payloads[..payload.len().min(payloads.len())])
        );
    }
    let Some(whole) = decode(&codec, &stream, stream.len().max(1)) else { return };
    let in_pieces = decode(&codec, &stream, 16 + 4 * usize::from(piece_len));
    assert!(in_pieces.is_some_and(|in_pieces| in_pieces == whole), "the pieces change the result");
    let (decoded, _, summary) = whole;
    // Next to no checks cannot tell a marker such as 0000 from its own shift.
    let is_checked = format.generator.nroots >= 4 || !format.marker;
    if is_encoded && is_checked && edits.is_empty() && summary.failed + summary.skipped_bytes == 0 {
        assert!(decoded.starts_with(&payloads) && summary.corrected == 0);
    }
    // These try thousands of formats, so they get few runs and little input.
    if extras >= 252 && stream.len() < 300 {
        summary.advice();
        assert!(detect(&stream[..]).unwrap().is_none_or(|found| found.format().build().is_ok()));
    }
});
