//! The forms in which receivers and people write streams.

use rand::{RngExt, SeedableRng};

use super::*;

#[test]
fn single_and_soft_bits_give_the_same_frames() {
    let mut rng = Rng::seed_from_u64(50);
    let (format, payloads) = (ccsds(1).marker(true), noise(&mut rng, 3 * 223));
    let bits = [vec![0, 1, 1], bits_of(&encode(&format.build().unwrap(), &payloads))].concat();
    let soft: Vec<i8> =
        bits.iter().map(|&bit| rng.random_range(1..=127) * if bit == 1 { 1 } else { -1 }).collect();
    let lines = bits.chunks(70).flat_map(|line| line.iter().map(|bit| b'0' + bit).chain(*b"\r\n"));
    for (form, stream) in [
        (InputForm::Bits, lines.collect()),
        (InputForm::Bits, bits.clone()),
        (InputForm::Int8, soft.iter().map(|soft| soft.cast_unsigned()).collect()),
        (
            InputForm::Float32,
            soft.iter().flat_map(|&soft| (f32::from(soft) / 99.0).to_le_bytes()).collect(),
        ),
    ] {
        let (decoded, summary, events) = decode(&format.input(form).build().unwrap(), &stream);
        assert!(decoded == payloads && events.is_empty(), "{form:?}");
        assert_eq!((summary.clean, summary.inverted), (3, 0));
        assert_eq!(detect(&stream[..]).unwrap().unwrap().format(), format.input(form));
    }
}

#[test]
fn a_byte_that_is_no_bit_is_named_after_the_frames_before_it() {
    let (format, payload) = (ccsds(1).marker(true), noise(&mut Rng::seed_from_u64(51), 223));
    let stream = [bits_of(&encode(&format.build().unwrap(), &payload)), vec![1, 200]].concat();
    let (codec, mut decoded) = (format.input(InputForm::Bits).build().unwrap(), Vec::new());
    let result = codec.decode_stream(&stream[..], &mut decoded, |_| {});
    assert!(matches!(result, Err(FrameError::NotABit { offset: 2073, value: 200 })));
    assert_eq!(decoded, payload);
}

#[test]
fn in_nrzm_a_one_is_a_change_of_level() {
    let (format, payloads) = (ccsds(1).marker(true), noise(&mut Rng::seed_from_u64(52), 3 * 223));
    let codec = format.nrzm(true).build().unwrap();
    let mut stream = encode(&codec, &payloads);
    let levels = [vec![0], bits_of(&stream)].concat();
    let changes: Vec<u8> = levels.windows(2).map(|pair| pair[0] ^ pair[1]).collect();
    assert_eq!(pack(&changes), encode(&format.build().unwrap(), &payloads));
    invert(&mut stream);
    assert_eq!(decode(&codec, &stream).0, payloads);
}

fn hex(bytes: &[u8], before: &str, between: &str) -> String {
    bytes.iter().map(|byte| format!("{before}{byte:02x}")).collect::<Vec<_>>().join(between)
}

#[test]
fn hex_lines_are_read_as_people_save_them() {
    let payloads = noise(&mut Rng::seed_from_u64(53), 3 * 223);
    let spellings: [fn(&[u8]) -> String; 8] = [
        |frame| hex(frame, "", "") + "\n",
        |frame| format!("2026-01-01 00:00:00|{}\r\n\r\n", hex(frame, "", "").to_uppercase()),
        |frame| format!("\"2026-01-01T00:00:00Z\",17,\"{}\",ok\n", hex(frame, "", "")),
        |frame| format!("1767225600\t0x{}\r", hex(frame, "", "")),
        |frame| format!("# a pass\n  {}  # 12 dB\n", hex(frame, "", " ")),
        |frame| format!("2026-01-01 00:00:00\n[{}]\n", hex(frame, "0x", ", ")),
        |frame| hex(frame, "", ":") + "\n",
        |frame| hex(frame, "\\x", "") + "\n",
    ];
    for format in [ccsds(1), ccsds(1).marker(true)] {
        let stream = encode(&format.build().unwrap(), &payloads);
        let codec = format.input(InputForm::Hex).build().unwrap();
        for spell in spellings {
            let lines: String = stream.chunks(codec.frame_len()).map(spell).collect();
            let titled = format!("\u{FEFF}timestamp|frame\n{}", lines.trim_end());
            let utf16: Vec<u8> = titled.encode_utf16().flat_map(u16::to_le_bytes).collect();
            for text in [format!("\u{FEFF}{lines}").as_bytes(), titled.as_bytes(), &utf16] {
                let (decoded, summary, events) = decode(&codec, text);
                assert!(decoded == payloads && summary.clean == 3 && events.is_empty(), "{titled}");
            }
        }
        let lines: String = stream.chunks(codec.frame_len()).map(spellings[1]).collect();
        assert_eq!(detect(lines.as_bytes()).unwrap().unwrap().format(), codec.format());
    }
}

#[test]
fn a_damaged_hex_line_costs_at_most_its_frame() {
    let payloads = noise(&mut Rng::seed_from_u64(54), 5 * 223);
    for format in [ccsds(1), ccsds(1).marker(true)] {
        let codec = format.input(InputForm::Hex).build().unwrap();
        let stream = encode(&codec, &payloads);
        let mut lines: Vec<String> =
            stream.chunks(codec.frame_len()).map(|frame| hex(frame, "", "")).collect();
        lines[1].replace_range(10..14, "");
        lines[2].replace_range(100..101, "?");
        lines[3].truncate(301);
        let (decoded, summary, _) = decode(&codec, lines.join("\n").as_bytes());
        assert_eq!((numbers(&decoded, &payloads, 223), summary.failed), (vec![0, 2, 4], 2));

        for other in [&stream[..], b"no frames\nhere\n"] {
            let result = codec.decode_stream(other, Vec::new(), |_| {});
            assert!(matches!(result, Err(FrameError::NotHex { .. })));
        }
    }
}
