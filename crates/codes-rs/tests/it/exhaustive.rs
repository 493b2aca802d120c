//! Every decoder on every error of tiny codes, against a search through all codewords.

use crate::common::*;

fn digits(number: usize, base: usize, len: usize) -> Vec<u32> {
    (0..len).map(|i| (number / base.pow(i as u32) % base) as u32).collect()
}

fn check_word(
    code: &ReedSolomon<Prime32>,
    codewords: &[Word<u32>],
    received: &Word<u32>,
    erasures: &Erasures,
) {
    let ruler = Ruler::new(received, erasures);
    let distances: Vec<_> = codewords.iter().map(|codeword| ruler.to(codeword)).collect();
    let nearest = distances.iter().map(|distance| distance.columns()).min().unwrap();
    let free: Vec<_> = (code.dimensions().enumerate())
        .map(|(row, k)| (code.length() - k).checked_sub(erasures.in_row(row).count()))
        .collect();
    let mut scratch = Scratch::default();
    let results = [Method::Rows, Method::Joint, Method::Auto].map(|method| {
        let mut word = received.clone();
        let result =
            code.decoder().with_method(method).correct(&mut word, erasures, &mut scratch).cloned();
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
        let columns = distances[index].positions();
        assert_eq!(report.error_positions, columns);
        assert_eq!(report.symbol_errors, distances[index].symbols());
        // The answer itself is the only codeword that is as near.
        if report.certainty == Certainty::Unique || method == Method::Joint {
            let as_near = distances.iter().filter(|other| other.columns() <= columns.len());
            assert_eq!(as_near.count(), 1, "{method:?} on {received:?}");
        }
        if report.certainty == Certainty::Unique {
            let as_near = distances.iter().filter(|other| other.symbols() <= report.symbol_errors);
            assert_eq!(as_near.count(), 1, "{method:?} on {received:?}");
        }
        if free.contains(&Some(0)) {
            assert_eq!(report.certainty, Certainty::Unverified);
        } else if free.iter().all(|free| Some(2 * columns.len()) <= *free) {
            assert_eq!(report.certainty, Certainty::Unique);
        }
        Some(index)
    });

    let [rows, joint, auto] = results;
    let within_half = |distance: &Difference| {
        (0..free.len()).all(|row| Some(2 * distance.in_row(row)) <= free[row])
    };
    assert_eq!(rows, distances.iter().position(within_half), "{received:?}");
    if free.iter().all(|free| Some(2 * nearest) <= *free) {
        assert!(joint.is_some() && joint == rows, "{received:?}");
    }
    let chance = |index: usize| likelihood(code, &codewords[index], received, erasures);
    for other in [rows, joint].into_iter().flatten().filter(|&other| Some(other) != auto) {
        assert!(chance(auto.unwrap()) > 0.9999 * chance(other), "{received:?}, {erasures:?}");
        let report = code.decoder().decode_with_erasures(received, erasures).unwrap().report;
        assert_ne!(report.certainty, Certainty::Unique);
    }
}

/// The chance of the error as bursts, plus that as scattered symbols, plus a 256th of that as
/// columns with any number of wrong symbols.
fn likelihood(
    code: &ReedSolomon<Prime32>,
    codeword: &Word<u32>,
    received: &Word<u32>,
    erasures: &Erasures,
) -> f64 {
    let choose =
        |n: i32, k: i32| (0..k).map(|i| f64::from(n - i) / f64::from(i + 1)).product::<f64>();
    let q = code.field().units() as f64 + 1.0;
    let (mut columns, mut symbols, mut bad, mut errors) = (0, 0, 0, 0);
    let (mut column_values, mut row_choices) = (1.0, 1.0);
    for column in 0..code.length() {
        let rows = || (0..code.rows()).filter(|&row| !erasures.contains(row, column));
        let height = rows().count() as i32;
        let wrong =
            rows().filter(|&row| codeword[(row, column)] != received[(row, column)]).count() as i32;
        columns += i32::from(height > 0);
        symbols += height;
        if wrong > 0 {
            bad += 1;
            errors += wrong;
            column_values *= q.powi(height) - 1.0;
            row_choices *= f64::from(height) * choose(height, wrong);
        }
    }
    let symbol_values = (q - 1.0).powi(errors);
    1.0 / (choose(columns, bad) * column_values)
        + 1.0 / (choose(symbols, errors) * symbol_values)
        + 1.0 / (256.0 * choose(columns, bad) * row_choices * symbol_values)
}

/// A unique answer of the power or list decoder is nearer than any other codeword, in columns and
/// in symbols.
fn check_unique<D>(decoder: &D, codewords: &[Word<u32>], received: &Word<u32>, erasures: &Erasures)
where
    D: Decoder<Code = ReedSolomon<Prime32>, Erasures = Erasures>,
{
    let Ok(Decoded { codeword, report, .. }) = decoder.decode_with_erasures(received, erasures)
    else {
        return;
    };
    let ruler = Ruler::new(received, erasures);
    assert_eq!(report.error_positions, ruler.to(&codeword).positions());
    if report.certainty == Certainty::Unique {
        let as_near = codewords.iter().map(|other| ruler.to(other)).filter(|distance| {
            distance.columns() <= report.error_positions.len()
                || distance.symbols() <= report.symbol_errors
        });
        assert_eq!(as_near.count(), 1, "{received:?}, {erasures:?}");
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
    let power = code.power_decoder(Reach::default().multiplicity(1).powers(3)).unwrap();
    let list = code.list_decoder(Reach::default().multiplicity(1).powers(3)).unwrap();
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
        if number % 7 == 0 {
            check_unique(&power, &codewords, &received, &erasures);
            check_unique(&list, &codewords, &received, &erasures);
        }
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
