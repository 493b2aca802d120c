//! Bad columns.

use rand::SeedableRng;
use rand::seq::index::sample;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_hermitian::field::*;
use weftcode_codes_hermitian::*;

use crate::common::{binary, codeword, element};

fn bursts<F: FiniteField>(
    decoder: HermitianDecoder<F>,
    erased: usize,
    radius: usize,
    rounds: usize,
) -> usize {
    let (code, f, mut rng) = (decoder.code(), decoder.code().field(), Rng::seed_from_u64(4));
    assert_eq!(decoder.radius_with_erasures(erased).unwrap().probable(), radius);
    let is_lost = |_: &usize| {
        let (sent, columns) =
            (codeword(code, &mut rng), sample(&mut rng, code.length(), erased + radius).into_vec());
        let mut word = sent.clone();
        for &column in &columns {
            word.iter_rows_mut()
                .for_each(|row| row[column] = f.add(row[column], element(f, &mut rng, 1)));
        }
        let decoded = decoder
            .decode_with_erasures(&word, &Erasures::from_columns(columns[..erased].to_vec()));
        !decoded.is_ok_and(|decoded| {
            decoded.codeword == sent && decoded.report.error_positions.len() == radius
        })
    };
    (0..rounds).filter(is_lost).count()
}

#[test]
fn bursts_decode_up_to_the_radius_of_theorem_21() {
    let h = |m| binary(4, m);
    assert!(h(37).dimensions().eq([10, 9, 7, 6]));
    assert!(bursts(h(37).decoder(), 0, 6, 1000) <= 8);
    assert!(bursts(h(37).decoder(), 2, 4, 1000) <= 8);
    // One pass loses a sixteenth of these; the second candidate about halves that.
    assert!(bursts(h(26).power_decoder(Reach::default()).unwrap(), 0, 9, 3000) <= 135);
    assert!(bursts(h(30).power_decoder(Reach::default()).unwrap(), 0, 8, 3000) <= 145);
    let joint = |code: Hermitian<_>| code.decoder().with_method(Method::Joint);
    assert_eq!(
        bursts(joint(Hermitian::new(OddExtension::new(7, 2).unwrap(), 180).unwrap()), 3, 20, 20),
        0
    );
    let long = binary(32, 16_000);
    assert_eq!(bursts(long.decoder(), 0, 523, 1), 0);
    assert_eq!(bursts(long.decoder().with_method(Method::Joint), 0, 523, 1), 0);
}

#[test]
fn radii_and_failures_come_in_both_units() {
    let decoder = |method| binary(4, 37).decoder().with_method(method);
    let in_both = |method, erasures| {
        [Unit::Columns, Unit::Symbols].map(|unit| decoder(method).radius_in(unit, erasures))
    };
    let radius = |guaranteed, probable| Some(Radius::new(guaranteed, probable));
    assert_eq!(in_both(Method::Auto, 2), [radius(2, 4), radius(12, 12)]);
    assert_eq!(in_both(Method::Joint, 2), [radius(2, 4), radius(2, 4)]);
    assert_eq!(in_both(Method::Scattered, 2), [radius(2, 2), radius(12, 12)]);
    assert_eq!(in_both(Method::Auto, 7), [None, radius(9, 9)]);

    let mut rng = Rng::seed_from_u64(6);
    let noise = (0..64).map(|_| element(decoder(Method::Auto).code().field(), &mut rng, 0));
    let noise = Word::new(4, 16, noise.collect()).unwrap();
    let mut erasures = Erasures::none();
    (0..8).for_each(|column| erasures.erase_symbol(0, column));
    for (method, unit, error) in [
        (Method::Auto, Unit::Symbols, DecodeError::TooManyErrors { guaranteed: 9, probable: 9 }),
        (Method::Joint, Unit::Columns, DecodeError::TooManyErasuresInAll { erasures: 8, most: 6 }),
    ] {
        assert_eq!(decoder(method).failure_unit(&erasures), unit);
        assert_eq!(decoder(method).decode_with_erasures(&noise, &erasures), Err(error));
    }
}
