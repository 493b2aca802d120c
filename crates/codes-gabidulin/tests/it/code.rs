//! The code against its definition, and malformed input.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_gabidulin::field::*;
use weftcode_codes_gabidulin::*;

use crate::common::{binary, codeword, independent, random};

fn definitions<F: FiniteField>(e: Extension<F>, n: usize) {
    let (f, q, mut rng) = (e.field(), u128::from(e.subfield_order()), Rng::seed_from_u64(1));
    let conjugate = |a, times| (0..times).fold(a, |a, _| f.pow(a, q));
    for k in 1..=n {
        let (vector, message) = (independent(&e, &mut rng, n), random(f, &mut rng, k));
        let on_points = Gabidulin::on_points(e.clone(), vector.clone()).dimension(k);
        let (plain, systematic) =
            (on_points.clone().build().unwrap(), on_points.systematic(true).build().unwrap());
        let value =
            |&x| (0..k).fold(f.zero(), |sum, i| f.add(sum, f.mul(message[i], conjugate(x, i))));
        let word = plain.encode(std::slice::from_ref(&message)).unwrap();
        assert!(word.row(0).iter().copied().eq(vector.iter().map(value)));
        assert_eq!(systematic.encode(&[word.row(0)[..k].to_vec()]).unwrap(), word);

        let checked =
            Gabidulin::with_parity_checks(e.clone(), vector.clone()).dimension(k).build().unwrap();
        let word = codeword(&checked, &mut rng);
        let checks = |i| vector.iter().map(|&h| conjugate(h, i)).collect::<Vec<_>>();
        assert!((0..n - k).all(|i| f.dot(word.row(0), &checks(i)) == f.zero()));
    }
}

#[test]
fn codes_meet_their_definitions() {
    definitions(binary(9), 7);
    definitions(binary(1), 1);
    definitions(Extension::new(OddExtension::new(3, 5).unwrap(), 3).unwrap(), 5);
    definitions(Extension::new(Binary16::new(10).unwrap(), 4).unwrap(), 4);
}

#[test]
fn bad_codes_and_erasures_are_named() {
    let build =
        |points: &[u16], k| Gabidulin::on_points(binary(4), points.to_vec()).dimension(k).build();
    assert_eq!(
        build(&[1, 6, 7], 1).unwrap_err(),
        CodeError::DependentPoint { position: 2, order: 2 }
    );
    assert_eq!(build(&[1, 16], 1).unwrap_err(), CodeError::Point { position: 1 });
    assert_eq!(build(&[1, 2], 3).unwrap_err(), CodeError::Dimension { dimension: 3, length: 2 });
    assert_eq!(build(&[1; 5], 1).unwrap_err(), CodeError::Length { length: 5, most: 4 });
    let (decoder, word) =
        (build(&[1, 2, 4], 2).unwrap().decoder(), Word::from_rows([[0; 3]]).unwrap());
    let mut erasures = RankErasures::from(Erasures::from_columns([0, 1]));
    let too_many = DecodeError::TooManyErasures { row: 0, erasures: 2, checks: 1 };
    assert_eq!(decoder.decode_with_erasures(&word, &erasures), Err(too_many));
    erasures.add_column_erasure(None, vec![0, 2, 0]);
    assert_eq!(
        decoder.decode_with_erasures(&word, &erasures),
        Err(InputError::ColumnErasure { index: 0, length: 3, order: 2 }.into())
    );
    erasures.add_row_erasure(Some(1), 1);
    assert_eq!(
        decoder.decode_with_erasures(&word, &erasures),
        Err(InputError::RowErasure { index: 0 }.into())
    );
}

#[cfg(feature = "serde")]
#[test]
fn version_1_opens_and_is_validated() {
    let text = r#"{"version":1,"field":{"version":1,"characteristic":2,"degree":4,"modulus":19},"subfield_order":2,"vector":[1,2,4],"is_parity_check":false,"dimensions":[1],"rows":2,"interleaving":"vertical","systematic":false}"#;
    let code: Gabidulin<Binary16> = serde_json::from_str(text).unwrap();
    assert_eq!(code.encode(&[vec![1], vec![2]]).unwrap().as_slice(), [1, 2, 4, 2, 4, 8]);
    assert_eq!(serde_json::to_string(&code).unwrap(), text);
    assert!(
        serde_json::from_str::<Gabidulin<Binary16>>(&text.replace("[1,2,4]", "[1,2,3]")).is_err()
    );
    let text = r#"{"version":1,"symbols":{"version":1,"columns":[2],"symbols":[]},"row_erasures":[[null,5]],"column_erasures":[[1,[1,0,1]]]}"#;
    let erasures: RankErasures<u8> = serde_json::from_str(text).unwrap();
    assert!(
        erasures.row_erasures().eq([(None, &5)])
            && serde_json::to_string(&erasures).unwrap() == text
    );
}
