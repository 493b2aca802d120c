//! The binomial distribution.

use libm::{exp, lgamma, log, log1p};

/// The chance of exactly `hits` in `trials`.
fn term(trials: f64, hits: f64, p: f64) -> f64 {
    let times = |count: f64, logarithm: f64| if count == 0.0 { 0.0 } else { count * logarithm };
    let ways = lgamma(trials + 1.0) - lgamma(hits + 1.0) - lgamma(trials - hits + 1.0);
    exp(ways + times(hits, log(p)) + times(trials - hits, log1p(-p)))
}

/// The numbers of hits that have a chance above 1e-64, with their chances.
pub(crate) fn binomial_terms(trials: usize, p: f64) -> impl Iterator<Item = (usize, f64)> {
    let mode = (((trials + 1) as f64 * p) as usize).min(trials);
    let with_chance = move |hits: usize| {
        Some((hits, term(trials as f64, hits as f64, p))).filter(|(_, chance)| *chance > 1e-64)
    };
    (0..mode).rev().map_while(with_chance).chain((mode..=trials).map_while(with_chance))
}

/// The chance of at most `hits` in `trials`, for `p` at least `hits / trials`. The terms then
/// fall from the first on, so the sum can stop early.
fn lower_tail(trials: f64, hits: f64, p: f64) -> f64 {
    let (mut hits, mut chance, mut sum) = (hits, term(trials, hits, p), 0.0);
    while chance > sum * 1e-17 {
        sum += chance;
        chance *= hits * (1.0 - p) / ((trials - hits + 1.0) * p);
        hits -= 1.0;
    }
    sum
}

/// The chance of at least `hits` in `trials`, for `p` at most `hits / trials`.
fn upper_tail(trials: f64, hits: f64, p: f64) -> f64 {
    let (mut hits, mut chance, mut sum) = (hits, term(trials, hits, p), 0.0);
    while chance > sum * 1e-17 {
        sum += chance;
        chance *= (trials - hits) * p / ((hits + 1.0) * (1.0 - p));
        hits += 1.0;
    }
    sum
}

/// The exact two-sided interval of Clopper and Pearson for a probability that gave `hits` in
/// `trials`. It holds the true value with at least the chance `confidence`, such as 0.95.
///
/// ```
/// // With no hit in n trials, the chance is below about 3.7 / n.
/// let (low, high) = weftcode_sim::binomial_interval(0, 1000, 0.95);
/// assert!(low == 0.0 && (high - 0.00368).abs() < 1e-5);
/// ```
pub fn binomial_interval(hits: u64, trials: u64, confidence: f64) -> (f64, f64) {
    if trials == 0 {
        return (0.0, 1.0);
    }
    let (hits, trials, tail) = (hits.min(trials) as f64, trials as f64, (1.0 - confidence) / 2.0);
    let edge = |far: f64, tail_at: fn(f64, f64, f64) -> f64| {
        let (mut inside, mut outside) = (hits / trials, far);
        for _ in 0..100 {
            let middle = (inside + outside) / 2.0;
            if middle == inside || middle == outside {
                break;
            }
            *(if tail_at(trials, hits, middle) > tail { &mut inside } else { &mut outside }) =
                middle;
        }
        outside
    };
    (edge(0.0, upper_tail), edge(1.0, lower_tail))
}
