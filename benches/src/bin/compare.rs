//! Runs the benchmark groups that were compiled in, or those of them that are named. With `--check`,
//! a missed target is an error.

use std::process::ExitCode;

use weftcode_benches::contest::Contest;
use weftcode_benches::groups::GROUPS;

fn main() -> ExitCode {
    let (checks, wanted): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument == "--check");
    let is_known = |wanted: &String| GROUPS.iter().any(|(name, _)| name == wanted);
    if let Some(unknown) = wanted.iter().find(|wanted| !is_known(wanted)) {
        eprintln!("no group `{unknown}` was compiled in");
        return ExitCode::FAILURE;
    }

    let mut misses = 0;
    for (name, contests) in GROUPS {
        if !wanted.is_empty() && !wanted.iter().any(|wanted| wanted == name) {
            continue;
        }
        println!("== {name}");
        misses += contests().into_iter().map(Contest::run).sum::<usize>();
    }
    println!("missed targets: {misses}");
    if !checks.is_empty() && misses > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
