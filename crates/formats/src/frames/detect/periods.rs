//! Finds frames with an unknown marker, as bits that repeat at a fixed distance.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::frames::window::Window;
use crate::sorting::sort_by_key;

/// The shortest and the longest frame that is looked for, in bytes.
const PERIODS: std::ops::RangeInclusive<usize> = 32..=4200;

/// The fewest constant bits that are taken for a marker, with the header behind it.
const LEAST_RUN: usize = 16;

/// How many frames must agree on a bit.
const FRAMES: usize = 12;

/// The distinct values, the commonest first.
pub(super) fn commonest(values: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0usize) += 1);
    let mut values: Vec<usize> = counts.keys().copied().collect();
    sort_by_key(&mut values, |value| Reverse(counts[value]));
    values
}

/// Bits that are the same in frame after frame.
pub(super) struct Repeat {
    /// The length of a frame, in bytes.
    pub(super) period: usize,
    /// The bit at which the first run of them starts, and their number.
    pub(super) at: u64,
    pub(super) bits: usize,
}

/// The distances at which two bytes come back twice in a row, each with the place of the first.
/// A marker of three bytes covers two whole ones at any bit offset.
fn recurrences(bytes: &[u8]) -> Vec<(usize, usize)> {
    const NEVER: u32 = u32::MAX;
    // For each place, the last earlier one with the same two bytes.
    let (mut last, mut earlier) = (vec![NEVER; 1 << 16], Vec::with_capacity(bytes.len()));
    let mut found = Vec::new();
    for (at, pair) in bytes.windows(2).enumerate() {
        let key = usize::from(pair[0]) << 8 | usize::from(pair[1]);
        earlier.push(std::mem::replace(&mut last[key], at as u32));
        let places =
            std::iter::successors(Some(earlier[at]), |&place| earlier.get(place as usize).copied());
        let distances = places.take(3).map_while(|place| at.checked_sub(place as usize));
        let distances = distances.take_while(|distance| distance <= PERIODS.end());
        for period in distances.filter(|period| PERIODS.contains(period) && pair[0] != pair[1]) {
            let is_there = |times: usize| {
                at.checked_sub(times * period).is_some_and(|place| bytes[place..place + 2] == *pair)
            };
            if is_there(2) && (is_there(3) || bytes.len() < 5 * period) {
                found.push((period, at - 2 * period));
            }
        }
    }
    found
}

/// The runs of constant bits in the frames of this period that start at byte `from`.
fn constant_runs(bytes: &[u8], period: usize, from: usize) -> Vec<Repeat> {
    let frames: Vec<&[u8]> = bytes[from..].chunks(period).take(FRAMES).collect();
    // A change between neighbouring bits is the same in either polarity.
    let bit = |frame: &[u8], at: usize| frame.get(at / 8).map(|byte| byte >> (7 - at % 8) & 1);
    let is_constant = |at: usize| {
        let changes = frames.iter().filter_map(|frame| Some(bit(frame, at)? ^ bit(frame, at + 1)?));
        let (count, ones) =
            changes.fold((0, 0), |(count, ones), change| (count + 1, ones + change));
        count >= 2 && 6 * ones.min(count - ones) <= count
    };
    let flags: Vec<bool> = (0..8 * period).map(is_constant).collect();
    let (mut runs, mut at) = (Vec::new(), 0);
    for run in flags.chunk_by(|a, b| a == b) {
        if run[0] && run.len() + 1 >= LEAST_RUN {
            runs.push(Repeat { period, at: (8 * from + at) as u64, bits: run.len() + 1 });
        }
        at += run.len();
    }
    runs
}

/// The likeliest places of a marker. A marker follows parity, so it starts a run of constant bits.
pub(super) fn repeats(window: &Window) -> Vec<Repeat> {
    let found = recurrences(window.bytes());
    let mut repeats = Vec::new();
    for period in commonest(found.iter().map(|&(period, _)| period)).into_iter().take(3) {
        let first = found.iter().find(|found| found.0 == period).expect("the period was found").1;
        // A few bytes early, so that the run that holds these two is whole.
        repeats.extend(
            constant_runs(window.bytes(), period, first.saturating_sub(8)).into_iter().take(4),
        );
    }
    repeats
}
