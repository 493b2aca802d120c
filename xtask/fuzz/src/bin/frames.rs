//! Frame streams of small formats, through every stage, with bits changed, lost, gained and flipped.

#![no_main]

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::OnceLock;

use weftcode::formats::Instructions;
use weftcode::formats::frames::{
    Basis, Batch, Event, Frame, FrameCodec, FrameFormat, FrameScratch, Generator, InputForm,
    Marker, Randomizer, Standard, Summary, detect,
};

/// Longer streams only make runs slower. An interleaved DVB stream adds eleven packets.
const MOST_PAYLOAD: usize = 600;
const MOST_EDITS: usize = 8;

const CODES: usize = 8;
const FRAMINGS: usize = 8;
const FORMS: [InputForm; 5] =
    [InputForm::Bytes, InputForm::Bits, InputForm::Int8, InputForm::Float32, InputForm::Hex];

/// A byte's place, what happens there, and how much of it.
type Edit = (u16, u8, u8);

fn format(code: usize, framing: usize) -> FrameFormat {
    let free =
        |gfpoly, fcr, prim, nroots| FrameFormat::new(Generator { gfpoly, fcr, prim, nroots });
    let format = match code {
        0 => free(0x7, 1, 1, 2).depth(3),
        1 => free(0x13, 0, 1, 4),
        2 => free(0x43, 5, 2, 6).depth(2).shorten(30),
        3 => free(0x11D, 0, 1, 1).shorten(235),
        4 => free(0x11D, 0, 1, 10).shorten(225),
        5 => FrameFormat::standard(Standard::CcsdsE8).depth(3).shorten(220),
        6 => FrameFormat::standard(Standard::Ccsds).basis(Basis::Conventional),
        _ => {
            let dvb = FrameFormat::standard(Standard::Dvb);
            return dvb
                .dispersed(framing & 1 == 1)
                .interleaved(framing % 6 >= 4)
                .nrzm(framing >= 6);
        }
    };
    let marker = |bytes: &[u8]| Marker::new(bytes).unwrap();
    let has_bytes = format.generator.gfpoly > 0xFF;
    match framing {
        0 => format,
        1 => format.short_last(true).randomized(has_bytes),
        2 => format.marker(true),
        3 => format.marker(true).randomized(has_bytes).nrzm(true),
        4 => format.sync(marker(&[0x47])).skip(2),
        5 => format.sync(marker(&[0, 0])).short_last(true),
        6 => format.sync(marker(b"weftcode")).randomizer(Randomizer::Long).randomized(has_bytes),
        _ => format.skip(1).nrzm(true),
    }
}

/// Building a codec takes longer than a run, so each is built once.
fn codec([code, framing, form]: [u8; 3]) -> FrameCodec {
    type Row = [[OnceLock<FrameCodec>; FORMS.len()]; FRAMINGS];
    static CODECS: OnceLock<Box<[Row; CODES]>> = OnceLock::new();
    let (code, framing) = (usize::from(code) % CODES, usize::from(framing) % FRAMINGS);
    // The other forms take 2 to 32 times as many bytes, so most runs go to the first.
    let form = usize::from(form).saturating_sub(256 - 8 * FORMS.len()) / 8;
    let slot = &CODECS.get_or_init(Box::default)[code][framing][form];
    slot.get_or_init(|| format(code, framing).input(FORMS[form]).build().unwrap()).clone()
}

/// Any settings at all, which are mostly refused.
fn free_codec(
    [gfpoly, fcr, prim, nroots, depth, shorten, flags, skip]: [u8; 8],
) -> Option<FrameCodec> {
    let is_set = |bit: u8| flags >> bit & 1 == 1;
    let gfpoly = u32::from(gfpoly) | u32::from(is_set(0)) << 8;
    let generator = Generator { gfpoly, fcr: fcr.into(), prim: prim.into(), nroots: nroots.into() };
    let format = FrameFormat::new(generator).depth((depth % 6).into()).shorten(shorten.into());
    let format = format.marker(is_set(1)).randomized(is_set(2)).short_last(is_set(3));
    format.skip((skip % 4).into()).build().ok()
}

fn edit(line: &mut Vec<u8>, (place, kind, amount): Edit) {
    let start = usize::from(place) % (line.len() + 1);
    let (end, bits) = (line.len().min(start + usize::from(amount % 64)), amount % 8);
    let tail = &mut line[start..];
    match kind % 8 {
        0 => drop(line.drain(start..end)),
        1 => drop(line.splice(start..start, vec![kind; usize::from(amount)])),
        2 => line[start..end].iter_mut().for_each(|byte| *byte ^= kind),
        3 => line[start..end].fill(if kind > 127 { 0xFF } else { 0 }),
        4 => tail.iter_mut().take(1).for_each(|byte| *byte ^= amount),
        // The polarity flips within a byte.
        5 => {
            tail.iter_mut().for_each(|byte| *byte = !*byte);
            tail.iter_mut().take(1).for_each(|byte| *byte ^= !(0xFF >> bits));
        }
        // A few bits are gained. After a lost byte, that is a loss of bits.
        _ => {
            let mut earlier = kind;
            for byte in tail {
                let pair = u16::from_be_bytes([earlier, *byte]);
                (earlier, *byte) = (*byte, (pair >> bits) as u8);
            }
        }
    }
}

/// The line as a receiver would write it.
fn write(line: &[u8], form: InputForm, frame_len: usize) -> Vec<u8> {
    let bits = || line.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    let digits =
        |byte: &u8| [byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[digit as usize]);
    match form {
        InputForm::Bits | InputForm::Int8 => bits().collect(),
        InputForm::Float32 => bits().flat_map(|bit| f32::from(bit).to_le_bytes()).collect(),
        InputForm::Hex => line
            .chunks(frame_len)
            .flat_map(|frame| frame.iter().flat_map(digits).chain(*b"\n"))
            .collect(),
        _ => line.to_vec(),
    }
}

#[derive(Default, PartialEq)]
struct Decoded {
    payloads: Vec<u8>,
    frames: Vec<Frame>,
    events: Vec<Event>,
    summary: Summary,
}

impl Decoded {
    fn add(&mut self, batch: &Batch) {
        let lengths = batch.frames().iter().map(|frame| frame.payload_len);
        assert_eq!(batch.payloads().len(), lengths.sum());
        self.payloads.extend(batch.payloads());
        self.frames.extend(batch.frames());
        self.events.extend(batch.events());
    }

    fn at_once(codec: &FrameCodec, stream: &[u8]) -> Option<Self> {
        let mut all = Self::default();
        let summary = codec.stream_decoder().read_from(stream, |batch| Ok(all.add(batch))).ok()?;
        Some(Self { summary, ..all })
    }

    fn in_pieces(codec: &FrameCodec, stream: &[u8], piece_len: usize) -> Option<Self> {
        let (mut decoder, mut all) = (codec.stream_decoder(), Self::default());
        for piece in stream.chunks(piece_len) {
            all.add(decoder.push(piece).ok()?);
        }
        let (batch, summary) = decoder.finish().ok()?;
        all.add(&batch);
        Some(Self { summary, ..all })
    }
}

/// A buffer of frames gives what each gives alone, and erasures alone change no payload.
fn check_frames(codec: &FrameCodec, sent: &[u8], line: &[u8], edits: &[Edit]) {
    let (frame_len, payload_len) = (codec.frame_len(), codec.payload_len());
    let (count, mut scratch) = (line.len() / frame_len, FrameScratch::default());
    let (mut payloads, mut reports) = (vec![0; count * payload_len], Vec::new());
    let mut keep = |_, result: Result<&_, _>| reports.push(result.ok().cloned());
    codec
        .decode_frames(&line[..count * frame_len], &mut payloads, &mut scratch, &mut keep)
        .unwrap();
    let mut alone = vec![0; payload_len];
    for ((frame, payload), report) in
        line.chunks(frame_len).zip(payloads.chunks(payload_len)).zip(reports)
    {
        assert_eq!(codec.decode_frame(frame, &mut alone, &mut scratch).ok(), report.as_ref());
        assert_eq!(alone, payload);
    }

    let (Some(payload), mut frame) = (sent.get(..payload_len), vec![0; frame_len]) else { return };
    let erased: Vec<usize> = edits.iter().map(|edit| edit.0.into()).collect();
    if codec.encode_frame(payload, &mut frame, &mut scratch).is_ok() {
        let result = codec.decode_frame_with_erasures(&frame, &erased, &mut alone, &mut scratch);
        assert!(result.is_err() || alone == payload);
    }
}

libfuzzer_sys::fuzz_target!(|input: ([u8; 3], [u8; 2], Vec<Edit>, &[u8])| {
    let (settings, [piece_len, flags], edits, data) = input;
    let is_set = |bit: u8| flags >> bit & 1 == 1;
    // The fuzzer repeats values that led somewhere, so slow checks hang on a hash of the whole input.
    let luck = BuildHasherDefault::<DefaultHasher>::new()
        .hash_one((settings, piece_len, flags, &edits, data))
        % 16_384;
    let codec = match (luck, data.first_chunk()) {
        (2..=128, Some(&settings)) => free_codec(settings),
        (129..=256, _) => Some(codec(settings).with_instructions(Instructions::Portable)),
        _ => Some(codec(settings)),
    };
    let Some(codec) = codec else { return };
    let codec = codec.pad_payload(is_set(0)).keep_failed(is_set(1));
    let (format, data) = (codec.format(), &data[..data.len().min(MOST_PAYLOAD)]);
    let edits = &edits[..edits.len().min(MOST_EDITS)];

    // A few bytes of input make several frames, which may have the counter of transfer frames.
    let len = (data.len() << (flags >> 5)).min(MOST_PAYLOAD * if format.dispersed { 4 } else { 1 });
    let highest = u8::MAX >> (8 - format.generator.gfpoly.ilog2());
    let mut sent = data.repeat(len.div_ceil(data.len().max(1)));
    sent.truncate(len);
    for (number, payload) in sent.chunks_mut(codec.payload_len()).enumerate() {
        if format.dispersed || format.interleaved {
            payload[0] = 0x47;
        } else if let Some(header) = payload.first_chunk_mut().filter(|_| is_set(2)) {
            *header = [0x4A, 0x85, 0, 0, number as u8];
        }
    }
    sent.iter_mut().for_each(|byte| *byte &= highest);

    // Raw input is not encoded at all, so that any text and any bytes are read.
    let mut line = Vec::new();
    let is_encoded = !is_set(3) && codec.encode_stream(&sent[..], &mut line).is_ok();
    edits.iter().for_each(|&one| edit(&mut line, one));
    let stream =
        if is_set(3) { data.to_vec() } else { write(&line, format.input, codec.frame_len()) };
    if is_set(4) {
        return check_frames(&codec, &sent, &line, edits);
    }

    let Some(whole) = Decoded::at_once(&codec, &stream) else { return };
    let in_pieces = Decoded::in_pieces(&codec, &stream, 16 + 4 * usize::from(piece_len));
    assert!(in_pieces.is_some_and(|in_pieces| in_pieces == whole), "the pieces change the result");
    let Decoded { payloads, summary, .. } = whole;
    // Next to no checks cannot tell a marker such as 0000 from its own shift.
    let is_checked = format.generator.nroots >= 4 || !format.marker;
    if is_encoded && is_checked && edits.is_empty() && summary.failed + summary.skipped_bytes == 0 {
        assert!(payloads.starts_with(&sent) && summary.corrected == 0);
    }
    // These try thousands of formats.
    match luck {
        _ if stream.len() >= 300 => {}
        0 => _ = summary.advice(),
        1 => {
            assert!(detect(&stream[..]).unwrap().is_none_or(|found| found.format().build().is_ok()))
        }
        _ => {}
    }
});
