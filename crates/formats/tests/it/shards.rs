//! Shard sets in memory and on streams: known parity, and each kind of damage.

use std::io::Cursor;

use rand::{Rng as _, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_rs::field::{Binary8, Field};
use weftcode_formats::Certainty;
use weftcode_formats::shards::*;

fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill_bytes(&mut bytes);
    bytes
}

#[test]
fn parity_matches_the_published_vector_and_the_cauchy_matrix() {
    let parity =
        ShardCode::new(Layout::Backblaze, 5, 5).unwrap().split(&[0, 4, 2, 6, 8])[5..].concat();
    assert_eq!(parity, [0x0C, 0x0A, 0x0E, 0x5A, 0x5E]);
    let (f, data) = (Binary8::new(8).unwrap(), noise(&mut Rng::seed_from_u64(0), 200));
    for (i, shard) in
        ShardCode::new(Layout::Cauchy, 200, 56).unwrap().split(&data).iter().enumerate().skip(200)
    {
        let sum = data
            .iter()
            .enumerate()
            .fold(0, |sum, (j, &d)| sum ^ f.mul(d, f.inv((i ^ j) as u8).unwrap()));
        assert_eq!(shard, &[sum]);
    }
}

struct Set {
    code: ShardCode,
    good: Vec<Vec<u8>>,
    shards: Vec<Option<Vec<u8>>>,
    rng: Rng,
}

impl Set {
    fn new(data: usize, parity: usize, len: usize) -> Self {
        Self::seeded(data, parity, len, 0)
    }

    fn seeded(data: usize, parity: usize, len: usize, seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(seed);
        let code = ShardCode::new(Layout::ALL[seed as usize % 3], data, parity).unwrap();
        let good = code.split(&noise(&mut rng, data * len));
        Self { code, shards: good.iter().cloned().map(Some).collect(), good, rng }
    }

    fn shard(&mut self, shard: usize) -> &mut Vec<u8> {
        self.shards[shard].as_mut().unwrap()
    }

    fn garble(&mut self, shards: &[usize], rows: std::ops::Range<usize>) -> &mut Self {
        for &shard in shards {
            for byte in &mut self.shards[shard].as_mut().unwrap()[rows.clone()] {
                *byte ^= self.rng.random_range(1..=255);
            }
        }
        self
    }

    /// Repairs through every interface, and returns the damaged shards and the certainty.
    #[track_caller]
    fn repaired(&self) -> (Vec<usize>, Certainty) {
        let mut shards = self.shards.clone();
        let findings = self.code.repair(&mut shards).unwrap();
        assert!(shards.iter().flatten().eq(&self.good), "the repair is wrong");
        assert_eq!(self.code.locate(&self.shards).unwrap(), findings);
        let original = self.good[..self.code.data_shards()].concat();
        assert!(self.code.join(&self.shards, None).unwrap().0 == original);

        let mut readers: Vec<_> =
            self.shards.iter().map(|shard| shard.as_ref().map(Cursor::new)).collect();
        let mut written = vec![Vec::new(); shards.len()];
        let mut writers: Vec<_> = written.iter_mut().map(Some).collect();
        let streamed =
            self.code.repair_streams(&mut readers, |shard| Ok(writers[shard].take().unwrap()));
        assert_eq!(streamed.unwrap(), findings);
        for (shard, good) in self.good.iter().enumerate() {
            assert!(
                written[shard]
                    == if self.shards[shard].as_ref() == Some(good) { &[][..] } else { good }
            );
        }
        (findings.damaged.iter().map(|damage| damage.shard).collect(), findings.certainty)
    }

    /// The undecodable ranges, as pairs.
    #[track_caller]
    fn refused(&self) -> Vec<(u64, u64)> {
        let mut shards = self.shards.clone();
        let Err(ShardError::Undecodable(findings)) = self.code.repair(&mut shards) else {
            panic!("not refused")
        };
        assert!(shards == self.shards);
        let (mut readers, mut output): (Vec<_>, _) =
            (shards.iter().map(|shard| shard.as_ref().map(Cursor::new)).collect(), Vec::new());
        assert!(
            self.code
                .repair_streams(&mut readers, |_| -> std::io::Result<Vec<u8>> {
                    panic!("asked for a writer")
                })
                .is_err()
        );
        assert!(
            self.code.join_streams(&mut readers, None, &mut output).is_err() && output.is_empty()
        );
        findings.undecodable.iter().map(|range| (range.start, range.end)).collect()
    }
}

const LEN: usize = 150_000;

#[test]
fn all_but_one_parity_shard_worth_of_overwritten_shards() {
    for (seed, (data, parity)) in
        [(10, 4), (17, 3), (32, 16), (1, 2), (200, 56)].into_iter().enumerate()
    {
        let bad: Vec<usize> =
            (0..parity - 1).map(|index| index * (data + parity) / parity).collect();
        let mut set = Set::seeded(data, parity, 3000, seed as u64);
        assert!(set.code.verify(&set.good).unwrap());
        assert_eq!(set.repaired(), (vec![], Certainty::Unique));
        let certainty = if parity > 2 { Certainty::Probable } else { Certainty::Unique };
        assert_eq!(set.garble(&bad, 0..3000).repaired(), (bad, certainty));
        assert!(!set.code.verify(&set.shards.iter().flatten().collect::<Vec<_>>()).unwrap());
        assert_eq!(set.garble(&[data + parity - 1], 1000..2000).refused(), [(1000, 2000)]);
    }
}

#[test]
fn zeroed_missing_cut_and_overlong_shards() {
    let mut set = Set::new(10, 6, LEN);
    set.shard(0).fill(0);
    set.shards[3] = None;
    set.shard(7).truncate(70_001);
    set.shard(9).extend([1, 2, 3]);
    set.garble(&[12], 65_000..66_000);
    assert_eq!(set.repaired(), (vec![0, 7, 9, 12], Certainty::Unique));
    let findings = set.code.locate(&set.shards).unwrap();
    let ranges: Vec<_> = findings
        .damaged
        .iter()
        .flat_map(|damage| &damage.ranges)
        .map(|range| (range.start, range.end))
        .collect();
    assert_eq!(ranges, [(0, 150_000), (70_001, 150_000), (150_000, 150_003), (65_000, 66_000)]);
    assert_eq!(findings.missing, [3]);
}

#[test]
fn a_shard_cut_by_one_byte_beside_two_overwritten() {
    let mut set = Set::new(10, 4, 500);
    set.garble(&[1, 2], 0..500).shard(5).pop();
    assert_eq!(set.repaired(), (vec![1, 2, 5], Certainty::Probable));
}

#[test]
fn swapped_shards_even_where_their_rank_is_too_low() {
    for (seed, parity, overwritten) in
        [(0, 2, 0), (1, 2, 0), (2, 3, 0), (3, 4, 0), (4, 4, 1), (5, 6, 3)]
    {
        let mut set = Set::seeded(10, parity, 900, seed);
        set.shards.swap(4, 11);
        let bad: Vec<usize> = (0..overwritten).collect();
        assert_eq!(set.garble(&bad, 0..900).repaired().0, [bad, vec![4, 11]].concat());
    }
}

#[test]
fn stale_shards() {
    let mut set = Set::new(10, 4, LEN);
    let old = set.code.split(&noise(&mut set.rng, 10 * LEN));
    [2, 10, 13].into_iter().for_each(|shard| set.shards[shard] = Some(old[shard].clone()));
    assert_eq!(set.repaired().0, [2, 10, 13]);
}

#[test]
fn the_answer_is_unique_until_one_row_has_too_many_errors() {
    let mut set = Set::new(10, 4, LEN);
    set.garble(&[0, 5], 0..900).garble(&[5, 12], 100_000..100_900);
    assert_eq!(set.repaired(), (vec![0, 5, 12], Certainty::Unique));
    assert_eq!(set.garble(&[0], 100_899..101_000).repaired().1, Certainty::Probable);
}

#[test]
fn one_flipped_bit_in_every_shard() {
    for parity in [2, 4] {
        let mut set = Set::new(10, parity, LEN);
        (0..10 + parity)
            .for_each(|shard| set.shard(shard)[shard * shard * 800 + shard] ^= 1 << (shard % 8));
        assert_eq!(set.repaired(), ((0..10 + parity).collect(), Certainty::Unique));
    }
}

#[test]
fn different_triples_in_different_ranges_and_across_blocks() {
    let mut set = Set::new(10, 4, LEN);
    set.garble(&[0, 1, 2], 100..5000).garble(&[3, 4, 5], 5000..9000).garble(&[6, 7], 9000..9100);
    set.garble(&[8, 9, 10], 65_530..65_537).garble(&[11, 12, 13], 131_071..140_000);
    assert_eq!(set.repaired(), ((0..14).collect(), Certainty::Probable));
}

#[test]
fn a_row_that_fits_the_triples_on_both_sides_is_refused_not_guessed() {
    let mut refused = 0;
    for seed in 0..1500 {
        let mut set = Set::seeded(10, 4, 60, seed);
        set.garble(&[0, 1, 2], 0..30).garble(&[3, 4, 5], 30..60);
        match set.code.repair(&mut set.shards) {
            Ok(_) => assert!(set.shards.iter().flatten().eq(&set.good), "seed {seed}"),
            Err(_) => refused += 1,
        }
    }
    // Each of the two rows at the boundary fits the other side once in 256 times.
    assert!((1..30).contains(&refused), "{refused} refused");
}

#[test]
fn heavy_rows_that_are_far_apart() {
    let mut set = Set::new(10, 4, LEN);
    for row in [5, 70_000, 140_000] {
        set.garble(&[2, 6, 11], row..row + 1);
    }
    assert_eq!(set.repaired().0, [2, 6, 11]);
}

#[test]
fn flips_beside_two_overwritten_shards_never_decode_alone_to_other_bytes() {
    // About one such row in 700 lies within two bytes of another codeword.
    let mut set = Set::new(10, 4, 60_000);
    set.garble(&[0, 1], 0..60_000);
    for row in (10..60_000).step_by(20) {
        set.garble(&[2 + row / 20 % 12], row..row + 1);
    }
    assert_eq!(set.repaired().1, Certainty::Probable);
}

#[test]
fn no_check_left_is_unverified_and_less_is_refused() {
    let mut set = Set::new(4, 2, 100);
    set.shards[0] = None;
    set.shard(1).truncate(50);
    assert_eq!(set.repaired(), (vec![1], Certainty::Unverified));
    set.shard(2).truncate(80);
    assert_eq!(set.refused(), [(80, 100)]);

    let mut set = Set::new(4, 4, 100);
    (0..4).for_each(|shard| set.shard(shard).truncate(50));
    assert_eq!(set.garble(&[5], 0..100).refused(), [(50, 100)]);
}

#[test]
fn a_majority_of_cut_shards_does_not_cut_the_rest() {
    for cut in [8, 10] {
        let mut set = Set::new(10, 4, 100);
        (0..cut).for_each(|shard| set.shard(shard).truncate(60));
        assert_eq!(set.refused(), [(60, 100)]);
    }
}

#[test]
fn empty_sets_and_sets_without_parity() {
    let mut set = Set::new(3, 2, 0);
    set.shards[4] = None;
    assert_eq!(set.repaired().0, []);
    assert_eq!(Set::new(3, 0, 10).repaired(), (vec![], Certainty::Unverified));
}

#[test]
fn streams_split_as_slices_do_and_join_to_a_length() {
    let code = ShardCode::new(Layout::Cauchy, 3, 2).unwrap();
    for len in [0, 1, 2, 4, 200_000, 3 * 65_536] {
        let data = noise(&mut Rng::seed_from_u64(1), len);
        let mut shards = vec![Vec::new(); 5];
        assert_eq!(
            code.clone().portable().split_stream(Cursor::new(&data), &mut shards).unwrap(),
            len as u64
        );
        assert!(shards == code.split(&data));
        let shards: Vec<_> = shards.into_iter().map(Some).collect();
        assert!(code.join(&shards, Some(len as u64)).unwrap().0 == data);
        assert!(matches!(code.join(&shards, Some(len as u64 + 3)), Err(ShardError::Length { .. })));
    }
}

#[test]
fn misshapen_sets_are_refused() {
    for (data, parity) in [(0, 2), (200, 57), (usize::MAX, 2)] {
        assert!(matches!(
            ShardCode::new(Layout::Zfec, data, parity),
            Err(ShardError::Shape { .. })
        ));
    }
    let code = ShardCode::new(Layout::Zfec, 1, 1).unwrap();
    assert!(matches!(code.verify(&[[0]; 3]), Err(ShardError::Count { expected: 2, found: 3, .. })));
    assert!(matches!(
        code.encode(&mut [vec![0], vec![]]),
        Err(ShardError::UnequalLengths { shard: 1, .. })
    ));
}

/// A repair in memory goes by the first rows where it can, and `locate` never does.
#[test]
fn later_rows_overrule_the_first() {
    let len = 70_000;
    for (bad_from_start, later_rows) in
        [(&[][..], 600..700), (&[2], 512..513), (&[2], len - 1..len)]
    {
        for missing in [None, Some(11)] {
            let mut set = Set::new(10, 4, len);
            missing.into_iter().for_each(|shard| set.shards[shard] = None);
            assert_eq!(set.garble(bad_from_start, 0..len).repaired().0, bad_from_start);
            let damaged = set.garble(&[7], later_rows.clone()).repaired().0;
            assert_eq!(damaged, [bad_from_start, &[7]].concat());
        }
    }
    let mut set = Set::new(10, 4, len);
    set.garble(&[1, 2, 3], 0..len).garble(&[4, 5], len - 100..len);
    assert!(set.refused().iter().any(|&(_, end)| end == len as u64));
}

#[test]
fn all_instructions_repair_alike() {
    for instructions in weftcode_formats::Instructions::available() {
        let mut set = Set::new(9, 6, 5000);
        set.code = set.code.with_instructions(instructions);
        assert_eq!(set.code.split(&set.good[..9].concat()), set.good);
        assert!(set.code.verify(&set.good).unwrap());
        assert_eq!(set.garble(&[0, 3, 8, 9, 14], 0..5000).repaired().0, [0, 3, 8, 9, 14]);
    }
}
