//! The program at its edges: absurd sizes under a memory cap, and closed pipes.

#![cfg(target_os = "linux")]

use std::process::{Command, Stdio};

/// Runs a shell line under 2 GiB, with `$W` for the program. Returns its exit code and messages.
fn capped(line: &str) -> (Option<i32>, String) {
    let (folder, mut shell) = (tempfile::tempdir().unwrap(), Command::new("bash"));
    shell
        .args(["-c", &format!("ulimit -v 2097152; {line}")])
        .env("W", env!("CARGO_BIN_EXE_weftcode"));
    let output = shell.current_dir(&folder).stdin(Stdio::null()).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn sizes_past_the_limits_are_refused_by_name() {
    let (max, decode) = (u64::MAX, "$W decode rs --q 256 --n 4 --k 2");
    for (line, limit) in [
        (format!("$W info rs --q 2^64 --n {max} --k 2"), "16777216"),
        ("$W info rs --q 256 --n 2 --k 1 --rows 2000000000".into(), "4194304"),
        (
            "$W simulate rs --q 256 --n 255 --k 9 --rows 16000000 --errors 3 --trials 1".into(),
            "1052688",
        ),
        (format!("$W simulate rs --q 7 --n 6 --k 2 --errors 0..{max} --trials 1"), "10000 points"),
        (format!("echo 1 2 3 4 | {decode} --decoder list --multiplicity {max}"), "too large"),
        ("$W info rs --q 3^4000000000 --n 4 --k 2".into(), "from 2 to 40"),
        ("$W info hermitian --q 2^4000000000 --m 3".into(), "up to 64"),
        ("$W info gabidulin --q 4 --m 4000000000 --n 4 --k 2".into(), "from 1 to 128"),
        ("$W info crt --primes-from 2 --n 1000000000 --k 2".into(), "32768"),
        (format!("$W frames decode --standard ccsds --depth {max}"), "4096"),
        (format!("$W shards encode --layout cauchy --data {max} --parity 2 -o set"), "at most 256"),
        (format!("truncate -s 10G big; {decode} big"), "256 MiB"),
        ("$W merge /dev/zero".into(), "256 MiB"),
        (format!("yes 1 | head -n 4194305 | {decode}"), "4194304 rows"),
        (format!("yes '' | head -n 16777217 | {decode}"), "16777216 lines"),
        (format!("yes ? | head -n 33554433 | tr '\\n' ' ' | {decode}"), "33554432 symbols"),
        (format!("yes [ | head -n 1000000 | {decode}"), "nested"),
        (format!("yes 'array(' | head -n 1000000 | {decode}"), "nested"),
        (
            "yes 7 | head -n 640001 | tr -d '\\n' | $W encode crt --moduli 3,5 --k 1".into(),
            "640000 digits",
        ),
    ] {
        let (code, message) = capped(&line);
        assert!(code == Some(2) && message.contains(limit), "{line}: {code:?}, {message}");
    }
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let set = "--layout cauchy --data 2 --parity 2";
    // Waiting for the only reader to end leaves a pipe that is surely closed.
    let setup = format!(
        "exec 3> >(true); wait $!; echo 1 2 3 > m; head -c 2230 /dev/zero > z; $W shards encode {set} z -o s > /dev/null"
    );
    for command in [
        "--help",
        "completions zsh",
        "encode rs --q 11 --n 10 --k 3 m",
        "decode rs --q 11 --n 3 --k 3 --json m",
        "info hermitian --q 2 --m 3",
        "simulate crt --moduli 3,5,7 --k 1 --errors 1 --trials 5",
        "frames encode --standard ccsds z",
        "frames decode --standard ccsds z",
        &format!("shards verify {set} s/*"),
        &format!("shards join {set} s/*"),
    ] {
        assert_eq!(
            capped(&format!("{setup}; $W {command} >&3")),
            (Some(0), String::new()),
            "{command}"
        );
    }
}

#[test]
fn bash_completes_commands_and_flags() {
    let complete =
        "source <($W completions bash); COMP_WORDS=(weftcode decode rs --multipli); COMP_CWORD=3
        _weftcode weftcode --multipli rs; echo ${COMPREPLY[*]} >&2";
    assert_eq!(capped(complete).1, "--multipliers --multiplicity\n");
}
