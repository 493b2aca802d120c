use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;
pub(crate) use rand::SeedableRng;
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_keyeq::field::FiniteField;

pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Uniform elements, or now and then mostly zeros, which make the degenerate cases.
pub(crate) fn random<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    let density = if rng.random_bool(0.25) { 0.2 } else { 1.0 };
    let mut number = || if rng.random_bool(density) { rng.random_range(0..=f.units()) } else { 0 };
    (0..len).map(|_| f.element(number()).unwrap()).collect()
}
