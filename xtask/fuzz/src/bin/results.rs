//! Stored results, through merging and drawing, and serialized codes and words.

#![no_main]

use weftcode::field::{Binary8, Prime32};
use weftcode::{crt, gabidulin, hermitian, rs};
use weftcode_dynamic::{Description, Results};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(run) = Results::from_json(text) {
        Results::from_json(&run.to_json()).unwrap();
        let _ = (Results::plot(&[&run]), run.to_table(), run.to_csv());
        let parts = [("a", &run), ("b", &run)];
        let _ = (Results::merge(&parts, true), Results::merge(&parts[..1], false));
    }
    let _ = serde_json::from_str::<Description>(text);
    let _ = serde_json::from_str::<rs::ReedSolomon<Prime32>>(text);
    let _ = serde_json::from_str::<hermitian::Hermitian<Binary8>>(text);
    let _ = serde_json::from_str::<gabidulin::Gabidulin<Binary8>>(text);
    let _ = serde_json::from_str::<crt::Crt>(text);
    let _ = serde_json::from_str::<weftcode::Word<u8>>(text);
    let _ = serde_json::from_str::<weftcode::RankErasures<u8>>(text);
});
