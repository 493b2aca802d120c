//! Codewords of other programs: the flags that name their codes, and the hint without them.

use serde_json::json;

use crate::common::run;

/// The flags, k, and the parity that galois 0.4.12 or reedsolo 1.7 appends to the message whose
/// symbol i is 7 i + 3 modulo q.
const PEERS: [(&str, usize, &[u32]); 10] = [
    // galois.ReedSolomon(63, 59)
    ("--q 64 --n 63 --k 59 --first-root 1 --modulus 0x43", 59, &[42, 16, 49, 53]),
    // galois.ReedSolomon(26, 22, field=GF(27))
    ("--q 27 --n 26 --k 22 --first-root 1", 22, &[18, 9, 16, 19]),
    // galois.ReedSolomon(30, 24, field=GF(31), c=3)
    ("--q 31 --n 30 --k 24 --first-root 3", 24, &[13, 23, 3, 0, 28, 15]),
    // galois.ReedSolomon(17, 11, field=GF(256))
    ("--q 256 --n 17 --k 11 --first-root 1 --root-step 15", 11, &[184, 156, 209, 146, 117, 158]),
    // galois.ReedSolomon(255, 249), shortened
    ("--q 256 --n 16 --k 10 --first-root 1", 10, &[106, 143, 41, 144, 129, 111]),
    // RSCodec(10)
    ("--q 256 --n 26 --k 16 --first-root 0", 16, &[145, 169, 240, 99, 230, 59, 180, 117, 213, 34]),
    // RSCodec(6, fcr=1, prim=0x11b, generator=3)
    ("--q 256 --n 20 --k 14 --first-root 1 --modulus 0x11b", 14, &[170, 142, 137, 167, 229, 103]),
    // RSCodec(6, prim=0x11b, generator=5)
    (
        "--q 256 --n 20 --k 14 --first-root 0 --modulus 0x11b --alpha 5",
        14,
        &[90, 12, 132, 245, 152, 246],
    ),
    // RSCodec(4, nsize=511)
    ("--q 512 --n 12 --k 8 --first-root 0 --modulus 0x22d", 8, &[407, 253, 399, 197]),
    // RSCodec(8, fcr=112, prim=0x187, generator=173)
    (
        "--q 256 --n 20 --k 12 --first-root 112 --root-step 11 --modulus 0x187",
        12,
        &[172, 35, 241, 12, 20, 81, 117, 156],
    ),
];

fn spaced(symbols: &[u32]) -> String {
    symbols.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
}

fn message(flags: &str, k: usize) -> Vec<u32> {
    let q: u32 = flags.split(' ').nth(1).unwrap().parse().unwrap();
    (0..k as u32).map(|i| (7 * i + 3) % q).collect()
}

#[test]
fn the_manual_s_flags_give_the_codewords_of_galois_and_reedsolo() {
    for (flags, k, parity) in PEERS {
        let message = message(flags, k);
        let word = spaced(&[&message, parity].concat());
        assert_eq!(run(&format!("encode rs {flags}"), spaced(&message)).text().trim(), word);
        let clean = run(&format!("decode rs {flags} --json"), &word).expect(0, "");
        assert_eq!((&clean.json()["status"], &*clean.stderr), (&json!("clean"), ""));

        let damaged = format!("? 0 {}", word.splitn(3, ' ').last().unwrap());
        let found = run(&format!("decode rs {flags} --json"), damaged).expect(0, "");
        assert_eq!(found.json()["message"], json!([message]), "{flags}");
        assert!(!found.stderr.contains("--first-root"));
    }
}

#[test]
fn without_the_flags_a_warning_names_some_that_make_the_word_clean() {
    let has_known_modulus = |flags: &str| !flags.contains("0x11b") && !flags.contains("0x22d");
    for (flags, k, parity) in PEERS.into_iter().filter(|(flags, ..)| has_known_modulus(flags)) {
        let message = message(flags, k);
        let word = spaced(&[&message, parity].concat());
        let shape = flags.split(" --first-root").next().unwrap();
        for mistake in ["", "--systematic --decoder joint", "--first-root 7"] {
            let stderr = run(&format!("decode rs {shape} {mistake}"), &word).stderr;
            let warning = stderr.lines().find(|line| line.starts_with("warning: this word"));
            let (_, advised) = warning.expect(flags).split_once("decode it with ").unwrap();
            let found = run(&format!("decode rs {shape} {advised} --json"), &word).json();
            assert_eq!((&found["status"], &found["message"]), (&json!("clean"), &json!([message])));
        }
    }
}

#[test]
fn the_warning_covers_erasures_several_rows_and_lists_but_not_other_words() {
    let (flags, k, parity) = PEERS[5];
    let word = spaced(&[&message(flags, k), parity].concat());
    let erased = format!("? ? ? {}", word.splitn(4, ' ').last().unwrap());
    let plain = "decode rs --q 256 --n 26 --k 16";
    run(plain, &erased).expect(1, "decode it with --first-root 0");
    run(plain, format!("{}\n{word}", "0 ".repeat(26))).expect(1, "--first-root 0");
    run(&format!("{plain} --decoder list --radius 5"), &word).expect(1, "--first-root 0");

    let one_row_is_not = format!("{word}\n{}", "1 2 ".repeat(13));
    let near_zero = format!("9 {}", "0 ".repeat(25));
    for other in [one_row_is_not, near_zero] {
        assert!(!run(plain, other).stderr.contains("--first-root"));
    }
}

#[test]
fn flags_that_contradict_a_cyclic_code_are_refused() {
    for (flags, message) in [
        ("--n 15 --root-step 2", "need --first-root"),
        ("--n 2 --first-root 1 --points 1,2", "leave out --points"),
        ("--n 16 --first-root 1", "at most 15 columns"),
        ("--n 15 --first-root 1 --root-step 5", "--root-step: the roots repeat after 3"),
    ] {
        run(&format!("info rs --q 16 --k 1 {flags}"), "").expect(2, message);
    }
}
