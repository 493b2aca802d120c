//! SageMath, in a Python process that times itself.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use serde::Deserialize;

use crate::contest::{Contest, Entry};

const MISSING: &str =
    "SageMath gave no answer: install it as docs/benchmarks.md says, or set SAGE_PYTHON";

#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    codewords: Vec<Vec<u64>>,
}

struct Sage {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Sage {
    fn ask(&mut self, request: &serde_json::Value) -> Answer {
        writeln!(self.process.stdin.as_mut().expect("a pipe"), "{request}").expect(MISSING);
        let mut line = String::new();
        self.answers.read_line(&mut line).expect(MISSING);
        serde_json::from_str(&line).expect(MISSING)
    }
}

impl Drop for Sage {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        self.process.wait().ok();
    }
}

/// Adds a runner that decodes the word of `request`, and must find exactly these codewords.
pub fn add_sage(
    contest: &mut Contest,
    request: &serde_json::Value,
    mut expected: Vec<Vec<u64>>,
) -> Entry {
    let mut python = Command::new(std::env::var_os("SAGE_PYTHON").unwrap_or("python3".into()));
    python.args(["-c", include_str!("sage.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut process = python.spawn().expect(MISSING);
    let mut sage =
        Sage { answers: BufReader::new(process.stdout.take().expect("a pipe")), process };
    contest.title += &format!(" (SageMath's set-up: {:.1} s)", sage.ask(request).seconds);
    expected.sort();
    contest.add_self_timed("SageMath", 1, move || {
        let mut answer = sage.ask(&serde_json::Value::Null);
        answer.codewords.sort();
        assert!(answer.codewords == expected, "SageMath found other codewords");
        Duration::from_secs_f64(answer.seconds)
    })
}
