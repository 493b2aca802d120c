//! Counts are reproducible, channels do what they say, and the statistics are exact.

use std::collections::HashMap;
use std::time::Duration;

use weftcode_codes_rs::field::*;
use weftcode_codes_rs::{Decoder, Erasures, Method, ReedSolomon, RsDecoder, Word};
use weftcode_sim::*;

fn link<F: FiniteField>(
    field: F,
    n: usize,
    k: usize,
    rows: usize,
) -> Link<RsDecoder<F>, FieldModel<F>> {
    let code = ReedSolomon::of_length(field.clone(), n).dimension(k).rows(rows).build().unwrap();
    Link::new(code.decoder().with_method(Method::Joint), FieldModel::new(field, code.dimensions()))
}

fn gf17() -> Link<RsDecoder<Prime32>, FieldModel<Prime32>> {
    link(Prime32::new(17).unwrap(), 16, 7, 2)
}

fn columns(errors: usize) -> Channel {
    Channel::Columns { errors, erasures: 0 }
}

#[test]
fn the_rates_of_the_two_row_code_over_gf17() {
    let run = |errors| Simulation::new(1).trials(40_000).run(&gf17(), columns(errors)).unwrap();
    assert_eq!(run(4).word_errors(), 0);
    assert!((0.055..0.0625).contains(&run(6).rate()));
    let beyond = run(8);
    assert!(
        beyond.word_errors() == 40_000
            && beyond.miscorrections > 0
            && beyond.failures > beyond.miscorrections
    );
}

#[test]
fn threads_parts_and_pauses_do_not_change_the_counts() {
    let (link, simulation) = (gf17(), Simulation::new(7).trials(10_001));
    let whole = simulation.clone().threads(1).run(&link, columns(6)).unwrap();
    assert_eq!(simulation.clone().threads(5).run(&link, columns(6)).unwrap(), whole);
    let mut merged = Counts::default();
    [2, 0, 1].into_iter().for_each(|part| {
        merged.add(&simulation.clone().part(part, 3).run(&link, columns(6)).unwrap())
    });
    assert_eq!(merged, whole);
    let paused = simulation.clone().trials(77).run(&link, columns(6)).unwrap();
    assert_eq!(simulation.resume(&link, columns(6), paused, |_| {}).unwrap(), whole);
    assert_ne!(Simulation::new(8).trials(10_001).run(&link, columns(6)).unwrap(), whole);

    let until_five = |threads| {
        Simulation::new(7).max_failures(5).threads(threads).run(&link, columns(6)).unwrap()
    };
    assert_eq!((until_five(1).trials, until_five(3)), (whole.failed_trials[4] + 1, until_five(1)));
    let timed =
        Simulation::new(7).time_limit(Duration::from_millis(30)).run(&link, columns(6)).unwrap();
    assert_eq!(Simulation::new(7).trials(timed.trials).run(&link, columns(6)).unwrap(), timed);
}

#[test]
fn a_listed_trial_fails_again_when_replayed() {
    let code =
        ReedSolomon::of_length(Prime32::new(17).unwrap(), 16).dimension(7).rows(2).build().unwrap();
    let counts = Simulation::new(3).trials(60).run(&gf17(), columns(6)).unwrap();
    let fails = |&trial: &u64| {
        code.decoder()
            .with_method(Method::Joint)
            .decode(&gf17().replay(3, columns(6), trial).unwrap().received)
            .is_err()
    };
    assert!(counts.failures > 0 && (0..60).filter(fails).eq(counts.failed_trials));
}

/// The error matrix of a trial outside its erasures, and those erasures.
fn damage(
    link: &Link<RsDecoder<Prime32>, FieldModel<Prime32>>,
    prime: u32,
    channel: Channel,
    trial: u64,
) -> (Word<u32>, Erasures) {
    let Transmission { sent, mut received, erasures, .. } = link.replay(5, channel, trial).unwrap();
    for (row, column) in
        (0..sent.rows()).flat_map(|row| (0..sent.columns()).map(move |column| (row, column)))
    {
        let error = (received[(row, column)] + prime - sent[(row, column)]) % prime;
        received[(row, column)] = if erasures.contains(row, column) { 0 } else { error };
    }
    (received, erasures)
}

#[test]
fn each_channel_makes_the_damage_that_it_names() {
    let f = Prime32::new(17).unwrap();
    let link = link(f.clone(), 16, 7, 4);
    let (mut wrong_in_all, mut erased_in_all) = (0, 0);
    for trial in 0..500 {
        let of = |channel| {
            let (error, erasures) = damage(&link, 17, channel, trial);
            let wrong: Vec<usize> =
                (0..64).filter(|index| error[(index % 4, index / 4)] != 0).collect();
            let bad_columns =
                (0..16).filter(|column| wrong.iter().any(|index| index / 4 == *column)).count();
            let rank = Matrix::from_fn(4, 16, |i, j| error[(i, j)]).rank(&f);
            (wrong, bad_columns, rank, erasures.columns().len(), erasures.symbols().len())
        };
        assert!(matches!(of(Channel::Columns { errors: 9, erasures: 7 }), (_, 9, _, 7, 0)));
        assert!(matches!(of(Channel::Rank { errors: 6, rank: 2, erasures: 3 }), (_, 6, 2, 3, 0)));
        assert!(matches!(of(Channel::Rank { errors: 3, rank: 4, erasures: 0 }), (_, 3, 3, 0, 0)));
        assert!(
            matches!(of(Channel::Scattered { errors: 20, erasures: 5 }), (wrong, _, _, 0, 5) if wrong.len() == 20)
        );
        assert!(
            matches!(of(Channel::Burst { errors: 11, erasures: 40 }), (wrong, _, _, 0, 40) if wrong.len() == 11 && wrong[10] == wrong[0] + 10)
        );
        let (wrong, _, _, _, erased) = of(Channel::Symmetric { error: 0.1, erasure: 0.3 });
        (wrong_in_all, erased_in_all) = (wrong_in_all + wrong.len(), erased_in_all + erased);
    }
    assert!(wrong_in_all.abs_diff(3200) < 250 && erased_in_all.abs_diff(9600) < 350);
}

#[test]
fn errors_are_uniform() {
    let link = link(Prime32::new(3).unwrap(), 3, 1, 2);
    // Three pairs of columns, with 8 * 8 values each, of which 8 * 2 have rank one.
    for (channel, patterns) in [
        (columns(2), 192),
        (Channel::Rank { errors: 2, rank: 1, erasures: 0 }, 48),
        (Channel::Burst { errors: 2, erasures: 0 }, 20),
    ] {
        let mut seen = HashMap::new();
        (0..100 * patterns).for_each(|trial| {
            *seen.entry(damage(&link, 3, channel, trial).0).or_insert(0.0) += 1.0
        });
        let chi_squared: f64 =
            seen.values().map(|count: &f64| (count - 100.0).powi(2) / 100.0).sum();
        assert_eq!(seen.len() as u64, patterns);
        assert!(
            chi_squared < patterns as f64 + 4.0 * (2.0 * patterns as f64).sqrt(),
            "{channel:?}: {chi_squared}"
        );
    }
}

#[test]
fn the_symmetric_channel_fails_as_the_binomial_tail_says() {
    let code = ReedSolomon::of_length(Binary8::new(4).unwrap(), 15).dimension(9).build().unwrap();
    let channel = Channel::Symmetric { error: 0.1, erasure: 0.2 };
    let by_columns =
        |errors, erasures| code.decoder().failure_probability_with_erasures(errors, erasures);
    let theory = channel.failure_probability(1, 15, by_columns).unwrap().value();
    let (low, high) = Simulation::new(2)
        .trials(50_000)
        .run(&link(code.field().clone(), 15, 9, 1), channel)
        .unwrap()
        .interval(0.999);
    assert!(low < theory && theory < high && high - low < 0.02, "{low} {theory} {high}");
}

#[test]
fn intervals_equal_the_beta_quantiles_of_scipy() {
    for (hits, trials, low, high) in [
        (0, 10, 0.0000000000e+00, 3.0849710782e-01),
        (10, 10, 6.9150289218e-01, 1.0000000000e+00),
        (3, 20, 3.2070937185e-02, 3.7892682655e-01),
        (0, 1000000, 0.0000000000e+00, 3.6888726502e-06),
        (6000, 100000, 5.8535845591e-02, 6.1489738550e-02),
        (500000000, 1000000000, 4.9996900975e-01, 5.0003099025e-01),
        (7, 10000000000, 2.8143630520e-10, 1.4422675356e-09),
    ] {
        let found = binomial_interval(hits, trials, 0.95);
        assert!(
            (found.0 - low).abs() <= 1e-4 * (high - low)
                && (found.1 - high).abs() <= 1e-4 * (high - low),
            "{hits} of {trials}: {found:?}"
        );
    }
}

#[test]
fn impossible_runs_are_refused() {
    let refusal =
        |simulation: Simulation, channel| simulation.run(&gf17(), channel).unwrap_err().to_string();
    let ten = Simulation::new(0).trials(10);
    assert!(refusal(ten.clone(), columns(17)).contains("do not fit into 16 columns"));
    assert!(
        refusal(ten.clone(), Channel::Rank { errors: 4, rank: 3, erasures: 0 })
            .contains("rank is 3")
    );
    assert!(
        refusal(ten.clone(), Channel::Symmetric { error: f64::NAN, erasure: 0.0 })
            .contains("probabilities")
    );
    assert!(refusal(ten.clone().part(2, 2), columns(1)).contains("no part 2 of 2"));
    assert!(refusal(ten.part(0, 2).max_failures(3), columns(1)).contains("limit on failures"));
    assert!(refusal(Simulation::new(0), columns(1)).contains("nothing would end"));
}

/// Stored results can be resumed and replayed only while these stay as they are.
#[test]
fn the_random_stream_is_fixed() {
    // From a separate implementation of SplitMix64 and xoshiro256++.
    let mut stream = Stream::new(1, columns(6), 2);
    assert_eq!([stream.bits(), stream.bits()], [32913088102486886, 4053118227024028219]);

    fn fingerprint<F: FiniteField>(f: F) -> u64 {
        let channels = [
            Channel::Columns { errors: 3, erasures: 2 },
            Channel::Rank { errors: 3, rank: 2, erasures: 1 },
            Channel::Scattered { errors: 5, erasures: 2 },
            Channel::Burst { errors: 5, erasures: 2 },
            Channel::Symmetric { error: 0.2, erasure: 0.1 },
            Channel::SymmetricColumns { error: 0.2, erasure: 0.1 },
        ];
        let words = channels
            .map(|channel| link(f.clone(), 12, 9, 3).replay(1, channel, 2).unwrap().received);
        words.iter().flat_map(Word::as_slice).fold(0, |hash: u64, &symbol| {
            hash.wrapping_mul(31).wrapping_add(f.number(symbol) as u64)
        })
    }
    let found = [
        fingerprint(Binary8::new(5).unwrap()),
        fingerprint(Binary16::new(16).unwrap()),
        fingerprint(Binary128::new(100).unwrap()),
        fingerprint(Prime32::new(17).unwrap()),
    ];
    assert_eq!(
        found,
        [7209513947937737601, 13011936940313414483, 10327859129028597904, 4198674807297750103]
    );
}

/// Hides an experiment's batches.
struct Singly<'a>(&'a dyn Experiment);

impl Experiment for Singly<'_> {
    fn check(&self, channel: Channel) -> Result<(), SimError> {
        self.0.check(channel)
    }

    fn worker(&self, channel: Channel) -> Worker<'_> {
        self.0.worker(channel)
    }
}

#[test]
fn batches_of_trials_equal_single_trials() {
    let channels = [
        columns(6),
        Channel::Scattered { errors: 8, erasures: 0 },
        Channel::Rank { errors: 5, rank: 1, erasures: 0 },
        Channel::Symmetric { error: 0.2, erasure: 0.0 },
        Channel::Columns { errors: 5, erasures: 1 },
    ];
    let link = link(Binary8::new(4).unwrap(), 16, 7, 2);
    for channel in channels {
        let expected = Simulation::new(3).trials(1500).run(&Singly(&link), channel).unwrap();
        assert!((1..1500).contains(&expected.word_errors()), "{channel:?}");
        assert_eq!(Simulation::new(3).trials(1500).run(&link, channel).unwrap(), expected);
    }
}
