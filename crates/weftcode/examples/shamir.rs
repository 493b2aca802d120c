//! Recovers a batch of Shamir secrets and names the parties that lied about their shares.
//!
//! The shares of one secret are a Reed-Solomon codeword, and a party holds one column of the
//! batch. With 16 parties and a threshold of 6, one secret alone exposes 5 liars; twelve together
//! expose 9, provided the lies differ from secret to secret. Liars who coordinate can force a
//! failure beyond 5, or a wrong answer beyond 6. Decoding does not run in constant time.

use std::error::Error;

use crypto_bigint::modular::ConstMontyForm;
use crypto_bigint::{U256, const_monty_params};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weftcode::field::Field;
use weftcode::rs::ReedSolomon;
use weftcode::{Code, Decoder};

const_monty_params!(
    Order,
    U256,
    "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141",
    "The group order of the curve secp256k1"
);

type Scalar = ConstMontyForm<Order, { U256::LIMBS }>;

/// A field from another crate needs only these seven methods.
#[derive(Clone)]
struct Scalars;

impl Field for Scalars {
    type Elem = Scalar;

    fn zero(&self) -> Scalar {
        Scalar::ZERO
    }

    fn one(&self) -> Scalar {
        Scalar::ONE
    }

    fn add(&self, a: Scalar, b: Scalar) -> Scalar {
        a + b
    }

    fn sub(&self, a: Scalar, b: Scalar) -> Scalar {
        a - b
    }

    fn neg(&self, a: Scalar) -> Scalar {
        -a
    }

    fn mul(&self, a: Scalar, b: Scalar) -> Scalar {
        a * b
    }

    fn inv(&self, a: Scalar) -> Option<Scalar> {
        a.invert().into()
    }
}

const PARTIES: u64 = 16;
const THRESHOLD: usize = 6;
const SECRETS: usize = 12;
const LIARS: [usize; 9] = [0, 2, 3, 5, 8, 9, 11, 14, 15];

fn main() -> Result<(), Box<dyn Error>> {
    // Seeded so that the output repeats. Real shares need a cryptographic generator.
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut random = || Scalar::new(&U256::from_be_slice(&rng.random::<[u8; 32]>()));

    // Party i holds the values at i + 1 of polynomials whose constant terms are the secrets.
    let points = (1..=PARTIES).map(|x| Scalars.times_one(x)).collect();
    let code =
        ReedSolomon::on_points(Scalars, points).dimension(THRESHOLD).rows(SECRETS).build()?;
    let polynomials: Vec<Vec<Scalar>> =
        (0..SECRETS).map(|_| (0..THRESHOLD).map(|_| random()).collect()).collect();
    let mut shares = code.encode(&polynomials)?;
    for row in shares.iter_rows_mut() {
        LIARS.iter().for_each(|&party| row[party] = random());
    }

    let decoded = code.decoder().decode(&shares)?;
    assert_eq!(decoded.messages, polynomials);
    assert_eq!(decoded.report.error_positions, LIARS);
    println!("cheating parties: {:?}", decoded.report.error_positions);
    for (index, polynomial) in decoded.messages.iter().enumerate() {
        println!("secret {index:2}: {}", polynomial[0].retrieve());
    }
    Ok(())
}

#[test]
fn recovers_the_secrets_and_names_the_liars() {
    main().unwrap();
}
