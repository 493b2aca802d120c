//! Lists from files, and ranges.

use std::fs;

use serde_json::{Value, json};

use crate::common::{run, run_in};

#[test]
fn every_list_can_come_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| run_in(folder.path(), arguments, "");
    let simulate = "simulate rs --q 7 --n 6 --k 2 --trials 20";
    for (command, flag, list, file) in [
        ("info rs --q 7 --n 3 --k 1", "--points", "4,0,0x6", "# x\r\n4\r\n0 # zero\r\n0x6\r\n"),
        ("info rs --q 7 --n 3 --k 1", "--multipliers", "4,1,6", "\u{FEFF}[4, 1,\n 6]"),
        ("info rs --q 7 --n 3", "--k", "1,2", "1;2"),
        ("info gabidulin --q 2 --m 4 --n 2 --k 1", "--points", "3,9", "(3, 9)"),
        ("info crt --k 1", "--moduli", "3,5,7", "3\t5\t7"),
        ("info crt --moduli 3,5,7", "--bound", "3,10", "[\"3\", \"10\"]"),
        (simulate, "--errors", "0,2..3", "0 2..3"),
        (simulate, "--column-erasures", "1,2", "1 2"),
        (simulate, "--error-probability", "0.1,2e-1", "0.1 2e-1"),
        (&format!("{simulate} --errors 1"), "--decoder", "rows,joint", "rows joint"),
    ] {
        fs::write(folder.path().join("a,b"), file).unwrap();
        let direct = run(&format!("{command} {flag} {list} --json")).expect(0, "").json();
        for spelling in [" @a,b", "=@a,b"] {
            assert_eq!(run(&format!("{command} {flag}{spelling} --json")).json(), direct, "{flag}");
        }
    }
}

#[test]
fn a_bad_list_file_names_its_flag_and_a_word_file_may_start_with_an_at() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        |flags: &str| run_in(folder.path(), &format!("decode rs --q 7 --n 2 --k 1 {flags}"), "");
    for (name, text) in
        [("empty", "# none"), ("bad", "1 two"), ("cut", "[1 ... 2]"), ("@word", "3 3")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    run("--points @absent").expect(2, "--points @absent: cannot open absent");
    run("--points @empty").expect(2, "--points @empty: the file has no values");
    run("--points @bad").expect(2, "`two` is not a whole number");
    run("--points @cut").expect(2, "not printed");
    run("--codeword @word").expect(0, "");
}

#[test]
fn ranges_expand_to_the_numbers_that_one_would_type() {
    let values = |flag: &str, range: &str| {
        let line = format!("simulate rs --q 17 --n 16 --k 2 --trials 1 --json --{flag} {range}");
        let points = run(&line, "").expect(0, "").json()["points"].take();
        let key = flag.replace('-', "_");
        Value::from_iter(points.as_array().unwrap().iter().map(|point| point[&key].clone()))
    };
    assert_eq!(values("errors", "0..10:4,3,4"), json!([0, 4, 8, 3]));
    assert_eq!(values("erasures", "13..15"), json!([13, 14, 15]));
    assert_eq!(
        values("error-probability", "3e-3..0.07"),
        json!([0.003, 0.005, 0.01, 0.02, 0.05, 0.07])
    );
    assert_eq!(values("error-probability", "1e-3..1:x10"), json!([0.001, 0.01, 0.1, 1.0]));
    assert_eq!(values("erasure-probability", "0..0.3:0.1"), json!([0.0, 0.1, 0.2, 0.3]));

    for (flags, message) in [
        ("--erasures 3..1", "--erasures: the range 3..1 runs backwards"),
        ("--errors 1..3:0", "above 0"),
        ("--error-probability 0..0.1", "needs a step"),
        ("--error-probability 0.1..0.2:x1", "above 1"),
        ("--error-probability 0..1:1e-9", "at most 10000 points"),
        ("--errors 0..200 --erasures 0..200", "at most 10000 points"),
        ("--error-probability nan", "not a number"),
    ] {
        run(&format!("simulate rs --q 17 --n 16 --k 2 --trials 1 {flags}"), "").expect(2, message);
    }
}

#[test]
fn swept_erasures_get_a_column() {
    let line = "simulate rs --q 17 --n 16 --k 7 --errors 1 --erasures 7..8 --trials 10";
    let csv = run(&format!("{line} --csv"), "");
    let lines: Vec<&str> = csv.text().lines().collect();
    assert!(lines[0].ends_with(",theory_kind,erasures") && lines[2].ends_with(",8"));
    assert!(lines[1].starts_with("auto,1,,10,0,0,") && !lines[2].starts_with("auto,1,,10,0,0,"));
    assert!(run(line, "").text().contains("errors  erasures       trials"));
}
