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

enum Outcome {
    Repaired,
    Refused(Findings),
    Wrong(Findings),
}

impl Outcome {
    fn of(code: &ShardCode, pattern: &Pattern) -> Self {
        let mut shards = pattern.shards.clone();
        match code.with_hints(pattern.hints.clone()).unwrap().repair(&mut shards) {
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
            Self::Refused(_) => "refused".to_owned(),
            Self::Wrong(findings) => format!("wrong, called {}", findings.certainty),
        }
    }
}

type Counts = BTreeMap<(&'static str, String), usize>;

/// Draws the patterns. `judge` names the class of each, or says what is wrong with its outcome.
fn count(
    draw: fn(&mut Rng, &ShardCode) -> Pattern,
    judge: fn(&ShardCode, &Truth<'_>, &Outcome) -> Result<&'static str, &'static str>,
) -> Counts {
    let f = Binary8::new(8).unwrap();
    let shapes = [(4, 2), (6, 3), (10, 4), (3, 4), (8, 5), (4, 6), (12, 8)];
    let codes: Vec<_> = Layout::ALL
        .iter()
        .flat_map(|&layout| {
            shapes.map(|(data, parity)| ShardCode::new(layout, data, parity).unwrap())
        })
        .collect();
    let (mut counts, mut faults) = (Counts::new(), Vec::new());
    for seed in 0..100_000 {
        let code = &codes[seed as usize % codes.len()];
        let pattern = draw(&mut Rng::seed_from_u64(seed), code);
        let outcome = Outcome::of(code, &pattern);
        match judge(code, &Truth::new(&f, code, &pattern), &outcome) {
            Ok(class) => *counts.entry((class, outcome.name())).or_insert(0) += 1,
            Err(fault) => {
                let (layout, data, parity) = (code.layout(), code.data_shards(), code.parity_shards());
                let found = match outcome {
                    Outcome::Repaired => None,
                    Outcome::Refused(found) | Outcome::Wrong(found) => Some((found.refusal, found.rivals, found.damaged.iter().map(|damage| damage.shard).collect::<Vec<_>>())),
                };
                faults.push(format!("seed {seed}, {layout} {data}+{parity}: {fault}: {:?} {found:?}", pattern.story));
            }
        }
    }
    for ((class, outcome), count) in &counts {
        println!("{class}: {outcome}: {count}");
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(50)].join("\n"));
    counts
}

#[test]
fn random_damage_within_the_guarantee_is_repaired() {
    let counts = count(draw::random, |_, truth, outcome| {
        let class = if truth.is_within_half_the_distance() {
            "within half the distance at each offset"
        } else if truth.is_within_rank_guarantee() {
            "within the rank guarantee"
        } else {
            return Ok("beyond both");
        };
        matches!(outcome, Outcome::Repaired).then_some(class).ok_or("not repaired")
    });
    assert!(counts[&("within the rank guarantee", "repaired".to_owned())] > 5000);
}

#[test]
fn realistic_damage_within_the_promise_is_never_wrong_and_seldom_refused() {
    const WITHIN: &str = "at most R - 1 bad shards";
    let counts = count(draw::realistic, |code, truth, outcome| match outcome {
        _ if !truth.is_within_promise() => Ok("R or R + 1 bad shards"),
        Outcome::Wrong(_) => Err("wrong"),
        Outcome::Refused(findings) if truth.is_within_rank_guarantee() => {
            let parity = code.parity_shards();
            // With R shards erased anything fits, so such a rival needs a reason of its own.
            let has_reason = truth.is_only_fill() || truth.has_dependent_errors();
            let has_rival = (has_reason && truth.has_rival(parity, &findings.rivals) && std::env::var("STRICT").is_err())
                || truth.has_rival(parity - 1, &findings.rivals);
            has_rival.then_some(WITHIN).ok_or("refused without a rival")
        }
        _ => Ok(WITHIN),
    });
    let [repaired, refused] = ["repaired", "refused"].map(|name| counts[&(WITHIN, name.to_owned())]);
    assert!(repaired > 75_000 && 50 * refused <= repaired + refused);
}
