//! Frames as lines of hex, the way programs export them and people save them.

use crate::frames::FrameError;
use crate::frames::window::Window;

/// A longer line is taken in parts. The longest frame fits, at six characters a byte.
const MOST_LINE_LEN: usize = 8 << 20;

/// A word of more digits than this is a frame, not a time stamp or a counter.
const LONG_WORD: usize = 32;

#[derive(Debug, Default)]
pub(super) struct HexLines {
    line: Vec<u8>,
    line_feeds: u64,
    has_frame: bool,
    /// The lines that hold text and no frame, such as titles.
    pub(super) ignored: u64,
    /// The number of the last of them.
    last_ignored: u64,
}

fn is_separator(byte: &u8) -> bool {
    // The bytes above ASCII are byte-order marks, typographic quotes and no-break spaces.
    byte.is_ascii_whitespace() || !byte.is_ascii() || b",;:-\"'[](){}\\".contains(byte)
}

/// The part of a line that may be a frame: without comment, time stamp and other columns.
fn frame_text(line: &[u8]) -> &[u8] {
    let fields = line.split(|&byte| byte == b'|');
    let field = fields.max_by_key(|field| field.len()).unwrap_or_default();
    if line.iter().find(|byte| !is_separator(byte)) == Some(&b'#') {
        return &[];
    }
    let field = field.split(|&byte| byte == b'#').next().unwrap_or_default();
    let mut long_words = field.split(is_separator).filter(|word| word.len() > LONG_WORD);
    let is_all_hex = field.iter().all(|&byte| byte.is_ascii_hexdigit() || byte == b' ');
    match (long_words.next(), long_words.next()) {
        (Some(word), None) if !is_all_hex => word,
        _ => field,
    }
}

/// The words of a text, each with whether `0x` or `\x` stood before it.
fn words(text: &[u8]) -> impl Iterator<Item = (&[u8], bool)> {
    text.split(is_separator).filter(|word| !word.is_empty()).map(|word| match word {
        [b'0', b'x' | b'X', digits @ ..] | [b'x', digits @ ..] => (digits, true),
        _ => (word, false),
    })
}

/// Whether a text is a frame, perhaps with a few garbled digits.
fn is_frame(text: &[u8]) -> bool {
    let characters = || words(text).flat_map(|(word, _)| word);
    let digits = characters().filter(|byte| byte.is_ascii_hexdigit()).count();
    let others = characters().count() - digits;
    let is_time_stamp = text.contains(&b'-') && text.contains(&b':');
    digits >= 2 && 16 * others <= digits && !is_time_stamp
}

/// Appends the bytes of a frame. A garbled digit counts as 0, which leaves it to the code.
fn append(text: &[u8], out: &mut Vec<u8>) {
    let mut high = None;
    for (word, is_number) in words(text) {
        let leading_zero = (is_number && word.len() % 2 == 1).then_some(&b'0');
        for &character in leading_zero.into_iter().chain(word) {
            let digit = char::from(character).to_digit(16).unwrap_or(0) as u8;
            match high.take() {
                Some(high) => out.push(high | digit),
                None => high = Some(digit << 4),
            }
        }
    }
    out.extend(high);
}

impl HexLines {
    pub(super) fn push(&mut self, input: &[u8], window: &mut Window) -> Result<(), FrameError> {
        for &byte in input {
            match byte {
                b'\n' | b'\r' => {
                    self.end_line(window);
                    self.line_feeds += u64::from(byte == b'\n');
                }
                // UTF-16 and UTF-32 are ASCII between zeros, and DOS ends a file with Ctrl-Z.
                0 | 0x1A => {}
                _ if byte < b' ' && !byte.is_ascii_whitespace() && !self.has_frame => {
                    return Err(FrameError::NotHex { line: self.line_feeds + 1 });
                }
                _ => self.line.push(byte),
            }
            if self.line.len() == MOST_LINE_LEN {
                self.take_part(window);
            }
        }
        Ok(())
    }

    pub(super) fn finish(&mut self, window: &mut Window) -> Result<(), FrameError> {
        self.end_line(window);
        if self.has_frame || self.ignored == 0 {
            return Ok(());
        }
        Err(FrameError::NotHex { line: self.last_ignored })
    }

    /// Returns whether the first `len` bytes of the line held a frame, and drops them.
    fn take(&mut self, len: usize, window: &mut Window) -> bool {
        let text = frame_text(&self.line[..len]);
        let is_frame = is_frame(text);
        if is_frame {
            append(text, window.bytes_mut());
            self.has_frame = true;
        } else if words(text).next().is_some() {
            self.ignored += 1;
            self.last_ignored = self.line_feeds + 1;
        }
        self.line.drain(..len);
        is_frame
    }

    fn end_line(&mut self, window: &mut Window) {
        if self.take(self.line.len(), window) {
            window.line_ends.push_back(window.end());
        }
    }

    /// Takes the line so far, up to the end of a byte.
    fn take_part(&mut self, window: &mut Window) {
        let in_last_word = self.line.iter().rev().take_while(|byte| byte.is_ascii_alphanumeric());
        let last_word = in_last_word.count();
        let left = if last_word > LONG_WORD { last_word % 2 } else { last_word };
        self.take(self.line.len() - left, window);
    }
}
