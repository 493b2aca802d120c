//! Seeded random inputs.

use rand::{Rng as _, RngExt, SeedableRng};
use weftcode::field::FiniteField;

/// The generator behind every input.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// A generator that gives the same inputs in every run.
pub fn seeded() -> Rng {
    Rng::seed_from_u64(2018)
}

/// Uniform bytes.
pub fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill_bytes(&mut bytes);
    bytes
}

/// Changes every one of these bytes.
pub fn garble(rng: &mut Rng, bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte ^= rng.random_range(1..=255));
}

/// Changes `count` distinct groups of `width` bytes.
pub fn scatter(rng: &mut Rng, bytes: &mut [u8], count: usize, width: usize) {
    for group in rand::seq::index::sample(rng, bytes.len() / width, count) {
        garble(rng, &mut bytes[group * width..][..width]);
    }
}

/// Uniform field elements.
pub fn elements<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    (0..len).filter_map(|_| f.element(rng.random_range(0..=f.units()))).collect()
}

/// The elements' numbers, as the peers take them.
pub fn numbers<F: FiniteField>(f: &F, elements: &[F::Elem]) -> Vec<u64> {
    elements.iter().map(|&element| f.number(element) as u64).collect()
}
