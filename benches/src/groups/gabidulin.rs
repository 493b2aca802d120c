//! Rank errors against SageMath, and against the field's own multiplications.

use std::hint::black_box;

use serde_json::json;
use weftcode::field::{Binary64, Binary128, Extension, FiniteField};
use weftcode::gabidulin::Gabidulin;
use weftcode::sim::{Channel, RankModel};

use crate::contest::{Contest, Target};
use crate::decoding::{add_decoder, trials};
use crate::inputs::{elements, numbers, seeded};
use crate::peers::sage::add_sage;

fn contest<F: FiniteField>(f: F) -> Contest {
    let (n, extension) =
        (f.degree() as usize, Extension::new(f.clone(), 2).expect("a binary field"));
    let code =
        Gabidulin::of_length(extension.clone(), n).dimension(n / 2).build().expect("a valid code");
    let errors = (n - n / 2) / 2;
    let mut contest = Contest::new(format!("n = m = {n}, k = {}, rank {errors}", n / 2));
    let channel = Channel::RankMetric { errors, row_erasures: 0, column_erasures: 0 };
    let words = trials(
        &code.decoder(),
        RankModel::new(extension, code.interleaving(), [n / 2]),
        channel,
        10,
    );
    let sage = (n == 64).then(|| {
        let modulus: Vec<_> = (0..=n).map(|bit| (f.modulus().unwrap_or(0) >> bit & 1) as u8).collect();
        let request = json!({"family": "gabidulin", "m": n, "k": n / 2, "modulus": modulus, "received": numbers(&f, words[0].received.row(0))});
        add_sage(&mut contest, &request, vec![numbers(&f, words[0].sent.row(0))])
    });
    let ours = add_decoder(&mut contest, "weftcode", code.decoder(), words);
    // Independent products in the slice kernel: the fastest that this field multiplies.
    let [mut x, y] = [(); 2].map(|()| elements(&f, &mut seeded(), n * n));
    let products =
        contest.add("n^2 field multiplications", 1, move || f.mul_each(black_box(&mut x), &y));
    sage.into_iter().for_each(|sage| contest.ratio(sage, ours, Target::AtLeast(2000.0)));
    contest.ratio(ours, products, Target::AtMost(8.0));
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    vec![
        contest(Binary64::new(64).expect("GF(2^64)")),
        contest(Binary128::new(127).expect("GF(2^127)")),
    ]
}
