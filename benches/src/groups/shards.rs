//! Shard sets in memory, against the time that ISA-L takes to encode them.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use reed_solomon_erasure::galois_8::ReedSolomon;
use weftcode::formats::shards::{Layout, ShardCode};

use crate::contest::{Contest, Target};
use crate::inputs::{noise, seeded};
use crate::peers::isal::Isal;

type Work = Box<dyn Fn(&mut Vec<Vec<u8>>)>;

const SHARD_LEN: usize = 64 << 10;

/// Each run repeats its work, so that all contestants find the set in the same caches.
const REPEATS: usize = 8;

fn contest(data: usize, parity: usize) -> Contest {
    let mut contest = Contest::new(format!("{data}+{parity} shards of 64 KiB"));
    let (mut rng, isal) = (seeded(), Isal::cauchy(data, parity));
    let code = ShardCode::new(Layout::Cauchy, data, parity).expect("a valid shape");
    let good = code.split(&noise(&mut rng, data * SHARD_LEN));
    let mut theirs = good.clone();
    theirs[data..].iter_mut().for_each(|shard| shard.fill(0));
    isal.encode(&mut theirs);
    assert!(theirs == good, "the encoders differ");

    // Both encoders and the check use the same buffers, since their placement matters.
    let shared = Rc::new(RefCell::new(theirs));
    let mut repeat = |name: &str, shards: Rc<RefCell<Vec<Vec<u8>>>>, work: Work| {
        contest
            .add(name, REPEATS, move || (0..REPEATS).for_each(|_| work(&mut shards.borrow_mut())))
    };
    let (encoder, verifier, erasure) =
        (code.clone(), code.clone(), ReedSolomon::new(data, parity).expect("a valid shape"));
    let isal = repeat("ISA-L encode", shared.clone(), Box::new(move |shards| isal.encode(shards)));
    let encode = repeat(
        "encode",
        shared.clone(),
        Box::new(move |shards| encoder.encode(shards).expect("a whole set")),
    );
    let verify = repeat(
        "verify",
        shared,
        Box::new(move |shards| assert!(verifier.verify(shards).expect("a whole set"))),
    );
    let own = Rc::new(RefCell::new(good.clone()));
    repeat(
        "reed-solomon-erasure encode",
        own,
        Box::new(move |shards| erasure.encode(shards).expect("a whole set")),
    );

    let mut shards: Vec<_> = good.iter().cloned().map(Some).collect();
    let junk: Vec<_> =
        (0..parity - 1).map(|index| (2 * index + 1, noise(&mut rng, SHARD_LEN))).collect();
    let repair =
        contest.add_self_timed(format!("locate and repair {}", junk.len()), REPEATS, move || {
            let mut once = || {
                junk.iter().for_each(|(shard, bytes)| {
                    shards[*shard].get_or_insert_default().copy_from_slice(bytes)
                });
                let start = Instant::now();
                code.repair(&mut shards).expect("within the radius");
                start.elapsed()
            };
            let elapsed = (0..REPEATS).map(|_| once()).sum();
            assert!(shards.iter().flatten().eq(&good), "the repair is wrong");
            elapsed
        });
    for (ours, target) in [(encode, 0.9), (verify, 0.9), (repair, 0.4)] {
        contest.ratio(isal, ours, Target::AtLeast(target));
    }
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    [(10, 4), (17, 3), (32, 16)].map(|(data, parity)| contest(data, parity)).into()
}
