//! Wrong settings are named, and unknown ones found.

use rand::SeedableRng;

use super::*;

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

fn advice(format: FrameFormat, stream: &[u8]) -> Option<Advice> {
    format.build().unwrap().decode_stream(stream, std::io::sink(), |_| {}).unwrap().advice()
}

fn sent(format: FrameFormat, count: usize) -> Vec<u8> {
    let codec = format.build().unwrap();
    encode(&codec, &transfer_frames(&mut Rng::seed_from_u64(30), count, codec.payload_len()))
}

#[test]
fn headers_show_settings_that_the_checks_cannot_see() {
    let (plain, randomized) = (ccsds(4).marker(true), ccsds(4).marker(true).randomized(true));
    for (right, wrong) in [(plain, randomized), (randomized, plain)] {
        assert_eq!(advice(right, &sent(right, 9)), None);
        assert_eq!(advice(wrong, &sent(right, 9)), Some(Advice::Randomizer));
    }
    let complement = plain.sync("E53003E2".parse().unwrap());
    assert_eq!(advice(complement, &sent(plain, 9)), Some(Advice::Inverted));

    let mut blocks = sent(ccsds(4), 9);
    // The headers start alike, so these blocks need no correction.
    for late in 1..=3 {
        assert_eq!(advice(ccsds(4), &blocks[late..]), Some(Advice::Misaligned));
    }
    invert(&mut blocks);
    assert_eq!(advice(ccsds(4), &blocks), Some(Advice::Inverted));
}

#[test]
fn a_weaker_code_and_mere_fill_get_a_warning() {
    let weak = FrameFormat::standard(Standard::CcsdsE8).depth(2);
    assert_eq!(advice(weak, &sent(ccsds(2), 3)), Some(Advice::MoreParity(ccsds(2).generator)));
    assert_eq!(advice(weak, &sent(weak, 3)), None);
    assert_eq!(advice(weak, &[0; 5100]), Some(Advice::OnlyFill));
}

#[test]
fn formats_are_detected() {
    let e8 = FrameFormat::standard(Standard::CcsdsE8).basis(Basis::Conventional);
    for format in [
        ccsds(5).marker(true).randomizer(Randomizer::Long).nrzm(true),
        ccsds(4).sync("352EF853".parse().unwrap()).randomized(true),
        ccsds(2).sync("930B51DE".parse().unwrap()),
        ccsds(1).sync("FAF320".parse().unwrap()).shorten(55).randomized(true),
        e8.depth(3).marker(true).skip(3).shorten(20).randomized(true),
    ] {
        let mut stream = pack(&[vec![1, 0, 1], bits_of(&sent(format, 8))].concat());
        invert(&mut stream);
        let found = detect(&stream[100..]).unwrap().unwrap();
        assert_eq!((found.format(), found.undetermined()), (format, &[][..]));
    }
    for format in [ccsds(2).randomized(true), FrameFormat::standard(Standard::G709), e8] {
        assert_eq!(detect(&sent(format, 5)[..]).unwrap().unwrap().format(), format);
    }
}

#[test]
fn a_short_last_block_and_a_shortening_between_gaps_are_detected() {
    let mut rng = Rng::seed_from_u64(31);
    let format = FrameFormat::new(Generator { gfpoly: 0x11D, fcr: 0, prim: 1, nroots: 20 });
    let stream = encode(&format.short_last(true).build().unwrap(), &noise(&mut rng, 600));
    assert_eq!(detect(&stream[..]).unwrap().unwrap().format(), format.short_last(true));

    let format = ccsds(1).marker(true).shorten(200);
    let frames = sent(format, 3);
    let gaps = frames.chunks(59).flat_map(|frame| [frame.to_vec(), noise(&mut rng, 40)].concat());
    assert_eq!(detect(&gaps.collect::<Vec<_>>()[..]).unwrap().unwrap().format(), format);
}

#[test]
fn detection_names_what_it_cannot_tell_and_takes_no_fill_for_frames() {
    let payloads = noise(&mut Rng::seed_from_u64(32), 6 * 446);
    let undetermined = |format: FrameFormat| {
        let stream = encode(&format.build().unwrap(), &payloads);
        detect(&stream[..]).unwrap().unwrap().undetermined().to_vec()
    };
    assert_eq!(undetermined(ccsds(2).marker(true)), [Setting::Randomizer]);
    assert_eq!(undetermined(ccsds(2)), [Setting::Randomizer, Setting::Polarity]);

    let dead = [Marker::CCSDS.as_bytes(), &[0; 255]].concat();
    for stream in [vec![0; 510], dead, b"0000000000\n".repeat(40), Vec::new()] {
        assert_eq!(detect(&stream[..]).unwrap(), None);
    }
}

#[test]
fn a_wrong_frame_length_gets_a_warning_and_is_never_advised() {
    let stream = [vec![1, 2], sent(ccsds(4), 12)].concat();
    assert_eq!(advice(ccsds(4).skip(2), &stream), Some(Advice::Misaligned));
    assert_eq!(advice(ccsds(4), &stream), Some(Advice::Misaligned));

    let codec = ccsds(4).skip(2).build().unwrap();
    let stream = encode(&codec, &noise(&mut Rng::seed_from_u64(33), 3 * 892));
    assert_eq!(detect(&stream[..]).unwrap().unwrap().format().skip, 2);
}
