//! Shard sets in memory whose nearest codeword is not the original, and what hints add.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::time::{Duration, SystemTime};

use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use sha2::{Digest, Sha256};
use weftcode_formats::Certainty;
use weftcode_formats::shards::*;

/// The length of a shard.
const LEN: usize = 70_000;

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

/// `data` with 100 new bytes at each of these places, given as a shard and an offset in it.
fn updated(mut data: Vec<u8>, places: &[(usize, usize)]) -> Vec<u8> {
    for &(shard, offset) in places {
        let start = shard * LEN + offset;
        data[start..start + 100].copy_from_slice(&noise(start as u64, 100));
    }
    data
}

/// Times by which the `old` shards missed a write and the `new` ones got a later one.
fn times(total: usize, old: &[usize], new: &[usize]) -> Hints {
    (0..total).fold(Hints::new(), |hints, shard| {
        let hour = 1 + u64::from(new.contains(&shard)) - u64::from(old.contains(&shard));
        hints.modified(shard, SystemTime::UNIX_EPOCH + Duration::from_secs(3600 * hour))
    })
}

#[derive(Clone)]
struct Set {
    code: ShardCode,
    good: Vec<Vec<u8>>,
    shards: Vec<Option<Vec<u8>>>,
}

impl Set {
    fn new(layout: Layout, (data, parity): (usize, usize), original: &[u8]) -> Self {
        let code = ShardCode::new(layout, data, parity).unwrap();
        let good = code.split(original);
        Self { code, shards: good.iter().cloned().map(Some).collect(), good }
    }

    fn of(original: &[u8]) -> Self {
        Self::new(Layout::Backblaze, (10, 4), original)
    }

    fn each(mut self, shards: &[usize], mut harm: impl FnMut(usize, &mut Vec<u8>)) -> Self {
        shards.iter().for_each(|&shard| harm(shard, self.shards[shard].as_mut().unwrap()));
        self
    }

    fn fill(self, shards: &[usize], rows: Range<usize>, byte: u8) -> Self {
        self.each(shards, |_, bytes| bytes[rows.clone()].fill(byte))
    }

    fn garble(self, shards: &[usize], rows: Range<usize>) -> Self {
        self.each(shards, |shard, bytes| {
            bytes[rows.clone()].copy_from_slice(&noise(1000 + shard as u64, rows.len()));
        })
    }

    fn stale(self, shards: &[usize], old: &[u8]) -> Self {
        let old = self.code.split(old);
        self.each(shards, |shard, bytes| bytes.clone_from(&old[shard]))
    }

    fn checksums(&self) -> Hints {
        let sums = self.good.iter().map(|good| Sha256::digest(good).into()).enumerate();
        sums.fold(Hints::new(), |hints, (shard, sum)| hints.checksum(shard, sum))
    }

    #[track_caller]
    fn repaired(&self, hints: Hints) -> Findings {
        let (code, mut shards) = (self.code.with_hints(hints).unwrap(), self.shards.clone());
        let findings = code.repair(&mut shards).unwrap();
        assert!(shards.iter().flatten().eq(&self.good), "wrong: {findings:?}");
        assert!(
            code.join(&self.shards, None).unwrap().0 == self.good[..code.data_shards()].concat()
        );
        findings
    }

    #[track_caller]
    fn refused(&self, hints: Hints) -> Findings {
        let (code, mut shards) = (self.code.with_hints(hints).unwrap(), self.shards.clone());
        let Err(ShardError::Undecodable(mut findings)) = code.repair(&mut shards) else {
            panic!("not refused")
        };
        assert!(shards == self.shards && code.join(&shards, None).is_err());
        findings.rivals.sort();
        *findings
    }
}

#[test]
fn filled_shards_of_mostly_empty_data_are_erasures() {
    let places: Vec<_> = (0..10).map(|shard| (shard, 6900 * shard)).collect();
    for (&layout, used) in
        Layout::ALL.iter().flat_map(|layout| [1, 2, 10].map(|used| (layout, used)))
    {
        let set = Set::new(layout, (10, 4), &updated(vec![0; 10 * LEN], &places[..used]));
        for filled in [&[11, 12, 13][..], &[0, 10, 12], &[10, 13]] {
            let findings = set.clone().fill(filled, 0..LEN, 0).repaired(Hints::new());
            assert!(findings.certainty == Certainty::Probable || findings.rivals.is_empty());
            set.clone().fill(filled, 0..LEN, 0xFF).repaired(Hints::new());
        }
    }
}

#[test]
fn a_filled_range_is_told_from_a_cleared_record_by_the_times() {
    for blank in [0x00, 0xFF] {
        let cleared = updated(vec![blank; 10 * LEN], &[(5, 60_000)]);
        let written = updated(cleared.clone(), &[(0, 500)]);
        let filled = Set::of(&written).fill(&[11, 12, 13], 0..4096, blank);
        assert_eq!(filled.refused(Hints::new()).rivals, [vec![0, 10], vec![11, 12, 13]]);
        assert_eq!(filled.repaired(times(14, &[], &[])).certainty, Certainty::Probable);

        let missed = Set::of(&cleared).stale(&[0, 10], &written);
        assert!(missed.shards == filled.shards);
        missed.repaired(times(14, &[0, 10], &[]));
        missed.refused(times(14, &[], &[11, 12, 13]));
    }
}

#[test]
fn two_versions_are_decided_by_the_times_or_by_the_user() {
    let old = noise(1, 10 * LEN);
    let one_byte = [&old[..7], &[!old[7]], &old[8..]].concat();
    for new in [updated(old.clone(), &[(0, 66_000)]), one_byte] {
        for (stale, fresh) in [(vec![11, 12, 13], vec![0, 10]), (vec![0, 10], vec![11, 12, 13])] {
            let set = Set::of(&new).stale(&stale, &old);
            // Equal times, a version that was copied back, and one written in place look alike.
            for hints in [Hints::new(), times(14, &[], &[]), times(14, &[], &stale)] {
                let findings = set.refused(hints);
                assert_eq!(findings.refusal, Some(Refusal::Ambiguous));
                assert_eq!(findings.rivals, [vec![0, 10], vec![11, 12, 13]]);
            }
            let findings = set.repaired(times(14, &stale, &[]));
            assert_eq!((findings.certainty, findings.rivals), (Certainty::Probable, vec![fresh]));
            set.repaired(Hints::new().bad(stale));
            set.repaired(set.checksums());
        }
    }
}

#[test]
fn a_second_version_is_found_in_large_sets_and_beside_other_damage() {
    let old = noise(2, 32 * 1000);
    let new = [&noise(3, 300), &old[300..]].concat();
    let stale: Vec<usize> = (35..48).collect();
    let set = Set::new(Layout::Cauchy, (32, 16), &new).stale(&stale, &old).garble(&[7], 0..1000);
    assert_eq!(set.refused(Hints::new()).refusal, Some(Refusal::Ambiguous));
    set.repaired(times(48, &stale, &[7]));
}

#[test]
fn several_updates_outweigh_the_nearest_bytes() {
    let old = noise(4, 10 * LEN);
    let new = updated(old.clone(), &[(0, 0), (2, 30_000), (5, 69_000)]);
    let set = Set::of(&new).stale(&[11, 12, 13], &old);
    assert_eq!(set.repaired(Hints::new()).certainty, Certainty::Probable);
}

#[test]
fn an_update_is_not_undone_beyond_the_promise_either() {
    let old = noise(5, 10 * LEN);
    let set = Set::of(&updated(old.clone(), &[(3, 1000)]));
    let parity = [10, 11, 12, 13];
    let findings = set.clone().stale(&parity, &old).refused(times(14, &parity, &[]));
    assert_eq!(findings.rivals, [vec![3], parity.to_vec()]);

    let mut with_a_loss = set.clone().stale(&[11, 12, 13], &old);
    with_a_loss.shards[5] = None;
    with_a_loss.refused(Hints::new());
    set.stale(&[11, 12, 13], &old).garble(&[1], 9..10).garble(&[2], 99..100).refused(Hints::new());
}

#[test]
fn noise_is_not_taken_for_a_version() {
    let set = Set::of(&noise(6, 10 * LEN));
    let inverted =
        set.clone().each(&[10, 12], |_, bytes| bytes[..500].iter_mut().for_each(|b| *b = !*b));
    assert_eq!(inverted.repaired(times(14, &[], &[10, 12])).certainty, Certainty::Unique);
    set.garble(&[0], 0..LEN).repaired(times(14, &[], &[0]));
    let sparse = Set::of(&updated(vec![0; 10 * LEN], &[(0, 0)])).garble(&[5], 40_000..40_512);
    assert_eq!(sparse.repaired(Hints::new()).certainty, Certainty::Unique);
}

#[test]
fn an_answer_of_only_fill_needs_the_user() {
    let parity = [10, 11, 12, 13];
    let places: Vec<_> = (0..10).map(|shard| (shard, 1000 * shard)).collect();
    for (blank, used) in [(0x00, 1), (0xFF, 2), (0x00, 10)] {
        let set =
            Set::of(&updated(vec![blank; 10 * LEN], &places[..used])).fill(&parity, 0..LEN, blank);
        let findings = set.refused(Hints::new());
        assert_eq!(findings.refusal, Some(Refusal::OnlyFill));
        assert!(findings.rivals.contains(&parity.to_vec()));
        set.repaired(Hints::new().bad(parity));
    }
    let empty = Set::of(&[0; 1000]).garble(&[4], 0..100);
    empty.refused(Hints::new());
    empty.repaired(Hints::new().bad([4]));
    Set::of(&[0xFF; 1000]).fill(&[0, 4, 13], 0..100, 0).repaired(Hints::new());
}

#[test]
fn whole_shards_are_never_cut_to_fit_the_others() {
    let all: Vec<usize> = (0..14).collect();
    for (whole, left) in [(3, 0), (1, 0), (1, 500), (2, 999), (3, 990)] {
        let set = Set::of(&noise(7, 10_000)).each(&all[whole..], |_, bytes| bytes.truncate(left));
        let findings = set.refused(Hints::new());
        assert!(matches!(findings.refusal, Some(Refusal::DropsBytes { .. })), "{findings:?}");
        assert_eq!(findings.rivals, [&all[..whole]]);
    }
    let overlong = Set::of(&noise(7, 10_000)).each(&[2], |_, bytes| bytes.resize(5000, 1));
    overlong.refused(Hints::new());
    overlong.repaired(Hints::new().bad([2]));

    // The cut or stale shards may be the majority of a set with much parity.
    let mirror = Set::new(Layout::Zfec, (1, 6), &noise(8, 100));
    mirror.each(&[0, 1, 2, 3, 4], |_, bytes| bytes.truncate(10)).repaired(Hints::new());
    let shrunk = Set::new(Layout::Cauchy, (2, 4), &noise(9, 100));
    shrunk.stale(&[0, 5], &noise(10, 900)).repaired(Hints::new());
}

#[test]
fn swaps_that_fit_equally_well_are_both_shown() {
    let mut set = Set::new(Layout::Backblaze, (2, 2), &noise(11, 400));
    set.shards.swap(2, 3);
    assert_eq!(set.refused(Hints::new()).rivals, [[0, 1], [2, 3]]);
    set.repaired(Hints::new().bad([2, 3]));
}

#[test]
fn hints_repair_as_many_shards_as_there_is_parity() {
    let set = Set::of(&noise(12, 10 * LEN));
    let mut four =
        set.clone().garble(&[0, 3], 0..LEN).each(&[7], |_, bytes| bytes.resize(3 * LEN, 7));
    four.shards[12] = None;
    four.refused(Hints::new().bad([7]));
    assert_eq!(four.repaired(Hints::new().bad([0, 3, 7])).certainty, Certainty::Unverified);
    assert_eq!(four.repaired(set.checksums()).certainty, Certainty::Unique);
    four.clone().garble(&[1], 0..LEN).refused(set.checksums());

    // Too many suspects to erase may still be wrong in different places.
    let spread =
        (0..8).fold(set.clone(), |set, shard| set.garble(&[shard], 900 * shard..900 * shard + 50));
    spread.repaired(set.checksums());
    assert!(matches!(
        set.code.with_hints(Hints::new().bad([14])),
        Err(ShardError::NoSuchShard { .. })
    ));
}

#[test]
fn a_repair_that_contradicts_the_checksums_is_refused() {
    let set = Set::of(&noise(13, 10_000));
    let mut other_layout = set.clone().garble(&[0, 1, 2, 3], 0..1000);
    other_layout.code = ShardCode::new(Layout::Cauchy, 10, 4).unwrap();
    let other_version = Set::of(&noise(14, 10_000));
    for set_in_doubt in [other_layout, other_version] {
        let refusal = set_in_doubt.refused(set.checksums()).refusal;
        assert!(matches!(refusal, Some(Refusal::Checksum { .. })));
    }
}

/// Fails every read that touches `bad`, once it has served `good_bytes`.
struct Failing {
    bytes: Cursor<Vec<u8>>,
    bad: Range<u64>,
    good_bytes: usize,
}

impl Read for Failing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.bytes.position();
        if self.good_bytes == 0
            && start < self.bad.end
            && self.bad.start < start + buffer.len() as u64
        {
            return Err(io::Error::other("bad sector"));
        }
        self.good_bytes = self.good_bytes.saturating_sub(buffer.len());
        self.bytes.read(buffer)
    }
}

impl Seek for Failing {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}

#[test]
fn a_read_error_erases_only_its_sector() {
    let set = Set::of(&noise(15, 10 * LEN)).garble(&[13], 0..LEN);
    // Eight shards have a bad sector, which shows at once or only in a later pass.
    for good_bytes in [0, LEN, 2 * LEN] {
        let readers = || -> Vec<_> {
            let failing = |(shard, bytes): (usize, &Option<Vec<u8>>)| {
                let start = 9000 * shard as u64 + 10;
                let bad = if shard < 8 { start..start + 1 } else { 0..0 };
                Some(Failing { bytes: Cursor::new(bytes.clone()?), bad, good_bytes })
            };
            set.shards.iter().enumerate().map(failing).collect()
        };
        let mut joined = Vec::new();
        let findings = set.code.join_streams(&mut readers(), None, &mut joined).unwrap();
        assert!(joined == set.good[..10].concat());
        let sector = 8192..12_288;
        assert_eq!((findings.unreadable.len(), &findings.unreadable[1].ranges), (8, &vec![sector]));

        let mut written = vec![Vec::new(); 14];
        let mut writers: Vec<_> = written.iter_mut().map(Some).collect();
        let create = |shard: usize| Ok(writers[shard].take().unwrap());
        for Damage { shard, .. } in set.code.repair_streams(&mut readers(), create).unwrap().damaged
        {
            assert!(written[shard] == set.good[shard]);
        }
    }
}

#[test]
fn a_lost_set_is_not_decoded_row_by_row_to_its_end() {
    // Every 64th row is lost. Had each been looked at, the last range would be one byte long.
    let all: Vec<usize> = (0..14).collect();
    let set = Set::of(&noise(16, 10 * LEN)).each(&all, |shard, bytes| {
        bytes
            .iter_mut()
            .step_by(64)
            .zip(noise(shard as u64, LEN))
            .for_each(|(byte, new)| *byte = new);
    });
    let lost = set.refused(Hints::new()).undecodable;
    let last = lost.last().unwrap();
    assert_eq!(lost[0], 0..1);
    assert!(last.end == LEN as u64 && last.start < 30_000, "{last:?}");
}

#[test]
fn a_rebuilder_restores_every_choice_of_missing_shards() {
    for &layout in Layout::ALL {
        let Set { code, good, .. } = Set::new(layout, (4, 3), &noise(17, 4 * 130));
        for mask in (0u32..128).filter(|mask| mask.count_ones() <= 3) {
            let missing: Vec<usize> = (0..7).rev().filter(|shard| mask >> shard & 1 == 1).collect();
            let rebuilder = code.rebuilder(&missing).unwrap();
            let mut shards = vec![Vec::new(); 7];
            rebuilder.sources().iter().for_each(|&shard| shards[shard].clone_from(&good[shard]));
            missing.iter().for_each(|&shard| shards[shard] = vec![9; 130]);
            rebuilder.rebuild(&mut shards).unwrap();
            assert!(missing.iter().all(|&shard| shards[shard] == good[shard]));

            let sources: Vec<_> = rebuilder.sources().iter().map(|&shard| &good[shard]).collect();
            let mut outputs = vec![[9; 130]; missing.len()];
            rebuilder.rebuild_into(&sources, &mut outputs).unwrap();
            assert!(missing.iter().zip(outputs).all(|(&shard, output)| good[shard] == output));
        }
    }
}

#[test]
fn a_rebuilder_names_what_is_wrong_with_its_input() {
    let code = ShardCode::new(Layout::Cauchy, 2, 2).unwrap();
    assert!(matches!(code.rebuilder(&[4]), Err(ShardError::NoSuchShard { shard: 4, total: 4 })));
    assert!(matches!(code.rebuilder(&[1, 1]), Err(ShardError::RepeatedShard { shard: 1 })));
    assert!(matches!(code.rebuilder(&[0, 1, 2]), Err(ShardError::TooManyMissing { .. })));
    let rebuilder = code.rebuilder(&[0]).unwrap();
    assert!(matches!(rebuilder.rebuild(&mut [[0]; 3]), Err(ShardError::Count { .. })));
    let short = rebuilder.rebuild_into(&[[1, 2], [3, 4]], &mut [[0]]);
    assert!(matches!(short, Err(ShardError::UnequalLengths { shard: 0, .. })));
}
