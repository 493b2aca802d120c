//! Every word of tiny codes, against the nearest codewords by brute force.

use weftcode_codes_alternant::field::{FiniteField, OddExtension, Prime32};
use weftcode_codes_alternant::{
    Alternant, Certainty, Code, Decoder, Erasures, Method, Scratch, Word,
};

use crate::common::*;

/// One row decodes exactly the words within its radius, and `false_accept` counts them.
fn check_every_word<S: FiniteField>(code: &Alternant<S>, erased: &[usize]) {
    let (codewords, decoder) = (all_codewords(code), code.decoder());
    let (erasures, mut scratch) = (Erasures::from_columns(erased.to_vec()), Scratch::default());
    let radius = (code.distance() - 1).saturating_sub(erased.len()) / 2;
    let kept: Vec<_> = (0..code.length()).filter(|column| !erased.contains(column)).collect();
    let words = all_vectors(code.subfield(), kept.len());
    let mut by_errors = vec![(0, 0.0); radius + 1];
    for symbols in &words {
        let mut word = vec![code.subfield().one(); code.length()];
        kept.iter().zip(symbols).for_each(|(&column, &symbol)| word[column] = symbol);
        let received = word.clone();
        let wrong = |codeword: &[S::Elem]| -> Vec<usize> {
            kept.iter().copied().filter(|&column| codeword[column] != received[column]).collect()
        };
        let mut all_near = codewords.iter().filter(|codeword| wrong(codeword).len() <= radius);
        let near = all_near.next().filter(|_| all_near.next().is_none());
        match (decoder.correct_slice(&mut word, &erasures, &mut scratch), near) {
            (Ok(report), Some(near)) => {
                assert_eq!((&word, &report.error_positions), (near, &wrong(near)));
                let errors = report.symbol_errors;
                let unused = code.length() - code.dimension() - erased.len() - errors;
                let certainty = if unused == 0 { Certainty::Unverified } else { Certainty::Unique };
                assert_eq!((report.unused_checks, report.certainty), (unused, certainty));
                by_errors[errors] = (by_errors[errors].0 + 1, report.false_accept.value());
            }
            (Err(error), None) => assert!(!error.is_malformed() && word == received),
            (found, _) => panic!("{code:?} gives {found:?} for {received:?}"),
        }
    }
    let mut accepted = 0;
    for (count, false_accept) in by_errors.into_iter().filter(|&(count, _)| count > 0) {
        accepted += count;
        assert!((f64::from(accepted) / words.len() as f64 - false_accept).abs() < 1e-9, "{code:?}");
    }
}

fn check_with_and_without_erasures<S: FiniteField>(code: Alternant<S>) {
    for count in 0..=code.length() - code.dimension() + 1 {
        let erased: Vec<_> = (0..code.length())
            .rev()
            .step_by(2)
            .chain((0..code.length() - 1).rev().step_by(2))
            .take(count)
            .collect();
        check_every_word(&code, &erased);
    }
}

#[test]
fn binary_bch_codes() {
    for builder in [
        bch(2, 3).errors(0),
        bch(3, 7).first_root(0).designed_distance(2),
        bch(2, 3).errors(1),
        bch(3, 7).errors(1),
        bch(3, 7).errors(2),
        bch(3, 7).first_root(0).errors(1),
        bch(4, 11).errors(2),
        bch(6, 9).full_length(9).errors(1),
    ] {
        check_with_and_without_erasures(builder.build().unwrap());
    }
}

#[test]
fn bch_codes_over_three_and_four_symbols() {
    let ternary = Alternant::bch(Prime32::new(3).unwrap(), OddExtension::new(3, 2).unwrap(), 7);
    check_with_and_without_erasures(ternary.first_root(0).errors(2).build().unwrap());
    let quaternary = Alternant::bch(symbols(2), large(4), 5).full_length(5).first_root(2);
    check_with_and_without_erasures(quaternary.errors(1).build().unwrap());
    // The large field may be the subfield itself, which gives a Reed-Solomon code.
    check_with_and_without_erasures(
        Alternant::bch(symbols(2), large(2), 3).errors(1).build().unwrap(),
    );
}

#[test]
fn goppa_codes_with_the_point_zero() {
    check_with_and_without_erasures(goppa(3, &[1, 1, 1]));
    check_with_and_without_erasures(goppa(3, &[1, 1]));
    let (subfield, field) = (Prime32::new(3).unwrap(), OddExtension::new(3, 2).unwrap());
    let ternary = Alternant::goppa(subfield, field, &[1, 2, 1], &[0, 1, 3, 4, 5, 6]).unwrap();
    check_with_and_without_erasures(ternary);
}

/// Every coset of three interleaved rows, with every method.
#[test]
fn interleaved_answers_are_as_near_as_they_claim() {
    let single = bch(3, 5).first_root(0).designed_distance(4).build().unwrap();
    let (rows, code) = (all_codewords(&single), single.with_rows(3).unwrap());
    let mut codewords = Vec::new();
    for choice in all_vectors(&symbols(1), 3) {
        codewords.push(Word::from_rows(choice.iter().map(|&bit| &rows[usize::from(bit)])).unwrap());
    }
    let (mut scratch, mut beyond_half) = (Scratch::default(), 0);
    for parity in all_vectors(&symbols(1), 3 * 4) {
        let received = Word::from_rows(parity.chunks(4).map(|row| [&[0], row].concat())).unwrap();
        let bad_columns = |other: &Word<u8>| {
            (0..5).filter(|&c| (0..3).any(|row| other[(row, c)] != received[(row, c)])).count()
        };
        for method in [Method::Rows, Method::Joint, Method::Auto] {
            let (decoder, mut word) = (code.decoder().with_method(method), received.clone());
            let Ok(report) = decoder.correct(&mut word, &Erasures::none(), &mut scratch) else {
                assert!(word == received && codewords.iter().all(|other| bad_columns(other) > 1));
                continue;
            };
            let distance = report.error_positions.len();
            assert!(codewords.contains(&word) && bad_columns(&word) == distance);
            if method == Method::Joint || report.certainty == Certainty::Unique {
                assert_eq!(
                    codewords.iter().filter(|other| bad_columns(other) <= distance).count(),
                    1
                );
            }
            beyond_half += usize::from(method == Method::Joint && distance == 2);
        }
    }
    // Joint decoding finds exactly the pairs of different nonzero columns.
    assert_eq!(beyond_half, 10 * 7 * 6);
}
