//! Every decoder on every error of tiny codes, against a search through all codewords.

use crate::common::*;

fn digits(number: usize, base: usize, len: usize) -> Vec<u32> {
    (0..len).map(|i| (number / base.pow(i as u32) % base) as u32).collect()
}

/// The columns, and the symbols of each row, in which two words differ outside the erasures.
fn distance(a: &Word<u32>, b: &Word<u32>, erasures: &Erasures) -> (Vec<usize>, Vec<usize>) {
    let differs =
        |row, column| a[(row, column)] != b[(row, column)] && !erasures.contains(row, column);
    let columns = (0..a.columns()).filter(|&column| (0..a.rows()).any(|row| differs(row, column)));
    let per_row =
        (0..a.rows()).map(|row| (0..a.columns()).filter(|&column| differs(row, column)).count());
    (columns.collect(), per_row.collect())
}

fn check_word(
    code: &ReedSolomon<Prime32>,
    codewords: &[Word<u32>],
    received: &Word<u32>,
    erasures: &Erasures,
) {
    let distances: Vec<_> =
        codewords.iter().map(|codeword| distance(codeword, received, erasures)).collect();
    let nearest = distances.iter().map(|(columns, _)| columns.len()).min().unwrap();
    let free: Vec<_> = (code.dimensions().enumerate())
        .map(|(row, k)| (code.length() - k).checked_sub(erasures.in_row(row).count()))
        .collect();
    let results = [Method::Rows, Method::Joint, Method::Auto].map(|method| {
        let mut word = received.clone();
        let result = code
            .decoder()
            .with_method(method)
            .correct(&mut word, erasures, &mut Scratch::default())
            .cloned();
        let Ok(report) = result else {
            assert_eq!(&word, received, "a failure leaves the word untouched");
            assert_eq!(
                matches!(result, Err(DecodeError::TooManyErasures { .. })),
                free.contains(&None)
            );
            return None;
        };
        let index =
            codewords.iter().position(|codeword| *codeword == word).expect("a true codeword");
        let (columns, per_row) = &distances[index];
        assert_eq!(
            (&report.error_positions, report.symbol_errors),
            (columns, per_row.iter().sum())
        );
        let rivals = || {
            distances
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, rival)| rival)
        };
        if report.certainty == Certainty::Unique || method == Method::Joint {
            assert!(
                rivals().all(|(rival, _)| rival.len() > columns.len()),
                "{method:?} on {received:?}"
            );
        }
        if report.certainty == Certainty::Unique {
            assert!(rivals().all(|(_, rival)| rival.iter().sum::<usize>() > report.symbol_errors));
        }
        if free.contains(&Some(0)) {
            assert_eq!(report.certainty, Certainty::Unverified);
        } else if free.iter().all(|free| Some(2 * columns.len()) <= *free) {
            assert_eq!(report.certainty, Certainty::Unique);
        }
        Some(index)
    });

    let [rows, joint, auto] = results;
    let within_half = |per_row: &[usize]| {
        per_row.iter().zip(&free).all(|(errors, free)| Some(2 * errors) <= *free)
    };
    assert_eq!(
        rows,
        distances.iter().position(|(_, per_row)| within_half(per_row)),
        "{received:?}"
    );
    if free.iter().all(|free| Some(2 * nearest) <= *free) {
        assert!(joint.is_some() && joint == rows, "{received:?}");
    }
    if let Some(either) = joint.or(rows) {
        assert!(distances[auto.unwrap()].0.len() <= distances[either].0.len(), "{received:?}");
        assert!(joint.is_none() || auto == joint);
    }
}

fn check_code(prime: usize, points: &[u32], dimensions: &[usize], most_words: usize) {
    let (n, rows) = (points.len(), dimensions.len());
    let f = Prime32::new(prime as u32).unwrap();
    let multipliers = (0..n).map(|i| 1 + (i % (prime - 1)) as u32).collect();
    let builder = ReedSolomon::on_points(f.clone(), points.to_vec()).multipliers(multipliers);
    let code = builder.dimensions(dimensions.to_vec()).build().unwrap();
    let total: usize = dimensions.iter().sum();
    let codewords: Vec<_> = (0..prime.pow(total as u32))
        .map(|number| {
            let mut symbols = digits(number, prime, total).into_iter();
            let row =
                |&k: &usize| by_definition(&code, &symbols.by_ref().take(k).collect::<Vec<_>>());
            Word::from_rows(dimensions.iter().map(row).collect::<Vec<_>>()).unwrap()
        })
        .collect();

    let mut rng = Rng::seed_from_u64(total as u64);
    let all_words = prime.checked_pow((rows * n) as u32).filter(|&count| count <= most_words);
    for number in 0..all_words.unwrap_or(most_words) {
        let mut received = codewords[rng.random_range(0..codewords.len())].clone();
        if all_words.is_some() {
            received = Word::new(rows, n, digits(number, prime, rows * n)).unwrap();
        } else {
            let weight = rng.random_range(0..=n);
            let columns = positions(&mut rng, n, weight);
            hit_columns(&f, &mut rng, &mut received, &columns);
        }
        check_word(&code, &codewords, &received, &Erasures::none());
        let mut erasures = Erasures::from_columns((0..n).filter(|_| rng.random_bool(0.15)));
        for _ in 0..rng.random_range(0..3) {
            erasures.erase_symbol(rng.random_range(0..rows), rng.random_range(0..n));
        }
        check_word(&code, &codewords, &received, &erasures);
    }
}

#[test]
fn every_word_of_one_row() {
    for k in 1..=4 {
        check_code(5, &[1, 2, 4, 3, 0], &[k], 3125);
    }
    check_code(2, &[0], &[1], 2);
}

#[test]
fn every_word_of_the_smallest_interleaved_codes() {
    for dimensions in [[1, 1], [1, 2], [2, 2], [3, 1], [0, 1]] {
        check_code(3, &[0, 1, 2], &dimensions, 729);
    }
    check_code(3, &[2, 0, 1], &[1, 1, 1], 19683);
}

#[test]
fn random_words_beyond_half_the_distance() {
    check_code(5, &[0, 1, 2, 3, 4], &[1, 1, 1], 3000);
    check_code(7, &[3, 0, 1, 2, 6, 4, 5], &[1, 1], 6000);
    check_code(7, &[3, 0, 1, 2, 6, 4, 5], &[1, 2], 2000);
    check_code(11, &[3, 0, 1, 2, 6, 4, 5, 9, 10], &[1, 1], 3000);
}
