//! Rows of different codes, against brute force and against each row's own code.

use weftcode_codes_alternant::field::{Binary8, Binary16, OddExtension, Prime32};
use weftcode_codes_alternant::{
    Alternant, Certainty, Code, CodeError, Decoder, Erasures, Method, Scratch, Word,
};

use crate::common::*;

fn bch_rows(bits: u32, errors: &[usize]) -> Small {
    let row = |&errors| bch(bits, (1 << bits) - 1).errors(errors).build().unwrap();
    Alternant::stack(&errors.iter().map(row).collect::<Vec<_>>()).unwrap()
}

/// Every coset of two rows. The first root differs, and with it the multipliers.
#[test]
fn answers_are_as_near_as_they_claim() {
    let hamming = bch(3, 6).errors(1).build().unwrap();
    let even = bch(3, 6).first_root(0).designed_distance(4).build().unwrap();
    let mut codewords = Vec::new();
    for top in all_codewords(&hamming) {
        let bottoms = all_codewords(&even).into_iter();
        codewords.extend(bottoms.map(|bottom| Word::from_rows([&top, &bottom]).unwrap()));
    }
    let code = Alternant::stack(&[hamming, even]).unwrap();
    assert_eq!((code.dimensions().collect::<Vec<_>>(), code.distance()), (vec![3, 2], 3));

    for parity in all_vectors(&symbols(1), 3 + 4) {
        let received = [&[0; 3], &parity[..3], &[0; 2], &parity[3..]].concat();
        let received = Word::new(2, 6, received).unwrap();
        let bad_columns = |other: &Word<u8>| {
            (0..6).filter(|&c| (0..2).any(|row| other[(row, c)] != received[(row, c)])).count()
        };
        let within = |distance| codewords.iter().filter(|c| bad_columns(c) <= distance).count();
        for method in [Method::Rows, Method::Joint, Method::Auto] {
            let Ok(found) = code.decoder().with_method(method).decode(&received) else {
                assert_eq!(within(1), 0, "{method:?} on {received:?}");
                continue;
            };
            let distance = found.report.error_positions.len();
            assert!(codewords.contains(&found.codeword));
            assert_eq!(bad_columns(&found.codeword), distance);
            assert!(found.report.certainty != Certainty::Unique || within(distance) == 1);
        }
    }
}

#[test]
fn each_row_is_encoded_as_its_own_code_does() {
    let rows = [goppa(4, &[8, 1, 1]), goppa(4, &[1, 1, 0, 1])];
    let code = Alternant::stack(&rows).unwrap();
    let word = codeword(&code, &mut rng(1));
    let messages = code.messages(&word).unwrap();
    for (index, row) in rows.iter().enumerate() {
        assert_eq!(row.encode(&messages[index..=index]).unwrap().row(0), word.row(index));
        assert!(code.row(index).unwrap().message_positions().eq(row.message_positions()));
    }
    assert!(code.row(2).is_none());
}

/// 14 columns are beyond the weak rows alone, and beyond four weak rows together.
#[test]
fn strong_rows_carry_weak_ones() {
    let code = bch_rows(8, &[12, 8, 12, 8]);
    let radius = code.decoder().radius();
    assert_eq!((radius.guaranteed(), radius.probable()), (8, 14));
    assert_eq!(bch_rows(8, &[8; 4]).decoder().radius().probable(), 12);

    let (mut rng, mut lost) = (rng(2), [0; 3]);
    for _ in 0..200 {
        let sent = codeword(&code, &mut rng);
        let mut received = sent.clone();
        hit(code.subfield(), &mut received, &choose(255, 14, &mut rng), &mut rng);
        // The columns that are right in both strong rows have only the 2 + 2 equations of the others.
        let is_wrong = |row, column| received[(row, column)] != sent[(row, column)];
        let is_hidden =
            |&c: &usize| !is_wrong(0, c) && !is_wrong(2, c) && (is_wrong(1, c) || is_wrong(3, c));
        if (0..255).filter(is_hidden).count() > 4 {
            assert!(code.decoder().with_method(Method::Joint).decode(&received).is_err());
        }
        for (method, lost) in [Method::Rows, Method::Joint, Method::Auto].into_iter().zip(&mut lost)
        {
            match code.decoder().with_method(method).decode(&received) {
                Ok(found) => assert_eq!(found.codeword, sent),
                Err(_) => *lost += 1,
            }
        }
    }
    let by_rows = code.decoder().with_method(Method::Rows).failure_probability(14).unwrap();
    assert!(is_about(lost[0], 200, by_rows.value()), "{lost:?}, {by_rows:?}");
    assert!(lost[1] < lost[0] && lost[2] <= 10, "{lost:?}");
    assert_eq!(code.decoder().failure_probability(14), None);
}

/// The sum of the checks would promise 8 columns, at which nearly every word is lost.
#[test]
fn most_words_at_the_probable_radius_are_corrected() {
    for (errors, probable) in [(&[8, 4, 4][..], 6), (&[10, 6], 9), (&[5, 5, 5, 3], 6)] {
        let (code, mut rng) = (bch_rows(7, errors), rng(5));
        let decoder = code.decoder().with_method(Method::Joint);
        assert_eq!(decoder.radius().probable(), probable, "{errors:?}");
        let mut is_corrected = |count| {
            let sent = codeword(&code, &mut rng);
            let mut received = sent.clone();
            hit(code.subfield(), &mut received, &choose(127, count, &mut rng), &mut rng);
            decoder.decode(&received).is_ok_and(|found| found.codeword == sent)
        };
        let [at, beyond] =
            [probable, probable + 1].map(|count| (0..100).filter(|_| is_corrected(count)).count());
        assert!(at > 50 && beyond < 50, "{errors:?}: {at}, {beyond}");
    }
}

/// Two rows that differ are solved together, after a third has decoded alone. The pair reaches nine
/// columns even if that third row has fewer checks.
#[test]
fn some_of_the_rows_are_decoded_together() {
    let (mut rng, mut scratch) = (rng(3), Scratch::default());
    let columns = choose(255, 15, &mut rng);
    let row = |errors| Alternant::bch(symbols(4), large(8), 255).errors(errors).build().unwrap();
    for weakest in [6, 3] {
        let code = Alternant::stack(&[weakest, 8, 7].map(row)).unwrap();
        let sent = codeword(&code, &mut rng);
        let mut word = sent.clone();
        columns[..weakest].iter().for_each(|&column| word[(0, column)] ^= 1);
        for (value, &column) in (1..).zip(&columns[6..]) {
            word[(1, column)] ^= 1;
            word[(2, column)] ^= value;
        }
        for method in [Method::Rows, Method::Joint] {
            assert!(code.decoder().with_method(method).decode(&word).is_err());
        }
        code.decoder().correct(&mut word, &Erasures::none(), &mut scratch).unwrap();
        assert_eq!(word, sent);
    }
}

#[test]
fn each_row_bears_its_own_errors_and_erasures() {
    let ternary = Alternant::bch(Prime32::new(3).unwrap(), OddExtension::new(3, 3).unwrap(), 26);
    let rows = [1, 3].map(|errors| ternary.clone().errors(errors).build().unwrap());
    let code = Alternant::stack(&rows).unwrap();
    let (mut rng, mut erasures) = (rng(4), Erasures::none());
    let sent = codeword(&code, &mut rng);
    let mut received = sent.clone();
    // More neighbours than the first row has checks over the large field.
    (0..26 - code.dimension()).for_each(|column| erasures.erase_symbol(0, column));
    (20..22).for_each(|column| erasures.erase_symbol(1, column));
    (10..12).for_each(|column| received[(1, column)] = (sent[(1, column)] + 1) % 3);
    for method in [Method::Rows, Method::Auto] {
        let found = code.decoder().with_method(method).decode_with_erasures(&received, &erasures);
        assert_eq!(found.unwrap().codeword, sent);
    }
    assert!(code.decoder().radius_with_erasures(code.distance()).is_none());
}

#[test]
fn rows_must_share_their_fields_and_points() {
    let first = bch(4, 15).errors(1).build().unwrap().with_rows(2).unwrap();
    let other_modulus = Binary16::with_modulus(4, 0b11001).unwrap();
    for other in [
        bch(4, 14).errors(1).build(),
        bch(5, 15).errors(1).build(),
        Alternant::bch(symbols(2), large(4), 15).errors(1).build(),
        Alternant::bch(symbols(1), other_modulus, 15).errors(1).build(),
        Alternant::bch(symbols(1), Binary8::new(4).unwrap(), 15).errors(1).build(),
    ] {
        let stacked = Alternant::stack(&[first.clone(), other.unwrap()]);
        assert_eq!(stacked.unwrap_err(), CodeError::UnlikeRow { row: 2 });
    }
    assert_eq!(Small::stack(&[]).unwrap_err(), CodeError::NoRows);
    assert!(bch_rows(4, &[1, 2]).with_rows(3).is_err());
    assert_eq!(Alternant::stack(&[first.clone(), first]).unwrap().with_rows(1).unwrap().rows(), 1);
}
