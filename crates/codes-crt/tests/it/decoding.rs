//! The decoders on every word of small codes, on worked examples, and at their radii.

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_crt::*;

fn residues(moduli: &[u64], value: u64) -> Vec<u64> {
    moduli.iter().map(|modulus| value % modulus).collect()
}

/// Decodes every received row, with every set of up to one erasure, and compares with brute force.
fn exhaustive(moduli: &[u64], bound: u64) {
    let code = Crt::on_moduli(moduli.to_vec()).bound(bound.into()).build().unwrap();
    let (n, whole) = (moduli.len(), moduli.iter().product::<u64>());
    let distance = (1..bound).map(|c| moduli.iter().filter(|&&p| c % p != 0).count()).min();
    assert_eq!(Some(code.distance()), distance);
    for erased in [None].into_iter().chain((0..n).map(Some)) {
        let (erasures, product) =
            (Erasures::from_columns(erased), whole / erased.map_or(1, |i| moduli[i]));
        let methods =
            [(Method::Rows, 1), (Method::Syndrome, 1), (Method::Power, 1), (Method::Joint, 2)];
        let decoders = methods.map(|(method, copies)| {
            let decoder = code.with_rows(copies).unwrap().decoder().with_method(method);
            let radius = decoder.radius_with_erasures(erased.iter().count());
            (method, copies, decoder, radius.map(Radius::guaranteed))
        });
        for value in 0..product {
            let row = residues(moduli, value);
            let bad = |message: u64| {
                (0..n)
                    .filter(move |&i| Some(i) != erased && message % moduli[i] != value % moduli[i])
            };
            let locator = |message| bad(message).map(|i| moduli[i]).product::<u64>();
            let nearest = (0..bound).min_by_key(|&message| locator(message)).unwrap();
            let least = locator(nearest);
            for &(method, copies, ref decoder, in_columns) in &decoders {
                let result = decoder
                    .decode_with_erasures(&Word::from_rows(vec![&row; copies]).unwrap(), &erasures);
                let is_guaranteed = match method {
                    Method::Syndrome => 2 * least * least * bound <= product,
                    _ => least * least * (bound - 1) < product,
                };
                assert!(
                    in_columns.is_none_or(|most| bad(nearest).count() > most)
                        || is_guaranteed
                        || least == 1
                );
                let Ok(decoded) = result else {
                    assert!(!is_guaranteed, "{method:?}: {row:?} over {moduli:?}, {erased:?}");
                    continue;
                };
                let message = u64::try_from(&decoded.messages[0]).unwrap();
                assert!(
                    decoded.codeword.row(0) == residues(moduli, message)
                        && bad(message).eq(decoded.report.error_positions)
                );
                assert!(
                    message == nearest || !is_guaranteed,
                    "{method:?}: {row:?} over {moduli:?}"
                );
                let mut rivals = (0..bound).filter(|&other| other != message);
                let is_further = |other| {
                    locator(other) > locator(message) && bad(other).count() > bad(message).count()
                };
                assert!(decoded.report.certainty != Certainty::Unique || rivals.all(is_further));
            }
        }
    }
}

#[test]
fn nothing_fails_within_the_guaranteed_radius() {
    exhaustive(&[2, 3, 5, 7, 23], 6);
    exhaustive(&[3, 5, 7, 11, 13], 15);
    exhaustive(&[11, 4, 9, 5, 7], 4);
    exhaustive(&[7, 8, 15, 11], 10);
    exhaustive(&[2, 3, 5, 7, 11], 2);
    exhaustive(&[5, 3], 15);
    exhaustive(&[7], 3);
}

fn example(
    moduli: &[u64],
    k: usize,
    received: &[&[u64]],
    messages: &[u64],
    positions: &[usize],
    methods: &[Method],
) {
    let code = Crt::on_moduli(moduli.to_vec()).dimension(k).rows(received.len()).build().unwrap();
    let messages: Vec<BigUint> = messages.iter().map(|&message| message.into()).collect();
    for &method in methods {
        let decoded =
            code.decoder().with_method(method).decode(&Word::from_rows(received).unwrap()).unwrap();
        assert_eq!(
            (&decoded.messages, &decoded.report.error_positions[..]),
            (&messages, positions),
            "{method:?}"
        );
    }
}

#[test]
fn examples_5_6_and_7_of_the_thesis() {
    use Method::*;
    let moduli = [3, 5, 7, 11, 13];
    let code = Crt::on_moduli(moduli.to_vec()).dimension(2).build().unwrap();
    assert_eq!(code.encode(&[14u8.into()]).unwrap().row(0), [2, 4, 0, 3, 1]);
    assert_eq!(code.encode(&[15u8.into()]), Err(InputError::Message { row: 0 }));
    example(&moduli, 2, &[&[2, 4, 0, 3, 1]], &[14], &[], &[Auto, Syndrome]);
    example(&moduli, 2, &[&[1, 4, 0, 3, 1]], &[14], &[0], &[Auto, Syndrome]);
    let received: [&[u64]; 3] = [&[0, 0, 2, 5, 9], &[0, 3, 5, 10, 12], &[2, 0, 0, 6, 1]];
    example(&moduli, 2, &received, &[9, 12, 14], &[1, 3], &[Auto, Joint, FirstVector]);
}

#[test]
fn words_on_which_the_printed_algorithms_fail() {
    let fails = |moduli: &[u64], k, received: &[&[u64]], method| {
        let code =
            Crt::on_moduli(moduli.to_vec()).dimension(k).rows(received.len()).build().unwrap();
        code.decoder().with_method(method).decode(&Word::from_rows(received).unwrap()).is_err()
    };
    for (moduli, row, message, positions) in [
        (&[11, 13, 17, 19, 23][..], &[10, 0, 0, 0, 21][..], 0, [0, 4]),
        (&[59, 61, 67, 71, 73, 3967], &[1, 52, 52, 52, 52, 3426], 52, [0, 5]),
    ] {
        example(moduli, 1, &[row], &[message], &positions, &[Method::Rows]);
        assert!(fails(moduli, 1, &[row], Method::Syndrome));
    }
    let (moduli, row): (_, &[u64]) = ([2, 3, 5, 7, 23], &[1, 2, 0, 5, 6]);
    example(&moduli, 2, &[row], &[5], &[4], &[Method::Rows, Method::Syndrome]);
    example(&moduli, 2, &[row; 3], &[5; 3], &[4], &[Method::Auto, Method::Joint]);
    assert!(fails(&moduli, 2, &[row; 3], Method::FirstVector));
}

#[test]
fn the_radii_of_example_8() {
    for (n, dimensions, guaranteed, by_6_43) in
        [(20, &[3, 5][..], 7, 10), (100, &[81, 81, 82, 82, 83], 8, 14)]
    {
        let code = Crt::on_primes(101, n).dimensions(dimensions.to_vec()).build().unwrap();
        assert_eq!(
            (code.decoder().radius().guaranteed(), code.first_vector_radius(1.0, 1.0) as usize),
            (guaranteed, by_6_43)
        );
        let strongest = Crt::on_primes(101, n).dimension(dimensions[0]).build().unwrap();
        assert_eq!(strongest.decoder().radius().guaranteed(), guaranteed + 1);
    }
    let [unique, _] = Crt::on_moduli(vec![3, 5, 7, 11, 13])
        .dimension(2)
        .build()
        .unwrap()
        .decoder()
        .locator_radii();
    assert_eq!(unique, 32u8.into());
}

/// How many of the words are lost. None may be decoded wrongly.
fn lost(decoder: &CrtDecoder, errors: usize, erased: usize, words: usize) -> usize {
    let (code, mut rng) = (decoder.code(), Rng::seed_from_u64(errors as u64));
    let is_lost = |_: &usize| {
        let message = |bound: BigUint| {
            BigUint::new((0..bound.bits() / 32 + 2).map(|_| rng.random()).collect()) % bound
        };
        let messages: Vec<_> = code.bounds().map(message).collect();
        let mut word = code.encode(&messages).unwrap();
        assert!(
            word.row(0)
                .iter()
                .zip(code.moduli())
                .all(|(&residue, &p)| &messages[0] % p == residue.into())
        );
        let columns = sample(&mut rng, code.length(), erased + errors).into_vec();
        for &column in &columns {
            word.iter_rows_mut()
                .for_each(|row| row[column] = rng.random_range(0..code.moduli()[column]));
        }
        let decoded = decoder
            .decode_with_erasures(&word, &Erasures::from_columns(columns[..erased].to_vec()));
        decoded.map(|decoded| assert_eq!(decoded.messages, messages)).is_err()
    };
    (0..words).filter(is_lost).count()
}

#[test]
fn every_weight_up_to_the_radius_decodes() {
    for (first, n, dimensions, method, erased) in [
        (101, 20, &[3, 5][..], Method::Joint, 0),
        (101, 20, &[2, 3], Method::Power, 1),
        (101, 20, &[1], Method::Power, 0),
        (2, 60, &[20; 4], Method::Auto, 5),
        (1 << 40, 30, &[10; 40], Method::Auto, 0),
        (u64::MAX - 5000, 40, &[8, 9, 10], Method::Auto, 3),
        (1 << 20, 150, &[70], Method::Syndrome, 0),
    ] {
        let decoder = Crt::on_primes(first, n)
            .dimensions(dimensions.to_vec())
            .build()
            .unwrap()
            .decoder()
            .with_method(method);
        for errors in 0..=decoder.radius_with_erasures(erased).unwrap().probable() {
            assert_eq!(lost(&decoder, errors, erased, 2), 0, "{decoder:?}: {errors} errors");
        }
    }
    for rows in [1, 3] {
        let decoder =
            Crt::on_primes(1 << 20, 1500).dimension(700).rows(rows).build().unwrap().decoder();
        assert_eq!(
            [3, decoder.radius().probable()].map(|errors| lost(&decoder, errors, 0, 1)),
            [0, 0]
        );
    }
}

#[test]
fn the_search_and_the_powers_reach_past_the_published_tables() {
    let p1 = |dimensions: &[usize]| {
        Crt::on_primes(101, 20).dimensions(dimensions.to_vec()).build().unwrap().decoder()
    };
    assert!(lost(&p1(&[3, 5]), 11, 0, 300) <= 30);
    assert!(lost(&p1(&[3, 5]).with_method(Method::FirstVector), 11, 0, 300) >= 270);
    for (dimensions, errors) in [(&[1][..], 14), (&[2], 12), (&[3], 10), (&[2, 3], 13)] {
        assert_eq!(
            lost(&p1(dimensions).with_method(Method::Power), errors, 0, 100),
            0,
            "k = {dimensions:?}"
        );
        assert!(lost(&p1(dimensions), errors, 0, 100) > 80);
    }
}

#[test]
fn the_default_decoder_also_corrects_scattered_errors() {
    let code = Crt::on_primes(101, 20).dimensions([4, 4, 12]).build().unwrap();
    let messages = [123_456u32, 654_321, 99].map(BigUint::from);
    let sent = code.encode(&messages).unwrap();
    let decodes = |columns: [std::ops::Range<usize>; 3], method| {
        let mut word = sent.clone();
        for (row, columns) in columns.into_iter().enumerate() {
            columns.for_each(|i| {
                word[(row, i)] = (word[(row, i)] + 1 + (i * i) as u64 % 50) % code.moduli()[i]
            });
        }
        code.decoder()
            .with_method(method)
            .decode(&word)
            .is_ok_and(|decoded| decoded.messages == messages)
    };
    assert!(
        decodes([0..7, 7..14, 14..17], Method::Auto)
            && !decodes([0..7, 7..14, 14..17], Method::Joint)
    );
    assert!(
        decodes([0..5, 0..0, 0..5], Method::Auto) && !decodes([0..5, 0..0, 0..5], Method::Rows)
    );
}

#[test]
fn bad_codes_and_words_are_named() {
    let build = |moduli: &[u64], k| Crt::on_moduli(moduli.to_vec()).dimension(k).build();
    assert_eq!(
        build(&[7, 15, 11, 25], 1).unwrap_err(),
        CodeError::CommonFactor { first: 15, second: 25, factor: 5 }
    );
    assert_eq!(build(&[7, 1], 1).unwrap_err(), CodeError::Modulus { position: 1, modulus: 1 });
    assert_eq!(build(&[7, 9], 3).unwrap_err(), CodeError::Dimension { dimension: 3, length: 2 });
    assert_eq!(
        Crt::on_moduli(vec![7, 9]).bound(64u8.into()).build().unwrap_err(),
        CodeError::Bound { row: 0 }
    );
    assert!(matches!(
        Crt::on_primes(u64::MAX - 60, 2).dimension(1).build(),
        Err(CodeError::TooFewPrimes { .. })
    ));
    let (decoder, word) =
        (build(&[7, 9, 5], 2).unwrap().decoder(), Word::from_rows([[6, 9, 0]]).unwrap());
    assert_eq!(decoder.decode(&word), Err(InputError::Symbol { row: 0, column: 1 }.into()));
    assert_eq!(
        decoder.decode_with_erasures(&word, &Erasures::from_columns([0, 1])),
        Err(DecodeError::TooFewResidues { row: 0 })
    );
    let exact = decoder.decode_with_erasures(&word, &Erasures::from_columns([1])).unwrap();
    assert_eq!((&exact.messages[0], exact.report.certainty), (&20u8.into(), Certainty::Unverified));
}

#[cfg(feature = "serde")]
#[test]
fn version_1_opens_and_is_validated() {
    let text = r#"{"version":1,"moduli":[3,5,7],"bounds":["14"],"rows":2}"#;
    let code: Crt = serde_json::from_str(text).unwrap();
    assert_eq!((code.distance(), serde_json::to_string(&code).unwrap().as_str()), (2, text));
    assert!(serde_json::from_str::<Crt>(&text.replace('7', "9")).is_err());
}
