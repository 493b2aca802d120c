use weftcode_codes_alternant::field::{Binary8, Extension, Field, OddExtension, Prime32};
use weftcode_codes_alternant::{Alternant, Code, CodeError, InputError};
use weftcode_codes_rs::CodeError as ParentError;

use crate::common::*;

fn octal(code: &Small) -> String {
    let bits = code.generator().unwrap().iter().rev();
    format!("{:o}", bits.fold(0u128, |number, &bit| number << 1 | u128::from(bit)))
}

/// The generators are those that every table of BCH codes lists.
#[test]
fn primitive_codes_have_the_known_dimensions_distances_and_generators() {
    for (bits, errors, dimension, distance, generator) in [
        (3, 1, 4, 3, "13"),
        (4, 2, 7, 5, "721"),
        (4, 3, 5, 7, "2467"),
        (4, 4, 1, 15, "77777"),
        (5, 3, 16, 7, "107657"),
        (5, 4, 11, 11, "5423325"),
        (5, 6, 6, 15, "313365047"),
        (8, 2, 239, 5, "267543"),
        (4, 0, 15, 1, "1"),
    ] {
        let builder = bch(bits, (1 << bits) - 1);
        for builder in [builder.clone().errors(errors), builder.dimension(dimension)] {
            let code = builder.build().unwrap();
            assert_eq!((code.dimension(), code.distance()), (dimension, distance));
            assert_eq!(octal(&code), generator);
            assert!(code.message_positions().eq(0..dimension));
        }
    }
}

#[test]
fn the_run_of_roots_grows_on_both_sides() {
    // The conjugates of alpha^2 and alpha^3 include alpha^1 and alpha^4.
    let code = bch(4, 15).first_root(2).errors(1).build().unwrap();
    assert_eq!((code.dimension(), code.distance()), (7, 5));
    // Those of alpha^0 and alpha^1 include alpha^2; the run may wrap around, too.
    let even = bch(4, 15).first_root(15).errors(1).build().unwrap();
    assert_eq!((even.dimension(), even.distance()), (10, 4));
    let reversible = bch(4, 15).first_root(14).designed_distance(4).build().unwrap();
    assert_eq!((reversible.dimension(), reversible.distance()), (6, 6));
}

#[test]
fn codewords_vanish_at_the_roots() {
    // The last two are too long for a matrix, and are encoded by division.
    for (subfield, bits, length, first_root, errors) in [
        (1, 6, 40, 0, 3),
        (2, 4, 15, 1, 2),
        (3, 6, 63, 5, 4),
        (1, 13, 8191, 1, 30),
        (2, 14, 9000, 3, 25),
    ] {
        let (f, mut rng) = (large(bits), rng(1));
        let builder = Alternant::bch(symbols(subfield), f.clone(), length).first_root(first_root);
        let code = builder.errors(errors).build().unwrap();
        let message = noise(code.subfield(), code.dimension(), &mut rng);
        let word = code.encode(std::slice::from_ref(&message)).unwrap();
        assert_eq!(word.row(0)[..message.len()], message);
        let extension = Extension::new(f.clone(), 1 << subfield).unwrap();
        let row: Vec<u16> =
            word.row(0).iter().map(|&c| extension.scalar(c.into()).unwrap()).collect();
        for exponent in (first_root..).take(2 * errors) {
            let root = f.pow(2, exponent.into());
            assert_eq!(row.iter().fold(0, |sum, &c| f.mul(sum, root) ^ c), 0, "{code:?}");
        }
    }
}

#[test]
fn the_ternary_golay_code_is_a_bch_code_that_is_not_primitive() {
    let builder = Alternant::bch(Prime32::new(3).unwrap(), OddExtension::new(3, 5).unwrap(), 11);
    let golay = builder.full_length(11).dimension(6).build().unwrap();
    let mut weights = [0; 12];
    for word in all_codewords(&golay) {
        weights[word.iter().filter(|&&symbol| symbol != 0).count()] += 1;
    }
    assert_eq!(weights, [1, 0, 0, 0, 0, 132, 132, 0, 330, 110, 0, 24]);
}

/// The definition: the sum of c_i / (x - x_i) vanishes modulo g.
fn is_in_goppa_code(g: &[u16], points: &[u16], word: &[u8]) -> bool {
    let (f, mut sum) = (large(4), vec![0; g.len() - 1]);
    for (&point, _) in points.iter().zip(word).filter(|(_, bit)| **bit == 1) {
        // 1 / (x - a) is (g(x) - g(a)) / (x - a), over g(a).
        let (mut quotient, mut value) = (vec![0; g.len() - 1], g[g.len() - 1]);
        for degree in (0..g.len() - 1).rev() {
            (quotient[degree], value) = (value, f.mul(value, point) ^ g[degree]);
        }
        f.axpy(&mut sum, f.inv(value).unwrap(), &quotient);
    }
    sum.iter().all(|&term| term == 0)
}

#[test]
fn goppa_codes_are_what_their_definition_says() {
    let points: Vec<u16> = (2..13).collect();
    // Irreducible; x (x + 1); the square x^2; and x^2 (x + 1), which gains only one check.
    for (g, distance) in [(&[8, 1, 1][..], 5), (&[0, 1, 1], 5), (&[0, 0, 1], 3), (&[0, 0, 1, 1], 5)]
    {
        let code = Alternant::goppa(symbols(1), large(4), g, &points).unwrap();
        let mut expected = all_vectors(&symbols(1), points.len());
        expected.retain(|word| is_in_goppa_code(g, &points, word));
        let mut found = all_codewords(&code);
        expected.sort();
        found.sort();
        assert_eq!((found, code.distance()), (expected, distance), "{g:?}");
    }
}

#[test]
fn the_message_avoids_columns_that_earlier_ones_determine() {
    // Only the first four points are independent over GF(2), so the last three cannot be parity.
    let points = [8, 9, 4, 6, 1, 2, 3];
    let code = Alternant::new(symbols(1), large(4), &points, &points, 1).unwrap();
    assert_eq!(code.message_positions().collect::<Vec<_>>(), [0, 2, 4]);
    for message in all_vectors(&symbols(1), 3) {
        let word = code.encode(std::slice::from_ref(&message)).unwrap();
        assert_eq!(
            word.row(0).iter().zip(points).fold(0, |sum, (&c, x)| sum ^ (u16::from(c) * x)),
            0
        );
        assert_eq!([word[(0, 0)], word[(0, 2)], word[(0, 4)]], message[..]);
        assert_eq!(code.messages(&word).unwrap(), [message]);
    }
}

#[test]
fn mistakes_are_named() {
    let refusal =
        |builder: weftcode_codes_alternant::BchBuilder<_, _>| builder.build().unwrap_err();
    assert_eq!(refusal(bch(4, 15)), CodeError::NoDesign);
    assert_eq!(refusal(bch(4, 16).errors(1)), CodeError::TooLong { length: 16, full_length: 15 });
    assert_eq!(refusal(bch(4, 8).errors(2)), CodeError::NoMessage { length: 8, distance: 5 });
    assert!(matches!(refusal(bch(4, 15).errors(usize::MAX)), CodeError::NoMessage { .. }));
    assert!(matches!(refusal(bch(4, 0).errors(1)), CodeError::Parent(ParentError::Length { .. })));
    for full_length in [0, 7] {
        let error = refusal(bch(4, 5).full_length(full_length).errors(1));
        assert_eq!(error, CodeError::FullLength { full_length: full_length.into(), units: 15 });
    }
    for (dimension, ending) in [(8, "are 7 and 11"), (16, "is 15"), (0, "is 1")] {
        assert!(refusal(bch(4, 15).dimension(dimension)).to_string().ends_with(ending));
    }
    let not_nested = Alternant::bch(symbols(2), large(5), 31).errors(1);
    assert!(matches!(refusal(not_nested), CodeError::Field(_)));
    let renumbered = Alternant::bch(Binary8::with_modulus(3, 0xd).unwrap(), large(6), 63).errors(1);
    assert_eq!(refusal(renumbered), CodeError::SubfieldModulus { order: 8 });

    let goppa =
        |g: &[u16], points: &[u16]| Alternant::goppa(symbols(1), large(4), g, points).unwrap_err();
    assert_eq!(goppa(&[1, 0], &[1, 2, 3]), CodeError::ConstantPolynomial);
    assert_eq!(goppa(&[1, 16], &[1, 2, 3]), CodeError::Coefficient { degree: 1 });
    assert_eq!(goppa(&[2, 1], &[1, 2, 3]), CodeError::RootAmongPoints { position: 1 });
    assert_eq!(goppa(&[0, 1], &[1, 2, 16]), ParentError::Point { position: 2 }.into());
    assert_eq!(
        goppa(&[0, 1], &[1, 2, 1]),
        ParentError::RepeatedPoint { first: 0, second: 2 }.into()
    );
    assert!(matches!(goppa(&[0, 1], &[1, 2, 4]), CodeError::NoMessage { .. }));
    let points: Vec<u16> = (1..=u16::MAX).collect();
    let huge = Alternant::new(symbols(1), large(16), &points, &points, 1000).unwrap_err();
    assert_eq!(huge, CodeError::TooLarge { rows: 16000, length: 65535 });
}

#[test]
fn malformed_messages_and_words_are_refused() {
    let code = bch(3, 7).errors(1).build().unwrap();
    assert!(code.with_rows(0).is_err() && code.with_rows(usize::MAX).is_err());
    assert_eq!(code.encode(&[]), Err(InputError::RowCount { expected: 1, found: 0 }));
    assert_eq!(
        code.encode(&[vec![0; 5]]),
        Err(InputError::RowLength { row: 0, expected: 4, found: 5 })
    );
    assert_eq!(code.encode(&[vec![0, 0, 2, 0]]), Err(InputError::Symbol { row: 0, column: 2 }));
    let mut word = code.encode(&[vec![1, 0, 1, 1]]).unwrap();
    word[(0, 6)] ^= 1;
    assert_eq!(code.messages(&word), Err(InputError::NotACodeword { row: 0 }));
}
