//! Power decoding against dense elimination, and how it grows with the length.

use weftcode::field::{Field, FiniteField, Prime32};
use weftcode::poly::{PointSet, Poly};
use weftcode::rs::{PowerDecoder, Reach, ReedSolomon};
use weftcode::sim::{Channel, FieldModel};
use weftcode::{Decoder, Word};

use crate::contest::{Contest, Target};
use crate::decoding::{Trial, add_decoder, trials};
use crate::peers::flint;

const MULTIPLICITY: usize = 3;
const POWERS: usize = 4;

type Power = PowerDecoder<Prime32>;

/// The decoder for two rows of rate 1/3, and a word at its radius.
fn at_the_radius(f: &Prime32, length: usize) -> (Power, Vec<Trial<Power>>) {
    let code = ReedSolomon::of_length(f.clone(), length).dimension(length.div_ceil(3)).rows(2);
    let code = code.build().expect("a valid code");
    let decoder = code.power_decoder(Reach::default().multiplicity(MULTIPLICITY).powers(POWERS));
    let decoder = decoder.expect("a modest size");
    let channel = Channel::Columns { errors: decoder.radius().probable(), erasures: 0 };
    let words = trials(&decoder, FieldModel::new(f.clone(), code.dimensions()), channel, 1);
    (decoder, words)
}

/// The exponent pairs of at most this degree.
fn exponents(most: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=most).flat_map(|degree| (0..=degree).map(move |first| [first, degree - first]))
}

/// The key equations as a matrix with a column for each coefficient of a lambda_i, and its width.
fn linear_system(decoder: &Power, word: &Word<u32>) -> (Vec<u32>, usize) {
    let (code, errors) = (decoder.code(), decoder.radius().probable());
    let (f, k) = (code.field(), code.dimensions().next().expect("a code has a row"));
    let set = PointSet::new(f, code.points().to_vec()).expect("distinct points");
    let power = |base: &Poly<u32>, exponent| {
        (0..exponent).fold(Poly::one(f), |power, _| power.mul(f, base))
    };
    let (received, modulus) =
        ([0, 1].map(|row| set.interpolate(f, word.row(row))), power(set.vanishing(), MULTIPLICITY));
    let choose = |n: usize, k: usize| (0..k).fold(1, |c, i| c * (n - i) / (i + 1));

    let mut columns = Vec::new();
    for i in exponents(MULTIPLICITY - 1) {
        let entry = |j: [usize; 2]| {
            let rest = [j[0].checked_sub(i[0])?, j[1].checked_sub(i[1])?];
            let product = power(&received[0], rest[0]).mul(f, &power(&received[1], rest[1]));
            let binomial = f.times_one((choose(j[0], i[0]) * choose(j[1], i[1])) as u64);
            Some(product.mul(f, &power(set.vanishing(), i[0] + i[1])).scale(f, binomial))
        };
        let mut sums: Vec<_> = exponents(POWERS)
            .skip(1)
            .map(|j| (j[0] + j[1], entry(j).unwrap_or_default()))
            .collect();
        for _ in 0..=errors * MULTIPLICITY - i[0] - i[1] {
            let mut column = Vec::new();
            for (factors, sum) in &mut sums {
                let mut end = errors * MULTIPLICITY + *factors * (set.points().len() - 1) + 1;
                if *factors >= MULTIPLICITY {
                    (*sum, end) = (
                        sum.rem(f, &modulus).expect("the modulus is not zero"),
                        MULTIPLICITY * set.points().len(),
                    );
                }
                column.extend(
                    (errors * MULTIPLICITY + *factors * (k - 1) + 1..end)
                        .map(|degree| sum.coefficient(f, degree)),
                );
                *sum = sum.mul(f, &Poly::monomial(f, 1));
            }
            columns.push(column);
        }
    }
    (
        (0..columns[0].len())
            .flat_map(|row| columns.iter().map(move |column| column[row]))
            .collect(),
        columns.len(),
    )
}

fn headline() -> Contest {
    let mut contest = Contest::new("IRS(257, 86; 2) with s = 3, l = 4: 124 errors");
    let f = Prime32::new(257).expect("a prime");
    let (decoder, words) = at_the_radius(&f, 257);
    let (sent, received) = (&words[0].sent, &words[0].received);
    let wrong = (0..257).filter(|&i| (0..2).any(|row| sent[(row, i)] != received[(row, i)]));
    let roots: Vec<_> = wrong.flat_map(|i| [decoder.code().points()[i]; MULTIPLICITY]).collect();
    assert_eq!(roots.len(), 124 * MULTIPLICITY);
    let ((entries, width), expected) =
        (linear_system(&decoder, received), Poly::from_roots(&f, &roots));
    let dense = contest.add_self_timed(
        format!("FLINT, {} by {width}", entries.len() / width),
        1,
        move || {
            let (solution, time) = flint::kernel(f.characteristic() as u32, &entries, width);
            let locator = Poly::new(&f, solution.expect("one solution")[..=roots.len()].to_vec());
            assert!(locator.monic(&f) == expected, "FLINT found another locator");
            time
        },
    );
    let ours = add_decoder(&mut contest, "weftcode, the whole decoding", decoder, words);
    contest.ratio(dense, ours, Target::AtLeast(50.0));
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let f = Prime32::new(65537).expect("a prime");
    let mut growth =
        Contest::new(format!("{f}, two rows of rate 1/3, s = 3, l = 4, at the radius"));
    let [short, long] = [1000, 10_000].map(|length| {
        let (decoder, words) = at_the_radius(&f, length);
        add_decoder(&mut growth, format!("n = {length}"), decoder, words)
    });
    growth.ratio(long, short, Target::AtMost(30.0));
    vec![headline(), growth]
}
