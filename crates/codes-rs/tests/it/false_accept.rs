//! The stated chance of accepting noise, against counted and simulated noise.

use crate::common::*;

/// The bad columns, then the wrong symbols of each row, outside the erasures.
fn damage<E: PartialEq>(a: &Word<E>, b: &Word<E>, erasures: &Erasures) -> Vec<usize> {
    let differs =
        |row, column| a[(row, column)] != b[(row, column)] && !erasures.contains(row, column);
    let columns = (0..a.columns()).filter(|&column| (0..a.rows()).any(|row| differs(row, column)));
    let rows =
        (0..a.rows()).map(|row| (0..a.columns()).filter(|&column| differs(row, column)).count());
    [columns.count()].into_iter().chain(rows).collect()
}

fn is_within(damage: &[usize], limits: &[usize]) -> bool {
    damage.iter().zip(limits).all(|(errors, limit)| errors <= limit)
}

/// Decodes noise, and compares the figure of each kind of answer with the share of the noise that
/// was accepted with no more errors. The figure is a bound, and that of the commonest kind of
/// answer is within `slack` of the truth.
fn check_against_noise<D>(decoder: &D, erasures: &Erasures, trials: usize, slack: f64)
where
    D: Decoder<Code = ReedSolomon<Binary8>, Erasures = Erasures>,
{
    let (code, mut rng) = (decoder.code(), Rng::seed_from_u64(6));
    let mut scratch = D::Scratch::default();
    let mut kinds = std::collections::BTreeMap::new();
    for _ in 0..trials {
        let mut symbols = vec![0; code.rows() * code.length()];
        rng.fill(&mut symbols[..]);
        symbols.iter_mut().for_each(|symbol| *symbol &= code.field().units() as u8);
        let noise = Word::new(code.rows(), code.length(), symbols).unwrap();
        let mut word = noise.clone();
        if let Ok(report) = decoder.correct(&mut word, erasures, &mut scratch) {
            let kind = kinds.entry(damage(&noise, &word, erasures));
            let (count, stated) = kind.or_insert((0usize, report.false_accept));
            assert_eq!(*stated, report.false_accept);
            *count += 1;
        }
    }
    let commonest = kinds.values().map(|(count, _)| *count).max().unwrap();
    assert!(commonest >= 100, "{code:?}: too little noise was accepted");
    for (limits, &(count, stated)) in &kinds {
        let lighter = kinds.iter().filter(|(damage, _)| is_within(damage, limits));
        let accepted = lighter.map(|(_, (count, _))| count).sum::<usize>() as f64;
        let expected = stated.value() * trials as f64;
        let spread = 4.0 * expected.sqrt() + 2.0;
        assert!(accepted < expected + spread, "{code:?}, {limits:?}: {accepted} > {expected}");
        if count == commonest {
            assert!(slack * accepted > expected - spread, "{code:?}: {accepted} < {expected}");
        }
    }
}

#[test]
fn noise_is_accepted_as_often_as_stated() {
    let none = Erasures::none();
    let by = |method, code: ReedSolomon<Binary8>| code.decoder().with_method(method);
    check_against_noise(&by(Method::Auto, byte_code(8, 255, &[249])), &none, 5000, 1.0);
    check_against_noise(&by(Method::Rows, byte_code(4, 15, &[11, 9])), &none, 10_000, 1.0);
    check_against_noise(&by(Method::Joint, byte_code(8, 255, &[249; 2])), &none, 5000, 1.05);
    check_against_noise(&by(Method::Auto, byte_code(8, 255, &[249; 2])), &none, 5000, 1.05);
    check_against_noise(&by(Method::Joint, byte_code(5, 31, &[27, 26])), &none, 5000, 1.2);

    let mut erasures = Erasures::from_columns([3, 4]);
    for (row, column) in [(0, 7), (0, 8), (1, 8), (1, 9), (1, 10), (1, 11)] {
        erasures.erase_symbol(row, column);
    }
    check_against_noise(&by(Method::Rows, byte_code(5, 31, &[23, 21])), &erasures, 5000, 1.0);
    check_against_noise(&by(Method::Joint, byte_code(5, 31, &[24, 22])), &erasures, 5000, 1.1);

    let power = byte_code(4, 15, &[2]).power_decoder(Reach::default().radius(9)).unwrap();
    check_against_noise(&power, &none, 4000, 1.2);
    let list = byte_code(3, 8, &[2]).list_decoder(Reach::default().radius(4)).unwrap();
    check_against_noise(&list, &none, 600, 1.4);
}

/// For an answer with whole bad columns, the figure is the number of errors in as many columns
/// over the number of syndromes. Here they are counted one column at a time.
#[test]
fn the_figure_counts_partly_erased_columns_and_unequal_rows() {
    let code = byte_code(2, 4, &[1, 1, 0]);
    let long = byte_code(4, 16, &[4, 6, 5]);
    let cases: [(_, &[_], _, _); 5] = [
        (&code, &[], 1, 1.0),
        (&long, &[], 0, 1.0),
        (&long, &[(0, 15), (1, 14), (2, 13), (0, 12), (1, 12), (2, 12)], 4, 1.0),
        (&long, &[(0, 8), (0, 9), (0, 10), (1, 11), (1, 12), (2, 13), (2, 14), (2, 15)], 3, 1.0),
        // Columns that have lost different numbers of symbols are counted by their mean.
        (&long, &[(0, 15), (1, 15), (0, 14), (2, 13)], 4, 1.01),
    ];
    let mut scratch = Scratch::default();
    for (code, erased, columns, slack) in cases {
        let (mut erasures, n) = (Erasures::none(), code.length());
        erased.iter().for_each(|&(row, column)| erasures.erase_symbol(row, column));
        let q = code.field().units() as f64 + 1.0;
        let mut by_weight = vec![0.0; n + 1];
        by_weight[0] = 1.0;
        for column in 0..n {
            let height = (0..3).filter(|&row| !erasures.contains(row, column)).count();
            for weight in (1..=n).rev() {
                by_weight[weight] += by_weight[weight - 1] * (q.powi(height as i32) - 1.0);
            }
        }
        let checks = code.dimensions().map(|k| n - k).sum::<usize>() - erased.len();
        let exact = by_weight[..=columns].iter().sum::<f64>() / q.powi(checks as i32);

        let mut word = zero_word(code);
        word.iter_rows_mut().for_each(|row| row[..columns].fill(1));
        let listed = code.list_decoder(Reach::default()).unwrap();
        let listed = listed.decode_with_erasures(&word, &erasures).unwrap().report;
        let report = code.decoder().correct(&mut word, &erasures, &mut scratch).unwrap();
        let ratio = report.false_accept.value() / exact;
        assert!((0.9999..slack + 1e-4).contains(&ratio), "{erased:?}: {ratio}");
        assert_eq!(report.erasure_positions, erasures.touched_columns());
        assert!((listed.false_accept.log2() - report.false_accept.log2()).abs() < 1e-9);
    }
}

#[test]
fn a_row_without_checks_proves_nothing_and_a_long_code_does_not_underflow() {
    let figure = |code: ReedSolomon<Binary8>, erased: usize| {
        let word = zero_word(&code);
        let decoded =
            code.decoder().decode_with_erasures(&word, &Erasures::from_columns(0..erased));
        decoded.unwrap().report.false_accept.log2()
    };
    assert_eq!(figure(byte_code(8, 255, &[223]), 32), 0.0);
    assert_eq!(figure(byte_code(8, 255, &[255]), 0), 0.0);
    assert_eq!(figure(byte_code(8, 255, &[55; 8]), 0), -12800.0);
}
