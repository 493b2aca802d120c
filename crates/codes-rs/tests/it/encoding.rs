//! Codes and encoders against their definitions, and what the builder refuses.

use crate::common::*;

fn check_encoders<F: FiniteField>(f: F, n: usize, dimensions: &[usize]) {
    let mut rng = Rng::seed_from_u64(n as u64);
    let multipliers: Vec<_> = (0..n).map(|_| nonzero(&f, &mut rng)).collect();
    let points = positions(&mut rng, n + usize::from(n as u128 <= f.units()), n);
    let points: Vec<_> = points.into_iter().map(|i| f.element(i as u128).unwrap()).collect();
    for builder in [ReedSolomon::of_length(f.clone(), n), ReedSolomon::on_points(f.clone(), points)]
    {
        let builder = builder.multipliers(multipliers.clone()).dimensions(dimensions.to_vec());
        let (code, systematic) =
            (builder.clone().build().unwrap(), builder.systematic(true).build().unwrap());
        let messages: Vec<_> = dimensions.iter().map(|&k| random(&f, &mut rng, k)).collect();
        let expected =
            Word::from_rows(messages.iter().map(|message| by_definition(&code, message))).unwrap();
        assert_eq!(code.encode(&messages).unwrap(), expected);
        assert_eq!(code.messages(&expected).unwrap(), messages);
        let starts: Vec<_> =
            expected.iter_rows().zip(dimensions).map(|(row, &k)| row[..k].to_vec()).collect();
        assert_eq!(systematic.encode(&starts).unwrap(), expected);
        assert_eq!(systematic.messages(&expected).unwrap(), starts);
    }
}

#[test]
fn encoders_equal_polynomial_evaluation() {
    check_encoders(Binary8::new(8).unwrap(), 256, &[223, 1, 256, 0]);
    check_encoders(Prime32::new(17).unwrap(), 17, &[7, 16]);
    check_encoders(OddExtension::new(3, 3).unwrap(), 20, &[5]);
    check_encoders(Binary128::new(128).unwrap(), 12, &[5, 6]);
    check_encoders(Prime64::new(u64::MAX - 58).unwrap(), 40, &[20]);
}

#[test]
fn encoders_without_tables_equal_polynomial_evaluation() {
    check_encoders(Binary16::new(12).unwrap(), 3000, &[1500]);
    check_encoders(Prime32::new(65537).unwrap(), 3000, &[1400, 1500]);
}

#[test]
fn default_points_are_powers_of_alpha_with_zero_last() {
    let points = |n| {
        ReedSolomon::of_length(Prime32::new(7).unwrap(), n)
            .dimension(1)
            .build()
            .unwrap()
            .points()
            .to_vec()
    };
    assert_eq!(points(4), [1, 3, 2, 6]);
    assert_eq!(points(7), [1, 3, 2, 6, 4, 5, 0]);
}

#[test]
fn cyclic_words_vanish_at_consecutive_roots() {
    let f = Prime32::new(929).unwrap();
    let mut rng = Rng::seed_from_u64(0);
    for (n, first_root) in [(928, 1), (30, 0), (30, 117)] {
        let code =
            ReedSolomon::cyclic(f.clone(), n, 3, first_root).dimension(n - 8).build().unwrap();
        let word = random_codeword(&code, &mut rng);
        for root in (0..8).map(|j| f.pow(3, u128::from(first_root) + j)) {
            assert_eq!(word.row(0).iter().fold(0, |sum, &c| f.add(f.mul(sum, root), c)), 0);
        }
    }
}

fn check_roots<F: FiniteField>(f: F, n: usize, k: usize, first_root: u64, step: u64) {
    let code = ReedSolomon::with_roots(f.clone(), n, first_root, step).dimension(k);
    let message = random(&f, &mut Rng::seed_from_u64(step), k);
    let word = code.build().unwrap().encode(std::slice::from_ref(&message)).unwrap();
    assert_eq!(word.row(0)[..k], message);
    for j in 0..(n - k) as u128 {
        let root = f.pow(f.alpha(), u128::from(step) * (u128::from(first_root) + j));
        let value = word.row(0).iter().fold(f.zero(), |sum, &c| f.add(f.mul(sum, root), c));
        assert_eq!(value, f.zero(), "{f}: root {j}");
    }
}

#[test]
fn codes_named_by_their_roots_vanish_there() {
    check_roots(Binary8::with_modulus(8, 0x187).unwrap(), 255, 223, 112, 11);
    check_roots(Binary8::new(8).unwrap(), 51, 41, 1, 5);
    check_roots(Prime32::new(929).unwrap(), 40, 32, u64::MAX, 1);
    check_roots(Prime32::new(2).unwrap(), 1, 1, 1, 1);
    check_roots(OddExtension::new(3, 3).unwrap(), 26, 20, 0, 3);

    // Ethernet's RS(544,514).
    let f = Binary16::with_modulus(10, 0x409).unwrap();
    let code = ReedSolomon::with_roots(f, 544, 0, 1).dimension(514).build().unwrap();
    let word = code.encode(&[(0..514).collect()]).unwrap();
    assert_eq!(word.row(0)[514..520], [76, 598, 13, 552, 444, 804]);

    let refusal = |modulus, n, step| {
        let f = Binary8::with_modulus(8, modulus).unwrap();
        ReedSolomon::with_roots(f, n, 0, step).dimension(1).build().unwrap_err()
    };
    assert_eq!(refusal(0x11D, 256, 1), CodeError::CyclicLength { length: 256, most: 255 });
    assert_eq!(refusal(0x11D, 52, 5), CodeError::RootStep { step: 5, order: 51, length: 52 });
    assert_eq!(refusal(0x11D, 2, 0), CodeError::RootStep { step: 0, order: 1, length: 2 });
    assert_eq!(refusal(0x11B, 255, 11), CodeError::AlphaOrder { order: 51, length: 255 });
}

#[test]
fn mistakes_are_named() {
    let f = Binary8::new(4).unwrap();
    let of_length = |n| ReedSolomon::of_length(f.clone(), n);
    let refusal = |builder: Builder<Binary8>| builder.build().unwrap_err();
    assert_eq!(
        refusal(of_length(17).dimension(3)),
        CodeError::FieldTooSmall { length: 17, order: 16 }
    );
    assert!(matches!(refusal(of_length(0).dimension(1)), CodeError::Length { length: 0, .. }));
    assert!(matches!(refusal(of_length(usize::MAX).dimension(1)), CodeError::Length { .. }));
    assert_eq!(
        refusal(of_length(5).dimension(6)),
        CodeError::Dimension { dimension: 6, length: 5 }
    );
    assert_eq!(refusal(of_length(5)), CodeError::Dimension { dimension: 0, length: 5 });
    assert_eq!(
        refusal(of_length(5).dimensions([2, 3]).rows(3)),
        CodeError::DimensionCount { dimensions: 2, rows: 3 }
    );
    assert!(matches!(refusal(of_length(5).dimension(2).rows(usize::MAX)), CodeError::Rows { .. }));
    assert_eq!(
        refusal(of_length(2).dimension(1).multipliers(vec![1, 0])),
        CodeError::Multiplier { position: 1 }
    );
    let on = |points| ReedSolomon::on_points(f.clone(), points).dimension(1);
    assert_eq!(refusal(on(vec![1, 2, 1])), CodeError::RepeatedPoint { first: 0, second: 2 });
    assert_eq!(refusal(on(vec![1, 16])), CodeError::Point { position: 1 });
    let aes = ReedSolomon::of_length(Binary8::with_modulus(8, 0x11B).unwrap(), 255).dimension(9);
    assert_eq!(refusal(aes), CodeError::AlphaOrder { order: 51, length: 255 });

    let outside = refusal(ReedSolomon::cyclic(f.clone(), 5, 16, 0).dimension(1));
    assert_eq!(outside.to_string(), "alpha is zero or not in the field");

    let code = of_length(5).dimension(2).build().unwrap();
    assert_eq!(
        code.encode(&[vec![1]]),
        Err(InputError::RowLength { row: 0, expected: 2, found: 1 })
    );
    assert_eq!(code.encode(&[vec![1, 16]]), Err(InputError::Symbol { row: 0, column: 1 }));
    let word = Word::from_rows([[1, 0, 0, 0, 0]]).unwrap();
    assert_eq!(code.messages(&word), Err(InputError::NotACodeword { row: 0 }));
}

#[cfg(feature = "serde")]
#[test]
fn version_1_opens_and_is_validated() {
    let text = r#"{"version":1,"field":{"version":1,"characteristic":7,"degree":1,"modulus":null},"points":[0,1,2],"multipliers":[1,1,3],"dimensions":[2],"rows":1,"systematic":false}"#;
    let code: ReedSolomon<Prime32> = serde_json::from_str(text).unwrap();
    assert_eq!(code.encode(&[vec![1, 1]]).unwrap().row(0), [1, 2, 2]);
    assert_eq!(serde_json::to_string(&code).unwrap(), text);
    assert!(
        serde_json::from_str::<ReedSolomon<Prime32>>(&text.replace("[0,1,2]", "[0,1,1]")).is_err()
    );
    assert!(serde_json::from_str::<ReedSolomon<Prime32>>(&text.replacen(":1,", ":2,", 1)).is_err());
}
