//! Word files, and the flags that name a field. A word that is read must survive being printed.

#![no_main]

#[path = "../../../../crates/cli/src/args/mod.rs"]
mod args;
#[path = "../../../../crates/cli/src/streams.rs"]
mod streams;
#[path = "../../../../crates/cli/src/words/mod.rs"]
mod words;

use std::sync::LazyLock;

use weftcode::field::Binary8;
use words::{Layout, Table};

static FIELD: LazyLock<Binary8> = LazyLock::new(|| Binary8::new(4).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = words::encoding::decode(bytes.to_vec()) else { return };
    let read = |text: &str, layout| Table::parse_elements(&*FIELD, String::new(), text, layout);
    if let Ok((word, _)) =
        read(&text, Layout::word(4, false)).and_then(|table| table.into_word(4, 0))
    {
        let mut printed = Vec::new();
        words::write_rows(&mut printed, &words::numbers(&*FIELD, word.iter_rows())).unwrap();
        let again = read(str::from_utf8(&printed).unwrap(), Layout::word(4, false)).unwrap();
        assert_eq!(again.into_word(4, 0).unwrap().0, word);
    }
    let _ = read(&text, Layout::messages(None, false)).and_then(Table::into_single_messages);
    let _ = args::Order::parse(&text);
    let _ = args::polynomial::parse(&text, "x", u64::MAX - 58, 128);
});
