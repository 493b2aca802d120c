//! DVB's sync bytes, energy dispersal and interleaver.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};

use super::*;

fn dvb() -> FrameFormat {
    FrameFormat::standard(Standard::Dvb)
}

/// A transport stream with two PIDs.
fn packets(rng: &mut Rng, count: usize) -> Vec<u8> {
    let mut packets = noise(rng, count * 188);
    for (index, packet) in packets.chunks_mut(188).enumerate() {
        packet[..4].copy_from_slice(&[
            0x47,
            0x01,
            (index % 2) as u8,
            0x10 | (index / 2 % 16) as u8,
        ]);
    }
    packets
}

#[test]
fn dispersal_is_the_sequence_of_the_standard() {
    let mut empty = vec![0; 9 * 188];
    empty.iter_mut().step_by(188).for_each(|sync| *sync = 0x47);
    let stream = encode(&dvb().dispersed(true).build().unwrap(), &empty);
    assert_eq!(stream[..5], [0xB8, 0x03, 0xF6, 0x08, 0x34]);
    assert_eq!(stream[..204], stream[8 * 204..]);

    let mut register = VecDeque::from([1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0]);
    let step = |_| {
        register.push_front(register[13] ^ register[14]);
        register[0]
    };
    let mut expected =
        [vec![0xB8], pack(&(8..8 * 8 * 188).map(step).collect::<Vec<u8>>())].concat();
    expected.iter_mut().step_by(188).skip(1).for_each(|sync| *sync = 0x47);
    assert!(
        stream.chunks(204).zip(expected.chunks(188)).all(|(coded, plain)| coded[..188] == *plain)
    );

    empty[2 * 188] = 0;
    let result = dvb().dispersed(true).build().unwrap().encode_stream(&empty[..], Vec::new());
    assert!(matches!(result, Err(FrameError::SyncByte { offset: 376, value: 0 })));
}

#[test]
fn the_interleaver_is_twelve_delay_lines_and_loses_no_packet() {
    let (packets, codec) =
        (packets(&mut Rng::seed_from_u64(60), 30), dvb().interleaved(true).build().unwrap());
    let mut lines: Vec<VecDeque<u8>> = (0..12).map(|branch| vec![0; 17 * branch].into()).collect();
    let delay = |(index, byte): (usize, u8)| {
        lines[index % 12].push_back(byte);
        lines[index % 12].pop_front().unwrap()
    };
    let expected: Vec<u8> =
        encode(&dvb().build().unwrap(), &packets).into_iter().enumerate().map(delay).collect();
    let mut stream = encode(&codec, &packets);
    assert!(stream.starts_with(&expected));
    stream[3000..3096].fill(0);
    let (decoded, _, events) = decode(&codec, &stream);
    assert!(decoded == packets && events.is_empty());
    assert!(decode(&codec, &expected).0 == packets[..19 * 188]);
}

#[test]
fn late_starts_slips_flips_and_gaps_cost_only_the_packets_that_they_hit() {
    let mut rng = Rng::seed_from_u64(61);
    for round in 0..120 {
        let format = dvb().dispersed(round % 2 == 1).interleaved(round % 4 >= 2);
        let (codec, packets) = (format.build().unwrap(), packets(&mut rng, 56));
        let mut bits = bits_of(&encode(&codec, &packets));
        let (at, count) =
            (rng.random_range(30 * 1632..38 * 1632), [1, 8, 1632, 2500][round / 4 % 4]);
        let mut last_hit = at / 1632;
        match round / 16 % 4 {
            0 => {
                bits.drain(at..at + count);
                last_hit = (at + count) / 1632;
            }
            1 => drop(bits.splice(at..at, bits_of(&noise(&mut rng, 400))[..count].to_vec())),
            2 => bits[at..].iter_mut().for_each(|bit| *bit ^= 1),
            _ => {
                bits[at..at + count].fill(0);
                last_hit = (at + count) / 1632;
            }
        }
        let start = rng.random_range(1..3000usize);
        let lead = bits_of(&noise(&mut rng, round % 3 * 500));
        let stream = pack(&[&lead, &bits[start..]].concat());
        let found = numbers(&decode(&codec, &stream).0, &packets, 188);
        let hit = at / 1632 - if format.interleaved { 11 } else { 0 }..=last_hit;
        let mut whole = (start.div_ceil(1632)..56).filter(|number| !hit.contains(number));
        assert!(whole.all(|number| found.contains(&number)), "round {round}, {hit:?}: {found:?}");
    }
}

#[test]
fn a_lost_packet_never_gives_the_wrong_dispersal() {
    let mut rng = Rng::seed_from_u64(62);
    let codec = dvb().dispersed(true).build().unwrap();
    for (has_pids, lost) in
        [true, false].into_iter().flat_map(|pids| (16..24).map(move |lost| (pids, lost)))
    {
        let mut packets = if has_pids { packets(&mut rng, 40) } else { noise(&mut rng, 40 * 188) };
        packets.iter_mut().step_by(188).for_each(|sync| *sync = 0x47);
        let mut stream = encode(&codec, &packets);
        stream.drain(lost * 204..(lost + 1) * 204);
        let (decoded, summary, _) = decode(&codec, &stream);
        let found = numbers(&decoded, &packets, 188);
        assert_eq!(found.len() as u64 + summary.failed, 39);
        assert!(
            if has_pids { found == all_but(40, &[lost]) } else { found.len() >= 25 },
            "{found:?}"
        );
    }
}

#[test]
fn kept_packets_are_marked_and_a_dropout_is_no_packet() {
    let packets = packets(&mut Rng::seed_from_u64(63), 24);
    for format in [dvb(), dvb().dispersed(true)] {
        let codec = format.build().unwrap();
        let mut stream = encode(&codec, &packets);
        stream[8 * 204 + 188..9 * 204].fill(0);
        stream[13 * 204..15 * 204].fill(0);
        let (decoded, summary, _) = decode(&codec, &stream);
        assert_eq!(
            (numbers(&decoded, &packets, 188), summary.failed),
            (all_but(24, &[8, 13, 14]), 3)
        );
        let kept = decode(&codec.keep_failed(true), &stream).0;
        let marked: Vec<usize> = (0..24).filter(|number| kept[number * 188 + 1] >= 0x80).collect();
        assert_eq!(marked, if format.dispersed { &[8, 13, 14][..] } else { &[] });
        assert_eq!(kept[8 * 188 + 2..9 * 188], packets[8 * 188 + 2..9 * 188]);
    }
}

#[test]
fn forgotten_stages_are_named() {
    let packets = packets(&mut Rng::seed_from_u64(64), 40);
    let advice = |format: FrameFormat| {
        decode(&dvb().build().unwrap(), &encode(&format.build().unwrap(), &packets)).1.advice()
    };
    let both = dvb().dispersed(true).interleaved(true);
    assert_eq!(advice(dvb()), None);
    assert_eq!(advice(dvb().dispersed(true)), Some(Advice::Dispersed));
    assert_eq!(advice(both), Some(Advice::OtherFormat(both)));
}

#[test]
fn zeros_before_the_first_packet_are_data_only_in_a_stream_without_sync_bytes() {
    let (mut rng, codec) = (Rng::seed_from_u64(65), dvb().build().unwrap());
    let packets = packets(&mut rng, 9);
    for zeros in [204, 1000, 11 * 204] {
        assert!(decode(&codec, &[vec![0; zeros], encode(&codec, &packets)].concat()).0 == packets);
    }
    let mut data = [vec![0; 5 * 188], noise(&mut rng, 9 * 188)].concat();
    data[9 * 188] = 0x47;
    assert!(decode(&codec, &encode(&codec, &data)).0 == data);
}
