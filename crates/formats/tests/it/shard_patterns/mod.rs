//! 100,000 seeded damage patterns of each of two kinds, on small sets. `--nocapture` prints the
//! counts of docs/shards.md.

mod draw;
mod truth;

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_rs::field::Binary8;
use weftcode_formats::shards::*;

use draw::Pattern;
use truth::Truth;

#[derive(Clone, Debug)]
enum Outcome {
    Repaired,
    Refused(Findings),
    Wrong(Findings),
}

impl Outcome {
    fn of(code: &ShardCode, pattern: &Pattern) -> Self {
        let mut shards = pattern.shards.clone();
        match code.repair(&mut shards) {
            Ok(_) if shards.iter().flatten().eq(&pattern.good) => Self::Repaired,
            Ok(findings) => Self::Wrong(findings),
            Err(ShardError::Undecodable(findings)) if shards == pattern.shards => {
                Self::Refused(*findings)
            }
            Err(error) => panic!("{error}: {:?}", pattern.story),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Repaired => "repaired".to_owned(),
            Self::Refused(findings) if findings.refusal == Some(Refusal::OnlyFill) => {
                "refused as only fill".to_owned()
            }
            Self::Refused(_) => "refused".to_owned(),
            Self::Wrong(findings) => format!("wrong, called {}", findings.certainty),
        }
    }
}

/// How often each class of patterns had each outcome, and the patterns that broke a rule.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<(&'static str, String), usize>,
    faults: Vec<String>,
}

impl Tally {
    fn count(&mut self, class: &'static str, case: &Case<'_>, outcome: &Outcome, is_allowed: bool) {
        *self.counts.entry((class, outcome.name())).or_insert(0) += 1;
        if !is_allowed {
            let Case { seed, code, pattern: Pattern { story, .. }, .. } = case;
            let shape = (code.layout(), code.data_shards(), code.parity_shards());
            self.faults.push(format!("seed {seed}, {shape:?}: {story:?}: {outcome:?}"));
        }
    }

    /// The patterns of a class whose outcome's name starts with `outcome`.
    fn sum(&self, class: &str, outcome: &str) -> usize {
        let is_meant = |key: &(&str, String)| key.0 == class && key.1.starts_with(outcome);
        self.counts.iter().filter(|(key, _)| is_meant(key)).map(|(_, count)| count).sum()
    }
}

/// A pattern with the code that it was drawn for.
struct Case<'a> {
    seed: u64,
    code: &'a ShardCode,
    pattern: &'a Pattern,
    truth: Truth<'a>,
}

impl Case<'_> {
    fn keeps_the_promise(&self, outcome: &Outcome) -> bool {
        match outcome {
            Outcome::Wrong(_) => false,
            Outcome::Refused(findings) if self.truth.is_within_rank_guarantee() => {
                // With R shards erased anything fits, so such a rival needs a reason of its own.
                let has_reason = self.truth.is_only_fill() || self.truth.has_dependent_errors();
                let most_erased = self.code.parity_shards() - usize::from(!has_reason);
                self.truth.has_rival(most_erased, &findings.rivals)
            }
            Outcome::Refused(_) | Outcome::Repaired => true,
        }
    }
}

/// Draws 100,000 patterns, and has `judge` count each.
fn tally(draw: fn(&mut Rng, &ShardCode) -> Pattern, judge: fn(&mut Tally, &Case<'_>)) -> Tally {
    let f = Binary8::new(8).unwrap();
    let shapes = [(4, 2), (6, 3), (10, 4), (3, 4), (8, 5), (4, 6), (12, 8)];
    let codes: Vec<_> = Layout::ALL
        .iter()
        .flat_map(|&layout| {
            shapes.map(|(data, parity)| ShardCode::new(layout, data, parity).unwrap())
        })
        .collect();
    let mut tally = Tally::default();
    for seed in 0..100_000 {
        let code = &codes[seed as usize % codes.len()];
        let pattern = &draw(&mut Rng::seed_from_u64(seed), code);
        judge(&mut tally, &Case { seed, code, pattern, truth: Truth::new(&f, code, pattern) });
    }
    tally
}

const WITHIN_PROMISE: &str = "at most R - 1 bad shards";
const WITHIN_RANK: &str = "within the rank guarantee";

fn judge_random(tally: &mut Tally, case: &Case<'_>) {
    let outcome = Outcome::of(case.code, case.pattern);
    let is_repaired = matches!(outcome, Outcome::Repaired);
    if case.truth.is_within_half_the_distance() {
        tally.count("within half the distance at each offset", case, &outcome, is_repaired);
    } else if case.truth.is_within_rank_guarantee() {
        tally.count(WITHIN_RANK, case, &outcome, is_repaired);
    } else {
        tally.count("beyond both", case, &outcome, true);
    }
    if case.truth.is_within_promise() {
        tally.count(WITHIN_PROMISE, case, &outcome, case.keeps_the_promise(&outcome));
    }
}

fn judge_realistic(tally: &mut Tally, case: &Case<'_>) {
    let with_times = case.code.with_hints(case.pattern.times.clone()).unwrap();
    let outcome = Outcome::of(&with_times, case.pattern);
    if !case.truth.is_within_promise() {
        return tally.count("R or R + 1 bad shards", case, &outcome, true);
    }
    tally.count(WITHIN_PROMISE, case, &outcome, case.keeps_the_promise(&outcome));
    let outcome = Outcome::of(case.code, case.pattern);
    tally.count("the same without times", case, &outcome, case.keeps_the_promise(&outcome));
}

#[test]
fn within_the_promise_none_is_wrong_and_few_are_refused() {
    let (random, realistic) = std::thread::scope(|scope| {
        let random = scope.spawn(|| tally(draw::random, judge_random));
        let realistic = tally(draw::realistic, judge_realistic);
        (random.join().unwrap(), realistic)
    });
    for (name, tally) in [("random", &random), ("realistic", &realistic)] {
        for ((class, outcome), count) in &tally.counts {
            println!("{name}, {class}: {outcome}: {count}");
        }
        assert!(tally.faults.is_empty(), "{}", tally.faults.join("\n"));
    }
    assert!(random.sum(WITHIN_RANK, "repaired") > 5000);
    assert!(realistic.sum(WITHIN_PROMISE, "") > 75_000);

    let both =
        |outcome| random.sum(WITHIN_PROMISE, outcome) + realistic.sum(WITHIN_PROMISE, outcome);
    assert!(50 * both("refused") <= both(""));
    // An answer of only fill is refused by rule, however sure it is.
    let by_rule = realistic.sum(WITHIN_PROMISE, "refused as only fill");
    let in_doubt = realistic.sum(WITHIN_PROMISE, "refused") - by_rule;
    assert!(100 * in_doubt <= realistic.sum(WITHIN_PROMISE, ""));
}
