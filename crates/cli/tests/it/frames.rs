//! `frames encode`, `decode` and `detect`, as a user runs them.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::common::{PROGRAM, noise, run, run_in};

const CADU: &str = "--standard ccsds --depth 5 --marker --randomized";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[test]
fn the_readme_shows_what_its_command_prints() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let command = readme
        .lines()
        .find_map(|line| line.strip_prefix("cargo run --release -p weftcode-cli -- "))
        .unwrap();
    let result = run_in(&root(), command, "").expect(0, "row-by-row decoding would have lost 3");
    assert!(readme.contains(&result.stderr));
    assert_eq!(result.stdout.len(), 4 * 1115);
}

/// The payloads of the sample: five lines of readings in each of four frames.
fn readings() -> String {
    let line = |index: usize| {
        let values = noise(index as u64, 19).into_iter().enumerate();
        let values = values
            .map(|(channel, value)| format!(" ch{channel:02}={:05.2}", f64::from(value) / 2.56));
        format!("frame {} t+{:03}s{:208.208}\n", index / 5, 10 * index, values.collect::<String>())
    };
    (0..20).map(line).collect()
}

/// The sample: noise, two frames, three stray bits and two inverted frames, each with a burst.
fn sample() -> Vec<u8> {
    let mut frames = run(&format!("frames encode {CADU}"), readings()).stdout;
    for (frame, (start, len)) in
        frames.chunks_mut(1279).zip([(304, 60), (704, 110), (94, 125), (999, 120)])
    {
        frame[start..start + len].copy_from_slice(&noise(start as u64, len));
    }
    let bits = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:08b}")).collect::<String>();
    let inverted: Vec<u8> = frames[2 * 1279..].iter().map(|byte| !byte).collect();
    let line =
        [&bits(&noise(99, 43))[..338], &bits(&frames[..2 * 1279]), "101", &bits(&inverted), "000"]
            .concat();
    (0..line.len()).step_by(8).map(|at| u8::from_str_radix(&line[at..at + 8], 2).unwrap()).collect()
}

#[test]
fn the_sample_is_unaligned_partly_inverted_and_too_damaged_for_single_rows() {
    let folder = tempfile::tempdir().unwrap();
    let stream = fs::read(root().join("docs/samples/pass.bits")).unwrap();
    assert!(stream == sample());
    let result = run_in(folder.path(), &format!("frames decode {CADU} --log log"), &stream);
    assert_eq!(result.expect(0, "4 corrected, 0 failed; 2 frames inverted").text(), readings());
    let log = fs::read_to_string(folder.path().join("log")).unwrap();
    let log: Vec<serde_json::Value> = log.lines().map(|line| line.parse().unwrap()).collect();
    let column = |key: &str| log.iter().map(|line| line[key].clone()).collect::<Vec<_>>();
    assert_eq!(column("offset"), [338, 10_570, 20_805, 31_037]);
    assert_eq!(column("polarity"), ["normal", "normal", "inverted", "inverted"]);
    assert_eq!(column("outcome"), ["corrected"; 4]);
    assert!((58..=60).contains(&log[0]["corrections"].as_u64().unwrap()));

    run(&format!("frames decode {CADU} --decoder rows"), &stream).expect(1, "3 failed");
    let flags = run("frames detect", &stream).expect(0, "");
    assert_eq!(flags.text(), "--standard ccsds --depth 5 --basis dual --marker --randomized\n");
}

#[test]
fn failed_frames_are_left_out_or_kept() {
    let payloads = noise(1, 3 * 1115);
    let mut stream = run(&format!("frames encode {CADU}"), &payloads).expect(0, "").stdout;
    stream[1279 + 1119..2 * 1279].copy_from_slice(&noise(2, 160));
    let result =
        run(&format!("frames decode {CADU}"), &stream).expect(1, "offset 1279: frame failed");
    assert!(result.stdout == [&payloads[..1115], &payloads[2230..]].concat());
    assert!(
        run(&format!("frames decode {CADU} --keep-failed"), &stream).expect(1, "2 clean").stdout
            == payloads
    );

    let folder = tempfile::tempdir().unwrap();
    let log = run_in(folder.path(), &format!("frames decode {CADU} -o out --log -"), &stream);
    let log = log.expect(1, "1 failed");
    let log: Vec<serde_json::Value> =
        log.text().lines().map(|line| line.parse().unwrap()).collect();
    let verdicts: Vec<_> =
        log.iter().map(|line| (line["outcome"].as_str(), line["reason"].as_str())).collect();
    let clean = (Some("clean"), None);
    assert_eq!(verdicts, [clean, (Some("failed"), Some("errors")), clean]);
}

#[test]
fn files_json_and_free_parameters() {
    let folder = tempfile::tempdir().unwrap();
    let payloads = noise(3, 2 * 188);
    let frames = run("frames encode --standard dvb", &payloads).stdout;
    fs::write(folder.path().join("in"), &frames).unwrap();
    let decode = "frames decode --gfpoly 0x11d --fcr 0 --prim 1 --nroots 16 --shorten 51 in";
    let result = run_in(folder.path(), &format!("{decode} -o out --json"), "").expect(0, "").json();
    assert_eq!([&result["clean"], &result["failed"]], [2, 0]);
    assert_eq!(fs::read(folder.path().join("out")).unwrap(), payloads);
    run_in(folder.path(), &format!("{decode} -o ./in"), "").expect(2, "is the input");
    assert_eq!(fs::read(folder.path().join("in")).unwrap(), frames);
}

#[test]
fn mistakes_get_advice() {
    let stream = run(&format!("frames encode {CADU}"), noise(4, 4 * 1115)).stdout;
    run(&format!("frames decode {CADU} --basis conventional"), &stream).expect(1, "--basis dual");
    run("frames decode --standard ccsds --depth 4 --marker", &stream)
        .expect(1, "--depth 5 --basis dual --marker --randomized");
    run("frames decode --standard ccsds --depth 5 --randomized", &stream).expect(2, "add --marker");
    run(&format!("frames decode {CADU}"), &stream[100..]).expect(0, "skipped 1179 bytes");
    let cut = run(&format!("frames decode {CADU}"), &stream[..3000])
        .expect(1, "partial frame of 442 bytes");
    assert_eq!(cut.stdout.len(), 2 * 1115);
    run(&format!("frames encode {CADU}"), [0; 10]).expect(2, "--pad");
}

#[test]
fn detected_flags_are_those_that_encoded() {
    let text: String = (0..200).map(|line| format!("line {line}\n")).collect();
    let packets: Vec<u8> =
        (0..24).flat_map(|seed| [vec![0x47], noise(seed, 187)].concat()).collect();
    for (flags, data) in [
        (
            "--standard ccsds --depth 2 --basis dual --sync 352EF853 --randomizer long --short-last --nrzm",
            text.as_bytes(),
        ),
        ("--standard dvb --dispersed --interleaved", &packets),
    ] {
        let stream = run(&format!("frames encode {flags}"), data).expect(0, "").stdout;
        let found = run("frames detect --json", &stream).expect(0, "").json();
        assert_eq!(
            found,
            serde_json::json!({ "flags": flags.split(' ').collect::<Vec<_>>(), "undetermined": [] })
        );
        assert!(
            run(&format!("frames decode {flags}"), &stream).expect(0, "0 failed").stdout == data
        );
    }
    let stream = run("frames encode --standard ccsds --marker", noise(5, 3 * 223)).stdout;
    run("frames detect", &stream).expect(0, "warning: the randomizer is undetermined");
    run("frames detect", [0; 600]).expect(1, "no common format");
}

#[test]
fn hex_lines_with_an_uncoded_byte_decode_and_binary_is_refused() {
    let payloads = noise(6, 2 * 223);
    let stream = run("frames encode --standard ccsds", &payloads).stdout;
    let hex = |block: &[u8]| block.iter().map(|byte| format!("{byte:02X}")).collect::<String>();
    let lines: String =
        stream.chunks(255).map(|block| format!("12:00|7E{}\n", hex(block))).collect();
    let decode = "frames decode --standard ccsds --input hex --skip 1";
    assert!(
        run(decode, format!("time|frame\n{lines}")).expect(0, "1 line of other text").stdout
            == payloads
    );
    run(decode, &stream).expect(2, "finds the right --input");
}

#[test]
fn a_long_gap_gets_a_warning() {
    let mut stream = run(&format!("frames encode {CADU}"), noise(7, 12 * 1115)).stdout;
    stream[2 * 1279..10 * 1279].fill(0);
    run(&format!("frames decode {CADU}"), &stream)
        .expect(0, "warning: no frame was found in 1 long gap of 10232 bytes");
}

#[test]
fn a_failed_run_keeps_the_old_output_and_the_log_needs_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out"), "old").unwrap();
    for (arguments, code, message) in [
        ("decode --marker -o out", 1, "skipped"),
        ("encode -o out", 2, "--pad"),
        ("decode -o out --log ./out", 2, "a file of its own"),
        ("decode --log -", 2, "a file of its own"),
    ] {
        run_in(folder.path(), &format!("frames {arguments} --standard ccsds"), noise(8, 100))
            .expect(code, message);
        assert_eq!(fs::read(folder.path().join("out")).unwrap(), b"old");
    }
}

#[test]
fn frames_from_a_live_pipe_come_out_as_they_arrive() {
    let payloads = noise(9, 3 * 1115);
    let stream = run(&format!("frames encode {CADU}"), &payloads).stdout;
    let mut command = Command::new(PROGRAM);
    command.args(format!("frames decode {CADU}").split(' ')).stderr(Stdio::null());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut payload = [0; 1115];
        while stdout.read_exact(&mut payload).is_ok() && sender.send(payload).is_ok() {}
    });
    for (frame, payload) in stream.chunks(1279).zip(payloads.chunks(1115)) {
        stdin.write_all(frame).unwrap();
        assert!(receiver.recv_timeout(std::time::Duration::from_secs(60)).unwrap() == payload);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_environment_limits_the_instructions() {
    let encode = |instructions: &str| {
        let mut command = Command::new(PROGRAM);
        command
            .args(["frames", "encode", "--pad"])
            .args(CADU.split(' '))
            .arg(root().join("LICENSE-MIT"));
        command.env("WEFTCODE_INSTRUCTIONS", instructions).output().unwrap()
    };
    let best = encode("");
    assert_eq!(best.stdout.len(), 4 + 5 * 255);
    for instructions in weftcode::formats::Instructions::available() {
        assert_eq!(encode(&instructions.to_string()), best);
    }
    let refused = encode("mmx");
    let message = "WEFTCODE_INSTRUCTIONS is mmx, but this processor offers only portable";
    assert!(String::from_utf8_lossy(&refused.stderr).contains(message));
    assert_eq!((refused.status.code(), refused.stdout.len()), (Some(2), 0));
}
