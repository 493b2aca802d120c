//! Blocks against a shift-register encoder and published constants.

use rand::{RngExt, SeedableRng};
use weftcode_formats::Method;

use super::*;

fn multiply(mut a: u32, b: u32, gfpoly: u32) -> u32 {
    (0..8).fold(0, |sum, bit| {
        let term = a * (b >> bit & 1);
        a = (a << 1).min(a << 1 ^ gfpoly);
        sum ^ term
    })
}

/// The remainder by the generator polynomial, as the standards define parity.
fn parity(Generator { gfpoly, fcr, prim, nroots }: Generator, data: &[u8]) -> Vec<u8> {
    let mut generator = vec![1];
    for j in 0..nroots as u32 {
        let root = (0..prim * (fcr + j)).fold(1, |power, _| multiply(power, 2, gfpoly));
        generator.push(0);
        (1..generator.len())
            .rev()
            .for_each(|i| generator[i] ^= multiply(generator[i - 1], root, gfpoly));
    }
    let mut word: Vec<u32> = data.iter().map(|&byte| byte.into()).chain(vec![0; nroots]).collect();
    for i in 0..data.len() {
        (1..=nroots).for_each(|j| word[i + j] ^= multiply(generator[j], word[i], gfpoly));
    }
    word[data.len()..].iter().map(|&symbol| symbol as u8).collect()
}

#[test]
fn parity_is_the_remainder_by_the_generator() {
    let mut rng = Rng::seed_from_u64(1);
    let narrow = FrameFormat::new(Generator { gfpoly: 0x43, fcr: 5, prim: 2, nroots: 10 })
        .depth(3)
        .shorten(7);
    let standards = Standard::ALL.iter().map(|&standard| FrameFormat::standard(standard));
    for format in standards.chain([narrow, ccsds(5).shorten(95)]) {
        let codec = format.basis(Basis::Conventional).build().unwrap();
        let bits = format.generator.gfpoly.ilog2();
        let payload: Vec<u8> =
            noise(&mut rng, codec.payload_len()).iter().map(|byte| byte >> (8 - bits)).collect();
        let block = encode(&codec, &payload);
        assert_eq!(block[..payload.len()], payload);
        for row in 0..format.depth {
            let word: Vec<u8> = block.iter().copied().skip(row).step_by(format.depth).collect();
            let (data, found) = word.split_at(payload.len() / format.depth);
            assert_eq!(found, parity(format.generator, data), "{format:?}");
        }
    }
}

#[test]
fn the_dual_basis_is_defined_by_traces() {
    let power = |exponent: u32| (0..exponent).fold(1, |power, _| multiply(power, 2, 0x187));
    let trace = |z: u32| (0..8).fold((0, z), |(sum, z), _| (sum ^ z, multiply(z, z, 0x187))).0;
    let dual = |z: &u8| {
        (0..8).fold(0, |byte, j| {
            byte << 1 | trace(multiply((*z).into(), power(117 * j), 0x187)) as u8
        })
    };
    let payload = noise(&mut Rng::seed_from_u64(2), 223);
    let conventional = encode(&ccsds(1).basis(Basis::Conventional).build().unwrap(), &payload);
    let expected: Vec<u8> = conventional.iter().map(dual).collect();
    assert_eq!(encode(&ccsds(1).build().unwrap(), &expected[..223]), expected);
}

#[test]
fn a_zero_payload_shows_marker_and_randomizer() {
    let frames = encode(&ccsds(2).marker(true).randomized(true).build().unwrap(), &[0; 2 * 446]);
    assert_eq!(
        frames[..12],
        [0x1A, 0xCF, 0xFC, 0x1D, 0xFF, 0x48, 0x0E, 0xC0, 0x9A, 0x0D, 0x70, 0xBC]
    );
    assert_eq!(frames[..514], frames[514..]);
}

#[test]
fn bursts_at_the_joint_radius_are_corrected_and_row_decoding_loses_them() {
    let mut rng = Rng::seed_from_u64(3);
    for (depth, columns) in [(2, 21), (4, 25), (5, 26), (8, 28)] {
        let codec = ccsds(depth).marker(true).randomized(true).build().unwrap();
        let payloads = noise(&mut rng, 40 * codec.payload_len());
        let mut stream = encode(&codec, &payloads);
        for frame in stream.chunks_mut(codec.frame_len()) {
            let start = 4 + depth * rng.random_range(0..=255 - columns);
            frame[start..][..depth * columns]
                .iter_mut()
                .for_each(|byte| *byte ^= rng.random_range(1..=255));
        }
        let (decoded, summary, _) = decode(&codec, &stream);
        assert!(decoded == payloads);
        assert_eq!((summary.corrected, summary.beyond_rows, summary.advice()), (40, 40, None));
        assert_eq!(decode(&codec.with_method(Method::Rows), &stream).1.failed, 40);
    }
}

#[test]
fn long_streams_keep_their_order_and_failed_frames_can_be_kept() {
    let mut rng = Rng::seed_from_u64(4);
    let codec = FrameFormat::standard(Standard::Dvb).build().unwrap();
    let payloads = noise(&mut rng, 12_000 * 188);
    let mut stream = encode(&codec, &payloads);
    stream[7000 * 204..][..30].fill(0);
    stream.extend([1, 2, 3]);
    let (decoded, summary, events) = decode(&codec, &stream);
    assert!(decoded == [&payloads[..7000 * 188], &payloads[7001 * 188..]].concat());
    assert_eq!((summary.clean, summary.failed, summary.partial_bytes), (11_999, 1, 3));
    assert_eq!(
        events,
        [Event::Failed { offset: 7000 * 204 }, Event::Partial { offset: 12_000 * 204, bytes: 3 }]
    );
    let mut expected = payloads;
    expected[7000 * 188..][..30].fill(0);
    assert!(decode(&codec.keep_failed(true), &stream).0 == expected);
}

#[test]
fn a_short_payload_is_refused_after_the_whole_ones_or_padded() {
    let codec = ccsds(1).build().unwrap();
    let mut frames = Vec::new();
    let error = codec.encode_stream(&[7; 300][..], &mut frames).unwrap_err();
    assert!(matches!(error, FrameError::PartialPayload { offset: 223, bytes: 77, payload: 223 }));
    assert_eq!(frames.len(), 255);
    assert_eq!(
        encode(&codec.clone().pad_payload(true), &[7; 300]),
        encode(&codec, &[&[7; 300][..], &[0; 146]].concat())
    );
}

#[test]
fn bytes_too_large_for_a_symbol_are_refused_or_erased() {
    let codec =
        FrameFormat::new(Generator { gfpoly: 0x13, fcr: 1, prim: 1, nroots: 6 }).build().unwrap();
    let mut payloads = [5; 18];
    let mut stream = encode(&codec, &payloads);
    stream[..5].fill(0xFF);
    assert_eq!(decode(&codec, &stream).0, payloads);
    payloads[11] = 16;
    let error = codec.encode_stream(&payloads[..], Vec::new()).unwrap_err();
    assert!(matches!(error, FrameError::Symbol { offset: 11, value: 16, bits: 4 }));
}

#[test]
fn impossible_formats_are_refused() {
    let free = |gfpoly, prim, nroots| FrameFormat::new(Generator { gfpoly, fcr: 0, prim, nroots });
    for (format, cause) in [
        (free(0x11B, 1, 4), "not a primitive"),
        (free(0x409, 1, 4), "degree from 2 to 8"),
        (free(0, 1, 4), "degree from 2 to 8"),
        (free(0x11D, 5, 4), "in common with 255"),
        (free(0x11D, 0, 4), "in common with 255"),
        (free(0x11D, 1, 255), "leave no data"),
        (free(0x11D, 1, 4).basis(Basis::Dual), "dual basis"),
        (ccsds(0), "depth is 0"),
        (ccsds(1).dispersed(true), "need DVB"),
        (ccsds(1).skip(usize::MAX), "limit of 65536"),
        (ccsds(1).shorten(usize::MAX), "leave no data"),
    ] {
        assert!(format.build().unwrap_err().to_string().contains(cause), "{format:?}");
    }
}

#[test]
fn the_long_randomizer_follows_its_recurrence() {
    let block = encode(&ccsds(8).randomizer(Randomizer::Long).build().unwrap(), &[0; 8 * 223]);
    assert_eq!(block[..5], [0x1C, 0x71, 0xB9, 0x1B, 0xA9]);
    assert!(bits_of(&block).windows(18).all(|bits| bits[17] == bits[0] ^ bits[14]));
}

#[test]
fn a_short_last_block_is_a_block_of_the_shortened_code() {
    let mut rng = Rng::seed_from_u64(14);
    for format in [ccsds(1), ccsds(3).marker(true).randomized(true).skip(2)] {
        let (codec, whole) = (format.short_last(true).build().unwrap(), 2 * 223 * format.depth);
        let data = noise(&mut rng, whole + 40 * format.depth);
        let mut stream = encode(&codec, &data);
        let last = encode(&format.shorten(223 - 40).build().unwrap(), &data[whole..]);
        assert_eq!(stream, [encode(&codec, &data[..whole]), last].concat());
        let burst = stream.len() - 50 * format.depth;
        stream[burst..][..16 * format.depth].fill(7);
        assert_eq!(decode(&codec, &stream).0, data);
        assert_eq!(decode(&codec, &encode(&codec, &data[..whole + 1])).0, data[..whole + 1]);
    }
}

#[test]
fn an_error_among_the_unsent_zeros_is_a_failure() {
    let codec = ccsds(1).short_last(true).build().unwrap();
    let mut payload = noise(&mut Rng::seed_from_u64(15), 223);
    payload[..100].fill(0);
    payload[60] = 1;
    let (decoded, summary, _) = decode(&codec, &encode(&codec, &payload)[100..]);
    assert_eq!((decoded.len(), summary.failed), (0, 1));
}

#[test]
fn erasures_cost_one_check_and_errors_two() {
    let mut rng = Rng::seed_from_u64(16);
    let codec = ccsds(2).marker(true).randomized(true).build().unwrap().with_method(Method::Rows);
    let sent = noise(&mut rng, 446);
    let (mut payload, mut scratch) = (vec![0; 446], FrameScratch::default());
    for (erased, errors, decodes) in
        [(64, 0, true), (40, 12, true), (40, 13, false), (65, 0, false)]
    {
        let mut frame = encode(&codec, &sent);
        // The marker's bytes are named too, and cost nothing.
        let erased: Vec<usize> = (0..4 + erased).collect();
        invert(&mut frame[..erased.len()]);
        invert(&mut frame[300..300 + errors]);
        let result = codec.decode_frame_with_erasures(&frame, &erased, &mut payload, &mut scratch);
        assert_eq!((result.is_ok(), payload == sent), (decodes, decodes));
    }
    let result = codec.decode_frame_with_erasures(&[0; 514], &[514], &mut payload, &mut scratch);
    assert!(matches!(result, Err(FrameError::Erasure { offset: 514, len: 514 })));
}

#[test]
fn a_code_without_parity_passes_its_data_through() {
    let format = FrameFormat::new(Generator { gfpoly: 0x11D, fcr: 0, prim: 1, nroots: 0 });
    let data = [noise(&mut Rng::seed_from_u64(17), 255), vec![0; 255]].concat();
    assert_eq!(decode(&format.build().unwrap(), &data).0, data);
}
