//! Shortest recurrences against NTL, and how the decoding of long codes grows.

use std::hint::black_box;

use weftcode::Decoder;
use weftcode::field::{Binary16, FiniteField, Prime32};
use weftcode::keyeq::shortest_register;
use weftcode::rs::ReedSolomon;
use weftcode::sim::{Channel, FieldModel};

use crate::contest::{Contest, Entry, Target};
use crate::decoding::{add_decoder, trials};
use crate::inputs::{elements, numbers, seeded};
use crate::memory::peak_memory;
use crate::peers::ntl::Job;

fn recurrence<F: FiniteField>(f: F, log_len: u32, target: Target) -> Contest {
    let mut contest = Contest::new(format!("{f}: shortest recurrence of 2^{log_len} random terms"));
    let sequence = elements(&f, &mut seeded(), 1 << log_len);
    let (register, mut job) = (shortest_register(&f, &[&sequence]), Job::recurrence(&f, &sequence));
    assert!(
        numbers(&f, register.characteristic()) == job.result(sequence.len() / 2 + 1),
        "the recurrences differ"
    );
    let ours =
        contest.add("weftcode", 1, move || drop(black_box(shortest_register(&f, &[&sequence]))));
    let ntl = contest.add("NTL", 1, move || job.run());
    contest.ratio(ntl, ours, target);
    contest
}

/// Builds the code, and encodes and decodes one word of three rows at the joint radius.
fn add_long_code<F: FiniteField>(contest: &mut Contest, f: &F, length: usize) -> Entry {
    let code = ReedSolomon::of_length(f.clone(), length).dimension(length / 2).rows(3);
    let code = code.build().expect("a valid code");
    let model = FieldModel::new(f.clone(), code.dimensions());
    let channel = Channel::Columns { errors: code.decoder().radius().probable(), erasures: 0 };
    let words = trials(&code.decoder(), model, channel, 1);
    add_decoder(contest, format!("n = {length}"), code.decoder(), words)
}

fn growth<F: FiniteField>(f: F) -> Contest {
    let mut contest = Contest::new(format!("{f}: three rows, rate 1/2, at the joint radius"));
    let (long, memory) = peak_memory(|| add_long_code(&mut contest, &f, 65535));
    assert!(memory > 0.375, "{memory} MiB is less than the word alone takes");
    let short = add_long_code(&mut contest, &f, 4095);
    contest.ratio(long, short, Target::AtMost(40.0));
    contest.limit("MiB to build, encode and decode n = 65535", memory, 256.0);
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let prime = Prime32::new(998_244_353).expect("a prime");
    let binary = Binary16::new(16).expect("GF(2^16)");
    let mut contests = vec![growth(binary.clone()), growth(Prime32::new(65537).expect("a prime"))];
    let mut longest = Contest::new(format!("{prime}: three rows, rate 1/2, at the joint radius"));
    add_long_code(&mut longest, &prime, 1 << 20);
    contests.push(longest);
    contests.extend([8, 12, 16].map(|len| recurrence(prime.clone(), len, Target::AtLeast(2.0))));
    contests.push(recurrence(binary, 12, Target::AtLeast(50.0)));
    contests
}
