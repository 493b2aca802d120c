//! The default methods on slices, through a code that implements only what the traits require.

use weftcode_core::{Code, DecodeError, Decoder, Erasures, InputError, Radius, Report, Word};

/// Two rows, each one byte said three times.
struct Repetition;

impl Code for Repetition {
    type Symbol = u8;
    type Message = u8;

    fn rows(&self) -> usize {
        2
    }

    fn length(&self) -> usize {
        3
    }

    fn distance(&self) -> usize {
        3
    }

    fn encode(&self, messages: &[u8]) -> Result<Word<u8>, InputError> {
        let word = Word::from_rows(messages.iter().map(|&byte| [byte; 3]))?;
        word.check_shape(2, 3).map(|()| word)
    }

    fn messages(&self, codeword: &Word<u8>) -> Result<Vec<u8>, InputError> {
        Ok(codeword.iter_rows().map(|row| row[0]).collect())
    }
}

impl Decoder for Repetition {
    type Code = Self;
    type Erasures = Erasures;
    type Scratch = Report;

    fn code(&self) -> &Self {
        self
    }

    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        (erasures == 0).then(|| Radius::new(1, 1))
    }

    fn correct<'s>(
        &self,
        word: &mut Word<u8>,
        erasures: &Erasures,
        report: &'s mut Report,
    ) -> Result<&'s Report, DecodeError> {
        let majority = |row: &[u8]| match *row {
            [a, b, c] if a == b || a == c => Ok(a),
            [_, b, c] if b == c => Ok(b),
            _ => Err(self.radius().exceeded()),
        };
        let messages: Vec<u8> = word.iter_rows().map(majority).collect::<Result<_, _>>()?;
        let codeword = self.encode(&messages)?;
        *report = Report::from_changes(word, &codeword, erasures);
        *word = codeword;
        Ok(report)
    }
}

#[test]
fn any_code_encodes_and_corrects_in_a_slice() {
    let mut buffer = [0; 6];
    Repetition.encode_slice(&[7, 9], &mut buffer).unwrap();
    assert_eq!(buffer, [7, 7, 7, 9, 9, 9]);
    buffer[4] = 1;
    let mut scratch = Report::default();
    let report = Repetition.correct_slice(&mut buffer, &Erasures::none(), &mut scratch).unwrap();
    assert_eq!((buffer, &report.error_positions[..]), ([7, 7, 7, 9, 9, 9], &[1][..]));
}

#[test]
fn a_refused_slice_is_untouched() {
    let mut buffer = [7, 0, 7, 1, 2, 3];
    let correct = |symbols: &mut [u8]| {
        Repetition.correct_slice(symbols, &Erasures::none(), &mut Report::default()).unwrap_err()
    };
    let short = InputError::SymbolCount { rows: 2, columns: 3, found: 5 };
    assert_eq!(correct(&mut buffer), DecodeError::TooManyErrors { guaranteed: 1, probable: 1 });
    assert_eq!(correct(&mut buffer[..5]), short.clone().into());
    assert_eq!(Repetition.encode_slice(&[1, 2], &mut buffer[..5]), Err(short));
    assert!(Repetition.encode_slice(&[1], &mut buffer).is_err());
    assert_eq!(buffer, [7, 0, 7, 1, 2, 3]);
}

#[test]
fn a_word_comes_apart_as_it_was_put_together() {
    let symbols = vec![1, 2, 3, 4, 5, 6];
    let address = symbols.as_ptr();
    let word = Word::new(2, 3, symbols).unwrap();
    assert_eq!(word.clone().into_rows(), [[1, 2, 3], [4, 5, 6]]);
    let symbols = word.into_vec();
    assert_eq!((&symbols[..], symbols.as_ptr()), (&[1, 2, 3, 4, 5, 6][..], address));
}
