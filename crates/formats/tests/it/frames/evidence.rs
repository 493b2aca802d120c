//! Blocks that pass their checks, and are not what was sent.

use rand::SeedableRng;

use super::*;

const LEN: usize = 1024;

/// Eight frames at depth 4, of noise or with headers.
fn sent(format: FrameFormat, has_headers: bool) -> (FrameCodec, Vec<u8>, Vec<u8>) {
    let (mut rng, codec) = (Rng::seed_from_u64(40), format.build().unwrap());
    let payloads =
        if has_headers { transfer_frames(&mut rng, 8, 892) } else { noise(&mut rng, 8 * 892) };
    let stream = encode(&codec, &payloads);
    (codec, payloads, stream)
}

fn cadu() -> FrameFormat {
    ccsds(4).marker(true).randomized(true)
}

#[test]
fn a_flip_at_any_bit_near_the_marker_never_gives_the_complement() {
    for has_headers in [false, true] {
        let (codec, payloads, stream) = sent(cadu(), has_headers);
        // Without headers, a flip at the block's first bit is one behind the frame.
        for bit in (0..80).filter(|&bit| has_headers || bit != 32) {
            let mut stream = stream.clone();
            stream[5 * LEN + bit / 8] ^= 0xFF >> (bit % 8);
            invert(&mut stream[5 * LEN + bit / 8 + 1..]);
            let mut found = numbers(&decode(&codec, &stream).0, &payloads, 892);
            found.retain(|&number| number != 5 || has_headers);
            assert_eq!(found, all_but(8, if has_headers { &[] } else { &[5] }), "bit {bit}");
        }
    }
}

#[test]
fn an_inverted_burst_at_the_start_of_every_block_is_no_flip() {
    for format in [cadu(), ccsds(4)] {
        let (codec, payloads, mut stream) = sent(format, false);
        let front = codec.frame_len() - 1020;
        stream.chunks_mut(codec.frame_len()).for_each(|frame| invert(&mut frame[front..][..60]));
        assert!(decode(&codec, &stream).0 == payloads);
    }
}

#[test]
fn a_slip_before_a_gap_is_seen_in_the_corrections() {
    let (codec, payloads, stream) = sent(cadu(), false);
    let mut rng = Rng::seed_from_u64(41);
    for (at, count) in
        [5, 6, 9, 14, 40].into_iter().flat_map(|at| [1, 2, 4, 19].map(|count| (at, count)))
    {
        for is_loss in [true, false] {
            let (mut stream, at) = (stream.clone(), 5 * LEN + at);
            stream.splice(6 * LEN..6 * LEN, noise(&mut rng, 300));
            if is_loss {
                stream.drain(at..at + count);
            } else {
                stream.splice(at..at, noise(&mut rng, count));
            }
            let (decoded, summary, _) = decode(&codec, &stream);
            assert_eq!((numbers(&decoded, &payloads, 892), summary.failed), (all_but(8, &[5]), 1));
        }
    }
}

#[test]
fn a_header_contradicts_a_clean_block_between_sound_markers() {
    let sequence = encode(&ccsds(4).randomized(true).build().unwrap(), &[0; 892]);
    let (codec, payloads, stream) = sent(ccsds(4).marker(true), true);
    let block = &stream[6 * LEN + 4..7 * LEN];
    let randomized = block.iter().zip(&sequence).map(|(byte, mask)| byte ^ mask).collect();
    let shifted = [&block[1..], &block[..1]].concat();
    for disguise in [randomized, shifted, vec![0; 1020]] {
        let mut stream = stream.clone();
        stream[6 * LEN + 4..7 * LEN].copy_from_slice(&disguise);
        let (decoded, summary, _) = decode(&codec, &stream);
        assert_eq!((numbers(&decoded, &payloads, 892), summary.failed), (all_but(8, &[6]), 1));
    }
    let mut stream = stream.clone();
    invert(&mut stream[6 * LEN + 4..7 * LEN]);
    assert!(decode(&codec, &stream).0 == payloads);
}

#[test]
fn dropouts_and_idle_frames_without_parity_are_not_fill() {
    for (format, fill) in
        [(cadu(), 0), (cadu(), 0xFF), (ccsds(4).marker(true), 0), (ccsds(4).marker(true), 0x55)]
    {
        let (codec, payloads, stream) = sent(format, false);
        for dropout in [10..LEN, 10..LEN - 10, 4..LEN + 300, 3..LEN, 4..LEN - 10] {
            let (mut stream, hit) = (stream.clone(), if dropout.end > LEN { 2 } else { 1 });
            stream[2 * LEN..][dropout.clone()].fill(fill);
            let (decoded, summary, _) = decode(&codec, &stream);
            let expected = (all_but(8, &[2, 3][..hit]), hit as u64);
            assert_eq!(
                (numbers(&decoded, &payloads, 892), summary.failed),
                expected,
                "{dropout:?}"
            );
        }
    }
    let dead = [Marker::CCSDS.as_bytes(), &[0; 1020]].concat().repeat(3);
    assert_eq!(decode(&cadu().build().unwrap(), &dead).1.failed, 3);
}

#[test]
fn fill_that_was_sent_comes_out() {
    let mut rng = Rng::seed_from_u64(42);
    let payloads = [
        vec![0; 3 * 892],
        noise(&mut rng, 892),
        vec![0xFF; 2 * 892],
        vec![0x1A; 892],
        vec![0; 892],
    ];
    let payloads = payloads.concat();
    for format in [cadu(), ccsds(4).marker(true), ccsds(4)] {
        let codec = format.build().unwrap();
        let mut stream = encode(&codec, &payloads);
        for frame in stream.chunks_mut(codec.frame_len()) {
            frame[500..590].copy_from_slice(&noise(&mut rng, 90));
        }
        let (decoded, summary, _) = decode(&codec, &stream);
        assert!(decoded == payloads && summary.advice().is_none(), "{format:?}");
    }
}

#[test]
fn blocks_without_markers_that_lose_their_alignment_are_withheld() {
    for has_headers in [false, true] {
        let (codec, payloads, stream) = sent(ccsds(4), has_headers);
        for (lost, gained) in [(1, 0), (3, 0), (20, 0), (0, 1), (0, 9)] {
            let mut stream = stream.clone();
            stream.splice(5 * 1020 - 500..5 * 1020 - 500 + lost, vec![9; gained]);
            stream.extend(encode(&codec, &payloads[..892]));
            let (decoded, summary, _) = decode(&codec, &stream);
            assert_eq!(numbers(&decoded, &payloads, 892), [0, 1, 2, 3]);
            assert_eq!(summary.advice(), Some(Advice::Misaligned));
        }
    }
}

#[test]
fn a_slip_in_a_frame_of_little_data_gives_no_other_payload() {
    let e8 = FrameFormat::standard(Standard::CcsdsE8).marker(true);
    for format in [
        ccsds(1).marker(true),
        ccsds(1).marker(true).randomized(true),
        e8.basis(Basis::Conventional),
        e8.depth(2),
    ] {
        let codec = format.build().unwrap();
        let len = codec.payload_len();
        for (round, lost) in [1, 2, 7, 9, 8, 80, 400].into_iter().cycle().take(140).enumerate() {
            let mut payloads = vec![0; 3 * len];
            for (number, payload) in payloads.chunks_mut(len).enumerate() {
                payload[60..62].copy_from_slice(&[round as u8, 1 + number as u8]);
            }
            let mut bits = bits_of(&encode(&codec, &payloads));
            let at = 8 * (codec.frame_len() + if round % 2 == 0 { 5 } else { 100 });
            bits.drain(at..at + lost);
            let found = numbers(&decode(&codec, &pack(&bits)).0, &payloads, len);
            assert!(found == [0, 2] || found == [0, 1, 2], "{format:?}, round {round}: {found:?}");
        }
    }
}

/// The manual quotes this rate.
#[test]
fn without_headers_only_a_loss_at_the_first_byte_of_a_block_before_a_gap_can_pass() {
    let mut rng = Rng::seed_from_u64(43);
    let codec = ccsds(1).marker(true).randomized(true).build().unwrap();
    let mut passed = Vec::new();
    for at in 0..259 {
        for (lost, gained, gap) in [
            (1, 0, 0),
            (5, 0, 0),
            (0, 1, 0),
            (0, 5, 0),
            (1, 0, 90),
            (5, 0, 90),
            (0, 1, 90),
            (0, 5, 90),
        ] {
            let payloads = noise(&mut rng, 3 * 223);
            let mut stream = encode(&codec, &payloads);
            stream.splice(2 * 259..2 * 259, noise(&mut rng, gap));
            stream.splice(259 + at..259 + at + lost, noise(&mut rng, gained));
            let mut decoder = codec.stream_decoder();
            let mut decoded = decoder.push(&stream).unwrap().payloads().to_vec();
            decoded.extend(decoder.finish().unwrap().0.payloads());
            if !decoded.chunks(223).all(|payload| payloads.chunks(223).any(|sent| sent == payload))
            {
                passed.push((at, lost, gained, gap));
            }
        }
    }
    assert_eq!(passed, [(4, 1, 0, 90), (4, 5, 0, 90)]);
}
