//! Four big binomial coefficients are computed by 60 workers, each modulo its own prime. Eighteen
//! workers return nonsense, where each result alone could survive only twelve. The results are
//! recovered, and the faulty workers named.

use std::error::Error;

use rand::{RngExt, SeedableRng};
use weftcode::crt::{BigUint, Crt};
use weftcode::{Decoder, Word};

const WORKERS: usize = 60;
const FAULTY: usize = 18;
const ROW: usize = 1050;
const PLACES: [usize; 4] = [400, 450, 500, 525];

/// One worker's job: a row of Pascal's triangle, in machine words.
fn work(prime: u64) -> [u64; 4] {
    let mut row = vec![0; ROW + 1];
    row[0] = 1;
    for n in 1..=ROW {
        (1..=n).rev().for_each(|k| row[k] = (row[k] + row[k - 1]) % prime);
    }
    PLACES.map(|k| row[k])
}

fn main() -> Result<(), Box<dyn Error>> {
    let code = Crt::on_primes(1 << 30, WORKERS)
        .bound(BigUint::from(1u8) << ROW)
        .rows(PLACES.len())
        .build()?;
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut faulty = rand::seq::index::sample(&mut rng, WORKERS, FAULTY).into_vec();
    faulty.sort_unstable();
    let answer = |(worker, &prime): (usize, &u64)| match faulty.contains(&worker) {
        true => PLACES.map(|_| rng.random_range(0..prime)),
        false => work(prime),
    };
    let answers: Vec<_> = code.moduli().iter().enumerate().map(answer).collect();
    let rows =
        (0..PLACES.len()).map(|row| answers.iter().map(|answer| answer[row]).collect::<Vec<_>>());

    let decoded = code.decoder().decode(&Word::from_rows(rows)?)?;
    println!("faulty workers: {:?}", decoded.report.error_positions);
    assert_eq!(decoded.report.error_positions, faulty);
    for (k, result) in PLACES.into_iter().zip(&decoded.messages) {
        println!("C({ROW}, {k}) = {result}");
        assert_eq!(*result, (0..k).fold(BigUint::from(1u8), |c, i| c * (ROW - i) / (i + 1)));
    }
    Ok(())
}

#[test]
fn the_results_are_recovered_and_the_workers_named() {
    main().unwrap();
}
