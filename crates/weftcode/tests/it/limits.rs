//! Sizes past the limits are refused before anything is allocated, and no size overflows.

use weftcode::crt::Crt;
use weftcode::field::{AnyField, Binary8, Binary16, Binary64, Extension, Field, Prime32};
use weftcode::formats::frames::{FrameFormat, Standard};
use weftcode::formats::shards::{Layout, ShardCode};
use weftcode::gabidulin::Gabidulin;
use weftcode::hermitian::Hermitian;
use weftcode::keyeq::{HermitePade, PartialInverse};
use weftcode::poly::{Poly, PolyMatrix};
use weftcode::rs::{Reach, ReedSolomon};
use weftcode::sim::{Channel, FieldModel, Link, Simulation};
use weftcode::{Code, Decoder, Erasures, Word};

const HUGE: [usize; 3] = [usize::MAX, usize::MAX / 2 + 1, u32::MAX as usize];

#[track_caller]
fn refused<T, E: ToString>(result: Result<T, E>, limit: &str) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(message.contains(limit), "{message}");
}

fn rs() -> ReedSolomon<Binary8> {
    ReedSolomon::of_length(Binary8::new(8).unwrap(), 255).dimension(23).rows(2).build().unwrap()
}

fn extension() -> Extension<Binary8> {
    Extension::new(Binary8::new(8).unwrap(), 2).unwrap()
}

#[test]
fn the_first_size_past_each_limit_is_refused_and_so_are_the_largest() {
    let from = |first: usize| HUGE.into_iter().chain([first]);
    let wide = Binary64::new(64).unwrap();
    from((1 << 24) + 1).for_each(|n| {
        refused(ReedSolomon::of_length(wide.clone(), n).dimension(1).build(), "16777216")
    });
    from((1 << 22) + 1).for_each(|rows| {
        refused(ReedSolomon::of_length(wide.clone(), 2).dimension(1).rows(rows).build(), "4194304")
    });
    from(1_052_689).for_each(|rows| refused(rs().with_rows(rows), "1052688"));
    from(65)
        .for_each(|s| refused(rs().power_decoder(Reach::default().multiplicity(s)), "too large"));
    from(1025).for_each(|l| refused(rs().list_decoder(Reach::default().powers(l)), "too large"));
    from(233).for_each(|t| refused(rs().list_decoder(Reach::default().radius(t)), "out of reach"));
    from(233).for_each(|e| refused(rs().power_decoder(Reach::default().erasures(e)), "232 checks"));
    from(4096).for_each(|m| refused(Hermitian::new(Binary8::new(8).unwrap(), m), "4096"));
    refused(Hermitian::new(Binary16::new(14).unwrap(), 1), "up to 64");
    from(9)
        .for_each(|n| refused(Gabidulin::of_length(extension(), n).dimension(1).build(), "m = 8"));
    from(4097).for_each(|rows| {
        refused(Gabidulin::of_length(extension(), 8).dimension(1).rows(rows).build(), "4096")
    });
    from(32769).for_each(|n| refused(Crt::on_primes(2, n).dimension(1).build(), "32768"));
    from(4097)
        .for_each(|rows| refused(Crt::on_primes(2, 5).dimension(1).rows(rows).build(), "4096"));
    from(4097).for_each(|depth| {
        refused(FrameFormat::standard(Standard::Ccsds).depth(depth).build(), "4096")
    });
    from(255).for_each(|data| refused(ShardCode::new(Layout::Cauchy, data, 2), "256"));
    for (prime, degree, most) in
        [(2, 129, "128"), (2, u32::MAX, "128"), (3, 41, "40"), (3, u32::MAX, "40")]
    {
        refused(AnyField::new(prime, degree, None), most);
    }
    for size in HUGE {
        refused(Word::<u8>::new(size, size, vec![0]), "do not make");
        refused(
            rs().welch_berlekamp(&Word::new(1, 255, vec![0; 255]).unwrap(), size),
            "must be from 1 to",
        );
    }
}

/// The limits that the manual states are met, not only their neighbours refused.
#[test]
fn the_last_sizes_are_accepted() {
    assert_eq!(rs().with_rows(1_052_688).unwrap().decoder().radius().probable(), 231);
    assert_eq!(Crt::on_primes(2, 5).dimension(1).rows(4096).build().unwrap().rows(), 4096);
    assert_eq!(ShardCode::new(Layout::Cauchy, 254, 2).unwrap().total_shards(), 256);
}

#[test]
fn list_decoding_counts_its_cost_for_every_row() {
    let many = rs().with_rows(100_000).unwrap();
    assert!(many.list_offers().len() < rs().list_offers().len());
    refused(many.list_decoder(Reach::default().radius(175)), "out of reach");
}

#[test]
fn every_family_answers_for_any_weight() {
    fn ask<D: Decoder<Erasures: From<Erasures>>>(decoder: D, zero: <D::Code as Code>::Symbol) {
        let code = decoder.code();
        let word =
            Word::new(code.rows(), code.length(), vec![zero; code.rows() * code.length()]).unwrap();
        assert_eq!(decoder.radius().guaranteed() == 0, code.distance() < 3);
        for size in HUGE {
            assert_eq!(decoder.radius_with_erasures(size), None);
            for (errors, erasures) in [(size, 0), (1, size), (size, size)] {
                let chance = decoder.failure_probability_with_erasures(errors, erasures);
                assert!(chance.is_none_or(|chance| chance.value() == 1.0));
            }
            refused(
                decoder.decode_with_erasures(&word, &Erasures::from_columns([size]).into()),
                "outside",
            );
        }
    }
    let hermitian = Hermitian::new(Binary8::new(4).unwrap(), 20).unwrap();
    ask(rs().decoder(), 0);
    ask(rs().power_decoder(Reach::default()).unwrap(), 0);
    ask(rs().list_decoder(Reach::default()).unwrap(), 0);
    ask(hermitian.decoder(), 0);
    ask(hermitian.decoder().with_method(weftcode::hermitian::Method::Scattered), 0);
    ask(Gabidulin::of_length(extension(), 8).dimensions([2, 3]).build().unwrap().decoder(), 0);
    ask(Crt::on_primes(101, 20).dimensions([3, 5]).build().unwrap().decoder(), 0);
}

#[test]
fn windows_and_bounds_may_lie_anywhere() {
    let f = Prime32::new(257).unwrap();
    let (long, x) = (Poly::new(&f, vec![3; 5000]), Poly::monomial(&f, 1));
    let matrix = PolyMatrix::from_fn(1, 1, |_, _| long.clone());
    for size in HUGE {
        for len in [2, 100, 5000] {
            let (factor, mut out) = (&long.coefficients()[..len], vec![1; len]);
            f.convolve(factor, factor, size, &mut out);
            assert_eq!(out, vec![0; len]);
        }
        assert!(matrix.mul_window(&f, &matrix, size, size).unwrap()[(0, 0)].is_zero());
        assert_eq!(long.mul_truncated(&f, &x, size), long.mul(&f, &x));
        assert_eq!(long.euclid_until(&f, &x, size), PolyMatrix::identity(&f, 2));
        refused(
            HermitePade::new(&f, matrix.clone(), vec![x.clone()], &[size], &[size]),
            "the most is 268435456",
        );
        refused(PartialInverse::new(&f, [(Poly::one(&f), x.clone(), size)]), "above the degree 1");
        let problem = PartialInverse::new(&f, [(Poly::one(&f), x.clone(), 0)]).unwrap();
        assert_eq!(problem.reduce_degrees(size).solve(&f), x);
        assert_eq!(problem.monomialize(&f, size).solve(&f), x);
    }
}

#[test]
fn channels_refuse_more_damage_than_fits() {
    let link = Link::new(rs().decoder(), FieldModel::new(Binary8::new(8).unwrap(), [23, 23]));
    for errors in HUGE {
        let erasures = errors;
        for channel in [
            Channel::Columns { errors, erasures },
            Channel::Scattered { errors, erasures },
            Channel::Burst { errors, erasures },
            Channel::Rank { errors, rank: errors, erasures },
        ] {
            refused(Simulation::new(0).trials(1).run(&link, channel), &errors.to_string());
            let theory =
                |errors, erased| rs().decoder().failure_probability_with_erasures(errors, erased);
            assert!(
                channel
                    .failure_probability(2, 255, theory)
                    .is_none_or(|chance| chance.value() == 1.0)
            );
        }
    }
    let model = FieldModel::new(Binary8::new(8).unwrap(), [usize::MAX, 23]);
    refused(
        Simulation::new(0)
            .trials(1)
            .run(&Link::new(rs().decoder(), model), Channel::Columns { errors: 1, erasures: 0 }),
        "more than the code's length",
    );
}
