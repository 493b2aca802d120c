//! Many frames at a time give what one at a time gives, with every set of instructions.

use rand::{RngExt, SeedableRng};
use weftcode_formats::Instructions;

use super::*;

/// Each depth with a kernel of its own and two without, short rows, and narrow symbols.
fn formats() -> impl Iterator<Item = FrameFormat> {
    let narrow = FrameFormat::new(Generator { gfpoly: 0x43, fcr: 1, prim: 1, nroots: 12 });
    let others = [
        ccsds(1).basis(Basis::Conventional),
        ccsds(5).marker(true).skip(3).randomizer(Randomizer::Long),
        ccsds(4).shorten(200).randomized(true),
        FrameFormat::standard(Standard::CcsdsE8).depth(2).shorten(230),
        FrameFormat::standard(Standard::G709),
        narrow,
        narrow.depth(3),
    ];
    [1, 2, 3, 6, 8, 17].map(ccsds).into_iter().chain(others)
}

/// Leaves a frame clean, or gives it scattered errors or a burst, within its radius or beyond.
fn damage(rng: &mut Rng, format: FrameFormat, frame: &mut [u8], highest: u8) {
    let checks = format.generator.nroots * format.depth;
    let (count, start) = (rng.random_range(0..=checks), rng.random_range(0..frame.len() - checks));
    let places = match rng.random_range(0..4) {
        0 => Vec::new(),
        1 => (start..start + count).collect(),
        _ => rand::seq::index::sample(rng, frame.len(), count * 3 / 5).into_vec(),
    };
    places.into_iter().for_each(|place| frame[place] ^= rng.random_range(1..=highest));
}

#[test]
fn buffers_of_frames_equal_single_frames() {
    let (mut rng, mut scratch) = (Rng::seed_from_u64(17), FrameScratch::default());
    for format in formats() {
        let single = format.build().unwrap().portable();
        let (payload_len, frame_len) = (single.payload_len(), single.frame_len());
        // More than one group, and a last vector that is not full.
        let count = if format.depth == 1 { 300 } else { 70 };
        let highest = u8::MAX >> (8 - format.generator.gfpoly.ilog2());
        let mut sent = noise(&mut rng, count * payload_len);
        sent.iter_mut().for_each(|byte| *byte &= highest);
        let mut frames = vec![0; count * frame_len];
        for (payload, frame) in sent.chunks(payload_len).zip(frames.chunks_mut(frame_len)) {
            single.encode_frame(payload, frame, &mut scratch).unwrap();
        }

        let mut received = frames.clone();
        received.chunks_mut(frame_len).for_each(|frame| damage(&mut rng, format, frame, highest));
        if format.depth == 3 {
            // Too large for a narrow symbol.
            received[5 * frame_len + 1] ^= 0x80;
        }
        let (mut payloads, mut results) = (vec![0; sent.len()], Vec::new());
        for (frame, payload) in received.chunks(frame_len).zip(payloads.chunks_mut(payload_len)) {
            results.push(match single.decode_frame(frame, payload, &mut scratch) {
                Ok(report) => Ok(report.clone()),
                Err(FrameError::Undecodable(error)) => Err(error),
                Err(error) => panic!("{error}"),
            });
        }
        assert!(results.iter().any(Result::is_ok) && results.iter().any(Result::is_err));

        for instructions in Instructions::available() {
            let codec = single.clone().with_instructions(instructions);
            let mut encoded = vec![0xEE; frames.len()];
            codec.encode_frames(&sent, &mut encoded, &mut scratch).unwrap();
            assert!(
                encoded == frames && encode(&codec, &sent) == frames,
                "{instructions} {format:?}"
            );

            let (mut decoded, mut told) = (vec![0xEE; sent.len()], 0);
            let outcome =
                codec.decode_frames(&received, &mut decoded, &mut scratch, &mut |index, result| {
                    assert_eq!(
                        (index, &result.cloned()),
                        (told, &results[told]),
                        "{instructions} {format:?}"
                    );
                    told += 1;
                });
            assert!(
                outcome.is_ok() && told == count && decoded == payloads,
                "{instructions} {format:?}"
            );
        }
    }
}

#[test]
fn a_stream_gives_the_same_records_in_one_piece_and_frame_by_frame() {
    let mut rng = Rng::seed_from_u64(18);
    let dvb = FrameFormat::standard(Standard::Dvb);
    for format in [ccsds(1), ccsds(1).marker(true), ccsds(5).marker(true).randomized(true), dvb] {
        let codec = format.build().unwrap().keep_failed(true);
        let mut sent = noise(&mut rng, 600 / format.depth * codec.payload_len());
        if format == dvb {
            sent.iter_mut().step_by(188).for_each(|sync| *sync = 0x47);
        }
        let mut stream = encode(&codec, &sent);
        stream.chunks_mut(codec.frame_len()).for_each(|frame| damage(&mut rng, format, frame, 255));
        let run = |codec: FrameCodec, piece_len: usize| {
            let (mut decoder, mut batches) = (codec.stream_decoder(), Vec::new());
            batches
                .extend(stream.chunks(piece_len).map(|piece| decoder.push(piece).unwrap().clone()));
            let (last, summary) = decoder.finish().unwrap();
            batches.push(last);
            let payloads: Vec<u8> = batches.iter().flat_map(Batch::payloads).copied().collect();
            let frames: Vec<Frame> = batches.iter().flat_map(Batch::frames).copied().collect();
            (payloads, frames, summary)
        };
        let expected = run(codec.clone().portable(), codec.frame_len());
        assert!(expected.2.clean > 0 && expected.2.corrected > 0 && expected.2.failed > 0);
        for instructions in Instructions::available() {
            let found = run(codec.clone().with_instructions(instructions), stream.len());
            assert!(found == expected, "{instructions} {format:?}");
        }
    }
}

#[test]
fn wrong_buffers_are_refused_and_left_alone() {
    let generator = Generator { gfpoly: 0x13, fcr: 0, prim: 1, nroots: 5 };
    let (codec, mut scratch) =
        (FrameFormat::new(generator).build().unwrap(), FrameScratch::default());
    let mut out = [7; 40];
    let mut encode = |payloads: &[u8], len: usize| {
        codec.encode_frames(payloads, &mut out[..len], &mut scratch).unwrap_err().to_string()
    };
    assert_eq!(encode(&[0; 19], 30), "the buffer of payloads has 19 bytes, but needs 20");
    assert_eq!(encode(&[0; 20], 31), "the buffer of frames has 31 bytes, but needs 30");
    let too_large = [[0; 10], [16; 10]].concat();
    assert_eq!(encode(&too_large, 30), "byte 10 is 16, which does not fit a symbol of 4 bits");

    let mut decode = |frames: &[u8], len: usize| {
        codec.decode_frames(frames, &mut out[..len], &mut scratch, &mut |_, _| panic!("no frame"))
    };
    assert!(matches!(decode(&[0; 29], 20), Err(FrameError::Length { expected: 30, .. })));
    assert!(matches!(decode(&[0; 30], 21), Err(FrameError::Length { expected: 20, .. })));
    assert!(decode(&[], 0).is_ok());
    assert_eq!(out, [7; 40]);
}
