//! From the bytes of a file to text with plain line ends.

use anyhow::{Result, bail};

/// Reads UTF-8, UTF-16, UTF-32 or a legacy code page. Symbols are ASCII in all of them, so a wrong
/// guess of the code page can only garble a title.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    let has_zeros_at = |parity: usize| {
        let start = &bytes[..bytes.len().min(64)];
        4 * start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    let text = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(&bytes, u16::from_be_bytes),
        _ if has_zeros_at(1) => utf16(&bytes, u16::from_le_bytes),
        _ if has_zeros_at(0) => utf16(&bytes, u16::from_be_bytes),
        _ => Some(String::from_utf8(bytes).unwrap_or_else(|error| {
            error.as_bytes().iter().map(|&byte| char::from(byte)).collect()
        })),
    };
    // DOS ends a file with Ctrl-Z.
    let text = text.map(|mut text| {
        text.truncate(text.trim_end_matches('\u{1A}').len());
        text
    });
    let found = text.map(|text| (classify(&text), text));
    let mut text = match found {
        Some((Kind::Plain, text)) => return Ok(text),
        Some((Kind::Mixed, text)) => text,
        Some((Kind::Binary, _)) | None => {
            bail!("this is not text in UTF-8 or UTF-16; binary frames go to `weftcode frames`")
        }
    };
    // Files that were joined have a byte-order mark at the start of each part.
    for (old, new) in [("\r\n", "\n"), ("\r", "\n"), ("\u{2028}", "\n"), ("\n\u{FEFF}", "\n")] {
        if text.contains(old) {
            text = text.replace(old, new);
        }
    }
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    Ok(text)
}

enum Kind {
    /// ASCII, with plain line ends.
    Plain,
    /// It may have other line ends, or byte-order marks.
    Mixed,
    Binary,
}

fn classify(text: &str) -> Kind {
    let mut kind = Kind::Plain;
    let mut rest = text.as_bytes();
    while let [byte, others @ ..] = rest {
        match byte {
            b' '..=0x7F | b'\t' | b'\n' | 0x0C => {}
            b'\r' | 0x80.. => kind = Kind::Mixed,
            _ => return Kind::Binary,
        }
        rest = others;
    }
    kind
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().map(|&pair| unit(pair))).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().map(|&four| char::from_u32(unit(four))).collect()
}
