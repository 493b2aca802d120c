//! Tells the titles and headers at the top of a file from rows with a mistake in them.

use super::cell::is_missing_value;
use super::tokens::{is_quote, starts_matrix};

#[derive(PartialEq)]
enum Kind {
    /// A symbol, or an attempt at one.
    Number,
    /// Hex without its 0x.
    Hex,
    /// A date, a time or a size.
    Stamp,
    Word,
}

fn kind(cell: &str) -> Kind {
    let unsigned = cell.trim_start_matches(['-', '+', '.']);
    if cell == "?" || is_missing_value(cell) || cell.parse::<f64>().is_ok() {
        Kind::Number
    } else if cell.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        Kind::Hex
    } else if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        Kind::Word
    } else if unsigned.contains(['-', '/', ':', '×']) {
        Kind::Stamp
    } else {
        Kind::Number
    }
}

/// Whether the cells are a, b, c, ... or c0, c1, c2, ...
fn are_column_names(cells: &[&str]) -> bool {
    fn place(cell: &str) -> Option<(&str, u64)> {
        let stem = cell.trim_end_matches(|c: char| c.is_ascii_digit());
        match cell.as_bytes() {
            [letter] if letter.is_ascii_alphabetic() => Some(("", (*letter).into())),
            [first, ..] if first.is_ascii_alphabetic() => {
                Some((stem, cell[stem.len()..].parse::<u32>().ok()?.into()))
            }
            _ => None,
        }
    }
    let follows = |pair: &[&str]| {
        place(pair[0]).is_some_and(|(stem, index)| place(pair[1]) == Some((stem, index + 1)))
    };
    cells.len() > 1 && cells.windows(2).all(follows)
}

/// Whether a line before the first row is no row itself. In doubt it is a row, and so an error.
pub(super) fn is_title(line: &str, row_len: Option<usize>) -> bool {
    let is_gap = |c: char| c.is_whitespace() || is_quote(c) || ",;[]()".contains(c);
    let cells = || line.split(is_gap).filter(|cell| !cell.is_empty());
    // The first test keeps a long row from being collected.
    if cells().take(64).all(|cell| kind(cell) == Kind::Number) || starts_matrix(line) {
        return false;
    }
    let cells: Vec<&str> = cells().take(row_len.unwrap_or(0) + 256).collect();
    let count = |wanted: Kind| cells.iter().filter(|cell| kind(cell) == wanted).count();
    let (numbers, words) = (count(Kind::Number), count(Kind::Word));
    let symbols = numbers + count(Kind::Hex);
    if numbers > 0 && cells.last() == Some(&"*") {
        // MATLAB's common factor.
        false
    } else if are_column_names(&cells) {
        true
    } else if row_len.is_some_and(|len| len > 1 && cells.len() == len) {
        words > symbols && cells.iter().any(|cell| *cell != cells[0])
    } else {
        words >= symbols && numbers < row_len.unwrap_or(0).max(3)
    }
}
