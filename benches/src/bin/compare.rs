//! Runs the benchmark groups that were compiled in. With `--check`, a missed target is an error.

use std::process::ExitCode;

use weftcode_benches::contest::Contest;
use weftcode_benches::groups::GROUPS;

fn main() -> ExitCode {
    let mut misses = 0;
    for (name, contests) in GROUPS {
        println!("== {name}");
        misses += contests().into_iter().map(Contest::run).sum::<usize>();
    }
    println!("missed targets: {misses}");
    let check = std::env::args().any(|argument| argument == "--check");
    if check && misses > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
