//! Runs the examples of the manual and of `--help`.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_weftcode");

/// Runs the lines that call the program, in one folder, and returns their number.
fn run_examples<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("README.md"), include_str!("../../../../README.md")).unwrap();
    let lines = lines
        .map(str::trim)
        .filter(|line| line.starts_with("weftcode ") || line.starts_with("echo "));
    let run = |line: &str| {
        let script = line.replace("weftcode ", &format!("'{PROGRAM}' "));
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", &script]).current_dir(&folder).stdin(Stdio::null()).output().unwrap();
        assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
    };
    lines.map(run).count()
}

#[test]
fn the_commands_of_the_manual_succeed() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    for page in
        ["bch.md", "cli.md", "frames.md", "shards.md", "simulation.md", "../crates/cli/README.md"]
    {
        let text = fs::read_to_string(docs.join(page)).unwrap();
        let blocks = text.split("```sh").skip(1).filter_map(|rest| rest.split("```").next());
        let local = blocks.filter(|block| !block.contains("sbatch"));
        assert!(run_examples(local.flat_map(str::lines)) > 0);
    }
}

/// The help of a command and of all its subcommands.
fn help_pages(path: &[&str]) -> Vec<String> {
    let output =
        Command::new(PROGRAM).args(path).arg("--help").env("COLUMNS", "300").output().unwrap();
    let page = String::from_utf8(output.stdout).unwrap();
    let listed = page.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names =
        listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let mut pages: Vec<String> =
        names.flat_map(|name| help_pages(&[path, &[name]].concat())).collect();
    pages.push(page);
    pages
}

/// The files that the examples name.
const SAMPLES: &str = "
    weftcode frames encode --standard ccsds --depth 4 --marker --randomized --pad README.md -o pass.cadu
    echo | head -c 1115 README.md > data.bin
    echo | cat README.md pass.cadu /dev/zero | head -c 81234 > photo.jpg
    weftcode shards encode --layout zfec --data 3 --parity 2 photo.jpg -o .
    weftcode shards encode --layout cauchy --data 10 --parity 4 -o . < photo.jpg
    weftcode simulate rs --q 17 --n 16 --k 7 --rows 2 --errors 6 --trials 100 -o depth2.json
    weftcode simulate rs --q 17 --n 16 --k 7 --rows 5 --errors 6 --trials 100 -o depth5.json
    weftcode simulate rs --q 17 --n 16 --k 7 --errors 6 --trials 100 --part 0/1 -o part-0.json";

#[test]
fn every_help_has_an_example_that_succeeds() {
    let (pages, mut examples) = (help_pages(&[]), Vec::new());
    assert!(pages.len() >= 30);
    for page in &pages {
        let (_, shown) =
            page.split_once("\nExample").unwrap_or_else(|| panic!("no example in {page}"));
        for line in shown.lines() {
            if !examples.contains(&line) {
                examples.push(line);
            }
        }
    }
    assert!(run_examples(SAMPLES.lines().chain(examples)) >= 35);
}

#[test]
fn the_table_of_algorithms_names_what_exists() {
    fn sources(folder: &Path) -> String {
        let read = |path: std::path::PathBuf| match path.extension() {
            _ if path.is_dir() => sources(&path),
            Some(extension) if extension == "rs" => fs::read_to_string(path).unwrap(),
            _ => String::new(),
        };
        fs::read_dir(folder).unwrap().map(|entry| read(entry.unwrap().path())).collect()
    }
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (all, page) =
        (sources(&crates), fs::read_to_string(crates.join("../docs/algorithms.md")).unwrap());
    let rows = page.lines().map(|line| line.split('|').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|cells| cells.len() == 7 && cells[4].contains('`')).collect();
    assert!(rows.len() >= 30);
    for cells in rows {
        assert!(
            all.contains(&format!("fn {}()", cells[4].trim_matches([' ', '`']))),
            "{}",
            cells[4]
        );
        for path in cells[3].split('`').skip(1).step_by(2) {
            let name = path.rsplit("::").next().unwrap();
            let forms =
                [format!("pub fn {name}"), format!("pub struct {name}"), format!("    {name},")];
            assert!(forms.iter().any(|form| all.contains(form)), "{path}");
        }
    }
}
