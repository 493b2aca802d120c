//! Polynomials over a prime field, as people and SageMath write them.

use weftcode_dynamic::BigUint;

use super::number::shortened;

/// Reads sums such as x^8 + x^4 + 1 or 2*x**2 - x + 1, as the integer with those base-p digits.
pub(crate) fn parse(
    text: &str,
    variable: &str,
    prime: u64,
    most_degree: u32,
) -> Result<BigUint, String> {
    let unreadable = || {
        format!(
            "`{}` is neither an integer nor a polynomial such as {variable}^2 + {variable} + 1",
            shortened(text)
        )
    };
    let compact = text.replace(char::is_whitespace, "").replace("**", "^").replace('-', "+-");
    let prime = u128::from(prime);
    let mut coefficients = vec![0u128; most_degree as usize + 1];
    for term in compact.strip_prefix('+').unwrap_or(&compact).split('+') {
        let (negative, term) = term.strip_prefix('-').map_or((false, term), |term| (true, term));
        let (factor, power) = match term.split_once(variable) {
            None => (term, "0"),
            Some((factor, power)) => (
                if factor.is_empty() { "1" } else { factor.strip_suffix('*').unwrap_or(factor) },
                if power.is_empty() {
                    "1"
                } else {
                    power.strip_prefix('^').ok_or_else(unreadable)?
                },
            ),
        };
        let factor = factor.parse::<u128>().map_err(|_| unreadable())? % prime;
        let power: usize = power.parse().map_err(|_| unreadable())?;
        let Some(coefficient) = coefficients.get_mut(power) else {
            return Err(format!(
                "`{}` has the term {variable}^{power}, but its degree is at most {most_degree}",
                shortened(text)
            ));
        };
        *coefficient = (*coefficient + if negative { prime - factor } else { factor }) % prime;
    }
    Ok(coefficients.iter().rev().fold(BigUint::ZERO, |number, &digit| number * prime + digit))
}
