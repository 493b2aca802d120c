//! Arithmetic modulo one machine word.

pub(crate) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    }
}

/// The greatest common divisor g, and an x from 0 up with a x = g modulo `modulus`.
pub(crate) fn gcd_and_inverse(a: u64, modulus: u64) -> (u64, u64) {
    let (mut previous, mut current) = ((modulus, 0i128), (a % modulus, 1i128));
    while current.0 != 0 {
        let quotient = previous.0 / current.0;
        (previous, current) =
            (current, (previous.0 % current.0, previous.1 - i128::from(quotient) * current.1));
    }
    (previous.0, previous.1.rem_euclid(modulus.into()) as u64)
}

/// Miller and Rabin's test. These bases decide every number below 2^64.
pub(crate) fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let passes = |&base: &u64| {
        let (twos, mut power) = ((n - 1).trailing_zeros(), 1);
        for bit in (1..=(n - 1).ilog2()).rev() {
            power = mul_mod(
                mul_mod(power, power, n),
                if (n - 1) >> bit & 1 == 1 { base } else { 1 },
                n,
            );
            if bit <= twos && power == n - 1 || bit == twos && power == 1 {
                return true;
            }
        }
        false
    };
    BASES.iter().all(passes)
}

#[cfg(test)]
mod tests {
    #[test]
    fn primes_are_those_of_trial_division() {
        assert!(
            (0..20_000u64)
                .all(|n| super::is_prime(n) == (n > 1 && (2..=n.isqrt()).all(|d| n % d != 0)))
        );
        assert!(super::is_prime(u64::MAX - 58) && !super::is_prime(3_825_123_056_546_413_051));
    }
}
