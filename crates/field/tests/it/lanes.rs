//! Every lane kernel against the field's scalar arithmetic, with each set of instructions.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_field::*;

/// One vector in each lane, and the same in packed form.
struct Vectors<E> {
    by_lane: Vec<Vec<E>>,
    packed: Vec<Packed<E>>,
}

struct Bench<'a, F: FiniteField> {
    f: &'a F,
    lanes: &'a dyn Lanes<F::Elem>,
    rng: Rng,
}

impl<F: FiniteField> Bench<'_, F> {
    fn elements(&mut self, len: usize) -> Vec<F::Elem> {
        let mut number = || match self.rng.random_range(0..8) {
            0 => 0,
            1 => self.f.units(),
            _ => self.rng.random_range(0..=self.f.units()),
        };
        (0..len).map(|_| self.f.element(number()).unwrap()).collect()
    }

    fn vectors(&mut self, len: usize) -> Vectors<F::Elem> {
        let by_lane: Vec<_> = (0..LANES).map(|_| self.elements(len)).collect();
        let mut packed = vec![self.lanes.splat(self.f.one()); len];
        let starts: Vec<_> = (0..LANES).map(|lane| lane * len).collect();
        self.lanes.gather(&by_lane.concat(), &starts, &mut packed);
        Vectors { by_lane, packed }
    }

    fn expect(
        &self,
        kernel: &str,
        packed: &[Packed<F::Elem>],
        lane: &dyn Fn(usize) -> Vec<F::Elem>,
    ) {
        let mut found = vec![self.f.one(); LANES * packed.len()];
        let starts: Vec<_> = (0..LANES).map(|lane| lane * packed.len()).collect();
        self.lanes.scatter(packed, &mut found, &starts);
        let expected: Vec<_> = (0..LANES).flat_map(lane).collect();
        assert_eq!(found, expected, "{kernel} in {:?}", self.f);
    }

    fn arithmetic(&mut self, len: usize, outputs: usize) {
        let (x, y, scalar) = (self.vectors(len), self.vectors(len), self.vectors(1));
        let (matrix, set) = (self.elements(len * outputs), self.rng.random::<u64>());
        let (f, lanes, a) = (self.f, self.lanes, |lane: usize| scalar.by_lane[lane][0]);
        let sum =
            |term: &dyn Fn(usize) -> F::Elem| (0..len).fold(f.zero(), |sum, i| f.add(sum, term(i)));

        self.expect("splat", &[lanes.splat(a(0))], &|_| vec![a(0)]);
        self.expect("inv", &[lanes.inv(&scalar.packed[0])], &|lane| {
            vec![f.inv(a(lane)).unwrap_or(f.zero())]
        });
        self.expect("dot", &[lanes.dot(&x.packed, &y.packed)], &|lane| {
            vec![sum(&|i| f.mul(x.by_lane[lane][i], y.by_lane[lane][i]))]
        });
        self.expect("evaluate", &[lanes.evaluate(&x.packed, &scalar.packed[0])], &|lane| {
            vec![sum(&|i| f.mul(x.by_lane[lane][i], f.pow(a(lane), i as u128)))]
        });

        let mut out = y.packed.clone();
        lanes.axpy(&mut out, &scalar.packed[0], &x.packed);
        self.expect("axpy", &out, &|lane| {
            (0..len)
                .map(|i| f.add(y.by_lane[lane][i], f.mul(a(lane), x.by_lane[lane][i])))
                .collect()
        });

        out.clone_from(&y.packed);
        lanes.copy_where(set, &mut out, &x.packed);
        self.expect("copy_where", &out, &|lane| {
            [&y, &x][(set >> lane & 1) as usize].by_lane[lane].clone()
        });

        out = vec![scalar.packed[0]; outputs];
        lanes.combine(&x.packed, &matrix, &mut out);
        self.expect("combine", &out, &|lane| {
            (0..outputs)
                .map(|j| sum(&|i| f.mul(x.by_lane[lane][i], matrix[i * outputs + j])))
                .collect()
        });

        let mut sets = vec![set; len];
        lanes.zeros(&x.packed, &mut sets);
        for (index, set) in sets.into_iter().enumerate() {
            assert!(
                (0..LANES)
                    .all(|lane| (set >> lane & 1 == 1) == (x.by_lane[lane][index] == f.zero()))
            );
        }
    }

    /// Fewer rows than lanes, out of order and with gaps, which must stay as they are.
    fn moves(&mut self, len: usize, count: usize) {
        let starts: Vec<_> = (0..count).rev().map(|row| 1 + row * (len + 3)).collect();
        let source = self.elements(starts[0] + len);
        let mut packed = vec![self.lanes.splat(self.f.one()); len];
        self.lanes.gather(&source, &starts, &mut packed);
        self.expect("gather", &packed, &|lane| {
            source[*starts.get(lane).unwrap_or(&starts[0])..][..len].to_vec()
        });

        let mut target = self.elements(source.len());
        let mut expected = target.clone();
        starts
            .iter()
            .for_each(|&start| expected[start..][..len].copy_from_slice(&source[start..][..len]));
        self.lanes.scatter(&packed, &mut target, &starts);
        assert_eq!(target, expected, "scatter in {:?}", self.f);
    }
}

fn check<F: FiniteField>(f: F) {
    let mut bench = Bench { f: &f, lanes: f.lanes().unwrap(), rng: Rng::seed_from_u64(0) };
    for (len, outputs) in [(0, 3), (1, 1), (2, 0), (7, 8), (16, 5), (35, 19)] {
        bench.arithmetic(len, outputs);
    }
    for len in 0..50 {
        bench.moves(len, [1, 15, 16, 17, 32, 33, 63, 64][len % 8]);
    }
}

#[test]
fn lanes_agree_with_scalars() {
    for set in crate::common::instruction_sets() {
        for degree in 1..=8 {
            check(Binary8::new(degree).unwrap().with_instructions(set));
        }
        for modulus in [0x11B, 0x187] {
            check(Binary8::with_modulus(8, modulus).unwrap().with_instructions(set));
        }
        for degree in [1, 8, 9, 10, 12, 13, 16] {
            check(Binary16::new(degree).unwrap().with_instructions(set));
        }
    }
}

#[test]
fn a_field_takes_no_instructions_that_the_processor_lacks() {
    let bytes = Binary8::new(8).unwrap();
    assert_eq!(bytes.instructions(), Instructions::best());
    assert_eq!(bytes.clone().portable().instructions(), Instructions::Portable);
    for set in Instructions::all() {
        let taken = bytes.clone().portable().with_instructions(set).instructions();
        assert!(taken.is_available() && (taken == set) == set.is_available());
    }
    #[cfg(target_arch = "x86_64")]
    assert_eq!(
        [Instructions::Avx512, Instructions::Avx2Gfni].map(Instructions::is_available),
        [
            is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl"),
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("gfni"),
        ]
    );
}
