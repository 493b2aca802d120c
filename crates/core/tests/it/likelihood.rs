//! Counts and likelihoods against enumeration.

use std::collections::HashMap;

use weftcode_core::counting::{log2_ball, log2_binomial};
use weftcode_core::{Chance, Erasures, ErrorPattern, Likelihood, Report, Word};

#[test]
fn balls_equal_exact_sums() {
    for (length, order) in [(1, 2u128), (100, 2), (60, 3), (15, 16), (14, 256), (3, 1 << 40)] {
        let (mut sphere, mut ball) = (1u128, 0);
        for radius in 0..=length + 1 {
            ball += sphere;
            let found = log2_ball(length, (order as f64).log2(), radius);
            assert!((found - (ball as f64).log2()).abs() < 1e-9, "{length}, {order}, {radius}");
            sphere =
                sphere * length.saturating_sub(radius) as u128 / (radius as u128 + 1) * (order - 1);
        }
    }
    // Half of all binary words of odd length have fewer ones than zeros.
    assert!((log2_ball(1_000_001, 1.0, 500_000) - 1e6).abs() < 1e-6);
    assert!((log2_ball(14, 8e6, 3) - 24e6 - 364f64.log2()).abs() < 1e-6);
    assert_eq!(log2_binomial(3, 4), f64::NEG_INFINITY);
}

/// Lists every error of a word whose columns have these heights and alphabets, and finds its
/// chance under each explanation by counting the errors that share its class.
fn check_likelihoods(columns: &[(usize, usize)]) {
    let mut errors = vec![Vec::new()];
    for &(height, order) in columns {
        let wrong = |value: usize| {
            (0..height as u32).filter(|&i| !(value / order.pow(i)).is_multiple_of(order)).count()
        };
        let longer = |error: &Vec<usize>| {
            (0..order.pow(height as u32))
                .map(|value| [&error[..], &[wrong(value)]].concat())
                .collect::<Vec<_>>()
        };
        errors = errors.iter().flat_map(longer).collect();
    }
    let mut alike: HashMap<&[usize], f64> = HashMap::new();
    errors.iter().for_each(|error| *alike.entry(error).or_default() += 1.0);
    let support = |error: &[usize]| error.iter().map(|&wrong| wrong > 0).collect::<Vec<_>>();
    let choose =
        |n: usize, k: usize| (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product::<f64>();
    let symbols = columns.iter().map(|(height, _)| height).sum();

    let mut total = 0.0;
    for (&error, &count) in &alike {
        let mut pattern = ErrorPattern::new(columns.len(), symbols);
        let (mut bad, mut values, mut heights) = (0, 1.0, 1.0);
        for (&wrong, &(height, order)) in error.iter().zip(columns) {
            pattern.add_column(wrong, height, (order as f64).log2());
            if wrong > 0 {
                bad += 1;
                values *= (order as f64 - 1.0).powi(wrong as i32);
                heights *= height as f64;
            }
        }
        let same_columns: f64 = alike
            .iter()
            .filter(|(other, _)| support(other) == support(error))
            .map(|(_, n)| n)
            .sum();
        let sets = choose(columns.len(), bad);
        let expected = 1.0 / (sets * same_columns)
            + 1.0 / (choose(symbols, error.iter().sum()) * values)
            + 1.0 / (256.0 * sets * heights * count);
        let found = (-pattern.likelihood().bits()).exp2();
        assert!((found / expected - 1.0).abs() < 1e-9, "{error:?}");
        total += count * found;
    }
    // No bias: bursts and scattered errors have the weight 1 for each number of errors.
    let (bursts, scattered) = (columns.len() as f64 + 1.0, symbols as f64 + 1.0);
    assert!((total - bursts - scattered - bursts / 256.0).abs() < 1e-9);
}

#[test]
fn likelihoods_equal_enumeration() {
    check_likelihoods(&[(2, 3); 4]);
    check_likelihoods(&[(1, 5); 3]);
    check_likelihoods(&[(3, 2), (3, 3), (2, 5), (1, 7)]);
}

#[test]
fn changes_under_erasures_are_left_out() {
    let received = Word::from_rows([[1, 1, 1, 1, 0], [1, 1, 0, 1, 0]]).unwrap();
    let mut erasures = Erasures::from_columns([0]);
    [(0, 1), (1, 1), (1, 2)]
        .into_iter()
        .for_each(|(row, column)| erasures.erase_symbol(row, column));
    let zero = Word::new(2, 5, vec![0; 10]).unwrap();
    let found = ErrorPattern::from_changes(&received, &zero, &erasures, &|column| column as f64);
    let mut expected = ErrorPattern::new(3, 5);
    expected.add_column(1, 1, 2.0);
    expected.add_column(2, 2, 3.0);
    assert_eq!(found.likelihood(), expected.likelihood());
}

#[test]
fn a_tie_has_no_winner() {
    let (a, b) = (Likelihood::from_bits(0.1 + 0.2), Likelihood::from_bits(0.3));
    assert!(!a.beats(b) && !b.beats(a));
}

#[test]
fn chances_are_clamped_ordered_and_printed() {
    for log2 in [0.0, -0.0, 3.0, f64::NAN, f64::INFINITY] {
        assert_eq!(Chance::from_log2(log2).cmp(&Chance::CERTAIN), std::cmp::Ordering::Equal);
    }
    assert_eq!(Report::default().false_accept, Chance::CERTAIN);
    let printed = [1.0, 0.999, 0.25, 0.0996, 0.04, 0.00123, 0.0f64]
        .map(|chance| Chance::from_log2(chance.log2()).to_string());
    assert_eq!(printed, ["1", "1", "0.25", "0.10", "0.040", "1.2e-3", "0"]);
}
