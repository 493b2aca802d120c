//! Skew shift-register synthesis against linear algebra.

use rand::RngExt;
use weftcode_keyeq::field::*;
use weftcode_keyeq::shortest_skew_register;

use crate::common::*;

fn check<F: FiniteField>(f: F, q: u64) {
    let (e, mut rng) = (Extension::new(f.clone(), q).unwrap(), Rng::seed_from_u64(q));
    for _ in 0..2000 {
        let lengths: Vec<_> = (0..rng.random_range(0..4)).map(|_| rng.random_range(0..9)).collect();
        let sequences: Vec<_> = lengths.into_iter().map(|len| random(&f, &mut rng, len)).collect();
        // Column j of the equations holds the terms j steps back, twisted j times.
        let equations = |length: usize| {
            let windows: Vec<_> = sequences.iter().flat_map(|s| s.windows(length + 1)).collect();
            Matrix::from_fn(windows.len(), length + 1, |i, j| {
                e.frobenius(windows[i][length - j], j as isize)
            })
        };
        let freedom = |length| {
            let kernel = equations(length).kernel(&f);
            kernel.iter().any(|vector| vector[0] != f.zero()).then(|| kernel.len() - 1)
        };
        let register = shortest_skew_register(&e, &sequences);
        let expected = (0..).find_map(|length| Some((length, freedom(length)?)));
        assert_eq!(Some((register.length(), register.freedom())), expected, "{sequences:?}");
        let (system, lambda) = (equations(register.length()), register.connection().coefficients());
        assert!(
            lambda[0] == f.one()
                && (0..system.rows()).all(|i| f.dot(system.row(i), lambda) == f.zero())
        );
    }
}

#[test]
fn registers_are_shortest_and_know_their_freedom() {
    check(Binary8::new(3).unwrap(), 2);
    check(Binary8::new(6).unwrap(), 4);
    check(OddExtension::new(3, 3).unwrap(), 3);
}
