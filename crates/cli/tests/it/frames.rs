//! `frames encode` and `frames decode`, as a user runs them.

use std::fs;
use std::path::Path;

use crate::common::{noise, run, run_in};

const CADU: &str = "--standard ccsds --depth 5 --marker --randomized";

#[test]
fn the_readme_sample_decodes_jointly_and_not_by_rows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let readme = fs::read_to_string(root.join("README.md")).unwrap();
    let command = readme
        .lines()
        .find_map(|line| line.strip_prefix("cargo run --release -p weftcode-cli -- "))
        .unwrap();
    let result = run_in(&root, command, "").expect(0, "row-by-row decoding would have lost 3");
    assert!(readme.contains(&result.stderr));
    assert!(
        result
            .text()
            .lines()
            .enumerate()
            .all(|(index, line)| line.starts_with(&format!("frame {} ", index / 5)))
    );
    assert_eq!(result.stdout.len(), 4 * 1115);
    run_in(&root, &format!("{command} --decoder rows"), "").expect(1, "3 failed");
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
