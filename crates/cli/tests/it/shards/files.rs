//! What an operator knows, and the files that a repair must leave alone.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use serde_json::json;

use super::{BACKBLAZE, Set};
use crate::common::{PROGRAM, noise, run_in};

impl Set {
    pub(super) fn run_on(&self, command: &str, files: &str) -> crate::common::Run {
        run_in(self.folder.path(), &format!("shards {command} {files}"), "")
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }
}

#[test]
fn two_versions_are_shown_until_times_or_flags_decide() {
    let set = Set::new(BACKBLAZE, 10_000);
    let older = [&noise(5, 100), &set.original[100..]].concat();
    run_in(set.folder.path(), &format!("shards encode {BACKBLAZE} -o old"), older).expect(0, "");
    let copy_back =
        || (11..14).for_each(|n| set.rename(&format!("old/shard.{n}"), &format!("shard.{n}")));
    copy_back();
    let before = set.files("");
    let refused = set.run(&format!("repair {BACKBLAZE} --json")).expect(1, "--bad 11,12,13");
    assert!(refused.stderr.contains("--bad 0,10 ") && set.files("") == before);
    assert_eq!(refused.json()["refusal"], "ambiguous");
    assert!(
        set.run(&format!("join {BACKBLAZE} --bad 11,12,13")).expect(0, "").stdout == set.original
    );
    set.run(&format!("join {BACKBLAZE} --bad 14")).expect(2, "no shard 14");

    for n in 11..14 {
        let file = File::options().write(true).open(set.path(&format!("shard.{n}"))).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    let verdict = set.run(&format!("repair {BACKBLAZE} --json")).expect(0, "warning").json();
    assert_eq!((&verdict["unique"], &verdict["rivals"]), (&json!(false), &json!([[0, 10]])));
    assert!(set.files("") == set.good);
}

#[test]
fn checksums_are_read_as_sha256sum_and_its_relatives_write_them() {
    // The SHA-256 of "abc", from FIPS 180-2. With one data shard, every shard is a copy of it.
    const SUM: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    let set = Set::new("--layout backblaze --data 1 --parity 2", 3);
    let command = "join --layout backblaze --data 1 --parity 2 --checksums .sums";
    for (name, bytes) in [("shard.0", "xyz"), ("shard.1", "abc"), ("shard.2", "xyz")] {
        set.write(name, bytes);
    }
    let lines = |line: &dyn Fn(usize) -> String| (0..3).map(line).collect::<String>();
    let plain = lines(&|n| format!("{SUM}  shard.{n}\n"));
    let utf16 = [0xFEFF].into_iter().chain(plain.encode_utf16()).flat_map(u16::to_le_bytes);
    let lists = [
        lines(&|n| format!("{} *disk/elsewhere/shard.{n}\r\n\r\n", SUM.to_uppercase()))
            .into_bytes(),
        lines(&|n| format!("SHA256 (./shard.{n}) = {SUM}\n")).into_bytes(),
        format!("\u{FEFF}# nightly\n\\{SUM}  odd\\\\name\n{plain}").into_bytes(),
        plain.replace('\n', " \r").into_bytes(),
        utf16.collect(),
    ];
    for list in lists {
        set.write(".sums", list);
        assert_eq!(set.run(command).expect(0, "").stdout, b"abc");
    }
    for (list, message) in [
        (format!("{plain}{}  shard.0\n", &SUM[..32]), "line 4"),
        (format!("{SUM}  other\n"), "none of the shards"),
        (format!("{plain}{}  shard.1\n", "0".repeat(64)), "different checksums"),
    ] {
        set.write(".sums", list);
        set.run(command).expect(2, message);
    }
}

#[test]
fn what_else_a_glob_catches_is_named_and_left_alone() {
    for (flags, lost) in [
        ("--layout cauchy --data 3 --parity 3", "shard.4"),
        ("--layout zfec --data 3 --parity 3", "shard.4_6.fec"),
    ] {
        let set = Set::new(flags, 3000);
        let backup = set.good.values().next().unwrap();
        let strays: [&[(&str, &[u8])]; 4] = [
            &[("shard", &set.original)],
            &[("video.mp4", b"not a shard")],
            &[("shard.0.bak", backup), ("shard.sha256", b"sums"), ("zz", b"")],
            &[("README", b"hello"), ("shard.md5", b"sums")],
        ];
        for strays in strays {
            set.remove(lost);
            strays.iter().for_each(|(name, bytes)| set.write(name, bytes));
            fs::create_dir_all(set.path("lost+found")).unwrap();
            let done = set.run(&format!("repair {flags} lost+found")).expect(0, "lost+found");
            for (name, bytes) in strays {
                assert!(done.stderr.contains(&format!("{name} is not part")), "{}", done.stderr);
                assert!(fs::read(set.path(name)).unwrap() == *bytes);
                set.remove(name);
            }
            assert!(set.files("") == set.good);
        }
    }
}

#[test]
fn a_file_that_only_stands_where_a_shard_would_is_not_replaced() {
    let flags = "--layout backblaze --data 3 --parity 3";
    let set = Set::new(flags, 3000);
    set.remove("shard.0");
    set.write("notes", noise(7, 1000));
    let before = set.files("");
    set.run(&format!("repair {flags}")).expect(1, "--bad 0");
    assert!(set.files("") == before);

    (1..6)
        .zip('p'..)
        .for_each(|(n, letter)| set.rename(&format!("shard.{n}"), &letter.to_string()));
    set.write("notes", "a letter");
    set.run(&format!("repair {flags}")).expect(1, "no name or header");
    set.run(&format!("repair {flags} --bad 0")).expect(0, "");
    assert!(set.files("")["notes"] == set.good["shard.0"]);
}

#[test]
fn without_a_spare_shard_nothing_is_taken_on_trust_silently() {
    let flags = "--layout backblaze --data 4 --parity 2";
    let set = Set::new(flags, 4000);
    set.run_on(&format!("join {flags}"), "shard.2 shard.3 shard.4 shard.5").expect(0, "--layout");
    for (n, name) in (2..).zip(["data2", "data3", "parity0", "parity1"]) {
        set.rename(&format!("shard.{n}"), name);
    }
    set.run_on(&format!("join {flags}"), "data2 data3 parity0 parity1")
        .expect(2, "list all shards");
    let in_order = set.run_on(&format!("join {flags}"), "data0 data1 data2 data3 parity0 parity1");
    assert!(in_order.expect(0, "").stdout == set.original);
}

#[test]
fn a_lost_shard_goes_where_the_pattern_puts_it() {
    let flags = "--layout cauchy --data 2 --parity 2";
    let cases = [
        (
            ["disk01/f.0", "disk02/f.1", "disk03/f.2", "disk04/f.3"],
            "disk03/f.2",
            "had to be created",
        ),
        (["n0/n0-f.0", "n1/n1-f.1", "n2/n2-f.2", "n3/n3-f.3"], "n2/n2-f.2", "had to be created"),
        (["sda/f.0", "sdb/f.1", "sdc/f.2", "sdd/f.3"], "sdb/f.2", "follow no pattern"),
    ];
    for (paths, rebuilt, warning) in cases {
        let set = Set::new(flags, 100);
        [0, 1, 3].into_iter().for_each(|n| set.write(paths[n], &set.good[&format!("shard.{n}")]));
        set.run_on(&format!("repair {flags}"), &[paths[0], paths[1], paths[3]].join(" "))
            .expect(0, warning);
        assert!(fs::read(set.path(rebuilt)).unwrap() == set.good["shard.2"]);
    }

    let set = Set::new("--layout zfec --data 3 --parity 8", 100);
    set.good.keys().for_each(|name| set.rename(name, &name.replace(".fec", ".share")));
    set.remove("shard.02_11.share");
    assert_eq!(set.run("repair --layout zfec").expect(0, "").stderr, "");
    assert!(set.files("")["shard.02_11.share"] == set.good["shard.02_11.fec"]);
}

#[test]
fn the_output_folder_may_hold_this_set_but_no_other() {
    let set = Set::new(BACKBLAZE, 5000);
    run_in(set.folder.path(), &format!("shards encode {BACKBLAZE} -o other"), noise(3, 5000))
        .expect(0, "");
    let other = set.files("other");
    set.run(&format!("repair {BACKBLAZE} -o other --discard")).expect(2, "does not belong");
    assert!(set.files("other") == other);

    set.run(&format!("repair {BACKBLAZE} -o copy")).expect(0, "");
    set.write("copy/shard.3", "rotten");
    set.run(&format!("repair {BACKBLAZE} -o copy")).expect(0, "");
    assert!(set.files("copy") == set.good);
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_alone() {
    let set = Set::new(BACKBLAZE, 5000);
    set.overwrite(&[0, 1, 2, 3, 4]);
    for command in ["verify", "repair", "repair --json", "join --json -o .out"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let arguments = format!("shards {command} {BACKBLAZE} {}", set.names());
        let mut program = Command::new(PROGRAM);
        program.args(arguments.split(' ')).current_dir(set.path(""));
        assert_eq!(program.stdout(writer).stderr(Stdio::null()).status().unwrap().code(), Some(1));
    }
}

#[cfg(unix)]
#[test]
fn a_command_that_fails_keeps_the_old_output() {
    let set = Set::new(BACKBLAZE, 500_000);
    let limited = "trap '' XFSZ; ulimit -f 20;";
    for (prelude, command) in [
        (limited, format!("shards join {BACKBLAZE} shard.*")),
        (limited, "frames encode --standard dvb --pad shard.0".to_owned()),
        ("", format!("shards join {BACKBLAZE} shard.1?")),
        ("", "frames decode --standard ccsds --marker shard.0".to_owned()),
    ] {
        set.write(".out/file", "precious");
        let script = format!("{prelude} exec \"$0\" {command} -o .out/file");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, PROGRAM]).current_dir(set.path(""));
        assert!(!shell.output().unwrap().status.success(), "{command}");
        assert_eq!(fs::read(set.path(".out/file")).unwrap(), b"precious", "{command}");
        assert_eq!(fs::read_dir(set.path(".out")).unwrap().count(), 1, "{command}");
    }
    set.run(&format!("join {BACKBLAZE} -o .out/file")).expect(0, "");
    assert!(set.files(".out")["file"] == set.original);
}
