//! Binary BCH on sectors of flash memory, against the C code of bchlib.

use std::time::Instant;

use weftcode::alternant::{PackedBch, PackedScratch};

use crate::contest::{Contest, Entry, Target};
use crate::inputs::{noise, seeded};
use crate::peers::bchlib::Bchlib;

/// Enough different sectors that no branch predictor learns them.
const SECTORS: usize = 256;

/// Sectors one after the other, each with its parity at its end.
#[derive(Clone)]
struct Job {
    size: usize,
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Job {
    /// Adds a runner whose `work` on each sector must turn `before` into `after`.
    fn add(
        &self,
        contest: &mut Contest,
        name: &str,
        mut work: impl FnMut(&mut [u8]) + 'static,
    ) -> Entry {
        let (job, mut sectors) = (self.clone(), self.before.clone());
        contest.add_self_timed(name, SECTORS, move || {
            sectors.copy_from_slice(&job.before);
            let start = Instant::now();
            sectors.chunks_exact_mut(job.size).for_each(&mut work);
            let time = start.elapsed();
            assert!(sectors == job.after, "a contestant gives other bytes");
            time
        })
    }
}

fn title(code: &PackedBch, work: &str) -> String {
    format!(
        "BCH, m = {}, t = {}, {} bytes: {work}",
        code.degree(),
        code.errors(),
        code.data_bytes()
    )
}

/// Random sectors with the peer's parity.
fn sectors(code: &PackedBch) -> Job {
    let size = code.data_bytes() + code.parity_bytes();
    let before = noise(&mut seeded(), SECTORS * size);
    let (mut after, mut peer) = (before.clone(), Bchlib::new(code.degree(), code.errors()));
    for sector in after.chunks_exact_mut(size) {
        let (data, parity) = sector.split_at_mut(code.data_bytes());
        peer.encode(data, parity);
    }
    Job { size, before, after }
}

fn encoding(code: &PackedBch) -> Contest {
    let (job, mut contest) = (sectors(code), Contest::new(title(code, "encoding")));
    let (mut peer, split) = (Bchlib::new(code.degree(), code.errors()), code.data_bytes());
    let theirs = job.add(&mut contest, "bchlib", move |sector| {
        let (data, parity) = sector.split_at_mut(split);
        peer.encode(data, parity);
    });
    let code = code.clone();
    let ours = job.add(&mut contest, "weftcode", move |sector| {
        let (data, parity) = sector.split_at_mut(split);
        code.encode(data, parity).expect("the lengths fit");
    });
    contest.ratio(theirs, ours, Target::None);
    contest
}

fn decoding(code: &PackedBch, errors: usize, target: Target) -> Contest {
    let (mut job, mut rng) = (sectors(code), seeded());
    job.before.clone_from(&job.after);
    for sector in job.before.chunks_exact_mut(job.size) {
        for bit in rand::seq::index::sample(&mut rng, code.data_bits() + code.parity_bits(), errors)
        {
            sector[bit / 8] ^= 0x80 >> (bit % 8);
        }
    }
    let work = if errors == 0 { "clean".to_owned() } else { format!("{errors} errors") };
    let mut contest = Contest::new(title(code, &work));
    let mut peer = Bchlib::new(code.degree(), code.errors());
    let theirs = job.add(&mut contest, "bchlib", move |sector| assert!(peer.correct(sector)));
    let (code, mut scratch) = (code.clone(), PackedScratch::default());
    let ours = job.add(&mut contest, "weftcode", move |sector| {
        let (data, parity) = sector.split_at_mut(code.data_bytes());
        assert!(code.correct(data, parity, &mut scratch).is_ok());
    });
    contest.ratio(theirs, ours, target);
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let mut contests = Vec::new();
    for (degree, errors, bytes, speed_up) in [(13, 8, 512, 2.0), (14, 40, 1024, 4.0)] {
        let code = PackedBch::builder(degree, errors).data_bytes(bytes).build().expect("a code");
        contests.extend([
            encoding(&code),
            decoding(&code, 0, Target::AtLeast(5.0)),
            decoding(&code, 2, Target::None),
            decoding(&code, 4, Target::None),
            decoding(&code, errors, Target::AtLeast(speed_up)),
        ]);
    }
    contests
}
