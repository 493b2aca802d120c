//! Single rows of larger codes, and the handling of input.

use weftcode_codes_alternant::field::{FiniteField, OddExtension, Prime32};
use weftcode_codes_alternant::{
    Alternant, Certainty, Code, DecodeError, Decoded, Decoder, Erasures, InputError, Method,
    Scratch, Solver, Word,
};

use crate::common::*;

/// Some mixtures of errors and erasures that use up the designed distance.
fn check_at_the_radius<S: FiniteField>(code: &Alternant<S>, scratch: &mut Scratch) {
    let (checks, mut rng) = (code.distance() - 1, rng(code.length() as u64));
    for errors in [checks / 2, checks / 4, 0] {
        let sent = codeword(code, &mut rng);
        let columns = choose(code.length(), checks - errors, &mut rng);
        let erasures = Erasures::from_columns(columns[errors..].to_vec());
        let mut word = sent.clone();
        hit(code.subfield(), &mut word, &columns, &mut rng);
        let report = code.decoder().correct(&mut word, &erasures, scratch).unwrap();
        assert_eq!((report.symbol_errors, report.certainty), (errors, Certainty::Unique));
        assert!(word == sent, "{code:?}");
    }
}

#[test]
fn codes_of_every_kind_reach_their_designed_distance_with_one_scratch() {
    let scratch = &mut Scratch::default();
    check_at_the_radius(&bch(5, 31).errors(4).build().unwrap(), scratch);
    check_at_the_radius(&bch(11, 23).full_length(23).errors(2).build().unwrap(), scratch);
    let (three, field) = (Prime32::new(3).unwrap(), OddExtension::new(3, 4).unwrap());
    let ternary = Alternant::bch(three, field, 70).first_root(39).errors(5);
    check_at_the_radius(&ternary.build().unwrap(), scratch);
    let beyond_the_table = Prime32::new(65_537).unwrap();
    let wide = Alternant::bch(beyond_the_table, OddExtension::new(65_537, 2).unwrap(), 12);
    check_at_the_radius(&wide.errors(2).build().unwrap(), scratch);
    check_at_the_radius(
        &Alternant::bch(symbols(4), large(8), 200).errors(6).build().unwrap(),
        scratch,
    );
    let points: Vec<u16> = (2..42).collect();
    let quaternary = Alternant::goppa(symbols(2), large(6), &[0, 0, 0, 0, 0, 0, 1], &points);
    check_at_the_radius(&quaternary.unwrap(), scratch);
}

#[test]
fn a_square_free_binary_goppa_code_corrects_its_degree() {
    let code = goppa(8, &[32, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
    assert_eq!(code.decoder().radius().guaranteed(), 10);
    check_at_the_radius(&code, &mut Scratch::default());
}

#[test]
fn a_code_as_long_as_a_frame_of_dvb_s2() {
    let code = bch(16, 64_800).errors(12).build().unwrap();
    assert_eq!(code.dimension(), 64_800 - 192);
    check_at_the_radius(&code, &mut Scratch::default());
}

#[test]
fn an_answer_outside_the_subfield_is_a_failure() {
    // Beside three erasures one check is left over GF(16), so the parent fills in any word that
    // meets it, and one more erasure lets it fill in every word. Few of those answers are binary.
    let code = bch(4, 15).errors(2).build().unwrap();
    let (mut rng, mut accepted) = (rng(3), 0);
    for _ in 0..800 {
        let word = Word::new(1, 15, noise(&symbols(1), 15, &mut rng)).unwrap();
        if let Ok(found) = code.decoder().decode_with_erasures(&word, &Erasures::from_columns(0..4))
        {
            assert_eq!(
                (found.report.unused_checks, found.report.certainty),
                (4, Certainty::Unique)
            );
            accepted += 1;
        }
    }
    assert!(is_about(accepted, 800, 1.0 / 16.0), "{accepted}");
}

#[test]
fn a_burst_of_n_minus_k_erasures_is_filled_beside_rows_with_errors() {
    let (code, mut rng) = (bch(6, 63).errors(3).build().unwrap().with_rows(3).unwrap(), rng(4));
    let sent = codeword(&code, &mut rng);
    let found =
        code.decoder().decode_with_erasures(&sent, &Erasures::from_columns(20..38)).unwrap();
    assert!(found.codeword == sent && found.report.certainty == Certainty::Unverified);

    let (mut word, mut erasures) = (sent.clone(), Erasures::from_columns([60]));
    for column in 10..20 {
        word[(1, column)] = 9;
        erasures.erase_symbol(1, column);
    }
    word[(0, 3)] ^= 1;
    word[(2, 50)] ^= 1;
    for method in [Method::Rows, Method::Joint, Method::Auto] {
        let decoder = code.decoder().with_method(method);
        let Decoded { codeword, report, .. } =
            decoder.decode_with_erasures(&word, &erasures).unwrap();
        assert!(codeword == sent && report.error_positions == [3, 50]);
        assert_eq!((report.unused_checks, report.certainty), (18 - 11, Certainty::Probable));
    }
    word[(1, 0)] ^= 1;
    let error = code.decoder().decode_with_erasures(&word, &erasures).unwrap_err();
    assert!(matches!(error, DecodeError::TooManyErrors { .. }));
}

#[test]
fn malformed_words_are_not_too_many_errors() {
    let decoder = bch(4, 15).errors(2).build().unwrap().with_rows(2).unwrap().decoder();
    let failure =
        |word: &Word<u8>, erasures| decoder.decode_with_erasures(word, &erasures).unwrap_err();
    let mut word = Word::new(2, 15, vec![0; 30]).unwrap();
    assert!(failure(&Word::new(1, 15, vec![0; 15]).unwrap(), Erasures::none()).is_malformed());
    assert!(failure(&word, Erasures::from_columns([15])).is_malformed());
    let mut nine = Erasures::from_columns(0..8);
    nine.erase_symbol(1, 9);
    let too_many = DecodeError::TooManyErasures { row: 1, erasures: 9, checks: 8 };
    assert_eq!(failure(&word, nine), too_many);

    word[(1, 7)] = 2;
    assert_eq!(
        failure(&word, Erasures::from_columns([0, 1, 2, 3, 4, 5, 6, 8, 9])),
        InputError::Symbol { row: 1, column: 7 }.into()
    );
    let found = decoder.decode_with_erasures(&word, &Erasures::from_columns([7])).unwrap();
    assert_eq!((found.codeword[(1, 7)], found.report.erasure_positions), (0, vec![7]));
}

#[test]
fn a_cap_refuses_and_the_solver_changes_nothing() {
    let decoder = bch(6, 63).errors(5).build().unwrap().decoder();
    let mut word = Word::new(1, 63, vec![0; 63]).unwrap();
    word.row_mut(0)[10..14].fill(1);
    for solver in [Solver::Spi, Solver::Bma, Solver::Geea, Solver::Hgeea] {
        let found = decoder.clone().with_solver(solver).decode(&word).unwrap();
        assert_eq!(found.report.error_positions, [10, 11, 12, 13]);
    }
    let capped = decoder.with_radius_cap(3).decode(&word).unwrap_err();
    assert_eq!(capped, DecodeError::TooManyErrors { guaranteed: 3, probable: 3 });
}
