//! The kernels of binary cyclic codes, against long division and evaluation at every element.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weftcode_field::{Binary16, BinaryDivisor, Field, FiniteField, RootFinder};

/// The message times x^(deg g) modulo g, one bit at a time; all highest coefficient first.
fn long_division(message: &[bool], tail: &[bool]) -> Vec<bool> {
    let mut bits = [message, &vec![false; tail.len()]].concat();
    for index in 0..message.len() {
        if bits[index] {
            bits[index + 1..].iter_mut().zip(tail).for_each(|(bit, term)| *bit ^= term);
        }
    }
    bits.split_off(message.len())
}

fn packed(bits: &[bool]) -> Vec<u64> {
    let word = |bits: &[bool]| (0..64).rev().zip(bits).map(|(at, &bit)| u64::from(bit) << at).sum();
    bits.chunks(64).map(word).collect()
}

#[test]
fn remainders_are_those_of_long_division() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for degree in [1, 27, 64, 65, 104, 128, 560] {
        for bits in [0, 1, 8, 63, 64, 65, 128, 200, 4096, 4172, 4096 + 3 * 64, 9001] {
            let tail: Vec<bool> = (0..degree).map(|_| rng.random()).collect();
            let bytes: Vec<u8> = (0..usize::div_ceil(bits, 8)).map(|_| rng.random()).collect();
            for low_bit_first in [false, true] {
                let place = |index: usize| if low_bit_first { index % 8 } else { 7 - index % 8 };
                let message: Vec<_> =
                    (0..bits).map(|i| bytes[i / 8] >> place(i) & 1 == 1).collect();
                let expected = packed(&long_division(&message, &tail));
                let divisor = BinaryDivisor::new(&packed(&tail), bits, low_bit_first);
                for divisor in [divisor.clone(), divisor.portable()] {
                    let mut remainder = vec![u64::MAX; expected.len()];
                    divisor.remainder(&bytes, &mut remainder);
                    assert_eq!(remainder, expected, "degree {degree}, {bits} bits");
                }
            }
        }
    }
}

#[test]
fn roots_are_the_elements_at_which_a_polynomial_vanishes() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let (mut memory, mut roots) = (Vec::new(), Vec::new());
    for (bits, most_degree) in [(1, 1), (3, 7), (5, 15), (6, 31), (8, 70), (13, 40), (16, 5)] {
        let f = Binary16::new(bits).unwrap();
        let elements = 0..=f.units() as u16;
        let finders = [f.clone(), f.clone().portable()].map(|f| RootFinder::new(f, most_degree));
        for degree in (0..=most_degree).filter(|&degree| bits < 13 || !(10..39).contains(&degree)) {
            // Some linear factors, which may repeat, times any polynomial.
            for factors in [0, degree / 2, degree] {
                let mut polynomial: Vec<u16> = (factors..degree)
                    .map(|_| rng.random_range(elements.clone()))
                    .chain([1])
                    .collect();
                for _ in 0..factors {
                    let lower = polynomial.clone();
                    polynomial.insert(0, 0);
                    f.axpy(&mut polynomial, rng.random_range(elements.clone()), &lower);
                }
                let value = |x| polynomial.iter().rev().fold(0, |sum, &term| f.mul(sum, x) ^ term);
                let expected: Vec<u16> = elements.clone().filter(|&x| value(x) == 0).collect();
                for finder in &finders {
                    finder.roots(&polynomial, &mut memory, &mut roots);
                    roots.sort_unstable();
                    assert_eq!(roots, expected, "{polynomial:?} over {f}");
                }
            }
        }
    }
}
