//! Pieces of sentences.

use std::fmt::Display;

/// "1 row" or "3 rows".
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// The items, with `separator` between them.
pub(crate) fn join(items: &[impl Display], separator: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            text.push_str(separator);
        }
        text.push_str(&item.to_string());
    }
    text
}

/// "a, b and c".
pub(crate) fn enumerate(items: &[impl Display]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", join(others, ", ")),
        _ => join(items, ""),
    }
}
