//! An attempt on a word whose syndromes, and perhaps errors, were found in lanes.

use weftcode_core::Code;
use weftcode_field::Field;
use weftcode_keyeq::Solver;

use super::{Attempt, Workspace};
use crate::ReedSolomon;
use crate::decode::ledger::share_or_append;
use crate::lanes::{ErrorOfRows, Finding, SurveyedWord};

impl<'a, F: Field> Attempt<'a, F> {
    /// Stands for [`Self::start`] on a valid word without erasures.
    #[inline]
    pub(in crate::decode) fn resume(
        code: &'a ReedSolomon<F>,
        solver: Solver,
        word: SurveyedWord<'a, F::Elem>,
        work: &'a mut Workspace<F::Elem>,
    ) -> Self {
        work.reset(code);
        for row in 0..code.rows() {
            match word.syndromes(row) {
                None => work.ledger.clean.add(code.checks(row)),
                Some(syndromes) => {
                    let start = work.syndromes.len();
                    work.syndromes.extend_from_slice(syndromes);
                    work.ledger.add_pending(row, start..work.syndromes.len(), 0..0);
                }
            }
        }
        Self { code, solver, work, surveyed: Some(word) }
    }

    /// What `solve_if` returns for a group without hints, if the lanes have solved it.
    #[inline]
    pub(super) fn solve_as_surveyed(
        &mut self,
        group: &[usize],
        accept: &dyn Fn(usize) -> bool,
    ) -> Option<bool> {
        let (word, pending) = (self.surveyed?, &self.work.ledger.pending);
        let finding = match *group {
            [index] => word.alone(pending[index].row),
            _ if group.len() == pending.len() => word.joint(),
            _ => Finding::Open,
        };
        match finding {
            Finding::Open => None,
            Finding::NoFit => Some(false),
            Finding::Error(error) if !accept(error.positions.len()) => Some(false),
            Finding::Error(error) => {
                self.adopt(group, error);
                Some(true)
            }
        }
    }

    /// Gives the rows of the group this error.
    #[inline]
    fn adopt(&mut self, group: &[usize], error: ErrorOfRows<'_, F::Elem>) {
        let work = &mut *self.work;
        work.located = error.positions.len();
        work.fixes.clear();
        let support = share_or_append(&mut work.ledger.positions, error.positions);
        for &index in group {
            let start = work.values.len();
            work.values.extend_from_slice(error.values(work.ledger.pending[index].row));
            work.add_fix(self.code.field().zero(), index, support.clone(), start);
        }
        work.keep_fixes(group);
    }
}
