//! Polynomial products against NTL and the crate tfhe-ntt.

use std::hint::black_box;

use tfhe_ntt::prime32::Plan;
use weftcode::field::{Binary16, FiniteField, Prime32, Prime64};
use weftcode::poly::Poly;

use crate::contest::{Contest, Entry, Target};
use crate::inputs::{elements, numbers, seeded};
use crate::peers::ntl::Job;

const NTT_PRIME: u32 = 998_244_353;

/// The contest, our entry in it, and the two factors with their product.
fn against_ntl<F: FiniteField>(
    f: F,
    log_len: u32,
    target: Target,
) -> (Contest, Entry, [Vec<F::Elem>; 3]) {
    let (mut rng, len) = (seeded(), 1 << log_len);
    let mut contest =
        Contest::new(format!("{f}: product of two polynomials of length 2^{log_len}"));
    let [a, b] = [(); 2].map(|()| elements(&f, &mut rng, len));
    let (mut job, x, y) =
        (Job::product(&f, &a, &b), Poly::new(&f, a.clone()), Poly::new(&f, b.clone()));
    let product = x.mul(&f, &y).into_coefficients();
    assert!(numbers(&f, &product) == job.result(2 * len - 1), "the products differ");
    let ours = contest.add("weftcode", 1, move || drop(black_box(x.mul(&f, &y))));
    let ntl = contest.add("NTL", 1, move || job.run());
    contest.ratio(ntl, ours, target);
    (contest, ours, [a, b, product])
}

fn against_both(log_len: u32) -> Contest {
    let f = Prime32::new(NTT_PRIME).expect("a prime");
    let (mut contest, ours, [a, b, product]) = against_ntl(f, log_len, Target::None);
    let plan = Plan::try_new(2 * a.len(), NTT_PRIME).expect("enough roots of unity");
    let mut buffers = [(); 2].map(|()| vec![0; 2 * a.len()]);
    let multiply = move |buffers: &mut [Vec<u32>; 2]| {
        for (buffer, factor) in buffers.iter_mut().zip([&a, &b]) {
            buffer[..factor.len()].copy_from_slice(factor);
            buffer[factor.len()..].fill(0);
            plan.fwd(buffer);
        }
        let [x, y] = buffers;
        plan.mul_assign_normalize(x, y);
        plan.inv(x);
    };
    multiply(&mut buffers);
    assert!(buffers[0].starts_with(&product), "the products differ");
    let peer = contest.add("tfhe-ntt", 1, move || multiply(black_box(&mut buffers)));
    contest.ratio(ours, peer, Target::AtMost(1.5));
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let wide = Prime64::new((1 << 60) - 93).expect("a prime");
    let binary = Binary16::new(16).expect("GF(2^16)");
    let lengths = [10, 14, 18];
    let mut contests = Vec::from(lengths.map(against_both));
    contests.extend(lengths.map(|len| against_ntl(wide.clone(), len, Target::AtLeast(1.5)).0));
    contests.extend(lengths.map(|len| against_ntl(binary.clone(), len, Target::AtLeast(5.0)).0));
    contests
}
