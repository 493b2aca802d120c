//! The limits on a file, and a quick pass that refuses what would take the readers long to refuse.

use anyhow::{Result, ensure};

pub(super) const MOST_BYTES: u64 = 256 << 20;
pub(super) const MOST_SYMBOLS: usize = 1 << 25;
pub(super) const MOST_ROWS: usize = 1 << 22;
const MOST_LINES: usize = 1 << 24;

#[derive(Default)]
struct Survey {
    line_ends: usize,
    commas: usize,
    /// The digits and `?` that follow a separator.
    symbols: usize,
    /// The lines with symbols and separators, and nothing else.
    plain_lines: usize,
}

impl Survey {
    fn of(text: &str) -> Self {
        let mut survey = Self::default();
        let mut is_after_separator = true;
        let mut symbols_before_line = 0;
        let mut is_plain = true;
        let mut rest = text.as_bytes();
        // Unlike an iterator, this loop is quick without optimization too, as the tests build it.
        while let [byte, others @ ..] = rest {
            match byte {
                b'0'..=b'9' | b'?' => survey.symbols += is_after_separator as usize,
                b',' => survey.commas += 1,
                b'\n' => {
                    survey.line_ends += 1;
                    survey.plain_lines +=
                        (is_plain && survey.symbols > symbols_before_line) as usize;
                    symbols_before_line = survey.symbols;
                    is_plain = true;
                }
                b'\t'..=b' ' | b';' => {}
                _ => is_plain = false,
            }
            is_after_separator = matches!(byte, b'\t'..=b' ' | b',' | b';');
            rest = others;
        }
        survey
    }
}

pub(super) fn check(text: &str) -> Result<()> {
    let survey = Survey::of(text);
    // In brackets, and in MATLAB's blocks of columns, a row may take several lines.
    let may_wrap = || ["[", "(", "Column"].iter().any(|start| text.contains(start));
    let rows = if survey.plain_lines > MOST_ROWS && !may_wrap() { survey.plain_lines } else { 0 };
    for (found, most, what) in [
        (survey.line_ends, MOST_LINES, "lines"),
        (survey.commas, MOST_SYMBOLS, "values"),
        (survey.symbols, MOST_SYMBOLS, "symbols"),
        (rows, MOST_ROWS, "rows"),
    ] {
        ensure!(found <= most, "the file has more than the limit of {most} {what}");
    }
    Ok(())
}
