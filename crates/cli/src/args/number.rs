//! Whole numbers as people type them.

use weftcode_dynamic::BigUint;

/// More than the product of the most moduli that a code can have.
const MOST_DIGITS: usize = 640_000;

/// The digits of a number in decimal or 0x hex, and their base.
fn digits(text: &str) -> Result<(&str, u32), String> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let (digits, base) = hex.map_or((text, 10), |digits| (digits, 16));
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(base)) {
        let is_hex = !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_hexdigit());
        let advice = if is_hex { "; hex needs 0x before it" } else { " or 0x hex" };
        return Err(format!("`{}` is not a whole number in decimal{advice}", shortened(text)));
    }
    Ok((digits, base))
}

/// The start of a text, safe to show in a message.
pub(crate) fn shortened(text: &str) -> String {
    let mut shown: String =
        text.chars().take(48).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(48).is_some() {
        shown.push_str("...");
    }
    shown
}

// This crate is optimized for size, so the loops over every symbol do without iterators.

/// The number of decimal digits at the start.
pub(crate) fn leading_digits(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let [b'0'..=b'9', others @ ..] = rest {
        rest = others;
    }
    bytes.len() - rest.len()
}

/// The value of a text that is only decimal or 0x hex digits, and too few of them to overflow.
fn short_number(text: &str) -> Option<u128> {
    let (mut rest, base, most_digits) = match text.as_bytes() {
        [b'0', b'x', digits @ ..] => (digits, 16, 32),
        digits => (digits, 10, 38),
    };
    if rest.is_empty() || rest.len() > most_digits {
        return None;
    }
    let mut value = 0;
    while let [byte, others @ ..] = rest {
        let digit = match (byte, base) {
            (b'0'..=b'9', _) => byte - b'0',
            (b'a'..=b'f', 16) => byte - b'a' + 10,
            (b'A'..=b'F', 16) => byte - b'A' + 10,
            _ => return None,
        };
        value = base * value + u128::from(digit);
        rest = others;
    }
    Some(value)
}

pub(crate) fn parse<T: TryFrom<u128>>(text: &str) -> Result<T, String> {
    let mut value = short_number(text);
    if value.is_none() {
        let (digits, base) = digits(text.trim())?;
        value = u128::from_str_radix(digits, base).ok();
    }
    let value = value.and_then(|value| T::try_from(value).ok());
    value.ok_or_else(|| format!("{} is too large", shortened(text)))
}

pub(crate) fn parse_big(text: &str) -> Result<BigUint, String> {
    let (digits, base) = digits(text.trim())?;
    if digits.len() > MOST_DIGITS {
        return Err(format!("{} has more than the limit of {MOST_DIGITS} digits", shortened(text)));
    }
    BigUint::parse_bytes(digits.as_bytes(), base)
        .ok_or_else(|| format!("cannot read {}", shortened(text)))
}
