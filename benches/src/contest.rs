//! Runs contestants in turn and compares their least times.

use std::time::{Duration, Instant};

/// Each contestant runs at least this often, and the rounds go on for at least this long.
const LEAST_ROUNDS: usize = 5;
const LEAST_TIME: Duration = Duration::from_millis(1500);

/// One program on one fixed input. Whoever adds it has checked its output.
pub struct Runner {
    /// Who runs.
    pub name: String,
    /// The number of items, such as words, that one run processes.
    items: usize,
    run: Box<dyn FnMut() -> Duration>,
}

impl Runner {
    /// Processes all its items once.
    pub fn run(&mut self) -> Duration {
        (self.run)()
    }
}

/// What a ratio of times should be.
#[derive(Clone, Copy)]
pub enum Target {
    /// The ratio is only shown.
    None,
    /// A speed-up.
    AtLeast(f64),
    /// A slow-down or a growth.
    AtMost(f64),
}

/// Names a runner within its contest.
#[derive(Clone, Copy)]
pub struct Entry(usize);

/// Runners that do comparable work, and the ratios between them.
pub struct Contest {
    /// The work.
    pub title: String,
    /// The contestants.
    pub runners: Vec<Runner>,
    ratios: Vec<(Entry, Entry, Target)>,
    limits: Vec<(String, f64, f64)>,
}

fn readable(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "us")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 1.0)
        .unwrap_or((1e9, "ns"));
    format!("{:.2} {unit}", seconds * scale)
}

impl Contest {
    /// A contest without runners.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), runners: Vec::new(), ratios: Vec::new(), limits: Vec::new() }
    }

    /// Adds a runner that is timed as a whole.
    pub fn add(
        &mut self,
        name: impl Into<String>,
        items: usize,
        mut run: impl FnMut() + 'static,
    ) -> Entry {
        self.add_self_timed(name, items, move || {
            let start = Instant::now();
            run();
            start.elapsed()
        })
    }

    /// Adds a runner that leaves its own set-up out of the time it returns.
    pub fn add_self_timed(
        &mut self,
        name: impl Into<String>,
        items: usize,
        run: impl FnMut() -> Duration + 'static,
    ) -> Entry {
        self.runners.push(Runner { name: name.into(), items, run: Box::new(run) });
        Entry(self.runners.len() - 1)
    }

    /// Asks for the time of `numerator` over that of `denominator`.
    pub fn ratio(&mut self, numerator: Entry, denominator: Entry, target: Target) {
        self.ratios.push((numerator, denominator, target));
    }

    /// Shows a figure that was measured apart, beside the most that it may be.
    pub fn limit(&mut self, label: impl Into<String>, value: f64, most: f64) {
        self.limits.push((label.into(), value, most));
    }

    /// Prints times and ratios, and returns the number of missed targets.
    pub fn run(mut self) -> usize {
        let mut least = vec![f64::INFINITY; self.runners.len()];
        let (start, mut rounds) = (Instant::now(), 0);
        while rounds < LEAST_ROUNDS || start.elapsed() < LEAST_TIME {
            for (runner, least) in self.runners.iter_mut().zip(&mut least) {
                *least = least.min(runner.run().as_secs_f64() / runner.items as f64);
            }
            rounds += 1;
        }
        println!("{}", self.title);
        for (runner, &seconds) in self.runners.iter().zip(&least) {
            println!("    {:<52}{:>12}", runner.name, readable(seconds));
        }
        let mut misses = 0;
        for &(Entry(top), Entry(bottom), target) in &self.ratios {
            let ratio = least[top] / least[bottom];
            let verdict = match target {
                Target::None => None,
                Target::AtLeast(goal) => Some((format!("at least {goal}x"), ratio >= goal)),
                Target::AtMost(goal) => Some((format!("at most {goal}x"), ratio <= goal)),
            };
            misses += usize::from(verdict.as_ref().is_some_and(|(_, met)| !met));
            let verdict = verdict.map(|(goal, met)| {
                format!("   target {goal}: {}", if met { "met" } else { "MISSED" })
            });
            let label = format!("{} / {}", self.runners[top].name, self.runners[bottom].name);
            println!("  = {label:<52}{ratio:>11.2}x{}", verdict.unwrap_or_default());
        }
        for (label, value, most) in &self.limits {
            misses += usize::from(value > most);
            let verdict = if value > most { "MISSED" } else { "met" };
            println!("  = {label:<52}{value:>12.1}   target at most {most}: {verdict}");
        }
        misses
    }
}
