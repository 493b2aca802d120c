//! Planted errors and erasures.

use proptest::prelude::{any, prop, proptest};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_gabidulin::field::*;
use weftcode_codes_gabidulin::*;

use crate::common::{
    all_codewords, binary, codeword, damage, independent, interleaved, rank_distance,
};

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
                    for method in [Method::Auto, Method::Joint, Method::Rows] {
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
    every_split(Extension::new(Binary128::new(48).unwrap(), 256).unwrap(), 6, &[2]);
    every_split(Extension::new(Binary128::new(127).unwrap(), 2).unwrap(), 20, &[13]);
}

#[test]
fn interleaved_codes_reach_the_joint_radius_for_their_own_errors_only() {
    let (e, mut rng) =
        (Extension::new(Binary128::new(32).unwrap(), 2).unwrap(), Rng::seed_from_u64(3));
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
        let code = interleaved(m, n, dimensions, interleaving);
        let all = all_codewords(&code);
        let (decoder, mut successes) = (code.decoder().with_method(Method::Joint), 0);
        for _ in 0..250 {
            let (mut word, rank) = (all[0].clone(), rng.random_range(1..=4));
            damage(&code, &mut rng, &mut word, [rank, 0, 0]);
            let distance = |c: &Word<u16>| rank_distance(&code, c.as_slice(), word.as_slice());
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
fn a_row_is_blamed_only_for_its_own_erasures() {
    let code = interleaved(8, 8, &[5; 3], Interleaving::Vertical);
    let word = Word::from_rows([[0; 8], [0; 8], [0, 0, 0, 0, 0, 0, 1, 2]]).unwrap();
    let mut plain = Erasures::none();
    (0..6).for_each(|column| plain.erase_symbol(column / 2, column));
    let failure = |method, plain: &Erasures| {
        let erasures = RankErasures::from(plain.clone());
        code.decoder().with_method(method).decode_with_erasures(&word, &erasures).unwrap_err()
    };
    let pooled = DecodeError::TooManyErasuresInAll { erasures: 6, most: 3 };
    assert_eq!(failure(Method::Joint, &plain), pooled);
    for method in [Method::Auto, Method::Rows] {
        assert_eq!(failure(method, &plain), Radius::new(0, 0).exceeded());
    }
    (0..2).for_each(|column| plain.erase_symbol(1, column));
    for method in [Method::Auto, Method::Rows, Method::Joint] {
        let own = DecodeError::TooManyErasures { row: 1, erasures: 4, checks: 3 };
        assert_eq!(failure(method, &plain), own);
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// A term is an element, a vector over GF(2) for each row, and which of them is known. Terms may
    /// be zero or repeated. Those that no longer fit the distance are dropped.
    #[test]
    fn any_terms_below_the_distance_are_undone(
        k in 1..=8usize,
        terms in prop::collection::vec((0..256u16, any::<[u8; 2]>(), 0..3u8), 0..8),
    ) {
        let code = interleaved(8, 8, &[k; 2], Interleaving::Horizontal);
        let zeros = Word::from_rows([[0; 8]; 2]).unwrap();
        let (mut word, mut erasures, mut cost) = (zeros.clone(), RankErasures::default(), 0);
        for (element, vectors, known) in terms {
            cost += if known == 0 { 2 } else { 1 };
            if cost >= code.distance() {
                break;
            }
            for (row, bits) in vectors.into_iter().enumerate() {
                let vector: Vec<u64> = (0..8).map(|column| u64::from(bits >> column & 1)).collect();
                (0..8).for_each(|column| word[(row, column)] ^= element * vector[column] as u16);
                match known {
                    1 => erasures.add_row_erasure(Some(row), element),
                    2 => erasures.add_column_erasure(Some(row), vector),
                    _ => {}
                }
            }
        }
        let decoded = code.decoder().decode_with_erasures(&word, &erasures);
        assert_eq!(decoded.map(|decoded| decoded.codeword), Ok(zeros));
    }
}
