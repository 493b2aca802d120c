//! Runs every conformance check. The one argument, if given, is the folder of public data.

use std::path::PathBuf;
use std::process::ExitCode;

use weftcode_benches::conformance::{DATA_CHECKS, PEER_CHECKS};

fn main() -> ExitCode {
    let data = std::env::args_os().nth(1).map(PathBuf::from);
    let with_peers = PEER_CHECKS.iter().map(|(name, check)| (name, Some(check())));
    let with_data = DATA_CHECKS.iter().map(|(name, check)| (name, data.as_deref().map(check)));
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for (name, result) in with_peers.chain(with_data) {
        let (count, verdict) = match result {
            Some(Ok(findings)) => (&mut passed, format!("ok      {name}: {findings}")),
            Some(Err(error)) => (&mut failed, format!("FAILED  {name}: {error:#}")),
            None => (&mut skipped, format!("skipped {name}: no data folder was given")),
        };
        *count += 1;
        println!("{verdict}");
    }
    println!("conformance: {passed} passed, {failed} failed, {skipped} skipped");
    if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
