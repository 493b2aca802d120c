//! Several rows: the three methods, their estimates and their reports, by seeded simulation.

use weftcode_codes_alternant::{Alternant, Code, Decoder, Erasures, Method, Scratch, Word};

use crate::common::*;

const METHODS: [Method; 3] = [Method::Rows, Method::Joint, Method::Auto];

/// The words that each of [`METHODS`] loses. All codewords fare alike, so zero is sent.
fn losses(code: &Small, trials: usize, damage: &dyn Fn(&mut Word<u8>, &mut Rng)) -> [usize; 3] {
    let sent = Word::new(code.rows(), code.length(), vec![0; code.rows() * code.length()]).unwrap();
    let (mut rng, mut scratch, mut lost) = (rng(7), Scratch::default(), [0; 3]);
    for _ in 0..trials {
        let mut received = sent.clone();
        damage(&mut received, &mut rng);
        for (method, lost) in METHODS.into_iter().zip(&mut lost) {
            let (decoder, mut word) = (code.decoder().with_method(method), received.clone());
            let is_decoded = decoder.correct(&mut word, &Erasures::none(), &mut scratch).is_ok();
            assert!(is_decoded || word == received);
            *lost += usize::from(word != sent);
        }
    }
    lost
}

fn losses_on_bursts(code: &Small, errors: usize, trials: usize) -> [usize; 3] {
    losses(code, trials, &|word, rng| {
        hit(code.subfield(), word, &choose(code.length(), errors, rng), rng);
    })
}

fn binary(bits: u32, errors: usize, rows: usize) -> Small {
    bch(bits, (1 << bits) - 1).errors(errors).build().unwrap().with_rows(rows).unwrap()
}

#[test]
fn eight_rows_of_bch_1023_923_survive_17_bad_columns() {
    let code = binary(10, 10, 8);
    assert_eq!((code.dimension(), code.decoder().radius().probable()), (923, 17));
    let [rows, joint, auto] = losses_on_bursts(&code, 17, 500);
    assert!(is_about(rows, 500, 0.78), "{rows}");
    assert!(joint <= 1 && auto <= 1, "{joint} and {auto} are more than 0.2%");
}

#[test]
fn the_estimates_match_simulation() {
    let quaternary = Alternant::bch(symbols(2), large(6), 63).errors(3).build().unwrap();
    for (code, errors) in [
        (binary(7, 10, 2), 13),
        (binary(7, 10, 3), 15),
        (binary(6, 4, 4), 6),
        (binary(5, 3, 6), 5),
        (quaternary.with_rows(2).unwrap(), 4),
    ] {
        let lost = losses_on_bursts(&code, errors, 400);
        let estimates = METHODS.map(|method| {
            let estimate = code.decoder().with_method(method).failure_probability(errors).unwrap();
            assert!(!estimate.is_bound());
            400.0 * estimate.value()
        });
        for (lost, estimate) in lost.into_iter().zip(estimates).take(2) {
            let ratio = lost as f64 / estimate;
            assert!((0.6..1.5).contains(&ratio), "{code:?}: {lost}, not {estimate}");
        }
        assert!(lost[2] as f64 <= 1.5 * estimates[2], "{code:?}: {lost:?}");
    }
}

#[test]
fn the_default_decoder_keeps_up_with_rows_and_joint() {
    let plain = Alternant::bch(symbols(4), large(4), 15).errors(3).build().unwrap();
    let goppa = goppa(6, &[32, 1, 0, 1]).with_rows(3).unwrap();
    for code in [binary(4, 2, 4), binary(7, 2, 6), goppa, plain.with_rows(3).unwrap()] {
        let (radius, symbols) = (code.decoder().radius(), code.rows() * code.length());
        let scattered = |word: &mut Word<u8>, rng: &mut Rng| {
            let places = choose(symbols, code.rows() * radius.guaranteed() / 2 + 1, rng);
            places.into_iter().for_each(|place| word.as_mut_slice()[place] ^= 1);
        };
        for [rows, joint, auto] in [
            losses_on_bursts(&code, radius.probable(), 150),
            losses_on_bursts(&code, radius.probable() + 1, 150),
            losses(&code, 150, &scattered),
        ] {
            assert!(auto <= rows.min(joint) + 3, "{code:?}: {rows}, {joint}, {auto}");
        }
    }
}

#[test]
fn the_columns_of_some_rows_rescue_the_others() {
    // One row has 13 errors, and the other 8 of them and 2 more: beyond both other methods.
    let code = binary(8, 10, 2);
    let lost = losses(&code, 20, &|word, rng| {
        let columns = choose(255, 15, rng);
        columns[..13].iter().for_each(|&column| word[(0, column)] = 1);
        columns[5..].iter().for_each(|&column| word[(1, column)] = 1);
    });
    assert_eq!(lost, [20, 20, 0]);
}

#[test]
fn a_miscorrected_row_is_overruled_by_the_others() {
    // Alone, half of all rows with three errors decode wrongly. The joint radius is only three.
    let code = binary(8, 2, 8);
    let lost = losses(&code, 60, &|word, rng| {
        let columns = choose(255, 4, rng);
        columns[..3].iter().for_each(|&column| word[(0, column)] = 1);
        for row in 1..8 {
            (word[(row, columns[row % 4])], word[(row, columns[(row + 1) % 4])]) = (1, 1);
        }
    });
    assert_eq!(lost, [60, 60, 0]);
}

#[test]
fn false_accept_bounds_how_often_noise_does_as_well() {
    let code = bch(3, 7).first_root(0).errors(1).build().unwrap().with_rows(2).unwrap();
    let mut partial = Erasures::none();
    partial.erase_symbol(0, 1);
    partial.erase_symbol(1, 4);
    // One bad column is within half the distance, where the figure is exact.
    for (erasures, errors_in_one_column) in [(Erasures::none(), 7 * 3), (partial, 5 * 3 + 2)] {
        let values = f64::from(1 << (8 - erasures.count(2)));
        let (mut rng, mut reports) = (rng(9), Vec::new());
        for _ in 0..3000 {
            let word = Word::new(2, 7, noise(&symbols(1), 14, &mut rng)).unwrap();
            reports.extend(
                code.decoder().decode_with_erasures(&word, &erasures).map(|found| found.report),
            );
        }
        for (columns, symbols) in [(1, 2), (2, 2)] {
            let is_like = |report: &&weftcode_codes_alternant::Report| {
                (report.error_positions.len(), report.symbol_errors, report.most_row_errors)
                    == (columns, symbols, 1)
            };
            let claimed = reports.iter().find(is_like).unwrap().false_accept.value();
            let as_good = reports
                .iter()
                .filter(|r| r.error_positions.len() <= columns && r.most_row_errors <= 1);
            assert!(is_about(as_good.count(), 3000, claimed), "{columns} columns: {claimed}");
            if columns == 1 {
                assert!((claimed - f64::from(1 + errors_in_one_column) / values).abs() < 1e-9);
            }
        }
    }
}
