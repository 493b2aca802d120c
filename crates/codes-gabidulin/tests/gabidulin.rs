//! Encoding against its definition, and decoding against planted errors and brute force.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_gabidulin::field::*;
use weftcode_codes_gabidulin::*;

fn random<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    (0..len).map(|_| f.element(rng.random_range(0..=f.units())).unwrap()).collect()
}

fn binary(m: u32) -> Extension<Binary16> {
    Extension::new(Binary16::new(m).unwrap(), 2).unwrap()
}

fn independent<F: FiniteField>(e: &Extension<F>, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    std::iter::repeat_with(|| random(e.field(), rng, len))
        .find(|points| e.rank(points) == len)
        .unwrap()
}

fn codeword<F: FiniteField>(code: &Gabidulin<F>, rng: &mut Rng) -> Word<F::Elem> {
    let messages: Vec<_> = code.dimensions().map(|k| random(code.field(), rng, k)).collect();
    let word = code.encode(&messages).unwrap();
    assert_eq!(code.messages(&word).unwrap(), messages);
    word
}

/// Adds terms a B to the word: `errors` unknown ones, then those with a known a, then a known B.
fn damage<F: FiniteField>(
    code: &Gabidulin<F>,
    rng: &mut Rng,
    word: &mut Word<F::Elem>,
    [errors, rows, columns]: [usize; 3],
) -> RankErasures<F::Elem> {
    let (e, f, mut erasures) = (code.extension(), code.field(), RankErasures::default());
    for term in 0..errors + rows + columns {
        let (mut a, mut b) = (f.zero(), Vec::new());
        for (row, symbols) in word.iter_rows_mut().enumerate() {
            if row == 0 || code.interleaving() == Interleaving::Vertical {
                a = random(f, rng, 1)[0];
            }
            if row == 0 || code.interleaving() == Interleaving::Horizontal {
                b = (0..code.length()).map(|_| rng.random_range(0..e.subfield_order())).collect();
            }
            symbols
                .iter_mut()
                .zip(&b)
                .for_each(|(symbol, &b)| *symbol = f.add(*symbol, f.mul(a, e.scalar(b).unwrap())));
            match term.checked_sub(errors) {
                Some(known) if known < rows => erasures.add_row_erasure(Some(row), a),
                Some(_) => erasures.add_column_erasure(Some(row), b.clone()),
                None => {}
            }
        }
    }
    erasures
}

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

fn every_split<F: FiniteField>(e: Extension<F>, n: usize, dimensions: &[usize]) {
    let mut rng = Rng::seed_from_u64(n as u64);
    let checks = n - dimensions.iter().max().unwrap();
    for round in 0..4 {
        let vector = independent(&e, &mut rng, n);
        let builder =
            if round % 2 == 0 { Gabidulin::on_points } else { Gabidulin::with_parity_checks }(
                e.clone(),
                vector,
            );
        let interleaving = [Interleaving::Horizontal, Interleaving::Vertical][round / 2];
        let code =
            builder.dimensions(dimensions.to_vec()).interleaving(interleaving).build().unwrap();
        for errors in 0..=checks / 2 {
            for rows in 0..=checks - 2 * errors {
                for columns in 0..=checks - 2 * errors - rows {
                    let sent = codeword(&code, &mut rng);
                    let mut word = sent.clone();
                    let erasures = damage(&code, &mut rng, &mut word, [errors, rows, columns]);
                    for method in [Method::Joint, Method::Rows] {
                        let decoded = code
                            .decoder()
                            .with_method(method)
                            .decode_with_erasures(&word, &erasures);
                        let decoded = decoded.unwrap_or_else(|_| {
                            panic!("{code:?}, round {round}: {errors}, {rows}, {columns}")
                        });
                        assert!(
                            decoded.codeword == sent && decoded.report.error_rank <= Some(errors)
                        );
                        assert_ne!(decoded.report.certainty, Certainty::Probable);
                    }
                }
            }
        }
    }
}

#[test]
fn every_split_within_the_distance_decodes() {
    every_split(binary(8), 8, &[1]);
    every_split(binary(13), 9, &[2]);
    every_split(binary(10), 9, &[3, 1, 2]);
    every_split(binary(3), 3, &[3]);
    every_split(Extension::new(OddExtension::new(3, 7).unwrap(), 3).unwrap(), 6, &[1, 2]);
    every_split(Extension::new(OddExtension::new(7, 6).unwrap(), 7).unwrap(), 6, &[2]);
    every_split(Extension::new(OddExtension::new(3, 10).unwrap(), 9).unwrap(), 5, &[1]);
    every_split(Extension::new(Binary16::new(14).unwrap(), 4).unwrap(), 6, &[1, 2]);
    every_split(Extension::new(Binary64::new(48).unwrap(), 256).unwrap(), 6, &[2]);
    every_split(Extension::new(Binary128::new(127).unwrap(), 2).unwrap(), 20, &[13]);
}

#[test]
fn interleaved_codes_reach_the_joint_radius_for_their_own_errors_only() {
    let (e, mut rng) =
        (Extension::new(Binary64::new(32).unwrap(), 2).unwrap(), Rng::seed_from_u64(3));
    for (dimensions, erased, radius) in
        [(&[8; 3][..], [0, 0], 16), (&[6, 10, 9], [0, 0], 16), (&[6, 9], [2, 3], 11)]
    {
        let build = |interleaving| {
            Gabidulin::of_length(e.clone(), 30)
                .dimensions(dimensions.to_vec())
                .interleaving(interleaving)
                .build()
                .unwrap()
        };
        let codes = [Interleaving::Horizontal, Interleaving::Vertical].map(build);
        for (own, other) in [(&codes[0], &codes[1]), (&codes[1], &codes[0])] {
            assert_eq!(
                own.decoder().radius_with_erasures(erased[0] + erased[1]).unwrap().probable(),
                radius
            );
            for errors in 0..=radius + 1 {
                let sent = codeword(own, &mut rng);
                let mut word = sent.clone();
                let erasures = damage(own, &mut rng, &mut word, [errors, erased[0], erased[1]]);
                let decoded = own.decoder().decode_with_erasures(&word, &erasures).ok();
                assert_eq!(
                    decoded.map(|d| (d.codeword, d.report.error_rank)),
                    (errors <= radius).then_some((sent, Some(errors)))
                );
                assert!(
                    errors < radius
                        || other.decoder().decode_with_erasures(&word, &erasures).is_err()
                );
            }
        }
    }
}

#[test]
fn answers_for_random_words_are_the_nearest_codeword_by_brute_force() {
    let mut rng = Rng::seed_from_u64(4);
    for (m, n, dimensions, interleaving) in [
        (5, 5, &[1][..], Interleaving::Horizontal),
        (4, 4, &[2], Interleaving::Horizontal),
        (4, 4, &[1, 1], Interleaving::Horizontal),
        (5, 4, &[1, 1], Interleaving::Vertical),
    ] {
        let code = Gabidulin::of_length(binary(m), n)
            .dimensions(dimensions.to_vec())
            .interleaving(interleaving)
            .build()
            .unwrap();
        let encode = |number: usize| {
            let mut digits = (0..).map(|place| (number >> (m * place) & ((1 << m) - 1)) as u16);
            code.encode(
                &code.dimensions().map(|k| digits.by_ref().take(k).collect()).collect::<Vec<_>>(),
            )
            .unwrap()
        };
        let all: Vec<_> =
            (0..1 << (m as usize * dimensions.iter().sum::<usize>())).map(encode).collect();
        let (decoder, bits, mut successes) =
            (code.decoder().with_method(Method::Joint), Binary8::new(1).unwrap(), 0);
        for _ in 0..250 {
            let (mut word, rank) = (all[0].clone(), rng.random_range(1..=4));
            damage(&code, &mut rng, &mut word, [rank, 0, 0]);
            let distance = |c: &Word<u16>| {
                let [a, b] = [c, &word].map(|word| code.to_matrix(word).unwrap());
                Matrix::from_fn(a.len(), a[0].len(), |i, j| (a[i][j] ^ b[i][j]) as u8).rank(&bits)
            };
            let distances: Vec<_> = all.iter().map(distance).collect();
            let least = *distances.iter().min().unwrap();
            match decoder.decode(&word) {
                Ok(decoded) => {
                    assert!(
                        decoded.report.error_rank == Some(least)
                            && least <= decoder.radius().probable()
                    );
                    assert!(
                        all.iter()
                            .zip(&distances)
                            .filter(|(_, d)| **d == least)
                            .map(|(c, _)| c)
                            .eq([&decoded.codeword])
                    );
                    successes += 1;
                }
                Err(_) => assert!(least > decoder.radius().guaranteed()),
            }
        }
        assert!(successes > 50);
    }
}

#[test]
fn a_worked_example_with_both_kinds_of_erasure() {
    let code = Gabidulin::of_length(binary(8), 7).dimension(2).build().unwrap();
    let mut erasures = RankErasures::default();
    erasures.add_row_erasure(None, 125);
    erasures.add_column_erasure(None, vec![1, 1, 1, 1, 1, 1, 0]);
    erasures.add_column_erasure(None, vec![1, 0, 1, 0, 1, 1, 1]);
    let word = Word::from_rows([[113, 198, 164, 76, 99, 99, 74]]).unwrap();
    let decoded = code.decoder().decode_with_erasures(&word, &erasures).unwrap();
    assert_eq!(decoded.codeword.row(0), [16, 45, 110, 12, 127, 127, 192]);
    assert_eq!((decoded.messages, decoded.report.error_rank), (vec![vec![104, 120]], Some(1)));
    assert!(code.decoder().with_radius_cap(0).decode_with_erasures(&word, &erasures).is_err());
}

#[test]
fn erased_rows_and_columns_of_the_matrix_are_filled() {
    let mut rng = Rng::seed_from_u64(5);
    for interleaving in [Interleaving::Horizontal, Interleaving::Vertical] {
        let e = Extension::new(Binary16::new(16).unwrap(), 4).unwrap();
        let code = Gabidulin::of_length(e, 7)
            .dimension(2)
            .rows(2)
            .interleaving(interleaving)
            .build()
            .unwrap();
        let sent = codeword(&code, &mut rng);
        let mut matrix: Vec<Vec<_>> = code
            .to_matrix(&sent)
            .unwrap()
            .iter()
            .map(|row| row.iter().copied().map(Some).collect())
            .collect();
        matrix[0][0] = matrix[0][0].map(|scalar| scalar ^ 3);
        [1, 5].into_iter().for_each(|row| matrix[row].fill(None));
        matrix.iter_mut().for_each(|row| row[2] = None);
        let (word, erasures) = code.from_matrix(&matrix).unwrap();
        let decoded = code.decoder().decode_with_erasures(&word, &erasures).unwrap();
        assert_eq!((decoded.codeword, decoded.report.error_rank), (sent, Some(1)));
        matrix[0][0] = Some(4);
        assert!(code.from_matrix(&matrix).is_err() && code.from_matrix(&matrix[1..]).is_err());
    }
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
    let code: Gabidulin<Binary8> = serde_json::from_str(text).unwrap();
    assert_eq!(code.encode(&[vec![1], vec![2]]).unwrap().as_slice(), [1, 2, 4, 2, 4, 8]);
    assert_eq!(serde_json::to_string(&code).unwrap(), text);
    assert!(
        serde_json::from_str::<Gabidulin<Binary8>>(&text.replace("[1,2,4]", "[1,2,3]")).is_err()
    );
    let text = r#"{"version":1,"symbols":{"version":1,"columns":[2],"symbols":[]},"row_erasures":[[null,5]],"column_erasures":[[1,[1,0,1]]]}"#;
    let erasures: RankErasures<u8> = serde_json::from_str(text).unwrap();
    assert!(
        erasures.row_erasures().eq([(None, &5)])
            && serde_json::to_string(&erasures).unwrap() == text
    );
}
