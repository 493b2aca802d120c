//! One symbol, in the spellings of people and programs.

use std::borrow::Cow;

use crate::args::number::{leading_digits, shortened};

/// Turns a whole number in decimal or hex, or a polynomial, into a value, or says why it cannot.
pub(crate) type ReadCell<'a, T> = &'a dyn Fn(&str) -> Result<T, String>;

/// From here on, a double-precision number is not exact.
const FIRST_INEXACT: u64 = 1 << 53;

/// The symbol, or `None` for an erasure.
pub(super) fn read<T>(cell: &str, read_cell: ReadCell<'_, T>) -> Result<Option<T>, String> {
    match cell.as_bytes() {
        [b'0', b'x', ..] => read_cell(cell).map(Some),
        [b'0'..=b'9' | b'+' | b'.', ..] => read_cell(&without_fraction(cell)?).map(Some),
        b"?" | b"null" | b"None" => Ok(None),
        _ if is_missing_value(cell) => {
            Err(format!("`{cell}` is not a symbol; write ? for an erasure"))
        }
        _ => read_cell(cell).map(Some),
    }
}

/// How other programs write that there is no value.
pub(super) fn is_missing_value(cell: &str) -> bool {
    let names = ["", "nan", "na", "n/a", "none", "null", "-", "--"];
    names.iter().any(|name| cell.eq_ignore_ascii_case(name))
}

/// The other reading of a cell such as 5.000, in which the point groups thousands.
pub(super) fn as_thousands(cell: &str) -> Option<String> {
    let thousands = cell.strip_suffix(".000")?;
    (thousands.len() <= 3 && !thousands.starts_with('0')).then(|| format!("{thousands}000"))
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(leading_digits(text.as_bytes()))
}

fn without_leading_zeros(digits: &str) -> &str {
    let mut rest = digits.as_bytes();
    while let [b'0', others @ ..] = rest {
        rest = others;
    }
    &digits[digits.len() - rest.len()..]
}

/// The digits of a whole number that is written as 5.0 or 5.000e+00. Other cells stay as they are.
fn without_fraction(cell: &str) -> Result<Cow<'_, str>, String> {
    let (whole, rest) = match cell.as_bytes() {
        [b'+', ..] => split_digits(&cell[1..]),
        _ => split_digits(cell),
    };
    if rest.is_empty() {
        return Ok(whole.into());
    }
    if cell == "..." {
        return Err("`...` stands for symbols that were not printed; in NumPy, use savetxt or \
                    set_printoptions(threshold=sys.maxsize)"
            .to_owned());
    }
    let (fraction, rest) = match rest.as_bytes() {
        [b'.', ..] => split_digits(&rest[1..]),
        _ => ("", rest),
    };
    let exponent = match rest.as_bytes() {
        [] => Some(0),
        [b'e' | b'E', ..] => rest[1..].parse::<i32>().ok(),
        _ => None,
    };
    let (Some(exponent), 1..) = (exponent, whole.len() + fraction.len()) else {
        return Ok(cell.into());
    };

    let refuse = |cause: &str| Err(format!("`{}` {cause}", shortened(cell)));
    let digits = [whole, fraction].concat();
    let digits = without_leading_zeros(&digits);
    if digits.is_empty() {
        return Ok("0".into());
    }
    let Ok(decimals) = usize::try_from(fraction.len() as i64 - i64::from(exponent)) else {
        return refuse("has lost precision: it does not show its last digits; print integers");
    };
    let (digits, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    if !without_leading_zeros(fraction).is_empty() {
        return refuse("is not a whole number");
    }
    if !digits.parse::<u64>().is_ok_and(|value| value < FIRST_INEXACT) {
        return refuse("may have lost precision: floats are exact only below 2^53; print integers");
    }
    Ok(digits.to_owned().into())
}
