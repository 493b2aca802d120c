//! Our Python package, galois and reedsolo, each in a Python process that times itself.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

const MISSING: &str = "Python gave no answer: `cargo xtask bench python` sets it up";

/// These keep galois's compiled code and NumPy's linear algebra to one thread.
const THREAD_LIMITS: [&str; 3] = ["NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"];

#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    is_right: bool,
}

/// A program of `python.py`, with the words that it decodes.
pub struct Program {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Program {
    /// Also returns the time from the first import to the first decoded word.
    pub fn start(name: &str, words: &[&[u8]], messages: &[&[u8]]) -> (Self, Duration) {
        let mut python = Command::new(std::env::var_os("WEFTCODE_PYTHON").expect(MISSING));
        python.args(["-c", include_str!("python.py")]).envs(THREAD_LIMITS.map(|name| (name, "1")));
        let mut process =
            python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect(MISSING);
        let answers = BufReader::new(process.stdout.take().expect("a pipe")).lines();
        let mut program = Self { process, answers };
        let time = program.ask(&json!({ "program": name, "words": words, "messages": messages }));
        (program, time)
    }

    /// Decodes all words once.
    pub fn run(&mut self) -> Duration {
        self.ask(&Value::Null)
    }

    fn ask(&mut self, request: &Value) -> Duration {
        let input = self.process.stdin.as_mut().expect("a pipe");
        input.write_all(format!("{request}\n").as_bytes()).expect(MISSING);
        let line = self.answers.next().and_then(Result::ok).expect(MISSING);
        let answer: Answer = serde_json::from_str(&line).expect(MISSING);
        assert!(answer.is_right, "a Python program found other messages");
        Duration::from_secs_f64(answer.seconds)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        self.process.wait().ok();
    }
}
