//! `encode`, `decode` and `info`, as a user runs them.

use crate::common::run;
use serde_json::json;

const EXAMPLE: &str = "rs --q 11 --n 10 --k 3,5";
const RECEIVED: &str = "5 5 1 0 8 0 2 1 1 9\n0 4 3 0 10 0 10 6 10 3\n";

#[test]
fn the_thesis_example_encodes_and_decodes() {
    let encoded = run(&format!("encode {EXAMPLE}"), "0 1 1\n0 1 1 1 1").expect(0, "");
    assert_eq!(encoded.text(), "2 6 9 6 8 0 2 1 1 9\n4 8 10 5 10 0 10 6 10 3\n");
    assert_eq!(run(&format!("decode {EXAMPLE} --json"), encoded.stdout).json()["status"], "clean");

    let result = run(&format!("decode {EXAMPLE} --json"), RECEIVED).expect(0, "").json();
    assert_eq!(result["status"], "corrected");
    assert_eq!(result["message"], json!([[0, 1, 1], [0, 1, 1, 1, 1]]));
    assert_eq!(
        (&result["error_positions"], &result["unique"]),
        (&json!([0, 1, 2, 3]), &json!(false))
    );
    let text = run(&format!("decode {EXAMPLE}"), RECEIVED);
    let mut lines: Vec<&str> = text.text().lines().collect();
    assert!(lines.remove(1).starts_with("# false accept: "));
    assert_eq!(
        lines.join("\n"),
        "# corrected: probable, 1 check unused\n# errors in 4 columns: 0 1 2 3\n0 1 1\n0 1 1 1 1"
    );
}

#[test]
fn too_many_errors_exit_with_1() {
    for flags in ["--decoder rows", "--radius 3"] {
        let result =
            run(&format!("decode {EXAMPLE} --json {flags}"), RECEIVED).expect(1, "too many errors");
        assert_eq!(result.json()["status"], "failed");
    }
    run("decode rs --q 7 --n 4 --k 3", "? ? 1 1").expect(1, "row 0 has 2, but only 1");
}

#[test]
fn every_spelling_of_a_word_gives_one_result() {
    let utf16: Vec<u8> = "\u{FEFF}1 ? 1 0 1 1".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings: [&[u8]; 7] = [
        b"1 ? 1 0 1 1",
        b"# a comment\r\n\r\n0x1,?;1\t0X0, 1 ,1, # more\r\n",
        b"\xEF\xBB\xBF1 ? 1 0 1 1\r",
        b"[[1, null, 1, 0, 1, 1]]",
        b"[1, null, 1, 0, 1, 1]",
        br#"{"received": [["1", null, 1, 0, 1, 1]]}"#,
        &utf16,
    ];
    for spelling in spellings {
        let result = run("decode rs --q 7 --n 6 --k 2 --json -", spelling).expect(0, "").json();
        let found = ["message", "error_positions", "erasure_positions", "unique"]
            .map(|key| result[key].clone());
        assert_eq!(found, [json!([[1, 0]]), json!([3]), json!([1]), json!(true)]);
    }
}

#[test]
fn fields_points_and_multipliers_follow_the_flags() {
    let encode = |flags: &str, message: &str| {
        run(&format!("encode rs {flags}"), message).expect(0, "").text().trim().to_owned()
    };
    for field in
        ["--q 256 --modulus 0x11B", "--q 2^8 --modulus 283", "--q 2**8 --modulus x^8+x^4+x**3+x+1"]
    {
        assert_eq!(encode(&format!("{field} --n 2 --k 2 --points 0x53,0"), "0 0xCA"), "1 0");
    }
    assert_eq!(encode("--q 9 --modulus x^2-x-1 --n 3 --k 2", "0 1"), "1 3 4");
    assert_eq!(encode("--q 5 --n 5 --k 2 --multipliers 1,1,1,2,3 --portable", "1 1"), "2 3 0 3 3");
    assert_eq!(encode("--q 5 --n 5 --k 2 --systematic", "2 3"), "2 3 0 4 1");
    // x^127 times x wraps around to the modulus, and no digit is lost on the way through JSON.
    let wide = "--q 2^128 --n 2 --k 2 --json";
    let expected = format!(r#"{{"codeword":[[{},135]]}}"#, 1u128 << 127);
    assert_eq!(encode(wide, &format!("[[0, {}]]", 1u128 << 127)), expected);
    assert!(
        run(&format!("decode rs {wide}"), expected)
            .text()
            .contains(&format!("[[0,{}]]", 1u128 << 127))
    );
}

#[test]
fn bad_input_exits_with_2_and_names_its_place() {
    for (input, message) in [
        ("1 2 3 4\n1 2 x 4", "line 2, column 5: `x` is not a whole number"),
        ("1 2 3 7", "column 7: 7 is not in GF(7)"),
        ("1 -2 3 4", "`-2`"),
        ("1,,3,4", "column 3: a symbol is missing"),
        ("\n1 2 3", "line 2: row 0 has 3 symbols, but n is 4"),
        ("# nothing", "no rows"),
        ("[[1,2,3,4],\n [1,2.5,3,4]]", "line 2, column 5"),
        ("[[1,2,3,4]", "line 1, column 1: this is never closed"),
        (r#"{"received": [[1,2,3,4]}"#, "invalid JSON"),
        (r#"{"word": []}"#, "no \"received\""),
    ] {
        run("decode rs --q 7 --n 4 --k 2", input).expect(2, message);
    }
    for (arguments, message) in [
        ("decode rs --q 6 --n 4 --k 2", "not a prime power"),
        ("decode rs --q 7 --n 8 --k 2", "only 7 elements"),
        ("decode rs --q 7 --n 4 --k 5", "dimension is 5"),
        ("decode rs --q 7 --n 4 --k 2 --rows 2", "--rows gives 2 rows, but the input has 1"),
        ("decode rs --q 7 --n 4 --k 2 --points 1,2,3,1", "points 0 and 3 are equal"),
        ("decode rs --q 16 --n 4 --k 2 --modulus 17", "reducible"),
        ("decode rs --q 2^999999999 --n 4 --k 2 --modulus x+1", "from 1 to 128"),
        ("decode rs --q 7 --n 4 --k 2 absent.txt", "cannot open absent.txt"),
        ("encode rs --q 7 --n 4 --k 2", "has 4 symbols, but k is 2"),
    ] {
        run(arguments, "1 2 3 4").expect(2, message);
    }
}

#[test]
fn info_gives_radii_and_tells_bounds_from_estimates() {
    let info = run("info rs --q 17 --n 16 --k 7 --rows 2 --json", "").json();
    let joint = &info["decoders"][1];
    assert_eq!(
        [&info["distance"], &joint["guaranteed_radius"], &joint["probable_radius"]],
        [10, 4, 6]
    );
    let at_radius = &joint["failure_probabilities"][2];
    assert!(
        (at_radius["probability"].as_f64().unwrap() - 0.0625).abs() < 1e-9
            && at_radius["kind"] == "bound"
    );
    assert!(run("info rs --q 17 --n 16 --k 2,12", "").text().contains("~ 0.2222"));
}

const LOW_RATE: &str = "rs --q 17 --n 16 --k 4";
const SEVEN_ERRORS: &str = "5 8 7 10 5 9 2 2 0 14 7 9 0 15 15 4";

#[test]
fn a_failure_names_the_decoders_that_then_succeed() {
    run(&format!("decode {LOW_RATE}"), SEVEN_ERRORS).expect(1, "--decoder power reaches");
    for flags in ["", "--radius 7", "--multiplicity 1 --powers 2 --radius 99"] {
        let result =
            run(&format!("decode {LOW_RATE} --json --decoder power {flags}"), SEVEN_ERRORS);
        assert_eq!(result.expect(0, "").json()["message"], json!([[1, 1, 1, 1]]));
    }
    let list = |radius| {
        run(&format!("decode {LOW_RATE} --json --decoder list --radius {radius}"), SEVEN_ERRORS)
    };
    let found = list(7).expect(0, "").json();
    assert_eq!(
        (&found["status"], &found["list"][0]["message"]),
        (&json!("corrected"), &json!([[1, 1, 1, 1]]))
    );
    assert_eq!(list(6).expect(1, "no codeword lies within 6 columns").json()["list"], json!([]));
    list(10).expect(2, "radius 10 is out of reach: the best on offer is 9");
    run(
        &format!("decode {LOW_RATE} --decoder power --multiplicity 900 --powers 9000"),
        SEVEN_ERRORS,
    )
    .expect(2, "too large");
    run(&format!("decode {LOW_RATE} --powers 2"), SEVEN_ERRORS)
        .expect(2, "need --decoder power or list");
    run(&format!("decode {LOW_RATE} --decoder scattered"), SEVEN_ERRORS)
        .expect(2, "does not apply to rs");

    let info = run("info rs --q 257 --n 257 --k 86 --rows 2 --json", "").expect(0, "").json();
    let offer =
        info["offers"].as_array().unwrap().iter().find(|offer| offer["radius"] == 124).unwrap();
    assert_eq!(
        (&offer["decoder"], &offer["multiplicity"], &offer["powers"]),
        (&json!("power"), &json!(3), &json!(4))
    );
}

#[test]
fn hermitian_words_follow_the_conventions() {
    // Over GF(4), y^2 + y = x^3 has y = 2, 3 above each nonzero x, and y = 0, 1 above x = 0.
    let code = "hermitian --q 2 --m 3";
    for (message, word) in [("0 1\n0", "1 2 3 0\n1 2 3 0\n"), ("0 0 1", "2 2 2 0\n3 3 3 1\n")] {
        assert_eq!(run(&format!("encode {code}"), message).expect(0, "").text(), word);
    }
    let result = run(&format!("decode {code} --json"), "2 2 ? 0\n3 0 3 1").expect(0, "").json();
    assert_eq!(
        (&result["message"], &result["error_positions"]),
        (&json!([[0, 0], [1]]), &json!([1]))
    );
    run(&format!("decode {code}"), "2 2 2 0").expect(2, "a word has q = 2 rows");
    run("info hermitian --q 6 --m 3", "").expect(2, "6");
    run("info hermitian --q 3 --m 27", "").expect(2, "below q^3 = 27");
    let info = run("info hermitian --q 4 --m 37 --json", "").expect(0, "").json();
    assert_eq!(
        (&info["dimension"], &info["genus"], &info["designed_distance"]),
        (&json!(32), &json!(6), &json!(27))
    );
}

#[test]
fn gabidulin_words_take_row_and_column_erasures() {
    let code = "gabidulin --q 2 --m 8 --n 7 --k 2";
    assert_eq!(run(&format!("encode {code}"), "104 120").text(), "16 45 110 12 127 127 192\n");
    let word = |columns: &str| {
        format!(
            r#"{{"received": [[113,198,164,76,99,99,74]], "row_erasures": [125], "column_erasures": {columns}}}"#
        )
    };
    for columns in ["[[[1,1,1,1,1,1,0],[1,0,1,0,1,1,1]]]", "[[1,1,1,1,1,1,0],[1,0,1,0,1,1,1]]"] {
        let result = run(&format!("decode {code} --json"), word(columns)).expect(0, "").json();
        assert_eq!((&result["message"], &result["error_rank"]), (&json!([[104, 120]]), &json!(1)));
    }
    run(&format!("decode {code}"), word("[[]]")).expect(1, "too many errors");
    run(&format!("decode {code}"), word("[[[1,2]]]"))
        .expect(2, "column erasure 0 is not 7 scalars below 2");
    run("info gabidulin --q 4 --m 3 --n 4 --k 1", "").expect(2, "must be from 1 to m = 3");

    for interleaving in ["horizontal", "vertical"] {
        let code =
            format!("gabidulin --q 4 --m 40 --n 12 --k 3 --rows 2 --interleaving {interleaving}");
        let replay = run(
            &format!("simulate {code} --errors 4 --row-erasures 2 --erasures 1 --replay 0"),
            "",
        )
        .expect(0, "");
        assert!(
            run(&format!("decode {code}"), replay.stdout)
                .expect(0, "")
                .text()
                .contains("an error of rank 4")
        );
    }
}

#[test]
fn crt_messages_are_integers_of_any_size() {
    let code = "crt --moduli 3,5,7,11,13 --k 2";
    let result =
        run(&format!("decode {code} --json"), "0 0 2 5 9\n0 3 5 10 12\n2 0 0 6 1").expect(0, "");
    assert_eq!(
        (&result.json()["message"], &result.json()["error_positions"]),
        (&json!(["9", "12", "14"]), &json!([1, 3]))
    );
    assert_eq!(
        run(&format!("encode {code}"), result.stdout).text(),
        "0 4 2 9 9\n0 2 5 1 12\n2 4 0 3 1\n"
    );
    run(&format!("encode {code}"), "15").expect(2, "not below that row's bound, 15");
    run(&format!("decode {code}"), "0 5 0 0 0").expect(2, "5 is not below its modulus 5");
    run("info crt --moduli 6,35,10 --k 1", "").expect(2, "6 and 10 share the factor 2");

    let (code, big) =
        (format!("crt --primes-from 1000000 --n 30 --bound 1{}", "0".repeat(60)), "7".repeat(60));
    let word = run(&format!("encode {code}"), &big).expect(0, "");
    let damaged = format!("1 ? 3 {}", word.text().splitn(4, ' ').last().unwrap());
    assert_eq!(run(&format!("decode {code} --json"), damaged).json()["message"], json!([big]));
}
