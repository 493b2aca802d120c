//! Stored results, through merging and drawing, and serialized codes and words.

#![no_main]

#[path = "../../../../crates/cli/src/args/mod.rs"]
mod args;
#[path = "../../../../crates/cli/src/results/mod.rs"]
mod results;
#[path = "../../../../crates/cli/src/streams.rs"]
mod streams;
#[path = "../../../../crates/cli/src/words/mod.rs"]
mod words;

use std::path::Path;

use results::{Results, merge, plot};
use weftcode::field::{Binary8, Prime32};
use weftcode::{crt, gabidulin, hermitian, rs};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(run) = Results::parse(text) {
        Results::parse(&serde_json::to_string(&run).unwrap()).unwrap();
        let _ = plot::draw(std::slice::from_ref(&run));
        let files = [(Path::new("a"), run.clone()), (Path::new("b"), run)];
        let _ = (merge(&files, true), merge(&files[..1], false));
    }
    let _ = serde_json::from_str::<rs::ReedSolomon<Prime32>>(text);
    let _ = serde_json::from_str::<hermitian::Hermitian<Binary8>>(text);
    let _ = serde_json::from_str::<gabidulin::Gabidulin<Binary8>>(text);
    let _ = serde_json::from_str::<crt::Crt>(text);
    let _ = serde_json::from_str::<weftcode::Word<u8>>(text);
    let _ = serde_json::from_str::<weftcode::RankErasures<u8>>(text);
});
