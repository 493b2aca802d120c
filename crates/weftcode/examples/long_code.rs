//! Protects a text with one codeword of 512 six-bit symbols, eight times longer than any
//! Reed-Solomon code over GF(64), and recovers it from a burst and from scattered errors.

use std::error::Error;

use weftcode::field::Binary8;
use weftcode::hermitian::Hermitian;
use weftcode::{Code, Decoder};

/// Symbol i stands for character i.
const ALPHABET: &[u8; 64] = b" .abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
const TEXT: &str = "The curve has 512 points over a field of only 64 elements.";

fn main() -> Result<(), Box<dyn Error>> {
    let code = Hermitian::new(Binary8::new(6)?, 283)?;
    println!("[512, {}] code of designed distance {}", code.dimension(), code.designed_distance());
    let symbol = |c: u8| ALPHABET.iter().position(|&letter| letter == c).unwrap_or(0) as u8;
    let mut symbols = TEXT.bytes().map(symbol).chain(std::iter::repeat(0));
    let messages: Vec<Vec<u8>> =
        code.dimensions().map(|k| symbols.by_ref().take(k).collect()).collect();
    let sent = code.encode(&messages)?;

    // Symbols are sent column by column.
    let burst: Vec<usize> = (80..296).collect();
    let scattered: Vec<usize> = (0..100).map(|i| i * 5).collect();
    for (name, places) in [("a burst", burst), ("scattered errors", scattered)] {
        let mut word = sent.clone();
        for place in places {
            word[(place % 8, place / 8)] ^= 1 + (place * place * place % 509 % 63) as u8;
        }
        let decoded = code.decoder().decode(&word)?;
        let text: String = decoded
            .messages
            .concat()
            .iter()
            .map(|&s| char::from(ALPHABET[usize::from(s)]))
            .collect();
        let (wrong, certainty) = (decoded.report.symbol_errors, decoded.report.certainty);
        println!("{name}, {wrong} wrong symbols, {certainty}: {}", text.trim_end());
        assert_eq!(text.trim_end(), TEXT);
    }
    Ok(())
}

#[test]
fn the_text_is_recovered() {
    main().unwrap();
}
