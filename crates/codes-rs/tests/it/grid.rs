//! The default decoder keeps up with the better of the other two, on every channel.

use crate::common::*;

#[derive(Clone, Copy, Debug)]
enum Channel {
    Columns(usize),
    Scattered(usize),
    /// Each column is hit with the chance that gives this many on average.
    SymmetricColumns(usize),
    /// Each symbol is hit with the chance that gives this many on average.
    Symmetric(usize),
}

impl Channel {
    /// The codes are linear, so the word sent is zero.
    fn receive(self, code: &ReedSolomon<Binary8>, rng: &mut Rng) -> Word<u8> {
        let (rows, length) = (code.rows(), code.length());
        let mut word = zero_word(code);
        let places = match self {
            Self::Columns(_) | Self::SymmetricColumns(_) => length,
            Self::Scattered(_) | Self::Symmetric(_) => rows * length,
        };
        let hit = match self {
            Self::Columns(count) | Self::Scattered(count) => positions(rng, places, count),
            Self::SymmetricColumns(mean) | Self::Symmetric(mean) => {
                // The gaps between hits are geometric.
                let log_miss = (1.0 - mean as f64 / places as f64).ln();
                let mut gap = || ((1.0 - rng.random::<f64>()).ln() / log_miss) as usize;
                let hits = std::iter::successors(Some(gap()), |last| Some(last + 1 + gap()));
                hits.take_while(|&place| place < places).collect()
            }
        };
        if places == length {
            hit_columns(code.field(), rng, &mut word, &hit);
        } else {
            hit_row(code.field(), rng, word.as_mut_slice(), &hit);
        }
        word
    }
}

/// How many more words in 100 the default decoder loses than the better of the other two.
fn excess(code: &ReedSolomon<Binary8>, channel: Channel, trials: usize) -> f64 {
    let decoders =
        [Method::Rows, Method::Joint, Method::Auto].map(|m| code.decoder().with_method(m));
    let (mut rng, mut scratch) = (Rng::seed_from_u64(15), Scratch::default());
    let mut lost = [0.0f64; 3];
    for _ in 0..trials {
        let received = channel.receive(code, &mut rng);
        for (decoder, lost) in decoders.iter().zip(&mut lost) {
            *lost += f64::from(decodes_to_zero(decoder, &received, &mut scratch) != Some(true));
        }
    }
    let [rows, joint, auto] = lost;
    100.0 * (auto - rows.min(joint)) / trials as f64
}

/// The channels on which answers can compete: from half the distance to where both decoders fail.
fn channels(code: &ReedSolomon<Binary8>) -> Vec<Channel> {
    let radius = code.decoder().radius();
    let (half, joint) = (radius.guaranteed(), radius.probable());
    let most_symbols: usize = code.dimensions().map(|k| (code.length() - k) / 2).sum();
    let mut channels = Vec::new();
    for columns in (half + 1..=joint.max(half + 1)).rev().take(2) {
        channels.extend([Channel::Columns(columns), Channel::SymmetricColumns(columns)]);
    }
    for symbols in (half + 1..=most_symbols).rev().step_by(most_symbols.div_ceil(8).max(1)) {
        channels.extend([Channel::Scattered(symbols), Channel::Symmetric(symbols)]);
    }
    channels
}

/// The worst excess of each code on any of its channels.
fn worst_excesses(codes: &[ReedSolomon<Binary8>], trials: usize) -> Vec<f64> {
    let (mut points, mut worst) = (0, Vec::new());
    for code in codes {
        let excesses =
            channels(code).into_iter().map(|channel| (excess(code, channel, trials), channel));
        let excesses: Vec<_> = excesses.collect();
        let (most, channel) = excesses.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("{most:5.2} more in 100: {}, {code:?}, {channel:?}", code.field());
        points += excesses.len();
        worst.push(*most);
    }
    println!("{} codes, {points} points", codes.len());
    worst
}

fn check_grid(codes: &[ReedSolomon<Binary8>], trials: usize) {
    assert!(worst_excesses(codes, trials).iter().all(|&excess| excess <= 2.0));
}

/// With these codes the same words come often from a burst and from scattered errors, with
/// different codewords behind them.
fn close_calls() -> [ReedSolomon<Binary8>; 4] {
    [
        byte_code(8, 255, &[251, 247]),
        byte_code(8, 255, &[251; 3]),
        byte_code(6, 63, &[59; 3]),
        byte_code(4, 16, &[12; 3]),
    ]
}

/// Any decoder loses those words on one of the two channels. Ours takes them for bursts, and this
/// checks that taking them for scattered errors would lose more.
#[test]
#[ignore = "needs a release build"]
fn close_calls_go_the_cheaper_way() {
    const TRIALS: usize = 20_000;
    let codes = close_calls();
    for (code, excess) in codes.iter().zip(worst_excesses(&codes, TRIALS)) {
        let (mut rng, mut scratch) = (Rng::seed_from_u64(2), Scratch::default());
        let (auto, rows) = (code.decoder(), code.decoder().with_method(Method::Rows));
        let bursts = Channel::Columns(auto.radius().probable());
        let is_contested = |_: &usize| {
            let received = bursts.receive(code, &mut rng);
            decodes_to_zero(&auto, &received, &mut scratch) == Some(true)
                && decodes_to_zero(&rows, &received, &mut scratch) == Some(false)
        };
        let other_way = 100.0 * (0..TRIALS).filter(is_contested).count() as f64 / TRIALS as f64;
        println!("{other_way:5.2} more in 100 the other way: {code:?}, {bursts:?}");
        assert!(excess < other_way);
    }
}

#[test]
fn the_failure_estimate_of_auto_includes_its_close_calls() {
    // The second row has no check left at three columns, and may decode alone to a likelier error.
    let code = byte_code(4, 15, &[9, 12]);
    let (auto, joint) = (code.decoder(), code.decoder().with_method(Method::Joint));
    let (mut rng, mut scratch) = (Rng::seed_from_u64(3), Scratch::default());
    let is_lost = |_: &usize| {
        let received = Channel::Columns(3).receive(&code, &mut rng);
        decodes_to_zero(&auto, &received, &mut scratch) != Some(true)
    };
    let lost = (0..2000).filter(is_lost).count() as f64 / 2000.0;
    let estimate = auto.failure_probability(3).unwrap().value();
    assert!((0.5..2.0).contains(&(estimate / lost)), "{estimate}, but {lost} were lost");
    assert!(estimate > joint.failure_probability(3).unwrap().value());
}

#[test]
fn auto_keeps_up_with_rows_and_joint() {
    let codes = [
        byte_code(8, 255, &[251; 4]),
        byte_code(8, 255, &[251; 8]),
        byte_code(8, 255, &[249; 2]),
        byte_code(8, 40, &[24; 3]),
        byte_code(5, 31, &[19, 24, 2]),
        byte_code(4, 15, &[11; 3]),
        byte_code(3, 8, &[2; 2]),
    ];
    check_grid(&codes, 200);
}

#[test]
#[ignore = "needs a release build"]
fn auto_keeps_up_on_the_whole_grid() {
    let mut codes = vec![
        byte_code(5, 31, &[19, 24, 2]),
        byte_code(4, 16, &[10, 9, 7, 6]),
        byte_code(8, 255, &[253, 249, 245]),
    ];
    for (bits, length) in [(2, 4), (3, 7), (4, 16), (6, 63), (8, 14), (8, 255)] {
        for checks in [2, 3, 4, 5, 6, 8, 16, 32].into_iter().filter(|&checks| checks < length) {
            codes.extend(
                [2, 3, 4, 8].map(|rows| byte_code(bits, length, &vec![length - checks; rows])),
            );
        }
    }
    let is_same = |a: &ReedSolomon<Binary8>, b: &ReedSolomon<Binary8>| {
        a.length() == b.length() && a.dimensions().eq(b.dimensions())
    };
    codes.retain(|code| !close_calls().iter().any(|close| is_same(close, code)));
    check_grid(&codes, 4000);
}
