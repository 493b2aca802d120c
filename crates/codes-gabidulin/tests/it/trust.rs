//! What a report claims, and which answer the default decoder takes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_gabidulin::Interleaving::{Horizontal, Vertical};
use weftcode_codes_gabidulin::*;
use weftcode_sim::{Channel, Link, RankModel, Simulation};

use crate::common::{all_codewords, damage, interleaved, random, rank_distance};

const METHODS: [Method; 3] = [Method::Auto, Method::Rows, Method::Joint];

/// One row has an erased symbol or a known element, and every error that it may explain is tried.
#[test]
fn a_unique_answer_is_the_nearest_whatever_the_erasures_hide() {
    let (mut rng, mut unique) = (Rng::seed_from_u64(6), 0);
    for interleaving in [Horizontal, Vertical] {
        let code = interleaved(4, 4, &[1, 1], interleaving);
        let all = all_codewords(&code);
        for round in 0..400 {
            let mut word = all[0].clone();
            damage(&code, &mut rng, &mut word, [round % 3, 0, 0]);
            let (mut plain, column) = (Erasures::none(), rng.random_range(0..4));
            let element = rng.random_range(1..16);
            let mut terms = [0; 4];
            // The other row's damage lies where pooling hides it.
            if round % 2 == 0 {
                plain.erase_symbol(0, column);
                word[(1, column)] ^= rng.random_range(0..16);
            } else {
                terms.fill_with(|| element * rng.random_range(0..2));
                (0..4).for_each(|i| word[(1, i)] ^= terms[i]);
            }
            let mut erasures = RankErasures::from(plain);
            if round % 2 == 1 {
                erasures.add_row_erasure(Some(0), element);
            }
            let variant = |choice: u16| {
                let mut symbols = word.as_slice().to_vec();
                match round % 2 {
                    0 => symbols[column] = choice,
                    _ => (0..4).for_each(|i| symbols[i] ^= element * (choice >> i & 1)),
                }
                symbols
            };
            let variants: Vec<_> = (0..16).map(variant).collect();
            let distance = |c: &Word<u16>| {
                variants.iter().map(|word| rank_distance(&code, word, c.as_slice())).min()
            };
            let distances: Vec<_> = all.iter().map(distance).collect();
            for method in METHODS {
                let decoded =
                    code.decoder().with_method(method).decode_with_erasures(&word, &erasures);
                if let Some(decoded) =
                    decoded.ok().filter(|d| d.report.certainty == Certainty::Unique)
                {
                    let own = distance(&decoded.codeword);
                    assert_eq!(
                        distances.iter().filter(|&&other| other <= own).count(),
                        1,
                        "{word:?}"
                    );
                    unique += 1;
                }
            }
        }
    }
    assert!(unique > 300, "{unique}");
}

#[test]
fn a_few_wrong_symbols_win_over_a_lower_rank() {
    let (code, mut rng) = (interleaved(16, 16, &[12; 4], Horizontal), Rng::seed_from_u64(7));
    let zeros = Word::from_rows([[0; 16]; 4]).unwrap();
    let mut rivals = 0;
    for _ in 0..200 {
        let mut word = zeros.clone();
        for place in [(0, 1), (0, 5), (1, 7), (2, 9)] {
            word[place] = rng.random_range(1..=u16::MAX);
        }
        let decoded = code.decoder().decode(&word).unwrap();
        assert_eq!(decoded.codeword, zeros);
        let joint = code.decoder().with_method(Method::Joint).decode(&word);
        if joint.is_ok_and(|joint| joint.codeword != zeros) {
            assert_eq!(decoded.report.certainty, Certainty::Probable);
            rivals += 1;
        }
    }
    assert!(rivals >= 10, "{rivals}");
}

#[test]
fn noise_is_accepted_as_often_as_the_reports_say() {
    const WORDS: usize = 2500;
    let mut rng = Rng::seed_from_u64(8);
    for (code, method, [row_erasures, column_erasures]) in [
        (interleaved(8, 8, &[4], Horizontal), Method::Auto, [0, 0]),
        (interleaved(7, 6, &[3], Horizontal), Method::Joint, [0, 1]),
        (interleaved(6, 6, &[2], Horizontal), Method::Rows, [1, 1]),
        (interleaved(6, 6, &[3, 3], Horizontal), Method::Joint, [0, 0]),
        (interleaved(6, 6, &[2, 2], Vertical), Method::Joint, [0, 1]),
        (interleaved(6, 6, &[4, 4], Vertical), Method::Rows, [0, 0]),
        (interleaved(6, 6, &[4, 4], Horizontal), Method::Auto, [0, 0]),
    ] {
        let (decoder, n) = (code.decoder().with_method(method), code.length());
        let mut erasures = RankErasures::from(Erasures::from_columns(0..column_erasures));
        (0..row_erasures).for_each(|power| erasures.add_row_erasure(None, 1 << power));
        let mut figures = Vec::new();
        for _ in 0..WORDS {
            let noise = Word::new(code.rows(), n, random(code.field(), &mut rng, code.rows() * n));
            let decoded = decoder.decode_with_erasures(&noise.unwrap(), &erasures);
            figures.extend(decoded.map(|decoded| decoded.report.false_accept.value()));
        }
        // Every accepted word has at most the errors of the answer with the highest figure.
        let highest = figures.iter().copied().fold(0.0, f64::max);
        let ratio = figures.len() as f64 / WORDS as f64 / highest;
        assert!((0.75..1.3).contains(&ratio), "{code:?}, {method:?}: {ratio}");
    }
}

#[test]
fn the_default_decoder_keeps_up_with_rows_and_joint() {
    const TRIALS: u64 = 100;
    for (m, dimensions) in [
        (16, &[12; 4][..]),
        (16, &[14; 3]),
        (8, &[4; 2]),
        (8, &[5; 4]),
        (10, &[2; 3]),
        (8, &[6, 4, 1]),
        (4, &[2; 3]),
    ] {
        for interleaving in [Horizontal, Vertical] {
            let code = interleaved(m, m as usize, dimensions, interleaving);
            let (radius, symbols) =
                (code.decoder().radius().probable(), code.rows() * code.length());
            let error = (radius + 1) as f64 / symbols as f64;
            for channel in [
                Channel::RankMetric { errors: radius, row_erasures: 0, column_erasures: 0 },
                Channel::RankMetric { errors: radius - 1, row_erasures: 1, column_erasures: 1 },
                Channel::Columns { errors: radius, erasures: 0 },
                Channel::Scattered { errors: radius + 1, erasures: 0 },
                Channel::Scattered { errors: radius, erasures: code.distance() - 1 },
                Channel::Symmetric { error, erasure: error / 2.0 },
            ] {
                let [auto, rows, joint] = METHODS.map(|method| {
                    let model =
                        RankModel::new(code.extension().clone(), interleaving, code.dimensions());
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
}
