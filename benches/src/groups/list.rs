//! Guruswami-Sudan list decoding against SageMath.

use std::hint::black_box;

use serde_json::json;
use weftcode::Erasures;
use weftcode::field::Prime32;
use weftcode::rs::{Reach, ReedSolomon};
use weftcode::sim::{Channel, FieldModel, Link};

use crate::contest::{Contest, Target};
use crate::inputs::numbers;
use crate::peers::sage::add_sage;

fn contest(radius: usize) -> Contest {
    let mut contest = Contest::new(format!("[250,70] over GF(251), {radius} errors"));
    let f = Prime32::new(251).expect("a prime");
    let code = ReedSolomon::of_length(f.clone(), 250).dimension(70).build().expect("a valid code");
    let decoder =
        code.list_decoder(Reach::default().radius(radius)).expect("within the Johnson radius");
    let link = Link::new(decoder.clone(), FieldModel::new(f.clone(), [70]));
    let trial = link
        .replay(0, Channel::Columns { errors: radius, erasures: 0 }, 0)
        .expect("a valid channel");
    let request = json!({"family": "list", "q": 251, "points": code.points(), "k": 70, "radius": radius, "received": trial.received.row(0)});

    let list =
        move || decoder.list(&trial.received, &Erasures::none()).expect("a valid word").entries;
    assert!(list()[0].codeword == trial.sent, "the list lacks the word that was sent");
    let sage = add_sage(
        &mut contest,
        &request,
        list().iter().map(|entry| numbers(&f, entry.codeword.row(0))).collect(),
    );
    let ours = contest.add("weftcode", 1, move || drop(black_box(list())));
    contest.ratio(sage, ours, Target::AtLeast(30.0));
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    [97, 110].map(contest).into()
}
