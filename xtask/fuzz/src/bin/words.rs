//! Word files, and the flags that name a field or a range. A word that is read must survive being printed.

#![no_main]

#[path = "../../../../crates/cli/src/args/mod.rs"]
mod args;
#[path = "../../../../crates/cli/src/streams/mod.rs"]
mod streams;
#[path = "../../../../crates/cli/src/words/mod.rs"]
mod words;

use std::sync::LazyLock;

use weftcode_dynamic::{Code, Field, Order, RsDescription};
use words::{Layout, Table};

static FIELD: LazyLock<Field> = LazyLock::new(|| {
    let description = RsDescription::new(Order::new(16).unwrap(), 4, vec![2]);
    Code::new(&description.into()).unwrap().field().unwrap().clone()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = words::encoding::decode(bytes.to_vec()) else { return };
    let read = |text: &str, layout| Table::parse_elements(&FIELD, String::new(), text, layout);
    let word = |text: &str| read(text, Layout::word(4, false))?.into_received(4, Some(&FIELD));
    if let Ok(received) = word(&text) {
        let mut printed = Vec::new();
        words::write_rows(&mut printed, &received.word).unwrap();
        assert_eq!(word(str::from_utf8(&printed).unwrap()).unwrap().word, received.word);
    }
    let _ = read(&text, Layout::messages(None, false)).and_then(Table::into_single_messages);
    let _ = text.parse::<Order>();
    let _ = args::polynomial::parse(&text, "x", u64::MAX - 58, 128);
    let items = [text];
    let _ = (args::ranges::counts(&items, ""), args::ranges::probabilities(&items, ""));
});
