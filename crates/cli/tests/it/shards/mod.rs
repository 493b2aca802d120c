//! The `shards` commands on real files: repairs, refusals, kills and full disks.

mod files;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crate::common::{Run, noise, run_in};
use serde_json::json;

const BACKBLAZE: &str = "--layout backblaze --data 10 --parity 4";

struct Set {
    folder: tempfile::TempDir,
    original: Vec<u8>,
    good: BTreeMap<String, Vec<u8>>,
}

impl Set {
    fn new(flags: &str, len: usize) -> Self {
        let mut set = Self {
            folder: tempfile::tempdir().unwrap(),
            original: noise(1, len),
            good: BTreeMap::new(),
        };
        run_in(set.folder.path(), &format!("shards encode {flags} -o ."), &set.original)
            .expect(0, "");
        set.good = set.files("");
        set
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// What `*` matches in a folder.
    fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(|entry| entry.unwrap());
        let named = entries.map(|entry| (entry.file_name().into_string().unwrap(), entry.path()));
        named
            .filter(|(name, path)| !name.starts_with('.') && path.is_file())
            .map(|(name, path)| (name, fs::read(path).unwrap()))
            .collect()
    }

    fn names(&self) -> String {
        self.files("").into_keys().collect::<Vec<_>>().join(" ")
    }

    fn run(&self, command: &str) -> Run {
        run_in(self.folder.path(), &format!("shards {command} {}", self.names()), "")
    }

    fn edit(&self, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = fs::read(self.path(name)).unwrap();
        change(&mut bytes);
        fs::write(self.path(name), bytes).unwrap();
    }

    fn overwrite(&self, shards: &[u64]) {
        shards.iter().for_each(|shard| {
            self.edit(&format!("shard.{shard}"), |bytes| *bytes = noise(100 + shard, bytes.len()))
        });
    }

    fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }
}

#[test]
fn verify_join_and_repair_a_damaged_set() {
    let set = Set::new(BACKBLAZE, 99_995);
    assert_eq!(
        set.run(&format!("verify {BACKBLAZE} --json")).expect(0, "").json()["status"],
        "clean"
    );
    set.overwrite(&[0]);
    set.edit("shard.11", |bytes| bytes[500..600].iter_mut().for_each(|byte| *byte = !*byte));
    fs::remove_file(set.path("shard.7")).unwrap();
    let damaged = set.files("");

    let verdict = set.run(&format!("verify {BACKBLAZE} --json")).expect(1, "").json();
    assert_eq!(
        [&verdict["status"], &verdict["damaged"], &verdict["missing"]],
        [&json!("repairable"), &json!([0, 11]), &json!([7])]
    );
    assert_eq!(
        (&verdict["damage"][1]["ranges"], &verdict["certainty"]),
        (&json!([[500, 600]]), &json!("probable"))
    );
    assert!(
        set.run(&format!("join {BACKBLAZE} --length 99995")).expect(0, "shard 11 damaged").stdout
            == set.original
    );
    set.run(&format!("repair {BACKBLAZE} -o copy")).expect(0, "");
    assert!(set.files("copy") == set.good && set.files("") == damaged);

    assert_eq!(
        set.run(&format!("repair {BACKBLAZE} --json")).expect(0, "").json()["status"],
        "repaired"
    );
    assert!(set.files("") == set.good);
    assert!(
        set.files(".weftcode-replaced").iter().eq(damaged
            .iter()
            .filter(|(name, _)| ["shard.0", "shard.11"].contains(&name.as_str())))
    );
    set.overwrite(&[0, 1]);
    set.run(&format!("repair {BACKBLAZE} --discard")).expect(0, "");
    set.overwrite(&[0]);
    set.run(&format!("repair {BACKBLAZE}")).expect(0, "");
    assert!(set.files(".weftcode-replaced").keys().eq(["shard.0", "shard.0.~1~", "shard.11"]));
}

#[test]
fn an_undecodable_range_changes_no_file() {
    let set = Set::new(BACKBLAZE, 50_000);
    set.overwrite(&[1, 2, 3]);
    set.edit("shard.4", |bytes| bytes[1024..2048].copy_from_slice(&noise(9, 1024)));
    let damaged = set.files("");
    let result = set.run(&format!("repair {BACKBLAZE} --json")).expect(1, "bytes 1024..2048");
    assert!(result.json()["status"] == "failed" && result.stderr.contains("gf_gen_rs_matrix"));
    set.run(&format!("join {BACKBLAZE} -o joined")).expect(1, "cannot decode");
    set.run(&format!("repair {BACKBLAZE} -o copy")).expect(1, "cannot decode");
    assert!(set.files("") == damaged);
    assert_eq!(fs::read_dir(set.path("")).unwrap().count(), 14);
}

#[test]
fn zfec_headers_are_voted_on_and_mended() {
    let set = Set::new("--layout zfec --data 5 --parity 5", 50_003);
    let flips = [
        ("shard.00_10.fec", 0, 0x40),
        ("shard.01_10.fec", 2, 0x20),
        ("shard.02_10.fec", 1, 0x02),
        ("shard.03_10.fec", 1, 0x02),
    ];
    flips.into_iter().for_each(|(name, offset, bit)| set.edit(name, |bytes| bytes[offset] ^= bit));
    set.edit("shard.04_10.fec", |bytes| bytes.truncate(1));
    set.edit("shard.05_10.fec", |bytes| bytes.fill(0));
    fs::remove_file(set.path("shard.09_10.fec")).unwrap();
    let verdict = set.run("verify --layout zfec --json").expect(1, "").json();
    assert_eq!(
        (&verdict["damaged"], &verdict["damage"][0]["ranges"]),
        (&json!([0, 1, 2, 3, 4, 5]), &json!([[0, 3]]))
    );
    assert!(set.run("join --layout zfec").stdout == set.original);
    set.run("repair --layout zfec").expect(0, "");
    assert!(set.files("") == set.good);

    // The header names a missing share: only the body can tell.
    fs::remove_file(set.path("shard.00_10.fec")).unwrap();
    set.edit("shard.01_10.fec", |bytes| bytes[2] ^= 0x20);
    set.run("repair --layout zfec").expect(0, "");
    assert!(set.files("") == set.good);

    for (name, letter) in set.good.keys().zip("qwertzuiop".chars()) {
        set.rename(name, &letter.to_string());
    }
    set.run("verify --layout zfec").expect(0, "");
}

#[test]
fn numbers_come_from_names_or_from_the_order() {
    let set = Set::new("--layout cauchy --data 8 --parity 3 --first-index 1", 9000);
    let flags = "--layout cauchy --data 8 --parity 3";
    set.run(&format!("verify {flags}")).expect(2, "--first-index");
    fs::remove_file(set.path("shard.11")).unwrap();
    set.run(&format!("repair {flags}")).expect(2, "--first-index 1");
    (1..=10)
        .for_each(|number| set.rename(&format!("shard.{number}"), &format!("part{number:03}.bin")));
    set.run(&format!("repair {flags} --first-index 1")).expect(0, "");
    assert!(set.files("")["part011.bin"] == set.good["shard.11"]);

    ('a'..='j').zip(1..).for_each(|(letter, number)| {
        set.rename(&format!("part{number:03}.bin"), &letter.to_string())
    });
    run_in(set.folder.path(), &format!("shards repair {flags} a b c d e f g h i j k"), "")
        .expect(0, "");
    assert!(set.files("")["k"] == set.good["shard.11"]);
    run_in(set.folder.path(), &format!("shards verify {flags} a b c"), "")
        .expect(2, "without distinct numbers");
}

#[test]
fn wrong_settings_and_wrong_files_are_named() {
    let set = Set::new(BACKBLAZE, 30_000);
    for flags in [
        "cauchy --data 10 --parity 4",
        "zfec --data 10 --parity 4",
        "backblaze --data 9 --parity 5",
        "backblaze --data 11 --parity 3",
        "cauchy --data 12 --parity 2",
    ] {
        set.run(&format!("repair --layout {flags}")).expect(2, BACKBLAZE);
    }
    set.run("verify --layout backblaze --data 10 --parity 3")
        .expect(2, "check --data and --parity");
    set.run("verify --layout backblaze").expect(2, "use --data and --parity");
    set.run_on(&format!("verify {BACKBLAZE}"), ".").expect(2, "is a directory");
    set.run("verify --layout leopard").expect(2, "Leopard");
    set.run(&format!("verify {BACKBLAZE} ./shard.3")).expect(2, "given twice");
    set.run(&format!("join {BACKBLAZE} -o shard.3")).expect(2, "is the input");
    run_in(set.folder.path(), &format!("shards encode {BACKBLAZE} -o ."), "other")
        .expect(2, "exists already");
    let all_but_one = set.names().replace("shard.5", "");
    run_in(set.folder.path(), &format!("shards repair {BACKBLAZE} {all_but_one}"), "")
        .expect(2, "was not given");
    assert!(set.files("") == set.good);

    set.overwrite(&[13]);
    set.run("repair --layout cauchy --data 10 --parity 4").expect(2, BACKBLAZE);
    set.rename("shard.13", "other.13");
    set.run(&format!("repair {BACKBLAZE}")).expect(2, "two different sets");
    Set::new("--layout zfec --data 3 --parity 2", 999)
        .run("verify --layout backblaze --data 3 --parity 2")
        .expect(2, "--layout zfec");
}

#[test]
fn patterned_data_is_not_mistaken_for_another_code() {
    for original in [vec![0; 4096], (0..=255).collect(), (0..8192).map(|i| (i / 3) as u8).collect()]
    {
        let folder = tempfile::tempdir().unwrap();
        let flags = "--layout backblaze --data 8 --parity 2";
        run_in(folder.path(), &format!("shards encode {flags} -o ."), &original).expect(0, "");
        let names: String = (1..10).map(|shard| format!(" shard.{shard}")).collect();
        assert!(
            run_in(folder.path(), &format!("shards join {flags} {names}"), "").expect(0, "").stdout
                == original
        );
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};
    use std::time::Instant;

    use super::*;

    #[test]
    fn permissions_and_links_are_kept() {
        let set = Set::new(BACKBLAZE, 5000);
        set.overwrite(&[2, 3]);
        fs::set_permissions(set.path("shard.2"), fs::Permissions::from_mode(0o440)).unwrap();
        fs::create_dir(set.path("disk")).unwrap();
        set.rename("shard.3", "disk/block");
        symlink("disk/block", set.path("shard.3")).unwrap();
        set.run(&format!("repair {BACKBLAZE}")).expect(0, "");
        assert!(set.files("") == set.good && set.path("shard.3").is_symlink());
        assert_eq!(fs::metadata(set.path("shard.2")).unwrap().permissions().mode() & 0o777, 0o440);
    }

    /// Runs a repair behind a shell prelude, and checks that each shard is old or new afterwards,
    /// that no old one is lost, and that a second run finishes. Returns how many were new.
    fn interrupted(
        set: &Set,
        prelude: &str,
        interrupt: impl FnOnce(&mut std::process::Child),
    ) -> usize {
        set.overwrite(&[1, 6, 12]);
        let old = set.files("");
        let script = format!("{prelude} exec \"$0\" shards repair {BACKBLAZE} shard.*");
        let mut command = Command::new("sh");
        command.args(["-c", &script, crate::common::PROGRAM]).current_dir(set.path(""));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        interrupt(&mut child);
        child.wait().unwrap();
        let now = set.files("");
        assert!(
            now.keys().eq(old.keys())
                && now.iter().all(|(name, bytes)| *bytes == old[name] || *bytes == set.good[name])
        );

        set.run(&format!("repair {BACKBLAZE}")).expect(0, "");
        assert!(set.files("") == set.good);
        let kept = set.files(".weftcode-replaced");
        assert!(kept.len() == 3 && kept.iter().all(|(name, bytes)| *bytes == old[name]));
        fs::remove_dir_all(set.path(".weftcode-replaced")).unwrap();
        assert_eq!(fs::read_dir(set.path("")).unwrap().count(), 14, "a temporary file is left");
        now.iter().filter(|(name, bytes)| **bytes != old[*name]).count()
    }

    #[test]
    fn a_kill_at_any_moment_loses_nothing() {
        let set = Set::new(BACKBLAZE, 1_000_000);
        let mut whole_run = Default::default();
        interrupted(&set, "", |child| {
            let start = Instant::now();
            child.wait().unwrap();
            whole_run = start.elapsed();
        });
        for step in 0..40 {
            interrupted(&set, "", |child| {
                std::thread::sleep(whole_run * step / 36);
                child.kill().unwrap();
            });
        }
        // These kill as soon as a stage has begun, however short it is.
        for sign in
            [".shard.12.weftcode-new", ".weftcode-replaced/shard.1", ".weftcode-replaced/shard.12"]
        {
            interrupted(&set, "", |child| {
                while !set.path(sign).exists() && child.try_wait().unwrap().is_none() {}
                child.kill().unwrap();
            });
        }
    }

    #[test]
    fn a_full_disk_loses_nothing() {
        let set = Set::new(BACKBLAZE, 2_000_000);
        // Past the limit on file size, a write fails as on a full disk.
        for blocks in [0, 1, 100, 190] {
            let prelude = format!("trap '' XFSZ; ulimit -f {blocks};");
            assert_eq!(
                interrupted(&set, &prelude, |child| assert_eq!(
                    child.wait().unwrap().code(),
                    Some(2)
                )),
                0
            );
        }
    }
}
