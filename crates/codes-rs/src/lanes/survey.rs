//! One pass over some hundred words: the syndromes of all rows, then the errors of the damaged
//! ones, which are packed into lanes so that clean words take none.

use alloc::vec::Vec;

use weftcode_core::Code;
use weftcode_field::{Field, LANES, Lanes};

use super::findings::{ErrorOfRows, Finding, Place, Store};
use super::massey::Kernels;
use super::product::{FEWEST_ROWS, Product};
use super::solver::{Problem, Solver};
use crate::{Method, ReedSolomon};

/// Fewer key equations than this are solved faster one by one.
const FEWEST_GROUPS: usize = 16;

/// The most syndromes of a word that is solved jointly in lanes; more would overflow the caches.
const MOST_JOINT_SYNDROMES: usize = 2048;

/// A pass takes about this many rows, which are still in cache when they are corrected.
const ROWS_PER_PASS: usize = 640;

#[derive(Debug)]
pub(crate) struct Survey<E> {
    rows: usize,
    checks: usize,
    /// Row after row.
    syndromes: Vec<E>,
    /// For each row, whether a syndrome is not zero.
    damaged: Vec<bool>,
    /// For each word, the finding on all its rows.
    joint: Vec<Finding<Place>>,
    /// For each row, the finding on it alone.
    alone: Vec<Finding<Place>>,
    store: Store<E>,
    /// The words or rows that are to be solved.
    queue: Vec<usize>,
    /// The syndromes of an error that was found.
    recomputed: Vec<E>,
    product: Product<E>,
    solver: Solver<E>,
}

impl<E> Default for Survey<E> {
    fn default() -> Self {
        let (syndromes, damaged, joint, alone, queue, recomputed, product, solver) =
            Default::default();
        let store = Store { positions: Vec::new(), values: Vec::new() };
        Self {
            rows: 0,
            checks: 0,
            syndromes,
            damaged,
            joint,
            alone,
            store,
            queue,
            recomputed,
            product,
            solver,
        }
    }
}

/// What a survey knows of one word.
#[derive(Clone, Copy)]
pub(crate) struct SurveyedWord<'a, E> {
    survey: &'a Survey<E>,
    index: usize,
}

impl<'a, E> SurveyedWord<'a, E> {
    /// The rows that are no codewords, ascending.
    #[inline]
    pub(crate) fn damaged_rows(&self) -> impl Iterator<Item = usize> {
        let Survey { rows, damaged, .. } = self.survey;
        let damaged = &damaged[self.index * rows..][..*rows];
        (0..damaged.len()).filter(|&row| damaged[row])
    }

    /// The syndromes of a row, unless all are zero.
    #[inline]
    pub(crate) fn syndromes(&self, row: usize) -> Option<&'a [E]> {
        let Survey { rows, checks, syndromes, damaged, .. } = self.survey;
        let row = self.index * rows + row;
        damaged[row].then(|| &syndromes[row * checks..][..*checks])
    }

    #[inline]
    pub(crate) fn joint(&self) -> Finding<ErrorOfRows<'a, E>> {
        self.survey.store.resolve(self.survey.joint[self.index])
    }

    #[inline]
    pub(crate) fn alone(&self, row: usize) -> Finding<ErrorOfRows<'a, E>> {
        self.survey.store.resolve(self.survey.alone[self.index * self.survey.rows + row])
    }
}

impl<E: Copy + Eq + Send + Sync> Survey<E> {
    /// How many words of this code a pass should take.
    pub(crate) fn words_per_pass<F: Field<Elem = E>>(code: &ReedSolomon<F>) -> usize {
        let words = ROWS_PER_PASS.div_ceil(code.rows());
        if fits_joint_lanes(code) { words.next_multiple_of(LANES) } else { words }
    }

    /// The words must hold only elements.
    pub(crate) fn run<F: Field<Elem = E>>(
        &mut self,
        code: &ReedSolomon<F>,
        lanes: &dyn Lanes<E>,
        method: Method,
        words: &[E],
    ) {
        let (f, rows, checks) = (code.field(), code.rows(), code.checks(0));
        (self.rows, self.checks) = (rows, checks);
        self.find_syndromes(code, lanes, words);
        let Self { syndromes, damaged, joint, alone, store, queue, recomputed, solver, .. } = self;
        store.positions.clear();
        store.values.clear();
        for (findings, len) in [(&mut *joint, damaged.len() / rows), (alone, damaged.len())] {
            findings.clear();
            findings.resize(len, Finding::Open);
        }

        let mut solve = |rows: usize, queue: &[usize], findings: &mut [Finding<Place>]| {
            let kernels = Kernels { lanes, zero: lanes.splat(f.zero()), one: lanes.splat(f.one()) };
            let (tables, has_zero_point) = (code.lane_tables(), code.columns().has_zero_point);
            let problem = Problem { kernels, tables, has_zero_point, checks, rows };
            for groups in queue.chunks(LANES).filter(|groups| groups.len() >= FEWEST_GROUPS) {
                solver.solve(&problem, syndromes, groups, findings, store);
                recomputed.resize(LANES * rows * checks, f.zero());
                check(
                    code,
                    rows,
                    syndromes,
                    groups,
                    &|group| store.resolve(findings[group]),
                    recomputed,
                );
            }
        };
        let is_joint_case = |word: usize| {
            method != Method::Rows
                && damaged[word * rows..][..rows].iter().filter(|&&it| it).count() > 1
        };
        if rows > 1 && fits_joint_lanes(code) {
            queue.clear();
            queue.extend((0..joint.len()).filter(|&word| is_joint_case(word)));
            solve(rows, queue, joint);
        }

        queue.clear();
        for (word, finding) in joint.iter().enumerate() {
            let may_need_rows = match finding {
                Finding::Error(_) => false,
                _ => method != Method::Joint || !is_joint_case(word),
            };
            if may_need_rows {
                queue.extend((word * rows..(word + 1) * rows).filter(|&row| damaged[row]));
            }
        }
        solve(1, queue, &mut self.alone);
    }

    #[inline]
    pub(crate) fn word(&self, index: usize) -> SurveyedWord<'_, E> {
        SurveyedWord { survey: self, index }
    }

    fn find_syndromes<F: Field<Elem = E>>(
        &mut self,
        code: &ReedSolomon<F>,
        lanes: &dyn Lanes<E>,
        words: &[E],
    ) {
        let (f, length, checks) = (code.field(), code.length(), self.checks);
        self.syndromes.clear();
        self.syndromes.resize(words.len() / length * checks, f.zero());
        self.damaged.clear();
        let groups = words.chunks(LANES * length).zip(self.syndromes.chunks_mut(LANES * checks));
        for (rows, syndromes) in groups {
            let count = rows.len() / length;
            if count < FEWEST_ROWS {
                for (row, out) in rows.chunks_exact(length).zip(syndromes.chunks_exact_mut(checks))
                {
                    code.columns().syndromes(f, row, out);
                    self.damaged.push(out.iter().any(|&syndrome| syndrome != f.zero()));
                }
                continue;
            }
            let packed =
                self.product.multiply(lanes, rows, length, &code.lane_tables().checks, checks);
            let mut zeros = [0; super::MOST_CHECKS];
            lanes.zeros(packed, &mut zeros);
            let clean = zeros[..checks].iter().fold(u64::MAX, |clean, set| clean & set);
            self.damaged.extend((0..count).map(|lane| clean >> lane & 1 == 0));
            if clean != u64::MAX {
                self.product.write(lanes, syndromes, checks, 0);
            }
        }
    }
}

/// The final check, by other kernels than those of the lanes: each error that was found has every
/// syndrome of its rows. Theory says so, since its locator has as many roots as it is long.
#[inline]
fn check<'a, F: Field<Elem: 'a>>(
    code: &ReedSolomon<F>,
    rows: usize,
    syndromes: &[F::Elem],
    groups: &[usize],
    finding: &impl Fn(usize) -> Finding<ErrorOfRows<'a, F::Elem>>,
    recomputed: &mut [F::Elem],
) {
    let (checks, per_group) = (code.checks(0), rows * code.checks(0));
    for (&group, out) in groups.iter().zip(recomputed.chunks_exact_mut(per_group)) {
        let Finding::Error(error) = finding(group) else { continue };
        for (row, out) in out.chunks_exact_mut(checks).enumerate() {
            code.columns().sparse_syndromes(code.field(), error.positions, error.values(row), out);
        }
    }
    // Comparing apart keeps the processor from waiting for each product's stores.
    for (&group, out) in groups.iter().zip(recomputed.chunks_exact(per_group)) {
        if let Finding::Error(_) = finding(group) {
            assert!(
                *out == syndromes[group * per_group..][..per_group],
                "a located error explains its rows"
            );
        }
    }
}

fn fits_joint_lanes<F: Field>(code: &ReedSolomon<F>) -> bool {
    code.rows() * code.checks(0) <= MOST_JOINT_SYNDROMES
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use weftcode_field::Binary8;

    use super::*;

    /// The decoder would hide lanes that solve nothing, since it takes over what they leave.
    #[test]
    fn the_lanes_solve_rows_and_bursts_themselves() {
        let field = Binary8::new(8).unwrap();
        let code =
            ReedSolomon::of_length(field.clone(), 100).dimension(94).rows(2).build().unwrap();
        let mut words = vec![0; 64 * 200];
        for (index, word) in words.chunks_mut(200).enumerate() {
            word[index..index + 3].copy_from_slice(&[1, 2, 3]);
            word[100 + index] = 5;
        }
        let mut survey = Survey::default();
        for method in [Method::Joint, Method::Rows] {
            survey.run(&code, field.lanes().unwrap(), method, &words);
            for index in 0..64 {
                let word = survey.word(index);
                let finding = if method == Method::Joint { word.joint() } else { word.alone(0) };
                let Finding::Error(error) = finding else { panic!("word {index} is left") };
                assert_eq!(error.positions, [index, index + 1, index + 2]);
                assert_eq!(error.values(0), [1, 2, 3]);
            }
        }
    }
}
