//! Scattered errors against SageMath, and how burst decoding grows with the curve.

use std::hint::black_box;

use serde_json::json;
use weftcode::Decoder;
use weftcode::field::{Binary8, Binary16, FiniteField};
use weftcode::hermitian::{Hermitian, Method};
use weftcode::sim::{Channel, FieldModel};

use crate::contest::{Contest, Entry, Target};
use crate::decoding::{add_decoder, trials};
use crate::inputs::numbers;
use crate::peers::sage::add_sage;

fn scattered() -> Contest {
    let mut contest = Contest::new("[64,32] over GF(16), 13 scattered errors");
    let build = || Hermitian::new(Binary8::new(4).expect("GF(16)"), 37).expect("a valid code");
    let (code, channel) = (build(), Channel::Scattered { errors: 13, erasures: 0 });
    let words = trials(
        &code.decoder(),
        FieldModel::new(code.field().clone(), code.dimensions()),
        channel,
        20,
    );
    let points: Vec<_> = (0..64).map(|place| code.point(place / 16, place % 16)).collect();
    let request = json!({"family": "hermitian", "q": 4, "m": 37, "points": points, "received": words[0].received.as_slice()});
    let sage =
        add_sage(&mut contest, &request, vec![numbers(code.field(), words[0].sent.as_slice())]);
    let ours = add_decoder(&mut contest, "weftcode", code.decoder(), words);
    let building = contest
        .add("building field, code and decoder", 1, move || drop(black_box(build().decoder())));
    contest.ratio(sage, ours, Target::AtLeast(1000.0));
    contest.ratio(building, sage, Target::AtMost(1.0));
    contest
}

fn add_bursts<F: FiniteField>(
    contest: &mut Contest,
    field: F,
    q: usize,
    method: Method,
    words: u64,
) -> Entry {
    let code =
        Hermitian::new(field.clone(), (q * q * q + q * q - q) / 2 - 1).expect("a valid code");
    let decoder = code.decoder().with_method(method);
    let errors = decoder.radius().probable();
    let words = trials(
        &decoder,
        FieldModel::new(field, code.dimensions()),
        Channel::Columns { errors, erasures: 0 },
        words,
    );
    let name = if method == Method::Auto { ", default decoder" } else { "" };
    add_decoder(contest, format!("q = {q}, {errors} columns{name}"), decoder, words)
}

pub(super) fn contests() -> Vec<Contest> {
    let mut growth = Contest::new("Rate 1/2, bursts at the radius");
    let small = add_bursts(&mut growth, Binary8::new(6).expect("GF(64)"), 8, Method::Joint, 100);
    add_bursts(&mut growth, Binary8::new(8).expect("GF(256)"), 16, Method::Joint, 10);
    let [large, default] = [Method::Joint, Method::Auto]
        .map(|method| add_bursts(&mut growth, Binary16::new(10).expect("GF(1024)"), 32, method, 1));
    // N grows 64 times, and 64^(5/3) = 1024.
    growth.ratio(large, small, Target::AtMost(1024.0));
    growth.ratio(default, large, Target::AtMost(3.0));
    vec![growth, scattered()]
}
