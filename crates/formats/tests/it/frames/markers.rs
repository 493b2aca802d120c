//! Frames are found by their markers, wherever they lie.

use rand::{RngExt, SeedableRng};

use super::*;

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
        (numbers(&decoded, &self.payloads, 892), summary)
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
fn markers_of_every_length_are_found_at_every_bit_in_both_polarities() {
    let mut rng = Rng::seed_from_u64(20);
    for (len, offset) in (1..=8).flat_map(|len| (0..8).map(move |offset| (len, offset))) {
        let marker =
            Marker::new(&[0x03, 0x47, 0x76, 0xC7, 0x27, 0x28, 0x95, 0xB0][8 - len..]).unwrap();
        let codec = ccsds(1).sync(marker).skip(offset % 3).build().unwrap();
        let payloads = noise(&mut rng, 4 * 223);
        let mut frames = encode(&codec, &payloads);
        invert(&mut frames[2 * codec.frame_len()..]);
        let lead = bits_of(&noise(&mut rng, 30))[..200 + offset].to_vec();
        let mut decoder = codec.stream_decoder();
        let batch = decoder.push(&pack(&[lead, bits_of(&frames)].concat())).unwrap();
        assert!(batch.payloads() == payloads, "{marker} at bit {offset}");
        let places: Vec<_> =
            batch.frames().iter().map(|f| (f.offset as usize, f.inverted)).collect();
        let place = |index: usize| (200 + offset + 8 * index * codec.frame_len(), index >= 2);
        assert_eq!(places, [0, 1, 2, 3].map(place));
    }
}

#[test]
fn every_frame_comes_out_with_its_last_byte() {
    let mut rng = Rng::seed_from_u64(21);
    let dvb = FrameFormat::standard(Standard::Dvb);
    for (format, gap) in
        [(ccsds(2).marker(true), 0), (ccsds(2).marker(true), 700), (ccsds(2), 0), (dvb, 0)]
    {
        let codec = format.build().unwrap();
        let mut decoder = codec.stream_decoder();
        for _ in 0..5 {
            let payload = noise(&mut rng, codec.payload_len());
            let frame = [noise(&mut rng, gap), encode(&codec, &payload)].concat();
            let (last, rest) = frame.split_last().unwrap();
            assert!(decoder.push(rest).unwrap().frames().is_empty());
            assert!(decoder.push(&[*last]).unwrap().payloads() == payload, "{format:?}");
        }
    }
}

#[test]
fn markers_that_noise_imitates_are_no_failed_frames_and_long_gaps_are_counted() {
    let mut rng = Rng::seed_from_u64(22);
    let mut link = Link::new(&mut rng, true);
    // Beside the hundred flawed ones that this much noise has, a flawless one far from any frame.
    let mut lead = noise(&mut rng, 700_000);
    lead[300_000..][..4].copy_from_slice(Marker::CCSDS.as_bytes());
    link.stream.splice(4096..4096, noise(&mut rng, 50_000));
    link.stream.splice(0..0, lead);
    let (numbers, summary) = link.received();
    assert_eq!((numbers, summary.failed), (all_but(8, &[]), 0));
    assert_eq!((summary.long_gaps, summary.long_gap_bytes), (2, 750_000));
}

#[test]
fn a_failed_frame_between_gaps_is_counted() {
    let mut rng = Rng::seed_from_u64(23);
    let mut link = Link::new(&mut rng, true);
    link.stream[3 * 1024 + 200..][..400].fill(0);
    for frame in (0..8).rev() {
        link.stream.splice(frame * 1024..frame * 1024, noise(&mut rng, 5000));
    }
    let (numbers, summary) = link.received();
    assert_eq!((numbers, summary.failed), (all_but(8, &[3]), 1));
}

#[test]
fn a_frame_without_its_marker_is_found_from_the_next() {
    let mut rng = Rng::seed_from_u64(24);
    let mut link = Link::new(&mut rng, true);
    link.stream.splice(2048..2052, noise(&mut rng, 777));
    assert_eq!(link.received().0, all_but(8, &[]));
}
