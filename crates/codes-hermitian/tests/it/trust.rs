//! What a report claims, and which answer the default decoder takes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_hermitian::field::*;
use weftcode_codes_hermitian::*;
use weftcode_sim::{Channel, FieldModel, Link, Simulation};

use crate::common::{binary, zeros};

const METHODS: [Method; 4] = [Method::Auto, Method::Rows, Method::Joint, Method::Scattered];

fn all_codewords(code: &Hermitian<Binary16>) -> Vec<Word<u16>> {
    let bits = code.field().degree() as usize;
    let encode = |number: usize| {
        let mut digits = (0..).map(|place| ((number >> (bits * place)) % (1 << bits)) as u16);
        let messages: Vec<_> =
            code.dimensions().map(|k| digits.by_ref().take(k).collect()).collect();
        code.encode(&messages).unwrap()
    };
    (0..1 << (bits * code.dimension())).map(encode).collect()
}

#[test]
fn every_answer_for_small_codes_agrees_with_brute_force() {
    let (mut rng, mut unique) = (Rng::seed_from_u64(5), 0);
    for (q, m) in (0..6).map(|m| (2, m)).chain([(4, 4)]) {
        let (code, length) = (binary(q, m), q * q * q);
        let all = all_codewords(&code);
        let weight = |c: &Word<u16>| c.as_slice().iter().filter(|&&symbol| symbol != 0).count();
        let least = all[1..].iter().map(weight).min().unwrap();
        assert!((code.designed_distance()..=code.distance_upper_bound()).contains(&least));
        let mut decoders = METHODS.map(|method| code.decoder().with_method(method)).to_vec();
        decoders.push(code.power_decoder(Reach::default().multiplicity(1).powers(2)).unwrap());
        for round in 0..1500 / q {
            // Each column comes from one of two codewords or from noise, and may be partly erased.
            let sources = [(); 2].map(|()| &all[rng.random_range(0..all.len())]);
            let (mut word, mut erasures, mut kept) = (zeros(q), Erasures::none(), Vec::new());
            for column in 0..q * q {
                let source = sources.get(rng.random_range(0..3));
                for row in 0..q {
                    let noise = rng.random_range(0..q * q) as u16;
                    word[(row, column)] = source.map_or(noise, |source| source[(row, column)]);
                    match rng.random_bool([0.0, 0.1, 0.25][round % 3]) {
                        true => erasures.erase_symbol(row, column),
                        false => kept.push(row * q * q + column),
                    }
                }
            }
            let distance = |c: &Word<u16>| {
                kept.iter().filter(|&&place| c.as_slice()[place] != word.as_slice()[place]).count()
            };
            let distances: Vec<usize> = all.iter().map(distance).collect();
            let nearest = *distances.iter().min().unwrap();
            let is_within_half = 2 * nearest + length - kept.len() < code.designed_distance();
            for (index, decoder) in decoders.iter().enumerate() {
                let is_guaranteed = is_within_half && decoder.symbol_radius(0).is_some();
                let Ok(decoded) = decoder.decode_with_erasures(&word, &erasures) else {
                    assert!(!is_guaranteed);
                    continue;
                };
                let own = distance(&decoded.codeword);
                assert!(all.contains(&decoded.codeword) && decoded.report.symbol_errors == own);
                let is_unique = decoded.report.certainty == Certainty::Unique;
                if is_unique || is_guaranteed || METHODS.get(index) == Some(&Method::Scattered) {
                    assert_eq!(distances.iter().filter(|&&other| other <= own).count(), 1);
                }
                unique += usize::from(is_unique && !erasures.is_empty());
            }
        }
    }
    assert!(unique > 1000, "{unique}");
}

#[test]
fn symbols_left_in_partly_erased_columns_count_against_an_answer() {
    let mut word = zeros(4);
    for row in word.iter_rows_mut() {
        row[..7].copy_from_slice(&[1, 0, 0, 0, 0, 3, 7]);
    }
    let mut erasures = Erasures::none();
    (0..5).for_each(|column| erasures.erase_symbol(0, column));
    let decode = |method| {
        binary(4, 37).decoder().with_method(method).decode_with_erasures(&word, &erasures).unwrap()
    };
    let joint = decode(Method::Joint);
    assert!(joint.report.symbol_errors > 11, "zero is nearer, with 11 wrong symbols");
    assert_ne!(joint.report.certainty, Certainty::Unique);
    assert_ne!(decode(Method::Auto).report.certainty, Certainty::Unique);
}

#[test]
fn a_few_symbols_win_over_fewer_columns() {
    // A codeword in 10 columns, of which the error takes two whole and one symbol of the others.
    let code = Hermitian::new(Binary16::new(4).unwrap(), 24).unwrap();
    let f = code.field();
    let value = |x| {
        (10..16).fold(1, |product, column| f.mul(product, x ^ code.point(0, column).unwrap().0))
    };
    let mut word = Word::from_rows([[0; 16]; 4]).unwrap();
    for (row, column) in
        (0..40).map(|i| (i % 4, i / 4)).filter(|&(row, column)| column < 2 || row == 0)
    {
        word[(row, column)] = value(code.point(row, column).unwrap().0);
    }
    let report = code.decoder().decode(&word).unwrap().report;
    assert_eq!((report.symbol_errors, report.certainty), (16, Certainty::Probable));
}

#[test]
fn noise_is_accepted_as_often_as_the_reports_say() {
    const WORDS: usize = 2000;
    let mut rng = Rng::seed_from_u64(10);
    let power = Reach::default().multiplicity(1).powers(2);
    let with = |q, m, method| binary(q, m).decoder().with_method(method);
    for (decoder, erased) in [
        (with(2, 3, Method::Scattered), 0),
        (with(2, 3, Method::Scattered), 2),
        (with(2, 1, Method::Scattered), 2),
        (with(2, 3, Method::Joint), 0),
        (with(2, 3, Method::Joint), 1),
        (with(2, 3, Method::Rows), 0),
        (with(2, 4, Method::Auto), 0),
        (binary(2, 3).power_decoder(power).unwrap().with_radius_cap(1), 0),
    ] {
        let mut erasures = Erasures::none();
        (0..erased).for_each(|column| erasures.erase_symbol(0, column));
        let mut figures = Vec::new();
        for _ in 0..WORDS {
            let noise = Word::new(2, 4, (0..8).map(|_| rng.random_range(0..4)).collect()).unwrap();
            let decoded = decoder.decode_with_erasures(&noise, &erasures);
            figures.extend(decoded.map(|decoded| decoded.report.false_accept.value()));
        }
        // Every accepted word has at most the errors of the answer with the highest figure.
        let highest = figures.iter().copied().fold(0.0, f64::max);
        let ratio = figures.len() as f64 / WORDS as f64 / highest;
        assert!((0.75..1.3).contains(&ratio), "{decoder:?}, {erased} erased: {ratio}");
    }
}

#[test]
fn the_default_decoder_keeps_up_with_rows_and_joint() {
    const TRIALS: u64 = 300;
    for (q, m) in [
        (2, 1),
        (2, 2),
        (2, 3),
        (2, 4),
        (2, 5),
        (2, 6),
        (4, 15),
        (4, 37),
        (4, 51),
        (4, 55),
        (4, 59),
        (4, 61),
    ] {
        let code = binary(q, m);
        let (columns, symbols) = (code.decoder().radius().probable(), code.designed_distance() / 2);
        let mut channels = vec![Channel::Columns { errors: columns / 2, erasures: 1 }];
        for errors in [columns, columns + 1] {
            channels.push(Channel::Columns { errors, erasures: 0 });
            channels.push(Channel::Scattered { errors, erasures: 1 });
        }
        channels.push(Channel::Scattered { errors: symbols + 1, erasures: 0 });
        channels.push(Channel::Symmetric {
            error: (columns + 1) as f64 / (q * q * q) as f64,
            erasure: 0.01,
        });
        for channel in channels {
            let [auto, rows, joint] = [Method::Auto, Method::Rows, Method::Joint].map(|method| {
                let model = FieldModel::new(code.field().clone(), code.dimensions());
                let link = Link::new(code.decoder().with_method(method), model);
                Simulation::new(1).trials(TRIALS).threads(1).run(&link, channel).unwrap().rate()
            });
            // With three of these four columns bad, a codeword two columns away is truly likelier
            // than the one that was sent, which the rows still hit on in a few words of 100.
            let is_hopeless =
                (q, m, channel) == (2, 2, Channel::Columns { errors: 3, erasures: 0 });
            let margin = if is_hopeless { 0.05 } else { 0.02 };
            assert!(
                auto <= rows.min(joint) + margin,
                "{code:?}, {channel:?}: {auto}, {rows}, {joint}"
            );
        }
    }
}
