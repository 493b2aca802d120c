//! The `weftcode` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    weftcode_cli::run(std::env::args_os().collect()).into()
}
