//! 100,000 seeded damage patterns on small sets. `--nocapture` prints the counts of docs/shards.md.

use std::collections::BTreeMap;

use rand::{Rng as _, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_rs::field::{Binary8, Matrix};
use weftcode_formats::shards::*;

type Shards = Vec<Option<Vec<u8>>>;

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

/// Which promise covers this damage, worked out from the true errors.
fn guarantee(f: &Binary8, good: &[Vec<u8>], shards: &Shards, parity: usize) -> &'static str {
    let len = good[0].len();
    let error =
        |shard: usize, row: usize| Some(shards[shard].as_ref()?.get(row)? ^ good[shard][row]);
    let cost = |row| {
        (0..good.len())
            .map(|shard| error(shard, row).map_or(1, |error| 2 * usize::from(error != 0)))
            .sum::<usize>()
    };
    if (0..len).all(|row| cost(row) <= parity) {
        return "within half the distance at each offset";
    }
    let (whole, lacking): (Vec<usize>, Vec<usize>) =
        (0..good.len()).partition(|&shard| error(shard, len - 1).is_some());
    let is_wrong =
        |shard: &usize| (0..len).any(|row| error(*shard, row).is_some_and(|error| error != 0));
    let wrong: Vec<usize> = whole.into_iter().filter(is_wrong).collect();
    let rank =
        Matrix::from_fn(wrong.len(), len, |index, row| error(wrong[index], row).unwrap()).rank(f);
    if !lacking.iter().any(is_wrong) && 2 * wrong.len() + lacking.len() < parity + rank {
        return "within the rank guarantee";
    }
    "beyond both"
}

#[test]
fn none_is_wrong_or_refused_within_the_guarantee() {
    let f = Binary8::new(8).unwrap();
    let shapes = [(4, 2), (6, 3), (10, 4), (3, 4), (8, 5), (4, 6), (12, 8)];
    let codes: Vec<_> = Layout::ALL
        .iter()
        .flat_map(|&layout| {
            shapes.map(|(data, parity)| ShardCode::new(layout, data, parity).unwrap())
        })
        .collect();
    let mut counts = BTreeMap::new();
    for seed in 0..100_000 {
        let mut rng = Rng::seed_from_u64(seed);
        let code = &codes[seed as usize % codes.len()];
        let len = code.data_shards() * rng.random_range(8..=96);
        let [good, stale] =
            [(); 2].map(|()| code.split(&(0..len).map(|_| rng.random()).collect::<Vec<u8>>()));
        let mut shards: Shards = good.iter().cloned().map(Some).collect();
        (0..rng.random_range(1..=code.parity_shards() + 2))
            .for_each(|_| damage(&mut rng, &mut shards, &stale));
        let class = guarantee(&f, &good, &shards, code.parity_shards());
        let outcome = match code.repair(&mut shards) {
            Ok(_) if shards.iter().flatten().eq(&good) => "repaired".to_owned(),
            Ok(findings) => format!("wrong, called {}", findings.certainty),
            Err(ShardError::Undecodable(_)) => "refused".to_owned(),
            Err(error) => panic!("seed {seed}: {error}"),
        };
        assert!(outcome == "repaired" || class == "beyond both", "seed {seed}: {outcome} {class}");
        *counts.entry((class, outcome)).or_insert(0) += 1;
    }
    for ((class, outcome), count) in &counts {
        println!("{class}: {outcome}: {count}");
    }
    assert!(counts[&("within the rank guarantee", "repaired".to_owned())] > 5000);
}
