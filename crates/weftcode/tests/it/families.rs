//! One generic function serves every family.

use weftcode::crt::{BigUint, Crt};
use weftcode::field::{Binary8, Extension};
use weftcode::gabidulin::Gabidulin;
use weftcode::hermitian::Hermitian;
use weftcode::rs::ReedSolomon;
use weftcode::{Certainty, Code, Decoder, Erasures, Interleaving};

/// Zeroes all the columns that the decoder guarantees beside two erased ones.
fn radius_beside_two_erasures<D>(decoder: D, messages: &[<D::Code as Code>::Message]) -> [usize; 2]
where
    D: Decoder<Erasures: From<Erasures>, Code: Code<Symbol: Default>>,
{
    let (code, errors) = (decoder.code(), decoder.radius_with_erasures(2).unwrap().guaranteed());
    let mut word = code.encode(messages).unwrap();
    word.iter_rows_mut().for_each(|row| row[..errors + 2].fill(Default::default()));
    let decoded =
        decoder.decode_with_erasures(&word, &Erasures::from_columns([0, 1]).into()).unwrap();
    assert!(decoded.messages == messages);
    assert_eq!(decoded.report.certainty, Certainty::Unique, "{:?}", decoded.report);
    assert_eq!(decoder.failure_probability_with_erasures(errors, 2).unwrap().value(), 0.0);
    [code.distance(), errors]
}

#[test]
fn every_family_keeps_the_radius_that_the_traits_give() {
    let f = Binary8::new(8).unwrap();
    let rs = ReedSolomon::of_length(f.clone(), 8).dimension(2).rows(2).build().unwrap();
    assert_eq!(radius_beside_two_erasures(rs.decoder(), &[vec![1, 2], vec![3, 4]]), [7, 2]);

    let gabidulin = Gabidulin::of_length(Extension::new(f, 2).unwrap(), 8)
        .interleaving(Interleaving::Vertical)
        .dimension(2)
        .rows(2)
        .build()
        .unwrap();
    assert_eq!(radius_beside_two_erasures(gabidulin.decoder(), &[vec![1, 2], vec![3, 4]]), [7, 2]);

    let crt = Crt::on_primes(1000, 9).dimension(2).rows(2).build().unwrap();
    assert_eq!(radius_beside_two_erasures(crt.decoder(), &[12u8, 34].map(BigUint::from)), [8, 2]);

    let hermitian = Hermitian::new(Binary8::new(4).unwrap(), 37).unwrap();
    let messages: Vec<_> = hermitian.dimensions().map(|k| vec![5; k]).collect();
    assert_eq!(radius_beside_two_erasures(hermitian.decoder(), &messages), [7, 2]);
}
