//! Cuts text into cells and the marks between them. Comments, quotes, names such as `A =` and
//! wrappers such as `array(..., dtype=uint8)` end here.

use anyhow::Result;

use super::source::Source;
use crate::args::number::leading_digits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Cell,
    /// A cell of decimal digits alone.
    Digits,
    Open,
    Close,
    Comma,
    Semicolon,
    LineEnd,
    /// MATLAB's "Columns 14 through 20", with its first number.
    ColumnsFrom(usize),
}

/// Enough for a wrapper around a matrix whose cells have wrappers too.
const MOST_NESTING: usize = 8;

pub(super) fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'' | '“' | '”' | '‘' | '’')
}

fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace()
}

/// The length of the letters, digits and signs at the start. None of them ends a word.
fn leading_alphanumerics(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'.' | b'+' | b'-' | b'^', others @ ..] =
        rest
    {
        rest = others;
    }
    bytes.len() - rest.len()
}

fn word(text: &str) -> &str {
    let ends = |c: char| matches!(c, ',' | ';' | '[' | ']' | '(' | ')' | '#' | '=');
    let start = leading_alphanumerics(text.as_bytes());
    let end = text[start..].find(|c: char| ends(c) || c.is_whitespace() || is_quote(c));
    end.map_or(text, |end| &text[..start + end])
}

/// Whether a call of this function leaves its first argument as it is.
fn is_wrapper(name: &str) -> bool {
    let name = name.strip_prefix("np.").or(name.strip_prefix("numpy.")).unwrap_or(name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["array", "matrix", "Matrix", "vector", "GF", "int", "uint", "float"].contains(&stem)
}

/// Taken for a comment, one of these in the first cell would hide its row.
pub(super) fn spreadsheet_error(text: &str) -> Option<&'static str> {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    errors.into_iter().find(|error| text.starts_with(error))
}

/// What follows `name =`.
fn assigned(text: &str) -> Option<&str> {
    let name = Some(word(text)).filter(|name| name.starts_with(char::is_alphabetic))?;
    text[name.len()..].trim_start_matches(is_blank).strip_prefix('=')
}

fn columns_from(line: &str) -> Option<usize> {
    let rest = line.strip_prefix("Columns ").or(line.strip_prefix("Column "))?;
    let words: Vec<&str> =
        rest.trim_end().trim_end_matches(':').split_whitespace().take(4).collect();
    match words[..] {
        [first] | [first, "through" | "and", _] => first.parse().ok(),
        _ => None,
    }
}

/// Whether a line opens a bracket or a block of columns.
pub(super) fn starts_matrix(line: &str) -> bool {
    let line = line.trim_start();
    let value = assigned(line).unwrap_or(line).trim_start();
    let name = word(value);
    let is_open = value[name.len()..].starts_with(['[', '(']);
    columns_from(line).is_some() || is_open && (name.is_empty() || is_wrapper(name))
}

pub(super) struct Tokens<'a> {
    source: Source<'a>,
    rest: &'a str,
    /// The brackets that are open, and whether each belongs to a wrapper.
    open: Vec<(&'a str, bool)>,
    is_line_start: bool,
    has_begun: bool,
    /// The end of a pair of quotes around a whole line.
    closing_quote: Option<usize>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: Source<'a>, rest: &'a str) -> Self {
        let open = Vec::new();
        Self { source, rest, open, is_line_start: true, has_begun: false, closing_quote: None }
    }

    /// The next token with its text.
    pub(super) fn next(&mut self) -> Result<Option<(Token, &'a str)>> {
        if let Some(token) = self.plain() {
            (self.is_line_start, self.has_begun) = (false, true);
            return Ok(Some(token));
        }
        loop {
            let before = self.rest.len();
            self.rest = self.rest.trim_start_matches(is_blank);
            let Some(first) = self.rest.chars().next() else {
                return match self.open.last() {
                    Some((bracket, _)) => Err(self.source.fault(bracket, "this is never closed")),
                    None => Ok(None),
                };
            };
            let is_line_start = std::mem::replace(&mut self.is_line_start, first == '\n');
            let token = match first {
                '\n' => Some((Token::LineEnd, self.take(1))),
                ',' => Some((Token::Comma, self.take(1))),
                ';' => Some((Token::Semicolon, self.take(1))),
                '[' | '(' => Some((Token::Open, self.open(false)?)),
                ']' | ')' => self.close()?,
                '#' => match spreadsheet_error(self.rest) {
                    Some(error) => {
                        return Err(self.source.fault(
                            self.rest,
                            format_args!(
                                "`{error}` is a spreadsheet's error; write ? for an erasure"
                            ),
                        ));
                    }
                    None => self.skip_line(),
                },
                '%' if is_line_start || self.rest.len() < before => self.skip_line(),
                _ if is_quote(first) => self.quoted(first, is_line_start)?,
                _ => self.word(is_line_start)?,
            };
            if let Some((kind, _)) = token {
                self.has_begun |= kind != Token::LineEnd;
                return Ok(token);
            }
        }
    }

    /// A short way through the numbers and commas that make up most of a large file.
    fn plain(&mut self) -> Option<(Token, &'a str)> {
        let mut bytes = self.rest.as_bytes();
        while let [b' ' | b'\t', others @ ..] = bytes {
            bytes = others;
        }
        let start = self.rest.len() - bytes.len();
        let digits = leading_digits(bytes);
        let cell = digits + leading_alphanumerics(&bytes[digits..]);
        let kind = if cell == digits { Token::Digits } else { Token::Cell };
        let (token, len) = match (digits, &bytes[cell..]) {
            (0, [b',', ..]) if cell == 0 => (Token::Comma, 1),
            // A polynomial or a factor goes on behind the space.
            (0, _) | (_, [b' ', b'+' | b'*', ..]) => return None,
            (_, [] | [b' ' | b'\t' | b'\n' | b',' | b';' | b']', ..]) => (kind, cell),
            _ => return None,
        };
        self.take(start);
        Some((token, self.take(len)))
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        taken
    }

    fn line(&self) -> &'a str {
        self.rest.split('\n').next().unwrap_or(self.rest)
    }

    fn skip_line(&mut self) -> Option<(Token, &'a str)> {
        self.take(self.line().len());
        None
    }

    fn open(&mut self, is_wrapper: bool) -> Result<&'a str> {
        let bracket = self.take(1);
        if self.open.len() == MOST_NESTING {
            return Err(self.source.fault(bracket, "the brackets are nested too deeply"));
        }
        self.open.push((bracket, is_wrapper));
        Ok(bracket)
    }

    fn close(&mut self) -> Result<Option<(Token, &'a str)>> {
        let bracket = self.take(1);
        let is_quoted = self.closing_quote == Some(self.source.offset(self.rest));
        if !is_quoted && ["'", ".'", ".T"].iter().any(|mark| self.rest.starts_with(mark)) {
            return Err(self
                .source
                .fault(self.rest, "write the matrix out; it is not transposed here"));
        }
        match (self.open.pop(), bracket) {
            (Some(("[", _)), "]") | (Some(("(", false)), ")") => Ok(Some((Token::Close, bracket))),
            (Some(("(", true)), ")") => Ok(None),
            _ => Err(self.source.fault(bracket, format_args!("this {bracket} closes nothing"))),
        }
    }

    /// Quotes hold one cell, or else the whole line.
    fn quoted(&mut self, quote: char, is_line_start: bool) -> Result<Option<(Token, &'a str)>> {
        let opening = self.take(quote.len_utf8());
        if self.closing_quote.take() == Some(self.source.offset(opening)) {
            return Ok(None);
        }
        let end = self.rest.char_indices().find(|&(_, c)| c == '\n' || is_quote(c));
        let Some((len, closing)) = end.filter(|&(_, c)| c != '\n') else {
            return Err(self.source.fault(opening, "this quote is never closed"));
        };
        let after = &self.rest[len + closing.len_utf8()..];
        let is_filler = |c: char| is_blank(c) || c == ',' || c == ';';
        if is_line_start && self.open.is_empty() {
            let next = after.trim_start_matches(is_filler).chars().next();
            if matches!(next, None | Some('\n' | '#')) {
                self.closing_quote = Some(self.source.offset(self.rest) + len);
                return Ok(None);
            }
        }
        let cell = self.rest[..len].trim();
        self.rest = after;
        // An empty cell is as good as none, so it is an error only between others.
        Ok((!cell.is_empty()).then_some((Token::Cell, cell)))
    }

    fn word(&mut self, is_line_start: bool) -> Result<Option<(Token, &'a str)>> {
        let name = word(self.rest);
        if name.is_empty() {
            return Ok(Some((Token::Cell, self.take(1))));
        }
        if name.starts_with(|c: char| !c.is_ascii_digit()) {
            let after = &self.rest[name.len()..];
            if after.starts_with('(') && is_wrapper(name) {
                self.take(name.len());
                return self.open(true).map(|_| None);
            }
            if let Some(value) = assigned(self.rest) {
                if !self.has_begun {
                    self.rest = value;
                    return Ok(None);
                }
                let is_option = ["dtype", "order", "shape"].contains(&name);
                if is_option && matches!(self.open.last(), Some((_, true))) {
                    return Ok(self.skip_options());
                }
            }
            if let Some(first) = is_line_start.then(|| columns_from(self.line())).flatten() {
                return Ok(Some((Token::ColumnsFrom(first), self.take(self.line().len()))));
            }
            let is_last = || after.trim_start_matches(is_blank).starts_with('\n');
            if name == "..." && !is_line_start && self.open.len() == 1 && is_last() {
                // MATLAB goes on in the next line.
                self.rest = &after.trim_start_matches(is_blank)[1..];
                return Ok(None);
            }
        }
        // A polynomial has spaces around its plus signs.
        let mut len = name.len();
        while let Some(term) = self.rest[len..].strip_prefix(" + ") {
            len += " + ".len() + word(term).len();
        }
        if self.rest[len..].starts_with(" *") {
            let cause = "a common factor means that the entries were rounded; print integers, in MATLAB with mat2str";
            return Err(self.source.fault(name, cause));
        }
        Ok(Some((Token::Cell, self.take(len))))
    }

    /// Skips to the end of the wrapper.
    fn skip_options(&mut self) -> Option<(Token, &'a str)> {
        let mut depth = 1usize;
        let end = self.rest.bytes().position(|byte| {
            depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
            depth == 0
        });
        self.take(end.unwrap_or(self.rest.len()));
        None
    }
}
