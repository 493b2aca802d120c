//! The code against its definition, and malformed input.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_hermitian::field::*;
use weftcode_codes_hermitian::*;

use crate::common::{codeword, generator};

fn structure<F: FiniteField>(f: F, q: usize) {
    let (length, mut rng) = (q * q * q, Rng::seed_from_u64(1));
    for m in 0..length {
        let code = Hermitian::new(f.clone(), m).unwrap();
        let (own, dual) = (generator(&code, m), generator(&code, length + q * q - q - 2 - m));
        assert_eq!(
            (own.rank(&f), dual.rank(&f)),
            (code.dimension(), length - code.dimension()),
            "q = {q}, m = {m}"
        );
        let word = codeword(&code, &mut rng);
        assert!((0..dual.rows()).all(|i| f.dot(dual.row(i), word.as_slice()) == f.zero()));
        assert!(m + 1 < 2 * code.genus() || code.dimension() == m + 1 - code.genus());
    }
    assert_eq!(
        Hermitian::new(f, length).unwrap_err(),
        CodeError::PoleOrder { pole_order: length, length }
    );
}

#[test]
fn dimensions_and_duals_agree_with_linear_algebra() {
    structure(Binary16::new(2).unwrap(), 2);
    structure(OddExtension::new(3, 2).unwrap(), 3);
    structure(Binary16::new(4).unwrap(), 4);
    structure(OddExtension::new(5, 2).unwrap(), 5);
    assert!(matches!(Hermitian::new(Binary16::new(3).unwrap(), 1), Err(CodeError::Field { .. })));
    assert_eq!(
        Hermitian::new(Binary16::with_modulus(4, 0x1F).unwrap(), 1).unwrap_err(),
        CodeError::Modulus
    );
}

#[test]
fn points_lie_on_the_curve_in_the_documented_order() {
    fn check<F: FiniteField>(f: F) {
        let code = Hermitian::new(f.clone(), 0).unwrap();
        let q = code.rows();
        for column in 0..q * q {
            let points: Vec<_> = (0..q).map(|row| code.point(row, column).unwrap()).collect();
            let x = if column + 1 == q * q { f.zero() } else { f.pow(f.alpha(), column as u128) };
            assert!(
                points.iter().all(|&(own, y)| own == x
                    && f.add(f.pow(y, q as u128), y) == f.pow(x, q as u128 + 1))
            );
            assert!(points.is_sorted_by(|a, b| f.number(a.1) < f.number(b.1)));
        }
        assert_eq!((code.point(q, 0), code.point(0, q * q)), (None, None));
    }
    [2, 4, 6, 8, 10, 12].into_iter().for_each(|degree| check(Binary16::new(degree).unwrap()));
    [(3, 2), (5, 2), (7, 2), (3, 4), (3, 6), (31, 2)]
        .into_iter()
        .for_each(|(p, m)| check(OddExtension::new(p, m).unwrap()));
}

#[test]
fn malformed_words_and_caps() {
    let code = Hermitian::new(Binary16::new(4).unwrap(), 37).unwrap();
    let mut word = Word::from_rows([[0; 16]; 4]).unwrap();
    word[(2, 5)] = 16;
    assert_eq!(code.decoder().decode(&word), Err(InputError::Symbol { row: 2, column: 5 }.into()));
    (word[(2, 5)], word[(3, 5)]) = (1, 1);
    assert!(code.decoder().with_radius_cap(1).decode(&word).is_ok());
    assert!(
        code.decoder().with_method(Method::Scattered).with_radius_cap(1).decode(&word).is_err()
    );
    let lost = code.decoder().decode_with_erasures(&word, &Erasures::from_columns(0..9));
    assert_eq!(lost, Err(DecodeError::TooManyErasuresInAll { erasures: 36, most: 26 }));
    assert!(
        code.decoder().decode(&Word::from_rows([[0; 16]]).unwrap()).unwrap_err().is_malformed()
    );
}

#[cfg(feature = "serde")]
#[test]
fn version_1_opens_and_is_validated() {
    let text = r#"{"version":1,"field":{"version":1,"characteristic":2,"degree":4,"modulus":19},"pole_order":37}"#;
    let code: Hermitian<Binary16> = serde_json::from_str(text).unwrap();
    assert_eq!((code.dimension(), serde_json::to_string(&code).unwrap().as_str()), (32, text));
    assert!(serde_json::from_str::<Hermitian<Binary16>>(&text.replace("37", "64")).is_err());
}
