//! Packed bytes, against the general code on single bits.

use rand::RngExt;
use weftcode_codes_alternant::field::Binary16;
use weftcode_codes_alternant::{
    Alternant, Code, CodeError, Decoder, InputError, PackedBch, PackedScratch, Word,
};

use crate::common::*;

fn general(code: &PackedBch) -> Small {
    let field = Binary16::with_modulus(code.degree(), code.modulus().into()).unwrap();
    let length = code.data_bits() + code.parity_bits();
    Alternant::bch(symbols(1), field, length).errors(code.errors()).build().unwrap()
}

/// The position of each symbol of the general code, in the data and parity bytes together.
fn positions(code: &PackedBch, swap_bits: bool) -> Vec<usize> {
    let in_order = (0..code.data_bits()).chain((8 * code.data_bytes()..).take(code.parity_bits()));
    in_order.map(|index| if swap_bits { index } else { index / 8 * 8 + 7 - index % 8 }).collect()
}

fn unpacked(bytes: &[u8], positions: &[usize]) -> Vec<u8> {
    positions.iter().map(|position| bytes[position / 8] >> (position % 8) & 1).collect()
}

#[test]
fn packed_codes_encode_and_decode_as_the_general_code_does() {
    let (mut rng, mut scratch) = (rng(1), PackedScratch::default());
    for (degree, errors, bits) in
        [(2, 1, 1), (4, 3, 5), (6, 5, 32), (7, 1, 120), (8, 8, 100), (12, 34, 601), (13, 8, 4172)]
    {
        let builder = PackedBch::builder(degree, errors).data_bits(bits);
        let general = general(&builder.build().unwrap());
        for (swap_bits, portable) in [(false, false), (true, false), (false, true), (true, true)] {
            let code = builder.swap_bits(swap_bits).portable(portable).build().unwrap();
            let positions = positions(&code, swap_bits);
            let mut sent: Vec<u8> =
                (0..code.data_bytes() + code.parity_bytes()).map(|_| rng.random()).collect();
            let (data, parity) = sent.split_at_mut(code.data_bytes());
            code.encode(data, parity).unwrap();
            let symbols = unpacked(&sent, &positions);
            assert_eq!(general.encode(&[symbols[..bits].to_vec()]).unwrap().row(0), symbols);

            for count in (0..=errors + 2).filter(|&count| count < 10 || count + 2 > errors) {
                let mut received = sent.clone();
                for column in choose(positions.len(), count, &mut rng) {
                    received[positions[column] / 8] ^= 1 << (positions[column] % 8);
                }
                let word = Word::new(1, positions.len(), unpacked(&received, &positions)).unwrap();
                let mut bytes = received.clone();
                let (data, parity) = bytes.split_at_mut(code.data_bytes());
                match (code.correct(data, parity, &mut scratch), general.decoder().decode(&word)) {
                    (Ok(report), Ok(mut found)) => {
                        assert!(count > errors || bytes == sent);
                        assert_eq!(unpacked(&bytes, &positions), found.codeword.row(0));
                        let columns = &mut found.report.error_positions;
                        columns.iter_mut().for_each(|column| *column = positions[*column]);
                        columns.sort_unstable();
                        assert_eq!(report, &found.report);
                    }
                    (Err(error), Err(expected)) => assert!(error == expected && bytes == received),
                    (packed, general) => panic!("{code:?}: {packed:?}, but {general:?}"),
                }
            }
        }
    }
}

#[test]
fn every_word_of_a_shortened_code_decodes_just_within_the_radius() {
    let code = PackedBch::builder(4, 2).data_bits(6).build().unwrap();
    let codeword = |message: u8| {
        let mut parity = [0];
        code.encode(&[message << 2], &mut parity).unwrap();
        u16::from_be_bytes([message << 2, parity[0]])
    };
    let (codewords, mut scratch): (Vec<u16>, _) =
        ((0..64).map(codeword).collect(), PackedScratch::default());
    for word in (0..=u16::MAX).filter(|word| word & 0x300 == 0) {
        let near = codewords.iter().find(|&codeword| (codeword ^ word).count_ones() <= 2);
        let [mut data, mut parity] = word.to_be_bytes().map(|byte| [byte]);
        let is_decoded = code.correct(&mut data, &mut parity, &mut scratch).is_ok();
        assert_eq!(
            (is_decoded, u16::from_be_bytes([data[0], parity[0]])),
            (near.is_some(), *near.unwrap_or(&word))
        );
    }
}

/// Few errors are found by algebra, which small fields drive into its special cases.
#[test]
fn any_few_errors_are_found_in_every_field() {
    let (mut rng, mut scratch) = (rng(2), PackedScratch::default());
    for degree in 2..=16 {
        let errors = usize::min(9, (1 << (degree - 1)) - 1);
        let code = PackedBch::builder(degree, errors).swap_bits(true).build().unwrap();
        let positions = positions(&code, true);
        let mut bytes = vec![0; code.data_bytes() + code.parity_bytes()];
        for count in (1..=errors).cycle().take(if degree < 9 { 900 } else { 90 }) {
            let mut flips: Vec<_> = choose(positions.len(), count, &mut rng);
            flips.iter_mut().for_each(|flip| *flip = positions[*flip]);
            flips.sort_unstable();
            flips.iter().for_each(|flip| bytes[flip / 8] ^= 1 << (flip % 8));
            let (data, parity) = bytes.split_at_mut(code.data_bytes());
            assert_eq!(code.correct(data, parity, &mut scratch).unwrap().error_positions, flips);
        }
    }
}

#[test]
fn erased_pages_are_codewords_with_the_mask_and_padding_is_ignored() {
    let mut scratch = PackedScratch::default();
    for swap_bits in [false, true] {
        let builder = PackedBch::builder(13, 4).data_bits(4092).swap_bits(swap_bits);
        let code = builder.erased_page_mask(true).build().unwrap();
        let (mut data, mut parity) = ([0xff; 512], [0; 7]);
        code.encode(&data, &mut parity).unwrap();
        assert_eq!(parity, [0xff; 7]);

        let counted = if swap_bits { 0x0f } else { 0xf0 };
        (data[511], parity[6], data[0]) = (counted, counted, 0xfe);
        assert_eq!(
            code.correct(&mut data, &mut parity, &mut scratch).unwrap().error_positions,
            [0]
        );
        assert_eq!((data[511], parity[6], data[0]), (counted, counted, 0xff));
        assert!(builder.build().unwrap().correct(&mut data, &mut parity, &mut scratch).is_err());
    }
}

#[test]
fn the_largest_code_corrects_a_burst() {
    let code = PackedBch::builder(16, 256).build().unwrap();
    let (mut data, mut parity) = (vec![0; code.data_bytes()], vec![0; code.parity_bytes()]);
    data[1000..1032].fill(0xff);
    let mut scratch = PackedScratch::default();
    assert_eq!(code.correct(&mut data, &mut parity, &mut scratch).unwrap().symbol_errors, 256);
    assert!(data.iter().all(|&byte| byte == 0));
}

#[test]
fn mistakes_are_named() {
    let refusal = |degree, errors| PackedBch::builder(degree, errors).build().unwrap_err();
    for degree in [0, 1, 17] {
        assert_eq!(refusal(degree, 1), CodeError::Degree { degree });
    }
    assert_eq!(refusal(13, 0), CodeError::Errors { errors: 0, most: 256 });
    assert_eq!(refusal(5, 16), CodeError::Errors { errors: 16, most: 15 });
    let builder = PackedBch::builder(8, 2);
    assert_eq!(
        builder.modulus(0x11b).build().unwrap_err(),
        CodeError::NotPrimitive { modulus: 0x11b }
    );
    assert!(matches!(builder.modulus(0x101).build(), Err(CodeError::Field(_))));
    assert_eq!(
        builder.data_bytes(30).build().unwrap_err(),
        CodeError::DataLength { bits: 240, most: 239 }
    );

    let code = builder.data_bytes(4).build().unwrap();
    let short = InputError::ByteCount { part: "data", expected: 4, found: 3 };
    assert_eq!(code.encode(&[0; 3], &mut [0; 2]), Err(short));
    let long = InputError::ByteCount { part: "parity", expected: 2, found: 3 };
    assert_eq!(
        code.correct(&mut [0; 4], &mut [0; 3], &mut PackedScratch::default()),
        Err(long.into())
    );
}
