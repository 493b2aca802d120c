//! Frames against a shift-register encoder and published constants, and streams that slip.

use std::io::Read;

use rand::{Rng as _, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_formats::Method;
use weftcode_formats::frames::*;

fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill_bytes(&mut bytes);
    bytes
}

fn ccsds(depth: usize) -> FrameFormat {
    FrameFormat::standard(Standard::Ccsds).depth(depth)
}

fn encode(codec: &FrameCodec, payloads: &[u8]) -> Vec<u8> {
    let mut frames = Vec::new();
    codec.encode_stream(payloads, &mut frames).unwrap();
    frames
}

/// Hands out a few hundred bytes at a time, as a socket might.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(333).read(buffer)
    }
}

fn decode(codec: &FrameCodec, stream: &[u8]) -> (Vec<u8>, Summary, Vec<Event>) {
    let run = |reader: &mut dyn Read| {
        let (mut payloads, mut events) = (Vec::new(), Vec::new());
        let summary =
            codec.decode_stream(reader, &mut payloads, |event| events.push(event)).unwrap();
        (payloads, summary, events)
    };
    let whole = run(&mut &stream[..]);
    assert!(whole == run(&mut Trickle(stream)), "the result depends on how the input arrives");
    whole
}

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

struct Link {
    codec: FrameCodec,
    payloads: Vec<u8>,
    stream: Vec<u8>,
}

impl Link {
    fn new(rng: &mut Rng, randomized: bool) -> Self {
        let codec = ccsds(4).marker(true).randomized(randomized).build().unwrap();
        let payloads = noise(rng, 8 * 892);
        Self { stream: encode(&codec, &payloads), codec, payloads }
    }

    /// The numbers of the frames that come out. A payload that was never sent is a panic.
    fn received(&self) -> (Vec<usize>, Summary) {
        let (decoded, summary, _) = decode(&self.codec, &self.stream);
        let number = |payload| {
            self.payloads.chunks(892).position(|sent| sent == payload).expect("wrong data")
        };
        (decoded.chunks(892).map(number).collect(), summary)
    }
}

#[test]
fn a_stream_may_start_and_end_anywhere() {
    let mut link = Link::new(&mut Rng::seed_from_u64(5), true);
    link.stream = link.stream[500..7 * 1024 + 300].to_vec();
    let (numbers, summary) = link.received();
    assert_eq!(numbers, [1, 2, 3, 4, 5, 6]);
    assert_eq!((summary.skipped_bytes, summary.partial_bytes, summary.failed), (524, 300, 0));
}

#[test]
fn damaged_markers_are_accepted() {
    let mut link = Link::new(&mut Rng::seed_from_u64(6), true);
    link.stream.chunks_mut(1024).for_each(|frame| frame[1] ^= 0b0101_0100);
    link.stream[3 * 1024..][..4].fill(0);
    link.stream.drain(..9);
    assert_eq!(link.received().0, [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn lost_or_added_bytes_never_give_a_shifted_payload() {
    let mut rng = Rng::seed_from_u64(7);
    for round in 0..600 {
        let mut link = Link::new(&mut rng, round % 2 == 0);
        // Slips near the start of a block are the ones that decode to wrong data.
        let within =
            if round % 3 == 0 { rng.random_range(4..900) } else { rng.random_range(5..30) };
        let (at, count) = (3 * 1024 + within, rng.random_range(1..70));
        if round % 4 < 2 {
            link.stream.drain(at..at + count);
        } else {
            link.stream.splice(at..at, noise(&mut rng, count));
        }
        let (numbers, summary) = link.received();
        assert_eq!(
            numbers.iter().copied().filter(|&number| number != 3).collect::<Vec<_>>(),
            [0, 1, 2, 4, 5, 6, 7]
        );
        assert_eq!(summary.failed as usize, 8 - numbers.len());
    }
}

#[test]
fn noise_between_damaged_frames_costs_none() {
    let mut rng = Rng::seed_from_u64(8);
    for _ in 0..50 {
        let mut link = Link::new(&mut rng, true);
        let mut added = 0;
        for frame in (0..8).rev() {
            let burst = frame * 1024 + 4 + rng.random_range(0..900);
            link.stream[burst..burst + 40].fill(0);
            let count = rng.random_range(200..800);
            link.stream.splice(frame * 1024..frame * 1024, noise(&mut rng, count));
            added += count as u64;
        }
        let (numbers, summary) = link.received();
        assert_eq!((numbers, summary.skipped_bytes), ((0..8).collect(), added));
    }
}

#[test]
fn a_marker_inside_every_payload_does_not_capture_the_lock() {
    let mut link = Link::new(&mut Rng::seed_from_u64(9), false);
    link.payloads
        .chunks_mut(892)
        .for_each(|payload| payload[20..24].copy_from_slice(&[0x1A, 0xCF, 0xFC, 0x1D]));
    link.stream = encode(&link.codec, &link.payloads).split_off(10);
    assert_eq!(link.received().0, [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn a_dropout_of_zeros_is_a_failed_frame() {
    let mut link = Link::new(&mut Rng::seed_from_u64(10), true);
    link.stream[2048..3072].fill(0);
    let (numbers, summary) = link.received();
    assert_eq!((numbers, summary.failed), (vec![0, 1, 3, 4, 5, 6, 7], 1));
}

#[test]
fn wrong_settings_are_diagnosed() {
    let right = ccsds(5).marker(true).randomized(true);
    let stream = encode(&right.build().unwrap(), &noise(&mut Rng::seed_from_u64(11), 6 * 1115));
    let advice =
        |format: FrameFormat, stream: &[u8]| decode(&format.build().unwrap(), stream).1.advice();
    for wrong in [
        right.basis(Basis::Conventional),
        right.depth(4),
        right.randomized(false),
        right.shorten(9),
        ccsds(1),
    ] {
        assert_eq!(advice(wrong, &stream), Some(Advice::OtherFormat(right)), "{wrong:?}");
    }
    assert_eq!(advice(right, &stream), None);
    assert_eq!(advice(right, &noise(&mut Rng::seed_from_u64(12), 9000)), Some(Advice::NothingFits));

    let text = b"sensor 7: 21.5 C, ".repeat(400);
    let stream = encode(&ccsds(4).randomized(true).build().unwrap(), &text[..8 * 892]);
    assert_eq!(advice(ccsds(4), &stream), Some(Advice::Randomizer));
    assert_eq!(advice(ccsds(4).randomized(true), &stream), None);
    assert_eq!(advice(ccsds(4).randomized(true), &stream[4..]), Some(Advice::Misaligned));
}

#[test]
fn markers_that_the_format_lacks_are_refused() {
    let link = Link::new(&mut Rng::seed_from_u64(13), true);
    let codec = ccsds(4).randomized(true).build().unwrap();
    for stream in [&link.stream[..], &link.stream[..1024], &link.stream[700..]] {
        assert!(matches!(
            codec.decode_stream(stream, Vec::new(), |_| {}),
            Err(FrameError::UnexpectedMarker)
        ));
    }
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
        (ccsds(1).shorten(usize::MAX), "leave no data"),
    ] {
        assert!(format.build().unwrap_err().to_string().contains(cause), "{format:?}");
    }
}
