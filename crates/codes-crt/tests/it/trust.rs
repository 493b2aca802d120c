//! What a report claims, and which answer the default decoder takes.

use std::collections::BTreeMap;

use proptest::prelude::{prop, proptest};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_crt::*;
use weftcode_sim::{Channel, Link, ResidueModel, Simulation};

const METHODS: [Method; 6] = [
    Method::Auto,
    Method::Rows,
    Method::Syndrome,
    Method::Joint,
    Method::Power,
    Method::FirstVector,
];

fn on_primes(first: u64, length: usize, dimensions: &[usize]) -> Crt {
    Crt::on_primes(first, length).dimensions(dimensions.to_vec()).build().unwrap()
}

proptest! {
    #![proptest_config(Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    /// Each change gives a residue that of another message, or with `None` erases it.
    #[test]
    fn a_unique_answer_is_the_nearest_by_brute_force(
        sent in [0..12u64, 0..12],
        other in 0..12u64,
        changes in prop::collection::vec((0..2usize, 0..7usize, prop::option::of(0..2u64)), 0..6),
    ) {
        let moduli = [7, 4, 9, 5, 11, 13, 17];
        let code = Crt::on_moduli(moduli.to_vec()).bound(12u8.into()).rows(2).build().unwrap();
        let (mut word, mut erasures) = (code.encode(&sent.map(BigUint::from)).unwrap(), Erasures::none());
        for (row, column, change) in changes {
            match change {
                Some(offset) => word[(row, column)] = (other + offset) % moduli[column],
                None => erasures.erase_symbol(row, column),
            }
        }
        let bad = |messages: [u64; 2]| {
            let differs = |row: usize, i: usize| {
                !erasures.contains(row, i) && messages[row] % moduli[i] != word[(row, i)]
            };
            let columns = (0..7).filter(|&i| differs(0, i) || differs(1, i));
            (columns.clone().count(), columns.map(|i| moduli[i]).product::<u64>())
        };
        for method in METHODS {
            let decoded = code.decoder().with_method(method).decode_with_erasures(&word, &erasures);
            // Two columns with errors or erasures leave at least 4 * 5 * 7 * 9 * 11 of the product.
            let is_light = bad(sent).0 <= 1 && erasures.touched_columns().len() <= 1;
            if is_light && method != Method::FirstVector {
                assert_eq!(decoded.as_ref().unwrap().report.certainty, Certainty::Unique);
            }
            if let Some(decoded) = decoded.ok().filter(|d| d.report.certainty == Certainty::Unique) {
                let answer = [0, 1].map(|row| u64::try_from(&decoded.messages[row]).unwrap());
                let (columns, locator) = bad(answer);
                let mut rivals = (0..144).map(|i| [i / 12, i % 12]).filter(|&rival| rival != answer);
                assert!(rivals.all(|rival| bad(rival).0 > columns && bad(rival).1 > locator));
            }
        }
    }
}

#[test]
fn noise_is_accepted_as_often_as_the_reports_say() {
    const WORDS: usize = 3000;
    let (mut rng, mut scratch) = (Rng::seed_from_u64(1), Scratch::default());
    for (code, method, erased) in [
        (on_primes(101, 20, &[18]), Method::Auto, 0),
        (on_primes(11, 14, &[10]), Method::Rows, 1),
        (on_primes(2, 10, &[7]), Method::Rows, 0),
        (on_primes(11, 12, &[10]), Method::Syndrome, 0),
        (on_primes(2, 12, &[10, 10]), Method::Rows, 0),
        (on_primes(2, 6, &[4, 4]), Method::Joint, 0),
        (on_primes(2, 6, &[4, 4]), Method::Auto, 0),
        (on_primes(2, 8, &[6, 6]), Method::Power, 1),
        (on_primes(2, 6, &[4, 4]), Method::FirstVector, 0),
    ] {
        let (decoder, erasures) =
            (code.decoder().with_method(method), Erasures::from_columns(0..erased));
        // For the bad columns of each row and of the word: how many answers, and their least figure.
        let mut answers: BTreeMap<Vec<usize>, (f64, f64)> = BTreeMap::new();
        for _ in 0..WORDS {
            let residues =
                code.moduli().repeat(code.rows()).into_iter().map(|p| rng.random_range(0..p));
            let noise = Word::new(code.rows(), code.length(), residues.collect()).unwrap();
            let mut word = noise.clone();
            if let Ok(report) = decoder.correct(&mut word, &erasures, &mut scratch) {
                let wrong = |row| {
                    report
                        .error_positions
                        .iter()
                        .filter(|&&i| word[(row, i)] != noise[(row, i)])
                        .count()
                };
                let errors = (0..code.rows()).map(wrong).chain([report.error_positions.len()]);
                let (count, figure) = answers.entry(errors.collect()).or_insert((0.0, 1.0));
                *count += 1.0;
                *figure = figure.min(report.false_accept.value());
            }
        }
        // The figure is an upper bound, and exact while no word has two such answers.
        let mut is_reached = false;
        for (errors, (_, figure)) in &answers {
            let no_more =
                answers.iter().filter(|(other, _)| other.iter().zip(errors).all(|(a, b)| a <= b));
            let seen: f64 = no_more.map(|(_, (count, _))| count).sum();
            let expected = figure * WORDS as f64;
            assert!(
                seen <= 1.3 * expected + 10.0,
                "{code:?}, {method:?}, {errors:?}: {seen}, {expected}"
            );
            is_reached |= (30.0..1000.0).contains(&expected) && seen >= 0.7 * expected;
        }
        assert!(is_reached, "{code:?}, {method:?}: {answers:?}");
    }
}

#[test]
fn a_few_wrong_residues_win_over_a_smaller_locator() {
    let code = on_primes(101, 20, &[12; 8]);
    let model = ResidueModel::new(code.moduli(), code.bounds());
    let link = Link::new(code.decoder(), model);
    let mut rivals = 0;
    for trial in 0..300 {
        let words = link.replay(1, Channel::Scattered { errors: 7, erasures: 0 }, trial).unwrap();
        let [auto, rows, joint] = [Method::Auto, Method::Rows, Method::Joint]
            .map(|method| code.decoder().with_method(method).decode(&words.received));
        if rows.is_ok_and(|rows| rows.codeword == words.sent)
            && joint.is_ok_and(|joint| joint.codeword != words.sent)
        {
            let auto = auto.unwrap();
            assert_eq!((auto.codeword, auto.report.certainty), (words.sent, Certainty::Probable));
            rivals += 1;
        }
    }
    assert!(rivals >= 5, "{rivals}");
}

#[test]
fn the_default_decoder_keeps_up_with_rows_and_joint() {
    const TRIALS: u64 = 100;
    for code in [
        on_primes(101, 20, &[12; 8]),
        on_primes(101, 20, &[16; 3]),
        on_primes(101, 20, &[3, 5]),
        on_primes(101, 12, &[8, 9, 3]),
        on_primes(2, 12, &[8; 4]),
        on_primes(11, 10, &[7; 2]),
        on_primes(1 << 20, 12, &[8; 4]),
    ] {
        let radius = code.decoder().radius().probable();
        let error = (radius + 2) as f64 / (code.rows() * code.length()) as f64;
        for channel in [
            Channel::Columns { errors: radius, erasures: 0 },
            Channel::Scattered { errors: radius + 1, erasures: 0 },
            Channel::Scattered { errors: radius, erasures: 3 },
            Channel::Symmetric { error, erasure: 0.01 },
        ] {
            let [auto, rows, joint] = [Method::Auto, Method::Rows, Method::Joint].map(|method| {
                let model = ResidueModel::new(code.moduli(), code.bounds());
                let link = Link::new(code.decoder().with_method(method), model);
                Simulation::new(1).trials(TRIALS).threads(1).run(&link, channel).unwrap().rate()
            });
            assert!(
                auto <= rows.min(joint) + 0.02,
                "{code:?}, {channel:?}: {auto}, {rows}, {joint}"
            );
        }
    }
}

#[test]
fn the_erasures_of_all_rows_are_blamed_only_where_they_are_pooled() {
    let code = on_primes(101, 12, &[6; 4]);
    let mut rng = Rng::seed_from_u64(2);
    let noise = Word::new(4, 12, (0..48).map(|_| rng.random_range(0..101)).collect()).unwrap();
    let mut erasures = Erasures::none();
    (0..8).for_each(|column| erasures.erase_symbol(column / 2, column));
    let failure =
        |method| code.decoder().with_method(method).decode_with_erasures(&noise, &erasures);
    assert_eq!(
        failure(Method::Joint),
        Err(DecodeError::TooManyErasuresInAll { erasures: 8, most: 6 })
    );
    // Four checks are left of each row, but they do not outweigh its two largest moduli twice.
    assert_eq!(failure(Method::Auto), Err(Radius::new(1, 1).exceeded()));
}
