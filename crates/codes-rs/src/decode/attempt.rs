//! The decoding of one word: syndromes, key equation, locator, error values, check.

use alloc::vec::Vec;
use core::ops::Range;

use weftcode_core::{Code, DecodeError, Erasures};
use weftcode_field::Field;
use weftcode_keyeq::{Register, RegisterSynthesizer, Solver};

use super::zero_point;
use crate::ReedSolomon;
use crate::evaluator::{Evaluator, Locator};

/// A row with erasures or nonzero syndromes. Its ranges point into the workspace.
#[derive(Clone, Debug)]
pub(super) struct Pending {
    row: usize,
    syndromes: Range<usize>,
    erased: Range<usize>,
    fix: Option<Fix>,
}

/// The checked error of a row: its positions, and where its values start.
#[derive(Clone, Debug)]
pub(super) struct Fix {
    support: Range<usize>,
    values: usize,
}

impl Pending {
    pub(super) fn is_solved(&self) -> bool {
        self.fix.is_some()
    }

    /// The checks that are left beside the erasures.
    pub(super) fn free_checks(&self) -> usize {
        self.syndromes.len() - self.erased.len()
    }

    pub(super) fn unused_checks(&self) -> usize {
        self.syndromes.len() - self.fix.as_ref().map_or(0, |fix| fix.support.len())
    }

    pub(super) fn erasure_count(&self) -> usize {
        self.erased.len()
    }
}

#[derive(Debug)]
pub(super) struct Workspace<E> {
    pending: Vec<Pending>,
    syndromes: Vec<E>,
    erased: Vec<usize>,
    supports: Vec<usize>,
    values: Vec<E>,
    /// The fixes of the group being solved, kept apart until all of them have passed the check.
    fixes: Vec<Fix>,
    /// The sequences of the key equation, and where each lies.
    sequences: Vec<E>,
    sequence_ranges: Vec<Range<usize>>,
    known: Vec<usize>,
    locator: Vec<E>,
    roots: Vec<usize>,
    support: Vec<usize>,
    buffer: Vec<E>,
    erasure_locator: Locator<E>,
    evaluator: Evaluator<E>,
    synthesizer: RegisterSynthesizer<E>,
}

impl<E> Default for Workspace<E> {
    fn default() -> Self {
        Self {
            pending: Vec::new(),
            syndromes: Vec::new(),
            erased: Vec::new(),
            supports: Vec::new(),
            values: Vec::new(),
            fixes: Vec::new(),
            sequences: Vec::new(),
            sequence_ranges: Vec::new(),
            known: Vec::new(),
            locator: Vec::new(),
            roots: Vec::new(),
            support: Vec::new(),
            buffer: Vec::new(),
            erasure_locator: Locator::default(),
            evaluator: Evaluator::default(),
            synthesizer: RegisterSynthesizer::default(),
        }
    }
}

/// The fixes of all pending rows at one moment. The default has none.
#[derive(Debug, Default)]
pub(super) struct Snapshot(Vec<Option<Fix>>);

pub(super) struct Attempt<'a, F: Field> {
    pub(super) code: &'a ReedSolomon<F>,
    solver: Solver,
    work: &'a mut Workspace<F::Elem>,
    /// The fewest checks among the rows that needed no work.
    pub(super) clean_checks: usize,
}

/// Sets `out` to the union of two ascending lists.
fn union(a: &[usize], b: &[usize], out: &mut Vec<usize>) {
    out.clear();
    out.extend_from_slice(a);
    out.extend_from_slice(b);
    if !a.is_empty() && !b.is_empty() {
        out.sort_unstable();
        out.dedup();
    }
}

impl<'a, F: Field> Attempt<'a, F> {
    /// Validates the word and computes its syndromes, with erased symbols read as zero.
    #[inline]
    pub(super) fn start(
        code: &'a ReedSolomon<F>,
        solver: Solver,
        word: &[F::Elem],
        erasures: &Erasures,
        work: &'a mut Workspace<F::Elem>,
    ) -> Result<Self, DecodeError> {
        let (f, any_erased) = (code.field(), !erasures.is_empty());
        code.check_symbol_count(word.len())?;
        if any_erased {
            erasures.check_shape(code.rows(), code.length())?;
        }
        work.pending.clear();
        work.syndromes.clear();
        work.erased.clear();
        work.supports.clear();
        work.values.clear();
        work.erasure_locator.reset();
        work.evaluator.reset();

        let (mut clean_checks, mut overflow) = (usize::MAX, None);
        for (row, mut symbols) in word.chunks_exact(code.length()).enumerate() {
            let checks = code.checks(row);
            let mut erased = 0..0;
            if any_erased {
                work.known.clear();
                work.known.extend(erasures.in_row(row));
                erased = share_or_append(&mut work.erased, &work.known);
                work.buffer.clear();
                work.buffer.extend_from_slice(symbols);
                work.known.iter().for_each(|&column| work.buffer[column] = f.zero());
                symbols = &work.buffer;
                if erased.len() > checks {
                    overflow.get_or_insert(DecodeError::TooManyErasures {
                        row,
                        erasures: erased.len(),
                        checks,
                    });
                }
            }
            code.check_symbols(row, symbols)?;
            let start = work.syndromes.len();
            work.syndromes.resize(start + checks, f.zero());
            let syndromes = &mut work.syndromes[start..];
            code.columns().syndromes(f, symbols, syndromes);
            if syndromes
                .iter()
                .fold(erased.is_empty(), |clean, &syndrome| clean & (syndrome == f.zero()))
            {
                work.syndromes.truncate(start);
                clean_checks = clean_checks.min(checks);
            } else {
                work.pending.push(Pending {
                    row,
                    syndromes: start..start + checks,
                    erased,
                    fix: None,
                });
            }
        }
        // Malformed input is reported first, in whichever row it lies.
        overflow.map_or(Ok(Self { code, solver, work, clean_checks }), Err)
    }

    pub(super) fn pending(&self) -> &[Pending] {
        &self.work.pending
    }

    pub(super) fn save(&self, snapshot: &mut Snapshot) {
        snapshot.0.clear();
        snapshot.0.extend(self.work.pending.iter().map(|pending| pending.fix.clone()));
    }

    pub(super) fn restore(&mut self, snapshot: &Snapshot) {
        for (index, pending) in self.work.pending.iter_mut().enumerate() {
            pending.fix = snapshot.0.get(index).cloned().flatten();
        }
    }

    /// The number of error columns that the last key equation found.
    pub(super) fn located(&self) -> usize {
        self.work.roots.len()
    }

    /// Whether the clean rows have enough checks to vouch for the columns just located.
    pub(super) fn fits_clean_rows(&self) -> bool {
        self.work.pending.is_empty() || self.located() <= self.clean_checks
    }

    /// The positions that were solved for in a row, erased ones included.
    pub(super) fn support(&self, index: usize) -> &[usize] {
        self.work.pending[index]
            .fix
            .as_ref()
            .map_or(&[], |fix| &self.work.supports[fix.support.clone()])
    }

    /// The columns in which a solved row was wrong, ascending. Erasures are not among them.
    #[inline]
    pub(super) fn errors(&self, index: usize) -> impl Iterator<Item = usize> {
        let pending = &self.work.pending[index];
        let values = &self.work.values[pending.fix.as_ref().map_or(0, |fix| fix.values)..];
        let (erased, zero) = (&self.work.erased[pending.erased.clone()], self.code.field().zero());
        let wrong =
            self.support(index).iter().zip(values).filter(move |(_, value)| **value != zero);
        wrong.map(|(&column, _)| column).filter(move |column| erased.binary_search(column).is_err())
    }

    /// Solves the pending rows of `group` with one locator, taking `hints` as further erasures.
    /// Either all of them get a fix, or nothing changes.
    pub(super) fn solve(&mut self, group: &[usize], hints: &[usize]) -> bool {
        self.solve_if(group, hints, &|_| true)
    }

    /// The same, if `accept` agrees to the number of errors that the key equation asks for.
    pub(super) fn solve_if(
        &mut self,
        group: &[usize],
        hints: &[usize],
        accept: &dyn Fn(usize) -> bool,
    ) -> bool {
        group.is_empty()
            || (self.filter_syndromes(group, hints)
                && self.locate(accept)
                && self.fix(group, hints))
    }

    /// Solves the group with the help of virtual rows, whose syndromes only add equations.
    pub(super) fn solve_with_virtual_rows(
        &mut self,
        group: &[usize],
        erased: &[usize],
        syndromes: &[Vec<F::Elem>],
    ) -> bool {
        if !self.filter_syndromes(group, erased) {
            return false;
        }
        let (f, work) = (self.code.field(), &mut *self.work);
        work.erasure_locator.set(f, self.code.columns(), erased, None);
        for syndromes in syndromes {
            let start = work.sequences.len();
            work.sequences.resize(start + syndromes.len().saturating_sub(erased.len()), f.zero());
            work.erasure_locator.filter(f, syndromes, &mut work.sequences[start..]);
            work.sequence_ranges.push(start..work.sequences.len());
        }
        self.locate(&|_| true) && self.fix(group, erased)
    }

    /// Removes each row's erasures and the hints from its syndromes.
    fn filter_syndromes(&mut self, group: &[usize], hints: &[usize]) -> bool {
        let (f, columns, work) = (self.code.field(), self.code.columns(), &mut *self.work);
        work.sequences.clear();
        work.sequence_ranges.clear();
        for pending in group.iter().map(|&index| &work.pending[index]) {
            let (syndromes, start) =
                (&work.syndromes[pending.syndromes.clone()], work.sequences.len());
            if pending.erased.is_empty() && hints.is_empty() {
                work.sequences.extend_from_slice(syndromes);
            } else {
                union(&work.erased[pending.erased.clone()], hints, &mut work.known);
                let Some(len) = syndromes.len().checked_sub(work.known.len()) else { return false };
                work.erasure_locator.set(f, columns, &work.known, None);
                work.sequences.resize(start + len, f.zero());
                work.erasure_locator.filter(f, syndromes, &mut work.sequences[start..]);
            }
            work.sequence_ranges.push(start..work.sequences.len());
        }
        true
    }

    /// Finds the one shortest locator and its roots. If several fit, picking one would be a guess.
    fn locate(&mut self, accept: &dyn Fn(usize) -> bool) -> bool {
        let (f, columns, work) = (self.code.field(), self.code.columns(), &mut *self.work);
        let (terms, ranges) = (&work.sequences[..], &work.sequence_ranges[..]);
        let register = synthesize(f, self.solver, &mut work.synthesizer, terms, ranges);
        let length = register.length();
        work.locator.clear();
        match register.freedom() {
            _ if !accept(length) => {}
            0 => work.locator.extend_from_slice(register.characteristic()),
            1 if columns.has_zero_point => {
                let found = zero_point::locator(self.code, self.solver, terms, ranges, length);
                work.locator.extend_from_slice(found.as_deref().unwrap_or(&[]));
            }
            _ => {}
        }
        work.roots.clear();
        if work.locator.len() > 1 {
            columns.evaluate(f, &work.locator, &mut work.buffer);
            f.find_zeros(&work.buffer, &mut work.roots);
        }
        work.roots.len() + 1 == work.locator.len()
    }

    /// Finds and checks the error values at the roots, the erasures and the hints.
    fn fix(&mut self, group: &[usize], hints: &[usize]) -> bool {
        let (f, columns, work) = (self.code.field(), self.code.columns(), &mut *self.work);
        work.fixes.clear();
        let mut current = None;
        let mut support = 0..0;
        for pending in group.iter().map(|&index| &work.pending[index]) {
            if current.replace(&pending.erased) != Some(&pending.erased) {
                union(&work.erased[pending.erased.clone()], hints, &mut work.known);
                union(&work.known, &work.roots, &mut work.support);
                support = share_or_append(&mut work.supports, &work.support);
            }
            let syndromes = &work.syndromes[pending.syndromes.clone()];
            if support.len() > syndromes.len() {
                return false;
            }
            let known = work.known.is_empty().then_some(&work.locator[..]);
            work.evaluator.set_support(f, columns, &work.support, known);
            let start = work.values.len();
            work.values.resize(start + support.len(), f.zero());
            work.evaluator.solve(f, columns, syndromes, &mut work.values[start..]);

            // The final check: the error found has every syndrome of the row.
            work.sequences.resize(syndromes.len(), f.zero());
            columns.sparse_syndromes(f, &work.support, &work.values[start..], &mut work.sequences);
            if work.sequences != syndromes {
                return false;
            }
            work.fixes.push(Fix { support: support.clone(), values: start });
        }
        for (&index, fix) in group.iter().zip(work.fixes.drain(..)) {
            work.pending[index].fix = Some(fix);
        }
        true
    }

    /// Writes the fixes into the word.
    #[inline]
    pub(super) fn apply(&self, word: &mut [F::Elem]) {
        let (f, work) = (self.code.field(), &*self.work);
        for pending in &work.pending {
            let Some(fix) = &pending.fix else { continue };
            let row = &mut word[pending.row * self.code.length()..];
            work.erased[pending.erased.clone()].iter().for_each(|&column| row[column] = f.zero());
            for (&column, &error) in
                work.supports[fix.support.clone()].iter().zip(&work.values[fix.values..])
            {
                row[column] = f.sub(row[column], error);
            }
        }
    }
}

/// The shortest register for the sequences that lie at `ranges` in `terms`. The solvers are
/// compiled once for each closure that they are given, so every caller goes through this one.
pub(super) fn synthesize<'a, F: Field>(
    f: &F,
    solver: Solver,
    synthesizer: &'a mut RegisterSynthesizer<F::Elem>,
    terms: &[F::Elem],
    ranges: &[Range<usize>],
) -> &'a Register<F::Elem> {
    synthesizer.synthesize(f, solver, ranges.len(), |index| &terms[ranges[index].clone()])
}

/// Where `list` lies in `store`. It is appended unless the store already ends with it, so that
/// a million rows with the same positions share one copy.
#[inline]
fn share_or_append(store: &mut Vec<usize>, list: &[usize]) -> Range<usize> {
    if !store.ends_with(list) {
        store.extend_from_slice(list);
    }
    store.len() - list.len()..store.len()
}
