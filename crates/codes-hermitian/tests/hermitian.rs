//! The code against linear algebra, and its decoders against their radii and brute force.

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_hermitian::field::*;
use weftcode_codes_hermitian::*;

fn element<F: FiniteField>(f: &F, rng: &mut Rng, least: u128) -> F::Elem {
    f.element(rng.random_range(least..=f.units())).unwrap()
}

fn codeword<F: FiniteField>(code: &Hermitian<F>, rng: &mut Rng) -> Word<F::Elem> {
    let messages: Vec<Vec<_>> = code
        .dimensions()
        .map(|k| (0..k).map(|_| element(code.field(), rng, 0)).collect())
        .collect();
    let word = code.encode(&messages).unwrap();
    assert_eq!(code.messages(&word).unwrap(), messages);
    word
}

/// The values of every monomial of order at most m, with any power of y.
fn generator<F: FiniteField>(code: &Hermitian<F>, m: usize) -> Matrix<F::Elem> {
    let (f, q) = (code.field(), code.rows());
    let monomials: Vec<_> =
        (0..=m / (q + 1)).flat_map(|b| (0..=(m - b * (q + 1)) / q).map(move |a| (a, b))).collect();
    Matrix::from_fn(monomials.len(), q * q * q, |i, place| {
        let (x, y) = code.point(place / (q * q), place % (q * q)).unwrap();
        f.mul(f.pow(x, monomials[i].0 as u128), f.pow(y, monomials[i].1 as u128))
    })
}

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
    structure(Binary8::new(2).unwrap(), 2);
    structure(OddExtension::new(3, 2).unwrap(), 3);
    structure(Binary8::new(4).unwrap(), 4);
    structure(OddExtension::new(5, 2).unwrap(), 5);
    assert!(matches!(Hermitian::new(Binary8::new(3).unwrap(), 1), Err(CodeError::Field { .. })));
    assert_eq!(
        Hermitian::new(Binary8::with_modulus(4, 0x1F).unwrap(), 1).unwrap_err(),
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
    [2, 4, 6, 8].into_iter().for_each(|degree| check(Binary8::new(degree).unwrap()));
    [10, 12].into_iter().for_each(|degree| check(Binary16::new(degree).unwrap()));
    [(3, 2), (5, 2), (7, 2), (3, 4), (3, 6), (31, 2)]
        .into_iter()
        .for_each(|(p, m)| check(OddExtension::new(p, m).unwrap()));
}

/// Whether a word with these errors and erasures decodes. A wrong answer fails the test.
fn scattered_word<F: FiniteField>(
    decoder: &HermitianDecoder<F>,
    rng: &mut Rng,
    errors: usize,
    erased: usize,
) -> bool {
    let (code, f) = (decoder.code(), decoder.code().field());
    let (sent, mut erasures) = (codeword(code, rng), Erasures::none());
    let mut word = sent.clone();
    // Errors that crowd into a few columns have locators of unusually low order.
    let room = if rng.random_bool(0.2) { errors + erased + 3 } else { usize::MAX }
        .min(sent.as_slice().len());
    for (index, place) in sample(rng, room, errors + erased).into_iter().enumerate() {
        let (row, column) = (place % code.rows(), place / code.rows());
        word[(row, column)] = f.add(word[(row, column)], element(f, rng, 1));
        if index >= errors {
            erasures.erase_symbol(row, column);
        }
    }
    decoder.decode_with_erasures(&word, &erasures).is_ok_and(|decoded| {
        assert!(decoded.codeword == sent && decoded.report.symbol_errors == errors);
        assert!(
            decoded.report.certainty == Certainty::Unique
                || erased + code.dimension() == room.max(sent.as_slice().len())
        );
        true
    })
}

fn every_guarantee<F: FiniteField>(f: F, q: usize, step: usize) {
    let mut rng = Rng::seed_from_u64(2);
    for m in (0..q * q * q).step_by(step) {
        let code = Hermitian::new(f.clone(), m).unwrap();
        for method in [Method::Scattered, Method::Auto] {
            let (decoder, most) =
                (code.decoder().with_method(method), code.designed_distance() - 1);
            for erased in [0, 0, rng.random_range(0..=most), most] {
                let radius = decoder.symbol_radius(erased).unwrap().guaranteed();
                for errors in [radius, rng.random_range(0..=radius)] {
                    assert!(
                        scattered_word(&decoder, &mut rng, errors, erased),
                        "q = {q}, m = {m}: {errors}, {erased}"
                    );
                }
            }
        }
    }
}

#[test]
fn scattered_errors_and_erasures_within_the_guarantee_always_decode() {
    every_guarantee(Binary8::new(2).unwrap(), 2, 1);
    every_guarantee(OddExtension::new(3, 2).unwrap(), 3, 1);
    every_guarantee(Binary8::new(4).unwrap(), 4, 1);
    every_guarantee(OddExtension::new(5, 2).unwrap(), 5, 3);
    every_guarantee(Binary8::new(6).unwrap(), 8, 73);
}

#[test]
fn scattered_errors_up_to_half_the_designed_distance_nearly_always_decode() {
    let mut rng = Rng::seed_from_u64(3);
    for (m, erased) in [(15, 0), (37, 0), (38, 0), (37, 6), (51, 0), (55, 0), (59, 0)] {
        let decoder = Hermitian::new(Binary8::new(4).unwrap(), m)
            .unwrap()
            .decoder()
            .with_method(Method::Scattered);
        let errors = (64 - m - 1 - erased) / 2;
        let lost =
            (0..1000).filter(|_| !scattered_word(&decoder, &mut rng, errors, erased)).count();
        assert!(lost <= 20, "m = {m}: {lost} of 1000 lost");
    }
    let long = Hermitian::new(Binary8::new(8).unwrap(), 3000).unwrap();
    assert!(scattered_word(&long.decoder(), &mut rng, 547, 0));
}

fn bursts<F: FiniteField>(
    decoder: HermitianDecoder<F>,
    erased: usize,
    radius: usize,
    rounds: usize,
) -> usize {
    let (code, f, mut rng) = (decoder.code(), decoder.code().field(), Rng::seed_from_u64(4));
    assert_eq!(decoder.radius_with_erasures(erased).unwrap().probable(), radius);
    let is_lost = |_: &usize| {
        let (sent, columns) =
            (codeword(code, &mut rng), sample(&mut rng, code.length(), erased + radius).into_vec());
        let mut word = sent.clone();
        for &column in &columns {
            word.iter_rows_mut()
                .for_each(|row| row[column] = f.add(row[column], element(f, &mut rng, 1)));
        }
        let decoded = decoder
            .decode_with_erasures(&word, &Erasures::from_columns(columns[..erased].to_vec()));
        !decoded.is_ok_and(|decoded| {
            decoded.codeword == sent && decoded.report.error_positions.len() == radius
        })
    };
    (0..rounds).filter(is_lost).count()
}

#[test]
fn bursts_decode_up_to_the_radius_of_theorem_21() {
    let h = |m| Hermitian::new(Binary8::new(4).unwrap(), m).unwrap();
    assert!(h(37).dimensions().eq([10, 9, 7, 6]));
    assert!(bursts(h(37).decoder(), 0, 6, 1000) <= 8);
    assert!(bursts(h(37).decoder(), 2, 4, 1000) <= 8);
    // One pass loses a sixteenth of these; the second candidate about halves that.
    assert!(bursts(h(26).power_decoder(Reach::default()).unwrap(), 0, 9, 3000) <= 135);
    assert!(bursts(h(30).power_decoder(Reach::default()).unwrap(), 0, 8, 3000) <= 145);
    let joint = |code: Hermitian<_>| code.decoder().with_method(Method::Joint);
    assert_eq!(
        bursts(joint(Hermitian::new(OddExtension::new(7, 2).unwrap(), 180).unwrap()), 3, 20, 20),
        0
    );
    let long = Hermitian::new(Binary16::new(10).unwrap(), 16_000).unwrap();
    assert_eq!(bursts(long.decoder().with_method(Method::Joint), 0, 523, 1), 0);
}

#[test]
fn every_answer_for_the_smallest_curve_agrees_with_brute_force() {
    let mut rng = Rng::seed_from_u64(5);
    for m in 0..6 {
        let code = Hermitian::new(Binary8::new(2).unwrap(), m).unwrap();
        let encode = |number: usize| {
            let mut digits = (0..).map(|place| (number >> (2 * place) & 3) as u8);
            code.encode(
                &code.dimensions().map(|k| digits.by_ref().take(k).collect()).collect::<Vec<_>>(),
            )
            .unwrap()
        };
        let all: Vec<_> = (0..1 << (2 * code.dimension())).map(encode).collect();
        let least = all[1..]
            .iter()
            .map(|c| c.as_slice().iter().filter(|&&s| s != 0).count())
            .min()
            .unwrap();
        assert!((code.designed_distance()..=code.distance_upper_bound()).contains(&least));
        for _ in 0..1500 {
            let word = Word::new(2, 4, (0..8).map(|_| rng.random_range(0..4)).collect()).unwrap();
            let distance = |c: &Word<u8>| {
                c.as_slice().iter().zip(word.as_slice()).filter(|(a, b)| a != b).count()
            };
            let decoder = code.decoder().with_method(Method::Scattered);
            let nearest = all.iter().min_by_key(|c| distance(c)).unwrap();
            match decoder.decode(&word) {
                Ok(decoded) => assert!(
                    decoded.codeword == *nearest
                        && distance(nearest) <= decoder.radius().probable()
                ),
                Err(_) => assert!(distance(nearest) > decoder.radius().guaranteed()),
            }
            assert!(
                code.decoder().decode(&word).iter().all(|decoded| all.contains(&decoded.codeword))
            );
        }
    }
}

#[test]
fn a_few_symbols_win_over_fewer_columns() {
    // A codeword in 10 columns, of which the error takes two whole and one symbol of the others.
    let code = Hermitian::new(Binary8::new(4).unwrap(), 24).unwrap();
    let f = code.field();
    let value = |x| {
        (10..16).fold(1, |product, column| f.mul(product, x ^ code.point(0, column).unwrap().0))
    };
    let mut word = Word::from_rows([[0; 16]; 4]).unwrap();
    for (row, column) in
        (0..40).map(|i| (i % 4, i / 4)).filter(|&(row, column)| column < 2 || row == 0)
    {
        word[(row, column)] = value(code.point(row, column).unwrap().0);
    }
    assert_eq!(code.decoder().decode(&word).unwrap().report.symbol_errors, 16);
}

#[test]
fn malformed_words_and_caps() {
    let code = Hermitian::new(Binary8::new(4).unwrap(), 37).unwrap();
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
    let code: Hermitian<Binary8> = serde_json::from_str(text).unwrap();
    assert_eq!((code.dimension(), serde_json::to_string(&code).unwrap().as_str()), (32, text));
    assert!(serde_json::from_str::<Hermitian<Binary8>>(&text.replace("37", "64")).is_err());
}
