//! What the simulator adds to decoding, and how it scales to two threads.

use weftcode::field::Binary8;
use weftcode::rs::ReedSolomon;
use weftcode::sim::{Channel, FieldModel, Link, Simulation};

use crate::contest::{Contest, Target};
use crate::decoding::add_decoder;

const CHANNEL: Channel = Channel::Columns { errors: 26, erasures: 0 };
const TRIALS: usize = 50_000;
const WORDS: usize = 500;

pub(super) fn contests() -> Vec<Contest> {
    let mut contest = Contest::new("RS(255,223), 5 rows, 26 errors: one trial");
    let field = Binary8::new(8).expect("GF(256)");
    let code = ReedSolomon::of_length(field.clone(), 255).dimension(223).rows(5).systematic(true);
    let code = code.build().expect("a valid code");
    let (decoder, link) =
        (code.decoder(), Link::new(code.decoder(), FieldModel::new(field, code.dimensions())));

    let trials: Vec<_> = (0..WORDS as u64)
        .map(|trial| link.replay(0, CHANNEL, trial).expect("a valid channel"))
        .collect();
    let decoding = add_decoder(&mut contest, "decoding in place", decoder, trials);
    let [one, two] = [(1, "whole trial"), (2, "on two threads")].map(|(threads, name)| {
        let (link, simulation) =
            (link.clone(), Simulation::new(0).trials(TRIALS as u64).threads(threads));
        contest.add(name, TRIALS, move || {
            let counts = simulation.run(&link, CHANNEL).expect("a valid run");
            assert_eq!((counts.trials, counts.word_errors()), (TRIALS as u64, 0));
        })
    });
    contest.ratio(one, decoding, Target::AtMost(2.0));
    contest.ratio(one, two, Target::AtLeast(1.8));
    vec![contest]
}
