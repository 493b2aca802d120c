//! `simulate`, `merge` and `plot`, as a user runs them.

use std::fs;

use crate::common::{run, run_in};
use serde_json::Value;

const CODE: &str = "rs --q 17 --n 16 --k 7 --rows 2 --decoder joint";

fn simulate(flags: &str) -> String {
    format!("simulate {CODE} --seed 5 {flags}")
}

#[test]
fn threads_and_merged_parts_give_the_same_json() {
    let (folder, flags) = (tempfile::tempdir().unwrap(), "--errors 4,6..7 --trials 5_000 --json");
    let run = |arguments: &str| run_in(folder.path(), arguments, "");
    let whole = run(&simulate(&format!("{flags} --threads 1"))).expect(0, "").json();
    assert_eq!(run(&simulate(&format!("{flags} --threads 3"))).json(), whole);
    let failures: Vec<u64> =
        (0..3).map(|point| whole["points"][point]["failures"].as_u64().unwrap()).collect();
    assert!(
        failures[0] == 0 && (240..360).contains(&failures[1]) && failures[2] > 4980,
        "{failures:?}"
    );
    assert!(whole["points"][1]["theory"]["is_bound"] == true && whole["version"] == 1);

    for (name, other) in [
        ("0", "--part 0/3"),
        ("1", "--part 1/3"),
        ("2", "--part 2/3"),
        ("half", "--part 1/2"),
        ("capped", "--part 1/3 --radius 5"),
    ] {
        fs::write(folder.path().join(name), run(&simulate(&format!("{flags} {other}"))).stdout)
            .unwrap();
    }
    assert_eq!(run("merge 2 0 1 --json").expect(0, "").json(), whole);
    run("merge 1").expect(2, "missing parts, 2 of 3: 0, 2");
    run("merge 0 1 2 1").expect(2, "part 1/3 is repeated");
    run("merge 0 half 2").expect(2, "the number of parts differs");
    run("merge 0 capped 2").expect(2, "the decoder differs");
    run(&format!("simulate {CODE} {flags} --part 1/3 -o reseeded")).expect(0, "");
    run("merge 0 reseeded 2").expect(2, "the seed differs (5, against 0)");
    fs::write(folder.path().join("some"), run("merge 0 2 --allow-missing --json").stdout).unwrap();
    assert_eq!(run("merge some 1 --json").json()["points"], whole["points"]);
}

#[test]
fn version_1_opens_whole_and_resumes_to_the_same_counts() {
    let folder = tempfile::tempdir().unwrap();
    let stored = include_str!("stored/simulation-v1.json");
    fs::write(folder.path().join("old"), stored).unwrap();
    assert_eq!(
        run_in(folder.path(), "merge old --json", "").json(),
        serde_json::from_str::<Value>(stored).unwrap()
    );
    let longer = simulate("--errors 5..7 --trials 3000 --json");
    assert_eq!(
        run_in(folder.path(), &format!("{longer} --resume old"), "").expect(0, "").json(),
        run(&longer, "").json()
    );

    run_in(folder.path(), &simulate("--errors 6 --trials 4000 -o old"), "")
        .expect(2, "a point at 5 that this run lacks");
    run_in(folder.path(), &simulate("--errors 5..7 --trials 10 -o old"), "")
        .expect(2, "already has 3000 trials");
    run_in(folder.path(), &simulate("--errors 5..7 --erasures 1 --trials 4000 -o old"), "")
        .expect(2, "the channel differs");
    run("merge -", stored.replace(r#""version":1"#, r#""version":2"#))
        .expect(2, "its version is 2");
    run("merge -", "[]").expect(2, "not the JSON of");
}

#[test]
fn a_failing_trial_can_be_printed_and_fails_in_decode() {
    let flags = "--errors 5 --erasures 1";
    let result = run(&simulate(&format!("{flags} --trials 2000 --json")), "").json();
    let failed = result["points"][0]["failed_trials"][0].as_u64().unwrap();
    for json in ["", "--json"] {
        let replay = |trial: u64| {
            run(&simulate(&format!("{flags} --replay {trial} {json}")), "").expect(0, "").stdout
        };
        run(&format!("decode {CODE}"), replay(failed)).expect(1, "too many errors");
        run(&format!("decode {CODE}"), replay(failed + 1)).expect(0, "");
    }
}

#[test]
fn a_run_stops_on_failures_or_on_time() {
    let point = |flags: &str| {
        run(&simulate(&format!("--errors 6 --json {flags}")), "").expect(0, "").json()["points"][0]
            .clone()
    };
    let stopped = point("--max-failures 7");
    assert_eq!(
        (&stopped["failures"], stopped["trials"].as_u64()),
        (&Value::from(7), stopped["failed_trials"][6].as_u64().map(|last| last + 1))
    );
    assert!(
        (1..1_000_000_000)
            .contains(&point("--trials 1e12 --time-limit 0.1")["trials"].as_u64().unwrap())
    );
}

#[test]
fn tables_csv_and_plots() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| run_in(folder.path(), arguments, "").expect(0, "");
    let both = "simulate rs --q 16 --n 15 --k 9 --rows 3 --decoder rows,auto --trials 500";
    let table = run(&format!("{both} --errors 3..4 --csv=a.csv --plot a.svg -o a.json"));
    assert_eq!(table.text().lines().filter(|line| !line.starts_with('#')).count(), 4);
    let csv = fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert!(
        csv.lines().nth(1).unwrap().starts_with("rows,3,,500,0,0,")
            && run("merge a.json --csv").text() == csv
    );
    run(&format!("{both} --errors 0..12 --channel burst -o b.json"));
    run("plot a.json b.json -o both.svg");
    let svg = fs::read_to_string(folder.path().join("both.svg")).unwrap();
    assert!(
        svg.starts_with("<svg") && svg.contains("rows; columns") && svg.contains("auto; burst")
    );
    run(&format!("{both} --error-probability 0 --plot flat.svg"));
}

#[test]
fn impossible_runs_are_refused_at_once() {
    for (flags, message) in [
        ("--errors 17 --trials 9", "do not fit into 16 columns"),
        ("--errors 9..3 --trials 9", "runs backwards"),
        ("--errors 0..99999999999 --trials 9", "at most 10000 points"),
        ("--errors 3", "nothing would end the run"),
        ("--errors 3 --trials 0", "from 1 to"),
        ("--errors 3 --trials 9 --part 3/3", "no part 3 of 3"),
        ("--errors 3 --trials 9 --channel symmetric", "--error-probability"),
        ("--errors 3 --trials 9 --channel rank", "--rank"),
        ("--error-probability 1.5 --trials 9", "sum to at most 1"),
        ("--errors 3 --trials 1e14 --plot absent/a.svg", "does not exist"),
        ("--errors 3 --trials 1e14 -o absent/a.json", "cannot write"),
    ] {
        run(&simulate(flags), "").expect(2, message);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_counts_that_a_full_run_would_give() {
    use std::process::{Command, Stdio};
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(crate::common::PROGRAM);
    command
        .args(simulate("--errors 6 --trials 1e14 -o run.json --json").split(' '))
        .current_dir(folder.path());
    let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while !folder.path().join("run.json").exists() {
        std::thread::yield_now();
    }
    std::thread::sleep(std::time::Duration::from_millis(300));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stdout),
        (Some(130), &fs::read(folder.path().join("run.json")).unwrap())
    );
    let kept: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(kept["complete"], false);
    let longer = simulate(&format!(
        "--errors 6 --json --trials {}",
        kept["points"][0]["trials"].as_u64().unwrap() + 1000
    ));
    assert_eq!(
        run_in(folder.path(), &format!("{longer} -o run.json"), "").json(),
        run(&longer, "").json()
    );
}

#[test]
fn counts_of_an_earlier_auto_open_and_plot_but_never_join_new_ones() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| run_in(folder.path(), arguments, "");
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let stored = include_str!("stored/auto-v1.json");
    fs::write(folder.path().join("old"), stored).unwrap();
    fs::write(
        folder.path().join("old-too"),
        stored.replace(r#""indices":[0]"#, r#""indices":[1]"#),
    )
    .unwrap();
    let same =
        "simulate rs --q 16 --n 15 --k 11 --rows 4 --channel scattered --errors 4 --trials 200";
    run(&format!("{same} --part 1/2 -o new")).expect(0, "");

    run("merge old new").expect(2, "auto has changed between releases (revision 1, against 2)");
    run("merge new old").expect(2, "(revision 2, against 1)");
    run(&format!("{same} --part 0/2 -o old")).expect(2, "neither resumed nor replaced");
    assert_eq!(read("old"), stored);

    let whole = run("merge old old-too --json").expect(0, "").json();
    let decoders = &serde_json::from_str::<Value>(stored).unwrap()["decoders"];
    assert_eq!((&whole["version"], &whole["decoders"]), (&Value::from(1), decoders));
    run("plot old new -o both.svg").expect(0, "");
    assert!(
        read("both.svg").contains("\nauto (revision 1)\n") && read("both.svg").contains("\nauto\n")
    );
    run_in(folder.path(), "merge -", read("new").replace(r#""version":2"#, r#""version":3"#))
        .expect(2, "its version is 3");
}

#[test]
fn a_stored_modulus_without_its_leading_term_is_the_same_code() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old"), include_str!("stored/wide-v1.json")).unwrap();
    let longer = "simulate rs --q 2^128 --n 4 --k 2 --decoder joint --errors 1 --trials 9 --json";
    let resumed = run_in(folder.path(), &format!("{longer} -o old"), "").expect(0, "");
    assert_eq!(resumed.text(), run(longer, "").text());
}
