use std::ffi::c_int;
use std::ptr::{null, null_mut};

use weftcode_c::*;
use weftcode_formats::frames::{FrameFormat, Standard};

use crate::common::*;

fn with_marker() -> Handle<Frames> {
    frames(Format { marker: c"1ACFFC1D".as_ptr(), ..format(WEFTCODE_STANDARD_CCSDS) })
}

fn open(frames: &Handle<Frames>, input: c_int, flags: u32) -> Handle<Stream> {
    let new = |out| unsafe { weftcode_stream_new(frames.0, input, flags, out) };
    Handle::new(new, weftcode_stream_free)
}

fn push(stream: &Handle<Stream>, input: &[u8]) -> c_int {
    unsafe { weftcode_stream_push(stream.0, input.as_ptr().cast(), input.len()) }
}

fn next(stream: &Handle<Stream>) -> Option<(StreamFrame, Vec<u8>)> {
    let mut frame = StreamFrame { size: size_of::<StreamFrame>(), ..StreamFrame::default() };
    let mut payload = [0; 223];
    let status =
        unsafe { weftcode_stream_next(stream.0, payload.as_mut_ptr(), 223, &raw mut frame) };
    assert!(status == 0 || status == 1, "{}", last_error());
    (status == 1).then(|| (frame, payload[..frame.payload_len].to_vec()))
}

/// Takes at most one frame for each piece, so that frames queue up.
fn decode(stream: &Handle<Stream>, input: &[u8], piece: usize) -> Vec<(StreamFrame, Vec<u8>)> {
    let mut found = Vec::new();
    for piece in input.chunks(piece) {
        assert_eq!(push(stream, piece), WEFTCODE_OK);
        found.extend(next(stream));
    }
    assert_eq!(unsafe { weftcode_stream_finish(stream.0) }, WEFTCODE_OK);
    found.extend(std::iter::from_fn(|| next(stream)));
    found
}

#[test]
fn frames_come_in_order_from_pieces_of_any_size() {
    let (frames, mut rng) = (with_marker(), seeded());
    let sent: Vec<_> = (0..12).map(|_| noise(&mut rng, 223)).collect();
    let mut line: Vec<_> = sent.iter().flat_map(|payload| encode_frame(&frames, payload)).collect();
    garble(&mut rng, &mut line[259 + 100..][..9]);
    garble(&mut rng, &mut line[3 * 259 + 100..][..40]);
    line.iter_mut().for_each(|byte| *byte = !*byte);
    line.splice(..0, *b"early");

    for (piece, flags) in [(1, 0), (400, 0), (9999, 0), (400, WEFTCODE_STREAM_KEEP_FAILED)] {
        let found = decode(&open(&frames, WEFTCODE_INPUT_BYTES, flags), &line, piece);
        assert_eq!((found.len(), found[1].0.corrections), (12, 9));
        for (index, (frame, payload)) in found.iter().enumerate() {
            assert_eq!((frame.offset, frame.inverted), (8 * (5 + 259 * index as u64), 1));
            if index == 3 {
                let kept = if flags == 0 { 0 } else { 223 };
                assert_eq!((frame.status, payload.len()), (WEFTCODE_ERROR_UNDECODABLE, kept));
            } else {
                assert_eq!((frame.status, payload), (WEFTCODE_OK, &sent[index]));
            }
        }
    }
}

#[test]
fn input_forms_and_flags_reach_the_decoder() {
    let mut sent = noise(&mut seeded(), 16 * 188);
    sent.chunks_mut(188).for_each(|packet| packet[..3].copy_from_slice(&[0x47, 1, 0]));
    let (dvb, mut line) = (FrameFormat::standard(Standard::Dvb), Vec::new());
    let codec = dvb.dispersed(true).interleaved(true).nrzm(true).build().unwrap();
    codec.encode_stream(&sent[..], &mut line).unwrap();
    let written = |zero: &[u8], one: &[u8]| -> Vec<u8> {
        let bits = line.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        bits.flat_map(|bit| if bit == 1 { one } else { zero }).copied().collect()
    };
    let forms = [
        (WEFTCODE_INPUT_BITS, written(&[0], &[1])),
        (WEFTCODE_INPUT_INT8, written(&[200], &[90])),
        (WEFTCODE_INPUT_FLOAT32, written(&(-0.5f32).to_le_bytes(), &0.5f32.to_le_bytes())),
    ];
    let flags = WEFTCODE_STREAM_NRZM | WEFTCODE_STREAM_DISPERSED | WEFTCODE_STREAM_INTERLEAVED;
    for (form, input) in forms {
        // The stream outlives the handle that it came from.
        let stream = open(&frames(format(WEFTCODE_STANDARD_DVB)), form, flags);
        let found = decode(&stream, &input, 1001);
        assert!(found.iter().flat_map(|(_, payload)| payload).eq(&sent), "form {form}");
    }
}

#[test]
fn bad_calls_lose_no_frame() {
    let (frames, sent) = (with_marker(), noise(&mut seeded(), 223));
    let new = |frames, input, flags| unsafe {
        weftcode_stream_new(frames, input, flags, &mut null_mut())
    };
    assert_bad_argument(new(null_mut(), 0, 0), "`frames` is NULL");
    assert_bad_argument(new(frames.0, 4, 0), "`input` is 4");
    assert_bad_argument(new(frames.0, 0, 17), "0x10");
    assert_bad_argument(new(frames.0, 0, WEFTCODE_STREAM_DISPERSED), "DVB");

    let stream = open(&frames, WEFTCODE_INPUT_BYTES, 0);
    assert_eq!(push(&stream, &encode_frame(&frames, &sent)), WEFTCODE_OK);
    let mut frame = StreamFrame { size: size_of::<StreamFrame>(), ..StreamFrame::default() };
    let (mut short, frame) = ([0; 222], &raw mut frame);
    unsafe {
        assert_bad_argument(weftcode_stream_push(stream.0, null(), 1), "`input` is NULL");
        assert_eq!(weftcode_stream_finish(stream.0), WEFTCODE_OK);
        assert_bad_argument(weftcode_stream_finish(stream.0), "finished");
        assert_bad_argument(push(&stream, &[0]), "finished");
        let short = short.as_mut_ptr();
        assert_bad_argument(weftcode_stream_next(stream.0, short, 222, frame), "223 bytes");
        assert_bad_argument(weftcode_stream_next(stream.0, null_mut(), 223, frame), "NULL");
        assert_bad_argument(weftcode_stream_next(stream.0, short, 222, null_mut()), "NULL");
    }
    assert_eq!(next(&stream).unwrap().1, sent);
}

#[test]
fn input_of_another_form_ends_the_stream() {
    let stream = open(&with_marker(), WEFTCODE_INPUT_BITS, 0);
    assert_fails(push(&stream, &[0, 1, 77]), WEFTCODE_ERROR_STREAM, "byte 2 is 77");
    assert_fails(push(&stream, &[0]), WEFTCODE_ERROR_STREAM, "byte 2 is 77");
    assert!(next(&stream).is_none());
}
