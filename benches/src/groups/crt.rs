//! Lattice reduction against fplll, and how the decoding of one row grows.

use std::hint::black_box;

use weftcode::crt::{BigInt, BigUint, Crt, Method, reduce_lattice};
use weftcode::sim::{Channel, ResidueModel};
use weftcode::{Code, Decoder};

use crate::contest::{Contest, Target};
use crate::decoding::{Trial, add_decoder, trials};
use crate::peers::fplll;

const INTEGERS: &str = if cfg!(feature = "rug") { "GMP" } else { "num-bigint" };

fn at_the_radius(code: &Crt) -> Vec<Trial<weftcode::crt::CrtDecoder>> {
    let channel = Channel::Columns { errors: code.decoder().radius().probable(), erasures: 0 };
    trials(&code.decoder(), ResidueModel::new(code.moduli(), code.bounds()), channel, 1)
}

fn lattice(first: u64, length: usize, dimensions: &[usize]) -> Contest {
    let mut contest = Contest::new(format!(
        "{INTEGERS}: {length} primes from {first}, k = {dimensions:?}, at the radius"
    ));
    let code = Crt::on_primes(first, length)
        .dimensions(dimensions.to_vec())
        .build()
        .expect("a valid code");
    let words = at_the_radius(&code);
    let product: BigUint = code.moduli().iter().copied().product();
    // In a code without redundancy, the message is the integer behind a row.
    let whole = Crt::on_primes(first, length)
        .dimension(length)
        .rows(code.rows())
        .build()
        .expect("a valid code");
    let values = whole.messages(&words[0].received).expect("valid residues");
    let largest = code.bounds().max().expect("a row");
    let mut basis = vec![vec![BigInt::ZERO; code.rows() + 1]; code.rows() + 1];
    basis[0][0] = largest.clone().into();
    for (index, (value, bound)) in (1..).zip(values.iter().zip(code.bounds())) {
        let weight = &largest / bound;
        (basis[0][index], basis[index][index]) =
            ((value * &weight).into(), (&product * weight).into());
    }
    let positions = code
        .decoder()
        .decode(&words[0].received)
        .expect("within the radius")
        .report
        .error_positions;
    let expected = positions.iter().fold(largest, |product, &i| product * code.moduli()[i]);
    assert_eq!(
        reduce_lattice(&basis).expect("a basis")[0][0].magnitude(),
        &expected,
        "the locator is not first"
    );

    let input = basis.clone();
    let peer = contest.add_self_timed("fplll", 1, move || {
        let (first, time) = fplll::reduce(&input);
        assert_eq!(first.magnitude(), &expected, "fplll found another vector");
        time
    });
    let ours =
        contest.add("weftcode's reduction", 1, move || drop(black_box(reduce_lattice(&basis))));
    add_decoder(&mut contest, "weftcode, the whole decoding", code.decoder(), words);
    contest.ratio(peer, ours, Target::AtLeast(1.0));
    contest
}

/// Within the guarantee, the default decoder needs no lattice.
fn many_rows() -> Contest {
    let mut contest =
        Contest::new(format!("{INTEGERS}: 24 rows of 256 primes from 2^63, within the guarantee"));
    let code = Crt::on_primes(1 << 63, 256).dimension(128).rows(24).build().expect("a valid code");
    let channel = Channel::Columns { errors: code.decoder().radius().guaranteed(), erasures: 0 };
    let [rows, default] =
        [("rows", Method::Rows), ("default", Method::Auto)].map(|(name, method)| {
            let decoder = code.decoder().with_method(method);
            let words =
                trials(&decoder, ResidueModel::new(code.moduli(), code.bounds()), channel, 1);
            add_decoder(&mut contest, name, decoder, words)
        });
    contest.ratio(default, rows, Target::AtMost(3.0));
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let mut growth =
        Contest::new(format!("{INTEGERS}: one row of rate 1/2, primes from 2^20, at the radius"));
    let [short, long] = [1000, 10_000].map(|length| {
        let code =
            Crt::on_primes(1 << 20, length).dimension(length / 2).build().expect("a valid code");
        add_decoder(&mut growth, format!("n = {length}"), code.decoder(), at_the_radius(&code))
    });
    growth.ratio(long, short, Target::AtMost(50.0));
    vec![
        lattice(101, 100, &[81, 81, 82, 82, 83]),
        lattice(1 << 20, 1000, &[500; 3]),
        growth,
        many_rows(),
    ]
}
