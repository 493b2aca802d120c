//! High powers of the Frobenius map, as linear maps over the prime field.

use alloc::vec::Vec;

use crate::FiniteField;

/// The images of 1, x, x^2 and so on; in characteristic 2, of every nibble at every place.
#[derive(Debug)]
pub(super) struct LinearMap<E>(Vec<E>);

impl<E: Copy> LinearMap<E> {
    /// The field automorphism that takes x to `image`.
    pub(super) fn new<F: FiniteField<Elem = E>>(f: &F, image: E) -> Self {
        let powers = core::iter::successors(Some(f.one()), |&power| Some(f.mul(power, image)));
        let powers: Vec<E> = powers.take(f.degree().next_multiple_of(4) as usize).collect();
        if f.characteristic() != 2 {
            return Self(powers);
        }
        let sum = |four: &[E], nibble: usize| {
            (0..4)
                .filter(|bit| nibble >> bit & 1 == 1)
                .fold(f.zero(), |sum, bit| f.add(sum, four[bit]))
        };
        Self(
            powers
                .chunks_exact(4)
                .flat_map(|four| (0..16).map(move |nibble| sum(four, nibble)))
                .collect(),
        )
    }

    pub(super) fn apply<F: FiniteField<Elem = E>>(&self, f: &F, element: E) -> E {
        let (mut number, prime, mut sum) = (f.number(element), f.characteristic(), f.zero());
        if prime == 2 {
            for images in self.0.as_chunks::<16>().0 {
                (sum, number) = (f.add(sum, images[number as usize & 15]), number >> 4);
            }
            return sum;
        }
        for &image in &self.0 {
            sum = f.add(sum, f.mul(f.times_one(number as u64 % prime), image));
            number = (number as u64 / prime).into();
        }
        sum
    }
}
