//! RS(255,223) from Python, against reedsolo, galois and our own Rust.

use std::time::Duration;

use weftcode::field::Binary8;
use weftcode::rs::ReedSolomon;
use weftcode::{Decoder, Erasures};

use crate::contest::{Contest, Entry, Target};
use crate::inputs::{noise, scatter, seeded};
use crate::peers::python::Program;

const LENGTH: usize = 255;
const DIMENSION: usize = 223;
const ERRORS: usize = 16;

/// The words in a batch, in a loop of ours, and in a loop of reedsolo's. These are about equally
/// short, so that there are many rounds and each meets the machine's quiet moments.
const BATCH: usize = 10_000;
const LOOP: usize = 1000;
const PEER: usize = 3;

/// Fewer words would leave galois a share of its cost per call.
const GALOIS_BATCH: usize = 50;

struct Words {
    code: ReedSolomon<Binary8>,
    sent: Vec<u8>,
    received: Vec<u8>,
}

impl Words {
    fn new() -> Self {
        let field = Binary8::new(8).expect("GF(256) exists");
        let builder = ReedSolomon::cyclic(field, LENGTH, 2, 1).dimension(DIMENSION);
        let code = builder.systematic(true).build().expect("a valid code");
        let mut rng = seeded();
        let mut sent = noise(&mut rng, BATCH * LENGTH);
        code.encode_batch_in_place(&mut sent).expect("whole words");
        let mut received = sent.clone();
        received.chunks_mut(LENGTH).for_each(|word| scatter(&mut rng, word, ERRORS, 1));
        Self { code, sent, received }
    }

    fn start(&self, name: &str, count: usize) -> (Program, Duration) {
        let words: Vec<_> = self.received.chunks(LENGTH).take(count).collect();
        let sent = self.sent.chunks(LENGTH).take(count);
        Program::start(name, &words, &sent.map(|word| &word[..DIMENSION]).collect::<Vec<_>>())
    }

    /// Also returns the time to the program's first word.
    fn add(&self, contest: &mut Contest, name: &str, count: usize) -> (Entry, Duration) {
        let (mut program, first_word) = self.start(name, count);
        (contest.add_self_timed(name, count, move || program.run()), first_word)
    }

    /// Like Python, it leaves its input alone; unlike Python, it reuses its output's memory.
    fn add_rust(&self, contest: &mut Contest) -> Entry {
        let (decoder, received) = (self.code.decoder(), self.received.clone());
        let (mut words, mut scratch) = (received.clone(), Default::default());
        let mut correct = move |words: &mut [u8]| {
            words.copy_from_slice(&received);
            let mut check = |_, outcome: Result<&_, _>| assert!(outcome.is_ok());
            let done = decoder.correct_batch(words, &Erasures::none(), &mut scratch, &mut check);
            done.expect("whole words");
        };
        correct(&mut words);
        assert!(words == self.sent, "the batch was not corrected");
        contest.add("Rust, batch", BATCH, move || correct(&mut words))
    }
}

pub(super) fn contests() -> Vec<Contest> {
    let words = Words::new();

    let mut single = Contest::new("RS(255,223), 16 errors, one word at a time");
    let (reedsolo, _) = words.add(&mut single, "reedsolo", PEER);
    let (ours, _) = words.add(&mut single, "weftcode", LOOP);
    let (stand_in, _) = words.add(&mut single, "weftcode.reedsolo", LOOP);
    single.ratio(reedsolo, ours, Target::AtLeast(500.0));
    single.ratio(reedsolo, stand_in, Target::None);

    let mut batch = Contest::new("RS(255,223), 16 errors, a batch");
    let (galois, galois_start) = words.add(&mut batch, "galois", GALOIS_BATCH);
    let (ours, _) = words.add(&mut batch, "weftcode, batch", BATCH);
    let rust = words.add_rust(&mut batch);
    batch.ratio(galois, ours, Target::AtLeast(500.0));
    batch.ratio(ours, rust, Target::AtMost(1.3));

    let mut first = Contest::new("from the import to the first decoded word");
    // It compiles for so long that one start must do.
    let galois = first.add_self_timed("galois (one run)", 1, move || galois_start);
    let ours = first.add_self_timed("weftcode", 1, move || words.start("weftcode", 1).1);
    first.ratio(galois, ours, Target::AtLeast(50.0));

    vec![single, batch, first]
}
