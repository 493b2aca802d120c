//! Draws damaged sets: random ones, and ones like those on disks.

use std::ops::Range;
use std::time::{Duration, SystemTime};

use rand::seq::index::sample;
use rand::{Rng as _, RngExt};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_formats::shards::{Hints, ShardCode};

pub(super) type Shards = Vec<Option<Vec<u8>>>;

pub(super) struct Pattern {
    pub(super) good: Vec<Vec<u8>>,
    pub(super) shards: Shards,
    /// The modification times that files would have.
    pub(super) times: Hints,
    /// What was drawn, for the message of a failure.
    pub(super) story: Vec<(Harm, Vec<usize>, Range<usize>)>,
}

/// Random data, with each shard hit by itself.
pub(super) fn random(rng: &mut Rng, code: &ShardCode) -> Pattern {
    let len = code.data_shards() * rng.random_range(8..=96);
    let [good, stale] =
        [(); 2].map(|()| code.split(&(0..len).map(|_| rng.random()).collect::<Vec<u8>>()));
    let mut shards: Shards = good.iter().cloned().map(Some).collect();
    (0..rng.random_range(1..=code.parity_shards() + 2))
        .for_each(|_| damage(rng, &mut shards, &stale));
    Pattern { good, shards, times: Hints::new(), story: Vec::new() }
}

fn damage(rng: &mut Rng, shards: &mut Shards, stale: &[Vec<u8>]) {
    let (shard, other) = (rng.random_range(0..shards.len()), rng.random_range(0..shards.len()));
    let kind = rng.random_range(0..12);
    if kind == 0 {
        return shards.swap(shard, other);
    }
    let Some(bytes) = shards[shard].as_mut().filter(|bytes| !bytes.is_empty()) else { return };
    let start = rng.random_range(0..bytes.len());
    let end = rng.random_range(start..bytes.len()) + 1;
    match kind {
        1 => shards[shard] = None,
        2 => bytes.truncate(start),
        3 => bytes.fill(0),
        4 => bytes.clone_from(&stale[shard]),
        5 | 6 => rng.fill_bytes(bytes),
        7..=9 => rng.fill_bytes(&mut bytes[start..end]),
        _ => bytes[start] ^= 1 << rng.random_range(0..8),
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Harm {
    Noise,
    /// One stray write that hit several shards.
    SameNoise,
    Fill(u8),
    Stale,
    Cut,
    Swap,
    Loss,
}

fn some_range(rng: &mut Rng, len: usize, longest: usize) -> Range<usize> {
    let start = rng.random_range(0..len);
    start..len.min(start + rng.random_range(1..=longest))
}

fn data(rng: &mut Rng, kind: usize, len: usize) -> Vec<u8> {
    let mut data = vec![0; len];
    match kind {
        0 => rng.fill_bytes(&mut data),
        1 => {
            for _ in 0..rng.random_range(1..=6) {
                let stretch = some_range(rng, len, 48);
                rng.fill_bytes(&mut data[stretch]);
            }
        }
        2 => data.fill(0xFF),
        _ => {
            let mut record = vec![0; 1 << rng.random_range(1..=5)];
            let used = rng.random_range(1..=record.len());
            rng.fill_bytes(&mut record[..used]);
            data.iter_mut().zip(record.iter().cycle()).for_each(|(byte, from)| *byte = *from);
        }
    }
    data
}

/// Another file of the same kind, or this one before some records were written, changed or cleared.
fn older(rng: &mut Rng, kind: usize, data: &[u8]) -> Vec<u8> {
    if rng.random_bool(0.25) {
        return self::data(rng, kind, data.len());
    }
    let mut old = data.to_vec();
    for _ in 0..rng.random_range(1..=4) {
        let record = some_range(rng, data.len(), 48);
        match rng.random_bool(0.25) {
            true => old[record].fill(0),
            false => rng.fill_bytes(&mut old[record]),
        }
    }
    old
}

/// Random, sparse, all FF or repeated data. Up to R + 1 shards are hit, often several alike.
pub(super) fn realistic(rng: &mut Rng, code: &ShardCode) -> Pattern {
    let (total, parity) = (code.total_shards(), code.parity_shards());
    let kind = rng.random_range(0..4);
    let len = rng.random_range(16 * code.data_shards()..=96 * code.data_shards());
    let data = data(rng, kind, len);
    let (good, old) = (code.split(&data), code.split(&older(rng, kind, &data)));
    let len = good[0].len();

    let mut shards: Shards = good.iter().cloned().map(Some).collect();
    let (mut story, mut hours) = (Vec::new(), vec![1; total]);
    let count = if rng.random_bool(0.8) {
        rng.random_range(1..parity)
    } else {
        parity + rng.random_range(0..2)
    };
    let mut victims = sample(rng, total, count).into_vec();
    while !victims.is_empty() {
        let harm = match rng.random_range(0..12) {
            0 | 1 => Harm::Noise,
            2 => Harm::SameNoise,
            3 | 4 => Harm::Fill(0),
            5 => Harm::Fill(0xFF),
            6..=8 => Harm::Stale,
            9 => Harm::Cut,
            10 if victims.len() >= 2 => Harm::Swap,
            _ => Harm::Loss,
        };
        let alike = match harm {
            Harm::Swap => 2,
            _ => rng.random_range(1..=victims.len()),
        };
        let hit = victims.split_off(victims.len() - alike);
        let rows = if rng.random_bool(0.5) { 0..len } else { some_range(rng, len, len) };
        let mut noise = vec![0; rows.len()];
        rng.fill_bytes(&mut noise);
        // A stale shard missed a write. Other damage is written later, or leaves the time alone.
        let hour = if matches!(harm, Harm::Stale) { 0 } else { rng.random_range(1..=2) };
        for (index, &shard) in hit.iter().enumerate() {
            let bytes = shards[shard].as_mut().unwrap();
            match harm {
                Harm::Noise => rng.fill_bytes(&mut bytes[rows.clone()]),
                Harm::SameNoise => bytes[rows.clone()].copy_from_slice(&noise),
                Harm::Fill(byte) => bytes[rows.clone()].fill(byte),
                Harm::Stale => bytes[rows.clone()].copy_from_slice(&old[shard][rows.clone()]),
                Harm::Cut => bytes.truncate(rows.start),
                Harm::Swap => {
                    bytes[rows.clone()].copy_from_slice(&good[hit[1 - index]][rows.clone()])
                }
                Harm::Loss => shards[shard] = None,
            }
            if shards[shard].as_ref() != Some(&good[shard]) {
                hours[shard] = hour;
            }
        }
        story.push((harm, hit, rows));
    }

    let time = |hour: u64| SystemTime::UNIX_EPOCH + Duration::from_secs(3600 * hour);
    let dated = hours.into_iter().enumerate();
    let times = dated.fold(Hints::new(), |hints, (shard, hour)| hints.modified(shard, time(hour)));
    Pattern { good, shards, times, story }
}
