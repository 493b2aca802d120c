//! Shard sets in memory, against ISA-L with the same instructions.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use reed_solomon_erasure::galois_8::ReedSolomon;
use weftcode::formats::Instructions;
use weftcode::formats::shards::{Layout, ShardCode};

use crate::columns::columns;
use crate::contest::{Contest, Entry, Target};
use crate::inputs::{noise, seeded};
use crate::peers::isal::{self, Isal, Kernels};

/// Each run repeats its work until it has done so many bytes of each shard, so that all contestants
/// find the set in the same caches.
const BYTES_PER_RUN: usize = 512 << 10;

/// The target for the work that ISA-L does too, with any instructions.
const AS_FAST: f64 = 0.95;

const CACHE_LINE: usize = 64;

/// Shards that lie a power of two apart would share their places in the cache. Of the gaps that were
/// tried, ISA-L is fastest with this one.
const GAP: usize = 4096 + CACHE_LINE;

/// One set in one buffer. All contestants use it, since its placement matters.
struct Set {
    good: Vec<Vec<u8>>,
    buffer: RefCell<Vec<u8>>,
}

impl Set {
    fn new(good: Vec<Vec<u8>>) -> Rc<Self> {
        let buffer = vec![0; good.len() * (good[0].len() + GAP) + CACHE_LINE];
        let set = Self { good, buffer: buffer.into() };
        set.with_shards(|shards| {
            shards.iter_mut().zip(&set.good).for_each(|(shard, good)| shard.copy_from_slice(good));
        });
        Rc::new(set)
    }

    fn with_shards(&self, work: impl FnOnce(&mut [&mut [u8]])) {
        let (mut buffer, len) = (self.buffer.borrow_mut(), self.good[0].len());
        let start = buffer.as_ptr().align_offset(CACHE_LINE);
        let shards = buffer[start..].chunks_exact_mut(len + GAP).map(|shard| &mut shard[..len]);
        work(&mut shards.collect::<Vec<_>>());
    }

    fn repeats(&self) -> usize {
        BYTES_PER_RUN.div_ceil(self.good[0].len())
    }

    /// Checks that `work` restores the shards that it `writes`, then enters it.
    fn enter(
        self: &Rc<Self>,
        contest: &mut Contest,
        name: String,
        writes: &[usize],
        work: impl Fn(&mut [&mut [u8]]) + 'static,
    ) -> Entry {
        self.with_shards(|shards| {
            writes.iter().for_each(|&shard| shards[shard].fill(0));
            work(shards);
            assert!(shards == self.good, "{name} is wrong in \"{}\"", contest.title);
        });
        let (set, repeats) = (self.clone(), self.repeats());
        contest.add(name, repeats, move || {
            set.with_shards(|shards| (0..repeats).for_each(|_| work(shards)));
        })
    }
}

/// Enters the repair of R - 1 overwritten shards, whose numbers it is not told.
fn enter_repair(
    contest: &mut Contest,
    label: Instructions,
    code: ShardCode,
    set: Rc<Set>,
) -> Entry {
    let (mut rng, count, repeats) = (seeded(), code.parity_shards() - 1, set.repeats());
    let mut shards: Vec<_> = set.good.iter().cloned().map(Some).collect();
    let junk: Vec<_> = (0..count).map(|_| noise(&mut rng, set.good[0].len())).collect();
    contest.add_self_timed(format!("repair {count}, {label}"), repeats, move || {
        let mut once = || {
            for (shard, junk) in shards.iter_mut().flatten().skip(1).step_by(2).zip(&junk) {
                shard.copy_from_slice(junk);
            }
            let start = Instant::now();
            let findings = code.repair(&mut shards).expect("within the radius");
            let elapsed = start.elapsed();
            assert_eq!(findings.damaged.len(), count);
            elapsed
        };
        let elapsed = (0..repeats).map(|_| once()).sum();
        assert!(shards.iter().flatten().eq(&set.good), "the repair is wrong");
        elapsed
    })
}

/// Enters both sides with one set of instructions.
fn enter_column(contest: &mut Contest, set: &Rc<Set>, code: &ShardCode, label: Instructions) {
    let kernels = if label == Instructions::Avx2 { Kernels::Avx2 } else { Kernels::Best };
    let (code, data) = (code.clone().with_instructions(label), code.data_shards());
    let parity: Vec<usize> = (data..code.total_shards()).collect();
    let missing: Vec<usize> = (0..parity.len()).map(|index| 2 * index).collect();
    let their_encoder = Isal::cauchy(data, parity.len(), kernels);
    let their_rebuilder = their_encoder.rebuilder(&missing);
    let (encoder, verifier) = (code.clone(), code.clone());
    let rebuilder = code.rebuilder(&missing).expect("R shards of the set");
    set.with_shards(|shards| {
        *shards[1].last_mut().expect("shards have bytes") ^= 1;
        assert!(!verifier.verify(shards).expect("a whole set"), "verify misses an error");
        shards[1].copy_from_slice(&set.good[1]);
    });

    let name = |work: &str| format!("{work}, {label}");
    let their_encode =
        set.enter(contest, name("ISA-L encode"), &parity, move |shards| their_encoder.run(shards));
    let encode = set.enter(contest, name("encode"), &parity, move |shards| {
        encoder.encode(shards).expect("a whole set");
    });
    let verify = set.enter(contest, name("verify"), &[], move |shards| {
        assert!(verifier.verify(shards).expect("a whole set"));
    });
    let their_rebuild = set
        .enter(contest, name("ISA-L rebuild"), &missing, move |shards| their_rebuilder.run(shards));
    let rebuild = set.enter(contest, name("rebuild"), &missing, move |shards| {
        rebuilder.rebuild(shards).expect("a whole set");
    });
    let repair = enter_repair(contest, label, code, set.clone());
    contest.ratio(their_encode, encode, Target::AtLeast(AS_FAST));
    contest.ratio(their_encode, verify, Target::AtLeast(AS_FAST));
    contest.ratio(their_rebuild, rebuild, Target::AtLeast(AS_FAST));
    contest.ratio(their_encode, repair, Target::AtLeast(0.5));
}

/// The crate has another matrix, and so a set of its own.
fn enter_crate(contest: &mut Contest, original: &[u8], data: usize, parity: usize) {
    let code = ShardCode::new(Layout::Backblaze, data, parity).expect("a valid shape");
    let encoder = ReedSolomon::new(data, parity).expect("a valid shape");
    let (name, parity) =
        ("reed-solomon-erasure encode".to_owned(), Vec::from_iter(data..data + parity));
    Set::new(code.split(original)).enter(contest, name, &parity, move |shards| {
        encoder.encode(shards).expect("a whole set");
    });
}

fn contest(data: usize, parity: usize, kibibytes: usize) -> Contest {
    let version = isal::version();
    let mut contest =
        Contest::new(format!("{data}+{parity} shards of {kibibytes} KiB; ISA-L {version}"));
    let code = ShardCode::new(Layout::Cauchy, data, parity).expect("a valid shape");
    let original = noise(&mut seeded(), data * (kibibytes << 10));
    let set = Set::new(code.split(&original));
    for (instructions, _) in columns(AS_FAST, AS_FAST) {
        enter_column(&mut contest, &set, &code, instructions);
    }
    enter_crate(&mut contest, &original, data, parity);
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    // The last set has 224 MiB, which is too much for the cache.
    let shapes = [(10, 4, 64), (17, 3, 64), (32, 16, 64), (10, 4, 16 << 10)];
    shapes.map(|(data, parity, kibibytes)| contest(data, parity, kibibytes)).into()
}
