//! What holds for any code and any damage. A failure shrinks to a small code and few errors.

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use proptest::{prop_assert, prop_assert_eq};

use crate::common::*;

/// Each number is taken modulo the room that there is for it.
#[derive(Debug)]
struct Case {
    length: usize,
    dimensions: Vec<usize>,
    symbols: Vec<u8>,
    /// The row, the column, and the value added; or no value for an erasure.
    damage: Vec<(usize, usize, Option<u8>)>,
}

fn cases() -> impl Strategy<Value = Case> {
    let hit = (0..4usize, 0..16usize, proptest::option::weighted(0.7, 1..16u8));
    (1..=16usize, vec(0..16usize, 1..=4), vec(any::<u8>(), 16), vec(hit, 0..16)).prop_map(
        |(length, dimensions, symbols, damage)| Case { length, dimensions, symbols, damage },
    )
}

#[test]
fn rows_within_their_radius_come_back_and_every_answer_is_reported_truly() {
    let f = Binary8::new(4).unwrap();
    let config = Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..Config::default()
    };
    let check = |Case { length, dimensions, symbols, damage }| {
        let dimensions = dimensions.iter().map(|k| 1 + k % length);
        let code =
            ReedSolomon::of_length(f.clone(), length).dimensions(dimensions).build().unwrap();
        let message = |k| symbols[..k].iter().map(|symbol| symbol % 16).collect();
        let sent = code.encode(&code.dimensions().map(message).collect::<Vec<_>>()).unwrap();
        let (mut received, mut erasures) = (sent.clone(), Erasures::none());
        for (row, column, error) in damage {
            let (row, column) = (row % code.rows(), column % length);
            received[(row, column)] ^= error.unwrap_or(1);
            if error.is_none() {
                erasures.erase_symbol(row, column);
            }
        }
        let is_correctable = code.dimensions().enumerate().all(|(row, k)| {
            let is_wrong =
                |&i: &usize| sent[(row, i)] != received[(row, i)] && !erasures.contains(row, i);
            2 * (0..length).filter(is_wrong).count() + erasures.in_row(row).count() <= length - k
        });
        for method in [Method::Rows, Method::Joint, Method::Auto] {
            let result =
                code.decoder().with_method(method).decode_with_erasures(&received, &erasures);
            let Ok(Decoded { codeword, report, .. }) = result else {
                prop_assert!(!is_correctable || method == Method::Joint);
                continue;
            };
            let changes = Report::from_changes(&received, &codeword, &erasures);
            prop_assert_eq!(&report.error_positions, &changes.error_positions);
            prop_assert_eq!(&report.erasure_positions, &changes.erasure_positions);
            prop_assert_eq!(report.symbol_errors, changes.symbol_errors);
            prop_assert_eq!(report.most_row_errors, changes.most_row_errors);
            if is_correctable && (method == Method::Rows || report.certainty == Certainty::Unique) {
                prop_assert_eq!(&codeword, &sent);
            }
        }
        Ok(())
    };
    TestRunner::new(config).run(&cases(), check).unwrap();
}
