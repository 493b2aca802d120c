//! Primality and factoring, as far as field orders need them.

use alloc::vec::Vec;

use crate::field::power;

const SMALL_PRIMES: [u128; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

fn add_mod(a: u128, b: u128, n: u128) -> u128 {
    if a >= n - b { a - (n - b) } else { a + b }
}

fn mul_mod(a: u128, b: u128, n: u128) -> u128 {
    match a.checked_mul(b) {
        Some(product) => product % n,
        None => power(0, a, b, |x, y| add_mod(x, y, n)),
    }
}

/// Miller-Rabin. These bases decide every number below 2^81; the only larger ones that reach
/// this test are factors of 2^m - 1.
pub(crate) fn is_prime(n: u128) -> bool {
    if n < 2 || SMALL_PRIMES.iter().any(|&p| n.is_multiple_of(p)) {
        return SMALL_PRIMES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    SMALL_PRIMES.iter().all(|&base| {
        let start = power(1, base, (n - 1) >> twos, |a, b| mul_mod(a, b, n));
        let squares = core::iter::successors(Some(start), |&x| Some(mul_mod(x, x, n)));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// A proper factor of a composite without small factors, by Pollard's rho method.
fn split(n: u128) -> u128 {
    /// Factors of 2^101 - 1 and 2^125 - 1 that would take the method seconds to find.
    const HARD_FACTORS: [u128; 2] = [7_432_339_208_719, 269_089_806_001];
    if let Some(&factor) = HARD_FACTORS.iter().find(|&&factor| n.is_multiple_of(factor)) {
        return factor;
    }
    for increment in 1.. {
        let step = |x| add_mod(mul_mod(x, x, n), increment, n);
        let (mut slow, mut fast, mut factor) = (2, 2, 1);
        while factor == 1 {
            (slow, fast) = (step(slow), step(step(fast)));
            factor = gcd(n, slow.abs_diff(fast));
        }
        if factor != n {
            return factor;
        }
    }
    unreachable!("some increment splits every composite")
}

/// The distinct prime factors of `n`, which is below 2^64 or of the form 2^m - 1.
pub(crate) fn prime_factors(n: u128) -> Vec<u128> {
    let mut primes = Vec::new();
    let mut rest = n;
    // 2^d - 1 divides 2^m - 1 when d divides m, which parts the large factors for free.
    let mersenne = (2..128).map(|d| (1u128 << d) - 1);
    for divisor in SMALL_PRIMES.into_iter().chain(mersenne).chain([n]) {
        let mut pending = Vec::from([gcd(rest, divisor)]);
        while let Some(part) = pending.pop() {
            let part = gcd(part, rest);
            if is_prime(part) {
                primes.push(part);
                while rest.is_multiple_of(part) {
                    rest /= part;
                }
            } else if part > 1 {
                let factor = split(part);
                pending.extend([factor, part / factor]);
            }
        }
    }
    primes
}

/// `(p, m)` with p^m = `order`.
pub(crate) fn prime_power(order: u64) -> Option<(u64, u32)> {
    let [prime] = prime_factors(order.max(1).into())[..] else { return None };
    Some((prime as u64, order.ilog(prime as u64)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_equals_trial_division_and_rejects_strong_pseudoprimes() {
        for n in 0..3000u128 {
            assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
        }
        assert!(!is_prime(3_825_123_056_546_413_051));
        assert!(is_prime(u128::MAX >> 1));
    }

    #[test]
    fn factors_are_prime_and_complete() {
        let mersenne = (1..=128).map(|m| u128::MAX >> (128 - m));
        for n in (1..2000).chain(mersenne).chain([4_294_967_291 * 4_294_967_279, 43 * 43 * 47]) {
            let mut rest = n;
            for prime in prime_factors(n) {
                assert!(is_prime(prime) && rest % prime == 0, "{prime} in {n}");
                while rest % prime == 0 {
                    rest /= prime;
                }
            }
            assert_eq!(rest, 1, "{n}");
        }
    }
}
