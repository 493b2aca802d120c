//! Words and erasures: shapes, set behaviour and stored forms.

use weftcode_core::{Erasures, InputError, Word};

#[test]
fn misshapen_words_are_refused_with_their_numbers() {
    let ragged = Word::from_rows([vec![1, 2], vec![3]]);
    assert_eq!(ragged, Err(InputError::RowLength { row: 1, expected: 2, found: 1 }));
    assert_eq!(Word::<u8>::from_rows([[]]), Err(InputError::Empty));
    let overflowing = Word::new(usize::MAX, 2, vec![0u8; 4]);
    assert!(matches!(overflowing, Err(InputError::SymbolCount { found: 4, .. })));
}

#[test]
fn erasures_are_a_set() {
    let mut erasures = Erasures::from_columns([5, 1, 5]);
    for (row, column) in [(0, 3), (0, 3), (0, 1), (2, 7), (1, 9)] {
        erasures.erase_symbol(row, column);
    }
    erasures.erase_column(9);
    assert_eq!(erasures.in_row(0).collect::<Vec<_>>(), [1, 3, 5, 9]);
    assert_eq!(erasures.in_row(1).collect::<Vec<_>>(), [1, 5, 9]);
    assert_eq!(erasures.check_shape(3, 10), Ok(()));
    let outside = InputError::ErasureOutside { row: 2, column: 7, rows: 2, columns: 10 };
    assert_eq!(erasures.check_shape(2, 10), Err(outside));
    assert!(erasures.check_shape(3, 9).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn version_1_opens_and_is_validated() {
    let text = r#"{"version":1,"rows":[[1,2],[3,4]]}"#;
    let word: Word<u8> = serde_json::from_str(text).unwrap();
    assert_eq!(word.as_slice(), [1, 2, 3, 4]);
    assert_eq!(serde_json::to_string(&word).unwrap(), text);
    assert!(serde_json::from_str::<Word<u8>>(r#"{"version":1,"rows":[[1,2],[3]]}"#).is_err());
    assert!(serde_json::from_str::<Word<u8>>(r#"{"version":2,"rows":[[1]]}"#).is_err());

    let text = r#"{"version":1,"columns":[4],"symbols":[[1,2]]}"#;
    let erasures: Erasures = serde_json::from_str(text).unwrap();
    assert_eq!(erasures.in_row(1).collect::<Vec<_>>(), [2, 4]);
    assert_eq!(serde_json::to_string(&erasures).unwrap(), text);
}
