//! Single symbols, up to half the designed distance.

use proptest::prelude::{prop, proptest};
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_hermitian::field::*;
use weftcode_codes_hermitian::*;

use crate::common::{binary, codeword, element, generator, seeded, zeros};

/// Whether a word with these errors and erasures decodes. A wrong answer fails the test.
fn scattered_word<F: FiniteField>(
    decoder: &HermitianDecoder<F>,
    rng: &mut Rng,
    errors: usize,
    erased: usize,
) -> bool {
    let (code, f) = (decoder.code(), decoder.code().field());
    let (sent, mut erasures) = (codeword(code, rng), Erasures::none());
    let mut word = sent.clone();
    // Errors that crowd into a few columns have locators of unusually low order.
    let room = if rng.random_bool(0.2) { errors + erased + 3 } else { usize::MAX }
        .min(sent.as_slice().len());
    for (index, place) in sample(rng, room, errors + erased).into_iter().enumerate() {
        let (row, column) = (place % code.rows(), place / code.rows());
        word[(row, column)] = f.add(word[(row, column)], element(f, rng, 1));
        if index >= errors {
            erasures.erase_symbol(row, column);
        }
    }
    decoder.decode_with_erasures(&word, &erasures).is_ok_and(|decoded| {
        assert!(decoded.codeword == sent && decoded.report.symbol_errors == errors);
        let joint =
            code.decoder().with_method(Method::Joint).decode_with_erasures(&word, &erasures);
        let has_rival = decoder.failure_unit(&erasures) == Unit::Columns
            && joint.is_ok_and(|rival| rival.codeword != sent);
        let certainty = match erased + code.dimension() == sent.as_slice().len() {
            true => Certainty::Unverified,
            false if has_rival => Certainty::Probable,
            false => Certainty::Unique,
        };
        assert_eq!(decoded.report.certainty, certainty);
        true
    })
}

fn every_guarantee<F: FiniteField>(f: F, q: usize, step: usize) {
    let mut rng = Rng::seed_from_u64(2);
    for m in (0..q * q * q).step_by(step) {
        let code = Hermitian::new(f.clone(), m).unwrap();
        for method in [Method::Scattered, Method::Auto] {
            let (decoder, most) =
                (code.decoder().with_method(method), code.designed_distance() - 1);
            for erased in [0, 0, rng.random_range(0..=most), most] {
                let radius = decoder.symbol_radius(erased).unwrap().guaranteed();
                assert_eq!(radius, (most - erased) / 2);
                for errors in [radius, rng.random_range(0..=radius)] {
                    assert!(
                        scattered_word(&decoder, &mut rng, errors, erased),
                        "q = {q}, m = {m}: {errors}, {erased}"
                    );
                }
            }
        }
    }
}

#[test]
fn scattered_errors_and_erasures_within_the_guarantee_always_decode() {
    every_guarantee(Binary16::new(2).unwrap(), 2, 1);
    every_guarantee(OddExtension::new(3, 2).unwrap(), 3, 1);
    every_guarantee(Binary16::new(4).unwrap(), 4, 1);
    every_guarantee(OddExtension::new(5, 2).unwrap(), 5, 3);
    every_guarantee(Binary16::new(6).unwrap(), 8, 73);
}

#[test]
fn no_word_at_half_the_designed_distance_is_lost() {
    let mut rng = Rng::seed_from_u64(3);
    for (m, erased) in [(15, 0), (37, 0), (38, 0), (37, 6), (51, 0), (55, 0), (59, 0)] {
        let decoder = binary(4, m).decoder().with_method(Method::Scattered);
        let errors = (64 - m - 1 - erased) / 2;
        assert!((0..1000).all(|_| scattered_word(&decoder, &mut rng, errors, erased)), "m = {m}");
    }
}

#[test]
fn long_codes_take_every_split() {
    let mut rng = Rng::seed_from_u64(7);
    for (m, errors, erased) in [(3000, 547, 0), (3000, 47, 1001), (1000, 0, 3095), (1000, 40, 3015)]
    {
        assert!(scattered_word(&binary(16, m).decoder(), &mut rng, errors, erased));
    }
}

/// Half of a lightest codeword is the hardest error: the other half makes the vote close.
#[test]
fn half_of_a_lightest_codeword_is_corrected() {
    let mut rng = Rng::seed_from_u64(8);
    for (vertical, horizontal) in (0..10).flat_map(|a| (0..5).map(move |b| (a, b))) {
        let code = binary(4, 4 * vertical + 5 * horizontal);
        let (f, decoder) = (code.field(), code.decoder().with_method(Method::Scattered));
        // The lines y = c through the first column hold five points each.
        let line = |row| code.point(row, 0).unwrap().1;
        let value = |place: usize| {
            let (x, y) = code.point(place / 16, place % 16).unwrap();
            let xs = (1..15).filter(|column| column % 3 != 0).take(vertical);
            let factors = xs.map(|column| x ^ code.point(0, column).unwrap().0);
            factors.chain((0..horizontal).map(|row| y ^ line(row))).fold(1, |a, b| f.mul(a, b))
        };
        let support: Vec<usize> = (0..64).filter(|&place| value(place) != 0).collect();
        assert_eq!(support.len(), code.designed_distance());
        for _ in 0..40 {
            let erased = rng.random_range(0..support.len()) * rng.random_range(0..2);
            let errors = (support.len() - 1 - erased) / 2;
            let (mut word, mut erasures) = (zeros(4), Erasures::none());
            for (index, chosen) in
                sample(&mut rng, support.len(), errors + erased).iter().enumerate()
            {
                let place = support[chosen];
                word.as_mut_slice()[place] = value(place);
                if index >= errors {
                    erasures.erase_symbol(place / 16, place % 16);
                }
            }
            let decoded = decoder.decode_with_erasures(&word, &erasures);
            assert_eq!(decoded.map(|decoded| decoded.codeword), Ok(zeros(4)), "{code:?}");
        }
    }
}

#[test]
fn past_the_distance_erasures_are_filled_whenever_linear_algebra_can() {
    let (mut rng, mut outcomes) = (Rng::seed_from_u64(9), [0; 2]);
    for m in (0..64).step_by(3) {
        let code = binary(4, m);
        let (generator, decoder) = (generator(&code, m), code.decoder());
        for erased in code.designed_distance()..=64 - code.dimension() {
            for _ in 0..8 {
                let (sent, places) =
                    (codeword(&code, &mut rng), sample(&mut rng, 64, 64).into_vec());
                let (lost, kept) = places.split_at(erased);
                let mut erasures = Erasures::none();
                lost.iter().for_each(|place| erasures.erase_symbol(place / 16, place % 16));
                let left =
                    Matrix::from_fn(generator.rows(), kept.len(), |i, j| generator.row(i)[kept[j]]);
                let is_determined = left.rank(code.field()) == code.dimension();
                let decoded = decoder.decode_with_erasures(&sent, &erasures).ok();
                assert_eq!(decoded.map(|decoded| decoded.codeword), is_determined.then_some(sent));
                outcomes[usize::from(is_determined)] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 5), "{outcomes:?}");
}

proptest! {
    #![proptest_config(seeded())]

    /// A value of zero stands for an erasure. Damage that no longer fits the distance is dropped.
    #[test]
    fn any_damage_below_the_distance_is_undone(
        m in 0..64usize,
        damage in prop::collection::btree_map(0..64usize, 0..4u16, 0..48),
    ) {
        let code = binary(4, m);
        let (mut word, mut erasures, mut cost) = (zeros(4), Erasures::none(), 0);
        for (place, value) in damage {
            cost += if value == 0 { 1 } else { 2 };
            if cost >= code.designed_distance() {
                break;
            }
            word[(place % 4, place / 4)] = value;
            if value == 0 {
                erasures.erase_symbol(place % 4, place / 4);
            }
        }
        let decoded = code.decoder().decode_with_erasures(&word, &erasures);
        assert_eq!(decoded.map(|decoded| decoded.codeword), Ok(zeros(4)));
    }
}
