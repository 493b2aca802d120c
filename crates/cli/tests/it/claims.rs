//! What the program says of an answer or a failure is true, and blames the right thing.

use serde_json::json;

use crate::common::run;

#[test]
fn the_chance_of_accepting_noise_is_printed_and_a_high_one_is_warned_of() {
    // One error leaves 1 + 6 * 6 words around each codeword, and there are 7^2 cosets.
    let (code, word) = ("decode rs --q 7 --n 6 --k 4", "0 0 3 0 0 0");
    let found =
        run(&format!("{code} --json"), word).expect(0, "unique answer with caution: up to 75.5%");
    assert!((found.json()["false_accept"].as_f64().unwrap() - 37.0 / 49.0).abs() < 1e-6);
    assert!(
        run(code, word)
            .text()
            .contains("\n# false accept: noise would fit as well with a chance of 0.7")
    );

    let strong = run("decode rs --q 256 --n 255 --k 1 --json", "5 ".repeat(255)).expect(0, "");
    let log10 = strong.json()["false_accept_log10"].as_f64().unwrap();
    assert!((log10 + 254.0 * 256f64.log10()).abs() < 1e-3 && strong.stderr.is_empty());
}

#[test]
fn a_failure_gives_its_radii_with_their_unit() {
    let noise = "1 2 3 4 5 6 7 9\n3 1 4 1 5 9 2 6";
    run("decode rs --q 256 --n 8 --k 2", noise).expect(1, "corrects 3 bad columns and usually 4,");
    run("decode gabidulin --q 2 --m 16 --n 8 --k 5", "1 20 300 4000 50000 6 77 8888")
        .expect(1, "corrects rank 1,");
    let trial = "simulate hermitian --q 4 --m 37 --channel scattered --errors 30 --replay 0";
    let word = run(trial, "").stdout;
    let decode =
        |decoder| run(&format!("decode hermitian --q 4 --m 37 --decoder {decoder}"), &word);
    decode("scattered").expect(1, "corrects 13 wrong symbols,");
    decode("joint").expect(1, "corrects 3 bad columns and usually 6,");
    decode("auto").expect(1, "corrects 13 wrong symbols, or 3 bad columns and usually 6,");
}

#[test]
fn a_header_gives_the_radii_in_the_unit_of_the_errors() {
    for (flags, header) in [
        ("--channel scattered", "guaranteed radius 13, probable 13, in wrong symbols\n"),
        ("--channel scattered --erasures 6", "10, probable 10, in wrong symbols beside 6 erasures"),
        ("--decoder scattered", "guaranteed radius 3, probable 3, in bad columns\n"),
        ("--erasures 7", "no guarantee beside so many erasures"),
    ] {
        let table =
            run(&format!("simulate hermitian --q 4 --m 37 --errors 1 --trials 1 {flags}"), "");
        assert!(table.text().contains(header), "{}", table.text());
    }
}

#[test]
fn the_radius_is_blamed_only_if_it_is_the_cause() {
    let rs = "decode rs --q 256 --n 10 --k 2";
    run(&format!("{rs} --radius 1"), "7 7 7 0 0 0 0 0 0 0").expect(
        1,
        "too many errors for --radius 1: without it, a codeword is found at 3 bad columns",
    );
    let hopeless = run(&format!("{rs} --radius 1"), "3 1 4 15 9 26 5 35 89 79");
    assert!(!hopeless.expect(1, "always corrects 4 bad columns").stderr.contains("--radius"));
    run("decode crt --moduli 3,5,7,11,13 --k 2 --radius 0", "1 4 0 3 1")
        .expect(1, "for --radius 0");
    run("decode gabidulin --q 2 --m 8 --n 7 --k 2 --radius 0", "1 0 0 0 0 0 0")
        .expect(1, "for --radius 0: without it, a codeword is found at rank 1");
    for decoder in ["power", "list"] {
        run(&format!("{rs} --decoder {decoder} --radius 9"), "0 ".repeat(10))
            .expect(2, "error: --radius");
    }
}

#[test]
fn a_field_that_is_too_large_blames_the_flag_that_made_it_so() {
    let refusal = run("info gabidulin --q 4 --m 65 --n 4 --k 2", "");
    assert!(
        !refusal
            .expect(2, "--m is 65, but for q = 4 it must be from 1 to 64")
            .stderr
            .contains("--q")
    );
    run("info gabidulin --q 3^41 --m 1 --n 1 --k 1", "").expect(2, "error: --q");
}

#[test]
fn pooled_rank_erasures_are_not_blamed_on_one_row() {
    let word = r#"{"received": [[0,0,0,0],[0,0,0,0]], "row_erasures": [[1,2],[4,8]]}"#;
    let failure = run("decode gabidulin --q 2 --m 4 --n 4 --k 2 --decoder joint", word);
    assert!(!failure.expect(1, "too many erasures: the word has 4").stderr.contains("row 0"));
    run("decode crt --moduli 3,5,7,11 --k 1 --decoder joint", "? ? 1 1\n1 1 ? ?")
        .expect(1, "--decoder auto decodes this word");
}

#[test]
fn every_printed_modulus_can_be_given_back() {
    let whole = "340282366920938463463374607431768211591";
    for code in ["rs --q 2^128 --n 4 --k 2", "gabidulin --q 4 --m 64 --n 4 --k 2"] {
        let info = run(&format!("info {code}"), "");
        assert!(info.text().contains(&format!("modulo {whole},")));
        assert!(run(&format!("info {code} --json"), "").text().contains(&format!(":{whole},")));
        assert_eq!(run(&format!("info {code} --modulus {whole}"), "").text(), info.text());
    }
    run("info rs --q 2^128 --n 4 --k 2 --modulus x^128+1", "")
        .expect(2, "340282366920938463463374607431768211457 is reducible");
}

#[test]
fn an_empty_list_has_every_key_of_a_full_one() {
    let list = |word| run("decode rs --q 7 --n 4 --k 1 --decoder list --radius 1 --json", word);
    let empty = list("1 0 1 0").expect(1, "no codeword").json();
    assert_eq!((&empty["radius"], &empty["list"]), (&json!(1), &json!([])));
    let erased = run("decode rs --q 7 --n 4 --k 1 --decoder list --json", "? ? ? ?").json();
    assert_eq!((erased.get("radius"), &erased["list"]), (Some(&json!(null)), &json!([])));
}
